"""A short scenario, and attempts at it."""

from functools import cache

from stationlimits.authority.verdict import Outcome
from stationlimits.support.files import EXAMPLES
from stationlimits.training.marking.answer import Answer
from stationlimits.training.marking.marks import mark, right_answer
from stationlimits.training.practice.generator import PracticeGenerator
from stationlimits.training.scenarios.scenario import Scenario
from tests.helpers.situations import analysis_from


@cache
def two_decisions():
    """The first is permitted and the second refused."""
    analysis = analysis_from((EXAMPLES / "stations" / "wandoo.ttl").read_text(encoding="utf-8"))
    practice = PracticeGenerator(analysis, "points", "easy", 1)
    found = {step.expect: step for step in (practice.next() for _ in range(9))}
    return Scenario("points", "Failed points", analysis, (found[Outcome.PERMITTED], found[Outcome.REFUSED]))


def answer(records, attempt, index, careless=False, scenario=None):
    scenario = scenario or two_decisions()
    step = scenario.steps[index]
    given = Answer(True, step.situation, step.request) if careless else right_answer(scenario.analysis, step)
    records.save_answer(attempt, index, given, mark(scenario.analysis, step, given))
    return given


def sat(records, trainee, careless=False, pass_mark=80):
    """A finished attempt. A careless trainee authorises the movement that must be refused."""
    attempt = records.begin(trainee, two_decisions(), pass_mark)
    answer(records, attempt, 0)
    answer(records, attempt, 1, careless)
    records.finish(attempt)
    return attempt
