"""A desk's commands that change the situation, and that are recorded if there is a register."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from stationlimits.authority.in_force import InForce
from stationlimits.authority.ways_forward import WayForward
from stationlimits.desk.draft import Draft
from stationlimits.desk.draft_commands import DraftCommands
from stationlimits.desk.drafting import asking, without_stray_ticks
from stationlimits.desk.entries import Entries, check_restriction
from stationlimits.desk.feed_commands import FeedCommands
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.desk.reports import Report
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import CIRCUIT_FAILED, Situation, Train
from stationlimits.register.changes.assuming import confirm_normal
from stationlimits.register.changes.desk_changes import Check
from stationlimits.register.changes.worksite_watch import refuse_if_blocking_changes
from stationlimits.register.model.lapsing import with_reports_lapsed
from stationlimits.register.model.order import with_order
from stationlimits.register.model.restraints import relying_on


class SituationCommands(DraftCommands, ABC):
    """The part of `Desk` that enters states and trains, and undoes them."""

    sync: RegisterSync
    feed: FeedCommands

    @abstractmethod
    def refresh(self) -> None:
        """Judges everything again."""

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
