"""A state of the proof, as a controller would enter it."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from stationlimits.proof.ground import Ground
from stationlimits.proof.snapshot import Holds, Runner, Snapshot
from stationlimits.railway.layout import SIGNALS, NodeKind, Step, Territory
from stationlimits.railway.situation import (
    Authority,
    Direction,
    Journey,
    Request,
    Situation,
    State,
    Train,
    train_id,
)

# Each train with its name.
Named = Sequence[tuple[str, Runner]]


def train_name(index: int) -> str:
    return f"{index + 1}P{index + 1:02}"


class Entering:
    """Turns the proof's states and authorities into the engine's situations and requests."""

    def __init__(self, ground: Ground, station: str, nodes: Iterable[str]) -> None:
        self._ground = ground
        self._layout = layout = ground.layout
        # With one station the engine is left to find it, as it usually is.
        self._station = station if len(layout.stations) > 1 else None
        by_order = layout.stations[station].territory is Territory.TRAIN_ORDER
        self._section = Authority.ORDER if by_order else Authority.SIGNAL
        self._stated: dict[str, State] = {}
        for node in nodes:
            self._stated |= {m.id: State.FAILED for m in layout.markers_at.get(node, ()) if m.kind in SIGNALS}
            if node in layout.nodes and layout.nodes[node].kind is NodeKind.LEVEL_CROSSING:
                self._stated[node] = State.PROTECTED
        self.has_signals = State.FAILED in self._stated.values()

    def case(self, state: Snapshot, wanted: Runner) -> tuple[Situation, Request]:
        trains = [(train_name(index), train) for index, train in enumerate(state.trains)]
        name = train_name(state.trains.index(wanted.stopped()))
        return self.situation(trains, state.thrown), self.request(name, wanted, trains, state.thrown)

    def situation(self, trains: Named, thrown: frozenset[str]) -> Situation:
        lies = {
            id: State.CLOSED if self._layout.nodes[id].kind is NodeKind.CATCHPOINTS else State.REVERSE
            for id in sorted(thrown)
        }
        return Situation(True, self._stated | lies, tuple(self._train(*each, thrown) for each in trains))

    def _train(self, name: str, train: Runner, thrown: frozenset[str]) -> Train:
        tracks = tuple(step.track for step in max(train.either_way(), key=_listing))
        if not train.holds:
            return Train(name, tracks)
        authority = Authority.VERBAL if train.verbal else self._section
        return Train(name, tracks, movement=self._journey(train, thrown), authority=authority)

    def lies_for(self, train: Runner, thrown: frozenset[str]) -> bool:
        return all(need == (points in thrown) for points, need in self._ground.needs(train.steps))

    def _journey(self, train: Runner, thrown: frozenset[str]) -> Journey:
        down = train.under == max(train.either_way(), key=_listing)
        via = () if self.lies_for(train, thrown) else tuple(step.track for step in train.ahead)
        return Journey(Direction.DOWN if down else Direction.UP, train.steps[-1].track, via)

    def request(self, name: str, wanted: Runner, trains: Named, thrown: frozenset[str]) -> Request:
        """The request that would make a train `wanted`. It asks to pass every signal on the way."""
        journey = self._journey(wanted, thrown)
        if wanted.holds is Holds.UP_TO_TRAIN:
            # When the authority is judged again, that train may have set off.
            target = next(other for other, train in trains if train.is_on(journey.to))
            journey = replace(journey, to=train_id(target))
        passed = (m for step in wanted.steps[len(wanted.under) - 1 : -1] for m in self._layout.facing(step))
        signals = tuple(marker.id for marker in passed if marker.kind in SIGNALS)
        return Request(train_id(name), journey, signals, station=self._station)


def _listing(steps: tuple[Step, ...]) -> tuple[bool, tuple[Step, ...]]:
    """Tracks are listed from the Up end, and in one fixed order where Up and Down swap under the train."""
    return any(step.down for step in steps), steps
