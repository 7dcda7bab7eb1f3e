"""What the importer does on strong evidence, and what it leaves alone on weak. All sheets are invented."""

import json
import random

import pytest

from linewright.launch import main
from planner.files import AmbiguousLayout, Choices, read, save
from planner.files.foreign.choices import NoTaskTable
from planner.files.foreign.claims import SUBTOTAL, Claim, Stage, Strength
from planner.files.foreign.detectors.registry import DETECTORS
from tests.files import layouts, plain_lists
from tests.files.sheets import NAMES, NUMBERS, SECONDS, book, columns_as_rows, table, written

HEADER = ["No", "Description", "Time (s)"]


def totals(workbook):
    return {product: sum(times.values()) for product, times in workbook.line.tasks_of.items()}


def warnings(workbook):
    return " ".join(problem.message for problem in workbook.problems if problem.severity == "warning")


def numbered(times):
    return [HEADER, *([n, f"Fit part {n}", time] for n, time in enumerate(times, 1))]


def test_plain_lists_full_of_coincidences(tmp_path):
    assert {seed: fault for seed in range(400) if (fault := plain_lists.fault_in(seed, tmp_path))} == {}


@pytest.mark.parametrize("times", [[20, 10, 10, 30, 15, 15], [10, 10, 15, 10, 15, 60]])
def test_rows_that_add_up_by_chance_stay_with_a_warning(tmp_path, times):
    workbook = read(written(tmp_path, numbered(times)))
    assert [task.time for task in workbook.line.tasks] == times
    assert "equals the rows next to it" in warnings(workbook)


def test_sums_that_chance_would_not_make_are_a_question(tmp_path):
    path = written(tmp_path, numbered([30.3, 12.1, 18.2, 41.7, 20.4, 21.3]))
    with pytest.raises(AmbiguousLayout, match="--skip-rows 2,5") as asked:
        read(path)
    assert totals(read(path, choices=asked.value.suggestion)) == {"Product": 72}
    assert totals(read(path, choices=Choices(keep_rows=(2, 5)))) == {"Product": 144}


@pytest.mark.parametrize(
    ("row", "evidence"),
    [
        ([3, "Frame", "=SUM(C2:C3)"], "formula"),
        ([None, "Total", 99], "says"),
        ([None, None, 25], "equals its section"),
        (["Frame", None, 25], "equals its section"),
    ],
)
def test_strong_evidence_leaves_a_row_out_and_is_given(tmp_path, row, evidence):
    rows = numbered([10, 15, 7, 9])
    workbook = read(written(tmp_path, [*rows[:3], row, *rows[3:]]))
    assert totals(workbook) == {"Product": 41}
    assert evidence in workbook.reading.row_evidence[3]


@pytest.mark.parametrize("sheet", ["Line 2", "Tasks"])
@pytest.mark.parametrize("row", [[None, "Fit seal", 25], [3, None, 25], [3, "TOTAL LEAK TEST", 25]])
def test_a_blank_cell_or_a_word_leaves_no_row_out(tmp_path, sheet, row):
    rows = [["Task", "Description", "Time"], *numbered([10, 15, 0, 7, 9])[1:]]
    rows[3] = row
    assert totals(read(written(tmp_path, {sheet: rows}))) == {"Product": 66}


def test_numbers_that_match_the_tasks_make_no_links(tmp_path):
    path = written(tmp_path, table(No=NUMBERS, Name=NAMES, Time=SECONDS, Hylly=[None, 1, 1, 3, 4]))
    assert not read(path).line.all_arcs and "Hylly" in warnings(read(path))
    assert len(read(path, choices=Choices(columns=(("predecessors", "Hylly"),))).line.all_arcs) == 4


def test_the_order_of_the_detectors_does_not_matter(tmp_path, monkeypatch):
    def readings():
        return [layouts.outcome(seed, tmp_path) for seed in range(25)]

    before = readings()
    for stage, own in list(DETECTORS.items()):
        monkeypatch.setitem(DETECTORS, stage, random.Random(1).sample(own, len(own))[::-1])
    assert readings() == before


@pytest.mark.parametrize(("strength", "work"), [(Strength.STRONG, 17), (Strength.WEAK, 116)])
def test_a_new_detector_needs_no_other_change(tmp_path, monkeypatch, strength, work):
    def carried_forward(layout):
        for index, names in enumerate(layout.rows.names):
            if names[-1] == "Carried forward":
                yield Claim(SUBTOTAL, (index,), strength, "it says so", remark="It may be carried forward.")

    monkeypatch.setitem(DETECTORS, Stage.ROWS, [carried_forward, *DETECTORS[Stage.ROWS]])
    rows = [HEADER, [1, "Fit base", 10], [2, "Carried forward", 99], [3, "Fit lid", 7]]
    assert totals(read(written(tmp_path, rows))) == {"Product": work}


def test_marks_under_models_and_a_task_with_none(tmp_path):
    marks = {"Model S": ["x", None, "x", "x", None], "Model L": ["x", "x", None, "x", None]}
    workbook = read(written(tmp_path, columns_as_rows({"Step": NUMBERS, "Time": SECONDS} | marks)))
    assert totals(workbook) == {"Model S": 120, "Model L": 155}
    assert "row 6" in warnings(workbook)
    assert workbook.tables["Products"].cells("Product") == ["Model S", "Model L"]


def test_ticks_that_are_no_models(tmp_path):
    ticks = {name: ["x", "x", "x", None, "x"] for name in ("Safety", "Quality", "Critical")}
    assert totals(read(written(tmp_path, columns_as_rows({"Step": NUMBERS, "Time": SECONDS} | ticks)))) == {
        "Product": 165
    }


def test_sheets_are_read_together_only_if_their_names_or_the_user_say_so(tmp_path, capsys):
    path = written(tmp_path, {"Eco": numbered([5, 6, 8]), "Plus": numbered([7, 9, 4, 3])})
    with pytest.raises(AmbiguousLayout) as asked:
        read(path)
    assert totals(read(path, choices=asked.value.suggestion)) == {"Eco": 19, "Plus": 23}
    assert main(["check", str(path), "--sheet", "Plus", "--sheet", "Eco", "--json"]) == 0
    assert list(json.loads(capsys.readouterr().out)["products"]) == ["Plus", "Eco"]


def test_a_sheet_for_each_station_keeps_its_own_links(tmp_path):
    sheets = {
        "Station 1": table(No=[1, 2], Name=NAMES[:2], Time=[5, 6], After=[None, 1]),
        "Station 2": table(No=[1, 2, 3], Name=NAMES[2:], Time=[7, 8, 9], After=[None, None, 2]),
    }
    line = read(written(tmp_path, sheets)).line
    assert [task.current_station[-1] for task in line.tasks] == list("11222")
    assert sorted(line.all_arcs) == [("1", "2"), ("4", "5")]


def test_units_down_give_products_and_demands(tmp_path):
    times = {"Tall": [3, 0, 2, 4], "Low": [2, 1, 2, 3]}
    rows = [[100 + n, model, *times[model]] for n, model in enumerate(["Tall", "Low", "Tall"])]
    line = read(written(tmp_path, [["Serial", "Model", "Saw", "Drill", "Glue", "Sand"], *rows])).line
    assert line.tasks_of == {
        "Tall": {"Saw": 3, "Glue": 2, "Sand": 4},
        "Low": {"Saw": 2, "Drill": 1, "Glue": 2, "Sand": 3},
    }
    assert [product.demand for product in line.products] == [2, 1]


@pytest.mark.parametrize("fixed", [[None, "S1", None, "S2", None], [None, "x", None, "yes", "no"]])
def test_the_rest_of_the_workbook(tmp_path, fixed):
    columns = {"Element": NUMBERS, "K100": SECONDS, "K200": [21, 46, 11, 66, 26], "Station": ["S1"] * 3 + ["S2"] * 2}
    columns |= {"Fixed station": fixed, "Tool": ["Press", "Manual", "Hand", "Welder", None]}
    sheets = {
        "Elements": columns_as_rows(columns),
        "Volumes": [["Model", "Demand"], ["K200", 40], ["K100", 60], ["Total", 100]],
        "Limits": [["Rule", "Element", "Other"], ["together", 1, 2], ["not at the same station", 2, 4]],
    }
    workbook = read(written(tmp_path, sheets))
    line = workbook.line
    assert [(product.name, product.demand) for product in line.products] == [("K100", 60), ("K200", 40)]
    assert [row[:3] for row in workbook.tables["Rules"].rows] == [("together", "1", "2"), ("apart", "2", "4")]
    assert [task.allowed_stations for task in line.tasks] == [(), ("S1",), (), ("S2",), ()]
    assert [task.machine for task in line.tasks] == ["Press", "", "", "Welder", ""]
    assert ([station.name for station in line.stations], line.all_arcs) == (["S1", "S2"], [])
    save(workbook, tmp_path / "own.xlsx")
    assert read(tmp_path / "own.xlsx").line == line


def test_namesakes_stay_at_their_stations(tmp_path):
    rows = [
        ["Eco", "Check", 3, 1],
        ["Eco", "Fit", 9, 1],
        ["Eco", "Check", 4, 2],
        ["Plus", "Fit", 8, 1],
        ["Plus", "Check", 5, 2],
    ]
    line = read(written(tmp_path, [["Model", "Operation", "Time", "Station"], *rows])).line
    assert [(line.task(task).current_station, time) for task, time in line.tasks_of["Plus"].items()] == [
        ("1", 8),
        ("2", 5),
    ]


@pytest.mark.parametrize("choices", [Choices(), Choices(columns=(("product", "Variant"),))])
def test_a_column_that_names_each_tasks_models(tmp_path, choices):
    rows = table(No=NUMBERS, Time=SECONDS, Variant=["A", None, "A", "B, C", "All"])
    assert totals(read(written(tmp_path, rows), choices=choices)) == {"A": 100, "B": 135, "C": 135}


def test_rules_take_no_other_numbers_for_tasks_and_no_no_for_a_yes(tmp_path):
    rules = [["Task A", "Task B", "Same station?", "Since week"], [1, 2, "yes", 4], [3, 4, "no", 5]]
    workbook = read(written(tmp_path, {"Line 1": numbered(SECONDS), "Limits": rules}))
    assert workbook.tables["Rules"].rows == (("together", "1", "2"),) and "does not say yes" in warnings(workbook)


@pytest.mark.parametrize(
    ("columns", "seconds"),
    [
        ({"Time": [30, 1.5, 2], "Unit": ["S", "MIN", "S"]}, 122),
        ({"min": [1, 0, 2], "sec": [6, 45, 10]}, 241),
        ({"VA (min)": [1, 0.5, 2], "Walk (s)": [6, 45, 70]}, 331),
        ({"Time (s)": [7, 9, 4], "Station time": [16, 16, 4]}, 20),
    ],
)
def test_times_in_two_columns(tmp_path, columns, seconds):
    workbook = read(written(tmp_path, columns_as_rows({"Operation": ["Fügen", "Gesamtprüfung", "Packen"]} | columns)))
    assert (totals(workbook), workbook.line.time_unit) == ({"Product": seconds}, "s")


def test_a_printed_list_with_its_title_on_each_page(tmp_path):
    header, *rows = numbered(SECONDS)
    pages = [["Routing", None, "Page 1"], header, *rows[:3], [None, "Carried forward", 75], []]
    assert totals(read(written(tmp_path, [*pages, ["Routing", None, "Page 2"], header, *rows[3:]]))) == {"Product": 165}


def test_lists_with_semicolons_in_a_file_with_commas(tmp_path):
    rows = [f"{n},Fit part {n},{10 + n},{n - 2};{n - 1},2" for n in range(3, 300)]
    text = "\n".join(["No,Name,Time,After,Qty", "1,Place,5,,1", "2,Turn,6,1,1", *rows])
    (tmp_path / "line.csv").write_text(text, encoding="utf-8")
    assert len(read(tmp_path / "line.csv").line.all_arcs) == 595


@pytest.mark.parametrize(("slip", "products"), [("LAMP.", 2), ("Lmap", 3)])
def test_a_products_name_with_a_slip(tmp_path, slip, products):
    rows = [[product, name, time] for product in ("Lamp", "Stool") for name, time in zip(NAMES, SECONDS)]
    rows[2][0] = slip
    workbook = read(written(tmp_path, [["Product", "Operation", "Time"], *rows]))
    assert (len(totals(workbook)), "spelling" in warnings(workbook)) == (products, products == 3)


def test_days_are_hours_with_a_warning(tmp_path):
    workbook = read(written(tmp_path, table(Operation=NAMES[:2], Duration=["2 d", "0.5 days"])))
    assert (totals(workbook), workbook.line.time_unit) == ({"Product": 60}, "h")
    assert "24 hours" in warnings(workbook)


@pytest.mark.parametrize(
    "text",
    ["3\n4\n5\n6\n1,2\n-1,-1\n", "<number of tasks>\n3\n<task times>\n1 4\n2 5\n3 6\n<precedence relations>\n1,2\n"],
)
def test_a_benchmark_graph_is_told_by_its_content(tmp_path, text):
    (tmp_path / "graph.txt").write_text(text, encoding="utf-8")
    line = read(tmp_path / "graph.txt").line
    assert ([task.time for task in line.tasks], list(line.all_arcs)) == ([4, 5, 6], [("1", "2")])


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([["Worker", "K1", "K2"], ["Ana", 80, 95], ["Bo", 70, 90], ["Cy", 75, 60]], "a person"),
        ([["Style", "SMV"], ["A11", 12.5], ["B12", 9.25], ["C13", 14]], "whole product"),
        ([[f"P{n % 2}", f"2026-03-02 08:{n:02}:00", 40 + n % 7] for n in range(30)], "a log"),
        ([["No", "Operation", "Time"], [1], [2], [3]], "not been filled in"),
    ],
)
def test_other_tables_are_refused_for_what_they_are(tmp_path, rows, reason):
    with pytest.raises(NoTaskTable, match=reason) as refusal:
        read(written(tmp_path, rows))
    assert "--column" not in str(refusal.value)


def test_a_workbook_that_states_its_format_keeps_its_sheets(tmp_path):
    tasks = [["Task", "Time", "Owner note", "Sec"], ["a", "=D2*2", "old", 2], ["b", 5, None, 3]]
    book({"Line": [["Setting", "Value"], ["Format version", 2]], "Tasks": tasks, "KPI": [["=SUM(Tasks!B:B)"]]}).save(
        tmp_path / "own.xlsx"
    )
    workbook = read(tmp_path / "own.xlsx")
    assert (totals(workbook), workbook.user_sheets, workbook.reading) == ({"Product": 9}, ("KPI",), None)


def report_on(path, capsys, *flags):
    main(["check", "--json", str(path), *flags])
    report = json.loads(capsys.readouterr().out)
    errors = " ".join(problem["message"] for problem in report["problems"] if problem["severity"] == "error")
    return report, errors


def is_as_expected(report, expected):
    found = [product["total_time"] for product in report["products"].values()]
    counts = expected["tasks"] if isinstance(expected["tasks"], list) else [expected["tasks"]]
    is_alike = report["tasks"] in counts and report["arcs"] == expected["arcs"]
    has_unit = report["time_unit"] == expected.get("time_unit", report["time_unit"])
    return is_alike and has_unit and found == pytest.approx(expected["total_time"], rel=1e-3)


# These two sheets have six rows, and their entries describe the first four.
SIX_ROWS = {"tasks": 6, "arcs": 5, "total_time": [82, 91, 109]}
CORRECTED = {"small-model-marks.csv": SIX_ROWS, "small-model-ones.csv": SIX_ROWS}


def test_the_plants_sheets_read_as_expected(shared, capsys):
    folder = shared / "sheets" / "plants"
    for name, expected in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
        report, errors = report_on(folder / name, capsys)
        if "error_names" in expected:
            assert "is no task list" in errors and "--" not in errors, name
            continue
        if errors and "answer" in expected:
            assert f'"{expected["answer"][1]}"' in errors, name
            report, errors = report_on(folder / name, capsys, *expected["answer"])
        readings = filter(None, [expected, expected.get("also"), CORRECTED.get(name)])
        assert not errors and any(is_as_expected(report, reading) for reading in readings), name
