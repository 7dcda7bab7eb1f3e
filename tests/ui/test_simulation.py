"""Simulation in the window, on an invented line."""

from planner.files import save
from tests.small_lines import chain


def test_a_plan_is_checked_under_variation_and_gets_its_buffers(user):
    save(chain(10, 10, 10, cycle_time=10, time_unit="s"), user.folder / "line.xlsx")
    user.open(user.folder / "line.xlsx")
    user.run()
    user.wait_until(user.workspace.study.check_button.isVisible)
    user.click(user.workspace.study.check_button)
    user.settle()
    metrics = user.document.shown.evaluation.metrics
    assert user.document.scenario.name == "Under variation, 15 % assumed"
    assert 300 < metrics["output_per_hour"] < 340 and metrics["nominal_output"] == 360
    user.run(buffers=2)
    user.workspace.scenarios.commands[3].trigger()
    assert [station.buffer for station in user.document.line.stations] == [1, 1, 0]
