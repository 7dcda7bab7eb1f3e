"""A role to pick for each column of a table, with the columns in doubt at the top."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QScrollArea

from planner.files.foreign.choices import ROLES, SINGLE_ROLES, Reading
from planner.files.grid import column_letter
from ui.basics import widgets
from ui.basics.text import one_line, tooltip

_WIDTH, _LONGEST_HEADER = 400, 22


class RoleList(QScrollArea):
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(_WIDTH)
        self.pickers: dict[int, QComboBox] = {}
        self._headers: dict[int, str] = {}
        # The columns that the user has set to "Not used", which differs from their not being recognised.
        self._dismissed: set[int] = set()

    def show_reading(self, reading: Reading, doubted: tuple[int, ...]) -> None:
        if reading.headers != self._headers:
            self._lay_out(reading, doubted)
        self._dismissed = {column for column, role in reading.roles.items() if role == "ignore"}
        has_products = list(reading.roles.values()).count("time") > 1
        for column in self.pickers:
            role = reading.roles.get(column, "ignore")
            evidence = reading.column_evidence.get(column)
            self.pickers[column].setToolTip(tooltip(f"Read so because {evidence}.") if evidence else "")
            self._set(column, "product-time" if role == "time" and has_products else role)

    def _set(self, column: int, role: str) -> None:
        widgets.offer(self.pickers[column], [(text, name) for name, text in ROLES.items()], role)

    def _lay_out(self, reading: Reading, doubted: tuple[int, ...]) -> None:
        self._headers, self.pickers, grid = reading.headers, {}, QGridLayout()
        grid.setContentsMargins(0, 0, 8, 0)
        order = sorted(reading.headers, key=lambda column: (column not in doubted, column not in reading.roles))
        for row, column in enumerate(order):
            header = one_line(reading.headers[column])
            short = header if len(header) <= _LONGEST_HEADER else header[: _LONGEST_HEADER - 1] + "…"
            label = widgets.label(f"{column_letter(column)}  {short}", "heading" if column in doubted else "")
            label.setToolTip(tooltip(header))
            self.pickers[column] = widgets.chooser(f"Role of {label.text()}", partial(self._pick, column), 16)
            self.pickers[column].setMaxVisibleItems(len(ROLES))
            grid.addWidget(label, row, 0)
            grid.addWidget(self.pickers[column], row, 1)
        grid.setRowStretch(len(order), 1)
        self.setWidget(widgets.holder(grid))

    def _pick(self, column: int) -> None:
        if self.pickers[column].currentData() == "ignore":
            self._dismissed.add(column)
        self.picked.emit(column)

    def roles(self, latest: int) -> tuple[tuple[str, str], ...]:
        """For `Choices`. Of two columns with a role that only one can have, the `latest` keeps it."""
        roles = {column: picker.currentData() for column, picker in self.pickers.items()}
        if roles[latest] in (*SINGLE_ROLES, "time"):
            roles = {column: role for column, role in roles.items() if role != roles[latest] or column == latest}
        names = list(self._headers.values())
        return tuple(
            (role, header if (header := self._headers[column]) and names.count(header) == 1 else column_letter(column))
            for column, role in roles.items()
            if role != "ignore" or column in self._dismissed
        )
