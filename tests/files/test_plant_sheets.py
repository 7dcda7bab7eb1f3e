"""Untidy sheets, invented, with the values that they must give."""

from collections import Counter

import pytest

from planner.files import AmbiguousLayout, Choices, read
from tests.files import layouts
from tests.files.sheets import NAMES, NUMBERS, SECONDS, facts, read_facts, table, written

TASKS = [list(row) for row in zip(NUMBERS, NAMES, SECONDS)]
HEADER = ["No", "Operation", "Time (s)"]


def warnings_of(workbook):
    return " ".join(problem.message for problem in workbook.problems if problem.severity == "warning")


def test_generated_layouts_are_never_misread(tmp_path):
    outcomes = {seed: layouts.outcome(seed, tmp_path) for seed in range(100)}
    assert {seed: detail for seed, (verdict, detail) in outcomes.items() if verdict == "misread"} == {}
    assert Counter(verdict for verdict, _ in outcomes.values())["right"] >= 90


def test_a_list_with_spaces_is_not_one_number(tmp_path):
    rows = table(Task=list(range(1, 14)), Time=[5] * 13, Predecessors=[None, None, "1 2", *[None] * 10])
    assert read_facts(tmp_path, rows)[1] == {(0, 2), (1, 2)}


def test_a_task_whose_name_could_be_a_header_is_a_task(tmp_path):
    assert read_facts(tmp_path, table(What=NAMES, Alpha=SECONDS))[0] == SECONDS


def test_a_total_that_disagrees_is_reported(tmp_path):
    workbook = read(written(tmp_path, [HEADER, *TASKS, [None, "Total", 190]]))
    assert facts(workbook)[0] == SECONDS and "total of 190" in warnings_of(workbook)


def test_a_task_that_happens_to_equal_two_others_stays(tmp_path):
    assert read_facts(tmp_path, [HEADER, *TASKS[:2], [3, "Weld", 65], [4, "Pack", 7]])[0] == [20, 45, 65, 7]


def test_a_summary_under_the_total_is_no_task(tmp_path):
    rows = [HEADER, *TASKS, [None, None, 165], [None, "Operators", 3], [None, "Leader", 1]]
    assert read_facts(tmp_path, rows)[0] == SECONDS


def test_an_untimed_task_is_kept_with_a_warning(tmp_path):
    workbook = read(written(tmp_path, [HEADER, *TASKS[:2], [3, "Clip switch", None], *TASKS[3:]]))
    assert facts(workbook)[0] == [20, 45, 0, 65, 25] and "has no time" in warnings_of(workbook)


def test_demand_and_available_time_come_from_the_title_block(tmp_path):
    rows = [["Demand per shift", 400], ["Available time per shift (min)", 450], [], HEADER, *TASKS]
    line = read(written(tmp_path, rows)).line
    assert (line.products[0].demand, line.available_time) == (400, 27000)


def test_stations_numbered_in_tens_are_not_padded(tmp_path):
    rows = table(Op=NUMBERS, Duration=SECONDS, Workstation=[10, 10, 20, 30, 30])
    assert [station.name for station in read(written(tmp_path, rows)).line.stations] == ["10", "20", "30"]


@pytest.mark.parametrize(
    ("rows", "work"),
    [
        (table(Op=NUMBERS, **{"Old time": [9, 3, 7, 1, 4], "Standard time": SECONDS}), [165]),
        (table(Family=[*"XXXYYY"], Op=[1, 2, 3] * 2, Description=NAMES[:3] * 2, Time=[4, 5, 6, 7, 8, 9]), [15, 24]),
    ],
)
def test_a_question_suggests_the_right_reading(tmp_path, rows, work):
    with pytest.raises(AmbiguousLayout) as doubt:
        read(path := written(tmp_path, rows))
    line = read(path, choices=doubt.value.suggestion).line
    assert [sum(times.values()) for times in line.tasks_of.values()] == work


def test_choices_place_the_table(tmp_path):
    path = written(tmp_path, [["Kettle", "line"], ["x", "y", "z"], *TASKS, [6, "Spare", 99]])
    roles = (("task", "A"), ("description", "B"), ("time", "C"))
    workbook = read(path, choices=Choices(columns=roles, header_row=2, last_row=7, skip_rows=(4,), unit="min"))
    assert (facts(workbook)[0], workbook.line.time_unit) == ([20, 10, 65, 25], "min")
