"""Works one formula out, or declines."""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from functools import partial
from typing import Any

from planner.files.formulas.functions import FUNCTIONS
from planner.files.formulas.functions.function import ARRAY, CONVERSIONS, RANGE, Function
from planner.files.formulas.ranges import Array, Block, Book, Key, Operand, as_range
from planner.files.formulas.references import TOKEN, Area, sheet_named
from planner.files.formulas.syntax import LEFT_OUT, Cells, Constant, Local, Node, Table
from planner.files.formulas.values import (
    NO_CELL,
    NOT_FOUND,
    VANISHED,
    Declined,
    Failure,
    Value,
    Vanished,
    as_logical,
    as_text,
    as_whole,
)
from planner.files.grid import EPOCH_1900, Unreadable

# Arithmetic on each cell of a larger range is left to Excel.
_MOST_SPREAD = 200_000
# Excel's calendar has a 29 February 1900, so its days before March 1900 are its own.
_FIRST_TRUE_DAY = 61


class Reading(Enum):
    """What a range means where one value is needed."""

    # Its cell in line with the formula.
    IN_LINE = auto()
    EACH = auto()
    # As in SUM(A1:A9*2), where it depends on how the formula was entered.
    UNSURE = auto()


Arguments = Sequence[Node]


class Engine:
    """`references` are those of the formula's tree; None where one has lost its cells."""

    def __init__(self, book: Book, key: Key, references: Sequence[tuple[str, Area] | None], is_array: bool) -> None:
        self._book, self._references, self._is_array = book, references, is_array
        self._page, self._spot = book.pages[key[0]], key[1]
        self._locals: Mapping[str, Operand] = {}

    def result(self, tree: Node) -> Value:
        """Raises Declined, also for a result of several cells, or Waiting."""
        value = self._one(tree, Reading.EACH if self._is_array else Reading.IN_LINE)
        return 0.0 if value is None or isinstance(value, Vanished) else value

    def _operand(self, node: Node, reading: Reading) -> Operand:
        if isinstance(node, Constant):
            return node.value
        if isinstance(node, Cells):
            found = self._references[node.number]
            return Block(self._book, self._book.pages[found[0]], found[1]) if found else NO_CELL
        if isinstance(node, Table):
            return Array([value for column in zip(*node.rows) for value in column], (len(node.rows), len(node.rows[0])))
        if isinstance(node, Local):
            return self._locals[node.name] if node.name in self._locals else _decline()
        try:
            if form := _FORMS.get(node.name):
                return form(self, node.arguments, reading)
            return self._call(FUNCTIONS.get(node.name) or _decline(), node.arguments, reading)
        except Failure as failure:
            return failure.error

    def _values(self, node: Node, reading: Reading) -> Value | Array:
        operand = self._operand(node, reading)
        if not isinstance(operand, Block | Array):
            return operand
        if operand.size == (1, 1):
            return operand.at(0, 0)
        if isinstance(operand, Array):
            return operand
        if reading is Reading.IN_LINE:
            return self._in_line(operand)
        rows, columns = operand.size
        if reading is Reading.UNSURE or rows * columns > _MOST_SPREAD:
            raise Declined
        self._book.spend(10 * rows * columns)
        area = operand.area
        items = [value for c in range(columns) for value in operand.page.read(area.left + c, area.top, rows)]
        return Array(items, operand.size)

    def _in_line(self, block: Block) -> Value:
        area = block.area
        row = area.top if area.size[0] == 1 else self._spot[0]
        column = area.left if area.size[1] == 1 else self._spot[1]
        if min(area.size) > 1 or not area.holds((row, column)):
            raise Declined
        return block.at(row - area.top, column - area.left)

    def _one(self, node: Node, reading: Reading) -> Value:
        value = self._values(node, reading)
        return _decline() if isinstance(value, Array) else value

    def _call(self, function: Function, arguments: Arguments, reading: Reading) -> Operand:
        kinds, given = function.kinds_for(len(arguments)), list[Operand]()
        for kind, node in zip(kinds, arguments):
            if kind == ARRAY:
                given.append(self._operand(node, Reading.EACH))
            elif kind == RANGE:
                given.append(self._operand(node, Reading.EACH if reading is Reading.EACH else Reading.UNSURE))
            else:
                # Whether an empty argument is 0 or its default differs from function to function.
                is_doubtful = node is LEFT_OUT and function.optional and kind != "e"
                given.append(_decline() if is_doubtful else self._values(node, reading))
        apply = partial(self._apply, function, kinds)
        if not any(isinstance(operand, Array) and kind in CONVERSIONS for operand, kind in zip(given, kinds)):
            return apply(*given)
        return _for_each(apply, given) if set(kinds) <= CONVERSIONS.keys() else _decline()

    def _apply(self, function: Function, kinds: str, *given: Any) -> Operand:
        converted = [CONVERSIONS[kind](value) if kind in CONVERSIONS else value for kind, value in zip(kinds, given)]
        if "d" in kinds or function.gives_date:
            return self._on_dates(function, kinds, converted)
        result = function.run(*converted)
        keeps_noise = type(result) is float and not result and any(value is VANISHED for value in converted)
        return VANISHED if keeps_noise else result

    def _on_dates(self, function: Function, kinds: str, arguments: list[Any]) -> Operand:
        """The functions know only the calendar of 1900."""
        days = (self._page.sheet.epoch - EPOCH_1900).days
        shifted = [value + days if kind == "d" else value for kind, value in zip(kinds, arguments)]
        dates = [value for kind, value in zip(kinds, shifted) if kind == "d"]
        result = function.run(*shifted)
        if function.gives_date and isinstance(result, float):
            dates, result = [*dates, result], result - days
        if any(date < max(_FIRST_TRUE_DAY, days) for date in dates) or (not dates and function.gives_date):
            raise Declined
        return result

    def _if(self, arguments: Arguments, reading: Reading) -> Operand:
        if not 2 <= len(arguments) <= 3:
            raise Declined
        branches = [Constant(0.0) if node is LEFT_OUT else node for node in (*arguments[1:], Constant(False))]
        condition = self._values(arguments[0], self._entered(reading))
        if isinstance(condition, Array):
            outcomes = [self._values(node, self._entered(reading)) for node in branches[:2]]
            return _for_each(lambda test, then, other: then if as_logical(test) else other, [condition, *outcomes])
        return self._operand(branches[0 if as_logical(condition) else 1], reading)

    def _entered(self, reading: Reading) -> Reading:
        """Inside SUMPRODUCT, a choice takes each cell only if the formula was entered as an array."""
        return Reading.UNSURE if reading is Reading.EACH and not self._is_array else reading

    def _if_error(self, arguments: Arguments, reading: Reading, only: Unreadable | None = None) -> Operand:
        if len(arguments) != 2 or LEFT_OUT in arguments:
            raise Declined
        value = self._one(arguments[0], self._entered(reading))
        if isinstance(value, Unreadable) and only in (None, value):
            value = self._one(arguments[1], self._entered(reading))
        # Whether a blank stays one differs between spreadsheets.
        return _decline() if value is None else value

    def _first_true(self, arguments: Arguments, reading: Reading) -> Operand:
        if len(arguments) % 2 or LEFT_OUT in arguments:
            raise Declined
        for condition, outcome in zip(arguments[::2], arguments[1::2]):
            if as_logical(self._one(condition, self._entered(reading))):
                return self._operand(outcome, reading)
        return NOT_FOUND

    def _choose(self, arguments: Arguments, reading: Reading) -> Operand:
        number = as_whole(self._one(arguments[0], self._entered(reading))) if arguments else 0
        if not 1 <= number < len(arguments) or arguments[number] is LEFT_OUT:
            raise Declined
        return self._operand(arguments[number], reading)

    def _let(self, arguments: Arguments, reading: Reading) -> Operand:
        outer = self._locals
        if not len(arguments) % 2:
            raise Declined
        for name, node in zip(arguments[:-1:2], arguments[1::2]):
            value = self._operand(node, Reading.EACH if self._is_array else Reading.UNSURE)
            self._locals = {**self._locals, name.name: value} if isinstance(name, Local) else _decline()
        result = self._operand(arguments[-1], reading)
        self._locals = outer
        return result

    def _place(self, arguments: Arguments, reading: Reading, axis: int) -> Operand:
        if not arguments:
            return self._spot[axis] + 1.0
        cells = as_range(self._operand(arguments[0], Reading.UNSURE))
        if not isinstance(cells, Block) or len(arguments) > 1:
            raise Declined
        first, count = (cells.area.top, cells.area.left)[axis] + 1.0, cells.size[axis]
        if count == 1:
            return first
        if reading is not Reading.EACH or count > _MOST_SPREAD:
            raise Declined
        return Array([first + step for step in range(count)], (1, count) if axis else (count, 1))

    def _indirect(self, arguments: Arguments, reading: Reading) -> Operand:
        """Only a plain address in this file."""
        text = as_text(self._one(arguments[0], self._entered(reading))) if len(arguments) == 1 else ""
        token = TOKEN.fullmatch(text)
        if not token or not token["area"]:
            raise Declined
        page = self._book.pages.get((sheet_named(token["sheet"]) or self._page.name).casefold())
        area = Area.parse(token["area"])
        return Block(self._book, page, area) if page and min(area.size) > 0 else _decline()


def _decline() -> Any:
    raise Declined


def _for_each(apply: Callable[..., Operand], given: Sequence[Operand]) -> Array:
    """A single row or column is repeated to the size of the others."""
    arrays = [operand for operand in given if isinstance(operand, Array)]
    rows, columns = (max(array.size[axis] for array in arrays) for axis in (0, 1))
    if rows * columns > _MOST_SPREAD or any(
        a.size[0] not in (1, rows) or a.size[1] not in (1, columns) for a in arrays
    ):
        raise Declined

    def item(row: int, column: int) -> Any:
        values = (own.at(row % own.size[0], column % own.size[1]) if isinstance(own, Array) else own for own in given)
        try:
            return apply(*values)
        except Failure as failure:
            return failure.error

    return Array([item(row, column) for column in range(columns) for row in range(rows)], (rows, columns))


# These decide for themselves which of their arguments are worked out, or need the formula's own place.
_FORMS: dict[str, Callable[[Engine, Arguments, Reading], Operand]] = {
    "IF": Engine._if,
    "IFS": Engine._first_true,
    "IFERROR": Engine._if_error,
    "IFNA": partial(Engine._if_error, only=NOT_FOUND),
    "CHOOSE": Engine._choose,
    "LET": Engine._let,
    "ROW": partial(Engine._place, axis=0),
    "COLUMN": partial(Engine._place, axis=1),
    "INDIRECT": Engine._indirect,
}
KNOWN_FUNCTIONS = frozenset(name for name in (*FUNCTIONS, *_FORMS) if name.isupper())
