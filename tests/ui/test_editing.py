import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication

from planner.model import Pin
from tests.ui.user import CONTROL
from ui.state.selection import Target

PASTED = "Task\tTime\tPredecessors\r\nA\t4\t\r\nB\t5\tA\r\nC\t6\tA\r\nD\t3\tB, C\r\n"


@pytest.fixture
def builder(user):
    """A line built from nothing."""
    user.click(user.window.start_page.new_button)
    user.click_data(0, "Task")
    user.paste(PASTED)
    return user


@pytest.fixture
def planner(builder):
    """With A and B at station 1, and C and D at station 2."""
    builder.run(cycle_time=9)
    return builder


def test_paste_then_undo_and_redo(builder):
    assert builder.document.line.tasks_of == {"Product": {"A": 4, "B": 5, "C": 6, "D": 3}}
    builder.press(Qt.Key.Key_Z, CONTROL)
    assert builder.document.line.tasks == ()
    builder.press(Qt.Key.Key_Y, CONTROL)
    assert len(builder.document.line.all_arcs) == 4


def test_a_rename_carries_through(builder):
    builder.type_cell(0, "Task", "007")
    assert builder.document.line.task("C").predecessors == ("007",)


def test_a_bad_cell_is_marked_and_kept(builder):
    builder.type_cell(1, "Time", "soon")
    data = builder.workspace.data
    index = data.grid.currentIndex().siblingAtRow(1)
    assert index.data() == "soon" and index.data(Qt.ItemDataRole.BackgroundRole) is not None
    assert "not a number" in index.data(Qt.ItemDataRole.ToolTipRole)


def test_sort_copy_and_delete(builder):
    builder.click_data(0, "Time")
    builder.workspace.data.grid.sort(False)
    assert [builder.workspace.data.model.index(row, 0).data() for row in range(4)] == ["D", "A", "B", "C"]
    assert list(builder.document.line.task_index) == ["A", "B", "C", "D"]
    builder.click_data(0, "Predecessors")
    builder.press(Qt.Key.Key_C, CONTROL)
    assert QGuiApplication.clipboard().text().strip() == "B, C"
    builder.click_data(2, "Task")
    builder.press(Qt.Key.Key_Minus, CONTROL)
    assert builder.document.line.task("D").predecessors == ("C",)


@pytest.mark.parametrize("view", ["loads", "configurations"])
def test_dragging_shows_what_is_allowed_then_the_loads_and_broken_rules(planner, view):
    canvas = planner.turn_to(getattr(planner.workspace, view)).canvas
    start, end = planner.spot(canvas, Target(task="A")), planner.spot(canvas, Target(task="D"))
    planner.hold(canvas, start, end)
    assert canvas.marks.destinations["1"] and not canvas.marks.destinations["2"]
    planner.press(Qt.Key.Key_Escape)
    planner.drag(canvas, start, end)
    assert planner.station_of("A") == "2"
    assert [at.load for at in planner.document.shown.evaluation.loads["Product"]] == [5, 13]
    assert planner.workspace.headline.caution.isVisible()
    planner.press(Qt.Key.Key_Z, CONTROL)
    assert planner.station_of("A") == "1" and not planner.workspace.headline.caution.isVisible()


def test_dragging_within_a_station(planner):
    canvas = planner.turn_to(planner.workspace.loads).canvas
    planner.drag(canvas, planner.spot(canvas, Target(task="B")), planner.spot(canvas, Target(task="A")) + QPoint(0, 9))
    assert planner.document.shown.plan.products["Product"][0].tasks == ("B", "A")


def test_move_by_keyboard_pin_and_solve_the_rest(planner):
    canvas = planner.turn_to(planner.workspace.configurations).canvas
    planner.pick(canvas, "B")
    planner.press(Qt.Key.Key_Down, CONTROL)
    planner.press(Qt.Key.Key_P)
    assert planner.document.workbook.pins == (Pin("B", "2"),)
    assert planner.run().result.status == "optimal"
    assert [planner.station_of(task) for task in "BCD"] == ["2", "3", "3"]
    assert not planner.document.shown.evaluation.broken


def test_compare_and_linked_selection(planner):
    planner.run(cycle_time=18)
    compare = planner.turn_to(planner.workspace.compare)
    assert ["Stations", "2", "1", "−1"] in [list(row) for row in compare.figures.content.rows]
    assert [row[1] for row in compare.tasks.content.rows] == ["C", "D"]
    planner.click_cell(compare.tasks, 1, 1)
    assert planner.turn_to(planner.workspace.data).grid.currentIndex().row() == 3


def test_links_are_added_and_removed_by_mouse(builder):
    canvas = builder.turn_to(builder.workspace.precedence).canvas
    builder.drag(canvas, builder.spot(canvas, Target(task="B")), builder.spot(canvas, Target(task="C")))
    assert ("B", "C") in builder.document.line.all_arcs
    between = (builder.spot(canvas, Target(task="B")) + builder.spot(canvas, Target(task="C"))) / 2
    column = (QPoint(between.x(), y) for y in range(canvas.height()))
    builder.click(canvas.viewport(), next(p for p in column if canvas.target_at(p.toPointF()).leader == "B"))
    builder.press(Qt.Key.Key_Delete)
    assert len(builder.document.line.all_arcs) == 4


def test_every_empty_view_says_what_to_do(user):
    user.click(user.window.start_page.new_button)
    for view in user.workspace.views[1:]:
        assert any(verb in user.turn_to(view).advice.text() for verb in ("paste", "Run"))
