"""Shunting in a scenario: how it is written, what the trainee is told, and how it is marked."""

from dataclasses import replace
from functools import cache

import pytest

from stationlimits.formats.case_reader import read_case
from stationlimits.railway.situation import Direction, Journey
from stationlimits.support.errors import InputError
from stationlimits.training.known_facts import known_facts
from stationlimits.training.marking.answer import Answer, answer_text, parse_answer
from stationlimits.training.marking.marks import mark, right_answer
from stationlimits.training.scenarios.read_back import possible_slips
from stationlimits.training.scenarios.reader import SHIPPED, parse_scenario, read_scenario
from stationlimits.training.scenarios.scenario import ScenarioStep, StepKind, step_verdict
from stationlimits.training.scenarios.writer import scenario_text
from stationlimits.training.simulation.play_out import play_out
from stationlimits.training.step_words import request_words, situation_words
from tests.helpers.cases import example, layouts

DIVIDED = """\
title: Divided
layout: example:mallee
steps:
  - briefing: A train stands on the main line.
    situation: {assume: normal, trains: [{id: 7K40, tracks: [MAIN], length: 220}]}
  - event: It is divided.
    divide: {train: 7K40, into: [WAGONS, LOCO], vehicles: [wagons], lengths: {LOCO: 20, WAGONS: 200}}
"""
ALWAYS = ("restricted-speed", "stay-within-limits")
INSTRUCTIONS = [
    ("run-round", 11, "approach-standing-train"),
    ("propelling", 4, "propelling"),
    ("worksite", 5, "enter-worksite"),
]


@cache
def lesson(id):
    return read_scenario(SHIPPED / f"{id}.yaml")


def step_of(id, number):
    return lesson(id).analysis, lesson(id).steps[number - 1]


@pytest.mark.parametrize("id", ["run-round", "attaching", "propelling", "worksite"])
def test_a_lesson_and_its_answers_are_saved_and_read_back_whole(id):
    scenario = lesson(id)
    assert parse_scenario(scenario_text(scenario)).steps == scenario.steps
    for step in (step for step in scenario.steps if step.is_question):
        answer = right_answer(scenario.analysis, step)
        assert parse_answer(answer_text(answer), scenario) == answer


def test_a_train_is_divided_arrives_on_the_near_side_and_is_joined():
    scenario = parse_scenario(
        f"""{DIVIDED}\
  - event: The locomotive has run round.
    arrives: {{train: LOCO, direction: up, tracks: [1A]}}
  - event: It comes back.
    arrives: {{train: LOCO, direction: down, tracks: [MAIN]}}
  - event: It couples.
    join: {{trains: [LOCO, WAGONS], as: 7K41}}
"""
    )
    _, parted, _, back, whole = (situation_words(scenario.analysis, s.situation) for s in scenario.steps)
    assert "WAGONS, a rake with no driver, stands on MAIN, length 200 m" in parted
    assert "From the Up end of MAIN: WAGONS, then LOCO." in parted
    assert "From the Up end of MAIN: LOCO, then WAGONS." in back
    assert whole == "7K41 stands on MAIN, last moved Down, length 220 m. All else is normal."


@pytest.mark.parametrize(
    ("right", "wrong", "cause"),
    [
        ("train: 7K40, into", "train: 7K44, into", "7K44"),
        ("[wagons]", "[VANS]", "“VANS” is not one of the parts"),
        ("WAGONS: 200", "WAGONS: 300", "longer than its 220 m"),
    ],
)
def test_a_divide_that_cannot_be_true_is_an_error_with_its_line(right, wrong, cause):
    with pytest.raises(InputError, match=f"Step 2: .*{cause}") as raised:
        parse_scenario(DIVIDED.replace(right, wrong))
    assert raised.value.line == 7


@pytest.mark.parametrize(
    ("id", "number", "known", "asked"),
    [
        ("attaching", 2, "The order of the trains on SDG is not known.", "as a shunt"),
        ("propelling", 4, "At the leading end of 8B15: the shunter.", "with the shunter leading"),
        (
            "worksite",
            5,
            "Consent to use MAIN is given by the protection officer.",
            "consent of the protection",
        ),
    ],
)
def test_the_trainee_is_told_what_a_controller_would_know(id, number, known, asked):
    analysis, step = step_of(id, number)
    assert known in known_facts(analysis, step)
    assert asked in request_words(analysis, step.situation, step.request)


@pytest.mark.parametrize(("id", "number", "rule"), INSTRUCTIONS)
def test_only_a_dangerous_omission_is_critical(id, number, rule):
    analysis, step = step_of(id, number)
    right = right_answer(analysis, step)
    for left_out in right.instructions:
        ticked = tuple(each for each in right.instructions if each != left_out)
        marked = mark(analysis, step, replace(right, instructions=ticked))
        assert (marked.critical, marked.earned == 0) == (left_out in (rule, *ALWAYS),) * 2
    assert rule in right.instructions


@pytest.mark.parametrize(("id", "number", "rule"), [*INSTRUCTIONS, ("attaching", 6, "block-shared")])
def test_a_driver_can_leave_each_new_instruction_out_of_a_read_back(id, number, rule):
    assert (rule,) in [slip.omits for slip in possible_slips(step_verdict(*step_of(id, number))).values()]


@pytest.mark.parametrize(
    ("id", "number", "claim", "what"),
    [
        ("propelling", 2, {"leading": "the shunter"}, "the leading end"),
        ("propelling", 2, {"propelling": False}, "the leading end"),
        ("worksite", 2, {"consent": (("urn:example:wandoo#track-main", "me"),)}, "consent"),
    ],
)
def test_what_the_story_does_not_say_cannot_earn_a_permit(id, number, claim, what):
    analysis, step = step_of(id, number)
    marked = mark(analysis, step, Answer(True, step.situation, replace(step.request, **claim)))
    assert marked.critical
    assert f"Your changes to {what} cannot earn a permit" in marked.comments[-1]


def test_drawing_up_the_other_way_is_not_the_movement_asked_for():
    case = read_case(example("draw-up"), layouts)
    step = ScenarioStep(StepKind.DECISION, "", case.situation, case.request)
    signal = next(marker.id for marker in case.analysis.layout.markers.values() if marker.name == "WD3")
    away = replace(step.request, journey=Journey(Direction.UP, signal))
    marked = mark(case.analysis, step, Answer(True, step.situation, away, instructions=ALWAYS))
    assert (marked.earned, marked.critical) == (0, False)
    assert "not the movement that was asked for" in marked.comments[0]


@pytest.mark.parametrize(
    ("number", "supposed"), [(2, "HOPPERS is nearer than VANS"), (4, "5M31 moves up to points WD13")]
)
def test_a_collision_that_the_story_does_not_imply_says_what_it_supposes(number, supposed):
    analysis, step = step_of("attaching", number)
    run = play_out(analysis, step.situation, step.request)
    assert run.harm and run.events[0].words.startswith(f"Suppose that {supposed}.")
