"""The tightest trip on the paths to a hazard, for a driver who keeps to each line speed."""

import math
from collections.abc import Callable, Iterable
from itertools import islice

from stationlimits.engineering.overrun.approach import UNTIMED, Approach, Trainstop
from stationlimits.engineering.overrun.paths import measure_paths, timing_wanted
from stationlimits.engineering.overrun.trips import Conditions, Stretch, Trip, assess, rounded_up
from stationlimits.engineering.overrun.ways import WayIn, WayOn
from stationlimits.railway.layout import Layout, Marker
from stationlimits.support.errors import listed

MOST_PATHS = 1024


class Overrun:
    """A summary of the trips on every path, down to `to_speed`. A `signal` at STOP trips every train."""

    def __init__(
        self,
        layout: Layout,
        conditions: Conditions,
        ways_in: Iterable[WayIn],
        ways_on: Iterable[WayOn] = (WayOn((), 0),),
        signal: Marker | None = None,
        to_speed: float = 0.0,
        credit_conditional: bool = False,
    ) -> None:
        self._layout, self._signal = layout, signal
        self.relies_on_check = False
        self.tightest: Trip | None = None
        self._cut_short_by = ""
        self._wanted: dict[str, dict[str, None]] = {}
        self._arrivals: list[tuple[Approach, Stretch]] = []
        ends = list(islice(ways_on, MOST_PATHS + 1))
        paths = list(islice(((way, end) for way in ways_in for end in ends), MOST_PATHS + 1))
        # Those that a train may come over, and the one before each signal in rear.
        self.tracks = {step.track: None for way, _ in paths for step in (way.entry, *way.steps) if step}
        approaches = measure_paths(
            layout, paths[:MOST_PATHS], conditions.figures, to_speed, signal, credit_conditional
        )
        for approach, (_, end) in zip(approaches, paths, strict=False):
            self._follow(approach, end, conditions)
        if len(paths) > MOST_PATHS:
            self._want(f"the running signals that divide its paths, of which there are over {MOST_PATHS:,}")

    @property
    def checks(self) -> list[str]:
        """The last speed check on each way in, or none if any way lacks one."""
        return _on_every_path([stretch.check for _, stretch in self._arrivals])

    @property
    def conditional_signals(self) -> list[str]:
        arms = (approach.conditional for approach, _ in self._arrivals)
        return list({arm.signal: None for arm in arms if arm and arm.signal})

    @property
    def fixed_trainstops(self) -> list[str]:
        """The last on each way in, or none if any way lacks one."""
        return _on_every_path([[None, *approach.raised][-1] for approach, _ in self._arrivals])

    def untripped_speed(self) -> float | None:
        """The top speed of a train that gets by every check. Missing data is added to `wanted`."""
        return max(filter(None, (self._speed(*arrival) for arrival in self._arrivals)), default=None)

    def wanted(self, say: Callable[[str], str]) -> str:
        """What must be entered, as the end of a sentence."""
        return "; ".join(
            f"{what} {listed(say(id) for id in ids if id)}".strip() for what, ids in self._wanted.items()
        )

    def working(self, say: Callable[[str], str]) -> str:
        """The tightest trip in a sentence."""
        trip = self.tightest
        assert trip and trip.trainstop and trip.needed is not None
        slope = f"{abs(trip.gradient):g}% {'rising' if trip.gradient > 0 else 'falling'}"
        train = (
            f"A train tripped at {say(trip.trainstop.signal or trip.trainstop.id)} at {trip.speed:g} km/h "
        )
        train += f"on {slope}" if trip.gradient else "on the level"
        aim = f"slow to {trip.allowed:g} km/h" if trip.allowed else "stop"
        end = f" The overlap ends at {say(self._cut_short_by)}." if self._cut_short_by else ""
        if math.isinf(trip.needed):
            return f"{train} cannot {aim}.{end}"
        # Rounded apart, so that a shortfall never reads as two equal figures.
        return f"{train} needs {math.ceil(trip.needed)} m to {aim}, and has {math.floor(trip.room)} m.{end}"

    def _want(self, what: str, of: str = "") -> None:
        self._wanted.setdefault(what, {})[of] = None

    def _follow(self, approach: Approach, end: WayOn, conditions: Conditions) -> None:
        outcome, signal = assess(approach, approach.checks, conditions, run_ups=False), self._signal
        self._arrivals.append((approach, outcome.stretches[-1]))
        cut_short_by = end.node.id if end.node and signal and end.distance < (signal.overlap or 0) else ""
        for stretch, trip in zip(outcome.stretches[:-1], outcome.trips, strict=False):
            speed = self._speed(approach, stretch)
            beyond = approach.legs_from(trip.trainstop)[0 if trip.trainstop is approach.conditional else 1 :]
            lacking = [(what, leg) for leg in beyond for what in leg.lacks]
            for what, leg in lacking:
                self._want(f"the {what} of", leg.step.track)
            if not speed or end.problem or lacking:
                continue
            if trip.needed is None:
                self._want(f"braking table rows for {trip.speed:g} km/h on a gradient of {trip.gradient:g}%")
            elif self.tightest is None or trip.shortfall > self.tightest.shortfall:
                self.tightest, self._cut_short_by = trip, cut_short_by
        if signal and end.problem:
            if signal.overlap is None or signal.overlap < 0:
                self._want("the overlap of", signal.id)
            else:
                last = approach.legs[-1].step.track
                self._want("the rest of the overlap, by drawing the track beyond", last)

    def _speed(self, approach: Approach, stretch: Stretch) -> float | None:
        """The speed at the end of a stretch, or None if something must be entered first."""
        leg = approach.legs_from(stretch.trainstop)[0]
        if (check := stretch.check) and check.timing is UNTIMED:
            self._want(timing_wanted(self._layout.markers[check.id]), check.id)
            return None
        if math.isinf(speed := min(stretch.end_speed, leg.line_speed)):
            self._want("the line speed of", leg.step.track)
            return None
        self.relies_on_check |= speed < leg.line_speed
        return rounded_up(speed)


def _on_every_path(lasts: list[Trainstop | None]) -> list[str]:
    return list({each.id: None for each in lasts if each}) if all(lasts) else []
