"""A layout as it was drawn: nodes joined by tracks, with markers standing at nodes.

A draft may be incomplete, so any reference may be missing. `layout_checks` says what is wrong.
Each field of a thing is stored as a property of the ontology, in the order given here.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Annotated, NamedTuple, TypeVar

from stationlimits.railway.kinds import Equipment, MarkerKind, NodeKind

_T = TypeVar("_T")
# The type of a field that holds another thing's id.
Reference = Annotated[str, "reference"]

FORMAT_VERSION = 1
ALWAYS_PACKS = ("rule-4011", "good-practice")
PACKS = (*ALWAYS_PACKS, "sds-15", "railcorp-approach", "ge-rt8018")


class Territory(StrEnum):
    """The system of safeworking at a station."""

    DOUBLE_LINE = "DoubleLineCTC"
    SINGLE_LINE = "SingleLineCTC"
    TRAIN_ORDER = "TrainOrder"


class Traffic(StrEnum):
    """The directions in which a track is normally worked."""

    UP = "Up"
    DOWN = "Down"
    BOTH = "BiDirectional"


class TrackKind(StrEnum):
    """Whether a track is for through movements."""

    RUNNING_LINE = "RunningLine"
    SIDING = "Siding"


SIGNALS = frozenset(kind for kind in MarkerKind if kind.info.equipment is Equipment.SIGNALS)
RUNNING_SIGNALS = frozenset(kind for kind in SIGNALS if kind.info.running)
TRAINSTOPS = frozenset(kind for kind in MarkerKind if kind.info.equipment is Equipment.TRAINSTOPS)
SWITCHES = frozenset(kind for kind in NodeKind if kind.info.equipment is Equipment.POINTS)
CROSSINGS = frozenset(kind for kind in NodeKind if kind.info.tracks == 4)
PLAIN_NODES = frozenset(kind for kind in NodeKind if kind.info.tracks == 2)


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
    OPEN_LINE = "WhetherItIsOpenLine"


class Lie(StrEnum):
    """The way that points lead."""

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
    """Anything in a layout. Its id is its IRI in the file."""

    id: str
    name: str = ""


@dataclass(frozen=True)
class Station(Thing):
    """A station, with the rules and practices that it works under."""

    territory: Territory | None = None
    packs: tuple[str, ...] = ()
    specified_limits: tuple[Reference, ...] = ()
    stays_clear_minutes: float | None = None
    timed_lowering: bool | None = None
    underground: bool | None = None
    interlocking_seconds: float | None = None
    london_underground: bool | None = None
    mixed_traffic: bool | None = None
    procedures: tuple[Procedure, ...] = ()
    shunt_past_departure: bool | None = None


@dataclass(frozen=True)
class Block(Thing):
    """A group of tracks that only one movement may use at a time."""

    chosen: bool | None = None


@dataclass(frozen=True)
class Placed(Thing):
    """A thing with a place on the diagram. The label's offset is set once the user has moved it."""

    station: Reference | None = None
    label_x: float | None = None
    label_y: float | None = None
    undecided: tuple[Question, ...] = field(default=(), kw_only=True)


@dataclass(frozen=True)
class Track(Placed):
    """A length of line between two nodes."""

    kind: TrackKind = TrackKind.RUNNING_LINE
    up_end: Reference | None = None
    down_end: Reference | None = None
    length: float | None = None
    block: Reference | None = None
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
    """A place where tracks end or meet. Which fields apply depends on its kind."""

    kind: NodeKind = NodeKind.JOINT
    x: float | None = None
    y: float | None = None
    toe: Reference | None = None
    normal_leg: Reference | None = None
    reverse_leg: Reference | None = None
    paired_with: Reference | None = None
    line_a: tuple[Reference, ...] = ()
    line_b: tuple[Reference, ...] = ()
    slip_a: tuple[Reference, ...] = ()
    slip_b: tuple[Reference, ...] = ()
    rated_speed: float | None = None
    approach: Reference | None = None
    space_behind: float | None = None
    assessment: str | None = None
    hand_worked: bool | None = None
    clearance: float | None = None


@dataclass(frozen=True)
class Marker(Placed):
    """A signal, sign or trainstop at a node, for trains that arrive on its approach track."""

    kind: MarkerKind = MarkerKind.CONTROLLED
    at: Reference | None = None
    approach: Reference | None = None
    signal: Reference | None = None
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


@dataclass(frozen=True, order=True)
class MappingRow:
    """What one payload on one of a gateway's topics says of some things. `mapping` lists the meanings."""

    topic: str
    payload: str
    meaning: str
    things: tuple[str, ...]
    # Set when one of its things is redrawn. They are unknown until a person has checked the row.
    to_check: bool = False


@dataclass(frozen=True)
class Layout:
    """Every thing of a drawing by its id, with the ways that trains can go between them."""

    id: str
    name: str = ""
    stations: Mapping[str, Station] = field(default_factory=dict)
    blocks: Mapping[str, Block] = field(default_factory=dict)
    tracks: Mapping[str, Track] = field(default_factory=dict)
    nodes: Mapping[str, Node] = field(default_factory=dict)
    markers: Mapping[str, Marker] = field(default_factory=dict)
    other_statements: tuple[Statement, ...] = ()
    mapping: tuple[MappingRow, ...] = ()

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
            if node.kind.derails and node.approach and node.approach in self.tracks
            for step in (Step(node.approach, True), Step(node.approach, False))
            if self.node_ahead(step) == node.id
        }

    @cached_property
    def has_undecided(self) -> bool:
        return any(
            thing.undecided for table in (self.tracks, self.nodes, self.markers) for thing in table.values()
        )

    @cached_property
    def has_automatic_signals(self) -> bool:
        return any(marker.kind is MarkerKind.AUTOMATIC for marker in self.markers.values())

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

    def straight_on(self, step: Step) -> list[Step]:
        """The steps on that need no points reversed."""
        return [way.step for way in self.ways(step) if way.lie is not Lie.REVERSE]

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
