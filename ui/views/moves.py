"""The matrix of moves between products, and the changeover list of the pair that is picked."""

from PySide6.QtWidgets import QHeaderView, QTableView, QWidget

from planner.evaluation import wording
from planner.evaluation.moves import Move, changeovers, move_matrix, moves_between
from planner.model.numbers import counted, listed
from ui.basics import theme, widgets
from ui.basics.text import number
from ui.state.document import Document
from ui.state.selection import Target
from ui.state.shown import Shown
from ui.views.listing import Listing

_MOST_MATRIX_ROWS, _MOST_MATRIX_COLUMNS = 7, 5


class MovesPanel(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._pair: tuple[str, ...] = ()
        self._moves: list[Move] = []
        self._drawn: tuple[Shown | None, object] = (None, None)
        self.matrix, self.list = Listing("Moves between products"), Listing("Changeover list")
        self.matrix.setSelectionBehavior(QTableView.SelectionBehavior.SelectItems)
        self.matrix.setShowGrid(True)
        self.matrix.verticalHeader().show()
        self.matrix.verticalHeader().setMaximumWidth(110)
        self.matrix.picked.connect(self._pick_pair)
        self.list.picked.connect(self._pick_move)
        self._caption, self.heading = (
            widgets.label(role="heading", wraps=True),
            widgets.label(role="heading", wraps=True),
        )
        self.today_heading, self.today_list = widgets.label(role="heading", wraps=True), Listing("Moves from today")
        self.today_list.picked.connect(self._pick_leaving)
        self._leaving: list[tuple[str, Move]] = []
        for text in (self._caption, self.heading, self.today_heading):
            text.setContentsMargins(8, 7, 8, 6)
        self.setLayout(
            widgets.column(self._caption, self.matrix, self.heading, self.list, self.today_heading, self.today_list)
        )

    def draw(self, shown: Shown) -> None:
        if self._drawn[0] is shown and self._drawn[1] is theme.current():
            return
        self._drawn, products = (shown, theme.current()), shown.products
        has_matrix = len(products) > 1 and not shown.settings.traits.one_configuration
        self.setVisible(has_matrix or any(shown.moved.values()))
        self._caption.setVisible(has_matrix)
        self.matrix.setVisible(has_matrix)
        self._draw_leaving(wording.lists_from_today(shown.line, shown.plan) if has_matrix else {})
        if has_matrix:
            self._draw_matrix(shown)
        else:
            lists = wording.changeover_lists(shown.line, shown.settings, shown.plan)
            self._pair = ()
            self._draw_list("From today", next(iter(lists.values()), []))

    def _draw_leaving(self, lists: dict[tuple[str, str], list[Move]]) -> None:
        """Each move once, with the products that make it."""
        products: dict[Move, list[str]] = {}
        for (_, product), moves in lists.items():
            for move in moves:
                products.setdefault(move, []).append(product)
        self._leaving = [(own[0], move) for move, own in products.items()]
        self.today_heading.setVisible(bool(products))
        self.today_list.setVisible(bool(products))
        self.today_heading.setText(f"From today: {counted(len({move.task for move in products}), 'task')} to move")
        rows = [[move.task, f"{move.origin} → {move.target}", listed(own)] for move, own in products.items()]
        self.today_list.fill(["Task", "Station", "For"], rows)

    def _pick_leaving(self, row: int, _: int) -> None:
        product, move = self._leaving[row]
        self._document.selection.pick(Target(product, move.target, move.task))

    def _draw_matrix(self, shown: Shown) -> None:
        products, moves = shown.products, move_matrix(shown.line, shown.plan)
        is_weighted = any(task.move_cost != 1 for task in shown.line.tasks)
        self._caption.setText("Moves between products" + (", weighted by move cost" if is_weighted else ""))
        rows = [["–" if first == then else number(moves[first, then]) for then in products] for first in products]
        made = changeovers(products, True) if shown.settings.traits.products_in_cycle else []
        colours = {(products.index(first), products.index(then)): theme.current().moved for first, then in made}
        # Columns go by number, since the names would not fit side by side.
        numbers = [str(place) for place in range(1, len(products) + 1)]
        self.matrix.content.row_headers = [f"{place}  {name}" for place, name in zip(numbers, products)]
        self.matrix.fill(numbers, rows, range(len(products)), colours=colours)
        self._fit_matrix(len(products))
        first, then = self._pair if self._pair and set(self._pair) <= set(products) else products[:2]
        self.matrix.setCurrentIndex(self.matrix.content.index(products.index(first), products.index(then)))
        self._pick_pair(products.index(first), products.index(then))

    def _fit_matrix(self, products: int) -> None:
        matrix, scrolls = self.matrix, products > _MOST_MATRIX_COLUMNS
        if not scrolls:
            matrix.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        lines = min(products, _MOST_MATRIX_ROWS) * matrix.verticalHeader().defaultSectionSize()
        bar = matrix.horizontalScrollBar().sizeHint().height() if scrolls else 0
        matrix.setFixedHeight(lines + matrix.horizontalHeader().sizeHint().height() + 2 + bar)

    def _pick_pair(self, row: int, column: int) -> None:
        if (shown := self._drawn[0]) and row != column:
            self._pair = (shown.products[row], shown.products[column])
            self._draw_list(" → ".join(self._pair), moves_between(shown.line, *map(shown.plan.stations_of, self._pair)))

    def _draw_list(self, title: str, moves: list[Move]) -> None:
        self._moves = moves
        self.heading.setText(f"{title}: {counted(len(moves), 'task')} to move")
        self.list.fill(["Task", "Station"], [[move.task, f"{move.origin} → {move.target}"] for move in moves])
        self.show_selection()

    def _pick_move(self, row: int, _: int) -> None:
        move = self._moves[row]
        self._document.selection.pick(Target(self._pair[1] if self._pair else "", move.target, move.task))

    def show_selection(self) -> None:
        task = self._document.selection.target.task
        self.list.mark(next((row for row, move in enumerate(self._moves) if move.task == task), None))
