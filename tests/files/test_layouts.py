"""Each kind of sheet that plants have, with the values that it must give."""

import datetime as dt
import io
import json

import pytest
from openpyxl.drawing.image import Image
from openpyxl.styles import PatternFill
from PIL import Image as Bitmap

from linewright.launch import main
from planner.files import AmbiguousLayout, Choices, read, save
from planner.files.grid import Picture
from planner.model.precedence import working_order
from tests.files.sheets import (
    AFTER,
    ARCS,
    BEFORE,
    NAMES,
    NUMBERS,
    SECONDS,
    book,
    columns_as_rows,
    facts,
    listed,
    plain,
    read_facts,
    table,
    written,
)

KETTLE = (SECONDS, ARCS)
HEADERS = [
    ("Task", "Description", "Time (s)", "Predecessors"),
    ("N° opération", "Désignation", "Durée (s)", "Antécédents"),
    ("ARBEITSGANG", "BEZEICHNUNG", "VORGABEZEIT [S]", "VORGÄNGER"),
    ("Tarea", "Descripcion", "Tiempo (seg)", "Predecesoras"),
    ("Tarefa", "Descrição", "Tempo (s)", "Precedência"),
    ("Attività", "Descrizione", "Tempo (sec)", "Predecessori"),
    ("İşlem No", "Açıklama", "Süre (sn)", "Öncül İşlemler"),
    ("工序号", "工序名称", "工时(秒)", "紧前工序"),
    ("task_id", "task_name", "time_sec", "immediate_predecessors"),
]


@pytest.mark.parametrize("headers", HEADERS)
def test_headers_in_any_language(tmp_path, headers):
    workbook = read(written(tmp_path, [headers, *plain()[1:]]))
    assert facts(workbook) == KETTLE
    assert (workbook.line.time_unit, workbook.line.tasks[1].description) == ("s", "Fit element")


@pytest.mark.parametrize(
    "lists",
    [
        listed(BEFORE, ";", "-"),
        listed(BEFORE, " & ", "None"),
        listed(BEFORE, " ", 0),
        listed(BEFORE, "，", "—"),
        listed(BEFORE, "\n", "n/a"),
        listed(BEFORE, ";", name="{}FS".format),
        [str(items) for items in BEFORE],
    ],
)
def test_ways_to_write_a_list(tmp_path, lists):
    assert read_facts(tmp_path, table(Step=NUMBERS, Duration=SECONDS, After=lists)) == KETTLE


@pytest.mark.parametrize("mangled", [2.3, dt.datetime(2025, 2, 3)])
def test_a_list_that_excel_mangled_is_mended_with_a_warning(tmp_path, mangled):
    workbook = read(written(tmp_path, table(Task=NUMBERS, Time=SECONDS, Predecessors=[None, 1, 1, mangled, 4])))
    assert facts(workbook) == KETTLE
    assert [problem.place.cell for problem in workbook.problems if problem.severity == "warning"] == ["C5"]


@pytest.mark.parametrize(
    ("header", "cells", "unit", "times"),
    [
        ("Mean time", [dt.time(0, *divmod(time, 60)) for time in SECONDS], "s", SECONDS),
        ("Duration (mm:ss)", ["0:20", "0:45", "0:10", "1:05", "0:25"], "s", SECONDS),
        ("Temps (min)", ["0,5", "0,75", "1", "1,25", "2"], "min", [0.5, 0.75, 1, 1.25, 2]),
        ("SMV", [0.5, 0.75, 1, 1.25, 2], "min", [0.5, 0.75, 1, 1.25, 2]),
        ("Time (TMU)", [1000, 500, 250, 2000, 100], "s", [36, 18, 9, 72, 3.6]),
    ],
)
def test_units(tmp_path, header, cells, unit, times):
    workbook = read(written(tmp_path, columns_as_rows({"Task": NUMBERS, header: cells, "Pred": listed(BEFORE)})))
    assert (facts(workbook)[0], workbook.line.time_unit) == (times, unit)


def test_centiminutes(tmp_path):
    line = read(written(tmp_path, columns_as_rows({"Task": NUMBERS, "Temps (cmin)": [50, 100, 25, 200, 25]}))).line
    assert sum(line.tasks_of["Product"].values()) == {"s": 240, "min": 4}[line.time_unit]


def test_the_identifier_is_the_column_that_the_lists_point_to(tmp_path):
    codes = [f"K{n}0" for n in NUMBERS]
    rows = table(ID=[11, 12, 13, 14, 15], Koodi=codes, Time=SECONDS, Pred=listed(BEFORE, name="K{}0".format))
    workbook = read(written(tmp_path, rows))
    assert facts(workbook) == KETTLE
    assert list(workbook.line.task_index) == codes


def test_unknown_language_is_read_by_content(tmp_path):
    rows = table(Úkon=list("abcde"), Trvání=SECONDS, Předchozí=listed(BEFORE, ",", name=" abcde".__getitem__))
    assert read_facts(tmp_path, rows) == KETTLE


def test_successors(tmp_path):
    assert read_facts(tmp_path, table(Tarea=NUMBERS, Tiempo=SECONDS, Sucesoras=listed(AFTER, ";", "end"))) == KETTLE


def test_title_block_total_placeholders_and_a_hidden_sheet(tmp_path):
    rows = [["Kettle line, week 12"], [], ["Crew", 3], [], *plain(), [6], [7], [None, "Total", sum(SECONDS)]]
    made = book({"Old": table(Task=[1, 2], Time=[5, 6]), "Line 2": rows})
    made["Old"].sheet_state, made.active = "hidden", 1
    assert read_facts(tmp_path, made) == KETTLE


def test_stacked_tables(tmp_path):
    rows = [["Operator", "Minutes per day"], ["A", 450], ["B", 450], [], *plain(), [], ["Checked by", "Shift 2"]]
    assert read_facts(tmp_path, rows) == KETTLE


def test_product_columns_and_a_sheet_of_pairs(tmp_path):
    times = table(task_no=NUMBERS, K100=SECONDS, K200=[21, 46, None, 66, 26])
    pairs = [["From", "To"], *([first + 1, then + 1] for first, then in sorted(ARCS))]
    workbook = read(written(tmp_path, {"durations": times, "precedence": pairs}))
    assert facts(workbook) == KETTLE
    assert workbook.line.tasks_of["K200"] == {"1": 21, "2": 46, "4": 66, "5": 26}


def test_letters_run_together(tmp_path):
    rows = table(Task=list("ABCDE"), Time=SECONDS, Precedence=listed(BEFORE, "", name=" ABCDE".__getitem__))
    assert read_facts(tmp_path, rows) == KETTLE


@pytest.mark.parametrize(("headers", "arcs"), [(["source", "target"], ARCS), (["Left", "Right"], set())])
def test_pairs_of_tasks_are_read_or_warned_of(tmp_path, headers, arcs):
    pairs = [headers, *([first + 1, then + 1] for first, then in sorted(ARCS))]
    workbook = read(written(tmp_path, {"One": table(id=NUMBERS, processing_time=SECONDS), "Two": pairs}))
    assert facts(workbook) == (SECONDS, arcs)
    assert any(problem.severity == "warning" for problem in workbook.problems) == (not arcs)


def test_one_row_for_each_task_and_product(tmp_path):
    rows = [[task, "K100", time, before] for task, time, before in zip(NUMBERS, SECONDS, listed(BEFORE))]
    rows += [[1, "K200", 21, None], [4, "K200", 66, 1]]
    workbook = read(written(tmp_path, [["Task", "Model", "Time (s)", "Predecessors"], *rows]))
    assert facts(workbook) == (SECONDS, ARCS | {(0, 3)})
    assert (workbook.line.tasks_of["K200"], workbook.line.arcs_of["K200"]) == ({"1": 21, "4": 66}, [("1", "4")])


def test_a_station_named_once_holds_for_the_rows_below(tmp_path):
    line = read(written(tmp_path, table(Workstation=["WS1", None, None, "WS2", None], Task=NAMES, Time=SECONDS))).line
    assert [task.current_station for task in line.tasks] == ["WS1", "WS1", "WS1", "WS2", "WS2"]


def test_tasks_across_with_a_matrix(tmp_path):
    matrix = [[row + 1, *(int((row, column) in ARCS) for column in range(5))] for row in range(5)]
    rows = [["Job", *NUMBERS], ["Duration", *SECONDS], [], ["Precedes", *NUMBERS], *matrix]
    assert read_facts(tmp_path, rows) == KETTLE


def test_times_under_their_stations(tmp_path):
    columns = {"Work element": NAMES, "Station 1": [20, 45, 10, None, None], "Station 2": [None, None, None, 65, 25]}
    workbook = read(written(tmp_path, [["Takt", 95], [], *columns_as_rows(columns)]))
    assert facts(workbook) == (SECONDS, set())
    assert [task.current_station[-1] for task in workbook.line.tasks] == list("11122")
    assert workbook.line.cycle_time == 95


def test_repeated_names_without_identifiers_stay_apart(tmp_path):
    rows = table(Operation=["Screw", "Glue", "Screw", "Pack", "Screw"], Seconds=SECONDS)
    assert read_facts(tmp_path, rows) == (SECONDS, set())


@pytest.mark.parametrize(
    ("encoding", "separator"), [("utf-8-sig", ","), ("cp1252", ";"), ("utf-16", "\t"), ("utf-8", "|")]
)
def test_text_files(tmp_path, encoding, separator):
    rows = [["Tâche", "Désignation", "Durée", "Prédécesseurs"], *plain()[1:]]
    text = "".join(separator.join(f'"{cell}"' if cell else "" for cell in row) + "\r\n" for row in rows)
    (tmp_path / "line.csv").write_bytes(text.replace("Weld body", "Souder à côté").encode(encoding))
    workbook = read(tmp_path / "line.csv")
    assert facts(workbook) == KETTLE
    assert workbook.line.tasks[3].description == "Souder à côté"


def test_a_sheet_formatted_to_the_last_row_is_ordinary(tmp_path):
    made = book(plain())
    made.active.cell(1_048_576, 4).fill = PatternFill("solid", "FFFF00")
    assert read_facts(tmp_path, made) == KETTLE


def test_two_time_columns_are_a_question(tmp_path):
    columns = {"Task": NUMBERS, "Observed time": [9] * 5, "Standard time": SECONDS, "Predecessors": listed(BEFORE)}
    path = written(tmp_path, columns_as_rows(columns))
    with pytest.raises(AmbiguousLayout, match=r"Observed time.*Standard time"):
        read(path)
    assert facts(read(path, choices=Choices(columns=(("time", "Standard time"),)))) == KETTLE


def test_two_task_tables_are_a_question(tmp_path):
    path = written(tmp_path, {"Before": table(Task=NUMBERS, Time=[9] * 5, Pred=listed(BEFORE)), "After": plain()})
    with pytest.raises(AmbiguousLayout, match=r"Before.*After"):
        read(path)
    assert facts(read(path, choices=Choices("After"))) == KETTLE


def acquisition_table():
    parts = ["Operator time", "Machine time", "Global time"]
    made = book(
        [
            ["Task description", None, None, None, "Times for Bench", None, None, "Times for Robot"],
            ["Task type", "Operation ID", "Illustration", "Description", *parts, *parts],
            ["Joining", "Op1", None, "Place base", 20, 0, 20, "∞", "∞", "∞"],
            ["Joining", "Op2", None, "Fit element", 40, 5, 45, 4, 28, 30],
            ["Welding", "Op3", None, "Weld body", None, None, None, 5, 60, 65],
        ]
    )
    for cells in ("A1:D1", "E1:G1", "H1:J1"):
        made.active.merge_cells(cells)
    return made


def test_acquisition_table(tmp_path):
    line = read(written(tmp_path, acquisition_table())).line
    times = {(task, at): line.work(task, "Product", at) for task in line.task_index for at in line.known_stations}
    assert {key: work.total for key, work in times.items() if work} == {
        ("Op1", "Bench"): 20,
        ("Op2", "Bench"): 45,
        ("Op2", "Robot"): 30,
        ("Op3", "Robot"): 65,
    }


def test_a_remark_between_an_acquisition_tables_headers(tmp_path):
    first, *rest = acquisition_table().active.iter_rows(values_only=True)
    line = read(written(tmp_path, [first, ["Timed in week 12"], [], *rest])).line
    assert (line.known_stations, line.tasks_of) == (("Bench", "Robot"), {"Product": {"Op1": 20, "Op2": 30, "Op3": 65}})


def test_the_same_time_header_twice_is_a_question(tmp_path):
    with pytest.raises(AmbiguousLayout):
        read(written(tmp_path, [["Task", "Time", "Time"], *([n, 3 * n + 1, 7] for n in NUMBERS)]))


def test_a_row_of_units_under_the_header(tmp_path):
    workbook = read(written(tmp_path, [plain()[0], [None, "-", "min", "-"], *plain()[1:]]))
    assert (facts(workbook), workbook.line.time_unit) == (KETTLE, "min")


def test_a_stray_byte_does_not_garble_a_utf8_file(tmp_path):
    (tmp_path / "line.csv").write_bytes("Task,Time\nCôté évasé,4\n".encode() + b"Bo\xebt,5\n")
    assert read(tmp_path / "line.csv").line.tasks[0].id == "Côté évasé"


def test_pictures_stay_with_their_tasks(tmp_path):
    made, picture = acquisition_table(), io.BytesIO()
    Bitmap.new("RGB", (20, 12), "red").save(picture, "PNG")
    made.active.add_image(Image(picture), "C4")
    save(read(written(tmp_path, made)), tmp_path / "own.xlsx")
    rows = read(tmp_path / "own.xlsx").tables["Tasks"].rows
    assert [any(isinstance(cell, Picture) for cell in row) for row in rows] == [False, True, False]


def test_acquisition_matrices(tmp_path):
    def matrix(headers, *rows):
        names = ["Start", "End", "Place base", "Weld body"]
        return [["Task description", "Task number", *headers], *([names[n], n, *row] for n, row in enumerate(rows))]

    tasks = ["Start", "End", "Place base", "Weld body"]
    sheets = {
        "e_in": matrix(["Product 1", "Product 2"], [1, 1], [1, 1], [1, 1], [1, 0]),
        "f_ik": matrix(["Bench", "Robot"], [1, 1], [1, 1], [1, 1], [0, 1]),
        "p_ink": matrix(["Bench", "Robot"], [0, 0], [0, 0], [20, 15], [1000, 65]),
        "b_ij": matrix(tasks, [0, 1, 1, 1], [0, 0, 0, 0], [0, 1, 0, 1], [0, 1, 0, 0]),
    }
    line = read(written(tmp_path, sheets)).line
    assert [list(times.values()) for times in line.tasks_of.values()] == [[15, 65], [15]]
    assert len(line.all_arcs) == 1
    assert line.work(line.tasks[1].id, "Product 1", "Bench") is None


def test_the_shared_sheets_read_as_expected(shared, capsys):
    for name, expected in json.loads((shared / "sheets" / "expected.json").read_text(encoding="utf-8")).items():
        status = main(["check", "--json", str(shared / "sheets" / name)])
        report = json.loads(capsys.readouterr().out)
        if name == "bad-formula-never-calculated.xlsx":  # Such a formula is worked out, and no longer refused.
            assert (status, report["problems"][0]["cell"]) == (0, "B7")
            continue
        if "error_names" in expected:
            assert status == 2, name
            assert all(word in json.dumps(report["problems"]) for word in expected["error_names"]), name
            continue
        report["total_time"] = [product["total_time"] for product in report["products"].values()]
        report["warns"] = any(problem["severity"] == "warning" for problem in report["problems"])
        line = read(shared / "sheets" / name).line if "first" in expected else None
        report["first"] = line and working_order(list(line.task_index), line.all_arcs)[0]
        assert (status, {key: report[key] for key in expected}) == (0, expected), name


def test_end_means_none_only_among_successors(tmp_path):
    rows = [["Task", "Time", "Predecessors", "Positions", "Modules"], ["A", 4, None, "End, Side", "finish"]]
    workbook = read(written(tmp_path, {"Tasks": [*rows, ["B", 5, "End", "Side", None]]}))
    assert (workbook.line.tasks[0].positions, workbook.line.tasks[0].modules) == (("End", "Side"), ("finish",))
    assert [problem.place.cell for problem in workbook.problems if problem.severity == "error"] == ["C3"]


def test_start_means_no_predecessor_but_may_name_a_position(tmp_path):
    rows = [["Task", "Time", "Predecessors", "Positions"], ["A", 4, "Start", "Start, Side"]]
    (task,) = read(written(tmp_path, {"Tasks": rows})).line.tasks
    assert (task.predecessors, task.positions) == ((), ("Start", "Side"))
