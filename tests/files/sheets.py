"""An invented kettle line of five tasks, and ways to write it to a file."""

import odf.table
import odf.text
import openpyxl
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet

from planner.files import read

NAMES = ["Place base", "Fit element", "Clip switch", "Weld body", "Test and pack"]
SECONDS = [20, 45, 10, 65, 25]
BEFORE = [[], [1], [1], [2, 3], [4]]
AFTER = [[2, 3], [4], [4], [5], []]
ARCS = {(0, 1), (0, 2), (1, 3), (2, 3), (3, 4)}
NUMBERS = [1, 2, 3, 4, 5]


def listed(lists, separator=", ", empty=None, name=str):
    return [separator.join(map(name, items)) or empty for items in lists]


def table(**columns):
    return columns_as_rows(columns)


def columns_as_rows(columns):
    return [list(columns), *map(list, zip(*columns.values()))]


def plain():
    return table(Task=NUMBERS, Description=NAMES, Time=SECONDS, Predecessors=listed(BEFORE))


def book(sheets):
    made = openpyxl.Workbook()
    made.remove(made.active)
    for name, rows in (sheets if isinstance(sheets, dict) else {"Sheet1": sheets}).items():
        sheet = made.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return made


def written(folder, sheets, name="ligne é 4.xlsx"):
    (sheets if isinstance(sheets, openpyxl.Workbook) else book(sheets)).save(folder / name)
    return folder / name


def facts(workbook):
    """Times in row order, and arcs by row."""
    line = workbook.line
    assert [str(problem) for problem in workbook.problems if problem.severity == "error"] == []
    times = [float(time) for time in line.tasks_of[line.product_names[0]].values()]
    return times, {(line.task_index[first], line.task_index[then]) for first, then in line.all_arcs}


def read_facts(folder, sheets):
    return facts(read(written(folder, sheets)))


def write_xls(path, rows):
    made = xlwt.Workbook()
    sheet = made.add_sheet("Sheet1")
    for r, row in enumerate(rows):
        for c, value in enumerate(row):
            if value is not None:
                sheet.write(r, c, value)
    made.save(str(path))
    return path


def write_ods(path, rows):
    made, sheet = OpenDocumentSpreadsheet(), odf.table.Table(name="Sheet1")
    for row in rows:
        sheet.addElement(line := odf.table.TableRow())
        for value in row:
            is_number = isinstance(value, int | float)
            kind = {"valuetype": "float", "value": value} if is_number else {"valuetype": "string"} if value else {}
            line.addElement(cell := odf.table.TableCell(**kind))
            if value is not None:
                cell.addElement(odf.text.P(text=str(value)))
    made.spreadsheet.addElement(sheet)
    made.save(str(path))
    return path
