"""An automatic signaller, which sends each booked train on its way and never into a deadlock."""

from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from stationlimits.railway.layout import Step, Traffic
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.running.driver import Doing, Driver
from stationlimits.training.simulation.running.railway import Railway
from stationlimits.training.simulation.running.timetable import Service, Stop

# Our assumptions: how near a train is when its route is set, and the seconds between tries.
_SETS_WITHIN_METRES = 1200.0
_TRIES_EVERY = 5
# The seconds for which a train waits out of course before it is told to go on.
_TOLD_AFTER = 60.0
_SIGNALLED = (Doing.AT_SIGNAL, Doing.NO_AUTHORITY)


class _Berth(NamedTuple):
    """Where a train will stand once it has used its routes, and what it has yet to do."""

    service: Service
    steps: tuple[Step, ...]
    stops: tuple[Stop, ...]


class Signaller:
    """Works the signals. It makes a move only if every train could then still leave, one after another."""

    def __init__(self, railway: Railway) -> None:
        self._railway, self._ways, self._layout = railway, railway.ways, railway.layout
        self._interlocking, self._drivers = railway.interlocking, railway.traffic.drivers
        # Each train's last way out, with the berth that it is from.
        self._ways_out: dict[str, tuple[_Berth, frozenset[str]]] = {}
        # What stood in the way when each train was last refused.
        self._refused: dict[str, object] = {}
        # The berths that last kept a train out, by the track on which it enters.
        self._kept_out: dict[str, dict[str, _Berth]] = {}

    def take_charge(self) -> None:
        self._railway.signaller, self._railway.accepts = self.work, self.accepts
        self._railway.traffic.calls_automatics = False

    def accepts(self, service: Service, steps: Sequence[Step]) -> bool:
        """Whether a train may enter without causing a deadlock."""
        berths = self._berths() | {service.id: self._after(_Berth(service, (), service.stops), steps)}
        if self._kept_out.get(steps[0].track) != berths and self._all_leave(berths):
            return True
        self._kept_out[steps[0].track] = berths
        return False

    def work(self) -> None:
        if self._railway.now % _TRIES_EVERY:
            return
        for kept in (self._ways_out, self._refused):
            for id in kept.keys() - self._drivers.keys():
                del kept[id]
        for driver in self._drivers.values():
            if not driver.service or driver.order or driver.run.finished:
                continue
            if (
                driver.doing in (Doing.STAYING, Doing.AT_ARM)
                and self._railway.now - driver.since > _TOLD_AFTER
            ):
                self._railway.carry_on(driver.id)
            near = driver.target.metres - driver.run.front < _SETS_WITHIN_METRES
            if near and driver.target.doing in _SIGNALLED:
                self._send_on(driver)

    def _send_on(self, driver: Driver) -> None:
        start = driver.run.steps[driver.target.at]
        signal = next(iter(self._ways.signals(start)), None)
        if signal and (signal.id in self._ways.always_set or signal.id in self._railway.ground.failed):
            return
        if signal and (lock := self._interlocking.route_of(signal.id)):
            if lock.cancelled_until is not None:
                with suppress(InputError):
                    self._railway.set_route(signal.id)
            return
        berths = self._berths()
        locks = [lock.steps for lock in self._interlocking.locks]
        state = (berths, locks, list(self._railway.traffic.on), set(self._railway.ground.failed))
        if self._refused.get(driver.id) == state:
            return
        self._refused[driver.id] = state
        under = self._ways.room_for(driver.run.steps[: driver.target.at + 1], driver.run.length)
        berth = berths[driver.id]._replace(steps=under, stops=tuple(driver.stops))
        for ahead in self._choices(berth, berths, locks):
            steps = self._leg(start, ahead)
            if self._interlocking.why_not(start, steps, True, train="" if signal else driver.id):
                continue
            if self._ways.can_be_set(start, steps) and self._all_leave(
                berths | {driver.id: self._after(berth, steps)}
            ):
                if signal:
                    self._interlocking.set_route(signal, steps)
                else:
                    self._interlocking.reserve(driver.id, start, steps)
                self._railway.traffic.changed = True
                return

    def _choices(
        self, berth: _Berth, berths: dict[str, _Berth], locks: list[tuple[Step, ...]]
    ) -> Iterator[tuple[Step, ...]]:
        """Ways to the train's next stop or its exit: the booked one, and then those round other trains."""
        others = {s.track for id, other in berths.items() if id != berth.service.id for s in other.steps}
        busy = others | {step.track for steps in locks for step in steps}
        found = set()
        for avoiding in ((), others, busy):
            way = self._way_to_next(berth.steps[-1], berth.stops, berth.service, avoiding)
            if way and len(way) > 1 and way not in found:
                found.add(way)
                yield way[1:]

    def _leg(self, start: Step, ahead: Sequence[Step]) -> tuple[Step, ...]:
        """As much of a way as one route covers. Past a stop it goes straight on to the next signal."""
        steps, running = list(ahead), any(signal.kind.info.running for signal in self._ways.signals(start))

        def ends(step: Step) -> bool:
            if running:
                return any(signal.kind.info.running for signal in self._ways.signals(step))
            return bool(self._ways.signals(step) if self._ways.signals(start) else self._ways.halts(step))

        for at, step in enumerate(steps):
            if ends(step):
                return tuple(steps[: at + 1])
        onward = (
            way
            for way in self._ways.search(steps[-1], ends=ends)
            if ends(way[-1]) or not self._layout.ways(way[-1])
        )
        return (*steps, *next(onward, ())[1:])

    def _berths(self) -> dict[str, _Berth]:
        return {id: self._berth_of(driver) for id, driver in self._drivers.items()}

    def _berth_of(self, driver: Driver) -> _Berth:
        run = driver.run
        service = driver.service or Service(run.train.name, 0)
        steps = tuple(run.under)
        if driver.dwells_until is not None and driver.turns:
            return _Berth(service, tuple(step.reversed() for step in reversed(steps)), tuple(driver.stops))
        ahead = list(run.steps[run.head + 1 : driver.target.at + 1])
        ahead += [step for step in self._interlocking.kept_for(driver.id) if step not in ahead]
        while len(ahead) < len(self._layout.tracks):
            locks = (self._interlocking.route_of(m.id) for m in self._ways.signals((ahead or steps)[-1]))
            if not (lock := next(filter(None, locks), None)):
                break
            ahead += lock.steps
        return self._after(_Berth(service, steps[:-1], tuple(driver.stops)), (steps[-1], *ahead))

    def _after(self, berth: _Berth, ahead: Sequence[Step]) -> _Berth:
        """Where a train will be when it has run over some more steps, and any that it will run on over."""
        section = self._ways.through_automatics(ahead[-1]) if self._railway.traffic.calls_automatics else ()
        if any(self._layout.tracks[step.track].traffic is Traffic.BOTH for step in section):
            ahead = (*ahead, *section)
        steps, stops, turns = list(berth.steps), berth.stops, False
        for step in ahead:
            steps.append(step)
            if stops and step.track in stops[0].tracks:
                turns, stops = stops[0].reverses, stops[1:]
            if turns:
                break
        if self._ways.is_edge(steps[-1]) and not turns:
            return _Berth(berth.service, (), ())
        under = self._ways.room_for(steps, berth.service.length)
        if turns or not self._layout.ways(steps[-1]):
            under = tuple(step.reversed() for step in reversed(under))
        return _Berth(berth.service, under, stops)

    def _all_leave(self, berths: dict[str, _Berth]) -> bool:
        """Whether the booked trains can leave in some order. Any other train is only an obstacle."""
        left = {id: berth for id, berth in berths.items() if berth.steps}
        booked = [id for id in left if id not in self._drivers or self._drivers[id].service]
        while booked:
            for id in booked:
                if self._can_leave(left[id], {s.track for i, b in left.items() if i != id for s in b.steps}):
                    booked.remove(id)
                    del left[id]
                    break
            else:
                return False
        return True

    def _can_leave(self, berth: _Berth, avoiding: set[str]) -> bool:
        id = berth.service.id
        if (known := self._ways_out.get(id)) and known[0] == berth and avoiding.isdisjoint(known[1]):
            return True
        step, stops, tracks = berth.steps[-1], berth.stops, set[str]()
        while way := self._way_to_next(step, stops, berth.service, avoiding):
            tracks.update(each.track for each in way[1:])
            if not stops:
                self._ways_out[id] = (berth, frozenset(tracks))
                return True
            turns = stops[0].reverses or not self._layout.ways(way[-1])
            step, stops = way[-1].reversed() if turns else way[-1], stops[1:]
        return False

    def _way_to_next(
        self, start: Step, stops: Sequence[Stop], service: Service, avoiding: Container[str]
    ) -> tuple[Step, ...] | None:
        wanted = stops[0].tracks if stops else ()
        best = None
        for way in self._ways.search(start, avoiding):
            track = way[-1].track
            if track in wanted[:1] or (
                not stops and self._ways.is_edge(way[-1]) and service.exit in (None, track)
            ):
                return way
            if best is None and track in wanted:
                best = way
        return best
