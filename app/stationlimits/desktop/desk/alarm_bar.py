"""The alarm for a lost register, or an authority that would no longer be permitted."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from stationlimits.desktop.desk.entries import Entries

_MOST_SHOWN = 3


class AlarmBar(QLabel):
    def __init__(self, desk: QWidget) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.setProperty("role", "alarm")
        self._desk = desk
        # Why each authority would no longer be permitted, by its number.
        self.causes: dict[int, str] = {}
        self._causes_for: object = None

    def show_entries(self, entries: Entries) -> None:
        before = self.causes
        if self._causes_for != (key := (entries.survey, entries.situation, entries.in_force)):
            self._causes_for, self.causes = key, entries.alarms_in(entries.situation)
        lines = [f"NO REGISTER. {entries.unreachable} Nothing can be issued."] if entries.unreachable else []
        lines += [
            f"ALARM: {authority.name} would no longer be permitted. {self.causes[authority.number]}"
            for authority in entries.in_force
            if authority.number in self.causes
        ]
        self.setText(
            "\n".join(lines[:_MOST_SHOWN]) + (" And more, listed below." if lines[_MOST_SHOWN:] else "")
        )
        self.setVisible(bool(lines))
        if self.causes.keys() - before.keys():
            QApplication.beep()
            QApplication.alert(self._desk.window())
