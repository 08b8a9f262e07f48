"""A list of sentences, each with a mark, what to do about it, and its source."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from stationlimits.desktop.theme import current_theme, icon
from stationlimits.diagram.shapes import Ink

_PAD, _ICON = 5, 20
_WRAPPED = Qt.TextFlag.TextWordWrap
_Index = QModelIndex | QPersistentModelIndex


@dataclass(frozen=True)
class Row:
    icon: str
    ink: Ink
    message: str
    detail: str = ""
    tooltip: str = ""
    things: tuple[str, ...] = ()


class FindingsList(QListWidget):
    entered_by_key = Signal()
    chosen_by_user = Signal(Row)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.rows: Sequence[Row] = ()
        self.setAccessibleName(name)
        self.setItemDelegate(_Painter(self))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setWordWrap(True)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(self._choose)
        self.itemClicked.connect(self._choose)

    def _choose(self) -> None:
        if self.chosen and self.hasFocus():
            self.chosen_by_user.emit(self.chosen)

    def show_rows(self, rows: Sequence[Row]) -> None:
        if rows != self.rows:
            self.setCurrentRow(-1)
            self.clear()
            self.rows = rows
            for row in rows:
                QListWidgetItem(f"{row.message} {row.detail}", self).setToolTip(row.tooltip)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered_by_key.emit()
        else:
            super().keyPressEvent(event)

    @property
    def chosen(self) -> Row | None:
        return self.rows[self.currentRow()] if 0 <= self.currentRow() < len(self.rows) else None


class _Painter(QStyledItemDelegate):
    def __init__(self, owner: FindingsList) -> None:
        super().__init__(owner)
        self.owner = owner

    def _parts(self, row: Row) -> list[tuple[str, QFont, Ink, QRect]]:
        left, top = _ICON + 3 * _PAD, _PAD
        width = max(60, self.owner.viewport().width() - left - _PAD)
        parts = []
        for text, ink in (
            (row.message, Ink.MUTED if row.ink is Ink.MUTED else Ink.TEXT),
            (row.detail, Ink.MUTED),
        ):
            if text:
                font = QFont(self.owner.font())
                font.setBold(ink is Ink.TEXT and row.ink in (Ink.STOP, Ink.DOUBT))
                height = QFontMetrics(font).boundingRect(0, 0, width, 10_000, _WRAPPED, text).height()
                parts.append((text, font, ink, QRect(left, top, width, height)))
                top += height + 1
        return parts

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        return QSize(60, self._parts(self.owner.rows[index.row()])[-1][3].bottom() + _PAD + 1)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        row, inks = self.owner.rows[index.row()], current_theme().inks
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, inks[Ink.BAND])
            painter.fillRect(QRect(option.rect.topLeft(), QSize(3, option.rect.height())), inks[Ink.PATH])
        painter.translate(option.rect.topLeft())
        icon(row.icon, row.ink).paint(painter, QRect(2 * _PAD - 2, _PAD - 1, _ICON, _ICON))
        for text, font, ink, room in self._parts(row):
            painter.setFont(font)
            painter.setPen(inks[ink])
            painter.drawText(room, _WRAPPED, text)
        painter.restore()
