"""The shipped course: what it covers, and that the engine agrees with it."""

import re
from collections import Counter
from functools import cache

import pytest

from stationlimits.authority.verdict import Outcome
from stationlimits.training.scenarios.reader import SHIPPED, read_scenario
from stationlimits.training.scenarios.scenario import Scenario, ScenarioStep, StepKind, replay, step_verdict

# In course order. For each decision, a rule that its lesson relies on the engine finding.
TAUGHT = {
    "single-line-limits": "stay-within-limits beyond-station-limits",
    "double-line-limits": "beyond-station-limits stay-within-limits",
    "train-order-limits": "stay-within-limits beyond-station-limits",
    "failed-home-signal": "fixed-signal-available pass-signal-at-stop",
    "passing-at-stop": "signal-at-stop-not-authorised pass-signal-at-stop",
    "dark-panel": "state-unknown pass-signal-at-stop",
    "fog": "over-restricted-speed restricted-speed",
    "failed-points": "points-not-secured state-unknown pass-signal-at-stop",
    "opposing-movements": "no-block-between pass-signal-at-stop",
    "held-block": "hold-block held-block-entered pass-signal-at-stop",
    "assisting-a-failed-train": "conflicting-movement approach-standing-train",
    "wrong-direction": "no-block-between back-trip",
    "automatic-signal": "no-block-between wrong-running-direction",
    "fouling-at-a-crossover": "points-fouled points-may-be-fouled pass-signal-at-stop",
    "tripping-past": "expect-trip block-occupied",
    "arm-stuck-up": "expect-trip irregular-indication expect-trip",
    "arm-stuck-down": "state-unknown trainstop-not-protecting",
    "isolated-tripcock": "state-unknown tripcock-procedure-needed tripcock-not-operative",
    "intermediate-trainstops": "state-unknown expect-trip",
    "terminal-platform": "over-restricted-speed expect-trip",
    "leaving-the-yard": "points-not-set stay-within-limits beyond-station-limits",
    "two-calls": "wrong-running-direction conflicting-movement pass-signal-at-stop",
    "after-the-shunt": "state-unknown block-occupied restricted-speed",
    "will-not-clear": "state-unknown conflicting-movement pass-signal-at-stop",
    "a-stranger-at-karri": "wrong-gauge fixed-signal-available pass-signal-at-stop",
    "east-end-at-karri": "state-unknown level-crossing-not-protected pass-signal-at-stop",
    "run-round": "restricted-speed block-occupied no-block-between restricted-speed approach-standing-train "
    "beyond-station-limits",
    "attaching": "block-occupied block-occupied block-shared fixed-signal-available",
    "propelling": "leading-end-unwatched propelling beyond-station-limits",
    "worksite": "track-blocked track-blocked enter-worksite track-blocked enter-worksite",
}
REPORT = re.compile(r"ATSB RO-\d{4}-\d{3}|RAIB \d\d/\d{4}")
each_scenario = pytest.mark.parametrize("id", TAUGHT)


@cache
def course() -> dict[str, Scenario]:
    scenarios = sorted(map(read_scenario, SHIPPED.glob("*.yaml")), key=lambda scenario: scenario.order)
    return {scenario.id: scenario for scenario in scenarios}


def steps_of(kind: StepKind) -> list[ScenarioStep]:
    return [step for scenario in course().values() for step in scenario.steps if step.kind is kind]


def test_the_course_has_at_least_twenty_lessons_in_order() -> None:
    assert len(TAUGHT) >= 20
    assert list(course()) == list(TAUGHT)
    assert [scenario.order for scenario in course().values()] == list(range(1, len(TAUGHT) + 1))
    assert len({scenario.title for scenario in course().values()}) == len(TAUGHT)


def test_the_first_lessons_cover_each_territory() -> None:
    first = list(course().values())[:3]
    assert len({station.territory for s in first for station in s.analysis.layout.stations.values()}) == 3


@each_scenario
def test_a_lesson_is_a_whole_story(id: str) -> None:
    scenario = course()[id]
    assert scenario.summary
    assert len(scenario.steps) >= 3
    assert scenario.steps[0].kind is StepKind.BRIEFING
    assert all(step.words for step in scenario.steps)
    assert all(step.lesson and step.expect for step in scenario.steps if step.is_question)


@each_scenario
def test_the_engine_decides_as_the_lesson_says_and_for_its_reason(id: str) -> None:
    scenario = course()[id]
    assert replay(scenario) == []
    decisions = [step for step in scenario.steps if step.kind is StepKind.DECISION]
    for step, rule in zip(decisions, TAUGHT[id].split(), strict=True):
        assert rule in {finding.rule for finding in step_verdict(scenario.analysis, step).findings}


def test_lessons_from_incidents_cite_the_report_and_say_that_they_are_simplified() -> None:
    sources = [scenario.source for scenario in course().values() if scenario.source]
    assert len({report for source in sources for report in REPORT.findall(source)}) >= 6
    for source in sources:
        assert REPORT.search(source)
        assert "simplified" in source
        assert "fictional" in source


def test_no_one_answer_is_usually_right() -> None:
    decisions = Counter(step.expect for step in steps_of(StepKind.DECISION))
    assert all(0.1 <= decisions[outcome] / decisions.total() <= 0.5 for outcome in Outcome)
    read_backs = Counter(step.expect for step in steps_of(StepKind.READ_BACK))
    assert min(read_backs[Outcome.PERMITTED], read_backs[Outcome.REFUSED]) >= 0.4 * read_backs.total() > 0
