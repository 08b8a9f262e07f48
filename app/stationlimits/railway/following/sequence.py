"""Telling a train from a track circuit that shows occupied by itself, and noticing a train that vanishes."""

from collections.abc import Collection, Container

from stationlimits.railway.following.agreement import Disagreement, entry_for
from stationlimits.railway.following.changes import LATE_SECONDS, FeedChanges
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import State


class TrackSequence:
    """The order in which tracks have become occupied and clear. It adds to `disagreements`."""

    def __init__(self, changes: FeedChanges, disagreements: dict[str, Disagreement]) -> None:
        self._changes, self._disagreements, self._now = changes, disagreements, changes.time
        still = (changes.old.out_of_sequence, changes.old.come_in)
        self.out_of_sequence, self.come_in = (
            {track for track in tracks if changes.now(track) is State.OCCUPIED} for tracks in still
        )
        self.out_of_sequence -= changes.described_on.keys()

    def follow_occupied(self) -> None:
        changes = self._changes
        for run, around in changes.runs(changes.occupied):
            lately = [track for track in (*run, *around) if self._has_just_vanished(track)]
            before = [t for t in around if {changes.was(t), changes.now(t)} != {State.CLEAR}]
            if any(track not in self.out_of_sequence for track in before):
                self.out_of_sequence -= {track for track in before if changes.came_early(track)}
                continue
            for track in lately:
                del self._disagreements[track]
            # What spreads from one track to the next is a train after all.
            self.out_of_sequence.difference_update(before)
            if before or lately:
                continue
            if any(map(changes.is_at_the_edge, run)):
                self.come_in.update(run)
            elif changes.described_on.keys().isdisjoint(run):
                self.out_of_sequence.update(run)

    def _has_just_vanished(self, track: str) -> bool:
        found = self._disagreements.get(track)
        return bool(found and found.vanished and self._now - found.at < LATE_SECONDS)

    def follow_cleared(self, fixed: Container[str], paths: Collection[Collection[str]]) -> None:
        """`fixed` has the tracks that show occupied for something that stays. `paths` are authorities'."""
        changes = self._changes
        left = [t for t in changes.cleared if t not in changes.old.out_of_sequence and t not in fixed]
        on_a_path = {track for path in paths for track in path}
        for run, around in changes.runs(dict.fromkeys(left)):
            on = (
                (path for path in paths if not set(run).isdisjoint(path))
                if on_a_path.intersection(run)
                else ()
            )
            own = {t for path in on for t in around if t in path}
            # The feed cannot show a train on these, whatever else it shows near by.
            unwatched = [t for t in around if self._is_only_said_to_be_clear(t)]
            for track in (t for t in unwatched if t not in own):
                self._add(track, "A train may have run onto {} since it was said to be clear.")
            showing = self._showing(around)
            if unwatched or own.intersection(showing) or self._has_gone_on(run, fixed):
                continue
            if any(changes.is_at_the_edge(t) and t not in changes.old.come_in for t in run):
                continue
            # It may have run onto a track that was occupied already.
            self.out_of_sequence.difference_update(showing)
            for track in run:
                self._add(track, "A train vanished from {}, and was not seen on the next track.", True)

    def _is_only_said_to_be_clear(self, track: str) -> bool:
        entered = self._changes.entered.stated.get(track)
        return entered is State.FAILED_CLEAR or (entered is State.CLEAR and not self._changes.now(track))

    def _showing(self, tracks: Collection[str]) -> list[str]:
        return [track for track in tracks if self._changes.now(track) is not State.CLEAR]

    def _has_gone_on(self, run: list[str], fixed: Container[str]) -> bool:
        """Whether a train may be on a track next to these, or beyond one that was reported clear first."""
        changes = self._changes
        # A train may cross several tracks between two snapshots. Its description then says where it is.
        described = [id for id, tracks in changes.old.described.items() if not set(run).isdisjoint(tracks)]
        if any(t in changes.occupied for id in described for t in changes.description(id)):
            return True

        def just_left(track: str) -> list[str]:
            near = changes.around([track])
            return [t for t in near if changes.shows_clear(t) and changes.was_lately(t, State.OCCUPIED)]

        showing = self._showing(changes.around(reach(run, just_left)))
        moving = (t for t in showing if t not in fixed or changes.entered.stated.get(t) is State.FAILED)
        return any(track not in self.out_of_sequence for track in moving)

    def _add(self, track: str, words: str, vanished: bool = False) -> None:
        changes = self._changes
        words, entered = words.format(changes.layout.name_of(track)), entry_for(changes.entered, track)
        self._disagreements.setdefault(track, Disagreement(track, words, self._now, entered, vanished))
