"""A running railway: the commands that it takes, and what can be asked of it."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress

from stationlimits.engineering.figures import shipped_figures
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import SIGNALS, Layout, Marker, Step
from stationlimits.railway.routes import next_signals
from stationlimits.railway.shunting import Part
from stationlimits.railway.situation import Situation, equipment_of
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.record import Event
from stationlimits.railway.trainstops.simulation import Simulation
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError, capital, listed
from stationlimits.training.simulation.course import with_lengths
from stationlimits.training.simulation.running import marshalling, truth
from stationlimits.training.simulation.running.driver import Doing, Driver
from stationlimits.training.simulation.running.ground import Ground
from stationlimits.training.simulation.running.timetable import Failure, Order, Service
from stationlimits.training.simulation.running.traffic import Traffic

_TICK = 1.0
_POSITIONS = {
    Equipment.POINTS: (State.NORMAL, State.REVERSE),
    Equipment.CATCHPOINTS: (State.OPEN, State.CLOSED),
}


class Railway(Simulation):
    """A railway whose trains obey its signals. Things are given by id, and times in seconds from the start.

    Nothing in it is random, so the same commands at the same times always give the same run.
    A command that is refused raises InputError with the reason.
    """

    def __init__(
        self,
        layout: Layout,
        start: Situation | None = None,
        timetable: Iterable[Service] = (),
        failures: Iterable[Failure] = (),
    ) -> None:
        start = start or Situation()
        unknown = (State.UNKNOWN, State.PROCEED, State.LOWERED)
        stated = {id: s for id, s in start.stated.items() if s not in unknown}
        stated = {id: s for id, s in stated.items() if not (s is State.OCCUPIED and id in start.trains_on)}
        equipment = Situation(assume_normal=True, stated=stated, speed_limits=start.speed_limits)
        super().__init__(with_lengths(layout), equipment, shipped_figures(), tick=_TICK)
        for id in stated.keys() & layout.markers.keys():
            if equipment_of(layout.markers[id]) is Equipment.TRAINSTOPS:
                self.trackside.arm(id)
        self.trackside.arms = dict(sorted(self.trackside.arms.items()))
        self.ground = Ground(self)
        self.traffic = Traffic(self, self.ground)
        self.interlocking, self.ways = self.traffic.interlocking, self.traffic.ways
        # Whatever works the signals when nobody does, and decides whether a train may enter.
        self.signaller: Callable[[], None] | None = None
        self.accepts: Callable[[Service, Sequence[Step]], bool] = lambda *_: True
        # Goes up whenever anything that a panel shows may have changed.
        self.version = 0
        self._at_rest = truth.at_rest(self)
        self.expected: list[Service] = []
        self._faults: list[tuple[float, bool, str]] = []
        self._has_testers = any(marker.tester for marker in layout.markers.values())
        self._settled, self._reported = False, 0
        services = list(timetable)
        for train in start.trains:
            own = next((s for s in services if s.id == train.id and s.entry is None), None)
            marshalling.stand(self.traffic, start, train, own)
        self.book([service for service in services if service.entry], failures)
        for id in (id for id, state in start.stated.items() if state is State.PROCEED):
            with suppress(InputError):
                self.set_route(id)
        self._work_signals()

    @property
    def now(self) -> float:
        return self.record.now

    def run_until(self, seconds: float) -> list[Event]:
        """Returns what has happened since it was last called."""
        self.step(max(0, seconds - self._asked))
        events, self._reported = self.record.events[self._reported :], len(self.record.events)
        return events

    def forget(self) -> None:
        """Drop the events and delays of the past, so that a long run takes no more memory."""
        del self.record.events[: self._reported]
        self._reported = 0
        for id in self.traffic.delays.keys() - {*self.traffic.drivers, *(s.id for s in self.expected)}:
            del self.traffic.delays[id]

    def book(self, services: Iterable[Service] = (), failures: Iterable[Failure] = ()) -> None:
        for service in services:
            if service.entry not in self.ways.entries:
                where = describe(self.layout, service.entry or "")
                raise InputError(
                    f"{service.name} cannot enter on {where}: it is not at the edge of the drawing."
                )
            self.expected.append(service)
        self.expected.sort(key=lambda service: service.due)
        for failure in failures:
            self._faults.append((failure.at, True, failure.subject))
            self._faults += [] if failure.mended is None else [(failure.mended, False, failure.subject)]
        self._faults.sort()

    def admit(self, service: Service, steps: tuple[Step, ...]) -> bool:
        """Starts a train on the first of some steps, if they are free and the signaller accepts it."""
        return self.accepts(service, steps) and self.traffic.admit(service, steps)

    # The signaller's commands.

    def set_route(self, signal: str, to: str | None = None) -> None:
        """`to` is where the route ends, or a track on it. With none, it is set as the points lie."""
        marker = self._signal(signal)

        def leads_there(steps: Sequence[Step]) -> bool:
            return to in (None, self._end_of(marker, steps), *(step.track for step in steps))

        lying, refusals = self._as_points_lie(marker), []
        ways = [lying] if to is None else [*self.ways.routes(signal), lying]
        if to is not None:
            busy = {step.track for lock in self.interlocking.locks for step in lock.steps}
            ways += self.ways.routes_avoiding(signal, busy | self.traffic.on.keys())
        for steps in (steps for steps in ways if steps and leads_there(steps)):
            try:
                self.interlocking.set_route(marker, steps)
            except InputError as refusal:
                refusals.append(refusal)
            else:
                self.traffic.changed = True
                return
        where = f"to {describe(self.layout, to)}" if to else "as the points lie"
        raise (
            refusals[0]
            if refusals
            else InputError(f"{describe(self.layout, signal, True)} has no route {where}.")
        )

    def cancel_route(self, signal: str) -> None:
        """A route that a driver may have seen cleared stays held for two minutes."""
        step = self.layout.step_to(self._signal(signal))
        drivers = self.traffic.drivers.values()
        approached = any(step in d.run.steps[d.run.head : d.target.at + 1] for d in drivers)
        self.interlocking.cancel(signal, approached)
        self.traffic.changed = True

    def move_points(self, points: str, position: State) -> None:
        """Points go normal or reverse, and catchpoints open or closed. The crew moves hand points."""
        self._require_position(points, position)
        self.interlocking.move(points, position)
        self.traffic.changed = True

    # What happens on the ground.

    def secure(self, points: str, position: State | None) -> None:
        """Wind points over and secure them by hand, or release them with None."""
        self._require_position(points, position)
        moves = position not in (None, self.ground.position(points))
        if moves and (why := self.interlocking.why_held(points)):
            raise InputError(f"{capital(why)}, and cannot be moved.")
        (self.ground.secured.add if position else self.ground.secured.discard)(points)
        self.ground.put(points, position or self.ground.position(points))
        self.traffic.changed = True

    def fail(self, id: str, fault: Fault | None = None) -> None:
        self.ground.fail(id, fault)
        self.traffic.changed = True

    def mend(self, id: str) -> None:
        self.ground.mend(id)
        self.traffic.changed = True

    # What drivers are told.

    def order(self, train: str, order: Order) -> None:
        """The train goes as the points lie, and stays at its limit until it is told something else."""
        driver = self._driven(train)
        if order.speed <= 0:
            raise InputError("A movement needs a speed above 0 km/h.")
        if order.direction is not driver.run.direction:
            self.traffic.turn(self._standing(train))
        driver.order, driver.held, driver.dwells_until, driver.subject = order, None, None, ""

    def stay(self, train: str) -> None:
        """The train stops as soon as it can, and gives up any order."""
        driver = self._driver(train)
        driver.order, driver.held, self.traffic.changed = None, Doing.STAYING, True

    def carry_on(self, train: str) -> None:
        """The train goes on with its order if it has one, and otherwise under the signals."""
        driver = self._driven(train)
        driver.strikes = driver.subject if driver.doing is Doing.AT_ARM else ""
        driver.held, driver.carries_on = None, driver.order is None

    def reverse(self, train: str) -> None:
        """The train faces the other way, and obeys the signals there."""
        driver = self._driven(train)
        self.traffic.turn(self._standing(train))
        driver.order, driver.held, driver.turns = None, None, False

    def divide(self, train: str, parts: Sequence[Part]) -> None:
        marshalling.divide(self.traffic, self._standing(train), parts)

    def join(self, train: str, other: str, name: str) -> None:
        marshalling.join(self.traffic, self._standing(train), self._standing(other), name)

    def leave_behind(self, train: str, name: str, metres: float) -> None:
        marshalling.leave_behind(self.traffic, self._driver(train), name, metres)

    # How things really are.

    def trains(self) -> dict[str, truth.Report]:
        return {id: truth.report_of(driver) for id, driver in self.traffic.drivers.items()}

    def situation(self) -> Situation:
        """A command shows in the signals, and in where a train is going, from the next second."""
        return truth.situation_of(self, self.traffic)

    def indicated(self) -> dict[str, State]:
        """What a panel shows for everything that is detected."""
        return self._at_rest | truth.indicated(self, self.traffic)

    def described(self) -> dict[str, tuple[str, ...]]:
        """The tracks of each train, by its name. A describer knows nothing of vehicles that are left."""
        drivers = self.traffic.drivers.values()
        return {d.run.train.name: truth.tracks_of(d) for d in drivers if not d.run.train.vehicles}

    @property
    def delays(self) -> dict[str, int]:
        """The seconds that each booked train has lost, by waiting or by running at an order's speed."""
        return dict(self.traffic.delays)

    def _work(self) -> None:
        traffic, now = self.traffic, self.now
        while self._faults and self._faults[0][0] <= now:
            _, fails, id = self._faults.pop(0)
            (self.fail if fails else self.mend)(id)
        if self.signaller:
            self.signaller()
        if self.expected and self.expected[0].due <= now:
            self._admit_those_due()
        if traffic.changed:
            # The signals answer to a command before any driver acts on them.
            self._work_signals(0)
        moved = traffic.advance(self.tick)
        timed = moved and (self.trackside.watching or self._has_testers)
        held = any(lock.cancelled_until is not None for lock in self.interlocking.locks)
        if traffic.changed or timed or held or not self._settled:
            self._work_signals(self.tick)

    def _work_signals(self, seconds: float = 0) -> None:
        traffic, routes = self.traffic, self.signalling.routes
        before = [(route.aspect, route.clearing) for route in routes.values()], len(self.record.events)
        disturbed, traffic.changed = traffic.changed, False
        self.sense(seconds, [driver.run for driver in traffic.drivers.values()])
        self.signalling.work()
        released = self.interlocking.work()
        after = [(route.aspect, route.clearing) for route in routes.values()], len(self.record.events)
        changed = released or before != after
        if disturbed or changed or not self._settled:
            self.version += 1
            traffic.look()
        self._settled = not changed and self.trackside.at_rest

    def _admit_those_due(self) -> None:
        queued = set()
        for service in [service for service in self.expected if service.due <= self.now]:
            its_turn = service.entry not in queued and service.entry not in self.traffic.on
            if its_turn and self.admit(service, self.ways.way_in(service.entry or "")):
                self.expected.remove(service)
            else:
                queued.add(service.entry)
                self.traffic.delays[service.id] += round(self.tick)

    def _signal(self, id: str) -> Marker:
        marker = self.layout.markers.get(id)
        if marker is None or marker.kind not in SIGNALS:
            raise InputError(f"{describe(self.layout, id, True)} is not a signal.")
        return marker

    def _end_of(self, signal: Marker, steps: Sequence[Step]) -> str:
        if ahead := next_signals(self.layout, signal, steps[-1]):
            return ahead[0].id
        return steps[-1].track if self.ways.is_edge(steps[-1]) else self.layout.node_ahead(steps[-1])

    def _as_points_lie(self, signal: Marker) -> tuple[Step, ...]:
        """The route as the points lie. It is empty if it would run against the traffic, or in a circle."""
        step, steps = self.layout.step_to(signal), list[Step]()
        while (
            step
            and not (steps and next_signals(self.layout, signal, step))
            and (way := self.ground.way_on(step))
        ):
            step = way.step
            against = signal.kind.info.running and not self.layout.tracks[step.track].signalled_for(step.down)
            if against or step in steps:
                return ()
            steps.append(step)
        return tuple(steps) if self.ways.can_be_set(self.layout.step_to(signal), steps) else ()

    def _require_position(self, id: str, position: State | None) -> None:
        equipment, what = equipment_of(self.layout.thing(id)), describe(self.layout, id, True)
        if equipment is None or equipment not in _POSITIONS:
            raise InputError(f"{what} is not a set of points or catchpoints.")
        if position and position not in _POSITIONS[equipment]:
            raise InputError(f"{what} can be only {listed(_POSITIONS[equipment], 'or')}.")

    def _driver(self, train: str) -> Driver:
        if train not in self.traffic.drivers:
            raise InputError(f"There is no {train} on the railway just now.")
        return self.traffic.drivers[train]

    def _standing(self, train: str) -> Driver:
        driver = self._driver(train)
        if driver.run.speed or driver.run.finished:
            why = f"is {driver.doing}" if driver.run.finished else "is still moving"
            raise InputError(f"{driver.run.train.name} {why}.")
        return driver

    def _driven(self, train: str) -> Driver:
        driver = self._driver(train)
        if driver.run.train.vehicles or driver.run.finished:
            why = f"is {driver.doing}" if driver.run.finished else "has no driver"
            raise InputError(f"{driver.run.train.name} {why}, and cannot move.")
        self.traffic.changed = True
        return driver
