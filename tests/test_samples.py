import pytest

from planner.files import Workbook, read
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
