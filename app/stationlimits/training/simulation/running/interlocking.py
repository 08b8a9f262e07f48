"""Setting, holding and releasing routes on a running railway. It is no design for a real interlocking."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from stationlimits.railway.kinds import State
from stationlimits.railway.layout import RUNNING_SIGNALS, Marker, Step
from stationlimits.railway.trainstops.aspects import Aspect
from stationlimits.railway.trainstops.roads import road_of
from stationlimits.railway.trainstops.simulation import Simulation
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError, capital
from stationlimits.training.simulation.running.ground import Ground
from stationlimits.training.simulation.running.roaming import RoamingTrain
from stationlimits.training.simulation.running.ways import Ways

# Our assumption: how long a route stays held when it is cancelled in the face of a train.
HELD_SECONDS = 120.0


@dataclass(eq=False)
class Lock:
    """Steps that are kept for one movement, with the points that lead onto them."""

    steps: tuple[Step, ...]
    signal: str | None = None
    # The train that has entered it. The steps are then given up as that train reaches them.
    train: str | None = None
    cancelled_until: float | None = None
    # Whether its signal has shown a proceed aspect.
    shown: bool = False


class Interlocking:
    """The routes that are set or held. A refusal is an InputError with its reason, and changes nothing."""

    def __init__(self, simulation: Simulation, ground: Ground, trains: Mapping[str, RoamingTrain]) -> None:
        self.layout, self._signalling = simulation.layout, simulation.signalling
        self._trackside, self._ground, self._trains = simulation.trackside, ground, trains
        self.ways = Ways(self.layout)
        self.locks: list[Lock] = []
        self._closed_for_routes: set[str] = set()
        self._passed: list[str] = []
        for signal in self.ways.always_set:
            self._signalling.call(
                road_of(self.layout, self._trackside.situation, self.layout.markers[signal])
            )

    def route_of(self, signal: str) -> Lock | None:
        """The route that is set or held at a signal, and that no train has entered."""
        return next((lock for lock in self.locks if lock.signal == signal and not lock.train), None)

    def kept_for(self, train: str) -> list[Step]:
        return [step for lock in self.locks if lock.train == train for step in lock.steps]

    def set_route(self, signal: Marker, steps: Sequence[Step]) -> None:
        held, cannot = self.route_of(signal.id), f"The route of {self._say(signal.id)} cannot be set"
        if signal.id in self.ways.always_set:
            raise InputError(f"{self._say(signal.id, True)} is automatic, and clears by itself.")
        if held and held.steps != tuple(steps):
            how = "is still held" if held.cancelled_until is not None else "is set. Cancel it first"
            raise InputError(f"{cannot}: another route from it {how}.")
        start = self.layout.step_to(signal)
        assert start
        if why := self.why_not(start, steps, signal.kind in RUNNING_SIGNALS, held):
            raise InputError(f"{cannot}: {why}.")
        self._line_up(start, steps)
        self._signalling.call(road_of(self.layout, self._trackside.situation, signal))
        if held:
            held.cancelled_until = None
        else:
            self.locks.append(Lock(tuple(steps), signal.id))

    def reserve(self, train: str, start: Step | None, steps: Sequence[Step]) -> bool:
        """Keep free steps for a train, where no signal leads over them. With no `start` it is entering."""
        if self.why_not(start, steps, True, train=train):
            return False
        self._line_up(start, steps)
        self.locks.append(Lock(tuple(steps), train=train))
        return True

    def why_not(
        self, start: Step | None, steps: Sequence[Step], clear: bool, own: Lock | None = None, train: str = ""
    ) -> str | None:
        """Why some steps cannot be locked. `clear` means that they must also be unoccupied."""
        tracks = {step.track for step in steps}
        nodes = set(self.ways.junctions(steps[0 if start else 1 :]))
        against = {step.reversed() for step in self.ways.through_automatics(steps[-1])}
        for lock in self.locks:
            if lock is own or (train and lock.train == train):
                continue
            opposed = not against.isdisjoint(lock.steps) or any(s.reversed() in lock.steps for s in steps)
            crossed = not nodes.isdisjoint(self.ways.junctions(lock.steps))
            if opposed or crossed or any(step.track in tracks for step in lock.steps):
                return f"it {'opposes' if opposed else 'conflicts with'} {self._lock_words(lock)}"
        for step in steps if clear else ():
            state = self._trackside.situation.track(step.track)
            if step.track in self._ground.blocked:
                return f"{self._say(step.track)} is blocked"
            # No signal protects a train that is entering, so a failed track circuit does not keep it out.
            if self._has_train(step.track, train) or not (
                (train and state is State.FAILED) or self._empty(step)
            ):
                return f"{self._say(step.track)} shows occupied"
        for id, other in self._trains.items():
            if id != train and not against.isdisjoint(other.under):
                return f"{other.train.name} is in the section, coming the other way"
            if id != train and clear and (crossed_at := nodes.intersection(other.nodes_under)):
                return f"{other.train.name} is on {self._say(min(crossed_at))}"
        for id, position in self.ways.needs(start, steps):
            if self.layout.nodes[id].hand_worked:
                return f"{self._say(id)} are worked by hand"
            if why := self._why_fixed(id, position, own):
                return why
        return None

    def _has_train(self, track: str, but: str) -> bool:
        circuit = self._trackside.circuit(track)
        return any(
            id != but and any(step.track in circuit for step in other.under)
            for id, other in self._trains.items()
        )

    def _empty(self, step: Step) -> bool:
        track = self._trackside.situation.track
        return all(track(each) is State.CLEAR for each in self._trackside.circuit(step.track))

    def _why_fixed(self, points: str, position: State, own: Lock | None = None) -> str | None:
        """Why points cannot be detected in a position."""
        for id in self._ground.with_partner(points):
            moves, derails = self._ground.position(id) is not position, self.layout.nodes[id].kind.derails
            if id in self._ground.secured and (moves or not derails):
                return f"{self._say(id)} are secured by hand"
            if id in self._ground.failed and (moves or not derails):
                return f"{self._say(id)} have failed"
            if moves and (why := self.why_held(id, own)):
                return why
        return None

    def why_held(self, points: str, own: Lock | None = None) -> str | None:
        for train in self._trains.values():
            # A train that has just left points is still foul of them.
            behind = train.speed > 0 and self.layout.node_ahead(train.under[0].reversed()) == points
            if behind or points in train.nodes_under:
                return f"{self._say(points)} are under {train.train.name}"
        for lock in self.locks:
            if lock is not own and points in self.ways.junctions(lock.steps):
                return f"{self._say(points)} are held by {self._lock_words(lock)}"
        return None

    def move(self, points: str, position: State) -> None:
        if why := self._why_fixed(points, position):
            raise InputError(f"{capital(why)}, and cannot be moved.")
        self._closed_for_routes.discard(points)
        for id in self._ground.with_partner(points):
            self._ground.put(id, position)

    def _line_up(self, start: Step | None, steps: Sequence[Step]) -> None:
        for points, position in self.ways.needs(start, steps):
            for id in self._ground.with_partner(points):
                if self._ground.position(id) is not position:
                    self._ground.put(id, position)
                    self._closed_for_routes |= {id} if position is State.CLOSED else set()

    def cancel(self, signal: str, approached: bool) -> None:
        """Cancels a route. `approached` means that a driver may have seen the signal at PROCEED."""
        if signal in self.ways.always_set:
            raise InputError(f"{self._say(signal, True)} is automatic, and cannot be put back.")
        if lock := self.route_of(signal):
            self._signalling.replace(signal)
            if lock.cancelled_until is None:
                lock.cancelled_until = self._trackside.record.now + HELD_SECONDS * (approached and lock.shown)
            return
        entered = [lock for lock in self.locks if lock.signal == signal]
        if not entered:
            raise InputError(f"No route is set from {self._say(signal)}.")
        for lock in entered:
            if (train := self._trains[lock.train or ""]).speed:
                raise InputError(f"The route cannot be cancelled: {train.train.name} is moving over it.")
        self.locks = [lock for lock in self.locks if lock not in entered]

    def enter(self, signal: str, train: str) -> None:
        """Notes that a train has passed a signal, at any aspect."""
        if signal in self.ways.always_set:
            self.locks.append(Lock(self._signalling.routes[signal].road.steps, signal, train))
        elif lock := self.route_of(signal):
            lock.train, lock.cancelled_until = train, None
            self._passed.append(signal)

    def reach(self, train: str, step: Step) -> None:
        """Notes that a train's front is on a step. From then on the train itself holds that step."""
        for lock in self.locks:
            if lock.train == train:
                lock.steps = lock.steps[lock.steps.index(step) + 1 :] if step in lock.steps else ()

    def give_up(self, train: str) -> None:
        self.locks = [lock for lock in self.locks if lock.train != train]

    def work(self) -> bool:
        """Release what is no longer needed, once the signals have been worked. Returns whether any was."""
        passed, self._passed, before = self._passed, [], len(self.locks)
        for signal in passed:
            self._signalling.replace(signal)
        for lock in self.locks:
            if lock.signal and not lock.train:
                lock.shown |= self._signalling.aspect(lock.signal) is not Aspect.STOP
                route = self._signalling.routes.get(lock.signal)
                # Something other than a train has occupied the route, and put the signal back.
                if lock.cancelled_until is None and not (route and route.called):
                    lock.cancelled_until = self._trackside.record.now + HELD_SECONDS
        self.locks = [lock for lock in self.locks if lock.steps and not self._has_run_out(lock)]
        opening = [id for id in sorted(self._closed_for_routes) if not self._why_fixed(id, State.OPEN)]
        for id in opening:
            self.move(id, State.OPEN)
        return bool(passed or opening) or len(self.locks) < before

    def _has_run_out(self, lock: Lock) -> bool:
        if lock.cancelled_until is None or lock.cancelled_until > self._trackside.record.now:
            return False
        return not self._signalling.awaits_arm(self.layout.markers[lock.signal or ""])

    def _lock_words(self, lock: Lock) -> str:
        if lock.train:
            return f"the route of {self._trains[lock.train].train.name}"
        held = ", which is cancelled but still held" if lock.cancelled_until is not None else ""
        return f"the route of {self._say(lock.signal or '')}{held}"

    def _say(self, id: str, first: bool = False) -> str:
        return describe(self.layout, id, first)
