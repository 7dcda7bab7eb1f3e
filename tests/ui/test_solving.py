import re
import threading

import pytest
from PySide6.QtCore import SIGNAL, QPointF, Qt
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel

from planner.engines import processes
from planner.evaluation.spec import specs
from samples import SAMPLES
from tests.files.sheets import plain, written
from tests.ui.user import CONTROL


def test_a_redrawn_chart_leaves_no_old_label_wired_to_its_scene(user):
    user.open(SAMPLES[0].path)
    user.run()
    plot, wired = user.workspace.trade_off.plot, set()
    for index in (1, 2, 1, 2, 1):
        user.document.show(user.document.shown.scenario.name, index)
        user.qtbot.wait(50)
        plot.grab()
        wired.add(plot.scene().receivers(SIGNAL("sigPrepareForPaint()")))
    assert len(wired) == 1


def test_open_run_click_a_point_save_and_reopen(user, new_user):
    user.open(SAMPLES[0].path)
    scenario = user.run()
    assert (scenario.result.status, user.workspace.view) == ("optimal", user.workspace.trade_off)
    plot = user.workspace.trade_off.plot
    point = plot.points[6]
    user.qtbot.wait(50)
    user.click(plot.viewport(), plot.mapFromScene(plot.getViewBox().mapViewToScene(QPointF(point.x, point.y))))
    assert user.document.shown.plan is scenario.result.plans[6]
    assert user.workspace.headline.figures[0][1].text() == "50 s"
    assert user.window.isWindowModified()
    path = user.save_as("colonne é.xlsx")
    assert not user.window.isWindowModified()

    other = new_user()
    other.open(path)
    assert other.document.workbook == user.document.to_save()
    assert other.workspace.headline.figures[0][1].text() == "50 s"


def test_stop_keeps_the_best_so_far(user):
    user.open_sample("transfer")
    user.start(time_limit=3000)
    user.wait_until(lambda: user.document.shown)
    user.click(user.workspace.study.stop_button)
    user.settle()
    (kept,) = user.document.workbook.scenarios
    assert kept.result.status == "feasible" and not user.document.shown.evaluation.broken


def test_closing_during_a_solve_leaves_no_thread_or_process(user, monkeypatch):
    children, start, before = [], processes.start, set(threading.enumerate())
    monkeypatch.setattr(processes, "start", lambda *arguments: children.append(start(*arguments)) or children[-1])
    user.open_sample("changeover")
    user.start(time_limit=3000, method="milp")
    user.start(method="auto")
    user.wait_until(lambda: children and len(user.document.running) == 2)
    assert user.window.close()
    assert [child for child in children if child.poll() is None] == []
    started_by_qt = threading._DummyThread
    assert [t for t in set(threading.enumerate()) - before if not isinstance(t, started_by_qt)] == []
    assert user.window.solves._jobs._pool.activeThreadCount() == 0


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.file_name)
def test_every_view_paints_every_sample(user, sample):
    user.click(user.window.start_page.samples[sample])
    user.settle()
    assert user.document.study == sample.study
    user.run(time_limit=2)
    for view in user.workspace.views:
        user.turn_to(view)
        assert not user.window.grab().isNull()
        lacks_second = view is user.workspace.compare and "two scenarios" in view.advice.text()
        lacks_today = view is user.workspace.decision and user.document.shown.decision is None
        assert not view.is_empty or lacks_second or lacks_today
    assert user.window.minimumSizeHint().width() <= 1366 and user.window.minimumSizeHint().height() <= 700


def test_a_bare_task_list_is_balanced(user):
    user.open(written(user.folder, plain()))
    assert user.document.study == "balance"
    assert "5 tasks, total work 165" in user.window.banner.message.text()
    assert user.run(cycle_time=90).result.status == "optimal"
    assert user.document.shown.stations == ["1", "2"]


def test_an_impossible_line_says_why(user):
    user.open(written(user.folder, plain()))
    user.run(cycle_time=50)
    assert "65" in user.document.problems()[0].message


def test_a_what_if_sweep_and_a_changeover_list(user):
    user.open_sample("changeover")
    scenario = user.run(vary="stations", values="11 12", time_limit=4)
    assert [plan.asked["stations"] for plan in scenario.result.plans] == [11, 12]
    user.click_cell(user.workspace.trade_off.table, 0, 0)
    moves = user.turn_to(user.workspace.configurations).moves
    user.click_cell(moves.matrix, 1, 3)
    first, then = map(user.document.shown.plan.stations_of, ("Air 12", "Ground 10"))
    assert sorted(moves.list.content.rows) == sorted(
        [task, f"{first[task]} → {then[task]}"] for task in first if first[task] != then[task]
    )


def test_a_result_says_when_its_data_has_changed(user):
    user.open_sample("balance")
    user.run()
    user.type_cell(0, "Time", "11")
    assert "data has changed" in user.workspace.headline.status.text()
    user.press(Qt.Key.Key_Z, CONTROL)
    assert user.workspace.headline.status.text() == "Proven best"


def test_solver_words_appear_only_under_advanced(user):
    def solver_words():
        shown = user.window.findChildren(QLabel) + user.window.findChildren(QAbstractButton)
        texts = [item.text() + item.toolTip() for item in shown if item.isVisible()]
        boxes = [box for box in user.window.findChildren(QComboBox) if box.isVisible()]
        texts += [box.itemText(row) for box in boxes for row in range(box.count())]
        return re.findall(r"(?i)\b(milp|gap|epsilon|seed|cp-sat|solver)\b", " ".join(texts))

    user.open_sample("balance")
    user.run()
    for study in specs():
        user.workspace.study.study.setCurrentIndex(user.workspace.study.study.findData(study))
        for view in user.workspace.views:
            user.turn_to(view)
            assert solver_words() == []
        user.click(user.workspace.study.form.advanced)
        assert "Seed" in solver_words()
