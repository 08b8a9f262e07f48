"""Marks come from the engine and from what the trainee did."""

from dataclasses import replace

import pytest

from stationlimits.errors import InputError
from stationlimits.files import EXAMPLES
from stationlimits.formats.case_reader import read_case
from stationlimits.railway.names import DESTINATION, Names
from stationlimits.railway.situation import Situation, State
from stationlimits.training.marking import (
    Answer,
    Mark,
    answer_text,
    instruction_choices,
    mark,
    parse_answer,
    reason_choices,
    result,
    right_answer,
)
from stationlimits.training.read_back import Slip, read_back
from stationlimits.training.scenario import Scenario, ScenarioStep, StepKind, step_verdict
from stationlimits.training.scenario_file import SHIPPED, read_scenario


def question(name):
    case = read_case(EXAMPLES / "cases" / f"{name}.yaml")
    return case.survey, ScenarioStep(StepKind.DECISION, "", case.situation, case.request)


def going_to(survey, request, name):
    return replace(request, journey=replace(request.journey, to=Names(survey).find(name, DESTINATION)))


@pytest.mark.parametrize(
    "name", ["wandoo-one-block-between", "wandoo-main-occupied", "wandoo-points-unknown"]
)
def test_the_engines_answer_earns_full_marks_and_can_be_stored(name):
    survey, step = question(name)
    answer = right_answer(survey, step)
    marked = mark(survey, step, answer)
    assert (marked.earned, marked.possible, marked.critical) == (10, 10, False)
    assert {*answer.reasons, *answer.instructions} <= {c.id for c in reason_choices() + instruction_choices()}
    scenario = Scenario("", "", survey, (step,))
    assert parse_answer(answer_text(answer), scenario) == answer
    with pytest.raises(InputError, match="version “2”"):
        parse_answer('{"format_version": 2}', scenario)


@pytest.mark.parametrize(
    "name",
    [
        "wandoo-main-occupied",
        "wandoo-points-failed",
        "wandoo-points-unknown",
        "wandoo-track-blocked",
        "wandoo-working-home",
        "wandoo-nothing-assumed",
        "wandoo-fog-too-fast",
        "wandoo-opposing-signal-clear",
        "jarrah-tripcock-isolated",
        "banksia-isolated-no-procedure",
    ],
)
def test_rewriting_the_facts_never_changes_whether_it_is_critical(name):
    survey, step = question(name)
    own = replace(step.situation.trains_by_id[step.request.train], tripcock=State.READY)
    tidied = Situation(True, dict.fromkeys(step.request.passing, State.FAILED), (own,))
    request = replace(step.request, visibility=None, procedure="One that nobody agreed")
    permitted = step_verdict(survey, step).outcome == "permitted"
    assert mark(survey, step, Answer(True, step.situation, step.request)).critical is not permitted
    assert mark(survey, step, Answer(True, tidied, request)).critical is not permitted


def test_working_points_may_be_set_but_not_under_a_train():
    survey, step = question("wandoo-failed-home")
    points = next(p.node for p in step_verdict(survey, step)._measures.passages if p.lie)
    answer = right_answer(survey, step)
    wrong = replace(step, situation=step.situation.with_state(points, State.REVERSE))
    assert mark(survey, wrong, answer).earned == 10
    assert mark(survey, step, replace(answer, situation=wrong.situation)).critical

    survey, step = question("mallee-points-under-train")
    (points,) = step.situation.stated
    lying, left = (step.situation.with_state(points, state) for state in (State.REVERSE, State.NORMAL))
    assert not mark(survey, replace(step, situation=left), Answer(True, left, step.request)).critical
    assert mark(survey, replace(step, situation=lying), Answer(True, left, step.request)).critical


def test_the_trainees_own_limit_signals_and_speed_are_judged():
    survey, step = question("wandoo-failed-home")
    answer = right_answer(survey, step)
    for request in (None, replace(step.request, passing=()), replace(step.request, speed=26)):
        assert mark(survey, step, replace(answer, request=request)).critical
    short = mark(survey, step, replace(answer, request=going_to(survey, step.request, "11N")))
    assert (short.earned, short.critical) == (7, False)


def test_needless_refusal_wrong_reasons_and_omissions_cost_marks():
    survey, step = question("wandoo-one-block-between")
    answer = right_answer(survey, step)
    needless = mark(survey, step, Answer(False, step.situation))
    assert (needless.earned, needless.critical) == (0, False)
    fewer = tuple(id for id in answer.instructions if id != "hold-block")
    omitted = mark(survey, step, replace(answer, instructions=fewer))
    assert omitted.earned == 9 and "EAST END" in omitted.comments[1]
    survey, step = question("wandoo-main-occupied")
    for reasons in ((), ("track-blocked",), tuple(choice.id for choice in reason_choices())):
        assert mark(survey, step, Answer(False, step.situation, reasons=reasons)).earned == 6


@pytest.mark.parametrize("slips", [[], [Slip("WD4", "WD6")], [Slip("25", "2.5")], [Slip("at STOP")]])
def test_a_read_back_is_judged_by_the_script_and_not_the_expectation(slips):
    survey, step = question("wandoo-failed-home")
    verdict = step_verdict(survey, step)
    step = replace(step, kind=StepKind.READ_BACK, heard=read_back(verdict, slips), expect=verdict.outcome)
    accepted, corrected = (mark(survey, step, Answer(did, step.situation)) for did in (True, False))
    assert (accepted.critical, accepted.earned, corrected.earned) == (
        (True, 0, 5) if slips else (False, 5, 0)
    )
    assert not corrected.critical


def test_a_pass_needs_the_pass_mark_and_no_critical_error():
    assert result([Mark(8, 10)]).passed
    assert not result([Mark(79, 100)]).passed
    assert not result([Mark(100, 100), Mark(0, 5, True)]).passed
    assert not result([]).passed


def test_creeping_forward_does_not_pass_the_lesson_on_limits():
    scenario = read_scenario(SHIPPED / "single-line-limits.yaml")
    survey, (inside, outside) = scenario.survey, (step for step in scenario.steps if step.is_question)
    answer = right_answer(survey, inside)
    creeping = replace(answer, request=going_to(survey, inside.request, "12N"))
    marks = [mark(survey, step, creeping) for step in (inside, outside)]
    assert [each.earned for each in marks] == [7, 7] and not result(marks).passed
    assert mark(survey, outside, answer).earned == 10
