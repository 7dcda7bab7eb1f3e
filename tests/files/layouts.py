"""Lays out an invented line as plants do, with seeded combinations of their habits, and checks how it is read.

python -m tests.files.layouts [COUNT [FIRST SEED]]
"""

import csv
import math
import random
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from planner.files import AmbiguousLayout, read
from planner.model import InputError
from tests.files.sheets import book, write_ods, write_xls


class Words(NamedTuple):
    task: str
    name: str
    time: str
    before: str
    after: str
    station: str
    product: str
    total: str
    reading: str
    mean: str
    standard: str
    crew: str
    remark: str


LANGUAGES = [
    Words(*text.split("|"))
    for text in (
        "Task|Description|Time|Predecessors|Successors|Station|Model|Total|Obs|Average|Standard time|Crew|Remarks",
        "S/N|Operation|Cycle time|Depends on|Followed by|Workstation|Product|TOTAL|Trial|Mean|Std time|Qty|Machine",
        "Op No|Work element|Duration|Preceded by|Next task|WS|Variant|Sum|Reading|Avg|Standard time|Manpower|Tools",
        "N°|Désignation|Durée|Antécédents|Suivants|Poste|Modèle|Total|Relevé|Moyenne|Temps alloué|Quantité|Outillage",
        "AVO|Bezeichnung|Zeit|Vorgänger|Nachfolger|Station|Variante|Summe|Messung|Mittel|Vorgabezeit|Anzahl|Hinweis",
        "Tarea|Descripción|Tiempo|Predecesoras|Sucesoras|Puesto|Modelo|Total|Toma|Media|Tiempo estándar|Cantidad|Nota",
        "Sıra|Açıklama|Süre|Öncül|Ardıl|İstasyon|Ürün|Toplam|Gözlem|Ortalama|Standart süre|Adet|Not",
        "序号|工序名称|工时|紧前工序|紧后工序|工位|型号|合计|观测|平均|标准工时|人数|备注",
    )
]
VERBS = "Fit Press Screw Clip Weld Glue Check Wipe Route Solder Rivet Grease Trim Fold Seal Load Align Mark".split()  # noqa: SIM905
PARTS = "base cover shaft seal lever panel hinge motor cable lens knob frame spring plug fan tray valve belt".split()  # noqa: SIM905
SECTIONS = ["BODY", "Front section", "Pre-assembly", "FINISHING", "Drive unit", "Packing", "Electrics", "Back"]
MODELS = [["A", "B", "C"], ["PX-200", "PX-300", "QL-45"], ["2.5x10", "2.5x12", "3x14xl"]]
ONE_PRODUCT = ["plain"] * 4 + [
    "two units",
    "stopwatch",
    "standard time",
    "parts",
    "staircase",
    "clock",
    "days",
    "merged rows",
    "sheet per station",
]
# In these, each model has a list, a sheet or some rows of its own.
LISTS_BY_MODEL = ["routing", "stacked jobs", "titled lists", "sheet per model", "units down"]
SEVERAL_PRODUCTS = ["columns", "bare columns", "merged columns", "marks", *LISTS_BY_MODEL]
ONLY_IN_XLSX = ["merged rows", "sheet per model", "sheet per station"]


@dataclass
class Case:
    """`times` has a list for each product, with None where it lacks the task."""

    rows: list
    times: list
    arcs: set
    names: list
    unit: str
    takt: int | None
    habits: list
    # (top, left, bottom, right)
    merged: list = field(default_factory=list)
    # Name -> rows, where the tasks fill several sheets.
    sheets: dict = field(default_factory=dict)


class Author:
    """Someone with a line to write down, and habits."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.habits, self.words = [], rng.choice(LANGUAGES)
        self.count = count = round(5 * 100 ** (rng.random() ** 1.5))
        self.kind = self.pick(SEVERAL_PRODUCTS if rng.random() < 0.45 else ONE_PRODUCT)
        self.unit = "s" if self.kind in ("clock", "two units") else rng.choice(["s", "s", "min"])
        self.unit = "h" if self.kind == "days" else self.unit
        self.models = rng.choice(MODELS)[: rng.randint(2, 3)] if self.kind in SEVERAL_PRODUCTS else [""]
        names = [f"{verb} {part}{side}" for verb in VERBS for part in PARTS for side in (" left", " right")]
        self.names = rng.sample(names, count)
        scale = 100 if self.unit == "min" else 1
        usual = [rng.randint(8, 90) for _ in range(count)]
        if self.kind == "days":
            usual = [6 * rng.randint(1, 20) for _ in range(count)]
        elif self.has("round times", 0.3):
            usual = [5 * rng.randint(2, 8) for _ in range(count)]
        spread = 2 if self.kind in SEVERAL_PRODUCTS and self.kind != "marks" else 0
        self.times = [[(time + rng.randint(0, spread)) / scale for time in usual] for _ in self.models]
        if self.kind == "bare columns" and len(self.models) == 3 and self.has("a model equals the others", 0.5):
            self.times[2] = [first + second for first, second in zip(*self.times[:2])]
        for times in self.times[1:]:
            times[rng.randrange(1, count)] = None
        self.links = self.pick(["no links", "no links", "before", "before", "after", "row per link"])
        if self.kind in (*LISTS_BY_MODEL, "sheet per station") or (
            self.links == "row per link" and self.kind != "plain"
        ):
            self.links = "no links"
        spans = [range(max(0, task - 6), task) for task in range(count if self.links != "no links" else 0)]
        self.arcs = {(o, task) for task, span in enumerate(spans) for o in rng.sample(span, min(len(span), 2))}
        number = rng.choice([lambda n: n, lambda n: n * 10, "T{}".format, "OP-{:03}".format])
        self.numbers = [number(n) for n in range(1, count + 1)]
        self.has_numbers = self.links != "no links" or not self.has("no numbers", 0.25)
        self.has_numbers |= self.kind in ("stacked jobs", "titled lists", "merged rows")
        if self.kind == "plain" and self.has_numbers and self.has("untimed", 0.2):
            self.times[0][rng.randrange(1, count - 1)] = None

    def pick(self, habits):
        self.habits.append(self.rng.choice(habits))
        return self.habits[-1]

    def has(self, habit, chance):
        self.habits += [habit] * (self.rng.random() < chance)
        return habit in self.habits

    def time_columns(self):
        """Header -> cells. Those that can be added up get totals."""
        words, rng, times, unit = self.words, self.rng, self.times[0], f" ({self.unit})"
        if self.kind == "two units":
            return {f"{words.time} (s)": times, f"{words.time} (min)": [round(time / 60, 3) for time in times]}
        if self.kind in ("stopwatch", "standard time"):
            means = times if self.kind == "stopwatch" else [time / 1.25 for time in times]
            factors = [rng.sample([0.9, 1, 1.1], 3) for _ in times]
            found = {f"{words.reading} {n + 1}": [m * f[n] for m, f in zip(means, factors)] for n in range(3)}
            last = {words.standard + unit: times} if self.kind == "standard time" else {}
            return found | {words.mean + unit: means} | last
        if self.kind == "parts":
            walks = [round(time * rng.choice([0, 0.1, 0.3]), 2) for time in times]
            parts = {"VA" + unit: [t - w for t, w in zip(times, walks)], "Walk" + unit: [w or None for w in walks]}
            return parts | ({words.total + unit: times} if rng.random() < 0.5 else {})
        if self.kind == "staircase":
            place = [task * 3 // self.count for task in range(self.count)]
            return {
                f"{words.station} {s + 1}{unit}": [t if p == s else None for t, p in zip(times, place)]
                for s in range(3)
            }
        if self.kind == "clock":
            return {f"{words.time} (mm:ss)": ["{}:{:02}".format(*divmod(int(time), 60)) for time in times]}
        if self.kind == "days":
            return {f"{words.time} (days)": [time / 24 for time in times]}
        if self.kind == "columns":
            return {f"{words.time} {words.product} {m}{unit}": own for m, own in zip(self.models, self.times)}
        if self.kind in ("bare columns", "merged columns"):
            return dict(zip(self.models, self.times))
        return {words.time + unit: times}

    def columns(self):
        words, rng, tasks = self.words, self.rng, range(self.count)
        found = ({words.task: self.numbers} if self.has_numbers else {}) | {words.name: self.names}
        times = self.time_columns()
        self.time_headers = list(times)
        groups = [times]
        if self.links != "no links":
            pairs = sorted((b, a) if self.links == "after" else (a, b) for a, b in self.arcs)
            lists = [[str(self.numbers[a]) for a, b in pairs if b == task] for task in tasks]
            joint, blank = rng.choice([", ", ";", " "]), rng.choice([None, "-"])
            cells = lists if self.links == "row per link" else [joint.join(items) or blank for items in lists]
            groups.append({words.after if self.links == "after" else words.before: cells})
        if self.kind == "marks":
            yes, no = rng.choice([("x", None), (1, 0), ("✓", "-")])
            marks = ([yes if time else no for time in own] for own in self.times)
            groups.append({f"{words.product} {model}": own for model, own in zip(self.models, marks)})
        if self.has_numbers and self.has("numbers like links", 0.2):
            groups.append({"Bin no.": [None, *(rng.randint(1, task) for task in tasks[1:])]})
        if self.has("counts like products", 0.2):
            groups.append({"Number of parts": [rng.choice([2, 4, 6]) for _ in tasks]})
        if self.kind not in ("staircase", "sheet per station") and self.has("stations", 0.3):
            groups.append({words.station: [1 + task // 4 for task in tasks]})
        if self.has("crew", 0.3):
            groups.append({words.crew: [rng.choice([1, 1, 2]) for _ in tasks]})
        if self.has("remarks", 0.4):
            groups.append({words.remark: [rng.choice([None, "bench", "jig"]) for _ in tasks]})
        if self.has("wide", 0.1):
            groups.append({f"Check {n}": [rng.choice([None, "x"]) for _ in tasks] for n in range(40)})
        rng.shuffle(groups)
        return found | {header: cells for group in groups for header, cells in group.items()}

    def routing(self, headers, rows):
        numbering, time = (
            self.pick(["same numbers", "numbered by product", "row ids"]),
            headers.index(self.time_headers[0]),
        )
        found = []
        for model, times in zip(self.models, self.times):
            own = [[*row[:time], t, *row[time + 1 :]] for row, t in zip(rows, times) if t]
            for step, row in enumerate(own, 1):
                if self.has_numbers and numbering != "same numbers":
                    row[0] = len(found) + 1 if numbering == "row ids" else step * 10
                found.append([model, *row])
        return [self.words.product, *headers], found

    def lists_by_model(self, headers, rows):
        """Each model's rows, numbered from 1."""
        time, found = headers.index(self.time_headers[0]), {}
        for model, times in zip(self.models, self.times):
            own = [[*row[:time], t, *row[time + 1 :]] for row, t in zip(rows, times) if t]
            found[model] = [[step, *row[1:]] for step, row in enumerate(own, 1)] if self.has_numbers else own
        return found

    def stacked(self, headers, rows):
        found = []
        for model, own in self.lists_by_model(headers, rows).items():
            if self.kind == "stacked jobs":
                found += [["Job name", *headers], *([f"Build {model}", *row] for row in own), []]
            else:
                found += [[f"{self.words.product} {model}"], headers, *own, []]
        return found

    def units_down(self):
        models = [*range(len(self.models)), *self.rng.choices(range(len(self.models)), k=20)]
        rows = [
            [7001 + unit, self.models[model], self.rng.choice(["red", "blue"]), *(t or 0 for t in self.times[model])]
            for unit, model in enumerate(models)
        ]
        return [["Serial", self.words.product, "Colour", *self.names], *rows]

    def with_merged_rows(self, headers, rows):
        """Each operation spans a row for each of its resources."""
        found, merged = [[*headers, "Needs"]], []
        for row in rows:
            extra = self.rng.randint(0, 2)
            merged += [(len(found), c, len(found) + extra, c) for c in range(len(headers)) if extra]
            found += [[*row, "press"], *([*[None] * len(headers), "helper"] for _ in range(extra))]
        return found, merged

    def whole_case(self):
        """For the kinds that take no titles, sections or totals."""
        columns = self.columns()
        headers, rows = list(columns), [list(row) for row in zip(*columns.values())]
        case = Case([], self.times, self.arcs, self.names, self.unit, None, self.habits)
        if self.kind == "units down":
            case.rows, case.unit = self.units_down(), None
        elif self.kind == "merged rows":
            case.rows, case.merged = self.with_merged_rows(headers, rows)
        elif self.kind == "sheet per model":
            lists = self.lists_by_model(headers, rows)
            case.sheets = {f"{self.words.product} {model}": [headers, *own] for model, own in lists.items()}
        elif self.kind == "sheet per station":
            parts = [rows[: self.count // 2], rows[self.count // 2 :]]
            case.sheets = {f"{self.words.station} {n}": [headers, *part] for n, part in enumerate(parts, 1)}
        else:
            case.rows = self.stacked(headers, rows)
        return case

    def sums(self, headers, rows, label):
        row = [None] * len(headers)
        for column in (headers.index(header) for header in self.time_headers if self.kind != "clock"):
            row[column] = sum(other[column] or 0 for other in rows)
        row[self.rng.choice([0, int(self.has_numbers)])] = label
        return row

    def sections(self, headers, rows):
        style, found, start = self.pick(["headings", "subtotals below", "bare subtotals", "subtotal on heading"]), [], 0
        while start < len(rows):
            end = start + self.rng.randint(2, 9)
            part, title = rows[start : end if end < len(rows) - 1 else None], self.rng.choice(SECTIONS)
            found.append(self.sums(headers, part, title) if style == "subtotal on heading" else [title])
            found += part
            if style in ("subtotals below", "bare subtotals"):
                found.append(self.sums(headers, part, self.words.total if style == "subtotals below" else None))
            start += len(part)
        return found

    def table(self):
        columns = self.columns()
        headers, rows = list(columns), [list(row) for row in zip(*columns.values())]
        if self.kind == "routing":
            headers, rows = self.routing(headers, rows)
        elif self.links == "row per link":
            at = headers.index(self.words.before)
            rows = [[*row[:at], link, *row[at + 1 :]] for row in rows for link in row[at] or [None]]
        else:
            total = [self.sums(headers, rows, self.words.total)] * self.has("total", 0.35)
            if self.links != "no links" and self.has("last task first", 0.15):
                rows.reverse()
            rows = (self.sections(headers, rows) if self.has("sections", 0.35) else rows) + total
        return [[header.upper() for header in headers] if self.has("capitals", 0.15) else headers, *rows]

    def case(self, can_merge):
        if self.kind in (*LISTS_BY_MODEL[1:], *ONLY_IN_XLSX):
            return self.whole_case()
        rows, above, takt, merged = self.table(), [], None, []
        width = len(rows[0])
        if self.has("title", 0.5):
            above = [["Line 4 work instruction"], ["Drawn by", "Process office", None, "Rev", 3], []]
            if self.has("takt", 0.6):
                takt = 2 if self.unit == "min" else 195
                above.insert(2, [f"Takt ({self.unit})", takt])
        if self.kind == "merged columns":
            left = [header.casefold() for header in rows[0]].index(self.models[0].casefold())
            right, under = left + len(self.models), rows[0]
            rows[0] = [*under[:left], f"{self.words.time} ({self.unit})", *[None] * (right - left - 1), *under[right:]]
            rows.insert(1, [None] * left + under[left:right])
            merged = [(len(above), left, right - 1)] * can_merge
        if self.count > 11 and self.has("side table", 0.2):
            for index, cells in enumerate([["Shift", "Heads"], ["Early", 12], ["Late", 9]]):
                rows[index] = rows[index] + [None] * (width + 1 - len(rows[index])) + cells
        below = [[], ["Approved by"], ["Date", "open"]] * self.has("signatures", 0.2)
        margin = self.has("margin", 0.2)
        rows = [
            [None] * margin + [round(c, 4) if isinstance(c, float) else c for c in row] for row in above + rows + below
        ]
        merged = [(row, left + margin, row, right + margin) for row, left, right in merged]
        unit = None if self.kind == "bare columns" else self.unit
        return Case(rows, self.times, self.arcs, self.names, unit, takt, self.habits, merged)


def write(seed, folder):
    author = Author(seed)
    suffix = author.pick([".xlsx"] if author.kind in ONLY_IN_XLSX else [".xlsx", ".xlsx", ".xls", ".ods", ".csv"])
    if author.kind == "units down" and suffix == ".xls":
        suffix = ".xlsx"  # The old format has 256 columns.
    case, path = author.case(suffix == ".xlsx"), folder / f"line {seed}{suffix}"
    if suffix == ".xlsx":
        made = book(case.sheets or case.rows)
        for top, left, bottom, right in case.merged:
            made.active.merge_cells(start_row=top + 1, end_row=bottom + 1, start_column=left + 1, end_column=right + 1)
        made.save(path)
    elif suffix == ".csv":
        mark, width = "," if author.has("decimal comma", 0.5) else ".", max(map(len, case.rows))
        rows = [[f"{c:g}".replace(".", mark) if isinstance(c, float) else c for c in row] for row in case.rows]
        with path.open("w", encoding="utf-8-sig", newline="") as file:
            csv.writer(file, delimiter=";" if mark == "," else ",").writerows(
                r + [None] * (width - len(r)) for r in rows
            )
    else:
        (write_xls if suffix == ".xls" else write_ods)(path, case.rows)
    return case, path


def difference(case, workbook):
    line = workbook.line
    names = {task.id: task.description or task.id for task in line.tasks}
    if sorted(names.values()) != sorted(case.names):
        return f"tasks {sorted(set(names.values()) ^ set(case.names))[:4]}"
    if len(line.product_names) != len(case.times):
        return f"products {line.product_names}"
    for found, times in zip(line.tasks_of.values(), case.times):
        own = {names[task]: float(time) for task, time in found.items()}
        if not all(math.isclose(own.get(n, 0), time or 0, abs_tol=1e-3) for n, time in zip(case.names, times)):
            return "times"
    if {(names[a], names[b]) for a, b in line.all_arcs} != {(case.names[a], case.names[b]) for a, b in case.arcs}:
        return "links"
    if case.unit and (line.time_unit, line.cycle_time) != (case.unit, case.takt):
        return f"unit or takt {line.time_unit} {line.cycle_time}"
    return ""


def outcome(seed, folder):
    """One of right, asked, refused and misread; and what there is to know about it."""
    case, path = write(seed, folder)
    try:
        workbook, verdict, detail = read(path), "right", ""
    except AmbiguousLayout as doubt:
        if not doubt.suggestion:
            return "asked", f"{doubt.question} {case.habits}"
        workbook, verdict, detail = read(path, choices=doubt.suggestion), "asked", doubt.question
    except InputError as refusal:
        return "refused", f"{refusal} {case.habits}"
    if errors := [problem for problem in workbook.problems if problem.severity == "error"]:
        return "refused", f"{errors[0]} {case.habits}"
    wrong = difference(case, workbook)
    return "misread" if wrong else verdict, f"{wrong or detail} {case.habits}"


if __name__ == "__main__":
    count, first = [*map(int, sys.argv[1:]), *(1000, 0)[len(sys.argv) - 1 :]]
    tally = Counter()
    with tempfile.TemporaryDirectory() as name:
        for seed in range(first, first + count):
            verdict, detail = outcome(seed, Path(name))
            tally[verdict] += 1
            if verdict != "right":
                print(seed, verdict, detail)
    print(dict(tally))
    sys.exit(bool(tally["misread"]) or tally["right"] < 0.9 * count)
