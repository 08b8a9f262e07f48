"""An ordinary movement at a station, for a practice topic to vary."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from random import Random

from stationlimits.authority.suitability import supply_key
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import MarkerKind, NodeKind, State
from stationlimits.railway.layout import SIGNALS, SWITCHES, Layout, Marker, Step
from stationlimits.railway.movements import blocks_of
from stationlimits.railway.paths import passages
from stationlimits.railway.situation import DETECTED_AS, Direction, Journey, Request, Situation, Train

_LONGEST_WALK = 12
_MOSTLY = 0.85


@dataclass(frozen=True)
class PracticeDraft:
    """A movement whose `steps` start under the train. `said` is what the driver adds to the request.

    `contrast` is the same question on the other side of the rule. Just one of the two must be permitted.
    """

    analysis: LayoutAnalysis
    station: str
    steps: tuple[Step, ...]
    situation: Situation
    request: Request
    said: tuple[str, ...] = ()
    contrast: "PracticeDraft | None" = None

    @property
    def layout(self) -> Layout:
        return self.analysis.layout

    @property
    def train(self) -> Train:
        return self.situation.trains_by_id[self.request.train]

    @property
    def path(self) -> list[str]:
        return [step.track for step in self.steps[1:]]

    @property
    def signals(self) -> list[str]:
        return [marker.id for marker in self.passed(SIGNALS)]

    @property
    def points(self) -> list[str]:
        nodes = (self.layout.node_ahead(step) for step in self.steps[:-1])
        return [id for id in nodes if self.layout.nodes[id].kind in SWITCHES]

    @property
    def beside(self) -> list[str]:
        """The empty tracks within two of the movement, but not on it."""
        near = [step.track for step in self.steps]
        for _ in range(2):
            near += [other for track in near for other in self.layout.neighbours(track)]
        taken = {*self.path, *self.situation.trains_on}
        return [track for track in dict.fromkeys(near) if track not in taken]

    @property
    def beside_in_other_blocks(self) -> list[str]:
        blocks = blocks_of(self.layout, self.steps[1:])
        return [track for track in self.beside if self.layout.tracks[track].block not in blocks]

    def another_train(self, random: Random, track: str) -> Train:
        return Train(train_name(random, self.situation.trains), (track,))

    def passed(self, kinds: Collection[MarkerKind]) -> list[Marker]:
        return [m for step in self.steps[:-1] for m in self.layout.facing(step) if m.kind in kinds]

    def stating(self, id: str, state: State) -> "PracticeDraft":
        return replace(self, situation=self.situation.with_state(id, state))

    def asking(self, request: Request, *said: str) -> "PracticeDraft":
        return replace(self, request=request, said=(*self.said, *said))

    def with_train(self, train: Train) -> "PracticeDraft":
        others = (other for other in self.situation.trains if other.id != train.id)
        return replace(self, situation=replace(self.situation, trains=(*others, train)))


def train_name(random: Random, taken: Iterable[Train] = ()) -> str:
    names = {train.name for train in taken}
    while True:
        name = f"{random.randint(1, 7)}{random.choice('ABKMPS')}{random.randint(10, 99)}"
        if name not in names:
            return name


def walk(layout: Layout, random: Random, start: Step, most: int) -> list[Step]:
    steps = [start]
    while len(steps) <= most:
        used = {step.track for step in steps}
        onward = [way.step for way in layout.ways(steps[-1]) if way.step.track not in used]
        if not onward:
            break
        steps.append(random.choice(onward))
    return steps


def journey_along(layout: Layout, steps: Sequence[Step]) -> Journey:
    """The journey to the signal, sign or buffer stop that ends these steps, or to the last track."""
    last = steps[-1]
    node = layout.nodes.get(layout.node_ahead(last))
    marks = [m.id for m in layout.facing(last) if m.kind in SIGNALS or m.kind is MarkerKind.SIGN]
    marks += [node.id] if node and node.kind is NodeKind.BUFFER_STOP else []
    # The way at each facing points is named, so that the path holds however they come to lie.
    via = (p.leaving.track for p in passages(layout, steps) if len(layout.ways(p.arriving)) > 1)
    return Journey(Direction.DOWN if steps[0].down else Direction.UP, (*marks, last.track)[0], tuple(via))


def road_set(layout: Layout, situation: Situation, steps: Sequence[Step]) -> Situation:
    for passage in passages(layout, steps):
        kind = layout.nodes[passage.node].kind
        if passage.lie:
            state = DETECTED_AS[passage.lie]
            for id in filter(None, (passage.node, layout.partner_of.get(passage.node))):
                situation = situation.with_state(id, state)
        elif kind.derails:
            situation = situation.with_state(passage.node, State.CLOSED)
        elif kind is NodeKind.LEVEL_CROSSING:
            situation = situation.with_state(passage.node, State.PROTECTED)
    return situation


def _suited_train(layout: Layout, steps: Sequence[Step], name: str) -> Train:
    """A train for these steps. Where the gauge or the supply changes on the way, it has one that suits."""
    tracks = [layout.tracks[step.track] for step in steps]
    gauges = {frozenset(track.gauges) for track in tracks if track.gauges}
    supplies = {supply_key(track.electrification) for track in tracks if track.electrification}
    gauge = min(frozenset.intersection(*gauges), default=None) if len(gauges) > 1 else None
    return Train(name, (steps[0].track,), gauge=gauge, supply="none" if len(supplies) > 1 else None)


def draft_along(analysis: LayoutAnalysis, station: str, steps: Sequence[Step], name: str) -> PracticeDraft:
    """A draft in which the road is set, and each signal on the way has failed."""
    train = _suited_train(analysis.layout, steps, name)
    situation = road_set(analysis.layout, Situation(assume_normal=True, trains=(train,)), steps)
    request = Request(train.id, journey_along(analysis.layout, steps), station=station)
    draft = PracticeDraft(analysis, station, tuple(steps), situation, request)
    for signal in draft.signals:
        draft = draft.stating(signal, State.FAILED)
    return draft.asking(replace(request, passing=tuple(draft.signals)))


def ordinary_movement(
    analysis: LayoutAnalysis, station: str, random: Random, longest: int
) -> PracticeDraft | None:
    """A movement within the limits, mostly from one signal or sign to another."""
    layout, limits = analysis.layout, analysis.limits[station]
    entries = sorted(end.outside for end in limits.ends if end.outside)
    starts = [Step(track, down) for track in (*entries, *sorted(limits.tracks)) for down in (True, False)]
    # Trains mostly wait at a signal or sign, not on the points.
    waiting = [step for step in starts if journey_along(layout, [step]).to in layout.markers]
    start = random.choice(waiting if waiting and random.random() < _MOSTLY else starts)
    steps = walk(layout, random, start, min(longest, _LONGEST_WALK))
    inside = next((n for n, s in enumerate(steps) if n and s.track not in limits.tracks), len(steps))
    ends = list(range(2, inside + 1))
    marked = [n for n in ends if journey_along(layout, steps[:n]).to != steps[n - 1].track]
    if not ends:
        return None
    end = random.choice(marked if marked and random.random() < _MOSTLY else ends)
    return draft_along(analysis, station, steps[:end], train_name(random))
