"""What the driver of a train on a running railway is doing, and where that driver means to stop."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from stationlimits.railway.kinds import MarkerKind
from stationlimits.railway.layout import RUNNING_SIGNALS, TRAINSTOPS, Step
from stationlimits.railway.trainstops.aspects import Aspect
from stationlimits.railway.trainstops.signalling import Signalling
from stationlimits.training.simulation.course import RESET_SECONDS, SIGNALLED_SPEED
from stationlimits.training.simulation.running.interlocking import Interlocking
from stationlimits.training.simulation.running.roaming import RoamingTrain
from stationlimits.training.simulation.running.timetable import Order, Service, Stop

# Our assumptions: the metres left to a train ahead, and how far ahead a lower speed is heeded.
_GAP = 2.0
_SPEED_AHEAD = 400.0
# A driver keeps to this share of the speed of an arm-down check.
_UNDER_CHECK = 0.8


class Doing(StrEnum):
    """What a train is doing."""

    RUNNING = "running"
    AT_SIGNAL = "waiting at a signal"
    AT_ARM = "waiting at a raised trainstop"
    BEHIND_TRAIN = "waiting short of another train"
    NO_AUTHORITY = "waiting for an authority"
    AT_PLATFORM = "at its booked stop"
    END_OF_LINE = "at the end of the line"
    AT_LIMIT = "at its limit"
    STAYING = "staying where it is"
    TRIPPED = "tripped"
    DERAILED = "derailed"
    COLLIDED = "in a collision"


class Target(NamedTuple):
    """Where a driver means to stop: the metres along the path, its step's index, why, and at what."""

    metres: float
    at: int
    doing: Doing
    subject: str


_NOWHERE = Target(0, 0, Doing.STAYING, "")


@dataclass(eq=False)
class Driver:
    """A train and its working. With no `order` it obeys the signals."""

    run: RoamingTrain
    service: Service | None = None
    order: Order | None = None
    stops: list[Stop] = field(default_factory=list)
    doing: Doing = Doing.STAYING
    # What it is standing at, and since when.
    subject: str = ""
    since: float = 0
    # Why it will not move until it is told to, if that is so.
    held: Doing | None = None
    # When its booked stop ends, and whether it then goes back the other way.
    dwells_until: float | None = None
    turns: bool = False
    target: Target = _NOWHERE
    # Whether it may go on to the next signal over points, and an arm that it has been told to strike.
    carries_on: bool = False
    strikes: str = ""
    complete: bool = True

    @property
    def id(self) -> str:
        return self.run.train.id

    @property
    def usual_speed(self) -> float:
        return self.service.speed if self.service else SIGNALLED_SPEED

    def ends_order(self, at: int) -> bool:
        """Whether the limit of its order is at the end of a step of its path."""
        limit, run = self.order and self.order.limit, self.run
        marker = run.layout.markers.get(limit or "")
        return limit == run.steps[at].track or run.nodes[at] == (marker.at if marker else limit)


class Lookout:
    """Reads the line ahead for each driver."""

    def __init__(
        self, signalling: Signalling, interlocking: Interlocking, on: Mapping[str, Sequence[Driver]]
    ) -> None:
        self._signalling, self._interlocking, self._on = signalling, interlocking, on
        self._layout, self._ways = signalling.layout, interlocking.ways

    def look(self, driver: Driver) -> None:
        run = driver.run
        if driver.held or driver.dwells_until is not None:
            driver.target = Target(run.front, run.head, driver.held or Doing.AT_PLATFORM, driver.subject)
        else:
            driver.target = self._target(driver)
        run.stop_at = driver.target.metres
        run.set_speed(min(self._speeds(driver)), None if driver.held is Doing.TRIPPED else RESET_SECONDS)

    def _speeds(self, driver: Driver) -> Iterator[float]:
        run = driver.run
        if driver.order:
            yield driver.order.speed
            return
        yield driver.usual_speed
        for at in range(run.tail, len(run.steps)):
            yield self._layout.tracks[run.steps[at].track].line_speed or math.inf
            for marker in self._ways.facing(run.steps[at]) if at >= run.head else ():
                if marker.arm_down and marker.timing_speed:
                    yield marker.timing_speed * _UNDER_CHECK
            if run.end_of(at) > run.front + _SPEED_AHEAD:
                return

    def _target(self, driver: Driver) -> Target:
        run, last = driver.run, len(driver.run.steps) - 1
        covered = set(self._interlocking.kept_for(driver.id))
        for at in range(run.head, last + 1):
            if target := self._train_ahead(driver, at):
                return target
            if run.end_of(at) < run.front:
                break
            stop = self._by_order(driver, at) or self._by_timetable(driver, at)
            if at < last:
                stop = stop or self._by_signals(driver, at, covered)
            elif not (stop or run.ends_at_edge or run.beyond_horizon):
                stop = (Doing.END_OF_LINE, run.nodes[at])
            if stop:
                return Target(run.short_of(at), at, *stop)
        return Target(math.inf, last, Doing.RUNNING, "")

    def _train_ahead(self, driver: Driver, at: int) -> Target | None:
        order, found = driver.order, []
        for other in self._on.get(driver.run.steps[at].track, ()):
            is_limit = order is not None and order.limit == other.id
            heeded = other is not driver and (is_limit or order is None or order.watchful)
            if heeded and (near := driver.run.near_end_of(other.run, at)) is not None:
                # A limit on the same track as the other train is as near as the driver can get.
                arrives = is_limit or self._by_order(driver, at)
                found.append(
                    Target(near - _GAP, at, Doing.AT_LIMIT if arrives else Doing.BEHIND_TRAIN, other.id)
                )
        return min(found, default=None)

    def _by_order(self, driver: Driver, at: int) -> tuple[Doing, str] | None:
        return (Doing.AT_LIMIT, driver.order.limit) if driver.order and driver.ends_order(at) else None

    def _by_timetable(self, driver: Driver, at: int) -> tuple[Doing, str] | None:
        step = driver.run.steps[at]
        if driver.order:
            return None
        if driver.stops and step.track in driver.stops[0].tracks:
            return Doing.AT_PLATFORM, step.track
        for marker in self._ways.facing(step):
            if marker.kind not in TRAINSTOPS or marker.id == driver.strikes:
                continue
            if not self._signalling.trackside.arm(marker.id).effective:
                continue
            if marker.kind is MarkerKind.FIXED_TRAINSTOP:
                return Doing.END_OF_LINE, step.track
            own = marker.kind is MarkerKind.SIGNAL_TRAINSTOP
            if not own or self._signalling.aspect(marker.signal or "") is not Aspect.STOP:
                return Doing.AT_ARM, marker.id
        return None

    def _by_signals(self, driver: Driver, at: int, covered: set[Step]) -> tuple[Doing, str] | None:
        """`covered` has the steps that the train's routes cover, and gains those of each cleared signal."""
        step, onto = driver.run.steps[at : at + 2]
        signals = self._ways.signals(step)
        cleared = [signal for signal in signals if self._signalling.aspect(signal.id) is not Aspect.STOP]
        if cleared:
            covered.update(self._signalling.routes[cleared[0].id].road.steps)
            return None
        if driver.order:
            for signal in signals:
                applies = signal.kind in RUNNING_SIGNALS or onto not in covered
                if applies and signal.id not in driver.order.passing:
                    return Doing.AT_SIGNAL, signal.id
        elif onto not in covered:
            halt = self._ways.halts(step)
            return (Doing.AT_SIGNAL, halt.id) if halt else (Doing.NO_AUTHORITY, step.track)
        return None
