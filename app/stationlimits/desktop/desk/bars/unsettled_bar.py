"""The rows at the foot of the window for entries that are not recorded, and for "assume normal" when due."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from stationlimits.desk.describing import normal_due_words
from stationlimits.desk.desk import Desk
from stationlimits.desk.unrecorded import Unrecorded
from stationlimits.desktop.widgets.basic import ask, button, give_role, label, tooltip
from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox, panel, vbox
from stationlimits.desktop.widgets.findings_list import FindingsList, Row
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.diagram.shapes import Ink

_ROWS_SHOWN, _CLOCK_MS = 3, 1000


class UnsettledBar(QWidget):
    """Says why this desk can permit nothing for now, with the buttons that put it right."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._shown: list[Unrecorded] = []
        self.list = FindingsList("Entries that are not recorded")
        self.again, self.withdraw = (
            button("Try again now", self._try_again),
            button("Withdraw…", self._withdraw),
        )
        self._entries = panel(
            hbox((self.list, 1), self.again, self.withdraw, margins=(10, 2, 10, 2), spacing=10)
        )
        self.normal = label(wrap=True)
        self.confirm = button("Confirm: all that is &not marked is normal", self._confirm)
        self._normal = panel(hbox((self.normal, 1), self.confirm, margins=(0, 0, 10, 0), spacing=10))
        vbox(self._entries, self._normal, on=self, margins=NO_MARGINS, spacing=0)
        desk.changed.listen(self._show)
        desk.sync.changed.listen(self._show)
        timer = QTimer(self, interval=_CLOCK_MS)
        timer.timeout.connect(self._as_time_passes)
        timer.start()
        self._show()

    def _show(self) -> None:
        chosen, waiting = self._chosen, self._desk.sync.outbox.waiting
        rows = [_row(entry) for entry in waiting]
        if self._shown != waiting or rows != list(self.list.rows):
            self._shown = list(waiting)
            self.list.show_rows(rows)
            self.list.setCurrentRow(waiting.index(chosen) if chosen and chosen in waiting else 0)
        self._entries.setVisible(bool(rows))
        self._as_time_passes()

    def _as_time_passes(self) -> None:
        self.list.fit_rows(_ROWS_SHOWN)
        self._show_normal()

    def _show_normal(self) -> None:
        entries, latest = self._desk.entries, self._desk.sync.latest
        words = normal_due_words(entries, latest.policy.normal_lasts_minutes) if latest else ""
        self.normal.setText(words)
        give_role(self.normal, "complaint" if entries.normal_has_lapsed else "hint")
        self._normal.setVisible(bool(words))

    @property
    def _chosen(self) -> Unrecorded | None:
        return self._shown[row] if 0 <= (row := self.list.currentRow()) < len(self._shown) else None

    def _try_again(self) -> None:
        if entry := self._chosen:
            self._desk.sync.try_again(entry)

    def _withdraw(self) -> None:
        if entry := self._chosen:
            detail = f"{entry.words}\n\nMovements will then be tested as if it had never been entered."
            if ask(self, "Withdraw this entry?", detail, ["Withdraw it"], "Keep it", careful=True):
                self._desk.sync.withdraw(entry)

    def _confirm(self) -> None:
        with recording(self, "It was not confirmed."):
            self._desk.confirm_normal()


def _row(entry: Unrecorded) -> Row:
    why = f"CLASH: {entry.cause}" if entry.clashes else f"Trying again. {entry.cause}"
    words = f"NOT RECORDED ({entry.time}): {entry.words} {why}"
    return Row("database-alert-outline", Ink.STOP, words, tooltip=tooltip(entry.words, why))
