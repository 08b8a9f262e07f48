"""The dialog in which the incoming controller accepts a handover."""

from PySide6.QtWidgets import QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.widgets.basic import WrappingList, label, line_edit
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.register.changes.shift import HANDOVER_CHANGED


class HandoverDialog(FormDialog):
    """Lists what is being taken on, and records its acceptance."""

    def __init__(self, parent: QWidget, desk: Desk, outgoing: str, incoming: str) -> None:
        super().__init__(parent, "Accept a handover", 760)
        self._desk, self._shown = desk, desk.shift.to_accept()
        self.lines = WrappingList("What is being handed over", 2)
        self.lines.addItems(self._shown)
        self.lines.setMinimumHeight(260)
        self.outgoing = line_edit("Name of the outgoing controller", text=outgoing)
        self.incoming = line_edit("Name of the incoming controller", "Your name", text=incoming)
        self.form.addRow(
            label("Go through this together. By accepting it, you take over this desk.", wrap=True)
        )
        self.form.addRow(self.lines)
        self.form.addRow("&Handed over by", self.outgoing)
        self.form.addRow("&Taken over by", self.incoming)
        login = f"It is recorded under the login {desk.sync.identity}. If that is not yours, log in first."
        self.form.addRow(label(login, "muted", wrap=True))
        self.add_buttons("&Accept the handover")
        self.incoming.setFocus()

    def bar_if_changed(self) -> None:
        changed = HANDOVER_CHANGED if self._desk.shift.to_accept() != self._shown else ""
        self.bar(self._desk.entries.unreachable or changed)

    def read(self) -> None:
        self._desk.shift.accept(self.incoming.text(), self.outgoing.text(), self._shown)


def take_over(parent: QWidget, desk: Desk, settings: Settings) -> None:
    with reporting(parent, "The handover cannot be shown."):
        # The saved name is the incoming controller's if they have logged in afresh.
        relieved, saved = desk.shift.relieved(), settings.controller
        dialog = HandoverDialog(parent, desk, relieved or saved, saved if relieved else "")
        dialog.bar_if_changed()
        with desk.sync.changed.listening(dialog.bar_if_changed):
            dialog.ask()
