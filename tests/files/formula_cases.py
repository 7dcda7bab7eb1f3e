"""Invented workbooks full of seeded formulas, with no results."""

import datetime as dt
import re
from random import Random

import openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula

ROWS = 14
# None of these is a cell, though each looks like one.
NAMES = ("YTD2025", "XFE1", "A1048577", "Q1_rate", "ZZZ9", "B2.low", "TAKT1")
WORDS = ("Op10", "Op20", "op30", "Weld", "WELD", "Fit pump", " Press ", "Prüfen", "x")
# The file gives these a prefix.
NEWER = r"CONCAT|TEXTJOIN|IFS|IFNA|M..IFS|DAYS|XLOOKUP|LET|[A-Z]+\.[A-Z.]+"

# A slot in braces is filled with another formula of that kind, or by the method of that name.
SHAPES = {
    "n": """
        {n}+{n} | {n}-{n} | {n}*{n} | {n}/{n} | ({n}) | -{n} | {cell}% | -{small}^2 | 2^{small}^2 | POWER({small},3)
        ROUND({edge},{digits}) | ROUNDUP({edge},{digits}) | ROUNDDOWN({edge},{digits}) | TRUNC({edge}) | INT({edge})
        CEILING({edge},{step}) | FLOOR({edge},{step}) | MROUND({edge},{step}) | MOD({edge},{step})
        CEILING.MATH({edge}) | FLOOR.MATH({edge},{step}) | ABS({n}) | SIGN({n}) | SQRT({cell}) | PI()*{cell}
        SUM({range},{n}) | MIN({range}) | MAX({range},{n}) | AVERAGE({range}) | PRODUCT({short}) | COUNT({range})
        COUNTA({range}) | COUNTBLANK({range}) | STDEV({range}) | STDEV.S({range}) | STDEVP({range}) | VAR({range})
        STDEV.P({range}) | VARP({range}) | MEDIAN({range}) | LARGE({range},{small}) | SMALL({range},{small})
        PERCENTILE({range},0.9) | PERCENTILE.INC({range},0.25) | SUBTOTAL({code},{range}) | SUBTOTAL({code},{nested})
        SUMIF({column},{criterion},{numbers}) | COUNTIF({column},{criterion}) | SUMIF({numbers},{criterion})
        AVERAGEIF({column},{criterion},{numbers}) | COUNTIFS({column},{criterion},{numbers},">2")
        SUMIFS({numbers},{column},{criterion}) | AVERAGEIFS({numbers},{column},{criterion})
        MAXIFS({numbers},{column},{criterion}) | MINIFS({numbers},{column},{criterion})
        SUMPRODUCT({numbers},{column}) | SUMPRODUCT(({column}={any})*{numbers}) | SUMPRODUCT(--({numbers}>{cell}))
        VLOOKUP({key},Data!$D$1:$F$14,3,FALSE) | VLOOKUP({edge},Data!$F$1:$G$14,2) | MATCH({any},{column},0)
        MATCH({edge},Data!F1:F14) | INDEX({numbers},MATCH({key},Data!D:D,0)) | INDEX(Data!A1:C14,{small},2)
        HLOOKUP({small},{{1,2,4;10,20,40}},2) | LOOKUP({edge},Data!F1:F14,{numbers}) | SUM(INDEX(Data!A1:C14,0,2))
        SUM(OFFSET(Data!A1,{small},0,3,2)) | INDIRECT("Data!B"&{small}) | SUM(Data!A2:INDEX(Data!A1:A14,{small}))
        IF({b},{n},{n}) | IF({b},,{n}) | IFERROR({n},0) | IFNA({n},-1) | IFS({b},{n},TRUE(),1) | CHOOSE({small},{n},2,3)
        ROW() | COLUMN({cell}) | ROWS({range}) | COLUMNS({range}) | {name} | {name}*2 | {any}+1 | N({any}) | ({b})*2
        VALUE("12.5") | LEN({t}) | FIND("e",{t}) | SEARCH("P",{t},2) | EXP({small}) | LN({cell}) | LOG({cell},2)
        LOG10({cell}) | SIN({cell})+COS({cell}) | TAN({small})+ATAN({cell}) | DEGREES(RADIANS({cell}))
        NORMSINV(0.9) | NORM.S.INV(0.05) | NORMINV(0.95,{cell},2) | NORM.INV(0.5,{cell},1) | NORMDIST({cell},5,9,TRUE)
        NORM.DIST({small},5,2,FALSE) | PMT(0.05,{small},{cell}) | PV(0.08,{small},{cell}) | FV(0.03,{small},{cell},1,1)
        YEAR({d}) | MONTH({d}) | DAY({d}) | WEEKDAY({d}) | WEEKDAY({d},2) | {d}-{d} | DAYS({d},{d}) | {d}
        NETWORKDAYS({d},{d}) | {clock}*86400 | ROUND({clock}*1440,2) | TIME(0,{small},30)*86400 | NA()
    """,
    "b": """
        {edge}{sign}{whole} | {n}{sign}{n} | {any}{sign}{any} | {t}={t} | AND({b},{b}) | OR({b},{b}) | NOT({b})
        ISBLANK({any}) | ISNUMBER({any}) | ISTEXT({any}) | ISERROR({n}) | ISERR({n}) | ISNA({n}) | EXACT({t},{t})
        {cell}+0.1-0.1={cell} | 0.1+0.2-0.3=0 | FALSE()
    """,
    "t": """
        {t}&{t} | "T"&{edge} | {cell}&"" | LEFT({t},{small}) | RIGHT({t}) | MID({t},2,{small}) | UPPER({t}) | LOWER({t})
        TRIM({t}) | SUBSTITUTE({t},"e","a") | CONCATENATE({t},{cell}) | CONCAT({short},{t})
        TEXTJOIN(", ",TRUE,{range}) | TEXT({edge},"000") | TEXT({edge},"0.0") | IF({b},{t},"") | "say ""A1"" twice"
    """,
    "d": "{d}+{small} | DATE(2024,{small}*4,31) | EDATE({d},{small}) | EOMONTH({d},-{small}) | WORKDAY({d},{small})",
}
ARRAYS = ("SUM(IF({numbers}>{cell},{numbers},0))", "MAX({numbers}*{numbers})", "MATCH(1,({column}={any})*1,0)")
# LibreOffice has had these only since 24.8.
LATEST = ('XLOOKUP({key},Data!D1:D14,{numbers},"none")', "LET(_xlpm.x,{n},_xlpm.x*2+_xlpm.x)")


class Writer:
    def __init__(self, dice):
        self._dice = dice

    def formula(self, kind, depth):
        if not depth:
            return {"n": self.cell, "t": self.key, "d": self.date, "b": lambda: f"{self.cell()}>3"}[kind]()
        return self.filled(self._dice.choice(re.split(r" \| |\n +", SHAPES[kind].strip())), depth)

    def filled(self, shape, depth):
        def slot(found):
            if found[1] in SHAPES:
                return self.formula(found[1], self._dice.randrange(depth))
            return getattr(self, found[1])()

        return re.sub(r"\{([a-z]+)\}", slot, shape).replace("{{", "{").replace("}}", "}")

    def _one_of(self, options):
        return str(self._dice.choice(options))

    def _in(self, columns):
        return f"Data!{self._one_of(columns)}{self._dice.randint(1, ROWS)}"

    def cell(self):
        return self._in("AB")

    def any(self):
        return self._in("ABDEEE")

    def key(self):
        return self._in("DDE")

    def date(self):
        return self._in("H")

    def clock(self):
        return self._in("I")

    def name(self):
        return self._one_of(NAMES)

    def edge(self):
        """Whole, or half, but for the noise of binary numbers."""
        factor, number = self._dice.choice([(1.1, 50), (4.35, 100), (0.7, 10), (1.005, 100), (2.3, 100), (0.07, 100)])
        return self._one_of([f"({factor}*{number})", f"({self.cell()}*{factor})", f"({self._in('C')}*100)", "(-2.5)"])

    def whole(self):
        return self._one_of([55, 435, 7, 230, 100.5])

    def small(self):
        return self._one_of([1, 2, 3, 4])

    def digits(self):
        return self._one_of([0, 0, 1, 2, -1])

    def step(self):
        return self._one_of([1, 5, 0.1, 0.5, 0.05, 0, -1])

    def sign(self):
        return self._one_of(["=", "<>", "<", ">", "<=", ">="])

    def code(self):
        return self._one_of([9, 109, 9, 109, *range(1, 12), 101, 102, 103, 104])

    def range(self):
        first, last = sorted(self._dice.sample(range(1, ROWS + 1), 2))
        return f"Data!{self._one_of(['A', 'B', 'E'])}{first}:{self._one_of(['E', 'F'])}{last}"

    def nested(self):
        return self._one_of(["Data!J1:J14", "Data!J:J", "Data!J3:J9,Data!A1:A4"])

    def short(self):
        return self._one_of(["Data!A1:B2", "Data!E3:E6"])

    def numbers(self):
        return "Data!{0}1:{0}14".format(self._one_of("ABF"))

    def column(self):
        return "Data!{0}1:{0}14".format(self._one_of("BDDE"))

    def criterion(self):
        texts = ['">5"', '"<=3"', '"<>Weld"', '"Op*"', '"op?0"', '"=weld"', '"<>"', '"4"', '"*"']
        return self._one_of([*texts, self.key(), self.any(), f'">"&{self.cell()}', self.small()])


def _fill_data(sheet, dice):
    for row in range(1, ROWS + 1):
        day = dt.datetime(2023, 12, 25) + dt.timedelta(days=dice.randrange(400))
        sheet.append(
            [
                dice.randrange(1, 2000) / dice.choice([10, 100]),
                dice.choice([1, 2, 3, 4, 10, 50, 100]),
                dice.choice([0.29, 0.57, 1.13, 1.15, 8.2, 0.285, 1.005]),
                dice.choice(WORDS),
                dice.choice([None, None, 0, 4, 2.5, '=""', *WORDS[:4]]),
                row * 20 - 15,
                row / 10,
                day,
                dt.time(0, dice.randrange(60), dice.randrange(60)),
                f"=SUBTOTAL(9,J{row - 3}:J{row - 1})" if row % 4 == 0 else dice.randint(1, 9),
            ]
        )
    for row in dice.sample(range(2, ROWS), 3):
        sheet.row_dimensions[row].hidden = True


def write_formulas(path, seed, count, with_latest=False):
    """They stand in column A of the sheet Cases. Odd seeds count dates from 1904."""
    dice, book = Random(seed), openpyxl.Workbook()
    book.epoch = CALENDAR_MAC_1904 if seed % 2 else book.epoch
    cases, writer = book.active, Writer(dice)
    cases.title = "Cases"
    _fill_data(book.create_sheet("Data"), dice)
    for row, name in enumerate(NAMES, 1):
        book.defined_names[name] = DefinedName(name, attr_text=f"Data!$A${row}")
    for row in range(1, count + 1):
        is_array = row % 40 == 0
        if is_array or (with_latest and row % 40 == 1):
            text = writer.filled(dice.choice(ARRAYS if is_array else LATEST), 1)
        else:
            text = writer.formula(dice.choice("nnnnnnnbbt"), dice.choice([1, 1, 2, 3]))
        text = "=" + re.sub(rf"(?<![\w.])({NEWER})\(", r"_xlfn.\1(", text)
        cases[f"A{row}"] = ArrayFormula(f"A{row}", text) if is_array else text
    book.save(path)
    return path
