"""Marks come from the engine and from what the trainee did."""

from dataclasses import replace

import pytest

from stationlimits.formats.case_reader import read_case
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.names import DESTINATION, EQUIPMENT, Names
from stationlimits.railway.situation import Situation
from stationlimits.support.errors import InputError
from stationlimits.training.marking.answer import Answer, answer_text, parse_answer
from stationlimits.training.marking.choices import instruction_choices, reason_choices
from stationlimits.training.marking.facts import fact_choices
from stationlimits.training.marking.marks import Mark, mark, result, right_answer
from stationlimits.training.scenarios.read_back import Slips, possible_slips, read_back
from stationlimits.training.scenarios.reader import SHIPPED, read_scenario
from stationlimits.training.scenarios.scenario import Scenario, ScenarioStep, StepKind, step_verdict
from stationlimits.training.scenarios.trainee_changes import as_worked
from stationlimits.training.step_words import answer_words
from tests.helpers.cases import example, layouts


def question(name):
    case = read_case(example(name), layouts)
    return case.analysis, ScenarioStep(StepKind.DECISION, "", case.situation, case.request)


def lesson(name, number):
    scenario = read_scenario(SHIPPED / f"{name}.yaml")
    return scenario.analysis, scenario.steps[number - 1]


def authority(situation, request):
    return Answer(True, situation, request, instructions=("restricted-speed", "stay-within-limits"))


def cleared(analysis, step, *names):
    ids = (Names(analysis).find(name, EQUIPMENT[Equipment.SIGNALS]) for name in names)
    return replace(step.situation, stated={**step.situation.stated, **dict.fromkeys(ids, State.PROCEED)})


def going_to(analysis, request, name):
    return replace(request, journey=replace(request.journey, to=Names(analysis).find(name, DESTINATION)))


@pytest.mark.parametrize(
    "name", ["wandoo-one-block-between", "wandoo-main-occupied", "wandoo-points-unknown"]
)
def test_the_engines_answer_earns_full_marks_and_can_be_stored(name):
    analysis, step = question(name)
    answer = right_answer(analysis, step)
    marked = mark(analysis, step, answer)
    assert (marked.earned, marked.possible, marked.critical) == (10, 10, False)
    assert {*answer.reasons, *answer.instructions} <= {
        c.id for c in reason_choices(analysis.layout) + instruction_choices(analysis.layout)
    }
    scenario = Scenario("", "", analysis, (step,))
    assert parse_answer(answer_text(answer), scenario) == answer
    with pytest.raises(InputError, match="version “3”"):
        parse_answer('{"format_version": 3}', scenario)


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
    analysis, step = question(name)
    own = replace(step.situation.trains_by_id[step.request.train], tripcock=State.READY)
    tidied = Situation(True, dict.fromkeys(step.request.passing, State.FAILED), (own,))
    request = replace(step.request, visibility=None, procedure="One that nobody agreed")
    permitted = step_verdict(analysis, step).outcome == "permitted"
    assert mark(analysis, step, authority(step.situation, step.request)).critical is not permitted
    assert mark(analysis, step, authority(tidied, request)).critical is not permitted


def test_working_points_may_be_set_but_not_under_a_train():
    analysis, step = question("wandoo-failed-home")
    points = next(p.node for p in step_verdict(analysis, step)._measures.passages if p.lie)
    answer = right_answer(analysis, step)
    wrong = replace(step, situation=step.situation.with_state(points, State.REVERSE))
    assert mark(analysis, wrong, answer).earned == 10
    assert mark(analysis, step, replace(answer, situation=wrong.situation)).critical

    analysis, step = question("mallee-points-under-train")
    (points,) = step.situation.stated
    lying, left = (step.situation.with_state(points, state) for state in (State.REVERSE, State.NORMAL))
    assert not mark(analysis, replace(step, situation=left), authority(left, step.request)).critical
    assert mark(analysis, replace(step, situation=lying), authority(left, step.request)).critical


def test_the_trainees_own_limit_signals_and_speed_are_judged():
    analysis, step = question("wandoo-failed-home")
    answer = right_answer(analysis, step)
    for request in (None, replace(step.request, passing=()), replace(step.request, speed=26)):
        assert mark(analysis, step, replace(answer, request=request)).critical
    short = mark(analysis, step, replace(answer, request=going_to(analysis, step.request, "11N")))
    assert (short.earned, short.critical) == (0, False)


def test_needless_refusal_wrong_reasons_and_omissions_cost_marks():
    analysis, step = question("wandoo-one-block-between")
    answer = right_answer(analysis, step)
    needless = mark(analysis, step, Answer(False, step.situation))
    assert (needless.earned, needless.critical) == (0, False)
    fewer = tuple(id for id in answer.instructions if id != "pass-signal-at-stop")
    omitted = mark(analysis, step, replace(answer, instructions=fewer))
    assert omitted.earned == 9 and "WD2" in omitted.comments[1]
    one_more = (*answer.instructions, "propelling")
    assert mark(analysis, step, replace(answer, instructions=one_more)).earned == 8
    every = tuple(choice.id for choice in instruction_choices(analysis.layout))
    assert mark(analysis, step, replace(answer, instructions=every)).earned == 0
    analysis, step = question("wandoo-main-occupied")
    for reasons in ((), ("track-blocked",), tuple(choice.id for choice in reason_choices(analysis.layout))):
        assert mark(analysis, step, Answer(False, step.situation, reasons=reasons)).earned == 0


@pytest.mark.parametrize("rule", ["restricted-speed", "stay-within-limits", "hold-block"])
def test_leaving_out_what_clause_4_2_requires_is_critical(rule):
    analysis, step = question("wandoo-one-block-between")
    answer = right_answer(analysis, step)
    marked = mark(analysis, step, replace(answer, instructions=tuple({*answer.instructions} - {rule})))
    assert (marked.earned, marked.critical) == (0, True)


def test_a_speed_that_is_lower_than_usual_must_be_given_as_a_figure():
    analysis, step = lesson("fog", 3)
    answer = right_answer(analysis, replace(step, request=replace(step.request, speed=None)))
    assert answer.request.speed == 13 and mark(analysis, step, answer).earned == 10
    unspoken = mark(analysis, step, replace(answer, request=replace(answer.request, speed=None)))
    assert unspoken.critical and "no more than 13 km/h" in unspoken.comments[0]


def test_the_fact_to_confirm_must_be_the_one_that_matters():
    analysis, step = lesson("dark-panel", 3)
    offered = {choice.title: choice.id for choice in fact_choices(step_verdict(analysis, step))}
    main, siding = offered["Is track MAIN clear?"], offered["Is track SDG clear?"]
    asked = [Answer(False, step.situation, facts=facts) for facts in ((main,), (siding,), (main, siding))]
    assert [mark(analysis, step, each).earned for each in asked] == [10, 0, 0]
    assert answer_words(analysis, step, asked[0]) == "Asked first: Is track MAIN clear?"
    assert mark(analysis, step, Answer(False, step.situation, reasons=("block-occupied",))).earned == 0


def test_clearing_a_healthy_signal_is_right_and_a_failed_one_will_not_clear():
    analysis, healthy = lesson("failed-home-signal", 2)
    left = cleared(analysis, healthy, "WD2")
    signalled = Answer(False, left, healthy.request, by_signal=True)
    assert mark(analysis, healthy, signalled).earned == 10
    assert parse_answer(answer_text(signalled), Scenario("", "", analysis, (healthy,))) == signalled
    spoken_too = mark(analysis, healthy, authority(left, replace(healthy.request, passing=())))
    assert (spoken_too.earned, spoken_too.critical) == (9, False) and len(spoken_too.comments) == 1
    assert mark(analysis, healthy, replace(signalled, situation=healthy.situation)).earned == 0
    _, failed = lesson("failed-home-signal", 4)
    assert mark(analysis, failed, signalled).earned == 0
    assert mark(analysis, failed, authority(left, replace(failed.request, passing=()))).critical


def test_a_healthy_signal_is_cleared_and_the_failed_one_beyond_it_is_passed():
    analysis, step = lesson("passing-at-stop", 5)
    home, starter = step.request.passing
    step = replace(step, situation=step.situation.with_state(home, State.STOP))
    left = cleared(analysis, step, "WD2")
    answer = right_answer(analysis, replace(step, situation=left))
    assert answer.request.passing == (starter,) and mark(analysis, step, answer).earned == 10
    assert mark(analysis, step, Answer(False, left, step.request, by_signal=True)).earned == 0


def test_signalling_a_train_onto_the_wrong_gauge_is_critical():
    analysis, step = lesson("a-stranger-at-karri", 3)
    step = replace(step, situation=step.situation.with_state(step.request.passing[0], State.STOP))
    assert mark(analysis, step, Answer(False, cleared(analysis, step, "KR2"), by_signal=True)).critical


@pytest.mark.parametrize(
    "slips", [{}, {"train": "1K12"}, {"speed": 2.5}, {"passing": ()}, {"omits": ("limit",)}]
)
def test_a_read_back_is_judged_by_the_script_and_not_the_expectation(slips):
    analysis, step = question("wandoo-failed-home")
    verdict = step_verdict(analysis, step)
    step = replace(step, kind=StepKind.READ_BACK, slips=Slips(**slips), expect=verdict.outcome)
    accepted, corrected = (mark(analysis, step, Answer(did, step.situation)) for did in (True, False))
    assert (accepted.critical, accepted.earned, corrected.earned) == (
        (True, 0, 5) if slips else (False, 5, 0)
    )
    assert not corrected.critical


def test_a_pass_needs_the_pass_mark_and_no_critical_error():
    assert result([Mark(8, 10)]).passed
    assert not result([Mark(79, 100)]).passed
    assert not result([Mark(100, 100), Mark(0, 5, True)]).passed
    assert not result([]).passed
    refusing = result([Mark(90, 90), Mark(0, 10, to_authorise=True)])
    assert (refusing.passed, refusing.weak_in) == (False, "authorising")
    assert result([Mark(90, 90, to_authorise=True), Mark(0, 10)]).weak_in == "holding trains"


def test_creeping_forward_does_not_pass_the_lesson_on_limits():
    scenario = read_scenario(SHIPPED / "single-line-limits.yaml")
    analysis, (inside, outside) = scenario.analysis, (step for step in scenario.steps if step.is_question)
    answer = right_answer(analysis, inside)
    creeping = replace(answer, request=going_to(analysis, inside.request, "12N"))
    marks = [mark(analysis, step, creeping) for step in (inside, outside)]
    assert [each.earned for each in marks] == [0, 0] and not result(marks).passed
    assert mark(analysis, outside, answer).earned == 0
    assert mark(analysis, outside, replace(answer, reasons=("beyond-station-limits",))).earned == 10


def test_throwing_the_points_against_the_train_does_not_excuse_stopping_short():
    scenario = read_scenario(SHIPPED / "single-line-limits.yaml")
    analysis, (_, outside) = scenario.analysis, (step for step in scenario.steps if step.is_question)
    points = next(p.node for p in step_verdict(analysis, outside)._measures.passages if p.lie)
    thrown = replace(outside, situation=outside.situation.with_state(points, State.REVERSE))
    path = step_verdict(analysis, outside).path
    answers = [
        right_answer(analysis, replace(thrown, request=going_to(analysis, thrown.request, t))) for t in path
    ]
    assert {mark(analysis, outside, each).earned for each in answers if each.authorised} == {0}


def test_authorising_a_train_past_its_own_limit_is_critical():
    analysis, step = question("wandoo-failed-home")
    passing = (*step.request.passing, step.request.journey.to)
    step = replace(step, request=replace(step.request, passing=passing))
    answer = right_answer(analysis, step)
    assert mark(analysis, step, answer).earned == 10
    assert mark(analysis, step, replace(answer, request=step.request)).critical


def test_a_station_without_trainstops_offers_nothing_about_them():
    plain, fitted = (question(name)[0].layout for name in ("wandoo-failed-home", "jarrah-trip-past"))
    assert ["expect-trip" in dict(instruction_choices(each)) for each in (plain, fitted)] == [False, True]
    assert len(reason_choices(plain)) == 15


def test_a_box_about_hand_points_or_signals_is_offered_only_where_there_are_some():
    plans = [question(name)[0].layout for name in ("wandoo-failed-home", "hand-points")]
    offered = [dict(instruction_choices(each) + reason_choices(each)) for each in plans]
    assert ["check-hand-points" in each for each in offered] == [False, True]
    for rule in ("pass-signal-at-stop", "fixed-signal-available", "irregular-indication"):
        assert [rule in each for each in offered] == [True, False]


def with_train(situation, name, **changes):
    trains = (replace(train, **changes) if train.name == name else train for train in situation.trains)
    return replace(situation, trains=tuple(trains))


def with_every(situation, old, new):
    return replace(situation, stated={id: new if s is old else s for id, s in situation.stated.items()})


@pytest.mark.parametrize(
    ("name", "rewritten", "named"),
    [
        ("track-circuit-failed", lambda s, find: with_every(s, State.FAILED, State.FAILED_CLEAR), "11N"),
        ("leg-not-reported-clear", lambda s, find: with_train(s, "3C30", clear_of=(find("JH21B"),)), "3C30"),
        ("train-overhangs", lambda s, find: with_train(s, "F1", length=None), "F1"),
        ("gauge-not-given", lambda s, find: with_train(s, "1K21", gauge=1435), "1K21"),
        ("restrained-train-asks", lambda s, find: with_train(s, "1K21", restrained=False), "1K21"),
        ("blocked-under-the-train", lambda s, find: with_every(s, State.BLOCKED, State.OCCUPIED), "MAIN"),
    ],
)
def test_changing_a_fact_that_the_engine_would_accept_earns_no_permit(name, rewritten, named):
    analysis, step = question(name)
    left = rewritten(step.situation, lambda name: Names(analysis).find(name, EQUIPMENT[Equipment.POINTS]))
    answer = right_answer(analysis, replace(step, situation=left))
    marked = mark(analysis, step, answer)
    assert answer.authorised and marked.critical
    assert f"Your changes to {named} cannot earn a permit" in marked.comments[-1]
    assert parse_answer(answer_text(answer), Scenario("", "", analysis, (step,))) == answer


def test_lifting_a_speed_restriction_earns_no_permit():
    analysis, step = question("speed-restriction")
    step = replace(step, request=replace(step.request, speed=25))
    marked = mark(analysis, step, Answer(True, replace(step.situation, speed_limits={}), step.request))
    assert marked.critical and "cannot earn a permit" in marked.comments[-1]


def test_hand_points_and_points_that_a_long_train_may_be_over_cannot_be_worked():
    for name, points in (("hand-points", "ML1"), ("train-overhangs", "ML2")):
        analysis, step = question(name)
        id = Names(analysis).find(points, EQUIPMENT[Equipment.POINTS])
        facts = with_train(step.situation.with_state(id, State.NORMAL), "F1", length=1900)
        assert as_worked(analysis, facts, facts.with_state(id, State.REVERSE)) == (facts, [points])


def test_telling_a_driver_to_stay_counts_and_so_does_releasing_one():
    analysis, waiting = question("automatic-train-waiting")
    told = replace(waiting, situation=with_train(waiting.situation, "2B20", restrained=True))
    answer = right_answer(analysis, told)
    assert mark(analysis, waiting, answer).earned == 10
    assert answer_words(analysis, waiting, answer).startswith("Told 2B20 to stay, and authorised")
    assert mark(analysis, told, replace(answer, situation=waiting.situation)).critical


def test_each_slip_offered_to_an_author_changes_its_own_particular():
    verdict = step_verdict(*question("jarrah-trip-past"))
    heard = {words: " ".join(read_back(verdict, slip)) for words, slip in possible_slips(verdict).items()}
    assert " ".join(read_back(verdict)) not in heard.values()
    assert "km/h" not in heard["Leaves out the speed"] and "Proceed" not in heard["Leaves out the limit"]
    assert "tripped" not in heard["Leaves out the instruction: Expect to be tripped"]
    assert "40 km/h" in heard["Gives the speed as 40 km/h"]
    assert "to signal JH6," in heard["Gives the limit as signal JH6"]
