"""Changing the legs of a plan. The points to set, and the signals to pass, are then worked out afresh."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from stationlimits.authority.plans.effects import carried
from stationlimits.authority.plans.search import Acceptable, find_plan, try_leg
from stationlimits.authority.plans.steps import Goal, Move, PlanStep, Set
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import DETECTED, Situation
from stationlimits.support.errors import InputError

_FOR_A_LEG = {*DETECTED, State.CLOSED, State.PROTECTED}

Steps = tuple[PlanStep, ...]


def without_leg(analysis: LayoutAnalysis, start: Situation, steps: Sequence[PlanStep], at: int) -> Steps:
    return reworked(analysis, start, (*steps[:at], *steps[at + 1 :]))


def with_leg(
    analysis: LayoutAnalysis,
    start: Situation,
    earlier: Sequence[PlanStep],
    goal: Goal,
    later: Sequence[PlanStep],
    acceptable: Acceptable,
) -> Steps:
    """A plan with the moves to a goal put between two of its steps. Raises InputError if there are none."""
    kept = situation_after(analysis, start, earlier := reworked(analysis, start, earlier))
    found = find_plan(analysis, kept, goal, acceptable)
    if not found.steps:
        raise InputError(found.no_plan or "The train is there already.")
    return (*earlier, *found.steps, *reworked(analysis, situation_after(analysis, kept, found.steps), later))


def reworked(analysis: LayoutAnalysis, situation: Situation, steps: Iterable[PlanStep]) -> Steps:
    """The steps with each move worked out again, to the same limit from where its train will be."""
    made: list[PlanStep] = []
    for step in (step for step in steps if not _only_sets_a_road(step)):
        new = _leg_again(analysis, situation, step) if isinstance(step, Move) else (step,)
        made += new
        situation = situation_after(analysis, situation, new)
    return tuple(made)


def situation_after(analysis: LayoutAnalysis, situation: Situation, steps: Iterable[PlanStep]) -> Situation:
    for step in steps:
        situation = carried(analysis, situation, step)
    return situation


def _only_sets_a_road(step: PlanStep) -> bool:
    return isinstance(step, Set) and step == Set(step.states) and set(step.states.values()) <= _FOR_A_LEG


def _leg_again(analysis: LayoutAnalysis, situation: Situation, move: Move) -> Steps:
    """A leg that can no longer be made is kept as it is, so that the controller sees what is wrong."""
    request = move.request
    with suppress(InputError):
        return tuple(each.step for each in try_leg(analysis, situation, request))
    with suppress(InputError):
        goal = Goal(request.train, request.journey.to, request.journey.direction)
        found = find_plan(analysis, situation, goal)
        return (move,) if found.no_plan else found.steps
    return (move,)
