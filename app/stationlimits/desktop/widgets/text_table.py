"""A table of text that is only read."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTableView, QTableWidget, QTableWidgetItem

from stationlimits.desktop.widgets.basic import tooltip


def read_by_rows(table: QTableView, name: str, columns: dict[str, int]) -> None:
    """Sets a table up for reading only, and for selecting whole rows."""
    table.setAccessibleName(name)
    table.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.setTabKeyNavigation(False)
    table.setAlternatingRowColors(True)
    table.verticalHeader().hide()
    header = table.horizontalHeader()
    header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
    header.setHighlightSections(False)
    header.setStretchLastSection(True)
    for column, width in enumerate(columns.values()):
        table.setColumnWidth(column, width)


class TextTable(QTableWidget):
    """Rows that are selected one at a time. `columns` gives each heading's width, and the last stretches."""

    def __init__(self, name: str, columns: dict[str, int]) -> None:
        super().__init__(0, len(columns))
        self.setHorizontalHeaderLabels(list(columns))
        read_by_rows(self, name, columns)

    def fill(self, rows: Sequence[Iterable[object]]) -> list[list[QTableWidgetItem]]:
        self.setRowCount(len(rows))
        items = [[QTableWidgetItem(str(cell)) for cell in cells] for cells in rows]
        for row, cells in enumerate(items):
            for column, item in enumerate(cells):
                item.setToolTip(tooltip(item.text()))
                self.setItem(row, column, item)
        return items
