"""The slider that scrubs through a shift, with a mark for each moment."""

from collections.abc import Sequence

from PySide6.QtCore import QPointF, QRect, Qt, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSlider

from stationlimits.desktop.training.debrief.rows import SIGNS
from stationlimits.desktop.widgets.theme import current_theme, icon
from stationlimits.diagram.shapes import Ink
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.review import WENT_WRONG
from stationlimits.training.shifts.shift import time_of_day

_EDGE, _MARK, _LINE, _HEIGHT = 22, 16, 27, 52
_STEP_SECONDS = 5


class Timeline(QSlider):
    """Its value is in seconds. Left and Right scrub, and Up and Down go from one moment to the next."""

    stepped = Signal(int)
    # Carries the place of a moment whose mark was clicked.
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setSingleStep(_STEP_SECONDS)
        self.setPageStep(60)
        self.setAccessibleName("Time in the shift")
        self.setAccessibleDescription("Left and Right move 5 seconds. Up and Down move to another moment.")
        self.setFixedHeight(_HEIGHT)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.starts = 0
        self._moments: Sequence[Moment] = ()

    def show_moments(self, moments: Sequence[Moment]) -> None:
        self._moments = moments
        self.update()

    def x_of(self, at: float) -> float:
        return _EDGE + (self.width() - 2 * _EDGE) * at / max(self.maximum(), 1)

    def _marked(self) -> list[int]:
        """The places of the moments that have a mark, with those that matter most last, and so on top."""
        grades = [moment.grade for moment in self._moments]
        places = (place for place, grade in enumerate(grades) if grade is not Grade.EVENT)
        return sorted(
            places,
            key=lambda p: (grades[p] is Grade.UNSAFE, grades[p] in WENT_WRONG, grades[p] is Grade.NOTE),
        )

    def _box(self, place: int) -> QRect:
        return QRect(round(self.x_of(self._moments[place].at)) - _MARK // 2, 1, _MARK, _MARK)

    def paintEvent(self, event: QPaintEvent) -> None:
        inks, here = current_theme().inks, self.x_of(self.value())
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for ink, to in ((Ink.TRACK, self.x_of(self.maximum())), (Ink.PATH, here)):
                painter.setPen(QPen(inks[ink], 3))
                painter.drawLine(QPointF(_EDGE, _LINE), QPointF(to, _LINE))
            painter.setPen(inks[Ink.MUTED])
            every = 300 if self.maximum() > 720 else 60
            for at in range(-self.starts % every, self.maximum() + 1, every):
                x = round(self.x_of(at))
                painter.drawLine(x, _LINE + 2, x, _LINE + 7)
                painter.drawText(
                    QRect(x - 30, _LINE + 8, 60, 16),
                    Qt.AlignmentFlag.AlignCenter,
                    time_of_day(self.starts + at),
                )
            for place in self._marked():
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(self.palette().window())
                painter.drawEllipse(self._box(place))
                icon(*SIGNS[self._moments[place].grade]).paint(painter, self._box(place))
            painter.setPen(QPen(inks[Ink.TEXT if self.hasFocus() else Ink.PATH], 2))
            painter.setBrush(inks[Ink.PATH])
            painter.drawEllipse(QPointF(here, _LINE), 7, 7)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        hit = [place for place in self._marked() if self._box(place).contains(event.position().toPoint())]
        self.picked.emit(hit[-1]) if hit else self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.setValue(round((event.position().x() - _EDGE) / (self.width() - 2 * _EDGE) * self.maximum()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.stepped.emit(1 if event.key() == Qt.Key.Key_Down else -1)
        else:
            super().keyPressEvent(event)
