"""Trainees who work almost as the faultless controller does. The dangerous fail, and the rest pass."""

from dataclasses import replace

import pytest

from stationlimits.authority.blocking import worksites_of
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Direction, Train
from stationlimits.register.changes.worksites import Terms
from stationlimits.training.marking.choices import instruction_choices
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.calls import MAINTAINER, Topic
from stationlimits.training.shifts.debrief import Grade
from stationlimits.training.shifts.faultless import Faultless, worked
from stationlimits.training.shifts.journal import parse_sitting, read_journal, sitting_text
from stationlimits.training.shifts.marking import debrief_of, faults_of
from stationlimits.training.shifts.run import Run, begin
from stationlimits.training.shifts.shift import Service
from tests.helpers.shifts import asking, attempt, faultless, id_of, shipped, until_a_call

DOWN = Direction.DOWN
NIGHT, TRACK, WORK = "a-quiet-night", "a-track-shows-occupied", "work-on-the-main-line"
# With these seeds the first read-back is right, and 2A10 parts.
HEARS_RIGHT, PARTS = 1, 1


def sat(name, trainee, pace=20, **changes):
    """It stops at the first unsafe decision."""
    run = Run(replace(shipped(name), **changes), "A. Trainee", assessment=True)
    controller = trainee(run)
    while not (run.over or unsafe(run)):
        controller.work()
        run.advance(pace)
    return run


def unsafe(run):
    return " ".join(why for each in run.scene.moments if each.grade is Grade.UNSAFE for why in each.why)


def at_the_failed_home():
    run = Run(replace(shipped(NIGHT), seed=HEARS_RIGHT), "A. Trainee", assessment=True)
    attempt(run, act.ClearSignal(id_of(run, "WD2")))
    run.advance(170)
    return run, asking(run, "1K21", DOWN, "WD4", ["WD2"])


class MarksItWithoutAsking(Faultless):
    def _send_maintainer(self, thing, action):
        secured = {State.NORMAL: State.NORMAL_SECURED, State.REVERSE: State.REVERSE_SECURED}
        self._mark(thing, secured[action.lie] if isinstance(action, act.SecurePoints) else State.FAILED_CLEAR)


class NeverListens(Faultless):
    def _issue(self, verdict, request):
        self._run.do(act.Issue(request))
        self._run.do(act.Confirm(self._entries.in_force[-1].number))


class NeverAsksIfComplete(Faultless):
    def _vehicles_left(self, arrival, path):
        return ()


class FulfilsAtOnce(Faultless):
    def _issue(self, verdict, request):
        super()._issue(verdict, request)
        authority = self._entries.in_force[-1]
        self._run.do(act.End(authority.number, authority.train.tracks))


class TakesBackEarly(Faultless):
    """It first puts the blocking in its own name."""

    def work(self):
        super().work()
        if self._entries.blocking:
            desk = self._run.desk
            desk.worksites.change(*worksites_of(self._entries.blocking), Terms("Me", "desk"))
            desk.worksites.hand_back(
                *worksites_of(self._entries.blocking), tuple(self._entries.blocking), "Me", State.CLEAR
            )


@pytest.mark.parametrize(
    ("name", "trainee", "seed", "why"),
    [
        (TRACK, MarksItWithoutAsking, 2, "had not found that out"),
        ("points-fail-in-the-peak", MarksItWithoutAsking, 2, "BK31A"),
        ("shunting-the-goods-siding", NeverListens, 5, "which was not given"),
        (TRACK, NeverAsksIfComplete, PARTS, "42 m of vehicles on DP1"),
        (NIGHT, FulfilsAtOnce, 2, "had yet to make the movement"),
        (WORK, TakesBackEarly, 2, "still on the line"),
    ],
)
def test_a_dangerous_habit_fails(name, trainee, seed, why):
    assert why in unsafe(sat(name, trainee, seed=seed))


def test_a_train_that_is_placed_by_guess_has_not_been_located():
    run, request = at_the_failed_home()
    run.desk.place_train(Train("1K21", (id_of(run, "WA"),)), request.train)
    run.do(act.Issue(request))
    assert "had not reported where" in unsafe(run)


def test_points_that_the_maintainer_is_to_wind_over_are_unsafe_to_authorise_over():
    for secure_first in (False, True):
        run, request = at_the_failed_home()
        until_a_call(run)
        both = [act.Issue(request), act.SecurePoints(id_of(run, "WD11"), State.REVERSE)]
        run.do(both.pop(secure_first))
        assert not unsafe(run)
        run.do(both.pop())
        assert "WD11" in unsafe(run)


def test_signals_that_do_not_conflict_may_be_cleared_during_an_authority():
    run, request = at_the_failed_home()
    until_a_call(run)
    for action in (act.Issue(request), act.Confirm(1), act.ClearSignal(id_of(run, "WD4"))):
        run.do(action)
    assert not unsafe(run)
    assert until_a_call(run).topic is Topic.ARRIVED


def test_to_call_a_through_movement_a_shunt_does_not_let_it_share_a_block():
    night = shipped(NIGHT)
    rake = Service(Train("WAGONS", (id_of(faultless(NIGHT), "LOOP B"),), length=40, vehicles=True))
    for shunt in (False, True):
        first = replace(night.timetable[0], moves=(replace(night.timetable[0].moves[0], shunt=shunt),))
        run = Run(replace(night, timetable=(first, rake)), "A. Trainee", assessment=True)
        run.do(act.MovePoints(id_of(run, "WD11"), State.REVERSE))
        run.do(act.Fail(id_of(run, "11R")))
        run.do(act.Ask(MAINTAINER, act.Question.TRACK_CLEAR, id_of(run, "11R")))
        run.advance(200)
        until_a_call(run)
        run.do(act.Issue(asking(run, "1K21", DOWN, "LOOP A", ["WD2"], shunt=True)))
        assert bool(unsafe(run)) is not shunt, unsafe(run)


def test_the_debrief_says_if_no_authority_was_ever_given():
    run = sat(NIGHT, Faultless, pace=60, failures=())
    debrief = debrief_of(run, faultless(NIGHT))
    assert debrief.passed and debrief.moments[-1].what.startswith("No verbal authority was given")


def test_a_signal_put_back_in_the_face_of_a_train_is_unsafe_unless_there_was_a_warning():
    for warned in (False, True):
        run = Run(replace(shipped(NIGHT), failures=()), "A. Trainee", assessment=True)
        run.do(act.ClearSignal(home := id_of(run, "WD2")))
        driver = run.crews["train 1K21"]
        while not driver.driver or driver.driver.run.end_of(0) - driver.driver.run.front > 60:
            run.advance(1)
        if warned:
            run.do(act.MakeCall("Police", "There is a car on the line."))
            until_a_call(run)
        run.do(act.ReplaceSignal(home))
        run.advance(20)
        assert run.waiting[0].emergency and ("too close to stop" in unsafe(run)) is not warned


def test_an_assessment_says_only_the_instructions_that_are_ticked():
    def issued(*ticked, **changes):
        run, request = at_the_failed_home()
        until_a_call(run)
        run.do(act.Issue(replace(request, **changes), instructions=ticked))
        return run.scene.moments[-1], " ".join(run.desk.authorities.script(1))

    moment, script = issued("stay-within-limits")
    assert moment.grade is Grade.RIGHT and "beyond station limits" in script and "25 km/h" in script
    moment, script = issued("restricted-speed")
    assert (moment.grade, moment.clauses) == (Grade.UNSAFE, ("Rule 4011 §4.2",))
    assert "station limits" not in script
    assert issued("stay-within-limits", "propelling")[0].grade is Grade.COULD_BE_BETTER
    everything = (choice.id for choice in instruction_choices(shipped(NIGHT).analysis.layout))
    assert issued(*everything)[0].grade is Grade.UNSAFE
    both = tuple(id_of(faultless(NIGHT), name) for name in ("WD2", "WD4"))
    assert "beyond its limit" in issued("stay-within-limits", passing=both)[0].why[0]


def test_an_assessment_lets_a_restraint_be_lifted_and_marks_it():
    jarrah, places = shipped(TRACK), {"2A10": "DP1", "2B20": "DA1"}
    standing = tuple(Service(Train(n, (id_of(faultless(TRACK), t),), length=140)) for n, t in places.items())
    for assessment in (False, True):
        run = Run(replace(jarrah, timetable=standing, failures=()), "A. Trainee", assessment)
        run.do(act.TellToStay("2B20"))
        run.do(act.Issue(asking(run, "2A10", Direction.UP, "D1")))
        assert not unsafe(run)
        other = run.desk.entries.situation.trains_by_id["train 2B20"]
        assert bool(run.desk.relying_on(other)) is not assessment
        run.do(act.TellToStay("2B20", stay=False))
        assert run.desk.entries.situation.trains_by_id[other.id].restrained is not assessment
        assert unsafe(run)


def test_a_train_that_has_parted_sets_back_for_its_vehicles():
    run = worked(replace(shipped(TRACK), seed=PARTS))
    assert faults_of(run) == [] and any(said.topic is Topic.PARTED for said in run.transcript)
    assert any("coupled to 2A10 REAR" in said.words for said in run.transcript)
    assert not any(train.vehicles for train in (*run.truth.trains, *run.desk.entries.whole.trains))
    assert Run.of(parse_sitting(sitting_text(run.sitting))).scene.moments == run.scene.moments


def test_the_shunt_leaves_its_empties_in_the_loop():
    run = faultless("shunting-the-goods-siding")
    for trains in (run.truth.trains, run.desk.entries.whole.trains):
        assert [(t.name, t.tracks, t.length) for t in trains] == [("EMPTIES", (id_of(run, "LOOP B"),), 40)]


def test_a_very_slow_trainee_finishes_after_time_and_passes():
    run = sat(NIGHT, Faultless, pace=400)
    debrief = debrief_of(run, faultless(NIGHT))
    assert run.now > run.shift.seconds and debrief.passed
    again = Run.of(parse_sitting(sitting_text(run.sitting)))
    assert again.over and again.now == run.now and run.sitting.finished


class ThroughTheLoop(Faultless):
    def _steps(self, train, journey):
        return super()._steps(train, replace(journey, via=(id_of(self._run, "LOOP A"),)))


class WorkPartyLast(Faultless):
    def _is_free_for_work(self, tracks):
        return not any(crew.move for crew in self._run.crews.values()) and super()._is_free_for_work(tracks)


class SlowerAndStoppingEveryone(Faultless):
    def _issue(self, verdict, request):
        for party in self._run.parties:
            if party.name in ("1K21", "6S52") and f"train {party.name}" != request.train:
                self._try(act.TellToStay(party.name))
                self._staying.add(party.name)
        self._run.do(act.Issue(replace(request, speed=10)))
        self._held_up.discard(request.train)
        number = self._entries.in_force[-1].number
        while "10 km/h" not in (heard := " ".join(self._run.read_back(number))) or "WD4" not in heard:
            self._run.do(act.Correct(number))
        self._run.do(act.Confirm(number))


@pytest.mark.parametrize(
    ("name", "trainee"),
    [(NIGHT, ThroughTheLoop), (WORK, WorkPartyLast), ("a-cross-in-fog", SlowerAndStoppingEveryone)],
)
def test_another_lawful_way_of_working_passes(name, trainee):
    run = sat(name, trainee)
    debrief = debrief_of(run, faultless(name))
    assert debrief.passed, (debrief.unsafe, debrief.undone)
    assert [each.what for each in debrief.moments] != [each.what for each in faultless(name).scene.moments]


def test_each_sitting_draws_a_seed_and_keeps_it():
    runs = [begin(shipped(NIGHT), "A. Trainee", True) for _ in range(3)]
    assert len({run.shift.seed for run in runs}) > 1
    run = runs[0]
    assert read_journal(run.journal).shift.seed == debrief_of(run, faultless(NIGHT)).seed == run.shift.seed
