"""Routes, their locking and their proving. It works the trainstops, and is no design for an interlocking."""

from dataclasses import replace

from stationlimits.railway.kinds import MarkerKind, State
from stationlimits.railway.layout import RUNNING_SIGNALS, Marker, Step
from stationlimits.railway.situation import DETECTED
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.aspects import Ahead, Aspect, Clearing, SetRoute
from stationlimits.railway.trainstops.indication import Indication, indicated
from stationlimits.railway.trainstops.record import Happening
from stationlimits.railway.trainstops.roads import Road, clear_beyond, road_of
from stationlimits.railway.trainstops.standards import GE, SDS
from stationlimits.railway.trainstops.trackside import Trackside
from stationlimits.railway.trip_braking import gradient_along
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError


class Signalling:
    """The signals of a simulation. Each is at STOP until its route is set, and an automatic's stays set."""

    def __init__(self, trackside: Trackside) -> None:
        self.trackside, self.layout, self.record = trackside, trackside.layout, trackside.record
        self.routes: dict[str, SetRoute] = {}
        # Routes that a train is still on, although their signals have been set again.
        self._earlier: list[SetRoute] = []
        self.suppressed: set[str] = set()
        self._yet_to_rise: set[str] = set()
        self._under_procedure: set[str] = set()

    def set_route(self, signal: str) -> None:
        """Raises InputError if the points do not lie for the route, or another route is in the way."""
        road = road_of(self.layout, self.trackside.situation, self.layout.markers[signal])
        for id, other in self.routes.items():
            if id != signal and road.conflicts_with(other.road):
                raise InputError(
                    f"The route of {describe(self.layout, signal)} cannot be set: "
                    f"that of {describe(self.layout, id)} is locked."
                )
        self.call(road)

    def call(self, road: Road) -> None:
        """Ask a signal to clear over a road that is locked for it."""
        signal, occupied = road.signal.id, self.trackside.occupied(road.first)
        if signal in self.routes and self.routes[signal].road != road:
            self._earlier.append(replace(self.routes.pop(signal), called=False))
        route = self.routes.setdefault(signal, SetRoute(road, was_occupied=occupied))
        route.called = True
        for marker in (*self.layout.arms_of.get(signal, ()), *road.intermediates):
            self.trackside.arm(marker.id)
            self.trackside.left_down.discard(marker.id)

    def replace(self, signal: str) -> None:
        """Put a signal back to STOP."""
        if signal in self.routes:
            self.routes[signal].called = False

    def apply_procedure(self, signal: str) -> None:
        """The procedure for a failed tripcock frees a signal from its tester, for one train."""
        self._under_procedure.add(signal)

    def change(self, id: str, state: State) -> None:
        """Move points or catchpoints, occupy a track, or fail a signal. Locked points do not move."""
        for signal, route in self.routes.items():
            if id in route.road.nodes:
                raise InputError(
                    f"{describe(self.layout, id, True)} cannot move: "
                    f"the route of {describe(self.layout, signal)} is locked."
                )
        self.trackside.situation = self.trackside.situation.with_state(id, state)

    def aspect(self, signal: str) -> Aspect:
        return self.routes[signal].aspect if signal in self.routes else Aspect.STOP

    def why_at_stop(self, signal: str) -> str:
        return self.routes[signal].why if signal in self.routes else "No route is set."

    def locked(self, signal: str) -> bool:
        return signal in self.routes

    def indication(self, signal: str) -> Indication:
        marker, trackside = self.layout.markers[signal], self.trackside
        at_stop, suppressed = self.aspect(signal) is Aspect.STOP, self._has_arm_in(marker, self.suppressed)
        return indicated(trackside.standards(marker), at_stop, trackside.arms_of(marker), suppressed)

    def work(self) -> None:
        self._yet_to_rise = {id for id in self._yet_to_rise if not self.trackside.arm(id).proved_raised}
        routes = [*self._earlier, *self.routes.values()]
        for route in routes:
            self._work(route)
            self._suppress(route)
        self.suppressed = {id for route in routes for id in route.suppressing}
        self._yet_to_rise |= self.suppressed
        self.trackside.drive(self.suppressed.union(*(route.driven for route in routes)))
        self._earlier = [route for route in self._earlier if route.in_use or route.suppressing]
        for id in [id for id, route in self.routes.items() if self._releases(route)]:
            del self.routes[id]
            self.record.note(Happening.ROUTE_RELEASED, id, "The locking of its route is released.")

    def _work(self, route: SetRoute) -> None:
        road, trackside, signal = route.road, self.trackside, route.road.signal
        occupied = trackside.occupied(road.first)
        # A shunt signal may lead onto a track that is occupied already.
        passing = signal.id in trackside.approaching and trackside.approaching[signal.id].metres < 0
        if occupied and (passing or not route.was_occupied) and route.aspect is not Aspect.STOP:
            route.in_use, route.called = True, signal.kind is MarkerKind.AUTOMATIC and route.called
            self._under_procedure.discard(signal.id)
        route.was_occupied = occupied
        route.in_use = route.in_use and trackside.occupied(road.tracks)
        route.driven, route.clearing = set(), False
        if why := self._held(route):
            aspect, route.intermediates_proved = Aspect.STOP, False
            if route.in_use and road.intermediates:
                Clearing(trackside, route, self._ahead(road)).work_intermediates()
        else:
            aspect, why = Clearing(trackside, route, self._ahead(road)).work()
        if aspect is not route.aspect:
            self.record.note(Happening.ASPECT, signal.id, f"The signal shows {aspect.words}. {why}".strip())
        route.aspect, route.why = aspect, why

    def _held(self, route: SetRoute) -> str | None:
        road, trackside, signal = route.road, self.trackside, route.road.signal
        standards = trackside.standards(signal)
        if not route.called:
            return "It has been put back."
        if trackside.situation.stated.get(signal.id) is State.FAILED:
            return "It has failed."
        if any(trackside.situation.points(id) not in DETECTED for id in road.points):
            return "Points on its route are not detected."
        if trackside.failed(road.tracks):
            return "A track circuit on its route has failed."
        if route.in_use or (signal.kind in RUNNING_SIGNALS and not trackside.clear(road.tracks)):
            return "Its route is not clear."
        if self._has_arm_in(signal, self._yet_to_rise if standards.under(SDS) else self.suppressed):
            return "Its arm has not risen since it was suppressed."
        if road.next_signal and not self._protects(road.next_signal):
            return f"The arm of {describe(self.layout, road.next_signal.id)}, ahead, is not proved up."
        if standards.under(GE) and not all(trackside.arm(marker.id).proved_raised for marker in road.fixed):
            return "A fixed trainstop on its route is not proved up."
        if signal.tester and standards.under(GE) and signal.id not in self._under_procedure:
            _, proved = trackside.tests.get(signal.id, ("", False))
            return None if proved else "The tripcock tester has not proved a tripcock."
        return None

    def _has_arm_in(self, signal: Marker, ids: set[str]) -> bool:
        return any(marker.id in ids for marker in self.layout.arms_of.get(signal.id, ()))

    def _protects(self, signal: Marker) -> bool:
        """Whether trains may be signalled up to it: its arm is up, or it is itself clearing."""
        clearing = signal.id in self.routes and self.routes[signal.id].clearing
        arms = self.trackside.arms_of(signal)
        return all(arm.proved_raised or (clearing and arm.fault is not Fault.NOT_KNOWN) for arm in arms)

    def _ahead(self, road: Road) -> Ahead:
        braking, gradients = self.trackside.figures.braking, [0.0]

        def free(step: Step) -> bool:
            opposed = any(step.reversed() in other.road.steps for other in self.routes.values())
            if opposed or not self.trackside.clear([step.track]):
                return False
            gradients.append(gradient_along(self.layout, step))
            return True

        metres = clear_beyond(self.layout, self.trackside.situation, road, free)
        if metres:
            self.record.assume("An overlap suits the speed from which a tripped train stops within it.")
        aspect = self.aspect(road.next_signal.id) if road.next_signal else Aspect.STOP
        return Ahead(aspect, braking.highest_speed(metres, min(gradients)))

    def _suppress(self, route: SetRoute) -> None:
        """The signal does not wait for these arms (SDS 15 §15.3.3), so they follow its aspect."""
        held = set()
        for found in route.road.suppresses:
            marker = self.layout.markers[found.trainstop]
            # Only GE/RT8018 §7.4 suppresses an intermediate arm. RailCorp §5.2 warns against it.
            intermediate = marker.kind is MarkerKind.INTERMEDIATE_TRAINSTOP
            if intermediate and not self.trackside.standards(marker).under(GE):
                continue
            kept = found.trainstop in route.suppressing and self.trackside.occupied(found.tracks)
            if kept or route.aspect is not Aspect.STOP:
                held.add(found.trainstop)
        route.suppressing = held

    def _releases(self, route: SetRoute) -> bool:
        signal = route.road.signal
        if route.called or route.in_use or route.suppressing:
            return False
        return not self.awaits_arm(signal)

    def awaits_arm(self, signal: Marker) -> bool:
        """Whether the locking of a signal's route is retained until its arm is proved up."""
        proving = signal.kind is not MarkerKind.AUTOMATIC and self.trackside.standards(signal).under(SDS)
        return proving and not all(arm.proved_raised for arm in self.trackside.arms_of(signal))
