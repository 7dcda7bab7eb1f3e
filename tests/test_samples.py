import pytest

from planner.evaluation import evaluate
from planner.evaluation.editing import current_plan
from planner.files import Workbook, read
from planner.model import Settings
from samples import SAMPLES
from samples.recipes import RECIPES
from tests.answers import answer


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file_name)
def test_each_sample_is_its_recipe_and_has_no_problems(sample):
    workbook = read(sample.path)
    assert (workbook.line, workbook.problems) == (Workbook.from_line(RECIPES[sample.file_name]()).line, ())
    assert "invented" in workbook.line.name


def test_the_steering_columns_current_line_can_be_bettered():
    line = RECIPES["steering-column.xlsx"]()
    _, (today,) = answer(line, "allocate", mode="current")
    _, (best,) = answer(line, "allocate", mode="weight", weight=0.5)
    assert best["cycle_time"] < today["cycle_time"] and best["cost"] < today["cost"]


def test_the_lawn_tractors_line_holds_today_but_not_at_a_higher_demand():
    line, settings = RECIPES["lawn-tractor.xlsx"](), Settings("balance")
    today = evaluate(line, plan := current_plan(line, settings), settings)
    assert not today.broken and 0.88 <= today.metrics["takt_efficiency"] <= 0.92
    assert len(evaluate(line, plan, Settings("balance", cycle_time=90 / 1.08)).broken) >= 4
