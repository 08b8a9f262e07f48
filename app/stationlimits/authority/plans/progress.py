"""A plan that is being worked, and which of its steps the railway shows to be done."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from stationlimits.authority.in_force import InForce
from stationlimits.authority.plans.effects import carried, path_of, with_partners
from stationlimits.authority.plans.running import TestedPlan
from stationlimits.authority.plans.steps import Divide, Goal, Join, Move, PlanStep, Set
from stationlimits.authority.plans.words import lines_of
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.paths import Path
from stationlimits.railway.situation import Situation, train_id
from stationlimits.support.errors import InputError


@dataclass(frozen=True)
class PlanInProgress:
    """The steps still to be done, and how things stood when the first of them came up."""

    analysis: LayoutAnalysis
    start: Situation
    steps: tuple[PlanStep, ...]
    goal: Goal | None = None
    first_leg: int = 1
    # Whether the first step has been given its authority.
    under_way: bool = False

    @property
    def train(self) -> str:
        """The id of the train that it is for."""
        return self.goal.train if self.goal else next(iter(self.trains), "")

    @property
    def trains(self) -> list[str]:
        """The ids of the trains that its steps name, in order."""
        named: list[str] = []
        for step in self.steps:
            match step:
                case Move():
                    named += [step.request.train, step.request.journey.to]
                case Set():
                    named += [*step.gone, *(id for ids in step.order.values() for id in ids)]
                case Divide():
                    named.append(step.train)
                case Join():
                    named += step.trains
        return [id for id in dict.fromkeys(named) if not self.analysis.layout.thing(id)]

    @property
    def sentences(self) -> list[str]:
        """Each step that is left, with its leg's number."""
        lines = lines_of(TestedPlan(self.analysis, self.start, self.steps), self.first_leg)
        return [line.numbered for line in lines]


def followed(plan: PlanInProgress, now: Situation, in_force: Sequence[InForce]) -> PlanInProgress:
    """The plan without the steps that have been done. `now` includes the trains with authorities."""
    while plan.steps and _is_done(plan, now):
        plan = _advanced(plan, now)
    under_way = bool(plan.steps and authority_for(plan, in_force))
    return plan if under_way == plan.under_way else replace(plan, under_way=under_way)


def after_cancelling(plan: PlanInProgress, authority: InForce) -> PlanInProgress:
    """The plan once an authority is cancelled. If that was for its first step, the step is to do again."""
    return replace(plan, under_way=False) if plan.steps and authority_for(plan, [authority]) else plan


def planned_path(plan: PlanInProgress) -> Path | None:
    """The path of a plan's first step, from where the train stood when that step came up."""
    with suppress(InputError):
        if isinstance(step := plan.steps[0], Move):
            return path_of(plan.analysis, plan.start, step)
    return None


def authority_for(plan: PlanInProgress, in_force: Sequence[InForce]) -> InForce | None:
    """The authority in force that takes the train to the limit of a plan's first step."""
    step, path = plan.steps[0], planned_path(plan)
    if not (path and isinstance(step, Move)):
        return None
    own = (each for each in in_force if each.train.id == step.request.train)
    return next((each for each in own if each.steps[-1] == path.steps[-1]), None)


def _is_done(plan: PlanInProgress, now: Situation) -> bool:
    match step := plan.steps[0]:
        case Move():
            train, planned = now.trains_by_id.get(step.request.train), planned_path(plan)
            if train is None or train.movement or planned is None:
                return False
            if not planned.ahead:
                return plan.under_way  # Drawing up leaves a train on the track that it was on.
            return planned.ahead[-1].track in train.tracks
        case Set():
            return carried(plan.analysis, now, replace(step, proved_ago={})) == now or _holds(plan, step, now)
        case Divide():
            return all(train_id(part.name) in now.trains_by_id for part in step.parts)
        case Join():
            return sum(id in now.trains_by_id for id in step.trains) < 2


def _holds(plan: PlanInProgress, step: Set, now: Situation) -> bool:
    layout = plan.analysis.layout
    states = with_partners(layout, now, step).items()
    return step == Set(step.states) and all(
        (t := layout.thing(id)) and now.state_of(t) is s for id, s in states
    )


def _advanced(plan: PlanInProgress, now: Situation) -> PlanInProgress:
    """Without its first step. Signals that a leg has passed are still to be confirmed back at STOP."""
    path, rest, layout = planned_path(plan), plan.steps[1:], plan.analysis.layout
    passed = (
        m for step in (path.steps[len(path.under) - 1 : -1] if path else ()) for m in layout.facing(step)
    )
    back = {m.id: State.STOP for m in passed if now.stated.get(m.id) is State.PROCEED}
    steps = (Set(back), *rest) if back else rest
    plan = replace(plan, steps=steps, first_leg=plan.first_leg + bool(path), under_way=False)
    # A train that has been taken off the Desk is remembered, so that the step that names it can be shown.
    gone = (t for t in plan.start.trains if t.id in plan.trains and t.id not in now.trains_by_id)
    return replace(plan, start=replace(now, trains=(*now.trains, *gone)))
