"""Training scenarios, and checking them against the engine."""

from dataclasses import dataclass
from enum import StrEnum

from stationlimits.authority.confirmations import with_every_step
from stationlimits.authority.verdict import Outcome, Verdict, judge
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.knowledge.rules.rulebook import NOT_CHECKED
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.paths import find_path
from stationlimits.railway.situation import Request, Situation
from stationlimits.support.errors import InputError, quoted, suggest
from stationlimits.training.scenarios.read_back import NO_SLIPS, Slips, faults_in, idle_slip, read_back


class StepKind(StrEnum):
    """What happens in a step."""

    BRIEFING = "briefing"
    RADIO = "radio"
    EVENT = "event"
    DECISION = "decision"
    READ_BACK = "read-back"

    @property
    def label(self) -> str:
        return "Radio call" if self is StepKind.RADIO else self.capitalize()


@dataclass(frozen=True)
class ScenarioStep:
    """One moment of a scenario, with the whole situation at that time."""

    kind: StepKind
    words: str
    situation: Situation
    # The movement asked for in a decision, or the one that a read-back repeats.
    request: Request | None = None
    speaker: str = ""
    lesson: str = ""
    clauses: tuple[str, ...] = ()
    # What the author expects; it never affects a mark. A right read-back is PERMITTED, a wrong one REFUSED.
    expect: Outcome | None = None
    slips: Slips = NO_SLIPS

    @property
    def is_question(self) -> bool:
        return self.kind in (StepKind.DECISION, StepKind.READ_BACK)


@dataclass(frozen=True)
class Scenario:
    """A story in steps at one layout. It holds no answers, since the engine gives them."""

    id: str
    title: str
    analysis: LayoutAnalysis
    steps: tuple[ScenarioStep, ...]
    order: int = 0
    summary: str = ""
    source: str = ""
    seed: int = 0
    # The heading that it comes under in the course.
    topic: str = ""


def request_at(analysis: LayoutAnalysis, step: ScenarioStep) -> Request | None:
    """By a read-back the authority has been given, so the railway's own steps have been confirmed."""
    if step.request and step.kind is StepKind.READ_BACK:
        return with_every_step(step.request, rulebook_in_force(analysis.local_rules))
    return step.request


def step_verdict(analysis: LayoutAnalysis, step: ScenarioStep) -> Verdict:
    if (request := request_at(analysis, step)) is None:
        raise InputError("This step has no movement to test.")
    return judge(analysis, step.situation, request)


def heard_at(analysis: LayoutAnalysis, step: ScenarioStep) -> tuple[str, ...]:
    """The driver's words in a read-back. Any other step has none."""
    return read_back(step_verdict(analysis, step), step.slips) if step.kind is StepKind.READ_BACK else ()


def read_back_faults(analysis: LayoutAnalysis, step: ScenarioStep) -> list[str]:
    """How a read-back differs from what was said. It is right if there is nothing."""
    return faults_in(step_verdict(analysis, step), step.slips)


def replay(scenario: Scenario) -> list[str]:
    """Each step that the engine cannot judge, or judges otherwise than its author expects."""
    found = (mismatch_at(scenario.analysis, step) for step in scenario.steps)
    return [f"Step {number}: {mismatch}" for number, mismatch in enumerate(found, 1) if mismatch]


def obstacle_at(analysis: LayoutAnalysis, step: ScenarioStep) -> str:
    """Why the engine cannot judge a step, if it cannot. Reading a scenario never asks this."""
    try:
        for train in step.situation.trains:
            if train.movement:
                find_path(analysis, step.situation, train, train.movement)
        if not step.is_question and step.request is None:
            return ""
        verdict = step_verdict(analysis, step)
        if step.kind is StepKind.READ_BACK:
            read_back(verdict)
    except InputError as error:
        return error.cause
    return next((finding.message for finding in verdict.findings if finding.rule == NOT_CHECKED), "")


def mismatch_at(analysis: LayoutAnalysis, step: ScenarioStep) -> str:
    """Where the engine and the rules in force here disagree with a step, or nothing."""
    return obstacle_at(analysis, step) or _unexpected(analysis, step) or _unknown_clause(step)


def _unexpected(analysis: LayoutAnalysis, step: ScenarioStep) -> str:
    if step.request is None:
        return ""
    verdict = step_verdict(analysis, step)
    if step.kind is StepKind.READ_BACK:
        faults = faults_in(verdict, step.slips)
        if step.expect is Outcome.PERMITTED and faults:
            return f"The author expects a right read-back, but it is wrong. {faults[0]}"
        idle = idle_slip(verdict, step.slips)
        if step.expect is Outcome.REFUSED and not faults:
            return f"The author expects a wrong read-back, but it is right. {idle}".strip()
        return idle
    if step.expect in (None, verdict.outcome):
        return ""
    why = "" if verdict.outcome is Outcome.PERMITTED else f" {verdict.findings[0].message}"
    return f"The author expects {step.expect}, but the verdict is {verdict.outcome}.{why}"


def _unknown_clause(step: ScenarioStep) -> str:
    known = [clause.id for clause in rulebook_in_force().clauses.values()]
    missing = (id for id in step.clauses if id not in known)
    return next((f"The rules here have no clause {quoted(id)}.{suggest(id, known)}" for id in missing), "")
