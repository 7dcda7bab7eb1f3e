"""The document: tables, the line that they describe, and kept scenarios."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

from planner.files.basis import Basis
from planner.files.first_fingerprint import up_to_date
from planner.files.foreign.choices import Reading
from planner.files.parsing import parse
from planner.files.tables import Tables, tabulate
from planner.model import Line, Pin, Problem, Scenario
from planner.model.fingerprint import fingerprint
from planner.model.numbers import counted, shown


@dataclass(frozen=True)
class Workbook:
    tables: Tables
    line: Line
    scenarios: tuple[Scenario, ...] = ()
    problems: tuple[Problem, ...] = field(default=(), compare=False)
    source: Path | None = field(default=None, compare=False)
    # Only a file that Linewright wrote may be saved over.
    is_own_file: bool = field(default=False, compare=False)
    # The file's bytes, where it has sheets of the user's to carry along, and their names.
    original: bytes | None = field(default=None, compare=False, repr=False)
    user_sheets: tuple[str, ...] = field(default=(), compare=False)
    # The tasks that the window holds in place for its next run.
    pins: tuple[Pin, ...] = ()
    # Read from a plant's own layout, so that its columns may be assigned anew.
    is_imported: bool = field(default=False, compare=False)
    # The file as it was read, where saving can change it in place.
    basis: Basis | None = field(default=None, compare=False, repr=False)
    # For an imported list: what became of its rows and columns.
    reading: Reading | None = field(default=None, compare=False, repr=False)
    # File -> the digests with which it was read or saved. All that are edited from this workbook share them.
    versions_seen: dict[Path, set[bytes]] = field(default_factory=dict, compare=False, repr=False)
    # What its file holds besides values, where saving cannot change that file in place.
    left_behind: tuple[str, ...] = field(default=(), compare=False)

    @classmethod
    def from_tables(cls, tables: Tables, problems: Iterable[Problem] = ()) -> "Workbook":
        parsed = parse(tables)
        return cls(parsed.tables, parsed.line, problems=tuple(dict.fromkeys([*parsed.problems, *problems])))

    @classmethod
    def from_line(cls, line: Line, scenarios: Iterable[Scenario] = ()) -> "Workbook":
        workbook = cls.from_tables(tabulate(line))
        # Names lose stray spaces on the way through the tables, which must not outdate the line's own results.
        own = (
            replace(item, fingerprint=workbook.fingerprint) if item.fingerprint == fingerprint(line) else item
            for item in scenarios
        )
        return workbook.with_scenarios(own)

    def with_tables(self, tables: Tables) -> "Workbook":
        """After an edit. Problems then point at the tables as they stand, no longer at the imported file."""
        edited = {name: replace(table, origin=None, decimal_mark="") for name, table in tables.items()}
        parsed = parse(self.basis.recalculated(edited) if self.basis else edited)
        return replace(self, tables=parsed.tables, line=parsed.line, problems=tuple(parsed.problems))

    def with_scenarios(self, scenarios: Iterable[Scenario]) -> "Workbook":
        """One that does not say which data it is for is taken to be for this workbook's."""
        return replace(self, scenarios=up_to_date(self.line, scenarios))

    def with_pins(self, pins: Iterable[Pin]) -> "Workbook":
        return replace(self, pins=tuple(pins))

    @property
    def fingerprint(self) -> str:
        return fingerprint(self.line)

    def summary(self) -> str:
        """What was read, in one line."""
        line = self.line
        work = [shown(sum(tasks.values(), 0)) for tasks in line.tasks_of.values()]
        total = " / ".join(work[:4]) + (" / …" if len(work) > 4 else "")
        parts = [counted(len(line.tasks), "task"), f"total work {total} {line.time_unit or '(unit not stated)'}"]
        parts.append(counted(len(line.all_arcs), "precedence link"))
        parts += [counted(len(line.product_names), "product")] if len(work) > 1 else []
        parts += [counted(len(line.known_stations), "station")] if line.known_stations else []
        return ", ".join(parts)
