"""Telling a train from a track circuit that shows occupied by itself, and noticing a train that vanishes."""

from collections.abc import Collection, Container

from stationlimits.railway.following.agreement import Disagreement, entry_for
from stationlimits.railway.following.changes import Changes
from stationlimits.railway.kinds import State

# An assumption: two tracks' indications may arrive this many seconds apart, in the wrong order.
LATE_SECONDS = 3


class TrackSequence:
    """The order in which tracks have become occupied and clear. It adds to `disagreements`."""

    def __init__(self, changes: Changes, disagreements: dict[str, Disagreement], now: float) -> None:
        self._changes, self._disagreements, self._now = changes, disagreements, now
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

    def follow_cleared(self, fixed: Container[str], paths: Collection[Container[str]]) -> None:
        """`fixed` has the tracks that show occupied for something that stays. `paths` are authorities'."""
        changes, stated = self._changes, self._changes.entered.stated
        left = [t for t in changes.cleared if t not in changes.old.out_of_sequence and t not in fixed]
        for run, around in changes.runs(dict.fromkeys(left)):
            showing = [t for t in around if (changes.now(t) or stated.get(t)) is not State.CLEAR]
            moving = (t for t in showing if t not in fixed or stated.get(t) is State.FAILED)
            if any(track not in self.out_of_sequence for track in moving):
                continue
            if any(t in path and each in path for path in paths for t in showing for each in run):
                continue
            if any(changes.is_at_the_edge(t) and t not in changes.old.come_in for t in run):
                continue
            # It may have run onto a track that was occupied already.
            self.out_of_sequence.difference_update(showing)
            proved = [track for track in showing if stated.get(track) is State.FAILED_CLEAR]
            for track in proved:
                self._add(track, "A train may have run onto {} since it was proved clear.")
            for track in () if proved else run:
                self._add(track, "A train vanished from {}, and was not seen on the next track.", True)

    def _add(self, track: str, words: str, vanished: bool = False) -> None:
        changes = self._changes
        words, entered = words.format(changes.layout.name_of(track)), entry_for(changes.entered, track)
        self._disagreements.setdefault(track, Disagreement(track, words, self._now, entered, vanished))
