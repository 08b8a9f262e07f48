"""A desk's commands for what a feed cannot say: names, stands, and which side of a disagreement is right."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial

from stationlimits.authority.in_force import Status
from stationlimits.authority.watching import incidents_of
from stationlimits.desk.entries import Entries
from stationlimits.desk.following import FeedOverlay
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.knowledge.ontology.layout_reader import MAX_NAME
from stationlimits.railway.analysis import name_key
from stationlimits.railway.following.feed_view import as_moving
from stationlimits.railway.following.tracking import advance
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import State
from stationlimits.railway.paths import tracks_in_order
from stationlimits.railway.situation import Train, train_id
from stationlimits.register.changes import desk_changes, settling
from stationlimits.support.errors import InputError
from stationlimits.support.undo import UndoHistory


class FeedCommands(FeedOverlay):
    """Each raises InputError if it is refused. Settling and acknowledging cannot be undone."""

    def __init__(
        self, history: UndoHistory[Entries], sync: RegisterSync, change: Callable[[str, Entries], None]
    ) -> None:
        super().__init__(history, sync)
        self._change = change

    def stop_following_railway(self) -> None:
        """Lets every desk assume normal again, once the feed has been given up for good."""
        if self._entries.feed_view:
            raise InputError("This desk is following the feed. Stop that first.")
        if self._sync.connection:
            self._sync.record(settling.stop_following)
        else:  # A case that was saved from a feed.
            situation = replace(self._entries.situation, followed=False, assume_normal=False)
            self._change("do without the feed", replace(self._entries, situation=situation))

    # Authorities

    @property
    def arrived(self) -> dict[int, tuple[str, ...]]:
        """Where each train is that has reached the last track of its path. Only its driver can say more."""
        entries, found = self._entries, {}
        for authority in entries.in_force if entries.feed_view else ():
            tracks = entries.known.places.get(authority.train.id, ())
            reached = authority.path and authority.path[-1] in tracks and authority.status is Status.READ_BACK
            if reached and entries.feed_view and entries.feed_view.states.get(tracks[-1]) is State.OCCUPIED:
                with suppress(InputError):
                    found[authority.number] = tracks_in_order(entries.analysis.layout, tracks)
        return found

    @property
    def unwatched(self) -> list[int]:
        """The authorities on a followed railway whose paths this desk cannot see."""
        entries, feed_view = self._entries, self._entries.feed_view
        if not entries.known.situation.followed:
            return []
        return [
            authority.number
            for authority in entries.in_force
            if feed_view is None
            or any(feed_view.is_silent(entries.analysis, track) for track in authority.reserved)
        ]

    def incidents(self, number: int) -> tuple[str, ...]:
        found = (incidents_of(self._entries.known, a) for a in self._entries.in_force if a.number == number)
        return next(found, ())

    def acknowledge(self, number: int) -> None:
        """Records that the controller has dealt with what happened under an authority."""
        if not (incidents := self.incidents(number)):
            raise InputError(f"Nothing that has happened under authority {number} waits to be acknowledged.")
        if (feed_view := self._entries.feed_view) and any(
            each.number == number for each in feed_view.incidents
        ):
            self._sync.record(lambda w, v: desk_changes.review_again(w, v, [number]))
        self._sync.record(lambda w, v: settling.acknowledge(w, v, number, incidents))

    # Trains

    def at_a_stand(self, id: str) -> None:
        """Enters that a train which may be moving is at a stand where it is indicated."""
        train = self._entries.known.situation.trains_by_id.get(id)
        if train is None or not train.may_be_moving:
            raise InputError("That train is no longer indicated as one that may be moving.")
        if id in self._entries.known.disagreements or train.name.endswith(" as indicated"):
            raise InputError(
                f"{train.name} is entered in one place and indicated in another. Settle that first."
            )
        self._place(replace(train, may_be_moving=False))

    def name_occupancy(self, track: str, name: str, at_a_stand: bool = True) -> None:
        """Names the train on an occupied track and those joined to it. The name follows it if it moves."""
        entries, name = self._entries, " ".join(name.split())[:MAX_NAME]
        layout, situation = entries.analysis.layout, entries.whole

        def unnamed(id: str) -> bool:
            return (
                entries.known.situation.stated.get(id) is State.OCCUPIED
                and entries.known.source(id).indicated
            )

        if not name:
            raise InputError("Enter the train's number.")
        shown = entries.feed_view and entries.feed_view.states.get(track) is State.OCCUPIED
        if not (unnamed(track) or (shown and track in entries.blocking)):
            raise InputError(
                f"Track {layout.name_of(track)} is not indicated as occupied by anything unnamed."
            )
        if any(name_key(train.name) == name_key(name) for train in situation.trains):
            raise InputError(f"There is already a train {name}.")
        tracks: tuple[str, ...] = (track,)
        with suppress(InputError):
            tracks = tracks_in_order(layout, reach(tracks, lambda id: filter(unnamed, layout.neighbours(id))))
        old = entries.situation.trains_by_id.get(train_id(name), Train(name, ()))
        self._place(replace(old, tracks=tracks, may_be_moving=not at_a_stand))

    def _place(self, train: Train) -> None:
        self._forget([train.id])
        entries = self._entries.with_train(train, train.id)
        if train.at_a_stand and entries.train is None:
            entries = entries.choosing_train(train.id)
        self._change(f"place {train.name}", entries)

    # Disagreements

    def take_indication(self, *ids: str) -> None:
        """Settles each disagreement by withdrawing the entry. A train that vanished is said to have gone."""
        entries = self._entries
        for id in ids:
            if train := entries.situation.trains_by_id.get(id):
                described = entries.feed_view and name_key(id) in map(name_key, entries.feed_view.described)
                moving = replace(as_moving(train), movement=None, authority=None, vehicles=False)
                entries = entries.with_train(moving if described else None, id)
            elif id in entries.blocking:
                name = entries.analysis.layout.name_of(id)
                raise InputError(f"Track {name} is blocked. Name what is on it, or remove the blocking.")
            else:
                state = entries.situation.stated.get(id)
                # A circuit that had failed still has, though the track is no longer proved clear.
                entries = entries.with_state(id, State.FAILED if state is State.FAILED_CLEAR else None)
        self._settle(ids, "The indication is taken", entries)

    def keep_entry(self, id: str) -> None:
        """Settles a disagreement by confirming the entry, once the feed no longer contradicts it."""
        if self.still_contradicted(id):
            raise InputError(
                "The feed still contradicts it, so it stays unknown. Take the indication, or enter a failure."
            )
        self._settle([id], "The entry is confirmed", self._entries)

    def still_contradicted(self, id: str) -> bool:
        entries = self._entries
        if (feed_view := entries.feed_view) is None:
            return False
        entered = replace(entries.entered, recorded={})
        return (
            id
            in advance(
                feed_view.settling(frozenset([id])), feed_view.indications, entered, entries.now
            ).disagreements
        )

    def _forget(self, ids: Iterable[str]) -> None:
        if feed_view := self._entries.feed_view:
            self._become(feed_view.settling(frozenset(ids)))

    def _settle(self, ids: Iterable[str], how: str, after: Entries) -> None:
        self._sync.settle_to_decide()
        before, found, ids = self._entries, self._entries.known.disagreements, list(ids)
        if not ids or any(id not in found for id in ids):
            raise InputError("That disagreement has been settled already.")
        known = self._known
        self._forget(ids)
        if self._sync.connection is None:
            self._history.reset(after)
            return
        words = " ".join(f"{how}, to settle this: {found[id].words}" for id in ids)
        work = partial(settling.settle, ids=ids, words=words, before=before.situation, after=after.situation)
        try:
            self._sync.record(work)
        except InputError:
            # What was not recorded as settled must go on being shown.
            if known and known.feed_view and (feed_view := self._entries.feed_view):
                self._become(
                    replace(
                        feed_view, disagreements={**known.feed_view.disagreements, **feed_view.disagreements}
                    )
                )
            raise
        finally:
            self._history.reset(self._entries)
