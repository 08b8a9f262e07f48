"""The foot of the window: movements that wait for a second check, and a clock that is out."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desktop.desk.actions import Actions
from stationlimits.desktop.desk.second_checks import SecondCheckActions
from stationlimits.desktop.widgets.basic import HintLine, button
from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox, panel, vbox
from stationlimits.desktop.widgets.findings_list import FindingsList, Row
from stationlimits.diagram.shapes import Ink
from stationlimits.register.clock import clock_warning
from stationlimits.register.model.pending import PendingCheck

_ROWS_SHOWN, _CLOCK_MS = 2, 1000


class NoticeBar(QWidget):
    """Lists second checks and warns of the clock. It is below the diagram so as never to shift it."""

    def __init__(self, desk: Desk, checking: SecondCheckActions) -> None:
        super().__init__()
        self._desk, self._checking = desk, checking
        self._shown: list[tuple[PendingCheck, Row, Actions]] = []
        self.list, self.clock = FindingsList("Second checks"), HintLine("complaint")
        self.clock.setAccessibleName("Clock warning")
        self.buttons = [button("", partial(self._press, at), primary=not at) for at in range(2)]
        self._checks = panel(hbox((self.list, 1), *self.buttons, margins=(10, 2, 10, 2), spacing=10))
        vbox(self._checks, self.clock, on=self, margins=NO_MARGINS, spacing=0)
        self.list.currentRowChanged.connect(self._show_buttons)
        desk.changed.listen(self._show_checks)
        desk.sync.changed.listen(self._show_checks)
        timer = QTimer(self, interval=_CLOCK_MS)
        timer.timeout.connect(self._show_clock)
        timer.start()
        self._checks.hide()
        self.clock.hide()

    def _show_clock(self) -> None:
        self.clock.say(warning := clock_warning(self._desk.entries.clock.offset))
        self.clock.setVisible(bool(warning))

    def _rows(self) -> Iterator[tuple[PendingCheck, Row, Actions]]:
        do, here = self._checking, self._desk.sync.identity
        for each in self._desk.sync.recorded.pending:
            withdraw = partial(do.withdraw, each)
            if each.proposed.identity != here:
                if each.may_be_checked_by(here) and not (each.checked or each.ended):
                    words = f"SECOND CHECK WANTED by {each.proposed}: {each.movement}."
                    actions: Actions = [("Check it…", partial(do.check, each))]
                    actions.append(("Refuse it…", partial(do.refuse, each)))
                    yield each, Row("account-check-outline", Ink.DOUBT, words), actions
            elif each.ended:
                words = f"NOT ISSUED: {each.movement}. {each.ended}"
                yield each, Row("close-circle-outline", Ink.STOP, words), [("Dismiss", withdraw)]
            elif each.checked:
                words = f"CHECKED by {each.checked}, and not yet issued: {each.movement}."
                actions = [("Issue it…", partial(do.issue, each)), ("Withdraw", withdraw)]
                yield each, Row("check-circle-outline", Ink.PATH, words), actions
            else:
                words = f"NOT ISSUED: {each.movement} is waiting for a second check from another desk."
                yield each, Row("timer-sand", Ink.DOUBT, words), [("Withdraw", withdraw)]

    def _show_checks(self) -> None:
        found, before = list(self._rows()), [pending for pending, _, _ in self._shown]
        if [pending for pending, _, _ in found] != before:
            # The buttons must go on meaning the same movement when another is proposed.
            chosen = before[self.list.currentRow()].seq if self.list.chosen else None
            self._shown = found
            self.list.show_rows([row for _, row, _ in found])
            self.list.setCurrentRow(next((at for at, each in enumerate(found) if each[0].seq == chosen), 0))
            self._checks.setVisible(bool(found))
            self.list.fit_rows(_ROWS_SHOWN)
            if any(pending not in before for pending, _, _ in found):
                QApplication.alert(self.window())
        self._show_buttons()

    def _actions(self) -> Actions:
        row = self.list.currentRow()
        return self._shown[row][2] if 0 <= row < len(self._shown) else []

    def _show_buttons(self) -> None:
        """A lone action takes the second button, so that a click meant to withdraw can never issue."""
        words = ["", "", *(text for text, _ in self._actions())][-2:]
        for each, text in zip(self.buttons, words, strict=True):
            each.setText(text)
            each.setVisible(bool(text))
            each.setEnabled(not self._desk.entries.unreachable)

    def _press(self, at: int) -> None:
        self._actions()[at - 2][1]()
