"""A formula as a tree."""

from collections.abc import Sequence
from typing import NamedTuple

from planner.files.formulas.values import Declined, Value


class Constant(NamedTuple):
    value: Value


class Table(NamedTuple):
    """Values in braces, by row."""

    rows: tuple[tuple[Value, ...], ...]


class Cells(NamedTuple):
    """Stands for the formula's reference of this number."""

    number: int


class Local(NamedTuple):
    """A name that LET gives."""

    name: str


class Call(NamedTuple):
    """A function or an operator. A sign before a number is the operator "sign"."""

    name: str
    arguments: tuple["Node", ...] = ()


Node = Constant | Table | Cells | Local | Call
# Text is an operator or a bracket. A `Call` stands for its name and its opening bracket.
Piece = str | Node
LEFT_OUT = Constant(None)
# From the loosest to the tightest. Unlike in algebra, -2^2 is 4.
_LEVELS = (("=", "<>", "<", ">", "<=", ">="), ("&",), ("+", "-"), ("*", "/"), ("^",), ("%",), ("sign",), (":",))
_BINDING = {operator: level for level, operators in enumerate(_LEVELS) for operator in operators}


def parse(pieces: Sequence[Piece]) -> Node:
    """Raises Declined, also for unions and intersections of ranges."""
    parser = _Parser(pieces)
    tree = parser.expression()
    parser.expect("")
    return tree


class _Parser:
    def __init__(self, pieces: Sequence[Piece]) -> None:
        self._left: list[Piece] = ["", *reversed(pieces)]

    def _takes(self, mark: str) -> bool:
        return self._left[-1] == mark and self._left.pop() == mark

    def expect(self, mark: str) -> None:
        if not self._takes(mark):
            raise Declined

    def expression(self, loosest: int = 0) -> Node:
        tree = self._operand()
        while isinstance(operator := self._left[-1], str) and _BINDING.get(operator, -1) >= loosest:
            self._left.pop()
            if operator == "%":
                tree = Call("/", (tree, Constant(100.0)))
            else:
                tree = Call(operator, (tree, self.expression(_BINDING[operator] + 1)))
        return tree

    def _operand(self) -> Node:
        piece = self._left.pop()
        if isinstance(piece, Call):
            return Call(piece.name, self._arguments())
        if not isinstance(piece, str):
            return piece
        if piece in ("+", "-"):
            operand = self.expression(_BINDING["sign"])
            return operand if piece == "+" else Call("sign", (operand,))
        if piece == "{":
            return self._table()
        if piece != "(":
            raise Declined
        inner = self.expression()
        self.expect(")")
        return inner

    def _arguments(self) -> tuple[Node, ...]:
        arguments: list[Node] = []
        while not self._takes(")"):
            if arguments:
                self.expect(",")
            arguments.append(LEFT_OUT if self._left[-1] in (",", ")") else self.expression())
        return tuple(arguments)

    def _table(self) -> Table:
        rows = [[self._constant()]]
        while not self._takes("}"):
            if self._takes(";"):
                rows.append([])
            else:
                self.expect(",")
            rows[-1].append(self._constant())
        if len(set(map(len, rows))) > 1:
            raise Declined
        return Table(tuple(map(tuple, rows)))

    def _constant(self) -> Value:
        is_negative, piece = self._takes("-"), self._left.pop()
        if not isinstance(piece, Constant):
            raise Declined
        return -piece.value if is_negative and isinstance(piece.value, float) else piece.value
