"""A study of the test's own, which the program has never heard of."""

import json
from dataclasses import dataclass

import pytest

from planner import cli, files
from planner.evaluation.figures import CYCLE_TIME, STATIONS, Figure
from planner.evaluation.spec import StudySpec
from planner.model import Plan, StationPlan
from planner.model.catalogue import registered
from planner.model.options import option
from tests.small_lines import chain


@dataclass(frozen=True)
class Options:
    each: int = option("count", "Tasks at each station", "how many", default=1)


def deal(findings):
    each, names = findings.settings.typed(Options).each, list(findings.line.task_index)
    stations = (
        StationPlan(str(n + 1), tuple(names[at : at + each])) for n, at in enumerate(range(0, len(names), each))
    )
    findings.offer(Plan({"Product": tuple(stations)}))
    return findings.result(proven=True)


DEAL = StudySpec(
    name="deal",
    title="Deal out",
    question="What if each station takes so many tasks?",
    options=Options,
    solve=deal,
    figures=(
        STATIONS,
        CYCLE_TIME,
        Figure(
            "fullest", "Fullest station", "count", lambda facts: max(len(at.steps) for at in facts.loads["Product"])
        ),
    ),
    headline=("stations", "fullest"),
    axes=lambda _: ("cycle_time", "stations"),
    objective=lambda _: "stations",
)


@pytest.fixture
def line_file(tmp_path):
    files.save(chain(1, 2, 3, 4, 5, 6), tmp_path / "line.xlsx")
    with registered(DEAL):
        yield tmp_path / "line.xlsx"


def test_it_runs_from_the_command_line_and_is_saved(line_file, capsys):
    assert cli.main(["deal", str(line_file), "--each", "3", "--json", "-o", str(line_file)]) == 0
    assert json.loads(capsys.readouterr().out)["plans"][0]["metrics"] == {"stations": 2, "cycle_time": 15, "fullest": 3}
    assert files.read(line_file).scenarios[0].settings.typed(Options) == Options(3)


def test_it_runs_from_the_window_and_opens_again(line_file, new_user):
    user = new_user()
    user.open(line_file)
    user.workspace.study.study.setCurrentIndex(user.workspace.study.study.findData("deal"))
    scenario = user.run(each=2)
    for view in user.workspace.views:
        assert not user.turn_to(view).grab().isNull()
    assert [label.text() for label in user.workspace.headline.figures[1]] == ["Fullest station", "2"]
    path, again = user.save_as("dealt.xlsx"), new_user()
    again.open(path)
    assert again.document.scenario == scenario and again.workspace.study.form.inputs["each"].text() == "2"
