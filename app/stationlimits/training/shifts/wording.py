"""An authority as it is said and heard in a shift, whether or not the rules permit it."""

import math
from collections.abc import Collection
from dataclasses import replace
from random import Random

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.verdict import Finding, Outcome, Verdict, match_of, measures_of
from stationlimits.knowledge.rules.checks import LineKind
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.railway.graph import reach
from stationlimits.railway.layout import SIGNALS
from stationlimits.railway.paths import find_path
from stationlimits.railway.situation import Journey, Request
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.read_back import NO_SLIPS, Slips, faults_in, read_back

# By how many km/h a misheard speed is too high. It is chosen for practice.
_FASTER = 15


def is_spoken(finding: Finding) -> bool:
    """Whether it has words of its own in the call."""
    return any(each.check.spoken for each in match_of(finding).found)


def as_given(verdict: Verdict, ticked: Collection[str] | None = None) -> Verdict:
    """A verdict that is worded as a permit, at the speed that was asked for, with no trace of a refusal.

    If instructions were `ticked` no others are spoken. The speed and the signals come from the request.
    """
    speed = measures_of(verdict).request.speed
    said = (each for each in verdict.findings if ticked is None or each.rule in ticked or not is_spoken(each))
    return replace(
        verdict,
        outcome=Outcome.PERMITTED,
        findings=tuple(finding for finding in said if finding.effect is Effect.INSTRUCT),
        explanations=(),
        max_speed=verdict.max_speed if speed is None else math.ceil(speed),
    )


def script_of(given: Verdict, number: int) -> list[str]:
    """The controller's words. They name only the signals that the controller chose to have passed."""
    passing = set(measures_of(given).request.passing)
    lines = Briefing(given, number).call()
    return [line.words for line in lines if line.kind is not LineKind.PASS or passing >= set(line.subjects)]


def read_back_of(given: Verdict, slips: Slips = NO_SLIPS) -> tuple[str, ...]:
    return read_back(given, _naming_signals(given, slips))


def mistakes_in(given: Verdict, slips: Slips) -> list[str]:
    """How a read-back with these slips differs from what was said."""
    if slips == NO_SLIPS:
        return []
    unsaid = faults_in(given, _naming_signals(given, NO_SLIPS))
    return [fault for fault in faults_in(given, _naming_signals(given, slips)) if fault not in unsaid]


def _naming_signals(given: Verdict, slips: Slips) -> Slips:
    at_stop, asked = [signal.id for signal in Briefing(given).passed_at_stop], measures_of(given).request
    return replace(slips, passing=tuple(signal for signal in at_stop if signal in asked.passing))


def a_slip(given: Verdict, random: Random) -> Slips:
    """A mistake that the driver could go on to act upon: a higher speed, or another signal as the limit."""
    measures = measures_of(given)
    layout, limit = measures.layout, measures.request.journey.to
    inside = measures.analysis.limits[measures.station.id].tracks if measures.station else frozenset()
    ahead = reach(
        [measures.path.under[-1]], lambda s: [w.step for w in layout.ways(s) if w.step.track in inside]
    )
    signals = sorted(
        m.id for step in ahead for m in layout.facing(step) if m.kind in SIGNALS and m.id != limit
    )
    others = (id for id in random.sample(signals, len(signals)) if _can_reach(given, id))
    if random.random() < 0.5 and (other := next(others, None)):
        return Slips(to=other)
    return Slips(speed=(measures.request.speed or given.max_speed) + _FASTER)


def _can_reach(given: Verdict, limit: str) -> bool:
    measures = measures_of(given)
    journey = Journey(measures.request.journey.direction, limit)
    try:
        path = find_path(measures.analysis, measures.situation, measures.train, journey)
    except InputError:
        return False
    return bool(path.ahead) and path.steps != measures.path.steps


def as_heard(request: Request, slips: Slips) -> Request:
    """The request as the driver understands it."""
    journey = Journey(request.journey.direction, slips.to) if slips.to else request.journey
    return replace(request, journey=journey, speed=slips.speed or request.speed)
