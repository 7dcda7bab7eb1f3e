"""The format 1 tables of a foreign file, while they are being put together."""

from dataclasses import replace
from functools import cached_property

from planner.files import cells
from planner.files.foreign.choices import Reading
from planner.files.grid import Cell, Sheet
from planner.files.names import Names
from planner.files.tables import Table, TableBuilder
from planner.files.vocabulary import LINE_END, squeezed
from planner.model import Place, Problem
from planner.model.problems import error, warning


class Draft:
    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        self._builders = {"Tasks": TableBuilder("Tasks", "Task"), "Line": TableBuilder("Line", "Setting", "Value")}
        self.tasks = self._builders["Tasks"]
        # A unit stated outside the table, for times whose header names none.
        self.unit_text = ""
        # (task, header) -> the cell, for values that came from outside the task's own row and column.
        self.moved_places: dict[tuple[str, str], Place] = {}
        self.reading: Reading | None = None
        self.used: list[tuple[Sheet, int]] = []
        self._links: dict[str, list[str]] = {}

    def table(self, name: str) -> TableBuilder:
        return self._builders.setdefault(name, TableBuilder(name))

    @cached_property
    def names(self) -> Names:
        """Ask only once all tasks are in."""
        return Names(cells.text(row["Task"]) for row in self.tasks.rows)

    @cached_property
    def _described(self) -> dict[str, str]:
        descriptions = [cells.text(row.get("Description")).casefold() for row in self.tasks.rows]
        found = {text: cells.text(row["Task"]) for text, row in zip(descriptions, self.tasks.rows) if text}
        return found if len(found) == sum(map(bool, descriptions)) else {}

    def task_named(self, cell: Cell) -> str | None:
        """The task with this identifier or, failing that, this description."""
        written = cells.text(cell)
        return (self.names.find(written) or self._described.get(written.casefold())) if written else None

    @property
    def products(self) -> list[str]:
        """Those on the Products table or, without it, those that have times of their own."""
        listed = [cells.text(row["Product"]) for row in self.table("Products").rows]
        headers = dict.fromkeys(header for row in self.tasks.rows for header in row if header.startswith("Time"))
        return listed or [header.partition(": ")[2] for header in headers if ": " in header]

    def precede(self, before: str, after: str, place: Place) -> None:
        self._links.setdefault(after, []).append(before)
        self.moved_places.setdefault((after, "Predecessors"), place)

    def mentioned(self, names: Names, cell: Cell, owner: str, place: Place) -> tuple[str, ...]:
        """What a list names, with any fault in it reported."""
        try:
            mentions = names.several(cell, owner)
        except cells.CellError as fault:
            self.problems.append(error(str(fault), place))
            return ()
        if mentions.warning:
            self.problems.append(warning(mentions.warning, place))
        return mentions.names

    def link(self, task: str, cell: Cell, role: str, place: Place) -> None:
        """Add a list of a task's predecessors or successors."""
        if cell is None:
            return
        for name in self.mentioned(self.names, cell, task, place):
            other = self.task_named(name)
            if other is None and role == "successors" and squeezed(name) in LINE_END:
                continue
            if other is None:
                verb = "follows" if role == "predecessors" else "comes before"
                self.problems.append(error(f'{task} {verb} "{name}", which is not a task.', place))
            else:
                self.precede(*((other, task) if role == "predecessors" else (task, other)), place)

    def build(self, decimal_mark: str) -> dict[str, Table]:
        for row in self.tasks.rows:
            task = cells.text(row["Task"])
            if task in self._links:
                if row.get("Predecessors") is not None:
                    self.link(task, row["Predecessors"], "predecessors", self.moved_places[task, "Predecessors"])
                row["Predecessors"] = ", ".join(dict.fromkeys(self._links[task]))
        tables = {
            name: builder.build(decimal_mark)
            for name, builder in self._builders.items()
            if builder.rows or name == "Tasks"
        }
        tasks, moved = tables["Tasks"], self.moved_places

        def origin(row: int, column: int) -> Place | None:
            key = (cells.text(tasks.rows[row][0]) if row >= 0 else "", tasks.headers[column])
            return moved.get(key) or tasks.place(row, column)

        return tables | {"Tasks": replace(tasks, origin=origin)}
