"""Measures the paths to a hazard, for both the audit and overrun protection."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from stationlimits.engineering.overrun.approach import UNTIMED, Approach, Leg, SpeedCheck, Trainstop
from stationlimits.engineering.overrun.ways import WayIn, WayOn
from stationlimits.railway.braking import KMH
from stationlimits.railway.kinds import MarkerKind
from stationlimits.railway.layout import SIGNALS, Conditional, Layout, Marker, Step
from stationlimits.railway.trainstops.figures import TrainstopFigures
from stationlimits.railway.trainstops.standards import RAILCORP, standards_at
from stationlimits.railway.trip_braking import gradient_along

_FIXED = MarkerKind.FIXED_TRAINSTOP


def positive(figure: float | None) -> float | None:
    """A length or speed, unless it is missing or could not be true."""
    return figure if figure is not None and figure > 0 else None


def length_of(layout: Layout, step: Step) -> float:
    return positive(layout.tracks[step.track].length) or 0.0


def line_speed_of(layout: Layout, step: Step) -> float:
    return positive(layout.tracks[step.track].line_speed) or math.inf


def timing_of(marker: Marker, figures: TrainstopFigures) -> SpeedCheck | None:
    """Reads a marker's timing. If its figures disagree, the one that passes the faster train is used."""
    speed, length, timer = (
        positive(value) or 0 for value in (marker.timing_speed, marker.timing_length, marker.timer_seconds)
    )
    # A timer set to nought has run out before any train arrives.
    if (not speed and not (length and timer)) or (marker.timer_seconds is not None and not timer):
        return None
    timer = timer or (KMH * length / speed if length else figures.timer)
    timing = SpeedCheck(length, timer, marker.advisory_speed, bool(marker.arm_down))
    return timing if timing.speed >= speed else replace(timing, length=speed / KMH * timer)


def timing_wanted(marker: Marker) -> str:
    """What to enter for a speed check that has no timing."""
    nought = marker.timer_seconds is not None and marker.timer_seconds <= 0
    return "a timer above 0 s for" if nought else "the timing speed of"


def measure_paths(
    layout: Layout,
    paths: Sequence[tuple[WayIn, WayOn]],
    figures: TrainstopFigures,
    allowed_speed: float = 0,
    fitted: Marker | None = None,
    credit_conditional: bool = False,
) -> Iterator[Approach]:
    """An unnamed approach for each path. A `fitted` signal is taken to trip trains even with no arm."""
    steepest: dict[Step, float] = {}
    for way, end in paths:
        lowest = math.inf
        for onto, step in pairwise(reversed((*way.steps, *end.steps))):
            lowest = min(lowest, gradient_along(layout, onto))
            steepest[step] = min(lowest, steepest.get(step, lowest))
    for way, end in paths:
        legs = tuple(_legs(layout, way, end, steepest))
        markers = [(leg, marker) for leg in legs[: len(way.steps)] for marker in layout.facing(leg.step)]
        checks = tuple(
            _trainstop(layout, marker, leg, timing_of(marker, figures) or UNTIMED)
            for leg, marker in markers
            if marker.kind is MarkerKind.INTERMEDIATE_TRAINSTOP
        )
        in_rear = layout.arms_of.get(way.signal.id, ()) if way.signal else ()
        first = max((leg.end for leg, marker in markers if marker in in_rear), default=legs[0].start)
        signals = {marker: leg for leg, marker in markers if leg.step == way.stop and marker.kind in SIGNALS}
        raised = _raised(layout, legs, signals, fitted)
        stops = [leg.end for leg in signals.values()] or [leg.end for leg, m in markers if m.kind is _FIXED]
        named = tuple((leg.end, layout.name_of(signal.id)) for signal, leg in signals.items())
        speed = max(line_speed_of(layout, step) for step in (*way.steps, way.entry) if step)
        stop = max(stops, default=-end.distance)
        early = (leg.end for leg, m in markers if any(m.id == arm.id and arm.signal for arm in raised))
        yield replace(
            Approach(allowed_speed, speed, legs, first, stop, checks, raised, named),
            entry=way.entry,
            held_at_stop=tuple(signal.id for signal in signals),
            conditional=_conditional(layout, way, speed, figures) if credit_conditional else None,
            early_arm=min((at for at in early if at < stop), default=None),
        )


def _conditional(layout: Layout, way: WayIn, speed: float, figures: TrainstopFigures) -> Trainstop | None:
    """The signal in rear as a speed check (RailCorp §3, §4). Only an arm beside it enforces its timing."""
    signal = way.signal
    if signal is None or signal.conditional in (None, Conditional.NEVER):
        return None
    arm = next((m for m in layout.arms_of.get(signal.id, ()) if layout.step_to(m) == way.entry), None)
    timing = timing_of(signal, figures)
    if arm and timing and timing.speed < speed < math.inf and standards_at(layout, signal).under(RAILCORP):
        return Trainstop(arm.id, layout.name_of(signal.id), way.steps[0], 0, timing, signal=signal.id)
    return None


def _legs(layout: Layout, way: WayIn, end: WayOn, steepest: Mapping[Step, float]) -> Iterator[Leg]:
    at = round(-end.distance - sum(length_of(layout, step) for step in way.steps), 6)
    for step in (*way.steps, *end.steps):
        length, start = length_of(layout, step), at
        at = round(at + length, 6)
        lacks = ("length",) * (not length) + ("gradient",) * (layout.tracks[step.track].gradient is None)
        gradient, speed = gradient_along(layout, step), line_speed_of(layout, step)
        yield Leg(step, start, min(0, at), gradient, speed, lacks, steepest.get(step))


def _raised(
    layout: Layout, legs: Sequence[Leg], at_stop: Mapping[Marker, Leg], fitted: Marker | None
) -> tuple[Trainstop, ...]:
    """Finds the raised arms up to the signals at STOP, or else the next fixed trainstop."""
    within = [leg for leg in legs if leg.start + length_of(layout, leg.step) <= 1e-6]
    met = {marker: leg for leg in within for marker in layout.facing(leg.step)}
    fixed = {_trainstop(layout, m, leg): leg.end for m, leg in met.items() if m.kind is _FIXED}
    raised = [each for each, at in fixed.items() if all(at <= leg.end for leg in at_stop.values())]
    for signal, leg in at_stop.items():
        arms = layout.arms_of.get(signal.id, ())
        acting = {arm: met[arm].end for arm in arms if arm in met}
        if arms and not acting and not fitted:
            return ()
        if signal == fitted and not acting:
            # A train that misses the signal's arm has no room at all.
            acting = {signal: 0 if arms else leg.end}
        for arm, at in acting.items():
            # An arm that stands before its signal earns no more room than one beside it.
            along = max(at, leg.end) - leg.start
            raised.append(replace(_trainstop(layout, arm, leg), along=along, signal=signal.id))
    return tuple(raised or list(fixed)[:1])


def _trainstop(layout: Layout, marker: Marker, leg: Leg, timing: SpeedCheck | None = None) -> Trainstop:
    pneumatic = bool(marker.electro_pneumatic) and standards_at(layout, marker).is_pneumatic(marker)
    name, along = layout.name_of(marker.id), length_of(layout, leg.step)
    return Trainstop(marker.id, name, leg.step, along, timing, pneumatic)
