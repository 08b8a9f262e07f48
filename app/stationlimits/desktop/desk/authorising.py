"""What the controller does with authorities at the Desk. The register's code loads only when first needed."""

import time
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.in_force import Hold, InForce, Status, alarm
from stationlimits.authority.verdict import Outcome, Verdict
from stationlimits.authority.ways import Way
from stationlimits.desktop.desk.authority_dialogs import (
    ConfirmDialog,
    EndDialog,
    IssueDialog,
    ReadBackDialog,
    TripDialog,
)
from stationlimits.desktop.desk.watching import says_the_same, watching
from stationlimits.desktop.form_dialog import TextDialog
from stationlimits.desktop.patience import load_modules
from stationlimits.desktop.reprint import reprint
from stationlimits.desktop.widgets import ask, tell
from stationlimits.errors import InputError
from stationlimits.railway.situation import State
from stationlimits.railway.survey import name_key

if TYPE_CHECKING:
    from stationlimits.desktop.desk.desk import Desk
    from stationlimits.register.life import Proposal

_CHANGED = "The situation has changed, so this cannot be issued. Cancel, and look at the Desk again."


class Authorising:
    def __init__(self, desk: "Desk") -> None:
        self.desk, self.duty = desk, desk.duty

    def _propose(
        self, verdict: Verdict, latest: Callable[[], object], again: int | None = None
    ) -> "Proposal | None":
        """`latest` gives the movement's verdict now. The register tests it once more as it records it."""
        from stationlimits.register.life import Proposal

        desk, link, now = self.desk, self.duty.link, datetime.now().astimezone()
        assert link is not None
        try:
            second_check = link.read(lambda reader: reader.needs_second_check())
        except InputError as error:
            tell(desk, "Nothing can be issued.", error)
            return None
        dialog = IssueDialog(
            desk, Briefing(verdict), desk.settings.controller, second_check, not self.duty.live
        )
        if again:
            dialog.setWindowTitle(
                f"Authorise {verdict._measures.train.name} to move on, under authority {again}"
            )

        def look() -> None:
            changed = "" if says_the_same(latest(), verdict) else _CHANGED
            dialog.bar(self._no_verdicts() or changed)

        with watching(desk, look):
            if not dialog.ask():
                return None
        desk.settings.controller = dialog.controller.text()
        return Proposal.of(
            verdict, now, dialog.checked_by.text(), training=not self.duty.live, reason=dialog.reason.text()
        )

    def _no_verdicts(self) -> str:
        return str(self.desk.withheld or self.desk.entries.unreachable)

    def issue(self) -> None:
        load_modules("register.life")
        from stationlimits.register.life import issue

        verdict = self.desk.result
        if not isinstance(verdict, Verdict) or verdict.outcome is not Outcome.PERMITTED:
            return
        self.duty.begin_practice()
        request = verdict._measures.request
        if proposal := self._propose(verdict, lambda: self.desk.result):
            issued = self.duty.act(
                "Nothing was issued.", lambda writer, served: issue(writer, served, request, proposal)
            )
            if issued:
                self.read_back(issued[0])

    def _moving_on(self, authority: InForce) -> Verdict | InputError:
        from stationlimits.register.life import moving_on

        served, latest = self.duty.served, self.duty.latest
        assert served is not None and latest is not None
        try:
            return self.desk.withheld or moving_on(served, latest.state, authority.number, time.time())
        except InputError as error:
            return error

    def authorise_again(self, authority: InForce) -> None:
        from stationlimits.register.life import authorise_again

        verdict, refusal = self._moving_on(authority), "It cannot be authorised again."
        if isinstance(verdict, InputError):
            tell(self.desk, refusal, verdict)
        elif verdict.outcome is not Outcome.PERMITTED:
            tell(self.desk, refusal, f"{verdict.findings[0].message} {verdict.findings[0].remedy}")
        elif proposal := self._propose(verdict, partial(self._moving_on, authority), authority.number):
            issued = self.duty.act(refusal, lambda w, s: authorise_again(w, s, authority.number, proposal))
            if issued:
                self.read_back(issued[0])

    def read_back(self, authority: InForce) -> None:
        from stationlimits.register.life import read_back
        from stationlimits.register.records import record

        assert self.duty.link is not None
        self.desk.in_force.choose(authority.number)
        try:
            script = self.duty.link.read(lambda reader: record(reader, authority.number)).script
        except InputError as error:
            tell(self.desk, f"Authority {authority.number} is issued, but its words cannot be read.", error)
            return
        dialog = ReadBackDialog(
            self.desk, authority, script, not self.duty.live, lambda: self.reprint(authority)
        )
        with watching(self.desk, lambda: dialog.bar(self._against_saying(authority))):
            confirmed = dialog.ask()
        if confirmed:
            self.duty.act("The read-back was not recorded.", lambda w, s: read_back(w, s, authority.number))

    def _against_saying(self, authority: InForce) -> str:
        """Why the words of an authority that has been issued should not now be given, if there is a cause."""
        entries = self.desk.entries
        if cause := self._no_verdicts():
            return cause
        now = next((each for each in entries.in_force if each.number == authority.number), None)
        if now is None or now.status is Status.SUSPENDED or now.steps != authority.steps:
            return f"Another desk has ended or suspended authority {authority.number}."
        cause = alarm(entries.survey, entries.situation, entries.in_force, now)
        return cause and f"Authority {authority.number} would no longer be permitted. {cause}"

    def reprint(self, authority: InForce) -> None:
        assert self.duty.link is not None
        reprint(self.desk, self.duty.link, authority.number, self.desk.settings.folder)

    def end(self, authority: InForce, cancelling: bool) -> None:
        from stationlimits.register.life import end

        dialog = EndDialog(self.desk, self.desk.entries, authority, cancelling)
        if dialog.ask():
            said = (dialog.standing, dialog.vehicles.ticked, dialog.reason.text() if cancelling else None)
            self.duty.act("The authority is still in force.", lambda w, s: end(w, s, authority.number, *said))

    def suspend(self, authority: InForce) -> None:
        from stationlimits.register.life import suspend

        dialog = TripDialog(self.desk, self.desk.entries, authority)
        if dialog.ask():
            said = (dialog.what.currentText(), dialog.standing)
            self.duty.act(
                "The authority was not suspended.", lambda w, s: suspend(w, s, authority.number, *said)
            )

    def has_stopped(self, hold: Hold) -> None:
        from stationlimits.register.desk_changes import has_now_stopped

        entries = self.desk.entries
        train = next((t for t in entries.whole.trains if name_key(t.id) == name_key(hold.against)), None)
        if train and (authority := entries.authority_of(train.id)):
            self.end(authority, cancelling=authority.status is not Status.READ_BACK)
        elif train:
            self.desk.trains.stop(train)
        elif entries.situation.stated.get(hold.against) is State.PROCEED:
            self.desk.open_menu(hold.against)
        elif ask(
            self.desk,
            f"Has the movement of {hold.against_name} stopped?",
            f"Block {hold.block} is then no longer held against it.",
            ["It has stopped"],
        ):
            self.duty.act("The block is still held.", lambda w, s: has_now_stopped(w, s, hold.against))

    def change_blocking(self, track: str, state: State | None) -> None:
        entries = self.desk.entries
        name, why = entries.survey.layout.name_of(track), entries.blocking.get(track)
        if (why is not None) == (state is State.BLOCKED):
            return
        dialog = TextDialog(
            self.desk, f"Remove the blocking from {name}" if why else f"Block {name}", "Reason"
        )
        if dialog.ask():
            self.duty.change_situation(self.desk.entries.with_state(track, state).situation, dialog.text)

    def take_way(self, way: Way) -> None:
        """The request changes at once. The situation changes only as far as the controller confirms."""
        desk = self.desk
        if way.waits_for:
            tell(desk, way.words, "When it has, click that train and say where it stands.", warning=False)
        elif not way.changes or ConfirmDialog(desk, [change.done for change in way.changes]).ask():
            entries = desk.entries.asking(way.request)
            situation = entries.situation
            for change in way.changes:
                situation = situation.with_state(change.thing, change.state)
            desk.history.change(
                "take a way forward", replace(entries, situation=situation).without_stray_ticks()
            )
