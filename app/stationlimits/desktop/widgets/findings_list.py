"""A list of sentences, each with a mark, what to do about it, and its source."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QPoint, QPointF, QRect, QSize, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QFont,
    QFontMetricsF,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QTextCharFormat,
    QTextLayout,
    QTextOption,
)
from PySide6.QtWidgets import (
    QListWidget,
    QListWidgetItem,
    QMenu,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from stationlimits.desktop.widgets.citation_links import BookLink, follow, links_in
from stationlimits.desktop.widgets.theme import current_theme, icon
from stationlimits.diagram.shapes import Ink

_PAD, _ICON = 5, 20
# Setting a row's text costs more than painting it, and one verdict has mostly the rows of the last.
_ROWS_KEPT = 500
_LINE_HEIGHT = 29
_CHOOSING = (Qt.Key.Key_Down, Qt.Key.Key_Up, Qt.Key.Key_Space)
_Parts = list[tuple[QTextLayout, Ink, list[BookLink]]]
_Index = QModelIndex | QPersistentModelIndex


@dataclass(frozen=True)
class Row:
    """One entry of a list. `things` are the ids of what it is about."""

    icon: str
    ink: Ink
    message: str
    detail: str = ""
    tooltip: str = ""
    things: tuple[str, ...] = ()
    # The address of its rule's page in the Rule book.
    rule: str = ""
    # The address at which the Rule book shows why it was found.
    why: str = ""

    @cached_property
    def links(self) -> tuple[list[BookLink], list[BookLink]]:
        """Returns the links in the message, and those in the detail."""
        return links_in(self.message, self.detail), links_in(self.detail, self.message, self.rule)


class FindingsList(QListWidget):
    """A list of rows that wrap, in which each citation is a link."""

    entered_by_key = Signal()
    chosen_by_user = Signal(Row)

    def __init__(self, name: str, compact: bool = False) -> None:
        """With `compact`, a detail that fits beside the end of its message goes there."""
        super().__init__()
        self.compact = compact
        self._arriving = False
        self.rows: Sequence[Row] = ()
        self.setAccessibleName(name)
        self._painter = _Painter(self)
        self.setItemDelegate(self._painter)
        self.setMouseTracking(True)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setWordWrap(True)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.currentRowChanged.connect(self._choose)
        self.itemClicked.connect(self._choose)

    def _choose(self) -> None:
        if self.chosen and self.hasFocus() and not self._arriving:
            self.chosen_by_user.emit(self.chosen)

    def show_rows(self, rows: Sequence[Row]) -> None:
        if rows != self.rows:
            self.setCurrentRow(-1)
            self.clear()
            self.rows = rows
            for row in rows:
                QListWidgetItem(f"{row.message} {row.detail}", self).setToolTip(row.tooltip)

    def fit_rows(self, most: int) -> None:
        """Takes the height of its rows, up to that of `most` rows of one line."""
        needed = sum(max(_LINE_HEIGHT, self.sizeHintForRow(row)) for row in range(min(self.count(), most)))
        self.setFixedHeight(min(needed, _LINE_HEIGHT * most) + 4)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Qt makes the first row current. Passing through with Tab is not choosing it."""
        self._arriving = True
        super().focusInEvent(event)
        self._arriving = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.entered_by_key.emit()
        elif event.key() in _CHOOSING and (item := self.currentItem()) and not item.isSelected():
            item.setSelected(True)
            self._choose()
        else:
            super().keyPressEvent(event)

    def link_at(self, point: QPoint) -> BookLink | None:
        index = self.indexAt(point)
        if not index.isValid():
            return None
        return self._painter.link_at(
            self.rows[index.row()], QPointF(point - self.visualRect(index).topLeft())
        )

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        on_link = self.link_at(event.position().toPoint())
        self.viewport().setCursor(
            Qt.CursorShape.PointingHandCursor if on_link else Qt.CursorShape.ArrowCursor
        )
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        link = self.link_at(event.position().toPoint())
        super().mouseReleaseEvent(event)
        if link and event.button() is Qt.MouseButton.LeftButton:
            follow(self, link)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        """Offers the row's links in a menu, so that the keyboard can reach them."""
        if not (row := self.chosen):
            return
        links = {f"Read {link.clause.citation}": link for part in row.links for link in part if link.clause}
        links |= {"Read about this rule": BookLink(0, 0, row.rule)} if row.rule else {}
        links |= {"Show why this was found": BookLink(0, 0, row.why)} if row.why else {}
        if links:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            for words, link in links.items():
                menu.addAction(words, partial(follow, self, link))
            menu.popup(event.globalPos())

    @property
    def chosen(self) -> Row | None:
        return self.rows[self.currentRow()] if 0 <= self.currentRow() < len(self.rows) else None


def _underlined(link: BookLink) -> QTextLayout.FormatRange:
    span, letters = QTextLayout.FormatRange(), QTextCharFormat()
    letters.setFontUnderline(True)
    span.start, span.length, span.format = link.start, link.end - link.start, letters
    return span


class _Painter(QStyledItemDelegate):
    def __init__(self, owner: FindingsList) -> None:
        super().__init__(owner)
        self.owner = owner
        self._laid_out: dict[tuple[Row, int, str], _Parts] = {}

    def _parts(self, row: Row) -> _Parts:
        key = (row, self.owner.viewport().width(), self.owner.font().key())
        if key not in self._laid_out:
            if len(self._laid_out) >= _ROWS_KEPT:
                self._laid_out.clear()
            self._laid_out[key] = self._lay_out(row)
        return self._laid_out[key]

    def _lay_out(self, row: Row) -> _Parts:
        left, top = _ICON + 3 * _PAD, float(_PAD)
        width = max(60, self.owner.viewport().width() - left - _PAD)
        inks = (Ink.MUTED if row.ink is Ink.MUTED else Ink.TEXT, Ink.MUTED)
        parts: _Parts = []
        for text, ink, links in zip((row.message, row.detail), inks, row.links, strict=True):
            if text:
                font = QFont(self.owner.font())
                font.setBold(ink is Ink.TEXT and row.ink in (Ink.STOP, Ink.DOUBT))
                block = QTextLayout(text.replace("\n", "\u2028"), font)
                wrapping = QTextOption()
                wrapping.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
                block.setTextOption(wrapping)
                block.setFormats([_underlined(link) for link in links])
                block.setCacheEnabled(True)
                indent = 0.0
                if parts and self.owner.compact:
                    last = parts[0][0].lineAt(parts[0][0].lineCount() - 1)
                    taken = last.naturalTextWidth() + _PAD
                    if taken + QFontMetricsF(font).horizontalAdvance(text) + _PAD < width:
                        indent, top = taken, last.y()
                block.beginLayout()
                while (line := block.createLine()).isValid():
                    line.setLineWidth(width - indent)
                    line.setPosition(QPointF(left + indent, top))
                    top += line.height()
                block.endLayout()
                parts.append((block, ink, links))
                top += 1
        return parts

    def link_at(self, row: Row, point: QPointF) -> BookLink | None:
        for block, _, links in self._parts(row) if any(row.links) else ():
            for line in map(block.lineAt, range(block.lineCount())):
                if line.naturalTextRect().contains(point):
                    at = line.xToCursor(point.x(), line.CursorPosition.CursorOnCharacter)
                    return next((link for link in links if link.start <= at < link.end), None)
        return None

    def sizeHint(self, option: QStyleOptionViewItem, index: _Index) -> QSize:
        last = self._parts(self.owner.rows[index.row()])[-1][0]
        return QSize(60, round(last.boundingRect().bottom()) + _PAD)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: _Index) -> None:
        row, inks = self.owner.rows[index.row()], current_theme().inks
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, inks[Ink.BAND])
            painter.fillRect(QRect(option.rect.topLeft(), QSize(3, option.rect.height())), inks[Ink.PATH])
        painter.translate(option.rect.topLeft())
        icon(row.icon, row.ink).paint(painter, QRect(2 * _PAD - 2, _PAD - 1, _ICON, _ICON))
        for block, ink, _ in self._parts(row):
            painter.setPen(inks[ink])
            block.draw(painter, QPointF())
        painter.restore()
