"""The trains of a running railway from one second to the next: how they enter, run, stop and come to harm."""

from collections import Counter
from contextlib import suppress

from stationlimits.railway.kinds import MarkerKind
from stationlimits.railway.layout import Step
from stationlimits.railway.situation import Train
from stationlimits.railway.trainstops.aspects import Aspect
from stationlimits.railway.trainstops.record import Happening
from stationlimits.railway.trainstops.simulation import Simulation
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.running.driver import Doing, Driver, Lookout, Target
from stationlimits.training.simulation.running.ground import Ground
from stationlimits.training.simulation.running.interlocking import Interlocking
from stationlimits.training.simulation.running.roaming import Place, RoamingTrain
from stationlimits.training.simulation.running.timetable import Service, Stop

_STRIKES = (Happening.MEETS_RAISED, Happening.BACK_TRIP)
# Our assumption: the seconds that a driver takes to change ends at the end of a line.
_CHANGING_ENDS = 60.0
_ROUNDING = 1e-6


class Traffic:
    """Every train on the drawing. `changed` is set when the signals and drivers must look again."""

    def __init__(self, simulation: Simulation, ground: Ground) -> None:
        self.layout, self._record, self._ground = simulation.layout, simulation.record, ground
        self._trackside, self._signalling = simulation.trackside, simulation.signalling
        self.drivers: dict[str, Driver] = {}
        self._runs: dict[str, RoamingTrain] = {}
        # The trains on each track.
        self.on: dict[str, list[Driver]] = {}
        self.interlocking = Interlocking(simulation, ground, self._runs)
        self.ways = self.interlocking.ways
        self._lookout = Lookout(self._signalling, self.interlocking, self.on)
        self.delays: Counter[str] = Counter()
        self.changed = True
        # Whether trains clear the automatic signals that are not always set. If not, the signaller must.
        self.calls_automatics = True

    def add(self, train: Train, place: Place, service: Service | None = None) -> Driver:
        run = self._runs[train.id] = RoamingTrain(self._trackside, self._ground, train, place)
        stops = list(service.stops) if service else []
        driver = self.drivers[train.id] = Driver(run, service, stops=stops, since=self._record.now)
        self.update_occupancy()
        return driver

    def remove(self, id: str) -> None:
        del self.drivers[id], self._runs[id]
        self.interlocking.give_up(id)
        self.update_occupancy()

    def update_occupancy(self) -> None:
        self.changed = True
        self.on.clear()
        for driver in self.drivers.values():
            for step in driver.run.under:
                self.on.setdefault(step.track, []).append(driver)

    def admit(self, service: Service, steps: tuple[Step, ...]) -> bool:
        """Bring a train onto the drawing, if the steps as far as its first signal are free."""
        if service.id in self.drivers or not self.interlocking.reserve(service.id, None, steps):
            return False
        metres = self.layout.tracks[steps[0].track].length or 0
        train = Train(service.name, (steps[0].track,), length=service.length)
        driver = self.add(train, Place(steps[:1], min(1, metres / 4) - metres), service)
        self.interlocking.reach(driver.id, steps[0])
        self._lookout.look(driver)
        driver.run.arrive_at_speed()
        driver.doing = Doing.RUNNING
        driver.run.note(Happening.ENTERS, "The train enters.")
        return True

    def turn(self, driver: Driver) -> None:
        driver.run.turn()
        driver.target = Target(driver.run.front, driver.run.head, driver.doing, driver.subject)
        self.interlocking.give_up(driver.id)
        self.changed = True

    def look(self) -> None:
        """Let each driver see what has changed."""
        moved, self._ground.moved = self._ground.moved, set()
        for driver in self.drivers.values():
            if moved and not moved.isdisjoint(driver.run.nodes):
                driver.run.look_again()
            self._lookout.look(driver)
            if driver.target.doing is Doing.NO_AUTHORITY and self._draw_up(driver):
                self._lookout.look(driver)
            if driver.target.doing is Doing.AT_SIGNAL and not driver.order and self.calls_automatics:
                self._call_automatic(driver.target.subject)

    def _draw_up(self, driver: Driver) -> bool:
        """Let a train with no route go on to the next signal, where that needs no authority."""
        run, start = driver.run, driver.target.at
        ahead = range(start + 1, len(run.steps))
        end = next((at for at in ahead if self.ways.halts(run.steps[at])), len(run.steps) - 1)
        steps, signals = run.steps[start + 1 : end + 1], self.ways.signals(run.steps[end])
        cleared = any(self._signalling.aspect(signal.id) is not Aspect.STOP for signal in signals)
        needs = list(self.ways.needs(run.steps[start], steps))
        if driver.carries_on:
            may = all(self._ground.position(id) is position for id, position in needs)
        else:
            may = not any(self.ways.junctions(steps)) and (driver.service is not None or cleared)
        if may and self.interlocking.reserve(driver.id, run.steps[start], steps):
            driver.carries_on, self.changed = False, True
            return True
        return False

    def _call_automatic(self, id: str) -> None:
        """An automatic signal that is not always set clears for a train that approaches it."""
        signal = self.layout.markers[id]
        if signal.kind is not MarkerKind.AUTOMATIC or id in self.ways.always_set:
            return
        lock = self.interlocking.route_of(id)
        if len(routes := self.ways.routes(id)) == 1 and (lock is None or lock.cancelled_until is not None):
            with suppress(InputError):
                self.interlocking.set_route(signal, routes[0])
                self.changed = True

    def advance(self, seconds: float) -> bool:
        """Runs each train for some seconds. Returns whether any moved."""
        moved = False
        for driver in list(self.drivers.values()):
            run = driver.run
            if not run.finished:
                if run.speed or run.stop_at > run.front or run.tripped:
                    moved |= self._move(driver, seconds)
                if not (run.speed or run.finished):
                    self._stand(driver)
            if driver.service and driver.dwells_until is None and (driver.order or not run.speed):
                self.delays[driver.id] += round(seconds * max(0, 1 - run.speed / driver.usual_speed))
        return moved

    def _move(self, driver: Driver, seconds: float) -> bool:
        run, noted = driver.run, len(self._record.events)
        front, head, tail, was_tripped = run.front, run.head, run.tail, run.tripped
        run.advance(seconds, bool)
        if run.front == front:
            self.changed |= was_tripped and not run.tripped
            return False
        run.locate()
        if driver.doing is not Doing.RUNNING and not was_tripped:
            self._set_doing(driver, Doing.RUNNING, "", Happening.SETS_OFF, "The train sets off.")
        if run.finished:
            self._set_doing(driver, Doing.DERAILED, self._record.events[noted].subject)
        elif run.tripped and not was_tripped:
            self._trip(driver, next(e.subject for e in self._record.events[noted:] if e.kind in _STRIKES))
        for at in range(head, run.head):
            self._pass(driver, at)
        if (head, tail) != (run.head, run.tail):
            self.update_occupancy()
        self._collide(driver, run.front - front)
        if run.has_left and run.ends_at_edge:
            run.note(Happening.LEAVES, "The train leaves.")
            self.remove(driver.id)
        elif run.front >= run.end_of(-1) and not run.ends_at_edge:
            run.front = run.end_of(-1)
            self._wreck(driver, Doing.COLLIDED, run.nodes[-1], Happening.COLLIDES, "It runs off the end.")
        elif run.near_horizon:
            run.look_again()
            self.changed = True
        return True

    def _trip(self, driver: Driver, arm: str) -> None:
        if driver.order:
            driver.held = Doing.TRIPPED
        then = "waits to be told what to do" if driver.held else "will reset and go on"
        self._set_doing(
            driver, Doing.TRIPPED, arm, Happening.TRIPPED, f"The train is tripped. Its driver {then}."
        )

    def _pass(self, driver: Driver, at: int) -> None:
        """The front of a train passes the node at the end of a step."""
        run, ground, order = driver.run, self._ground, driver.order
        step, onto, node = run.steps[at], run.steps[at + 1], run.nodes[at]
        signals = self.ways.signals(step)
        at_stop = all(self._signalling.aspect(signal.id) is Aspect.STOP for signal in signals)
        covered = onto in self.interlocking.kept_for(driver.id)
        for signal in signals:
            self.interlocking.enter(signal.id, driver.id)
            if at_stop and not covered and not (order and signal.id in order.passing):
                driver.held = Doing.STAYING
                run.note(Happening.PASSES_AT_STOP, "The train cannot stop in time, and passes it.", signal.id)
        if onto.track in ground.blocked and step.track not in ground.blocked:
            run.note(Happening.ENTERS_BLOCKED, "The train runs onto a blocked track.", onto.track)
        # Points that fail under a signalled movement stay locked where they lie.
        locked = not order and onto in self.interlocking.kept_for(driver.id)
        self.interlocking.reach(driver.id, onto)
        lie = next(way.lie for way in self.layout.ways(step) if way.step == onto)
        if lie is None or locked or run.finished:
            return
        if node in ground.failed and node not in ground.secured:
            words = "The points have failed and are not secured, and the train is derailed."
            self._wreck(driver, Doing.DERAILED, node, Happening.DERAILS, words)
        elif lie is not ground.lie(node):
            run.note(Happening.RUNS_THROUGH, "The train runs through the points, and damages them.", node)
            ground.secured.discard(node)
            ground.fail(node)
            driver.held = Doing.STAYING

    def _collide(self, driver: Driver, swept: float) -> None:
        run = driver.run
        near = (*run.tracks, *(t for node in run.nodes_under for t in self.layout.tracks_at[node]))
        for other in dict.fromkeys(each for t in near for each in self.on.get(t, ()) if each is not driver):
            if where := _touching(run, other.run, swept):
                for one, two in ((driver, other), (other, driver)):
                    words = f"The train collides with {two.run.train.name}."
                    self._wreck(one, Doing.COLLIDED, where, Happening.COLLIDES, words)

    def _wreck(self, driver: Driver, doing: Doing, at: str, kind: Happening, words: str) -> None:
        self._set_doing(driver, doing, at, kind, words)
        driver.run.wreck()

    def _stand(self, driver: Driver) -> None:
        run, (_, _, doing, subject) = driver.run, driver.target
        if run.tripped or run.stop_at > run.front:
            return
        if driver.dwells_until is not None:
            if self._record.now >= driver.dwells_until and not driver.held:
                driver.dwells_until, self.changed = None, True
                if driver.turns:
                    self.turn(driver)
        elif (doing, subject) == (driver.doing, driver.subject) or doing is driver.doing is driver.held:
            return
        elif doing is Doing.AT_LIMIT and driver.order:
            limit, driver.order, driver.held = driver.order.limit, None, doing
            self._set_doing(driver, doing, limit, Happening.ARRIVES, "The train stops at its limit.")
        elif doing in (Doing.AT_PLATFORM, Doing.END_OF_LINE) and driver.service and not driver.order:
            self._call(driver)
        elif driver.held:
            self._set_doing(driver, doing, run.tracks[-1], Happening.STOPS, "The train is at a stand.")
        else:
            what = self.drivers[subject].run.train.name if subject in self.drivers else None
            words = f"The train stands at {what or describe(self.layout, subject)}."
            self._set_doing(
                driver, doing, subject, Happening.WAITS if driver.doing is Doing.RUNNING else None, words
            )

    def _call(self, driver: Driver) -> None:
        run = driver.run
        dead_end = driver.target.doing is Doing.END_OF_LINE or not (
            self.layout.ways(run.steps[driver.target.at]) or run.ends_at_edge
        )
        stop = driver.stops.pop(0) if driver.stops else Stop((), dwell=_CHANGING_ENDS)
        driver.dwells_until = max(stop.departs, self._record.now + stop.dwell)
        driver.turns = stop.reverses or dead_end
        self._set_doing(
            driver, Doing.AT_PLATFORM, run.tracks[-1], Happening.CALLS, "The train makes its stop."
        )

    def _set_doing(
        self, driver: Driver, doing: Doing, at: str, kind: Happening | None = None, words: str = ""
    ) -> None:
        driver.doing, driver.subject, driver.since, self.changed = doing, at, self._record.now, True
        if kind:
            driver.run.note(kind, words, None if at in self.drivers else at)


def _touching(run: RoamingTrain, other: RoamingTrain, swept: float) -> str | None:
    theirs = {track: (low, high) for track, low, high in other.stretches()}
    for track, low, high in run.stretches(swept):
        if track in theirs and low < theirs[track][1] - _ROUNDING and theirs[track][0] < high - _ROUNDING:
            return track
    return min(set(run.nodes_under) & set(other.nodes_under), default=None)
