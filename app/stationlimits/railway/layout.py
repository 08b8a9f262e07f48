"""A layout as it was drawn: nodes joined by tracks, with markers standing at nodes.

A draft may be incomplete, so any reference may be missing. `problems` says what is wrong.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple, TypeVar

_T = TypeVar("_T")

FORMAT_VERSION = 1
ALWAYS_PACKS = ("rule-4011", "good-practice")
PACKS = (*ALWAYS_PACKS, "sds-15", "railcorp-approach", "ge-rt8018")


class Territory(StrEnum):
    DOUBLE_LINE = "DoubleLineCTC"
    SINGLE_LINE = "SingleLineCTC"
    TRAIN_ORDER = "TrainOrder"


class Traffic(StrEnum):
    UP = "Up"
    DOWN = "Down"
    BOTH = "BiDirectional"


class TrackKind(StrEnum):
    RUNNING_LINE = "RunningLine"
    SIDING = "Siding"


class NodeKind(StrEnum):
    JOINT = "Joint"
    BOUNDARY = "Boundary"
    BUFFER_STOP = "BufferStop"
    POINTS = "Points"
    CATCHPOINTS = "Catchpoints"
    DIAMOND = "Diamond"
    SLIP = "Slip"
    LEVEL_CROSSING = "LevelCrossing"


class MarkerKind(StrEnum):
    CONTROLLED = "ControlledAbsoluteSignal"
    AUTOMATIC = "AutomaticSignal"
    SHUNT = "ShuntSignal"
    SET_BACK = "ShuntSetBackSignal"
    SIGN = "StationLimitsSign"
    SIGNAL_TRAINSTOP = "SignalTrainstop"
    INTERMEDIATE_TRAINSTOP = "IntermediateTrainstop"
    FIXED_TRAINSTOP = "FixedTrainstop"


RUNNING_SIGNALS = frozenset({MarkerKind.CONTROLLED, MarkerKind.AUTOMATIC})
SIGNALS = RUNNING_SIGNALS | {MarkerKind.SHUNT, MarkerKind.SET_BACK}
TRAINSTOPS = frozenset(
    {MarkerKind.SIGNAL_TRAINSTOP, MarkerKind.INTERMEDIATE_TRAINSTOP, MarkerKind.FIXED_TRAINSTOP}
)
SWITCHES = frozenset({NodeKind.POINTS, NodeKind.SLIP})
CROSSINGS = frozenset({NodeKind.DIAMOND, NodeKind.SLIP})
PLAIN_NODES = frozenset({NodeKind.JOINT, NodeKind.CATCHPOINTS, NodeKind.LEVEL_CROSSING})


class Conditional(StrEnum):
    """When a signal waits to clear until an approaching train has been timed."""

    NEVER = "NeverConditional"
    WHEN_NEEDED = "ConditionalWhenNeeded"
    ALWAYS = "AlwaysConditional"


class Designation(StrEnum):
    """What a line is designated as, for fitting trainstops (SDS 15 §15.1.2)."""

    SUBURBAN = "SuburbanPassengerLine"
    OUTER = "OuterAreaLine"
    FREIGHT = "FreightLine"
    NONE = "UndesignatedLine"


class Procedure(StrEnum):
    """The matters that agreed procedures must cover (GE/RT8018 §12.1)."""

    ENTERING_SERVICE = "EnteringService"
    ENTERING_FITTED_LINE = "EnteringFittedLine"
    REVERSING = "Reversing"
    DIVIDING = "Dividing"
    JOINING = "Joining"
    FAILURES = "WorkingDuringFailures"
    ISOLATING_TRIPCOCKS = "IsolatingTripcocks"
    ISOLATING_TRAINSTOPS = "IsolatingTrainstops"


class Question(StrEnum):
    """What a person has yet to decide about an imported thing. Until then its value is only a proposal."""

    SIGNAL_KIND = "WhichSignalKind"
    NORMAL_LEG = "WhichNormalLeg"
    FACING = "WhichWayItFaces"
    TRACKWORK = "WhetherTrackworkIsRight"


class Lie(StrEnum):
    NORMAL = "normal"
    REVERSE = "reverse"


class Step(NamedTuple):
    """A track, travelled towards its Down end or its Up end."""

    track: str
    down: bool

    def reversed(self) -> "Step":
        return tuple.__new__(Step, (self[0], not self[1]))  # Twice as quick as Step(...), on a hot path.


class Way(NamedTuple):
    """A way on through a node, and the lie that it needs if the node is a set of points."""

    step: Step
    lie: Lie | None


@dataclass(frozen=True)
class Thing:
    id: str
    name: str = ""


@dataclass(frozen=True)
class Station(Thing):
    territory: Territory | None = None
    packs: tuple[str, ...] = ()
    specified_limits: tuple[str, ...] = ()
    timed_lowering: bool | None = None
    proof_minutes: float | None = None
    underground: bool | None = None
    interlocking_seconds: float | None = None
    london_underground: bool | None = None
    mixed_traffic: bool | None = None
    procedures: tuple[Procedure, ...] = ()


@dataclass(frozen=True)
class Block(Thing):
    chosen: bool | None = None


@dataclass(frozen=True)
class Placed(Thing):
    """A thing with a place on the diagram. The label's offset is set once the user has moved it."""

    station: str | None = None
    label_x: float | None = None
    label_y: float | None = None
    undecided: tuple[Question, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class Track(Placed):
    kind: TrackKind = TrackKind.RUNNING_LINE
    up_end: str | None = None
    down_end: str | None = None
    length: float | None = None
    block: str | None = None
    traffic: Traffic | None = None
    gradient: float | None = None
    line_speed: float | None = None
    gauges: tuple[float, ...] = ()
    electrification: str | None = None
    track_circuit: str | None = None
    designation: Designation | None = None
    platform: bool | None = None

    @property
    def ends(self) -> tuple[str, ...]:
        return tuple(end for end in (self.up_end, self.down_end) if end)

    def signalled_for(self, down: bool) -> bool:
        return self.traffic in (Traffic.BOTH, Traffic.DOWN if down else Traffic.UP)


@dataclass(frozen=True)
class Node(Placed):
    kind: NodeKind = NodeKind.JOINT
    x: float | None = None
    y: float | None = None
    toe: str | None = None
    normal_leg: str | None = None
    reverse_leg: str | None = None
    paired_with: str | None = None
    approach: str | None = None
    line_a: tuple[str, ...] = ()
    line_b: tuple[str, ...] = ()
    slip_a: tuple[str, ...] = ()
    slip_b: tuple[str, ...] = ()
    rated_speed: float | None = None
    space_behind: float | None = None
    assessment: str | None = None


@dataclass(frozen=True)
class Marker(Placed):
    kind: MarkerKind = MarkerKind.CONTROLLED
    at: str | None = None
    approach: str | None = None
    signal: str | None = None
    timing_speed: float | None = None
    timed_lowering: bool | None = None
    overlap: float | None = None
    conditional: Conditional | None = None
    tester: bool | None = None
    electro_pneumatic: bool | None = None
    timing_length: float | None = None
    timer_seconds: float | None = None
    advisory_speed: float | None = None
    arm_down: bool | None = None
    attainable_speed: float | None = None
    assessment: str | None = None


@dataclass(frozen=True)
class Problem:
    """Something wrong with a layout. A fault bars any verdict nearby; a warning does not."""

    subject: str
    message: str
    fault: bool = True


@dataclass(frozen=True, order=True)
class Statement:
    """A statement of the file that no field holds, kept so that saving loses nothing.

    `value` is an N-Triples term. One that misuses our own vocabulary has a `problem`.
    """

    subject: str
    predicate: str
    value: str
    problem: Problem | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Layout:
    id: str
    name: str = ""
    stations: Mapping[str, Station] = field(default_factory=dict)
    blocks: Mapping[str, Block] = field(default_factory=dict)
    tracks: Mapping[str, Track] = field(default_factory=dict)
    nodes: Mapping[str, Node] = field(default_factory=dict)
    markers: Mapping[str, Marker] = field(default_factory=dict)
    other_statements: tuple[Statement, ...] = ()

    def thing(self, id: str | None) -> Thing | None:
        for table in (self.tracks, self.markers, self.nodes, self.blocks, self.stations):
            if id and id in table:
                return table[id]
        return None

    def name_of(self, id: str | None) -> str:
        thing = self.thing(id)
        if thing and thing.name:
            return thing.name
        return (id or "").replace("#", "/").replace(":", "/").rsplit("/", 1)[-1]

    @cached_property
    def tracks_at(self) -> Mapping[str, tuple[str, ...]]:
        return _grouped((end, track.id) for track in self.tracks.values() for end in track.ends)

    @cached_property
    def tracks_of(self) -> Mapping[str, tuple[str, ...]]:
        """The tracks of each block."""
        return _grouped((track.block, track.id) for track in self.tracks.values())

    @cached_property
    def markers_at(self) -> Mapping[str, tuple[Marker, ...]]:
        return _grouped((marker.at, marker) for marker in self.markers.values())

    @cached_property
    def arms_of(self) -> Mapping[str, tuple[Marker, ...]]:
        """Each signal's own trainstops, without its intermediate ones."""
        own = (m for m in self.markers.values() if m.kind is MarkerKind.SIGNAL_TRAINSTOP)
        return _grouped((marker.signal, marker) for marker in own)

    @cached_property
    def partner_of(self) -> Mapping[str, str]:
        """Paired points, each by the other, whichever of them says so."""
        pairs = [(node.id, node.paired_with) for node in self.nodes.values() if node.paired_with]
        return {a: b for pair in pairs if pair[1] in self.nodes for a, b in (pair, pair[::-1])}

    @cached_property
    def derailing(self) -> Mapping[Step, str]:
        """Each set of catchpoints, by the step that meets it from its approach side."""
        return {
            step: node.id
            for node in self.nodes.values()
            if node.kind is NodeKind.CATCHPOINTS and node.approach and node.approach in self.tracks
            for step in (Step(node.approach, True), Step(node.approach, False))
            if self.node_ahead(step) == node.id
        }

    @cached_property
    def has_undecided(self) -> bool:
        return any(
            thing.undecided for table in (self.tracks, self.nodes, self.markers) for thing in table.values()
        )

    def node_ahead(self, step: Step) -> str:
        track = self.tracks[step.track]
        return (track.down_end if step.down else track.up_end) or ""

    def leaving(self, node: str, track: str) -> Step:
        return Step(track, self.tracks[track].up_end == node)

    def arriving(self, node: str, track: str) -> Step:
        return Step(track, self.tracks[track].down_end == node)

    def facing(self, step: Step) -> list[Marker]:
        """The markers at the end of a step that apply to it."""
        markers = self.markers_at.get(self.node_ahead(step))
        return [m for m in markers if m.approach == step.track] if markers else []

    def step_to(self, marker: Marker) -> Step | None:
        """The step that arrives at a marker, unless the marker is misplaced."""
        if marker.at and marker.approach and marker.approach in self.tracks_at.get(marker.at, ()):
            return self.arriving(marker.at, marker.approach)
        return None

    def ways(self, step: Step) -> tuple[Way, ...]:
        """Every way that a train could go on, whatever the lie of the points."""
        found = self._ways.get(step)
        if found is None:
            node = self.nodes.get(self.node_ahead(step))
            found = self._ways[step] = tuple(self._ways_through(node, step.track)) if node else ()
        return found

    @cached_property
    def _ways(self) -> dict[Step, tuple[Way, ...]]:
        return {}

    def before(self, step: Step) -> tuple[Step, ...]:
        """Every step from which a train could come onto this one."""
        found = self._before.get(step)
        if found is None:
            found = self._before[step] = tuple(way.step.reversed() for way in self.ways(step.reversed()))
        return found

    @cached_property
    def _before(self) -> dict[Step, tuple[Step, ...]]:
        return {}

    def _ways_through(self, node: Node, track: str) -> Iterable[Way]:
        joined = self.tracks_at[node.id]
        links: list[tuple[tuple[str | None, ...], Lie | None]] = []
        if node.kind in PLAIN_NODES:
            links = [(joined, None)]
        elif node.kind is NodeKind.POINTS:
            links = [((node.toe, node.normal_leg), Lie.NORMAL), ((node.toe, node.reverse_leg), Lie.REVERSE)]
        elif node.kind is NodeKind.DIAMOND:
            links = [(node.line_a, None), (node.line_b, None)]
        elif node.kind is NodeKind.SLIP:
            links = [(node.line_a, Lie.NORMAL), (node.line_b, Lie.NORMAL)]
            links += [(node.slip_a, Lie.REVERSE), (node.slip_b, Lie.REVERSE)]
        for pair, lie in links:
            if len(pair) == 2 and track in pair:
                other = pair[1] if pair[0] == track else pair[0]
                if other and other != track and other in joined:
                    yield Way(self.leaving(node.id, other), lie)

    def neighbours(self, track: str) -> tuple[str, ...]:
        """The tracks that touch this one at either end."""
        found = self._neighbours.get(track)
        if found is None:
            touching = (t for end in self.tracks[track].ends for t in self.tracks_at[end])
            found = self._neighbours[track] = tuple(t for t in touching if t != track)
        return found

    @cached_property
    def _neighbours(self) -> dict[str, tuple[str, ...]]:
        return {}


def _grouped(pairs: Iterable[tuple[str | None, _T]]) -> dict[str, tuple[_T, ...]]:
    groups: defaultdict[str, list[_T]] = defaultdict(list)
    for key, value in pairs:
        if key:
            groups[key].append(value)
    return {key: tuple(values) for key, values in groups.items()}
