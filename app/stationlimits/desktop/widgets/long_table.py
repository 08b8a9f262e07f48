"""A table of text that may have many thousands of rows, and may change while it is being read."""

from collections.abc import Callable, Sequence
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTableView

from stationlimits.desktop.widgets.basic import tooltip
from stationlimits.desktop.widgets.text_table import read_by_rows

_T = TypeVar("_T")
_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _Model(QAbstractTableModel):
    def __init__(
        self, parent: QTableView, headings: list[str], cells: Callable[[Any], Sequence[str]]
    ) -> None:
        super().__init__(parent)
        self._headings, self._cells = headings, cells
        self.rows: Sequence[Any] = ()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        named = orientation is Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self._headings[section] if named else None

    def data(self, index: _Index, role: int = 0) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        text = self._cells(self.rows[index.row()])[index.column()]
        return text if role == Qt.ItemDataRole.DisplayRole else tooltip(text)


class LongTable(QTableView, Generic[_T]):
    """A table that calls `cells` only for rows in view. `key` identifies a row when rows are replaced."""

    def __init__(
        self,
        name: str,
        columns: dict[str, int],
        cells: Callable[[_T], Sequence[str]],
        key: Callable[[_T], object],
    ) -> None:
        super().__init__(wordWrap=False)
        self._model, self._key = _Model(self, list(columns), cells), key
        self.setModel(self._model)
        read_by_rows(self, name, columns)
        self.verticalHeader().setDefaultSectionSize(24)

    @property
    def rows(self) -> Sequence[_T]:
        return self._model.rows

    @property
    def chosen(self) -> list[_T]:
        return [self.rows[index.row()] for index in self.selectionModel().selectedRows()]

    def show_rows(self, rows: Sequence[_T]) -> None:
        """The current row and the scroll position stay."""
        if list(map(self._key, rows)) == list(map(self._key, self.rows)):
            self._model.rows = rows
            self.viewport().update()
            return
        chosen, scrolled = self.chosen[:1], self.verticalScrollBar().value()
        self._model.beginResetModel()
        self._model.rows = rows
        self._model.endResetModel()
        for row in chosen:
            self.choose(row)
        self.verticalScrollBar().setValue(scrolled)

    def choose(self, row: _T) -> None:
        wanted = self._key(row)
        for at in (at for at, each in enumerate(self.rows) if self._key(each) == wanted):
            self.selectRow(at)
            return
