"""A dialog that is never larger than the screen."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtWidgets import QLabel, QWidget

from stationlimits.desktop.widgets.basic import label
from stationlimits.desktop.widgets.form_dialog import FormDialog

# The size of a window's title bar and frame, which the screen must also hold.
_FRAME = 40


class Shrinking(NamedTuple):
    """A diagram or a list, with the height that it wants and the least that it can do with."""

    widget: QWidget
    wanted: int
    least: int


class FittedDialog(FormDialog):
    """A form whose diagrams and lists give up height to keep its buttons on a small screen."""

    def __init__(self, parent: QWidget, title: str, width: int) -> None:
        super().__init__(parent, title, min(width, parent.screen().availableGeometry().width() - _FRAME))

    def shrinking(self) -> Sequence[Shrinking]:
        """The parts that give up height, in the order in which they do."""
        return ()

    def _make_room(self) -> None:
        self.form.activate()
        parts = self.shrinking()
        for part in parts:
            _set_height(part.widget, part.wanted)
        self.form.invalidate()
        width = max(self.width(), self.minimumWidth())
        needed = max(self.form.totalHeightForWidth(width), self.form.totalMinimumSize().height())
        excess = max(0, needed + _FRAME - self.screen().availableGeometry().height())
        for part in parts:
            given_up = min(excess, max(0, part.wanted - part.least))
            _set_height(part.widget, part.wanted - given_up)
            excess -= given_up
        self.form.activate()
        super()._make_room()


def _set_height(widget: QWidget, height: int) -> None:
    """The form does not ask a part's holder for its new height unless it is told to."""
    widget.setFixedHeight(height)
    if holder := widget.parentWidget():
        holder.updateGeometry()


def large(text: str) -> QLabel:
    made = label(text, wrap=True)
    made.setStyleSheet("font-size: 20px; font-weight: bold;")
    return made
