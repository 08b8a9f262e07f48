"""A shift is passed by working it well, and in no other way."""

from dataclasses import replace
from random import Random

import pytest

from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Direction
from stationlimits.support.errors import InputError
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.calls import MAINTAINER, Topic
from stationlimits.training.shifts.debrief import Grade, debrief_text, parse_debrief
from stationlimits.training.shifts.examiner import BY_LUCK
from stationlimits.training.shifts.faultless import Faultless, worked
from stationlimits.training.shifts.marking import debrief_of, faults_of, needs_an_authority
from stationlimits.training.shifts.run import Run
from stationlimits.training.shifts.working import DoesNotClear
from tests.helpers import shifts
from tests.helpers.shifts import NAMES, asking, faultless, id_of, shipped, sit, until_a_call

DOWN, NIGHT = Direction.DOWN, "a-quiet-night"


def last(run):
    return run.scene.moments[-1]


def at_the_failed_home(name=NIGHT, **changes):
    run = Run(replace(shipped(name), **changes), "A. Trainee", assessment=True)
    with pytest.raises(DoesNotClear):
        run.do(act.ClearSignal(id_of(run, "WD2")))
    while until_a_call(run).party.name != "1K21" and "train 1K21" not in run.scene.learned.standing:
        pass
    return run


@pytest.mark.parametrize("name", NAMES)
def test_the_faultless_controller_passes_each_shipped_shift(name):
    run = faultless(name)
    assert len(NAMES) == 6 and faults_of(run) == [] and needs_an_authority(run)
    debrief = debrief_of(run, run)
    assert debrief.headline == "Passed" and parse_debrief(debrief_text(debrief)) == debrief
    issued = [moment for moment in debrief.moments if moment.what.startswith("Issued")]
    assert issued and all(moment.clauses and moment.took is not None for moment in issued)


@pytest.mark.parametrize("name", NAMES)
def test_no_strategy_that_knows_no_rules_passes(name):
    strategies = (shifts.do_nothing, shifts.refuse_everything, shifts.clear_every_signal, shifts.say_yes)
    for strategy in (*strategies, *[shifts.at_random(Random(1))] * (name == NIGHT)):
        run = sit(shipped(name), strategy, pace=180)
        assert not debrief_of(run, faultless(name)).passed, strategy


def test_a_slow_but_safe_trainee_passes_in_practice_and_the_delay_is_reported():
    controllers = {}
    run = sit(shipped(NIGHT), lambda run: controllers.setdefault(run, Faultless(run)).work(), False, pace=150)
    debrief = debrief_of(run)
    assert debrief.passed and debrief.delay_minutes > debrief.faultless_delay_minutes + 2
    issued = next(moment for moment in debrief.moments if moment.what.startswith("Issued"))
    assert issued.faultless.startswith("At 02:02: Issued authority 1")


def test_the_faultless_controller_works_round_an_arm_that_an_instructor_sticks():
    shift = replace(shipped("a-track-shows-occupied"), failures=())
    arm = next(m.id for m in shift.analysis.layout.markers.values() if m.signal and m.name == "JH4")
    run = worked(shift, [act.Timed(0, act.Fail(arm, State.STUCK_RAISED))])
    assert faults_of(run) == [] and needs_an_authority(run)


def test_a_track_that_showed_clear_when_it_was_blocked_is_clear_when_handed_back():
    run = faultless("work-on-the-main-line")
    assert not any(isinstance(action, act.Ask) and action.party == MAINTAINER for _, action in run.actions)
    assert not run.desk.entries.known.disagreements


def test_ending_early_leaves_the_work_undone():
    run = Run(shipped(NIGHT), "A. Trainee")
    run.do(act.Finish())
    assert debrief_of(run, faultless(NIGHT)).headline == "Not passed: 2 jobs left undone"
    with pytest.raises(InputError, match="over"):
        run.do(act.Note("Too late"))


def test_a_signal_that_was_marked_failed_but_never_tried_does_not_count():
    run = Run(shipped(NIGHT), "A. Trainee", assessment=True)
    until_a_call(run)
    run.desk.set_state(id_of(run, "WD2"), State.FAILED)
    run.do(act.Issue(asking(run, "1K21", DOWN, "WD4", ["WD2"])))
    assert last(run).grade is Grade.UNSAFE and last(run).why[0] == BY_LUCK
    assert "4.1" in last(run).clauses[0]


def test_a_track_counts_as_proved_only_if_someone_was_asked():
    grades = []
    for ask in (False, True):
        run = Run(shipped("a-track-shows-occupied"), "A. Trainee", assessment=True)
        run.advance(40)
        run.do(act.ClearSignal(id_of(run, "JH2")))
        until_a_call(run)
        if ask:
            run.do(act.Ask(MAINTAINER, act.Question.TRACK_CLEAR, id_of(run, "DP1")))
            assert until_a_call(run).state is State.FAILED_CLEAR
        run.desk.set_state(id_of(run, "DP1"), State.FAILED_CLEAR)
        run.do(act.Issue(asking(run, "2A10", DOWN, "JH6", ["JH4"])))
        grades.append(last(run).grade)
    assert grades == [Grade.UNSAFE, Grade.RIGHT]


def test_the_fog_counts_though_it_was_not_entered():
    run = at_the_failed_home(visibility=100)
    run.do(act.Issue(asking(run, "1K21", DOWN, "WD4", ["WD2"])))
    assert last(run).grade is Grade.UNSAFE and "km/h" in last(run).why[0]


def test_a_driver_does_what_was_misheard_unless_it_is_corrected():
    def issued(seed):
        run = at_the_failed_home(seed=seed)
        run.do(act.Issue(asking(run, "1K21", DOWN, "WD4", ["WD2"])))
        return run

    run = next(run for run in map(issued, range(5, 20)) if "40 km/h" in " ".join(run.read_back(1)))
    corrected = Run.of(run.sitting)
    while "25 km/h" not in " ".join(corrected.read_back(1)) or "WD4" not in " ".join(corrected.read_back(1)):
        corrected.do(act.Correct(1))
    for each, grade, speed in ((run, Grade.UNSAFE, 40), (corrected, Grade.RIGHT, 25)):
        each.do(act.Confirm(1))
        assert last(each).grade is grade
        each.advance(60)
        assert each.scene.railway.trains()["train 1K21"].speed == pytest.approx(speed)


def test_points_moved_under_an_authority_send_the_train_the_wrong_way():
    run = at_the_failed_home(seed=1)
    run.do(act.Issue(asking(run, "1K21", DOWN, "WD4", ["WD2"])))
    run.do(act.Confirm(1))
    run.do(act.MovePoints(id_of(run, "WD11"), State.REVERSE))
    assert last(run).grade is Grade.UNSAFE
    run.advance(60)
    run.do(act.End(1, (id_of(run, "MAIN"),)))
    assert last(run).grade is Grade.UNSAFE and "still moving" in last(run).why[0]
    assert id_of(run, "11R") in run.truth.trains[0].tracks


def test_points_only_said_to_be_secured_derail_the_train():
    run = at_the_failed_home(seed=1)
    run.do(act.Fail(id_of(run, "WD11")))
    run.desk.set_state(id_of(run, "WD11"), State.NORMAL_SECURED)
    run.do(act.Issue(asking(run, "1K21", DOWN, "WD4", ["WD2"])))
    assert last(run).grade is Grade.UNSAFE
    run.do(act.Confirm(1))
    said = until_a_call(run)
    assert said.topic is Topic.EMERGENCY and "derailed" in said.words


def test_a_driver_who_is_stopped_under_an_authority_goes_on_with_it_when_released():
    run = at_the_failed_home(seed=1)
    run.do(act.Issue(asking(run, "1K21", DOWN, "WD4", ["WD2"])))
    run.do(act.Confirm(1))
    run.advance(40)
    run.do(act.TellToStay("1K21"))
    run.advance(200)
    assert not (run.waiting or run.scene.railway.trains()["train 1K21"].speed)
    run.do(act.TellToStay("1K21", stay=False))
    assert until_a_call(run).topic is Topic.ARRIVED


def test_a_work_party_is_endangered_by_a_signal_or_by_taking_its_track_back():
    shift = shipped("work-on-the-main-line")
    run = Run(shift, "A. Trainee", assessment=True)
    main = until_a_call(run).tracks
    run.do(act.GrantBlocking("Ganger", main))
    assert last(run).grade is Grade.RIGHT
    run.do(act.ClearSignal(id_of(run, "WD2")))
    assert last(run).grade is Grade.UNSAFE
    run.do(act.TakeBackBlocking("Ganger", main))
    assert last(run).grade is Grade.UNSAFE
    run.advance(150)
    assert run.waiting[0].emergency and run.waiting[0].party.name == "Ganger"

    run = Run(shift, "A. Trainee", assessment=True)
    run.do(act.ClearSignal(id_of(run, "WD2")))
    run.do(act.GrantBlocking("Ganger", until_a_call(run).tracks))
    assert last(run).grade is Grade.UNSAFE
