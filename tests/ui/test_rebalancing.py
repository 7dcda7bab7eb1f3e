"""New tasks, new stations, the peak limit and the nearest plan, in the window."""

from dataclasses import replace

from planner import studies
from planner.files import Workbook, save
from planner.model import Line, Plan, Result, Scenario, Settings, StationPlan, Task
from tests.rebalanced import LINE, NEAREST, PLAN, REBALANCED, STUCK
from ui.drawings import stations
from ui.state.selection import Target


def opened(user, *scenarios, line=LINE):
    save(Workbook.from_line(line, scenarios), path := user.folder / "line.xlsx")
    user.open(path)
    return user.workspace


def problems(user):
    return [problem.message for problem in user.document.problems()]


def scenario_command(user, word):
    return next(action for action in user.workspace.scenarios.commands if word in action.text())


def test_the_nearest_plan_is_shown_as_one_that_does_not_hold(user, monkeypatch):
    workspace = opened(user)
    monkeypatch.setattr(studies, "solve", lambda *_: STUCK.result)
    user.run()
    assert user.document.shown.plan is NEAREST and not user.turn_to(workspace.loads).is_empty
    assert "does not hold" in workspace.headline.caution.text()
    assert "does not hold" in workspace.scenarios.currentItem().toolTip()
    assert problems(user)[:2] == ["a and b clash.", "The nearest plan does not hold: it breaks 3 rules."]
    for view in workspace.views:
        user.turn_to(view)
        assert view.is_empty == (view in (workspace.decision, workspace.trade_off))
        assert not user.window.grab().isNull()
    assert "does not hold" in workspace.compare.second.currentText()
    assert not any(scenario_command(user, word).isEnabled() for word in ("Keep", "current line"))
    assert not user.window.commands.named["PDF report"].isEnabled()


def test_the_nearest_plan_is_mended_by_hand(user):
    canvas = user.turn_to(opened(user, STUCK).loads).canvas
    user.drag(canvas, user.spot(canvas, Target("A", task="b")), user.spot(canvas, Target("A", task="n")))
    stuck, mended = user.document.workbook.scenarios
    assert (stuck.result, mended.name, mended.result.nearest) == (STUCK.result, "Stuck, by hand", None)
    assert user.document.shown.decision and not user.document.shown.evaluation.broken


def test_a_new_task_leaves_todays_line_in_sight(user):
    workspace = opened(user, line=replace(LINE, cycle_time=10))
    assert user.document.scenario.name == "Current line" and not user.turn_to(workspace.loads).is_empty
    assert "1 task has no station yet" in workspace.headline.status.text()
    assert problems(user) == ["1 task has no station yet: n. Today's loads are without that work."]


def test_only_what_is_over_the_peak_limit_is_marked(user):
    opened(user)
    shown = user.document.shown
    assert [at.station for at in shown.evaluation.loads["A"] if at.pace > 8] == ["ST010", "ST020"]
    assert [at.station for at in shown.evaluation.loads["A"] if stations.is_overloaded(shown, "A", at)] == ["ST010"]


def test_a_plan_with_a_new_station_is_proposed_and_becomes_the_current_line(user):
    workspace = opened(user, REBALANCED)
    assert "ST015 (between ST010 and ST020)" in user.turn_to(workspace.decision).steps.text()
    user.names.append(user.folder / "report.pdf")
    user.command("PDF report")
    user.settle()
    assert (user.folder / "report.pdf").exists()
    scenario_command(user, "current line").trigger()
    assert user.document.today().plan == PLAN


def test_a_changeover_shows_what_leaves_todays_stations(user):
    workspace = opened(user, Scenario("Few", Settings("changeover"), Result("changeover", "feasible", (NEAREST,))))
    moves = user.turn_to(workspace.configurations).moves
    assert moves.today_heading.text() == "From today: 2 tasks to move"
    user.click_cell(moves.today_list, 1, 0)
    assert user.document.selection.target.task == "d"


def test_a_peak_limit_is_typed_in(user):
    data = user.turn_to(opened(user, line=replace(LINE, peak_limit=None)).data)
    data.go_to("Line", 0, 0)
    row = data.model.table.cells("Setting").index("Peak limit")
    user.type_cell(row, "Value", "95")
    assert "is not a peak limit" in problems(user)[0]
    user.type_cell(row, "Value", "120 %")
    form = user.workspace.study.form
    assert user.document.line.peak_limit == 1.2
    assert (form.settings().mixed, form.inputs["peak"].placeholderText()) == ("mean", "120")


def test_the_form_shows_what_a_blank_choice_stands_for(user):
    assert opened(user, STUCK).study.form.settings().mixed == "mean"


def test_todays_line_is_held_to_the_mix_of_the_last_run(user):
    scenario = replace(REBALANCED, settings=Settings("balance", mixed="mean"))
    opened(user, scenario, line=replace(LINE, peak_limit=None))
    user.click_cell(user.workspace.scenarios, 0, 0)
    assert problems(user)[:-1] == ["Station ST010 takes 10 s on average, over the cycle of 8."]


def test_a_plan_whose_order_the_rows_cannot_hold_says_so_when_adopted(user):
    tasks = (Task("a", 1, current_station="1"), Task("b", 1, current_station="2"), Task("c", 1, current_station="2"))
    line = Line(tasks, adjustments={"": {"a": {"b": 3}}}, cycle_time=9)
    plan = Plan({"Product": (StationPlan("1", ("b", "a", "c")),)})
    opened(user, Scenario("One", Settings("balance"), Result("balance", "feasible", (plan,))), line=line)
    scenario_command(user, "current line").trigger()
    assert "order of the Tasks rows, which takes longer at 1" in user.window.statusBar().currentMessage()
