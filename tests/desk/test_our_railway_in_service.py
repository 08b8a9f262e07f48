"""A railway's procedures and words on a register and in Training."""

from dataclasses import replace

import pytest

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.in_force import OVERRAN, TRIPPED, judge_with
from stationlimits.desk.commissioning import Commissioning
from stationlimits.knowledge.rules.local.form_conditions import CONDITIONS
from stationlimits.knowledge.rules.local.rule_form import FormEffect, FormRule
from stationlimits.knowledge.rules.our_railway import OurRailway
from stationlimits.railway.situation import Direction
from stationlimits.register.changes import ending, lifecycle
from stationlimits.register.changes.desk_changes import differences
from stationlimits.register.reading.in_service import in_service
from stationlimits.register.reading.records import record
from stationlimits.training.marking.choices import instruction_choices
from stationlimits.training.scenarios.read_back import Slips, faults_in, read_back
from stationlimits.training.scenarios.reader import all_scenarios
from stationlimits.training.scenarios.scenario import StepKind, mismatch_at, step_verdict
from tests.helpers.cases import example, result_of
from tests.helpers.desk import Controller
from tests.helpers.our_railway import EXAMPLE, install, pages_of
from tests.knowledge.rules.test_local_rules import put


@pytest.fixture
def controller(tmp_path):
    """The example pack is in service, and is not on this workstation."""
    made = Controller(str(tmp_path / "register.sqlite"), "jarrah-trip-past")
    made.review = made.read(Commissioning.of_rules, EXAMPLE.texts)
    made.do(lambda writer, _: made.review.record(writer))
    made.layout_version = made.read(in_service, made.layout_version.railway)
    return made


def test_the_review_says_what_differs_and_the_steps_are_recorded_on_issue(controller):
    said = " ".join(controller.review.rules.differences)
    assert "The procedure “A trip” is added" in said and "becomes “Read back, over.”" in said
    assert "The form's logo is added." in said and "The rule “" not in said
    kept = controller.read(record, controller.issue())
    assert "Warn your passengers of a sudden stop." in kept.script
    pdf = controller.read(lambda reader: reader.document(kept.checklists[-1]))
    assert "has told me what" in pages_of(pdf)[0] and "Form WV 1" in pages_of(pdf)[0]


@pytest.mark.parametrize(("happened", "due"), [([TRIPPED], 1), ([OVERRAN], 0), ([TRIPPED, OVERRAN], 1)])
def test_the_steps_after_a_trip_apply_when_authorising_again(controller, happened, due):
    def resets(verdict):
        return sum("has reset the tripcock" in line for line in Briefing(verdict).assurances())

    assert not resets(controller.test())
    number = controller.issue()
    controller.do(lifecycle.read_back, number)
    for what in happened:
        controller.do(ending.suspend, number, what, controller.state.authority(number).path[:1])
    assert resets(lifecycle.moving_on(controller.layout_version, controller.state, number, 0)) == due


def test_a_live_desk_does_not_use_the_workstations_words(controller):
    install(OurRailway(spelling={"J": "Jam"}))
    state, analysis = controller.state, controller.layout_version.analysis
    script = " ".join(Briefing(judge_with(analysis, state.situation, (), controller.case.request)).script())
    assert "Wombat Valley Control" in script and "Jam" not in script


def test_training_asks_for_the_steps_and_reads_back_in_the_railways_words():
    install()
    verdict = result_of(example("wandoo-failed-home"))
    titles = [choice.title for choice in instruction_choices(Briefing(verdict).layout)]
    assert {"Ask what the signal shows", "Sound the horn before passing"} <= set(titles)
    assert read_back(verdict)[:2] == (
        "Control, 1K21 repeating.",
        "1K21 may pass signal WD2 at STOP, understood.",
    )
    assert faults_in(verdict, Slips(omits=("procedure-passing-at-stop-02",))) == [
        "The driver did not repeat “I will sound one long horn before I pass WD2”."
    ]
    assert "Run Coastal as far" in faults_in(verdict, Slips(direction=Direction.UP))[0]


def test_a_step_to_confirm_holds_up_a_lessons_decision_but_not_its_read_back():
    put("gang.ttl", FormRule("gang", "Gang", CONDITIONS["always"], FormEffect.CONFIRM, "it is told").text())
    lesson = next(each for each in all_scenarios()[0] if each.id == "failed-home-signal")
    decision, wrong, right = lesson.steps[3:6]
    assert step_verdict(lesson.analysis, decision).outcome == "undetermined"
    for step in (wrong, right):
        assert step.kind is StepKind.READ_BACK and not mismatch_at(lesson.analysis, step)


def test_the_history_has_the_railways_names_for_the_directions(controller):
    before = controller.state.situation
    after = replace(before, trains=tuple(replace(t, heading=Direction.UP) for t in before.trains))
    assert "It last moved Coastal." in differences(controller.layout_version.analysis, before, after)
