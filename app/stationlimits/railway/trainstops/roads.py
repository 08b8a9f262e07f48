"""The road that a signal leads over once its route is set, and the overlap beyond it."""

from collections.abc import Callable
from dataclasses import dataclass

from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.layout import RUNNING_SIGNALS, SIGNALS, Layout, Marker, Step
from stationlimits.railway.paths import passages
from stationlimits.railway.routes import next_signals, route_of
from stationlimits.railway.situation import DETECTED, Situation
from stationlimits.railway.trainstops.suppression import Suppression, suppressed_by
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError


@dataclass(frozen=True)
class Road:
    """The track and equipment from one signal to the next, as the points lie."""

    signal: Marker
    steps: tuple[Step, ...]
    nodes: frozenset[str]
    points: tuple[str, ...]
    # Every track of the track circuits on the route, and of the first of them.
    tracks: frozenset[str]
    first: frozenset[str]
    next_signal: Marker | None
    intermediates: tuple[Marker, ...]
    fixed: tuple[Marker, ...]
    suppresses: tuple[Suppression, ...]

    def conflicts_with(self, other: "Road") -> bool:
        """A shunt signal's route may lie along a running signal's."""
        mine, theirs = set(self.steps), set(other.steps)
        if mine <= theirs or theirs <= mine:
            return False
        return bool(self.nodes & other.nodes or {s.track for s in mine} & {s.track for s in theirs})


def circuit_of(layout: Layout, track: str) -> list[str]:
    """The tracks that show occupied together. One with no track circuit entered is taken as its own."""
    name = layout.tracks[track].track_circuit

    def joined(id: str) -> list[str]:
        return [t for t in layout.neighbours(id) if name and layout.tracks[t].track_circuit == name]

    return list(reach([track], joined))


def _lies_for(layout: Layout, situation: Situation, step: Step, onto: Step) -> bool:
    (passage,) = passages(layout, (step, onto))
    if layout.nodes[passage.node].hand_worked:
        return False
    if layout.nodes[passage.node].kind.derails:
        return situation.catchpoints(passage.node) is State.CLOSED
    detected = situation.points(passage.node) in DETECTED
    return passage.lie is None or (detected and situation.lie(layout, passage.node) is passage.lie)


def road_of(layout: Layout, situation: Situation, signal: Marker) -> Road:
    """Raises InputError if the route could not be set as the points lie."""
    route = route_of(layout, situation, signal) if signal.kind in SIGNALS else None
    cannot = f"The route of {describe(layout, signal.id)} cannot be set"
    if route is None or not route.steps:
        raise InputError(f"{cannot}: it is not a signal with track beyond it.")
    steps = route.steps
    for step, onto in zip((route.start, *steps), steps, strict=False):
        if not _lies_for(layout, situation, step, onto):
            node = describe(layout, layout.node_ahead(step))
            if layout.nodes[layout.node_ahead(step)].hand_worked:
                raise InputError(f"{cannot}: {node} are worked by hand, and are never detected.")
            raise InputError(f"{cannot}: {node} must be detected for it.")
        if signal.kind in RUNNING_SIGNALS and not layout.tracks[onto.track].signalled_for(onto.down):
            raise InputError(f"{cannot}: it runs against the traffic on {layout.name_of(onto.track)}.")
    own = {step.track for step in steps}
    behind = {marker.id for step in steps for marker in layout.facing(step.reversed())}
    return Road(
        signal,
        steps,
        frozenset(layout.node_ahead(step) for step in (route.start, *steps[:-1])),
        tuple(passage.node for passage in passages(layout, (route.start, *steps)) if passage.lie),
        frozenset(track for step in steps for track in circuit_of(layout, step.track)),
        frozenset(circuit_of(layout, steps[0].track)),
        next(iter(next_signals(layout, signal, steps[-1])), None),
        tuple(m for s in steps for m in layout.facing(s) if m.kind is MarkerKind.INTERMEDIATE_TRAINSTOP),
        tuple(m for s in steps for m in layout.facing(s) if m.kind is MarkerKind.FIXED_TRAINSTOP),
        tuple(
            Suppression(found.trainstop, signal.id, tuple(track for track in found.tracks if track in own))
            for found in suppressed_by(layout, signal)
            if found.trainstop in behind
        ),
    )


def clear_beyond(layout: Layout, situation: Situation, road: Road, free: Callable[[Step], bool]) -> float:
    """Metres of the next signal's overlap that are clear. An overlap that is not entered counts as none."""
    overlap, metres, step = (road.next_signal and road.next_signal.overlap) or 0.0, 0.0, road.steps[-1]
    while metres < overlap and len(ways := situation.as_points_lie(layout, step)) == 1:
        length = layout.tracks[ways[0].track].length
        if not (length and _lies_for(layout, situation, step, ways[0]) and free(ways[0])):
            break
        metres, step = metres + length, ways[0]
    return min(metres, overlap)
