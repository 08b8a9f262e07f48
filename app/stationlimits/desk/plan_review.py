"""A plan in progress against a desk's entries: what is done, what is next, and how the rest tests."""

from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum, auto

from stationlimits.authority.in_force import InForce, Status
from stationlimits.authority.plans.effects import carried, with_partners
from stationlimits.authority.plans.progress import PlanInProgress, authority_for, planned_path
from stationlimits.authority.plans.running import LegOutcome, TestedPlan, TestedStep, run_plan
from stationlimits.authority.plans.steps import Divide, Move, PlanStep, Set
from stationlimits.authority.plans.words import Line, lines_of, step_words
from stationlimits.authority.verdict import Outcome
from stationlimits.desk.entries import Entries
from stationlimits.desk.ways_forward import raises_no_alarm
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import DETECTED, Situation
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError, listed


class Due(Enum):
    """What the controller is to do next."""

    CONFIRM = auto()
    CLEAR_SIGNALS = auto()
    ISSUE = auto()
    READ_BACK = auto()
    ARRIVE = auto()
    # The leg waits on a fact, or its authority is suspended.
    LOOK = auto()
    PLAN_AGAIN = auto()


@dataclass(frozen=True)
class NextStep:
    """A plan's first step as things stand. The controller must confirm any `facts` before it is entered."""

    due: Due
    label: str
    tested: TestedStep
    facts: tuple[str, ...] = ()
    authority: InForce | None = None


def drafted_leg(plan: PlanInProgress, entries: Entries) -> Move | None:
    """A plan's first step if it is the movement in the form, with the consent and so on entered there."""
    with suppress(InputError):
        if isinstance(move := plan.steps[0], Move) and (asked := entries.request()) and asked.shunt:
            same = (asked.train, asked.journey.to) == (move.request.train, move.request.journey.to)
            if same and entries.path() == planned_path(plan):
                # The signals to pass are the plan's: they are ticked only as the leg is issued.
                return Move(replace(asked, passing=move.request.passing, reason="", speed=None))
    return None


def review(plan: PlanInProgress, entries: Entries, only_first: bool = False) -> TestedPlan:
    """The steps tested from where things stand. A leg that is under way is taken to reach its limit."""
    analysis, now = entries.analysis, entries.for_a_permit
    steps = (drafted_leg(plan, entries) or plan.steps[0], *(() if only_first else plan.steps[1:]))
    if (authority := authority_for(plan, entries.in_force)) is None:
        return run_plan(analysis, now, steps, errors_refuse=True)
    train, move = authority.train, Move(authority.request)
    now = replace(
        now,
        trains=tuple(train if each.id == train.id else each for each in now.trains),
        held=tuple(held for held in now.held if train.id not in held.between),
    )
    first = TestedStep(move, now, carried(analysis, now, move))
    rest = run_plan(analysis, first.after, steps[1:], errors_refuse=True)
    return TestedPlan(analysis, now, (move, *steps[1:]), (first, *rest.tested))


def reviewed_lines(plan: PlanInProgress, entries: Entries) -> list[Line]:
    first, *rest = lines_of(review(plan, entries), plan.first_leg)
    if authority := authority_for(plan, entries.in_force):
        first = replace(first, status=f"Authority {authority.number}: {authority.status}")
    return [first, *rest]


def next_step(plan: PlanInProgress, entries: Entries) -> NextStep:
    (tested,) = review(plan, entries, only_first=True).tested
    step, leg, number, layout = tested.step, tested.leg, plan.first_leg, entries.analysis.layout
    if authority := authority_for(plan, entries.in_force):
        due, label = {
            Status.ISSUED: (Due.READ_BACK, f"Read back leg {number}…"),
            Status.READ_BACK: (Due.ARRIVE, f"Fulfil leg {number}…"),
        }.get(authority.status, (Due.LOOK, f"Leg {number} is suspended…"))
        return NextStep(due, label, tested, _arrival(entries, tested), authority)
    if isinstance(step, Set) and not tested.locked and not raises_no_alarm(entries)(tested.after):
        tested = replace(tested, locked={"": "That would undo an authority in force."})
    if tested.outcome is Outcome.REFUSED:
        return NextStep(Due.PLAN_AGAIN, "Plan again", tested)
    if leg is None:
        return NextStep(Due.CONFIRM, _label(step), tested, _facts(entries, tested.before, step))
    if leg.outcome is LegOutcome.UNDETERMINED:
        return NextStep(Due.LOOK, f"Test leg {number}", tested)
    if leg.outcome is LegOutcome.PERMITTED:
        return NextStep(Due.ISSUE, f"Issue leg {number}…", tested)
    if at_stop := [id for id in leg.signals if tested.before.signal(id) is not State.PROCEED]:
        facts = tuple(f"{describe(layout, id, capital=True)} shows PROCEED." for id in at_stop)
        return NextStep(Due.CLEAR_SIGNALS, f"{listed(map(layout.name_of, at_stop))} cleared…", tested, facts)
    return NextStep(Due.ARRIVE, f"Leg {number} is done…", tested, _arrival(entries, tested))


def runs_on_signals(plan: PlanInProgress | None, entries: Entries) -> bool:
    """Whether the movement in the form is a plan's next leg, and signals will give the whole of it."""
    if not (plan and plan.analysis is entries.analysis and drafted_leg(plan, entries)):
        return False
    step = next_step(plan, entries)
    return step.due in (Due.CLEAR_SIGNALS, Due.ARRIVE) and step.authority is None


def _arrival(entries: Entries, tested: TestedStep) -> tuple[str, ...]:
    assert isinstance(tested.step, Move)
    train = tested.after.trains_by_id[tested.step.request.train]
    tracks = listed(map(entries.analysis.layout.name_of, train.tracks))
    return (
        f"{train.name} is at a stand at its limit, wholly on {tracks}.",
        "No more vehicles have been left behind.",
    )


def _label(step: PlanStep) -> str:
    if isinstance(step, Set) and set(step.states.values()) == {State.STOP}:
        return "Back at STOP…"
    if isinstance(step, Set):
        return "Points are set…" if set(step.states.values()) & {*DETECTED, State.CLOSED} else "Confirm…"
    return "Divided…" if isinstance(step, Divide) else "Coupled…"


def _facts(entries: Entries, now: Situation, step: PlanStep) -> tuple[str, ...]:
    layout = entries.analysis.layout
    if not isinstance(step, Set):
        return (f"This has been done: {step_words(entries.analysis, now, step)}",)
    states = with_partners(layout, now, step)
    lies = {id: s for id, s in states.items() if s in DETECTED}
    facts = [
        f"Points {layout.name_of(id)} are {'reported' if layout.nodes[id].hand_worked else 'detected'} {lie}."
        for id, lie in lies.items()
    ]
    plain = {State.STOP: "is at STOP", State.CLOSED: "are closed", State.PROTECTED: "is protected"}
    facts += [f"{describe(layout, id, capital=True)} {plain[s]}." for id, s in states.items() if s in plain]
    rest = replace(step, states={id: s for id, s in states.items() if id not in lies and s not in plain})
    return (*facts, *([] if rest == Set() else [f"This is so: {step_words(entries.analysis, now, rest)}"]))
