"""A table, and all that has been settled about it so far. Detectors read this; only the resolver writes it."""

from dataclasses import dataclass, field
from functools import cached_property

from planner.files.foreign.blocks import Block
from planner.files.foreign.choices import LISTS, TIME_ROLES, Choices, Reading
from planner.files.foreign.claims import Claim, Strength
from planner.files.foreign.columns import UNIQUE_SHARE
from planner.files.foreign.row_facts import RowFacts
from planner.files.vocabulary import ADJUSTMENT, TIME, header_role, words
from planner.model import Problem

# How sure it is that a table lists tasks.
NO_HINT, HINTED, CERTAIN = range(3)


@dataclass(eq=False)
class Layout:
    block: Block
    choices: Choices = field(default_factory=Choices)
    roles: dict[int, str] = field(default_factory=dict)
    # The claim that gave each column its role. The user's own choices have none.
    grounds: dict[int, Claim] = field(default_factory=dict)
    # Columns that may hold the times, and how strongly their headers say so.
    candidates: dict[int, Strength] = field(default_factory=dict)
    # Stopwatch readings, whether or not the times are taken from them.
    readings: list[int] = field(default_factory=list)
    # Time columns among which only the user can choose, the likeliest first.
    rivals: list[int] = field(default_factory=list)
    # A weak claim that only the user can confirm.
    doubt: Claim | None = None
    # Why this is no task list, if it is none.
    refusal: str = ""
    # Rows go by their index in the block: those that are no tasks, and the product and station of each.
    skipped: dict[int, Claim] = field(default_factory=dict)
    products: tuple[str, ...] = ()
    stations: tuple[str, ...] = ()
    problems: list[Problem] = field(default_factory=list)

    def having(self, *roles: str) -> list[int]:
        return sorted(column for column, role in self.roles.items() if role in roles)

    @property
    def free(self) -> dict[int, str]:
        """The columns with no role yet, and the role that each one's header names."""
        return {c: said for c, said in self.block.said.items() if c not in self.roles and c not in self.rivals}

    @property
    def options(self) -> list[int]:
        """The candidates that a header calls times or, if there are none, all the others."""
        best = max(self.candidates.values(), default=None)
        return sorted(column for column, strength in self.candidates.items() if strength == best)

    @property
    def times(self) -> list[int]:
        return self.having(*TIME_ROLES)

    @property
    def labels(self) -> list[int]:
        """The identifier's column, then the description's, as far as there are any."""
        return self.having("task") + self.having("description")

    @cached_property
    def rows(self) -> RowFacts:
        """Ask only once the columns are settled."""
        return RowFacts(self.block, self.roles)

    @property
    def kept(self) -> list[int]:
        return [index for index in range(len(self.block.rows)) if index not in self.skipped]

    @property
    def is_task_table(self) -> bool:
        """Times alone make one if the user names them, or if they stand beside stations."""
        is_chosen = any(role in TIME_ROLES for role, _ in self.choices.columns)
        has_tasks = self.labels or is_chosen or self.having("operation") or self._lists_unnamed_tasks()
        return bool(has_tasks and (self.times or self.rivals))

    def _lists_unnamed_tasks(self) -> bool:
        """A column that names each row as a model, a station or a day shows that the rows are those, and no tasks."""
        block, stations = self.block, self.having("station")
        if not stations or len(self.times) != 1 or len(block.rows) <= 2:
            return False
        others = [column for column in block.headers if column not in self.times and column not in block.numeric]
        names_rows = any(block.distinct_share(c, len(block.rows)) > UNIQUE_SHARE for c in (*others, *stations))
        return block.has(TIME, self.times[0]) and not block.has(ADJUSTMENT, self.times[0]) and not names_rows

    @property
    def evidence(self) -> int:
        """CERTAIN where headers or lists leave no doubt that these are tasks, HINTED where one header hints at it."""
        said = {header_role(self.block.headers[column]) for column in (*self.roles, *self.rivals)}
        is_patterned = len(self.times) > 1 and not self.rivals
        timed = "time" in said or is_patterned or bool(TIME.search(words(self.block.sheet.name)))
        named = bool(said & {"task", "description"})
        if (timed and named) or self.having(*LISTS, "operation"):
            return CERTAIN
        return HINTED if timed or named else NO_HINT

    def reading(self) -> Reading:
        block = self.block
        return Reading(
            sheet=block.sheet.name,
            across=block.sheet.turned,
            header_rows=block.header_rows,
            headers=dict(block.headers),
            roles=dict(self.roles),
            task_rows=[block.rows[index] for index in self.kept],
            skipped={block.rows[index]: claim.says for index, claim in self.skipped.items()},
            column_evidence={column: claim.evidence for column, claim in self.grounds.items()},
            row_evidence={block.rows[index]: claim.evidence for index, claim in self.skipped.items()},
        )
