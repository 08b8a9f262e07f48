"""One state of the proof: where the trains are, what each may do, and how the points lie."""

from enum import IntEnum
from typing import NamedTuple

from stationlimits.railway.layout import Step


class Holds(IntEnum):
    """The authority that a train holds."""

    NOTHING = 0
    VERBAL = 1
    # A verbal authority to go up to the train that stands on the last track of the path.
    UP_TO_TRAIN = 2
    # A signal or a train order outside the limits. The engine is not asked about these.
    SECTION = 3


class Runner(NamedTuple):
    """A train: its own tracks from rear to front, and the rest of its path. It has no name."""

    under: tuple[Step, ...]
    ahead: tuple[Step, ...] = ()
    holds: Holds = Holds.NOTHING

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.under + self.ahead

    @property
    def verbal(self) -> bool:
        return self.holds in (Holds.VERBAL, Holds.UP_TO_TRAIN)

    def is_on(self, track: str) -> bool:
        return any(step.track == track for step in self.under)

    def stands_on(self, track: str) -> bool:
        return not self.holds and self.is_on(track)

    def either_way(self) -> tuple[tuple[Step, ...], tuple[Step, ...]]:
        return self.under, tuple(step.reversed() for step in reversed(self.under))

    def stopped(self) -> "Runner":
        """A train at a stand faces neither way, so it is always written the same way round."""
        return Runner(max(self.either_way()))


class Snapshot(NamedTuple):
    """`thrown` has the points that lie reverse and the catchpoints that are closed."""

    trains: tuple[Runner, ...] = ()
    thrown: frozenset[str] = frozenset()

    def with_train(self, before: Runner | None, after: Runner | None) -> "Snapshot":
        """Trains are kept in order, so that two states that differ only in which is which are one."""
        trains = list(self.trains)
        if before:
            trains.remove(before)
        if after:
            trains.append(after)
        return Snapshot(tuple(sorted(trains)), self.thrown)
