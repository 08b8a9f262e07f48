"""How far a tripped train runs towards a hazard, and what must be entered before that can be said.

No train accelerates after a speed check, and each trip is on the worst gradient that it could meet.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from stationlimits.engineering.audit.ground import (
    Approach,
    facing,
    is_trapped,
    kind_ahead,
    positive,
    shortest,
    steps_beyond,
)
from stationlimits.engineering.braking import BeyondTable, Braking
from stationlimits.errors import listed
from stationlimits.railway.braking import KMH
from stationlimits.railway.layout import Layout, Marker, MarkerKind, NodeKind, Step

_TIMED, _FIXED = MarkerKind.INTERMEDIATE_TRAINSTOP, MarkerKind.FIXED_TRAINSTOP


@dataclass(frozen=True)
class Trip:
    at: str
    speed: float
    gradient: float
    to_speed: float
    needed: float
    room: float

    def words(self, say: Callable[[str], str]) -> str:
        slope = f"{abs(self.gradient):g}% {'rising' if self.gradient > 0 else 'falling'}"
        train = f"A train tripped at {say(self.at)} at {self.speed:g} km/h "
        train += f"on {slope}" if self.gradient else "on the level"
        aim = f"slow to {self.to_speed:g} km/h" if self.to_speed else "stop"
        if math.isinf(self.needed):
            return f"{train} cannot {aim}."
        # Rounded apart, so that a shortfall never reads as two equal figures.
        return f"{train} needs {math.ceil(self.needed)} m to {aim}, and has {math.floor(self.room)} m."


class Overrun:
    """The trips on one approach to one hazard."""

    def __init__(self, approach: Approach, braking: Braking, to_speed: float = 0.0) -> None:
        self.approach, self.layout = approach, approach.layout
        self._braking, self._to_speed = braking, to_speed
        self.trips: list[Trip] = []
        self.relies_on_check = False
        self.cut_short_by = ""
        self._wanted: dict[str, dict[str, None]] = {}

    @property
    def tightest(self) -> Trip | None:
        return max(self.trips, key=lambda trip: trip.needed - trip.room, default=None)

    @property
    def checks(self) -> list[Marker]:
        """The last intermediate trainstop on each way in, or none if any way lacks one."""
        return self.approach.last_met(self.approach.last, _TIMED)

    def want(self, what: str, of: str = "") -> None:
        self._wanted.setdefault(what, {})[of] = None

    def wanted(self, say: Callable[[str], str]) -> str:
        """What must be entered, as the end of a sentence."""
        return "; ".join(
            f"{what} {listed(say(id) for id in ids if id)}".strip() for what, ids in self._wanted.items()
        )

    def speed_at(self, step: Step, at_its_end: bool = True) -> float | None:
        """The fastest that a train which has not been tripped may reach the end of a step."""
        checks = self.approach.last_met(step, _TIMED, at_its_end)
        line = positive(self.layout.tracks[step.track].line_speed)
        if untimed := [check for check in checks if not _speed_let_by(check)]:
            for check in untimed:
                self.want("the timing speed of", check.id)
            return None
        checked = max(map(_speed_let_by, checks), default=None)
        if checked is not None and (line is None or checked < line):
            self.relies_on_check = True
            return checked
        if line is None:
            self.want("the line speed of", step.track)
        return line

    def trip(self, at: str, speed: float | None, over: Sequence[Step], room: float | None) -> None:
        gradients = []
        for step in over:
            track = self.layout.tracks[step.track]
            if not positive(track.length):
                self.want("the length of", track.id)
                room = None
            if track.gradient is None:
                self.want("the gradient of", track.id)
            else:
                gradients.append(track.gradient if step.down else -track.gradient)
        if speed is None or room is None or len(gradients) < len(over):
            return
        # With no room at all, the gradient cannot change the answer.
        gradient = min(gradients, default=0.0)
        try:
            needed = self._braking.distance(speed, gradient, self._to_speed)
        except BeyondTable:
            self.want(f"braking table rows for {speed:g} km/h on a gradient of {gradient + 0.0:g}%")
        else:
            self.trips.append(Trip(at, speed, gradient, self._to_speed, needed, room))

    def trip_on_approach(self, beyond: Sequence[Step] = (), room: float | None = 0.0) -> None:
        """At each intermediate and fixed trainstop. The hazard is `room` metres past the last step."""
        for step, metres in self.approach.metres.items():
            for trainstop in facing(self.layout, step, _TIMED, _FIXED):
                speed = self.speed_at(step, at_its_end=False)
                over = [*self.approach.onward_from(step), *beyond]
                self.trip(trainstop.id, speed, over, None if room is None else room + metres)


def past_signal(
    layout: Layout,
    braking: Braking,
    signal: Marker,
    step: Step,
    beyond: Sequence[Step],
    room: float | None,
    attainable: float | None = None,
) -> Overrun:
    """For a hazard `room` metres past a signal."""
    overrun = Overrun(Approach(layout, step), braking)
    speed = overrun.speed_at(step)
    if speed and attainable:
        speed = min(speed, attainable)
    # A signal's trainstop may stand one track beyond it, and so trip the train that much later.
    arms = [layout.step_to(arm) for arm in layout.arms_of.get(signal.id, ())]
    late = max((_length(layout, each) for each in steps_beyond(layout, step) if each in arms), default=0.0)
    overrun.trip(signal.id, speed, beyond, None if room is None else max(room - late, 0.0))
    overrun.trip_on_approach(beyond, room)
    return overrun


def into_overlap(
    layout: Layout, braking: Braking, signal: Marker, step: Step, attainable: float | None = None
) -> Overrun:
    overlap = signal.overlap if signal.overlap is not None and signal.overlap >= 0 else None

    def onward(each: Step, run: float) -> list[Step]:
        goes_on = run < (overlap or 0) and _length(layout, each) and not is_trapped(layout, each)
        return steps_beyond(layout, each) if goes_on else []

    entered = shortest(
        layout, () if overlap == 0 or is_trapped(layout, step) else steps_beyond(layout, step), onward
    )
    runs = {each: run + _length(layout, each) for each, run in entered.items()} or {step: 0.0}
    short = [each for each, run in runs.items() if run < (overlap or 0)]
    ends = [e for e in short if is_trapped(layout, e) or kind_ahead(layout, e) is NodeKind.BUFFER_STOP]
    undrawn = [each for each in short if not layout.ways(each) and each not in ends]
    # Points may lie either way, so the nearest catchpoints or buffer stop on any branch end the overlap.
    nearest = min(ends, key=runs.__getitem__, default=None)
    room = None if overlap is None or undrawn else runs[nearest] if nearest else overlap
    overrun = past_signal(layout, braking, signal, step, list(entered), room, attainable)
    overrun.cut_short_by = layout.node_ahead(nearest) if nearest else ""
    if overlap is None:
        overrun.want("the overlap of", signal.id)
    for each in undrawn:
        if each == step or _length(layout, each):
            overrun.want("the rest of the overlap, by drawing the track beyond", each.track)
    return overrun


def _speed_let_by(check: Marker) -> float:
    """Its timing speed, or what its length and timer allow if that is faster. 0 if neither is known."""
    length, timer = positive(check.timing_length), positive(check.timer_seconds)
    timed = round(KMH * length / timer, 2) if length and timer else 0.0
    return max(positive(check.timing_speed) or 0.0, timed)


def _length(layout: Layout, step: Step) -> float:
    return positive(layout.tracks[step.track].length) or 0.0
