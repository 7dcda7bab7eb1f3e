"""Every question that stops the user. Their texts are plain, since they hold the user's own names."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget

from ui.basics import preferences

READABLE = (
    "Task lists and workbooks (*.xlsx *.xlsm *.xlsb *.xls *.ods *.csv *.txt *.tsv *.alb *.in2 *.IN2);;All files (*)"
)
_KINDS = {".xlsx": "Excel workbook", ".pdf": "PDF report", ".png": "PNG picture", ".svg": "SVG drawing"}


def ask(parent: QWidget, text: str, detail: str = "", answers: Sequence[str] = (), is_warning: bool = True) -> str:
    """The answer that was pressed, or "" for Cancel. Without answers it only tells."""
    icon = QMessageBox.Icon.Question if answers else QMessageBox.Icon.Warning if is_warning else QMessageBox.Icon.NoIcon
    box = QMessageBox(icon, "Linewright", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{text}\n\n{detail}".strip())
    buttons = {box.addButton(answer, QMessageBox.ButtonRole.AcceptRole): answer for answer in answers}
    box.addButton(QMessageBox.StandardButton.Cancel if answers else QMessageBox.StandardButton.Ok)
    if buttons:
        box.setDefaultButton(next(iter(buttons)))
    box.exec()
    answer = next((answer for button, answer in buttons.items() if button is box.clickedButton()), "")
    box.deleteLater()
    return answer


def ask_text(parent: QWidget, title: str, question: str, suggestions: Sequence[str] = ()) -> str:
    if suggestions:
        text, is_given = QInputDialog.getItem(parent, title, question, suggestions, 0, True)
    else:
        text, is_given = QInputDialog.getText(parent, title, question)
    return text if is_given else ""


def usual_folder() -> Path:
    return next((path.parent for path in preferences.recent_files()), Path.home())


def files_to_open(parent: QWidget) -> list[Path]:
    return [Path(name) for name in QFileDialog.getOpenFileNames(parent, "Open", str(usual_folder()), READABLE)[0]]


def file_to_write(parent: QWidget, suggestion: Path) -> Path | None:
    kind = f"{_KINDS[suggestion.suffix]} (*{suggestion.suffix})"
    name, _ = QFileDialog.getSaveFileName(parent, "Save as", str(suggestion), kind)
    if not name:
        return None
    if Path(name).suffix.lower() == suggestion.suffix:
        return Path(name)
    # The file dialog has asked about another name than the one that will be written.
    path = Path(name + suggestion.suffix)
    return path if not path.exists() or ask(parent, f"{path.name} exists already.", "", ["Replace"]) else None
