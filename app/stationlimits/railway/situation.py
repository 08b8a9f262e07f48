"""What the controller knows just now: the state of the equipment and where the trains are."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from stationlimits.railway.kinds import Equipment, MarkerKind, State
from stationlimits.railway.layout import Layout, Lie, Marker, Node, Step, Thing, Track

# The first of each is its normal state.
STATES = {equipment: (*equipment.info.states, State.UNKNOWN) for equipment in Equipment}
TRIPCOCK_STATES = (State.READY, State.ISOLATED, State.NONE, State.UNKNOWN)
AT_STOP = frozenset({State.STOP, State.FAILED})
ARM_UP = frozenset({State.RAISED, State.STUCK_RAISED})
ARM_DOWN = frozenset({State.LOWERED, State.STUCK_LOWERED, State.SECURED_LOWERED})
DETECTED = frozenset({State.NORMAL, State.REVERSE})
KNOWN_EMPTY = frozenset({State.CLEAR, State.FAILED_CLEAR})
CIRCUIT_FAILED = frozenset({State.FAILED, State.FAILED_CLEAR})
DETECTED_AS = {Lie.NORMAL: State.NORMAL, Lie.REVERSE: State.REVERSE}
LIES = {
    State.NORMAL: Lie.NORMAL,
    State.NORMAL_SECURED: Lie.NORMAL,
    State.REVERSE: Lie.REVERSE,
    State.REVERSE_SECURED: Lie.REVERSE,
}


def equipment_of(thing: Thing | None) -> Equipment | None:
    if isinstance(thing, (Marker, Node)):
        return thing.kind.info.equipment
    return Equipment.TRACKS if isinstance(thing, Track) else None


class Direction(StrEnum):
    """The way that a train travels along the line."""

    UP = "up"
    DOWN = "down"

    @property
    def opposite(self) -> "Direction":
        return Direction.UP if self is Direction.DOWN else Direction.DOWN


class Authority(StrEnum):
    """What a moving train is travelling on."""

    SIGNAL = "signal"
    VERBAL = "verbal"
    ORDER = "order"


@dataclass(frozen=True)
class Journey:
    """Where a train is to go. `to` is the id of a marker, buffer stop, track or train."""

    direction: Direction
    to: str
    via: tuple[str, ...] = ()


def train_id(name: str) -> str:
    """A train's id. It has a space, so that no IRI of a layout can equal it."""
    return f"train {name}"


@dataclass(frozen=True)
class Train:
    """A train, the tracks that it stands on, and any movement that it is making."""

    name: str
    tracks: tuple[str, ...]
    tripcock: State | None = None
    braking: float | None = None
    reaction: float | None = None
    movement: Journey | None = None
    authority: Authority | None = None
    length: float | None = None
    gauge: float | None = None
    # The traction supply that it needs, or "none" if it carries its own power.
    supply: str | None = None
    # Its driver has been told to go no further, and has read that back.
    restrained: bool = False
    # The points that its crew reports it to be standing clear of.
    clear_of: tuple[str, ...] = ()
    # The direction in which it last moved, if that is known. To go the other way is to set back.
    heading: Direction | None = None
    # A rake with no driver, which never moves by itself.
    vehicles: bool = False
    # Its length is only the most that it can be, as when it is part of a train that was that long.
    may_be_shorter: bool = False
    # A feed says where it is, and nobody has said that it is at a stand there.
    may_be_moving: bool = False

    @cached_property
    def id(self) -> str:
        return train_id(self.name)

    @property
    def at_a_stand(self) -> bool:
        return not (self.movement or self.may_be_moving)


# A finding that has been confirmed: its rule's id, its subject's id, and its words.
Confirmation = tuple[str, str, str]


@dataclass(frozen=True)
class Request:
    """The unsignalled movement to be tested."""

    train: str
    journey: Journey
    passing: tuple[str, ...] = ()
    speed: float | None = None
    visibility: float | None = None
    procedure: str = ""
    reason: str = ""
    station: str | None = None
    shunt: bool = False
    propelling: bool = False
    # Whoever is at the leading end of a train that is propelled.
    leading: str = ""
    # Each blocked track that may be used, with whoever has consented to that.
    consent: tuple[tuple[str, str], ...] = ()
    # The movement is the rest of an authority that was suspended for a trip.
    after_trip: bool = False
    # The railway's own rules whose steps have been done, whatever they find.
    confirmed: tuple[str, ...] = ()
    # The Desk and the register confirm single findings instead, so that a new one is asked about.
    confirmed_findings: tuple[Confirmation, ...] = ()


@dataclass(frozen=True)
class Held:
    """Tracks kept clear by an authority in force, until either of two movements has stopped."""

    tracks: tuple[str, ...]
    by: str
    between: tuple[str, str]


@dataclass(frozen=True)
class Situation:
    """The states entered and the trains. Anything not entered is unknown, unless `assume_normal`."""

    assume_normal: bool = False
    stated: Mapping[str, State] = field(default_factory=dict)
    trains: tuple[Train, ...] = ()
    # When each track stated clear was proved so, and the time now, in seconds.
    proved: Mapping[str, float] = field(default_factory=dict)
    now: float = field(default=0, compare=False)
    held: tuple[Held, ...] = ()
    # Temporary speed restrictions, in km/h, by track.
    speed_limits: Mapping[str, float] = field(default_factory=dict)
    # The ids of the trains that share a track, from its Up end to its Down end.
    order: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The railway is followed by a feed, so trains run on it that nobody enters.
    followed: bool = False
    # When each state, or train's place, that came from a feed arrived. Everything else was entered.
    indicated: Mapping[str, float] = field(default_factory=dict, compare=False)

    @property
    def assumes_equipment(self) -> bool:
        """Whether signals, points, catchpoints and tracks are normal unless stated."""
        return self.assume_normal and not self.followed

    @cached_property
    def trains_by_id(self) -> Mapping[str, Train]:
        return {train.id: train for train in self.trains}

    @cached_property
    def trains_on(self) -> Mapping[str, list[Train]]:
        found = defaultdict(list)
        for train in self.trains:
            for track in train.tracks:
                found[track].append(train)
        return dict(found)

    def _or_normal(self, stated: State | None, normal: State) -> State:
        return stated or (normal if self.assume_normal and not self.followed else State.UNKNOWN)

    def _or_assumed(self, stated: State | None, normal: State) -> State:
        """Like `_or_normal`, for the states that "assume normal" covers even with a feed."""
        return stated or (normal if self.assume_normal else State.UNKNOWN)

    def signal(self, id: str) -> State:
        return self._or_normal(self.stated.get(id), State.STOP)

    def points(self, id: str) -> State:
        return self._or_normal(self.stated.get(id), State.NORMAL)

    def catchpoints(self, id: str) -> State:
        return self._or_normal(self.stated.get(id), State.OPEN)

    def track(self, id: str) -> State:
        if id in self.trains_on and self.stated.get(id) in (None, State.CLEAR):
            return State.OCCUPIED
        return self._or_normal(self.stated.get(id), State.CLEAR)

    def may_hide_train(self, track: str) -> bool:
        """Whether a track is, or may be, occupied by something that nobody has named."""
        return track not in self.trains_on and self.track(track) not in (*KNOWN_EMPTY, State.BLOCKED)

    def tripcock(self, train: Train) -> State:
        return self._or_assumed(train.tripcock, State.READY)

    def follows_signal(self, trainstop: Marker) -> bool:
        own = trainstop.kind is MarkerKind.SIGNAL_TRAINSTOP
        return own and self.assume_normal and trainstop.id not in self.stated

    def trainstop(self, trainstop: Marker) -> State:
        if not self.follows_signal(trainstop):
            return self._or_assumed(self.stated.get(trainstop.id), State.RAISED)
        aspect = self.signal(trainstop.signal) if trainstop.signal else State.UNKNOWN
        if aspect in AT_STOP:
            return State.RAISED
        return State.LOWERED if aspect is State.PROCEED else State.UNKNOWN

    def state_of(self, thing: Thing) -> State | None:
        equipment = equipment_of(thing)
        if equipment is Equipment.TRAINSTOPS and isinstance(thing, Marker):
            return self.trainstop(thing)
        if equipment is Equipment.TRACKS:
            return self.track(thing.id)
        if equipment is Equipment.CROSSINGS:
            return self._or_assumed(self.stated.get(thing.id), State.OPEN)
        if isinstance(thing, Node) and thing.hand_worked and equipment:
            return self.stated.get(thing.id, State.UNKNOWN)
        return self._or_normal(self.stated.get(thing.id), STATES[equipment][0]) if equipment else None

    def lie(self, layout: Layout, points: str) -> Lie | None:
        """How points lie, if it is not in doubt.

        Paired points are detected together or not at all. Hand points are in doubt unless they are secured.
        """
        state, partner = self.points(points), layout.partner_of.get(points)
        in_doubt = layout.nodes[points].hand_worked or (partner and self.points(partner) is not state)
        return None if in_doubt and state in DETECTED else LIES.get(state)

    def as_points_lie(self, layout: Layout, step: Step) -> list[Step]:
        """The steps on. Only facing points choose, and those of doubtful lie lead to each leg."""
        ways = layout.ways(step)
        if len(ways) < 2:
            return [way.step for way in ways]
        lie = self.lie(layout, layout.node_ahead(step))
        return [way.step for way in ways if lie is None or way.lie is lie]

    def with_state(self, id: str, state: State | None, at: float | None = None) -> "Situation":
        """The situation with one state entered or removed. `at` is when a track was proved clear."""
        proved = {key: value for key, value in self.proved.items() if key != id}
        proved |= {id: at} if at is not None and state is State.CLEAR else {}
        stated = {key: value for key, value in self.stated.items() if key != id}
        return replace(self, stated=stated if state is None else {**stated, id: state}, proved=proved)
