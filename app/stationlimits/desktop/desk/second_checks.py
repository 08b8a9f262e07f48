"""Giving or refusing a second check for another desk, and issuing what has been checked."""

from PySide6.QtWidgets import QWidget

from stationlimits.authority.verdict import measures_of
from stationlimits.desk.desk import Desk
from stationlimits.desktop.desk.authorising import Authorising
from stationlimits.desktop.desk.diagram import DeskDiagram
from stationlimits.desktop.desk.dialogs.authority_dialogs import TickingDialog, TickList
from stationlimits.desktop.desk.dialogs.fitted_dialog import large
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.widgets.basic import label, line_edit
from stationlimits.desktop.widgets.form_dialog import TextDialog
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.register.model.pending import PendingCheck
from stationlimits.support.errors import InputError

_DIAGRAM_HEIGHT = 200
_NOT_WAITING = "It is no longer waiting: it has lapsed, or been withdrawn, or checked at another desk."


class CheckDialog(TickingDialog):
    """Has the second person tick each assurance for themselves."""

    def __init__(self, parent: QWidget, desk: Desk, pending: PendingCheck, controller: str) -> None:
        verdict = desk.authorities.checks.verdict_on(pending)
        self.assurances = TickList("Assurances", pending.assurances)
        super().__init__(parent, "Second check", 900, self.assurances)
        self.controller = line_edit("Your name", text=controller)
        self.assurances.typing_goes_to = self.controller
        asked = f"Proposed by {pending.proposed} at {pending.proposed.at.astimezone():%H:%M}."
        self.form.addRow(large(pending.movement))
        self.form.addRow(label(f"{asked} Reason: {pending.request.reason}", wrap=True))
        # The dialog covers the Desk, which may be showing another station.
        self.view = DeskDiagram(desk)
        self.view.setFixedHeight(_DIAGRAM_HEIGHT)
        self.view.show_verdict(verdict)
        self.view.fit(self.view.picture.home(measures_of(verdict).train.tracks))
        self.form.addRow(self.view)
        self.form.addRow(label("Confirm each assurance for yourself, then click it or press Space.", "muted"))
        self.form.addRow(self.assurances)
        self.form.addRow("C&hecked by", self.controller)
        self.add_buttons("I have &checked it", "Not yet")
        self.assurances.setFocus()

    def read(self) -> None:
        super().read()
        if not self.controller.text().strip():
            raise InputError("Enter your name. It goes on the record.")


class SecondCheckActions:
    """Asks what each step of a second check needs, and then sends it to the desk."""

    def __init__(self, parent: QWidget, desk: Desk, settings: Settings, authorising: Authorising) -> None:
        self._parent, self._desk, self._settings, self._authorising = parent, desk, settings, authorising

    def check(self, pending: PendingCheck) -> None:
        desk = self._desk

        def obstacle() -> str:
            waits = pending in desk.sync.recorded.pending
            return desk.authorities.why_no_verdicts or ("" if waits else _NOT_WAITING)

        with recording(self._parent, "The check was not recorded."):
            dialog = CheckDialog(self._parent, desk, pending, self._settings.controller)
            if self._authorising.ask_unless(obstacle, dialog):
                self._settings.controller = dialog.controller.text()
                desk.authorities.checks.confirm(pending)

    def refuse(self, pending: PendingCheck) -> None:
        dialog = TextDialog(self._parent, f"What is wrong with {pending.movement}?", "Reason")
        if dialog.ask():
            with recording(self._parent, "The refusal was not recorded."):
                self._desk.authorities.checks.refuse(pending, dialog.text)

    def withdraw(self, pending: PendingCheck) -> None:
        with recording(self._parent, "It was not withdrawn."):
            self._desk.authorities.checks.withdraw(pending)

    def issue(self, pending: PendingCheck) -> None:
        with recording(self._parent, "Nothing was issued."):
            self._authorising.read_back(self._desk.authorities.checks.issue(pending))
