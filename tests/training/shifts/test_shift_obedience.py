"""Crews do as they are told and say what the Desk asks for, and a train is stopped when its road fails."""

from dataclasses import replace

import pytest

from stationlimits.railway.kinds import State
from stationlimits.railway.sharing import trains_in_order
from stationlimits.railway.situation import Direction
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.calls import Topic
from stationlimits.training.shifts.debrief import Grade
from stationlimits.training.shifts.failed_roads import TIME_TO_ACT
from stationlimits.training.shifts.faultless import Faultless
from stationlimits.training.shifts.marking import debrief_of
from stationlimits.training.shifts.review import faultless_words
from stationlimits.training.shifts.run import Run
from tests.helpers.shifts import asking, faultless, id_of, shipped, until_a_call

PEAK, SHUNT, NIGHT = "points-fail-in-the-peak", "shunting-the-goods-siding", "a-quiet-night"
# With this seed 1K21 does not part on a failed track circuit.
STAYS_WHOLE = 1


def under_its_first_authority(name, assessment=True, **changes):
    run = Run(replace(shipped(name), **changes), "A. Trainee", assessment)
    controller = Faultless(run)
    while not run.desk.entries.in_force:
        run.advance(10)
        controller.work()
    return run, controller


def unsafe(run):
    return [moment for moment in run.scene.moments if moment.grade is Grade.UNSAFE]


def stays(run, train):
    driven = run.crews[id_of(run, train)].driver.run
    front = driven.front
    run.advance(90)
    return driven.front == front


def test_a_tripped_driver_stays_and_calls_and_moves_on_when_authorised():
    run, _ = under_its_first_authority(PEAK, assessment=False)
    assert "After any trip, stay" in " ".join(run.desk.authorities.script(1))
    said = until_a_call(run)
    assert said.topic is Topic.TRIPPED and "BK2" in said.words and stays(run, "3B05")
    authorities = run.desk.authorities
    authorities.suspend(1, "Tripped", said.tracks)
    run.do(act.Ask("3B03", act.Question.WHERE))
    authorities.issue(authorities.moving_on(1), again=1)
    assert not unsafe(run)
    authorities.read_back(1)
    assert not stays(run, "3B05")


def test_a_train_that_is_tripped_on_its_last_track_can_be_authorised_to_draw_up():
    run = faultless("a-track-shows-occupied")
    issued = [moment.what for moment in run.scene.moments if moment.what.startswith("Issued")]
    assert "from D2 and DP1 to signal JH6" in issued[1] and not unsafe(run)


def test_a_train_that_sets_off_is_no_longer_at_a_stand_on_the_desk():
    run, _ = under_its_first_authority(PEAK)
    other = run.crews["train 3B03"]
    assert run.desk.entries.whole.trains_by_id[other.id].at_a_stand
    while not other.driver.run.speed:
        run.advance(1)
    assert not run.desk.entries.whole.trains_by_id[other.id].at_a_stand


def test_a_tripped_driver_whose_authority_is_cancelled_stays_until_told():
    run, controller = under_its_first_authority(PEAK)
    while "tripped at trainstop BK7" not in (said := until_a_call(run)).words:
        while controller.work() or not run.desk.entries.in_force:
            run.advance(10)
    # No points lie between it and the end of its platform.
    run.do(act.End(run.desk.entries.in_force[0].number, said.tracks, "Tripped"))
    assert stays(run, "3B05")
    run.do(act.TellToStay("3B05", stay=False))
    assert not stays(run, "3B05")


def test_a_crew_that_has_gone_onto_wagons_says_what_it_is_clear_of():
    run, _ = under_its_first_authority(SHUNT)
    assert until_a_call(run).words.endswith("We are clear of 13R.")
    run.do(act.Ask("7L01", act.Question.WHERE))
    assert run.transcript[-1].words.endswith("We are clear of 13R.")


def test_a_train_is_drawn_on_the_near_side_of_the_wagons_that_it_goes_onto():
    run, _ = under_its_first_authority(SHUNT)
    until_a_call(run)
    met = trains_in_order(run.desk.entries.shown, run.desk.entries.in_force[0].steps[-1])
    assert [train.name for train in met] == ["7L01", "WAGONS"]


@pytest.mark.parametrize("assessment", [False, True])
@pytest.mark.parametrize("thing", ["WD11", "MAIN"])
def test_leaving_a_train_to_run_towards_a_failure_is_unsafe_before_any_harm(thing, assessment):
    for stopped in (False, True):
        run, _ = under_its_first_authority(NIGHT, assessment)
        run.do(act.Fail(id_of(run, thing)))
        run.advance(3)
        if stopped:
            run.do(act.TellToStay("1K21"))
        run.advance(TIME_TO_ACT)
        left = [] if stopped else ["Left 1K21 to run on under authority 1."]
        assert [moment.what for moment in unsafe(run)] == left


def test_a_failure_off_the_road_or_behind_the_train_is_no_reason_to_stop_it():
    run, _ = under_its_first_authority(NIGHT)
    run.do(act.Fail(id_of(run, "LOOP A")))
    while run.truth.trains[0].tracks != (id_of(run, "MAIN"),):
        run.advance(1)
    run.do(act.Fail(id_of(run, "WD11")))
    assert until_a_call(run).topic is Topic.ARRIVED and not unsafe(run)


def test_the_faultless_controller_stops_a_train_whose_road_fails_and_then_finishes():
    run, controller = under_its_first_authority(NIGHT, seed=STAYS_WHOLE)
    run.do(act.Fail(id_of(run, "MAIN")))
    while run.crews["train 1K21"].move and not run.over:
        run.advance(10)
        controller.work()
    whats = [moment.what for moment in run.scene.moments]
    assert "Told 1K21 to stay." in whats and not (unsafe(run) or run.over)


def test_the_debrief_gives_the_steps_that_come_before_a_faultless_authority():
    run = Run(shipped(SHUNT), "A. Trainee", assessment=True)
    until_a_call(run)
    run.do(act.MovePoints(id_of(run, "WD13"), State.REVERSE))
    run.advance(10)
    run.do(act.Issue(asking(run, "7L01", Direction.DOWN, "WAGONS", shunt=True)))
    (moment,) = debrief_of(run, faultless(SHUNT)).unsafe
    assert faultless_words(moment).startswith(
        "At 15:00: Set points WD13 reverse. Set catchpoints WD14 closed. At 15:01: Issued authority 1"
    )
