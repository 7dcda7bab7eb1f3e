"""Which rows of a task table are tasks, and whether they add up to what the sheet says."""

import contextlib
import math
import re
from collections import Counter
from functools import cached_property
from itertools import accumulate, takewhile

from planner.files import cells
from planner.files.foreign.arithmetic import is_sum_formula
from planner.files.foreign.choices import row_ranges
from planner.files.foreign.layout import LISTS, Layout
from planner.files.foreign.rows import amount, is_placeholder, is_plain_total_label, is_total_label
from planner.files.foreign.title_block import stated_totals
from planner.files.grid import Cell, Unreadable, column_letter
from planner.files.names import Names
from planner.files.vocabulary import TOTAL, unit_in, words
from planner.model import Place, Problem
from planner.model.numbers import listed, shown
from planner.model.problems import note, warning

TOTAL_ROW, SUBTOTAL, UNUSED, HEADING, CHOSEN = "a total", "a subtotal", "unused", "a heading or remark", "you chose"
# Totals are often added up from figures that are shown rounded.
_SUM_TOLERANCE = 2e-3
# In a shorter list, one task may equal all the others by chance.
_FEWEST_IN_ONE_SUM = 5


def _is_sum(total: float, parts: float) -> bool:
    return bool(total) and math.isclose(total, parts, rel_tol=_SUM_TOLERANCE)


def _shape(cell: Cell) -> str:
    """T7 and T12 have the same."""
    return "" if cells.is_quantity(cell) else re.sub(r"\d+[a-z]?|[\s._-]", "", cells.text(cell))


class TaskRows:
    """Rows are counted by their index in the block. `kept` are the tasks, and `reasons` says why the others are not."""

    def __init__(self, layout: Layout) -> None:
        self._layout, self._block = layout, layout.block
        self._labels = layout.having("task", "description")
        self._key = next(iter(layout.having("task") or self._labels or layout.times))
        self._indexes = range(len(self._block.rows))
        self.reasons: dict[int, str] = {}
        self._skip_by_looks()
        self._skip_by_sums()
        self._skip_summary()
        choices = layout.choices
        for index, row in enumerate(self._block.rows):
            if row + 1 in choices.skip_rows:
                self.reasons[index] = CHOSEN
            elif row + 1 in choices.keep_rows:
                self.reasons.pop(index, None)
        self.kept = self._left()

    def _left(self) -> list[int]:
        return [index for index in self._indexes if index not in self.reasons]

    def _names(self, index: int) -> list[Cell]:
        written = (self._block.columns[column][index] for column in self._labels)
        return [cell for cell in written if cell is not None and not is_placeholder(cell)]

    @cached_property
    def _work(self) -> list[float]:
        """Each row's times together. A sum of rows is a sum in these too."""
        columns = (self._block.amounts(column) for column in self._layout.times)
        return [sum(filter(None, row)) for row in zip(*columns)]

    def _is_timed(self, index: int) -> bool:
        """In a row with no description, a zero or an error is what a formula filled down leaves behind."""
        is_named = len(self._names(index)) == len(self._labels)
        written = (self._block.columns[column][index] for column in self._layout.times)
        times = [cell for cell in written if cell is not None and not is_placeholder(cell)]
        return any(is_named or not (amount(cell) == 0 or isinstance(cell, Unreadable)) for cell in times)

    @cached_property
    def _linked(self) -> set[int]:
        """The rows that take part in a precedence, which makes them tasks whatever they look like."""
        columns, lists = self._block.columns, self._layout.having(*LISTS)
        names, mentioned = Names(map(cells.text, columns[self._key])), set[str]()
        for cell in (cell for column in lists for cell in columns[column] if cell is not None):
            with contextlib.suppress(cells.CellError):
                mentioned.update(names.several(cell).names)
        listing = {
            i
            for i in self._indexes
            if (self._names(i) or not self._work[i]) and any(not cells.is_nothing(columns[c][i]) for c in lists)
        }
        return listing | {index for index in self._indexes if cells.text(columns[self._key][index]) in mentioned}

    @cached_property
    def _usual(self) -> tuple[int, str | None]:
        """How many labels the timed rows mostly have, and the shape of their identifiers if they share one."""
        timed = [index for index in self._indexes if self._is_timed(index)]
        counts = Counter(len(self._names(index)) for index in timed)
        keys = [cell for index in timed if (cell := self._block.columns[self._key][index]) is not None]
        shape, often = next(iter(Counter(map(_shape, keys)).most_common(1)), ("", 0))
        is_shared = bool(self._layout.having("task")) and often * 2 > len(keys)
        return max(
            counts, key=lambda count: (counts[count] * 3 > len(timed), count), default=0
        ), shape if is_shared else None

    def _is_odd(self, index: int) -> bool:
        """It lacks a label that the tasks have, or has a name where they have a number."""
        (count, shape), key = self._usual, self._block.columns[self._key][index]
        has_other_shape = shape is not None and key is not None and _shape(key) != shape and len(cells.text(key)) > 2
        return len(self._names(index)) < count or has_other_shape

    def _cells(self, index: int) -> list[Cell]:
        return [cell for column in self._own_columns if (cell := self._block.columns[column][index]) is not None]

    @cached_property
    def _own_columns(self) -> list[int]:
        """Without a side table beyond an empty column."""
        return [column for band in self._block.bands() if set(band) & set(self._layout.roles) for column in band]

    def _skip_by_looks(self) -> None:
        footer = self._footer_start()
        for index in (index for index in self._indexes if index not in self._linked):
            names, written, is_timed = self._names(index), self._cells(index), self._is_timed(index)
            is_numbered = len(names) > 1 and cells.is_quantity(names[0])
            is_only_number = len(names) == 1 and _shape(names[0]) == self._usual[1]
            if any(map(is_plain_total_label, written[:3])) and not is_numbered:
                self.reasons[index] = TOTAL_ROW
            elif is_timed and any(is_sum_formula(self._block, self._block.rows[index], c) for c in self._layout.times):
                self.reasons[index] = SUBTOTAL
            elif len(written) > 1 and len(set(map(cells.text, written))) == 1 and not self._work[index]:
                self.reasons[index] = HEADING
            elif is_timed and index < footer:
                continue
            elif not names or (is_only_number and (self._is_odd(index) or not any(self._work[index:]))):
                self.reasons[index] = UNUSED
            elif self._is_odd(index) or index >= footer or self._is_section_title(index, written):
                self.reasons[index] = HEADING

    def _is_section_title(self, index: int, written: list[Cell]) -> bool:
        """In a list of bare names, one with nothing beside it may be a heading or a task that is not yet timed."""
        is_merged = any(
            first[0] == self._block.rows[index] and last[1] > first[1] for first, last in self._block.sheet.merged
        )
        is_lone = len(written) == 1 and len(cells.text(written[0])) > 2 and _shape(written[0]) != self._usual[1]
        return is_lone or is_merged

    def _footer_start(self) -> int:
        """Where signatures and legends begin: after the first empty row that no time follows."""
        block, start = self._block, len(self._block.rows)
        for index in range(len(block.rows) - 1, 0, -1):
            written = [block.columns[column][index] for column in self._layout.times]
            if any(cells.is_quantity(cell) or isinstance(cell, Unreadable) for cell in written):
                break
            if block.rows[index] > block.rows[index - 1] + 1:
                start = index
        return start

    def _skip_by_sums(self) -> None:
        """A row that differs from the tasks and equals a run of them, just above or below it, is their subtotal."""
        self.reasons |= dict.fromkeys(self._section_sums(self._left()), SUBTOTAL)
        rows = self._left()
        suspects = {i for i in rows if i not in self._linked and self._work[i] and self._may_be_sum(i)}
        tasks = [index for index in rows if index not in suspects]
        for index in sorted(suspects):
            above, below = [i for i in tasks if i < index][::-1], [i for i in tasks if i > index]
            is_bare = len(self._names(index)) < self._usual[0] or self._is_odd(index)
            if any(self._sums_run(index, run, 1 if is_bare else 2) for run in (above, below)):
                self.reasons[index] = SUBTOTAL
        # A subtotal that counts a task with no time fits no run, but still looks like the others.
        if suspects & self.reasons.keys() and not all(self._work[index] for index in tasks):
            self.reasons |= {index: SUBTOTAL for index in suspects if self._is_odd(index)}

    def _skip_summary(self) -> None:
        """Figures under the last total, in rows unlike the tasks', are a summary of crew or machines."""
        rows = self._left()
        last = max((i for i in rows if i in self._linked or not self._is_odd(i)), default=len(self._indexes))
        totals = [i for i, reason in self.reasons.items() if i > last and reason in (TOTAL_ROW, SUBTOTAL)]
        self.reasons |= {index: HEADING for index in rows if totals and index > min(totals)}

    def _may_be_sum(self, index: int) -> bool:
        keys, names = self._block.columns[self._key], [cells.text(name) for name in self._names(index)]
        leads_outline = index + 1 < len(keys) and cells.text(keys[index + 1]).startswith(f"{cells.text(keys[index])}.")
        says_total = any(TOTAL.search(words(name)) for name in names) or any(
            map(is_total_label, self._cells(index)[:3])
        )
        stands_out = bool(names) and names[-1].isupper() and self._is_mostly_mixed_case
        return self._is_odd(index) or leads_outline or says_total or stands_out

    @cached_property
    def _is_mostly_mixed_case(self) -> bool:
        names = [cells.text(names[-1]) for index in self._indexes if (names := self._names(index))]
        return sum(name.isupper() for name in names) * 2 < len(names)

    def _sums_run(self, index: int, run: list[int], least: int) -> bool:
        for count, total in enumerate(accumulate(self._work[other] for other in run), 1):
            if _is_sum(self._work[index], total) and count >= min(least, len(run)):
                return True
            if total > self._work[index]:
                break
        return False

    def _section_sums(self, rows: list[int]) -> list[int]:
        """Rows that look like tasks are subtotals only if the whole list falls into sections that each have one."""
        for ordered in (rows, rows[::-1]):
            sums, position = list[int](), 0
            while position < len(ordered) and ordered[position] not in self._linked:
                own, rest = self._work[ordered[position]], ordered[position + 1 :]
                totals = takewhile((own * (1 + _SUM_TOLERANCE)).__ge__, accumulate(self._work[i] for i in rest))
                count = max((n for n, total in enumerate(totals, 1) if _is_sum(own, total)), default=0)
                if count < 2:
                    break
                sums, position = [*sums, ordered[position]], position + 1 + count
            if position == len(ordered) and (len(sums) > 1 or len(rows) > _FEWEST_IN_ONE_SUM):
                return sums
        return []

    def _place(self, index: int, column: int) -> Place:
        return self._block.sheet.place(self._block.rows[index], column)

    def skip_problems(self) -> list[Problem]:
        block, found = self._block, []
        for reason in dict.fromkeys(self.reasons.values()):
            indexes = sorted(index for index, own in self.reasons.items() if own == reason)
            rows = [block.rows[index] for index in indexes]
            where = (
                f"column {listed(map(column_letter, rows))}"
                if block.sheet.turned
                else f"row {listed(row_ranges(r + 1 for r in rows), 30)}"
            )
            found.append(
                (warning if reason == HEADING else note)(
                    f"Skipped as {reason}: {where}.", self._place(indexes[0], self._key)
                )
            )
        return found

    def problems(self) -> list[Problem]:
        block, found = self._block, self.skip_problems()
        chosen = set(self._layout.choices.keep_rows)
        for index in [
            i for i in self.kept if self._is_odd(i) and i not in self._linked and block.rows[i] + 1 not in chosen
        ][:5]:
            message = "This row is laid out unlike the others, but is no sum of them, so it was read as a task."
            found.append(warning(message, self._place(index, self._key)))
        return found + self._total_problems()

    def _total_problems(self) -> list[Problem]:
        """The sheet's own total, where it has one, confirms the reading or casts doubt on it."""
        block, times = self._block, self._layout.times
        if len(times) != 1 or self._layout.having("product") or not self.kept:
            return []
        work, unit = sum(self._work[index] for index in self.kept), unit_in(block.headers[times[0]])
        is_clock = any(
            not isinstance(cell, int | float) and cells.is_quantity(cell) and ":" in cells.text(cell)
            for cell in block.columns[times[0]]
        )
        totals = []
        for label, total, place in stated_totals(block):
            own_unit = 1 if is_clock else unit
            totals.append(
                (total * float(stated / own_unit) if (stated := unit_in(label)) and own_unit else total, place)
            )
        below = [
            i
            for i, reason in self.reasons.items()
            if reason in (TOTAL_ROW, SUBTOTAL) and i > self.kept[-1] and self._work[i]
        ]
        has_sections = any(reason in (TOTAL_ROW, SUBTOTAL) and i < self.kept[-1] for i, reason in self.reasons.items())
        sums = [
            i for i in below if not any(re.search("aver|mean|moy", words(cells.text(cell))) for cell in self._cells(i))
        ]
        totals += [(self._work[i], self._place(i, times[0])) for i in (sums[1:] if has_sections else sums)]
        if any(math.isclose(total, work, rel_tol=0.01) for total, _ in totals):
            return [note(f"The tasks add up to the sheet's own total, {shown(work)}.", block.place)]
        message = "The sheet gives a total of {}, but the tasks that were read add up to {}. Check the reading."
        return [warning(message.format(shown(total), shown(work)), place) for total, place in totals[:1]]
