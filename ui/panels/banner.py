"""A notice with a few answers, which waits without stopping the work."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QFrame, QPushButton

from ui.basics import widgets


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "banner")
        self.message = widgets.label(wraps=True)
        self.buttons: dict[str, QPushButton] = {}
        self._row = widgets.row(self.message, margins=(12, 3))
        self._row.setStretch(0, 1)
        self.setLayout(self._row)
        self.hide()

    def tell(self, message: str, answers: Mapping[str, Callable[[], object]], dismissal: str = "Close") -> None:
        for old in self.buttons.values():
            old.hide()
            old.deleteLater()
        self.message.setText(message)
        self.buttons = {text: self._button(text, answer) for text, answer in {**answers, dismissal: self.hide}.items()}
        self.show()

    def _button(self, text: str, answer: Callable[[], object]) -> QPushButton:
        def pressed() -> None:
            self.hide()
            answer()

        self._row.addWidget(made := widgets.button(text, pressed, "link"))
        return made
