"""The views agree on today's line, and follow the data."""

from planner.files import Workbook, save
from planner.model import Line, Product, Scenario, Settings, Station, Task, TaskTime
from planner.studies import solve
from ui.state.document import CURRENT_LINE


def test_compare_and_proposal_measure_today_as_the_plan_beside_it(user, tmp_path):
    times = [{"A": 8, "B": 12}, {"A": 4, "B": 4}, {"A": 3, "B": 3}]
    tasks = tuple(Task(f"t{n}", product_times=own, current_station="122"[n]) for n, own in enumerate(times))
    line = Line(tasks, (Product("A", demand=3), Product("B", demand=1)), cycle_time=16)
    asked = {"Mean": Settings("balance", mixed="mean"), "Each": Settings("balance", mixed="each")}
    save(
        Workbook.from_line(line, [Scenario(n, own, solve(line, own)) for n, own in asked.items()]), tmp_path / "a.xlsx"
    )
    user.open(tmp_path / "a.xlsx")
    for name, cycle, words in (("Mean", "9", "average mix"), ("Each", "12", "heaviest product")):
        user.document.show(name)
        proposal = user.turn_to(user.workspace.decision)
        compare = user.turn_to(user.workspace.compare)
        compare.first.setCurrentIndex(compare.first.findData(CURRENT_LINE))
        compare.refresh()
        compared = next(row for row in compare.figures.model().rows if row[0].startswith("Cycle time"))
        assert (proposal.table.model().rows[0][1], compared[1]) == (cycle, cycle)
        assert words in proposal.remarks.text() and words in compare.basis.text()


def test_the_trade_off_is_framed_anew_when_an_edit_moves_its_points(user, tmp_path):
    stations = (Station("Slow", cost_per_second=1), Station("Quick", cost_per_second=3))
    times = tuple(TaskTime(task, at, time=time) for task in "ab" for at, time in (("Slow", 6), ("Quick", 4)))
    save(Line((Task("a"), Task("b")), stations=stations, times=times), tmp_path / "a.xlsx")
    user.open(tmp_path / "a.xlsx")
    user.run()
    user.turn_to(user.workspace.trade_off)
    user.turn_to_sheet("Stations")
    user.type_cell(0, "Cost per second", "50")
    plot = user.turn_to(user.workspace.trade_off).plot
    (left, right), (low, high) = plot.viewRange()
    assert max(point.y for point in plot.points) == 600
    assert all(left < point.x < right and low < point.y < high for point in plot.points)
