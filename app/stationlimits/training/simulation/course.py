"""The tracks that a train will really take, measured in metres, and where trains touch."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from typing import NamedTuple

from stationlimits.railway.clearance import Clearance
from stationlimits.railway.layout import Layout, Step, Track
from stationlimits.railway.paths import Path
from stationlimits.railway.sharing import trains_in_order
from stationlimits.railway.situation import Situation, Train
from stationlimits.railway.trainstops.trains import STANDS_BACK

# Our assumptions, for what was not entered. The speed is in km/h.
TRAIN_METRES = 120.0
TRACK_METRES = 100.0
SIGNALLED_SPEED = 40.0
RESET_SECONDS = 15.0


def with_lengths(layout: Layout, tracks: Iterable[Track] | None = None) -> Layout:
    """The layout with an assumed length for each track that has none, or only for those among `tracks`."""
    tracks = layout.tracks.values() if tracks is None else tracks
    missing = {track.id: replace(track, length=TRACK_METRES) for track in tracks if not track.length}
    return replace(layout, tracks={**layout.tracks, **missing}) if missing else layout


class Span(NamedTuple):
    """Part of a step, as shares of its length in the direction of travel."""

    step: Step
    start: float
    end: float

    @property
    def from_up_end(self) -> tuple[float, float]:
        return (self.start, self.end) if self.step.down else (1 - self.end, 1 - self.start)


def _room_on(situation: Situation, train: Train, step: Step, metres: float) -> tuple[float, float]:
    """Where a train's part of a track begins and ends. Trains that share one share its spare length."""
    trains = (
        trains_in_order(situation, step) or situation.trains_on.get(step.track, [])[:: 1 if step.down else -1]
    )
    ids = [each.id for each in trains]
    if len(ids) < 2 or train.id not in ids:
        return 0, metres
    lengths = [min(each.length or TRAIN_METRES, metres) for each in trains]
    spare = max(0, metres - sum(lengths)) / len(trains)
    ends = list(accumulate((length + spare for length in lengths), initial=0.0))
    at, scale = ids.index(train.id), metres / ends[-1]
    return ends[at] * scale, ends[at + 1] * scale


@dataclass(frozen=True)
class Course:
    """A train's path in metres, counted from the end of the track that it starts on."""

    name: str
    path: Path
    # Where each step starts, and then where the last one ends.
    marks: tuple[float, ...]
    # The node at the end of each step.
    nodes: tuple[str, ...]
    start: float
    length: float

    @classmethod
    def of(cls, layout: Layout, situation: Situation, train: Train, path: Path) -> "Course":
        lengths = [layout.tracks[step.track].length or TRACK_METRES for step in path.steps]
        under = lengths[: len(path.under)]
        marks = tuple(accumulate(lengths, initial=-sum(under)))
        rear = _room_on(situation, train, path.under[0], under[0])
        front = _room_on(situation, train, path.under[-1], under[-1])
        start = front[1] - under[-1] - min(STANDS_BACK, (front[1] - front[0]) / 2)
        room = start - marks[0] - rear[0]
        # With no length entered, it still has to reach every track that it stands on.
        usual = max(min(TRAIN_METRES, room * 0.8), room - (rear[1] - rear[0]) * 0.7)
        nodes = tuple(map(layout.node_ahead, path.steps))
        return cls(train.name, path, marks, nodes, start, min(train.length or usual, room))

    @property
    def end(self) -> float:
        return self.marks[-1]

    @property
    def just_ahead(self) -> float:
        """A place that the train reaches as soon as it moves."""
        return self.start + 1

    def spans(self, rear: float, front: float) -> Iterator[Span]:
        for step, a, b in zip(self.path.steps, self.marks, self.marks[1:], strict=False):
            if a < front and b > rear:
                yield Span(step, (max(a, rear) - a) / (b - a), (min(b, front) - a) / (b - a))

    def body(self, front: float) -> list[Span]:
        return list(self.spans(front - self.length, front))

    def nodes_under(self, front: float) -> set[str]:
        ends = zip(self.nodes, self.marks[1:], strict=True)
        return {node for node, metres in ends if front - self.length < metres < front}

    def to_node(self, node: str) -> float | None:
        """Metres to a node that lies ahead."""
        ends = zip(self.nodes, self.marks[1:], strict=True)
        return next((metres for id, metres in ends if id == node and metres > self.start), None)

    def to_track(self, track: str, share: float = 0) -> float | None:
        """Metres to a place on a track ahead."""
        for at, step in enumerate(self.path.steps):
            if step.track == track and at >= len(self.path.under):
                return self.marks[at] + (self.marks[at + 1] - self.marks[at]) * share
        return None

    def to_train(self, other: "Course") -> float | None:
        """Metres to the nearer end of another train, where that one starts."""
        theirs = {span.step.track: span for span in other.body(other.start)}
        found = (
            a + (b - a) * (span.start if span.step == step else 1 - span.end)
            for step, a, b in zip(self.path.steps, self.marks, self.marks[1:], strict=False)
            if (span := theirs.get(step.track))
        )
        return min((metres for metres in found if metres > self.start), default=None)

    def within(self, legs: Iterable[Clearance]) -> tuple[float, float] | None:
        """The metres at which it enters and leaves the clearance of any of these legs."""
        found = []
        for leg in legs:
            for step, a, b in zip(self.path.steps, self.marks, self.marks[1:], strict=False):
                if step in leg.steps:
                    found += [max(a, b - leg.metres + leg.steps[step]), b]
                elif step.reversed() in leg.steps:
                    found += [a, min(b, a + leg.metres - leg.steps[step.reversed()])]
        return (min(found), max(found)) if found else None

    def covers(self, front: float, stretch: tuple[float, float]) -> bool:
        return stretch[0] < front and front - self.length < stretch[1]

    def touches(self, front: float, other: "Course", other_front: float) -> str | None:
        """The track or node that two trains both cover."""
        theirs = {span.step.track: span.from_up_end for span in other.body(other_front)}
        for span in self.body(front):
            if (shared := theirs.get(span.step.track)) is not None:
                low, high = span.from_up_end
                if low < shared[1] and shared[0] < high:
                    return span.step.track
        return min(self.nodes_under(front) & other.nodes_under(other_front), default=None)


def run_on(
    steps: Sequence[Step],
    onward: Callable[[Step], Sequence[Step]],
    arrived: Callable[[Step], bool],
    most: int,
) -> tuple[Step, ...]:
    """The fewest further steps, up to `most`, that arrive. There are none if no way does."""
    ways: list[tuple[Step, ...]] = [(steps[-1],)]
    used = {step.track for step in steps}
    for way in ways:
        for step in onward(way[-1]) if len(way) <= most else ():
            if step.track not in used:
                if arrived(step):
                    return (*way[1:], step)
                used.add(step.track)
                ways.append((*way, step))
    return ()
