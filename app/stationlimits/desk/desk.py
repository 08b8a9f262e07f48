"""A controller's desk. The window, the command line and Training all work it through these commands.

    desk = Desk(Entries(analysis), controller=lambda: "A. Smith")
    desk.sync.go_live(location)
    desk.set_state(home, State.FAILED)
    desk.place_train(Train("1K21", (approach,)))
    desk.choose_limit(starter)
    desk.tick_signals([home])
    authority = desk.authorities.issue(desk.result, "Lamp out")

A command returns once it is done and recorded. If it is refused, it raises InputError and the desk goes
back to what the register holds. If a live register fails, it raises NotRecorded, and the desk keeps the entry
in `sync.outbox`. A window's busy desk does not wait for a change to the situation: see `quick_changes.py`.
Use a desk from one thread.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from stationlimits.authority.bearing import Changed, bearing_on
from stationlimits.authority.in_force import InForce
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.authority.ways_forward import WayForward
from stationlimits.desk.alarms import Alarms
from stationlimits.desk.drafting import aiming_at, asking, without_stray_ticks
from stationlimits.desk.entries import Draft, Entries, check_restriction
from stationlimits.desk.feed_commands import FeedCommands
from stationlimits.desk.following import SIMULATED
from stationlimits.desk.notification import Notification
from stationlimits.desk.register_mirror import Connect
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.desk.reports import Report
from stationlimits.desk.shift import Shift
from stationlimits.desk.shunting import Shunting
from stationlimits.desk.worksites import Worksites
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.carry_over import carry_over
from stationlimits.railway.indications import Indications
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import CIRCUIT_FAILED, Direction, Situation, Train
from stationlimits.register.changes.assuming import confirm_normal
from stationlimits.register.changes.desk_changes import Check
from stationlimits.register.changes.worksite_watch import refuse_if_blocking_changes
from stationlimits.register.model.lapsing import with_reports_lapsed
from stationlimits.register.model.order import with_order
from stationlimits.register.model.restraints import relying_on
from stationlimits.register.storage.connection import RegisterConnection
from stationlimits.support.errors import InputError
from stationlimits.support.files import user_name
from stationlimits.support.undo import UndoHistory

if TYPE_CHECKING:
    from stationlimits.desk.authorities import Authorities

Result = Verdict | InputError | None


class Desk:
    """What is entered, the verdict on it, and the commands that change it.

    `controller` gives the name that goes on the record. A window passes a `connect` that works off its
    thread, and a small `judged_at_once` so that it can judge the other alarms between the user's events.
    """

    def __init__(
        self,
        entries: Entries | None = None,
        controller: Callable[[], str] = user_name,
        connect: Connect = RegisterConnection,
        judged_at_once: float = math.inf,
    ) -> None:
        # Sent whenever the entries or the result may be different.
        self.changed = Notification[[]]()
        self._history = UndoHistory(entries or Entries(LayoutAnalysis(Layout(""))), self.refresh)
        self.sync = RegisterSync(self._history, controller, connect, judged_at_once)
        self.shunting = Shunting(self.sync, self.change)
        self.worksites = Worksites(self.sync)
        self.shift = Shift(self.sync)
        self.feed = FeedCommands(self._history, self.sync, self.change)
        self.alarms = Alarms(self.entries, judged_at_once, lambda: bool(self.sync.outbox.in_flight))
        self._result: Result = None
        # Whether the result rests on a heartbeat, and whether anything far off has changed since.
        self._result_is_indicated = self._changed_far_off = False
        # While this is set, it stands in for every verdict.
        self.withheld: InputError | None = None
        # What the controller last entered, and what that became on an edited layout.
        self._carried: tuple[Entries, Entries] | None = None
        self._judged_as_lapsed = False
        self.refresh()

    @property
    def entries(self) -> Entries:
        return self._history.value

    @property
    def result(self) -> Result:
        """The verdict on the draft, why there is none, or None until it has a train and a limit."""
        if self._result_is_indicated and self.entries.feed_has_run_out:
            self._result_is_indicated, self._result = False, None
            self._result = self.result_of(self.entries)
        return self._result

    @cached_property
    def authorities(self) -> "Authorities":
        from stationlimits.desk.authorities import Authorities  # SQLModel and ReportLab are slow to import.

        return Authorities(self.sync, lambda: self.withheld)

    def load(self, entries: Entries) -> None:
        """Leaves any register and starts afresh, with nothing to undo."""
        self.close()
        self._carried = None
        self.feed.start_afresh()
        self._history.reset(entries)

    def close(self) -> None:
        self.sync.detach()

    def use_layout(self, edited: LayoutAnalysis) -> list[str]:
        """Moves practice to an edited layout, and gives the names of what is lost. A live desk stays put."""
        if self.sync.connection:
            return [] if self.sync.live else self.sync.practise_on(edited)
        # Starting again from what was entered lets an edit that was undone lose nothing.
        entered = self._carried[0] if self._carried and self.entries is self._carried[1] else self.entries
        situation, lost = carry_over(entered.situation, entered.analysis.layout, edited.layout)
        self._carried = (entered, entered.on_layout(edited, situation))
        self._history.reset(self._carried[1])
        return lost

    # The verdict

    def refresh(self) -> None:
        """Judges the draft and the authorities in force again."""
        self._result = None  # If judging fails, the last verdict must not stand.
        self._judged_as_lapsed = self.entries.normal_has_lapsed
        try:
            self.feed.bring_up()
            self.alarms.review(self.entries)
            self._judge_draft()
        finally:
            self.changed.send()

    def _judge_draft(self) -> None:
        self._result_is_indicated = bool(self.entries.sight) and not self.entries.feed_has_run_out
        self._result, self._changed_far_off = self.result_of(self.entries), False

    def follow(
        self, indications: Indications | None, freshest: Callable[[], Indications] | None = None
    ) -> None:
        """Takes a feed's latest snapshot or, with None, stops following it. A feed that is lost is not None.

        `freshest` is called on any thread for the snapshot that a write to the register is to rest on.
        """
        if indications and indications.simulated and self.sync.live:
            if self.entries.sight:
                self.follow(Indications())
            raise InputError(SIMULATED)
        before, self._result = self.result, None  # If judging fails, the last verdict must not stand.
        moved, had_run_out = True, self.entries.feed_has_run_out
        try:
            moved = self.feed.take(indications, freshest)
            changed = self.alarms.review(self.entries) if moved else Changed()
            if had_run_out or _may_change(before, changed):
                self._judge_draft()
            else:
                self._result, self._changed_far_off = before, self._changed_far_off or moved
                self._result_is_indicated = indications is not None
        finally:
            if moved:
                self.feed.changed.send()
            if self._result is not before:
                self.changed.send()
        self._record_feed()

    def _record_feed(self) -> None:
        self.feed.record(self.alarms.settled, tuple(each.words for each in self.alarms.at_worksites))

    def result_of(self, entries: Entries) -> Result:
        """The result that other entries would have, as for a limit that is only being pointed at."""
        return self.withheld or entries.result()

    def refresh_if_stale(self) -> None:
        """Call this every few seconds: a report grows old, a blocking falls overdue, local rules change."""
        ageing = self.entries.situation.proved and isinstance(self.result, Verdict)
        lapsed = self.entries.normal_has_lapsed != self._judged_as_lapsed
        stale = (ageing or self._changed_far_off) and self.result_of(self.entries) != self.result
        run_out, self._changed_far_off = self.entries.feed_has_run_out, False
        if lapsed or run_out or stale or self.alarms.is_stale:
            self.refresh()
        if run_out:
            self.feed.changed.send()
        self._record_feed()
        self.sync.record_dated_alarms()

    def withhold(self, reason: InputError) -> None:
        """Gives no verdict until `resume`. Nothing is judged, since that may be what has failed."""
        if self.result is not reason:
            self.withheld = self._result = reason
            self.changed.send()

    def resume(self) -> None:
        self.withheld = None
        self.refresh()

    # The situation

    def change(self, words: str, entries: Entries, check: Check | None = None) -> None:
        """Makes any change as one undo step, which `words` name. The register runs `check` first."""
        entries = entries.with_steps_lapsed(self.entries.situation)
        if self.feed.vouch_for(entries) and entries == self.entries:
            self.refresh()
        self._recorded(partial(self._history.change, words, entries), check)

    def assume_normal(self, normal: bool) -> None:
        situation = replace(self.entries.situation, assume_normal=normal)
        self.change(
            "assume normal" if normal else "assume nothing", replace(self.entries, situation=situation)
        )

    def confirm_normal(self) -> None:
        """Records that everything not marked is still normal, so that new permits may rest on that."""
        self.sync.record(confirm_normal)

    def set_state(self, id: str, state: State | None) -> None:
        """Paired points move together. On a register, only `worksites` applies and removes blocking."""
        disputed = id in self.entries.known.disagreements
        changed = self.entries.with_state(id, None if self.feed.shows_already(id, state) else state)
        if self.sync.connection:
            refuse_if_blocking_changes(changed.analysis.layout, self.sync.pictured, changed.situation)
        self.change(f"set {self.entries.analysis.layout.name_of(id)}", without_stray_ticks(changed))
        if (
            disputed
            and state
            and id in self.entries.known.disagreements
            and not self.feed.still_contradicted(id)
        ):
            self.feed.keep_entry(id)

    def restrict_speed(self, tracks: Iterable[str], speed: float | None) -> None:
        """Applies a temporary speed restriction in km/h or, with no speed, lifts it."""
        if speed is not None:
            check_restriction(speed)
        limits = {**self.entries.situation.speed_limits, **dict.fromkeys(tracks, speed)}
        kept = {track: limit for track, limit in limits.items() if limit is not None}
        words = "lift a speed restriction" if speed is None else "restrict the speed"
        self.change(
            words, replace(self.entries, situation=replace(self.entries.situation, speed_limits=kept))
        )

    def enter_report(self, report: Report) -> None:
        self.change("enter a report", report.entered(self.entries))

    def relying_on(self, train: Train) -> list[InForce]:
        """The authorities in force for whose sake a train must go on being told to stay."""
        return relying_on(self.entries.analysis, self.sync.recorded, train)

    def place_train(self, train: Train, instead_of: str | None = None, confirmed: bool = False) -> None:
        """Adds a train, or moves or changes the one whose id is `instead_of`.

        What was reported of it lapses if it has moved, unless that has been `confirmed` for its new place.
        """
        if (old := self.entries.situation.trains_by_id.get(instead_of or "")) and not confirmed:
            # Where a train really is must always be accepted, even if it was relied on to stay.
            stays = train.restrained and bool(self.relying_on(old))
            train = with_reports_lapsed(old, train)
            train = replace(train, restrained=True) if stays else train
        entries = self.entries.with_train(train, instead_of)
        if train.at_a_stand and not train.vehicles and entries.train is None:
            entries = entries.choosing_train(train.id)
        self.change(f"place {train.name}", entries)

    def remove_train(self, id: str) -> None:
        self.change("remove a train", self.entries.with_train(None, id))

    def clear_situation(self) -> None:
        """Authorities, blocking, speed restrictions, failed track circuits and restraints in use stay."""
        entries, old = self.entries, self.entries.situation
        failed = (
            id for id, s in old.stated.items() if id in entries.analysis.layout.tracks and s in CIRCUIT_FAILED
        )
        kept = {train.id for train in old.trains if self.relying_on(train)}
        # A train that stays needs any other that is the limit of its movement.
        while more := {m.to for id in kept if (m := old.trains_by_id[id].movement)} & (
            old.trains_by_id.keys() - kept
        ):
            kept |= more
        situation = Situation(
            stated={**dict.fromkeys(failed, State.FAILED), **dict.fromkeys(entries.blocking, State.BLOCKED)},
            trains=tuple(train for train in old.trains if train.id in kept),
            speed_limits=old.speed_limits,
            followed=old.followed,
        )
        situation = with_order(situation, old.order, entries.in_force)
        self.change("clear the situation", replace(entries, situation=situation, draft=Draft()))

    def take_way(self, way: WayForward) -> None:
        """Drafts a way forward and enters its changes, which the controller must have confirmed."""
        entries = asking(self.entries, way.request)
        situation = entries.situation
        for change in way.changes:
            situation = change.made_in(situation)
        self.change("take a way forward", without_stray_ticks(replace(entries, situation=situation)))

    # The draft request, which never reaches the register

    def choose_train(self, id: str) -> None:
        self._history.change("choose the train", self.entries.testing(id))

    def choose_limit(self, id: str, train: str | None = None) -> None:
        """Drafts a movement to a signal, sign, track or train, for `train` or else the one already chosen."""
        self._history.change("choose the limit", aiming_at(self.entries.testing(train), id))

    def choose_direction(self, direction: Direction) -> None:
        if direction is not self.entries.draft.direction:
            self._draft("choose the direction", direction=direction, via=())

    def choose_road(self, via: tuple[str, ...]) -> None:
        self._draft("choose the road", via=via)

    def agree_procedure(self, agreed: bool) -> None:
        self._draft("tick the procedure", agreed=agreed)

    def mark_shunt(self, shunt: bool) -> None:
        self._draft("mark the shunt", shunt=shunt)

    def mark_propelling(self, propelling: bool) -> None:
        """Whoever is at the leading end is typed in as `leading`."""
        self._draft("mark the propelling", propelling=propelling)

    def give_consent(self, tracks: Iterable[str], who: str) -> None:
        """Says who has consented to the use of blocked tracks. With no name, nobody has."""
        consent = {**dict(self.entries.draft.consent), **dict.fromkeys(tracks, who)}
        self._draft("give the consent", consent=tuple(each for each in consent.items() if each[1]))

    def tick_signals(self, passing: Iterable[str]) -> None:
        self._history.change("tick a signal", self.entries.drafting(passing=tuple(passing)))

    def type_in(self, field: str, text: str) -> None:
        """Sets one of the draft's text fields. A run of typing in one field is one undo step."""
        if text != getattr(self.entries.draft, field):
            typed = self.entries.drafting(**{field: text})
            typed = without_stray_ticks(typed.drafting(via=())) if field == "to" else typed
            self._history.change(f"type the {'limit' if field == 'to' else field}", typed, typing=True)

    def _draft(self, words: str, **changes: object) -> None:
        self._history.change(words, without_stray_ticks(self.entries.drafting(**changes)))

    # Undo

    @property
    def undo_words(self) -> str:
        return self._history.undo_words

    @property
    def redo_words(self) -> str:
        return self._history.redo_words

    def undo(self) -> None:
        """On a register, this is recorded as one more change."""
        self._recorded(self._history.undo, from_history=True)

    def redo(self) -> None:
        self._recorded(self._history.redo, from_history=True)

    def _recorded(
        self, step: Callable[[], None], check: Check | None = None, from_history: bool = False
    ) -> None:
        try:
            step()
        finally:  # Other desks must learn of a change even if this one fails to judge or show it.
            self.sync.record_situation(self.entries.situation, check, from_history)


def _may_change(result: Result, changed: Changed) -> bool:
    """A change further off can only alter which block is held, and `refresh_if_stale` sees to that."""
    if not (isinstance(result, Verdict) and changed.ids):
        return result is not None and changed.bears_on(None)
    request = measures_of(result).request
    return changed.bears_on(
        bearing_on(result, whole_neighbourhood=True) | {request.train, request.journey.to}
    )
