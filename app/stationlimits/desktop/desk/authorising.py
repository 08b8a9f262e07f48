"""Asking the controller what each of an authority's commands needs, and then sending it to the desk."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.in_force import Hold, InForce, Status
from stationlimits.authority.verdict import Outcome, Verdict, measures_of
from stationlimits.desk.describing import says_the_same
from stationlimits.desk.desk import Desk
from stationlimits.desk.reports import Restrained
from stationlimits.desktop.desk.actions import Action, Actions
from stationlimits.desktop.desk.dialogs.authority_dialogs import IssueDialog, ReadBackDialog
from stationlimits.desktop.desk.dialogs.standing_dialogs import (
    CorrectionDialog,
    EndDialog,
    TripDialog,
    WhichDialog,
)
from stationlimits.desktop.desk.trains import confirm_report, stop_train
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.widgets.basic import ask, show_message
from stationlimits.desktop.widgets.blocking import load_modules
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.desktop.widgets.issued_checklist import reprint
from stationlimits.desktop.widgets.reporting import recording, reporting
from stationlimits.railway.kinds import State
from stationlimits.support.errors import InputError, listed

_CHANGED = "The situation has changed, so this cannot be issued. Cancel, and look at the Desk again."


class Authorising(QObject):
    """Opens the dialogs of an authority's life."""

    # Carries the number of the authority whose words are being given.
    reading_back = Signal(int)
    menu_wanted = Signal(str)

    def __init__(self, parent: QWidget, desk: Desk, settings: Settings) -> None:
        super().__init__(parent)
        self._parent, self._desk, self._settings = parent, desk, settings

    def actions_for(self, authority: InForce) -> Actions:
        next_step: dict[Status, Action] = {
            Status.ISSUED: ("Read back…", partial(self.read_back, authority)),
            Status.READ_BACK: ("Fulfil…", partial(self._end, authority, False)),
            Status.SUSPENDED: ("Authorise again…", partial(self._authorise_again, authority.number)),
        }
        return [
            next_step[authority.status],
            ("Trip or overrun…", partial(self._suspend, authority)),
            ("Cancel…", partial(self._end, authority, True)),
            ("Reprint…", partial(self._reprint, authority)),
        ]

    def issue(self) -> None:
        load_modules("desk.authorities")
        self._desk.catch_up()
        verdict = self._desk.result if self._desk.sync.settle() else None
        if isinstance(verdict, Verdict) and verdict.outcome is Outcome.PERMITTED:
            with recording(self._parent, "Practice could not begin."):
                self._desk.sync.begin_practice()
                self._propose(verdict, lambda: self._desk.result, "Nothing was issued.")

    def _authorise_again(self, number: int) -> None:
        latest, refusal = partial(self._desk.authorities.moving_on, number), "It cannot be authorised again."
        if isinstance(verdict := latest(), InputError):
            show_message(self._parent, refusal, verdict)
        elif verdict.outcome is not Outcome.PERMITTED:
            show_message(self._parent, refusal, f"{verdict.findings[0].message} {verdict.findings[0].remedy}")
        else:
            self._propose(verdict, latest, refusal, again=number)

    def _propose(
        self, verdict: Verdict, latest: Callable[[], object], failure: str, again: int | None = None
    ) -> None:
        """Goes through the assurances, issues, and asks for the read-back. `latest` gives the verdict now."""
        authorities, practice = self._desk.authorities, not self._desk.sync.live
        now = authorities.now

        def obstacle() -> str:
            return authorities.why_no_verdicts or ("" if says_the_same(latest(), verdict) else _CHANGED)

        with reporting(self._parent, "Nothing can be issued."):
            if checked := authorities.checks.already_checked(verdict, again):
                with recording(self._parent, failure):
                    self.read_back(authorities.checks.issue(checked))
                return
            policy = authorities.policy()
            dialog = IssueDialog(self._parent, Briefing(verdict), self._settings.controller, policy, practice)
            if again:
                train = measures_of(verdict).train.name
                dialog.setWindowTitle(f"Authorise {train} to move on, under authority {again}")
            if self.ask_unless(obstacle, dialog):
                self._settings.controller = dialog.controller.text()
                with recording(self._parent, failure):
                    if policy.checked_at_another_desk:
                        authorities.checks.propose(verdict, dialog.reason.text(), again)
                        return
                    issued = authorities.issue(
                        verdict, dialog.reason.text(), dialog.checked_by.text(), now, again
                    )
                    self.read_back(issued)

    def ask_unless(self, obstacle: Callable[[], str], dialog: FormDialog) -> bool:
        """Bars the dialog while there is an obstacle, which another desk or the clock may bring."""

        def look() -> None:
            dialog.bar(obstacle())

        look()
        with self._desk.changed.listening(look), self._desk.sync.changed.listening(look):
            return dialog.ask()

    def read_back(self, authority: InForce) -> None:
        authorities, number, practice = self._desk.authorities, authority.number, not self._desk.sync.live
        self.reading_back.emit(number)
        with reporting(self._parent, f"Authority {number} is issued, but its words cannot be read."):
            script, show_checklist = authorities.script(number), partial(self._reprint, authority)
            dialog = ReadBackDialog(
                self._parent, authority, script, authorities.limit_line(number), practice, show_checklist
            )
            dialog.wrong_button.clicked.connect(lambda: self._wrong_read_back(dialog, number))
            if self.ask_unless(partial(authorities.why_not_to_say, authority), dialog):
                with recording(self._parent, "The read-back was not recorded."):
                    authorities.read_back(number, dialog.driver.text())

    def _wrong_read_back(self, dialog: ReadBackDialog, number: int) -> None:
        with recording(dialog, "The wrong read-back was not recorded."):
            self._desk.authorities.wrong_read_back(number, dialog.driver.text(), dialog.mistake.text())
            dialog.say_again()

    def _reprint(self, authority: InForce) -> None:
        self._desk.sync.settle()
        connection, why_not = (
            self._desk.sync.connection,
            partial(self._desk.authorities.why_not_to_say, authority),
        )
        assert connection is not None
        reprint(self._parent, connection, authority.number, self._settings.folder, why_not=why_not)

    def _end(self, authority: InForce, cancelling: bool) -> None:
        number = authority.number
        indicated = self._desk.feed.arrived.get(number, ())
        dialog = EndDialog(self._parent, self._desk.entries, authority, cancelling, indicated)

        def ended() -> str:
            in_force = any(each.number == number for each in self._desk.entries.in_force)
            return "" if in_force else f"Authority {number} has just been ended."

        if self.ask_unless(ended, dialog):
            where = (
                dialog.standing,
                dialog.left,
                dialog.overrun.isChecked(),
                dialog.clear_behind.isChecked(),
            )
            with recording(self._parent, "The authority is still in force."):
                if cancelling:
                    self._desk.authorities.cancel(number, dialog.reason.text(), *where)
                else:
                    self._desk.authorities.fulfil(number, *where)

    def correct(self) -> None:
        """Corrects where a train was said to have stopped, as its authority was fulfilled or cancelled."""
        load_modules("desk.authorities")
        with recording(self._parent, "Nothing was corrected."):
            if not (found := self._desk.authorities.correctable()):
                raise InputError("No train still stands where a Fulfil or a Cancel left it.")
            choice = WhichDialog(self._parent, [each.authority for each in found]) if found[1:] else None
            if choice and not choice.ask():
                return
            wrong = found[choice.which.currentIndex() if choice else 0]
            told = f"{wrong.entry.at.astimezone():%H:%M}, {wrong.entry.actor}. {wrong.entry.summary}"
            dialog = CorrectionDialog(self._parent, self._desk.entries, wrong.authority, told)
            if dialog.ask():
                where = (dialog.standing, dialog.overrun.isChecked(), dialog.clear_behind.isChecked())
                self._desk.authorities.correct(wrong.authority.number, dialog.reason.text(), *where)

    def _suspend(self, authority: InForce) -> None:
        dialog = TripDialog(self._parent, self._desk.entries, authority)
        if dialog.ask():
            with recording(self._parent, "The authority was not suspended."):
                self._desk.authorities.suspend(authority.number, dialog.what.currentText(), dialog.standing)

    def has_stopped(self, hold: Hold) -> None:
        """Asks whatever will show that the movement which a block is held against has stopped."""
        entries, name = self._desk.entries, hold.against_name
        train = entries.train_held_against(hold)
        detail = f"Block {hold.block} is then no longer held against it."
        question, answer = f"Has the movement of {name} stopped?", "It has stopped"
        if hold.runs_past:
            signals = listed(map(entries.analysis.layout.name_of, hold.runs_past))
            question, answer = f"Has {name} stopped, and will it stay?", "It has stopped and will stay"
            detail = (
                f"Automatic signal {signals} cannot hold it. Its driver must have been told to go no "
                f"further, and have read that back. {detail}"
            )
        if train and (authority := entries.authority_of(train.id)):
            self._end(authority, cancelling=authority.status is not Status.READ_BACK)
        elif train and train.movement:
            stop_train(self._parent, self._desk, train)
        elif train:
            confirm_report(self._parent, self._desk, Restrained(train))
        elif entries.situation.stated.get(hold.against) is State.PROCEED:
            self.menu_wanted.emit(hold.against)
        elif ask(self._parent, question, detail, [answer]):
            with recording(self._parent, "The block is still held."):
                self._desk.authorities.report_stopped(hold.against)
