"""The plans in progress on a railway, which every desk shares. A plan reserves and authorises nothing."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TYPE_CHECKING

from stationlimits.authority.in_force import InForce, with_authorities
from stationlimits.authority.plans.progress import PlanInProgress, after_cancelling, followed
from stationlimits.formats.plan_file import parse_plan, plan_text
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.register.changes.following import known_to
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.support.errors import InputError

if TYPE_CHECKING:  # Every desk imports this module, and SQLModel is slow to import.
    from stationlimits.register.storage.store import Writer

PLAN = "plan"
_parsed = lru_cache(maxsize=16)(parse_plan)  # They are read again at every change.


def plans_of(analysis: LayoutAnalysis, state: DeskState) -> Iterator[tuple[str, PlanInProgress | InputError]]:
    """Each plan with the id of its train, or why it cannot be read."""
    for train, text in state.plans.items():
        try:
            yield train, _parsed(text, analysis)
        except InputError as error:
            yield train, error


def plan_name(train: str) -> str:
    return f"plan for {train.removeprefix('train ')}"


def plan_words(analysis: LayoutAnalysis, state: DeskState) -> dict[str, list[str]]:
    """What is left of each plan, by the plan's name."""
    return {
        plan_name(train): ["It cannot be read."] if isinstance(plan, InputError) else plan.sentences
        for train, plan in plans_of(analysis, state)
    }


def keep_plan(
    writer: "Writer",
    version: LayoutVersion,
    state: DeskState,
    train: str,
    plan: PlanInProgress | None,
    seen: Mapping[str, str],
) -> None:
    """Makes, replaces or gives up a train's plan. `seen` has the plans that the desk was showing."""
    if state.plans.get(train) != seen.get(train):
        raise Stale(f"The {plan_name(train)} has just changed at another desk. Look at it again.")
    if plan:
        made = "changed" if train in state.plans else "made"
        _record(writer, version, state, train, plan, f"is {made}. {' '.join(plan.sentences)}")
        follow_plans(writer, version, writer.latest(version.railway).state)
    elif train in state.plans:
        _record(writer, version, state, train, None, "is given up.")


def with_leg_cancelled(analysis: LayoutAnalysis, state: DeskState, authority: InForce) -> DeskState:
    plans = dict(state.plans)
    for train, was in plans_of(analysis, state):
        if isinstance(was, PlanInProgress) and (plan := after_cancelling(was, authority)) is not was:
            plans[train] = plan_text(plan)
    return replace(state, plans=plans)


def follow_plans(writer: "Writer", version: LayoutVersion, state: DeskState) -> None:
    """After a change: drops the steps that are done. A plan's troubles never stop the change itself."""
    if not state.plans:
        return
    state = writer.latest(version.railway).state
    now = with_authorities(
        version.analysis.layout, known_to(writer, version, state).situation, state.in_force
    )
    for train, was in plans_of(version.analysis, state):
        try:
            if isinstance(was, InputError):
                raise was
            if (plan := followed(was, now, state.in_force)) is not was:
                state = _record(writer, version, state, train, plan if plan.steps else None, _progress(plan))
        except InputError as error:
            words = f"is dropped, because it no longer fits the railway. {error.cause}"
            state = _record(writer, version, state, train, None, words)


def _progress(plan: PlanInProgress) -> str:
    if plan.under_way:
        return f"has leg {plan.first_leg} under way."
    return f"has this next. {plan.sentences[0]}" if plan.steps else "is complete."


def _record(
    writer: "Writer",
    version: LayoutVersion,
    state: DeskState,
    train: str,
    plan: PlanInProgress | None,
    words: str,
) -> DeskState:
    plans = {id: text for id, text in state.plans.items() if id != train}
    if plan:
        plans = {**state.plans, train: plan_text(plan)}
        _parsed(plans[train], version.analysis)  # What no desk could read is never stored.
    state = replace(state, plans=plans)
    writer.append(PLAN, version.railway, state, f"The {plan_name(train)} {words}")
    return state
