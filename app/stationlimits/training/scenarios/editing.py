"""Making and changing a scenario's steps."""

from dataclasses import replace

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.situation import Request, Situation
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.own_files import FileKind
from stationlimits.training.scenarios.reader import (
    SHIPPED,
    parse_scenario,
    read_scenario,
    user_folder,
    write_scenario,
)
from stationlimits.training.scenarios.scenario import Scenario, ScenarioStep, StepKind, heard_at, step_verdict
from stationlimits.training.scenarios.writer import scenario_text

SCENARIO_FILES = FileKind(
    "scenario", SHIPPED, user_folder, read_scenario, read_scenario, scenario_text, write_scenario
)


def recorded_step(
    analysis: LayoutAnalysis, situation: Situation, request: Request | None, first: bool
) -> ScenarioStep:
    """Make a step: a decision if a movement is asked for, and otherwise part of the story."""
    kind = StepKind.DECISION if request else StepKind.BRIEFING if first else StepKind.EVENT
    step = ScenarioStep(kind, "", situation, request)
    # Reading it back gives the step that a trainee will get, with any clock stopped.
    step = parse_scenario(scenario_text(Scenario("", "A step", analysis, (step,)))).steps[0]
    return replace(step, expect=step_verdict(analysis, step).outcome) if request else step


def following_step(analysis: LayoutAnalysis, before: ScenarioStep, kind: StepKind) -> ScenarioStep:
    """A new step in which nothing has changed."""
    step = ScenarioStep(kind, "", before.situation)
    if kind is not StepKind.READ_BACK:
        return step
    if before.request is None:
        raise InputError("A read-back follows a decision. Select one first.")
    step = replace(step, request=before.request, speaker=before.speaker)
    heard_at(analysis, step)  # It refuses a movement that is not permitted.
    return step
