"""A column of the workbook, or a setting on its Line sheet."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    """`kind` says how a cell is read. `names` is the sheet whose names it holds."""

    header: str
    kind: str
    hint: str
    names: str = ""
    required: bool = False
    positive: bool = False
    per_product: bool = False
    choices: tuple[str, ...] = ()
    attribute: str = ""
    # The format version that brought it.
    since: int = 1

    @property
    def field(self) -> str:
        return self.attribute or self.header.lower().replace(" ", "_")
