"""A bar for each clause: the share of its marks that was earned."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from stationlimits.desktop.widgets.basic import tooltip
from stationlimits.desktop.widgets.theme import current_theme
from stationlimits.diagram.shapes import Ink
from stationlimits.training.marking.results import ClauseResult

_PAD, _BAR = 10, 8
_Index = QModelIndex | QPersistentModelIndex


def _figures(result: ClauseResult) -> str:
    critical = f"{result.critical} critical · " if result.critical else ""
    return f"{critical}{result.earned} of {result.possible} · {result.percent}%"


class ClauseChart(QListWidget):
    """A bar chart made as a list, so that it scrolls, takes the keyboard and can be read aloud."""

    def __init__(self) -> None:
        super().__init__()
        self.results: Sequence[ClauseResult] = ()
        self.setAccessibleName("Results by clause")
        self.setItemDelegate(_Bars(self))
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def show_results(self, results: Sequence[ClauseResult]) -> None:
        self.clear()
        self.results = results
        for each in results:
            name = f"{each.citation} {each.title}"
            item = QListWidgetItem(f"{name}: {_figures(each)}", self)
            item.setToolTip(tooltip(name, f"Questions answered: {each.questions}"))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.results:
            with QPainter(self.viewport()) as painter:
                painter.setPen(current_theme().inks[Ink.MUTED])
                words = "No marked questions yet."
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, words)


class _Bars(QStyledItemDelegate):
    def __init__(self, chart: ClauseChart) -> None:
        super().__init__(chart)
        self._chart = chart

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(200, self._chart.fontMetrics().height() + _BAR + 18)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        result, inks = self._chart.results[index.row()], current_theme().inks
        metrics, room = self._chart.fontMetrics(), option.rect.adjusted(_PAD, 7, -_PAD, -7)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_HasFocus:
            painter.setPen(inks[Ink.TRACK])
            painter.drawRect(option.rect.adjusted(2, 2, -2, -2))
        painter.setPen(inks[Ink.STOP if result.critical else Ink.TEXT])
        painter.drawText(room, Qt.AlignmentFlag.AlignRight, _figures(result))
        left = room.adjusted(0, 0, -metrics.horizontalAdvance(_figures(result)) - _PAD, 0)
        for words, ink, bold in ((result.citation, Ink.TEXT, True), (result.title, Ink.MUTED, False)):
            font = QFont(self._chart.font())
            font.setBold(bold)
            painter.setFont(font)
            painter.setPen(inks[ink])
            shown = painter.fontMetrics().elidedText(words, Qt.TextElideMode.ElideRight, left.width())
            painter.drawText(left, Qt.AlignmentFlag.AlignLeft, shown)
            left.adjust(painter.fontMetrics().horizontalAdvance(shown) + 8, 0, 0, 0)
        painter.setPen(Qt.PenStyle.NoPen)
        for ink, percent in ((Ink.BAND, 100), (Ink.PATH, result.percent)):
            painter.setBrush(inks[ink])
            bar = QRect(room.left(), room.bottom() - _BAR + 1, room.width() * percent // 100, _BAR)
            painter.drawRoundedRect(bar, 3, 3)
        painter.restore()
