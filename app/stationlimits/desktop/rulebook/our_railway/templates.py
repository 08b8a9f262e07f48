"""Typing a template with named fields, and seeing how it comes out."""

from collections.abc import Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QMenu, QPlainTextEdit, QPushButton, QWidget

from stationlimits.desk.pack_preview import Example
from stationlimits.desktop.widgets.basic import label, pass_focus
from stationlimits.desktop.widgets.boxes import NO_MARGINS, STRETCH, hbox, vbox
from stationlimits.support.text_files import one_line


class _Text(QPlainTextEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.ignore()  # A template is one line, however it wraps.
        else:
            super().keyPressEvent(event)


class TemplateEdit(QWidget):
    """A template, with a menu that puts in any of its fields."""

    def __init__(self, name: str, placeholder: str = "") -> None:
        super().__init__()
        self.field = _Text(tabChangesFocus=True, placeholderText=placeholder)
        self.field.setAccessibleName(name)
        self.field.setFixedHeight(3 * self.fontMetrics().lineSpacing() + 16)
        self.insert = QPushButton("Field", autoDefault=False)
        self.insert.setAccessibleName(f"Put a field in: {name}")
        self.menu = QMenu(self.insert)
        self.insert.setMenu(self.menu)
        self.menu.triggered.connect(lambda action: self._put_in(action.data()))
        hbox((self.field, 1), vbox(self.insert, STRETCH), on=self, margins=NO_MARGINS)
        self.setFixedHeight(self.field.height())
        pass_focus(self, self.field)

    @property
    def text(self) -> str:
        return one_line(self.field.toPlainText())

    def offer(self, meanings: Mapping[str, str]) -> None:
        self.menu.clear()
        for name, meaning in meanings.items():
            self.menu.addAction(f"{{{name}}}\t{meaning}").setData(name)

    def _put_in(self, name: str) -> None:
        self.field.insertPlainText(f"{{{name}}}")
        self.field.setFocus()


class ExampleView(QWidget):
    """What is ticked, said and read back on an example movement."""

    def __init__(self) -> None:
        super().__init__()
        self.movement, self.words = label(role="muted", wrap=True), label(wrap=True)
        self.words.setStyleSheet("font-size: 15px;")
        self.words.setAccessibleName("How it comes out")
        heading = label("HOW IT COMES OUT", "heading")
        vbox(heading, self.movement, self.words, STRETCH, on=self, margins=(0, 6, 0, 0))

    def show_example(self, example: Example | None) -> None:
        movement, *words = example or Example("Nothing to show until it can be used.", "", "", "")
        leads = ("Tick", "Controller", "Driver")
        self.movement.setText(movement)
        self.words.setText("\n".join(f"{lead}: {w}" for lead, w in zip(leads, words, strict=True) if w))
