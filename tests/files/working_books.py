"""Invented workbooks with the kinds of work that users add in Excel. XlsxWriter writes them, not Linewright."""

import io

import xlsxwriter
from PIL import Image

from planner.files import scenario_store

BASES = [10, 20, 30, 15, 25, 12]
NAMES = [f"T{n}" for n in range(len(BASES))]


def _picture():
    Image.new("RGB", (8, 8), "red").save(data := io.BytesIO(), "PNG")
    return {"image_data": data}


def working_book(path, is_calculated=True):
    """Tasks stand in rows 3 to 8 under a title. Each time is twice its base, by one of six kinds of formula."""
    book = xlsxwriter.Workbook(path)
    line, tasks, study = (book.add_worksheet(name) for name in ("Line", "Tasks", "Time study"))
    bold = book.add_format({"bold": True})
    for row, values in enumerate([("Setting", "Value"), ("Time unit", "s"), ("Cycle time", 90), ("Format version", 1)]):
        line.write_row(row, 0, values)

    def formula(sheet, cell, text, value):
        sheet.write_formula(cell, text, None, value if is_calculated else 0)

    tasks.write("A1", "Kettle line", bold)
    headers = [{"header": name} for name in ("Task", "Time", "Predecessors", "Base")]
    tasks.add_table("A2:D8", {"name": "Work", "columns": headers})
    times = [
        "=D3*'Time study'!$B$1",
        "='Time study'!B4",
        "=Work[[#This Row],[Base]]*Factor",
        "=SUM(D6,D6)",
        "=INDEX($D$3:$D$8,MATCH(A7,$A$3:$A$8,0))*2",
        "=ROUND(D8*2,1)",
    ]
    for row, (name, base, text) in enumerate(zip(NAMES, BASES, times), 3):
        tasks.write(f"A{row}", name, bold), tasks.write(f"D{row}", base)
        formula(tasks, f"B{row}", text, 2 * base)
    formula(tasks, "C4", "=A3", "T0")
    tasks.write("A9", "Total"), formula(tasks, "B9", "=SUM(B3:B8)", 2 * sum(BASES))
    (
        tasks.write_comment("A5", "Ask the foreman"),
        tasks.data_validation("D3:D8", {"validate": "decimal", "criteria": ">", "value": 0}),
    )
    tasks.conditional_format("B3:B8", {"type": "formula", "criteria": "=B3>2*D3", "format": bold})
    tasks.conditional_format("D3:D8", {"type": "data_bar", "data_bar_2010": True})
    (
        study.write_row("A1", ["Factor", 2]),
        formula(study, "B4", "=Tasks!D4*B1", 40),
        formula(study, "B6", "=SUM(Tasks!D3:D8)", sum(BASES)),
    )
    (
        study.write_url("A8", "internal:Tasks!A7", string="See T4"),
        study.write_rich_string("A9", bold, "a", " ", bold, "b"),
    )
    study.insert_image("D2", "logo.png", _picture()), study.embed_image("A10", "photo.png", _picture())
    chart = book.add_chart({"type": "column"})
    chart.add_series({"categories": "=Tasks!$A$3:$A$8", "values": "=Tasks!$B$3:$B$8"})
    book.add_chartsheet("Chart").set_chart(chart)
    book.define_name("Factor", "='Time study'!$B$1"), book.define_name("Last", "=Tasks!$B$8")
    book.set_custom_property("Label", "Confidential")
    add_store(book)
    book.close()
    return path


def add_store(book):
    store = book.add_worksheet(scenario_store.SHEET)
    store.write_column(0, 0, [row[0] for row in scenario_store.Store().packed([], [])]), store.hide()


def tasks_book(path, write):
    """A workbook of Linewright's whose Tasks sheet is filled by `write(book, sheet)`."""
    book = xlsxwriter.Workbook(path)
    write(book, book.add_worksheet("Tasks"))
    add_store(book)
    book.close()
    return path
