"""Format 2, and its names in workbooks that are older than it. All lines are invented."""

from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from planner.evaluation import evaluate
from planner.files import read, save
from planner.files.ordering import with_free_block, with_links_from_rows
from planner.files.parsing import with_setting
from planner.model import Operator
from tests.answers import answer, messages
from tests.files.sheets import BEFORE, NAMES, NUMBERS, SECONDS, columns_as_rows, listed, table, written
from tests.small_lines import chain

MACHINES = ["Press", "Drill", None, "Press", "Saw"]


def version_of(path):
    return dict(openpyxl.load_workbook(path)["Line"].values)["Format version"]


def older(*settings, **columns):
    tasks = table(Task=NUMBERS, Time=SECONDS, Predecessors=listed(BEFORE), Machine=MACHINES, **columns)
    staff = [["Operator", "Efficiency"], ["Ana", 0.5]]
    return {"Line": [["Setting", "Value"], ["Cycle time", 90], *settings], "Tasks": tasks, "Operators": staff}


def test_a_workbook_of_format_2_opens_whole():
    """It is never written anew."""
    workbook = read(Path(__file__).parent / "fixtures" / "format-2.xlsx")
    line, (scenario,) = workbook.line, workbook.scenarios
    assert (workbook.problems, scenario.fingerprint) == ((), workbook.fingerprint)
    assert (line.task_order, line.max_operators_per_station, line.max_machine_types_per_station) == ("rows", 1, 2)
    assert (line.time_distribution, line.operators[0]) == ("lognormal", Operator("Ana", 1.25, ("Press", "Saw")))
    assert (line.tasks[0].machine, line.tasks[0].value, line.tasks[0].deviation) == ("Press", "value-adding", 2)
    assert (line.stations[0].buffer, line.stations[0].mtbf, line.stations[0].mttr) == (2, 3600, 120)
    judged = evaluate(line, scenario.plan, scenario.settings)
    assert (judged.broken, judged.metrics["cycle_time"]) == ((), 32)
    assert [at.operator for at in scenario.plan.products["Product"]] == ["Bo", "Ana"]


@pytest.mark.parametrize(
    ("more", "version"), [({}, 1), ({"task_order": "rows"}, 2), ({"operators": (Operator("Bo"),)}, 2)]
)
def test_only_a_workbook_that_uses_format_2_is_saved_in_it(tmp_path, more, version):
    saved = save(chain(3, 4, **more), path := tmp_path / "line.xlsx")
    assert (version_of(path), read(path).line) == (version, saved.line)


def test_in_format_1_the_names_are_the_users_own_and_stay_so(tmp_path):
    workbook = read(written(tmp_path, older(["Format version", 1], ["Max machine types per station", 1])))
    assert (workbook.line.machine_of, workbook.line.people) == ({}, {})
    assert messages(workbook.problems).count("set Format version to 2") == 3
    assert answer(workbook.line, "balance")[1][0]["stations"] == 2
    save(workbook, same := tmp_path / "same.xlsx")
    assert (version_of(same), read(same).line) == (1, workbook.line)

    workbook = read(same)
    edited = workbook.with_tables(
        {**workbook.tables, "Line": with_setting(workbook.tables["Line"], "Task order", "rows")}
    )
    save(edited, same)
    assert (version_of(same), read(same).line) == (2, replace(workbook.line, task_order="rows"))
    assert list(openpyxl.load_workbook(same)["Operators"].values)[1] == ("Ana", 0.5)


def test_with_no_version_they_are_read_where_they_fit(tmp_path):
    workbook = read(written(tmp_path, older(Value=[12.5, 3, 4, 8, 1])))
    assert (len(workbook.line.machine_of), list(workbook.line.people)) == (4, ["Ana"])
    assert [p.message[:7] for p in workbook.problems if p.severity == "error" or "left alone" in p.message] == [
        '"Value"'
    ]


def test_a_sewing_list_with_a_skill_matrix(tmp_path):
    more = {"M/C type": MACHINES, "Class": ["VA", "VA", "NVA", "NNVA", "VA"]}
    skills = [["Operator", "Press", "Drill", "Saw", "Eff %"], ["Ana", "x", None, 3, 110], ["Bo", 0, "x", None, 90]]
    bulletin = columns_as_rows({"No": NUMBERS, "Operation": NAMES, "SMV": SECONDS, **more})
    line = read(written(tmp_path, {"Bulletin": bulletin, "Skills": skills})).line
    assert (line.task_order, line.tasks[1].machine, line.tasks[2].value) == ("rows", "Drill", "waste")
    assert line.operators == (Operator("Ana", 1.1, ("Press", "Saw")), Operator("Bo", 0.9, ("Drill",)))


def test_operator_counts_allow_parallel_work(tmp_path):
    line = read(written(tmp_path, table(Operation=NAMES, SMV=SECONDS, Manpower=[1, 2, 1, 3, 1]))).line
    assert line.max_operators_per_station == 3


def test_row_order_becomes_links_and_a_block_is_freed(tmp_path):
    workbook = read(written(tmp_path, table(Op=NUMBERS, Duration=SECONDS)))
    linked = workbook.with_tables(with_links_from_rows(workbook.tables, workbook.line)).line
    assert (linked.task_order, linked.all_arcs) == ("free", [("1", "2"), ("2", "3"), ("3", "4"), ("4", "5")])
    freed = workbook.with_tables(with_free_block(workbook.tables, workbook.line, ["2", "3"])).line
    assert sorted(freed.all_arcs) == [("1", "2"), ("1", "3"), ("2", "4"), ("3", "4"), ("4", "5")]
