"""An answer from what a trainee has entered. Half an answer is sent back, with no hint of the verdict."""

from dataclasses import replace

from stationlimits.authority.verdict import judge, measures_of
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Request, Situation
from stationlimits.support.errors import InputError
from stationlimits.training.marking.answer import Answer
from stationlimits.training.scenarios.scenario import ScenarioStep, step_verdict


def signalling(step: ScenarioStep, left: Situation) -> Answer:
    if State.PROCEED not in left.stated.values():
        raise InputError("Clear the signals first: click each one on the diagram.")
    return Answer(False, left, step.request and replace(step.request, passing=()), by_signal=True)


def authorising(
    analysis: LayoutAnalysis,
    step: ScenarioStep,
    left: Situation,
    request: Request | None,
    instructions: tuple[str, ...],
    reasons: tuple[str, ...],
) -> Answer:
    if request is None:
        raise InputError("Name the limit first: click the train and then its limit, or type it.")
    if not instructions:
        raise InputError("Tick what you tell them.")
    if not _stops_short(analysis, step, left, request):
        return Answer(True, left, request, instructions=instructions)
    if not reasons:
        raise InputError("That stops short of what was asked for. Tick why you refuse the rest.")
    return Answer(True, left, request, reasons, instructions)


def _stops_short(analysis: LayoutAnalysis, step: ScenarioStep, left: Situation, request: Request) -> bool:
    try:
        given = measures_of(judge(analysis, left, request)).path.tracks
    except InputError:
        return False
    asked = measures_of(step_verdict(analysis, step)).path.tracks
    return len(given) < len(asked) and asked[: len(given)] == given
