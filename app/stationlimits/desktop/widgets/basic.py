"""Small widgets and dialogs. All of them show users' text as text, never as markup."""

import html
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QSize, QStringListModel, Qt
from PySide6.QtGui import QFocusEvent, QPainter, QPaintEvent, QWheelEvent
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QCompleter,
    QDialog,
    QFileDialog,
    QLabel,
    QLineEdit,
    QListWidget,
    QMessageBox,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox, panel

# A property of a window whose dialogs hold up only that window, because someone else is working another.
SPARES_OTHER_WINDOWS = "sparesOtherWindows"


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    made = QLabel(textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    made.setText(text)
    made.setProperty("role", role)
    return made


class OneLine(QLabel):
    """A line of text that is cut short, not one that makes the window wider."""

    def __init__(self, role: str = "") -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", role)

    def minimumSizeHint(self) -> QSize:
        return QSize(40, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        room = self.contentsRect()
        room.setLeft(max(room.left(), 8 if self.property("role") in ("complaint", "live") else 0))
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room.width())
        with QPainter(self) as painter:
            painter.setPen(self.palette().windowText().color())
            painter.drawText(room, self.alignment(), text)


class HintLine(OneLine):
    """Says what the current tool does, or why it could not."""

    def __init__(self, role: str = "hint") -> None:
        super().__init__(role)
        self._role = role
        self.setAccessibleName("Hint")

    def say(self, words: str, error: bool = False, role: str = "") -> None:
        self.setText(words)
        self.setToolTip(tooltip(words))
        give_role(self, "complaint" if error else role or self._role)


def give_role(widget: QWidget, role: str) -> None:
    """Sets the role by which the theme styles a label."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


@contextmanager
def busy() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def button(text: str, clicked: Callable[[], object], primary: bool = False) -> QPushButton:
    made = QPushButton(text)
    made.setProperty("primary", primary)
    made.clicked.connect(lambda: clicked())
    return made


def line_edit(name: str, placeholder: str = "", longest: int = 120, text: str = "") -> QLineEdit:
    made = QLineEdit(placeholderText=placeholder, maxLength=longest)
    made.setText(text)
    made.setAccessibleName(name)
    return made


class WrappingList(QListWidget):
    """A list whose long lines wrap instead of scrolling sideways."""

    def __init__(self, name: str, spacing: int = 0) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(True)
        self.setSpacing(spacing)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)


class _Combo(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # The wheel zooms and scrolls. It must never change a value in passing.


def combo(name: str, choices: Iterable[tuple[str, object]] = ()) -> QComboBox:
    made = _Combo(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    made.setMinimumContentsLength(6)
    made.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    made.setAccessibleName(name)
    for text, value in choices:
        made.addItem(text, value)
    return made


class NameEdit(QLineEdit):
    """A field that completes names. The list is made when the field is entered, as it may be long."""

    def __init__(self, name: str, placeholder: str, names: Callable[[], Iterable[str]]) -> None:
        super().__init__(placeholderText=placeholder, maxLength=2000)
        self.setAccessibleName(name)
        self._names = names
        self._model = QStringListModel(self)
        self.offers = QCompleter(self._model, self)
        self.offers.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.offers.setFilterMode(Qt.MatchFlag.MatchContains)
        self.offers.setMaxVisibleItems(12)
        self.setCompleter(self.offers)

    def offer(self, names: Iterable[str]) -> None:
        self._model.setStringList(list(dict.fromkeys(names)))

    def focusInEvent(self, event: QFocusEvent) -> None:
        if event.reason() is not Qt.FocusReason.PopupFocusReason:
            self.offer(self._names())
        super().focusInEvent(event)


def pair(first: QWidget, words: str, second: QWidget) -> QWidget:
    """Two fields on one row of a form."""
    for field in (first, second):
        field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    between = [label(words)] if words else []
    both = panel(hbox((first, 1), *between, (second, 1), margins=NO_MARGINS))
    pass_focus(both, first)
    return both


def pass_focus(holder: QWidget, field: QWidget) -> None:
    """Gives the holder's focus to the field. A proxy alone is not enough for a label's Alt key."""
    holder.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    holder.setFocusProxy(field)


def show_text(field: QLineEdit, text: str) -> None:
    """Leave the cursor where it is if the field already says this."""
    if field.text() != text:
        field.setText(text)
        field.setCursorPosition(0)


def menu_text(text: str) -> str:
    return text.replace("&", "&&").replace("\t", " ")


def tooltip(*paragraphs: str) -> str:
    return "".join(f"<p>{html.escape(text)}</p>" for text in paragraphs if text)


def run_dialog(dialog: QDialog) -> bool:
    """Says whether the dialog was accepted. Its fields can still be read until the caller returns."""
    if (parent := dialog.parentWidget()) and parent.window().property(SPARES_OTHER_WINDOWS):
        dialog.setProperty(SPARES_OTHER_WINDOWS, True)
        dialog.setWindowModality(Qt.WindowModality.WindowModal)
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted


def _message(parent: QWidget | None, kind: QMessageBox.Icon, headline: str, detail: str) -> QMessageBox:
    box = QMessageBox(kind, "Station Limits", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{headline}\n\n{detail}" if detail else headline)
    return box


def show_message(parent: QWidget | None, headline: str, detail: object = "", warning: bool = True) -> None:
    kind = QMessageBox.Icon.Warning if warning else QMessageBox.Icon.NoIcon
    run_dialog(_message(parent, kind, headline, str(detail)))


def ask(
    parent: QWidget,
    question: str,
    detail: str,
    answers: Sequence[str],
    escape: str = "Cancel",
    careful: bool = False,
) -> str | None:
    """The answer chosen, or None for `escape`. The default is the first answer, or if `careful`, `escape`."""
    box = _message(parent, QMessageBox.Icon.Question, question, detail)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    way_out = box.addButton(escape, QMessageBox.ButtonRole.RejectRole)
    box.setEscapeButton(way_out)
    box.setDefaultButton(way_out if careful else buttons[0])
    run_dialog(box)
    return next((a for a, b in zip(answers, buttons, strict=True) if box.clickedButton() is b), None)


def choose_file(parent: QWidget, title: str, start: Path, kinds: str, save_as: str = "") -> Path | None:
    """A file to open, or with the suffix `save_as`, one to save."""
    dialog = QFileDialog(parent, title, str(start.parent if save_as else start), kinds)
    dialog.setFileMode(QFileDialog.FileMode.AnyFile if save_as else QFileDialog.FileMode.ExistingFile)
    if save_as:
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(save_as)
        dialog.selectFile(start.name)
    chosen = dialog.selectedFiles() if run_dialog(dialog) else []
    return Path(chosen[0]) if chosen else None


def file_name(*words: str) -> str:
    """A name that every file system takes."""
    return "-".join("".join(c if c.isalnum() else " " for c in " ".join(words)).split())[:80] or "untitled"
