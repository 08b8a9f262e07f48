"""A shift's timetable, with the time that each train has lost."""

from PySide6.QtWidgets import QHeaderView

from stationlimits.desktop.widgets.text_table import TextTable
from stationlimits.training.shifts.crews import Progress
from stationlimits.training.shifts.run import Run
from stationlimits.training.shifts.timetable import Row, timetable_rows

_COLUMNS = {"Due": 48, "Train": 60, "Move": 100, "Now": 66, "Delay": 58}


class Timetable(TextTable):
    """Each booked move, in order of time, with those that are done last."""

    def __init__(self, run: Run) -> None:
        super().__init__("Timetable", _COLUMNS)
        self._run = run
        self.rows: list[Row] = []
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(list(_COLUMNS).index("Move"), QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        run.changed.listen(self._show_rows)
        self._show_rows()

    def _show_rows(self) -> None:
        rows = sorted(timetable_rows(self._run), key=lambda row: row.state is Progress.DONE)
        if rows != self.rows:
            self.rows = rows
            self.fill([self._cells(row) for row in rows])

    def _cells(self, row: Row) -> tuple[str, ...]:
        late = f"{row.late} min" if row.late else ""
        return self._run.shift.time_of(row.booked), row.train, row.move, row.state, late
