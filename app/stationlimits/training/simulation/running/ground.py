"""How the points really lie, and what is out of order."""

from dataclasses import replace

from stationlimits.railway.kinds import Equipment, MarkerKind, State
from stationlimits.railway.layout import Lie, Step, Way
from stationlimits.railway.situation import CIRCUIT_FAILED, DETECTED, DETECTED_AS, LIES, equipment_of
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.record import Happening
from stationlimits.railway.trainstops.simulation import Simulation
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError

_SECURED_AS = {
    State.NORMAL: State.NORMAL_SECURED,
    State.REVERSE: State.REVERSE_SECURED,
    State.CLOSED: State.CLOSED,
    State.OPEN: State.OPEN,
}


class Ground:
    """The equipment as someone standing beside it would find it."""

    def __init__(self, simulation: Simulation) -> None:
        self._simulation, self._trackside, self.layout = simulation, simulation.trackside, simulation.layout
        stated = self._trackside.situation.stated
        self._lies = {id: LIES[state] for id, state in stated.items() if state in LIES}
        self.secured = {id for id in self._lies if stated[id] not in DETECTED}
        self.failed = self.secured | {id for id, state in stated.items() if state in CIRCUIT_FAILED}
        self.blocked = {id for id, state in stated.items() if state is State.BLOCKED}
        # The points that have moved since the trains last looked.
        self.moved: set[str] = set()

    def lie(self, points: str) -> Lie:
        return self._lies.get(points, Lie.NORMAL)

    def position(self, id: str) -> State:
        """Normal or reverse for points, and open or closed for catchpoints."""
        if self.layout.nodes[id].kind.derails:
            return self._trackside.situation.catchpoints(id)
        return DETECTED_AS[self.lie(id)]

    def way_on(self, step: Step) -> Way | None:
        """Where a train really goes next, even if that is through trailing points that lie against it."""
        ways = self.layout.ways(step)
        if len(ways) < 2:
            return ways[0] if ways else None
        lie = self.lie(self.layout.node_ahead(step))
        return next((way for way in ways if way.lie is lie), ways[0])

    def with_partner(self, id: str) -> tuple[str, ...]:
        partner = self.layout.partner_of.get(id)
        return (id, partner) if partner else (id,)

    def put(self, id: str, position: State) -> None:
        if position in LIES:
            self._lies[id] = LIES[position]
            self.moved.add(id)
        if id in self.secured:
            position = _SECURED_AS[position]
        elif id in self.failed and position in LIES:
            position = State.FAILED
        self._state(id, position)

    def fail(self, id: str, fault: Fault | None = None) -> None:
        """Points lose detection, catchpoints stick, and a trainstop fails to lower unless told otherwise."""
        equipment = equipment_of(self.layout.thing(id))
        if equipment is None or equipment is Equipment.CROSSINGS:
            raise InputError(f"{describe(self.layout, id, True)} cannot fail in the simulation.")
        if equipment is Equipment.TRAINSTOPS:
            fixed = self.layout.markers[id].kind is MarkerKind.FIXED_TRAINSTOP
            self._simulation.set_fault(id, fault or (Fault.SECURED_DOWN if fixed else Fault.FAILS_TO_LOWER))
        self.failed.add(id)
        self._restate(id, State.FAILED)
        self._trackside.record.note(Happening.FAILS, id, "It has failed.")

    def mend(self, id: str) -> None:
        """Points that were secured are released too."""
        if equipment_of(self.layout.thing(id)) is Equipment.TRAINSTOPS:
            self._simulation.set_fault(id, None)
        self.failed.discard(id)
        self.secured.discard(id)
        self._restate(id, None)
        self._trackside.record.note(Happening.MENDED, id, "It is working again.")

    def _restate(self, id: str, state: State | None) -> None:
        if id in self.layout.nodes:
            self.put(id, self.position(id))
        elif equipment_of(self.layout.thing(id)) is not Equipment.TRAINSTOPS:
            self._state(id, state or (State.BLOCKED if id in self.blocked else None))

    def _state(self, id: str, state: State | None) -> None:
        situation = self._trackside.situation
        stated = dict(situation.stated)
        stated.pop(id, None)
        self._trackside.situation = replace(situation, stated=stated | {id: state} if state else stated)
