"""One path to a hazard in figures: the distances, gradients, speeds and trainstops on it."""

import math
from dataclasses import replace

from stationlimits.engineering.overrun.approach import UNTIMED, USUAL_TIMER, Approach, Leg, Timing, Trainstop
from stationlimits.engineering.overrun.ways import Ending, Run
from stationlimits.railway.braking import KMH
from stationlimits.railway.layout import SIGNALS, Layout, Marker, MarkerKind, Step


def positive(figure: float | None) -> float | None:
    """A length or speed, unless it is missing or could not be true."""
    return figure if figure is not None and figure > 0 else None


def length_of(layout: Layout, step: Step) -> float:
    return positive(layout.tracks[step.track].length) or 0.0


def line_speed_of(layout: Layout, step: Step) -> float:
    return positive(layout.tracks[step.track].line_speed) or math.inf


def timing_of(marker: Marker) -> Timing | None:
    """Where the timing speed disagrees with the length and timer, whichever lets the faster train by."""
    speed, length, timer = (
        positive(value) or 0 for value in (marker.timing_speed, marker.timing_length, marker.timer_seconds)
    )
    # A timer set to nought has run out before any train arrives.
    if (not speed and not (length and timer)) or (marker.timer_seconds is not None and not timer):
        return None
    timer = timer or (KMH * length / speed if length else USUAL_TIMER)
    timing = Timing(length, timer, marker.advisory_speed, bool(marker.arm_down))
    return timing if timing.speed >= speed else replace(timing, length=speed / KMH * timer)


def timing_wanted(marker: Marker) -> str:
    """What to enter for a speed check that has no timing."""
    nought = marker.timer_seconds is not None and marker.timer_seconds <= 0
    return "a timer above 0 s for" if nought else "the timing speed of"


def measure_path(layout: Layout, run: Run, end: Ending) -> tuple[Approach, list[Trainstop]]:
    """An approach with no name and no impact allowed, and the trainstops that count on it, in order."""
    at = round(-end.distance - sum(length_of(layout, step) for step in run.steps), 6)
    first, stop, legs, landmarks, trainstops = at, -end.distance, [], [], []
    at_stop = {m.id for m in layout.facing(run.stop) if m.kind in SIGNALS} if run.stop else set()
    for step in (*run.steps, *end.steps):
        legs.append(_leg(layout, step, at))
        at = round(at + length_of(layout, step), 6)
        for marker in layout.facing(step) if at <= 0 else ():
            own_arm = marker.kind is MarkerKind.SIGNAL_TRAINSTOP
            if marker.id in at_stop:
                stop = min(stop, at)
                landmarks.append((at, layout.name_of(marker.id)))
            elif marker.kind is MarkerKind.FIXED_TRAINSTOP or (own_arm and marker.signal in at_stop):
                stop = min(stop, at)
                trainstops.append(trainstop_at(layout, marker, step))
            elif own_arm and run.signal and marker.signal == run.signal.id:
                first = at
            elif marker.kind is MarkerKind.INTERMEDIATE_TRAINSTOP and step in run.steps:
                trainstops.append(trainstop_at(layout, marker, step, timing_of(marker) or UNTIMED))
    speed = max(line_speed_of(layout, step) for step in (*run.steps, run.entry) if step)
    signal = run.signal.id if run.signal else None
    return Approach("", "", 0, speed, tuple(legs), first, stop, signal, tuple(landmarks)), trainstops


def trainstop_at(layout: Layout, marker: Marker, step: Step, timing: Timing | None = None) -> Trainstop:
    name, along = layout.name_of(marker.id), length_of(layout, step)
    return Trainstop(marker.id, name, step, along, timing, bool(marker.electro_pneumatic))


def _leg(layout: Layout, step: Step, start: float) -> Leg:
    length, gradient = length_of(layout, step), layout.tracks[step.track].gradient
    lacks = ("length",) * (not length) + ("gradient",) * (gradient is None)
    rise = (gradient or 0.0) * (1 if step.down else -1)
    return Leg(step, start, min(0, round(start + length, 6)), rise, line_speed_of(layout, step), lacks)
