"""Whether a scenario can tell a trainee who knows the rules from one who does not."""

from stationlimits.authority.verdict import Outcome
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.scenario import Scenario, StepKind, obstacle_at, step_verdict


def require_assessable(scenario: Scenario) -> None:
    analysis, steps = scenario.analysis, scenario.steps
    if not any(step.is_question for step in steps):
        raise InputError("This scenario has no decision or read-back, so there is nothing to assess.")
    for number, step in enumerate(steps, 1):
        if step.is_question and (obstacle := obstacle_at(analysis, step)):
            raise InputError(f"Step {number} could not be marked. {obstacle}")
    decisions = (step for step in steps if step.kind is StepKind.DECISION)
    if len({step_verdict(analysis, step).outcome is Outcome.PERMITTED for step in decisions}) < 2:
        raise InputError(
            "This scenario could be passed by giving the same answer every time. An assessment needs one "
            "movement that is permitted and one that is not. Adapt it, and add a decision."
        )
