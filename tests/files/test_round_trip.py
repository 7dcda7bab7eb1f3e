"""What is saved opens again as it was."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.evaluation import evaluate
from planner.files import Workbook, read, save, write_template
from planner.model import Line, Pin, Scenario, Settings, Task
from planner.studies import solve
from tests import small_lines
from tests.files.sheets import SECONDS, facts, plain, written

MAKERS = {
    "allocate": small_lines.allocation_line,
    "changeover": small_lines.changeover_line,
    "balance": small_lines.balance_line,
    "transfer": small_lines.transfer_line,
    "modular": small_lines.modular_line,
}
AWKWARD = ["007", "1.10", "1-2", "=1+1", "<b>x</b>", "TRUE", "1e3", "2025-01-05", "+A1", "@x", "é 工", "7"]


def solved(line, settings):
    workbook = Workbook.from_line(line)
    scenario = Scenario("Try: 1/2?", settings, solve(workbook.line, settings), workbook.fingerprint)
    return workbook.with_scenarios([scenario])


def work_of(line):
    places = line.known_stations or ("1",)
    times = {
        (task, product, at): line.work(task, product, at)
        for task in line.task_index
        for product in line.product_names
        for at in places
    }
    adjustments = [line.adjustment(a, b, at) for a in line.task_index for b in line.task_index for at in places]
    return times, adjustments, line.arcs_of, line.rules, line.stations, line.configurations, line.products


@pytest.mark.parametrize("study", MAKERS)
@given(seed=small_lines.seeds)
def test_data_and_plans_come_back_equal(tmp_path, study, seed):
    line = MAKERS[study](seed)
    workbook = solved(line, Settings(study, time_limit=0.15)).with_pins([Pin("T0", "1")])
    (tmp_path / "a.xlsx").unlink(missing_ok=True)
    save(workbook, tmp_path / "a.xlsx")
    again = read(tmp_path / "a.xlsx")
    assert work_of(again.line) == work_of(line)
    assert (again.line, again.scenarios, again.pins) == (workbook.line, workbook.scenarios, workbook.pins)
    assert again.fingerprint == workbook.fingerprint


@given(description=st.text(st.characters(codec="utf-8") | st.sampled_from("=<>&_x0\x01\x1b\n"), max_size=12))
def test_text_stays_text(tmp_path, description):
    tasks = tuple(
        Task(name, 1, tuple(AWKWARD[max(0, n - 2) : n]), f"={description}.") for n, name in enumerate(AWKWARD)
    )
    workbook = solved(Line(tasks, cycle_time=5, name="=A1"), Settings("balance", time_limit=5))
    save(workbook, tmp_path / "a.xlsx")
    again = read(tmp_path / "a.xlsx")
    assert [(task.id, task.predecessors) for task in again.line.tasks] == [(t.id, t.predecessors) for t in tasks]
    assert (again.line, again.scenarios) == (workbook.line, workbook.scenarios)
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert [cell.value for sheet in book for row in sheet for cell in row if cell.data_type == "f"] == []


def test_the_users_sheets_and_columns_survive(tmp_path):
    save(read(written(tmp_path, plain())), path := tmp_path / "own.xlsx")
    book = openpyxl.load_workbook(path)
    book.create_sheet("Notes")["B2"] = "=SUM(Tasks!C2:C6)"
    book["Tasks"]["H1"], book["Tasks"]["H3"] = "Jig", "J-17"
    book.save(path)
    save(read(path), path)
    book = openpyxl.load_workbook(path)
    assert book["Notes"]["B2"].value == "=SUM(Tasks!C2:C6)"
    assert {column[0].value: column[2].value for column in book["Tasks"].columns}["Jig"] == "J-17"
    assert facts(read(path))[0] == SECONDS


def test_a_station_changed_in_a_result_sheet_comes_back_as_an_edited_plan(tmp_path):
    settings = Settings("balance")
    save(solved(small_lines.chain(4, 5, 6, 3, cycle_time=9), settings), path := tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(path)
    sheet = next(sheet for sheet in book if {"Station", "Order"} <= {cell.value for cell in sheet[1]})
    columns = {column[0].value: column for column in sheet.columns}
    columns["Station"][[str(cell.value) for cell in columns["Task"]].index("3")].value = 1
    book.save(path)
    again = read(path)
    (scenario,) = again.scenarios
    assert scenario.plan.edited and scenario.result.status == "feasible"
    assert scenario.plan.stations_of("Product") == {"1": "1", "2": "1", "3": "1", "4": "2"}
    assert evaluate(again.line, scenario.plan, settings).figures["cycle_time"] == 15


def test_result_sheets_have_native_charts_and_frozen_headers(tmp_path):
    line = replace(small_lines.allocation_line(3), rules=(), max_tasks_per_station=None, space_per_station=None)
    save(solved(line, Settings("allocate")), tmp_path / "a.xlsx")
    book = openpyxl.load_workbook(tmp_path / "a.xlsx")
    assert sum(len(sheet._charts) for sheet in book) >= 1
    assert all(sheet.freeze_panes for sheet in book if sheet.sheet_state == "visible")


def test_a_filled_template_reads(tmp_path):
    write_template(path := tmp_path / "template.xlsx")
    book = openpyxl.load_workbook(path)
    assert book["Rules"].data_validations.dataValidation
    columns = {cell.value: cell.column for cell in book["Tasks"][1]}
    book["Tasks"].cell(2, columns["Task"], "Op1"), book["Tasks"].cell(2, columns["Time"], 12)
    book.save(path)
    assert facts(read(path)) == ([12], set())


def test_a_workbook_of_format_1_opens_whole():
    """Saved by version 1.0.0 from the invented steering column. It is never written anew."""
    workbook = read(Path(__file__).parent / "fixtures" / "format-1.xlsx")
    (scenario,) = workbook.scenarios
    assert (workbook.problems, scenario.fingerprint) == ((), workbook.fingerprint)
    assert workbook.summary() == "45 tasks, total work 348 / 399 / 393 s, 56 precedence links, 3 products, 12 stations"
    judged = [evaluate(workbook.line, plan, scenario.settings) for plan in scenario.result.plans]
    assert [item.metrics["cycle_time"] for item in judged] == [44, 45, 46, 47, 48, 49, 50, 57, 62, 68, 72]
    assert not any(item.broken for item in judged)
