"""Operators in the window, on invented lines."""

from dataclasses import replace

from PySide6.QtCore import QPoint

from planner.files import save
from planner.model import Operator
from tests.files.sheets import table, written
from tests.small_lines import chain


def test_a_bare_sewing_list_is_staffed(user):
    rows = table(Operation=["Hem", "Join", "Bind", "Pack"], SMV=[0.5, 0.5, 1.5, 0.5], Machine=["A", "A", "B", None])
    user.open(written(user.folder, rows))
    user.run(operators=6)
    assert user.document.shown.evaluation.metrics["cycle_time"] == 1.5
    user.wait_until((offer := user.window.banner.buttons["Allow 3 operators a station"]).isVisible)
    user.click(offer)
    user.settle()
    metrics = user.document.shown.evaluation.metrics
    assert (metrics["cycle_time"], metrics["operators"]) == (0.5, 6)
    assert user.workspace.loads.machines.text() == "Machines: 3 × B, 2 × A."
    user.click(user.turn_to(user.workspace.precedence).link_rows)
    assert (len(user.document.line.all_arcs), user.document.line.task_order) == (3, "free")


def test_someone_is_absent(user):
    line = chain(4, 4, 4, 4, cycle_time=8, operators=tuple(map(Operator, ("Ana", "Bo", "Cem"))))
    tasks = tuple(replace(task, current_station=at) for task, at in zip(line.tasks, "1233"))
    save(replace(line, tasks=tasks), user.folder / "line.xlsx")
    user.open(user.folder / "line.xlsx")
    present = user.workspace.study.form.inputs["absent"]
    user.click(present.viewport(), QPoint(10, present.visualItemRect(present.item(1)).center().y()))
    plan = user.run(objective="moves").plan
    assert {at.operator for at in plan.products["Product"]} == {"Ana", "Cem"}
    assert user.document.shown.evaluation.metrics["moves"] == 1
