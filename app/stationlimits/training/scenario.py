"""A scenario: a story in steps at one layout. It holds no answers, since the engine gives them."""

from dataclasses import dataclass
from enum import StrEnum

from stationlimits.authority.verdict import Outcome, Verdict, judge
from stationlimits.errors import InputError
from stationlimits.railway.situation import Request, Situation
from stationlimits.railway.survey import Survey
from stationlimits.training.read_back import Slip, faults_in


class StepKind(StrEnum):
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
    heard: tuple[str, ...] = ()
    # How `heard` was made from the engine's script, so that it follows any change in the script.
    slips: tuple[Slip, ...] = ()

    @property
    def is_question(self) -> bool:
        return self.kind in (StepKind.DECISION, StepKind.READ_BACK)


@dataclass(frozen=True)
class Scenario:
    id: str
    title: str
    survey: Survey
    steps: tuple[ScenarioStep, ...]
    order: int = 0
    summary: str = ""
    source: str = ""
    seed: int = 0


def step_verdict(survey: Survey, step: ScenarioStep) -> Verdict:
    if step.request is None:
        raise InputError("This step has no movement to test.")
    return judge(survey, step.situation, step.request)


def verdict_at(scenario: Scenario, step: ScenarioStep | int) -> Verdict:
    """The engine's verdict on a step, given as itself or by its index."""
    return step_verdict(scenario.survey, scenario.steps[step] if isinstance(step, int) else step)


def read_back_faults(survey: Survey, step: ScenarioStep) -> list[str]:
    """How a read-back differs from what was said. It is right if there is nothing."""
    return faults_in(step.heard, step_verdict(survey, step))


def replay(scenario: Scenario) -> list[str]:
    """Each step that the engine cannot judge, or judges otherwise than its author expects."""
    mismatches = []
    for number, step in enumerate(scenario.steps, 1):
        try:
            mismatch = mismatch_at(scenario.survey, step)
        except InputError as error:
            mismatch = error.cause
        if mismatch:
            mismatches.append(f"Step {number}: {mismatch}")
    return mismatches


def mismatch_at(survey: Survey, step: ScenarioStep) -> str:
    if not step.is_question and step.request is None:
        return ""
    verdict = step_verdict(survey, step)
    if failed := [finding for finding in verdict.findings if finding.rule == "rule-not-checked"]:
        return failed[0].message
    if step.kind is StepKind.READ_BACK:
        faults = faults_in(step.heard, verdict)
        if step.expect is None or (step.expect is Outcome.PERMITTED) == (not faults):
            return ""
        if faults:
            return f"The author expects a right read-back, but it is wrong. {faults[0]}"
        return "The author expects a wrong read-back, but it is right."
    if step.expect in (None, verdict.outcome):
        return ""
    why = "" if verdict.outcome is Outcome.PERMITTED else f" {verdict.findings[0].message}"
    return f"The author expects {step.expect}, but the verdict is {verdict.outcome}.{why}"
