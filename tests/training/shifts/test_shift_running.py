"""A shift repeats, resumes and rewinds, hides what it must, and reaches nothing outside itself."""

import os
import socket
import sqlite3
import subprocess
import sys
from random import Random

import pytest

from stationlimits.authority.verdict import Outcome
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Direction
from stationlimits.register.location import Location, remember_location
from stationlimits.register.storage.store import Register, Writer
from stationlimits.support.errors import InputError
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.debrief import debrief_text
from stationlimits.training.shifts.journal import (
    discard,
    new_journal_file,
    parse_sitting,
    sitting_text,
    unfinished,
)
from stationlimits.training.shifts.marking import debrief_of
from stationlimits.training.shifts.offers import instructor_offers
from stationlimits.training.shifts.practice_desk import HIDDEN
from stationlimits.training.shifts.run import Run, resume
from stationlimits.training.shifts.timetable import timetable_rows
from tests.helpers.shifts import asking, at_random, faultless, id_of, say_yes, shipped, sit, until_a_call

NIGHT = shipped("a-quiet-night")


def all_of(run):
    return run.now, run.scene.moments, run.transcript, run.truth, run.desk.entries.whole, run.waiting


def test_a_shift_repeats_exactly_from_its_stored_actions():
    for run in (faultless("shunting-the-goods-siding"), sit(NIGHT, at_random(Random(2)), pace=60)):
        again = Run.of(parse_sitting(sitting_text(run.sitting)))
        assert (again.scene.moments, again.transcript, again.truth) == (
            run.scene.moments,
            run.transcript,
            run.truth,
        )
        assert again.picture_at(400) == run.picture_at(400) != run.picture_at(0)


def test_a_shift_repeats_in_another_process(tmp_path):
    run = faultless("shunting-the-goods-siding")
    (journal := tmp_path / "shift.jsonl").write_text(sitting_text(run.sitting))
    replay = (
        "import pathlib, sys; from stationlimits.training.shifts import debrief, marking, run;"
        "again = run.resume(pathlib.Path(sys.argv[1]));"
        "print(ascii(debrief.debrief_text(marking.debrief_of(again, again))))"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7", "PYTHONPATH": os.pathsep.join(sys.path)}
    printed = subprocess.check_output([sys.executable, "-c", replay, journal], env=environment, text=True)
    assert printed.strip() == ascii(debrief_text(debrief_of(run, run)))


def test_the_desks_own_commands_are_journalled_and_resume_after_a_crash():
    run = Run(NIGHT, "A. Trainee", journal=new_journal_file())
    desk, home = run.desk, id_of(run, "WD2")
    until_a_call(run)
    desk.set_state(home, State.FAILED)
    desk.choose_limit(id_of(run, "WD4"), "train 1K21")
    desk.tick_signals([home])
    assert desk.result.outcome is Outcome.PERMITTED
    desk.authorities.issue(desk.result, "Lamp out")
    desk.authorities.read_back(1)
    assert desk.authorities.now.strftime("%H:%M:%S") == run.time_of_day
    run.advance(30)
    run.do(act.Note("Did not try the signal"))
    assert timetable_rows(run)[0][::4] == ("1K21", "Running")
    with run.journal.open("a") as file:
        file.write('{"at":170,"do":"Cle')
    assert [sitting.reached for sitting in unfinished().values()] == [run.now]
    again = resume(run.journal)
    assert all_of(again) == all_of(run) and again.paused

    back = again.rewound(60)
    assert (back.now, back.actions, back.rewinds, back.desk.entries.in_force) == (60, [], 1, ())
    assert unfinished()[back.journal].reached == 60
    discard(back.journal)
    assert not unfinished()


def test_a_damaged_or_newer_journal_is_refused():
    text = sitting_text(faultless("a-quiet-night").sitting)
    with pytest.raises(InputError, match=r"line 2: .*damaged"):
        parse_sitting(text.replace("ClearSignal", "Nonsense", 1))
    with pytest.raises(InputError, match="newer"):
        parse_sitting(text.replace('{"format_version":1', '{"format_version":2'))


def test_the_instructor_sets_the_pace_and_fails_mends_and_calls_unseen():
    run = Run(NIGHT, "A. Trainee")
    points = id_of(run, "WD12")
    run.speed = 4
    run.tick(0.6)
    run.paused = True
    run.tick(5)
    assert run.now == 2
    for state in (State.FAILED, State.NORMAL):
        run.do(instructor_offers(run, points)[0][1])
        run.advance(1)
        assert run.desk.entries.whole.points(points) is state
    run.do(act.MakeCall("Police", "There is a cow on the line.", emergency=True))
    run.do(act.Note("Watch this"))
    assert [call.party.label for call in run.waiting] == ["Police", "Maintainer"] and not run.transcript
    assert until_a_call(run).words == "The fault is mended. Points WD12 lie normal."


def test_only_an_assessment_takes_a_bad_authority_and_nothing_gives_it_away():
    practice, run = (Run(NIGHT, "A. Trainee", assessment) for assessment in (False, True))
    bad = act.Issue(asking(run, "1K21", Direction.DOWN, "EA", ["WD2"], speed=60))
    for each in (practice, run):
        until_a_call(each)
    with pytest.raises(InputError, match="not permitted"):
        practice.do(bad)
    run.desk.choose_limit(id_of(run, "WD4"), "train 1K21")
    assert str(run.desk.result) == HIDDEN
    with pytest.raises(InputError, match="Give the speed"):
        run.do(act.Issue(run.desk.entries.request()))
    run.do(bad)
    run.do(act.MovePoints(id_of(run, "WD11"), State.REVERSE))
    run.advance(1)
    (authority,) = run.desk.entries.in_force
    assert not (authority.alarm or run.desk.alarms.causes or run.desk.authorities.why_not_to_say(authority))
    script = " ".join(run.desk.authorities.script(1))
    assert "60 km/h" in script and script.count("at STOP") == 1
    run.do(act.Confirm(1))
    run.advance(90)
    assert not (run.desk.alarms.causes or run.desk.entries.in_force[0].alarm)


def test_a_shift_reaches_no_other_register_and_no_feed(tmp_path, monkeypatch):
    live = Location(tmp_path / "live.sqlite")
    Register(live).close()
    remember_location(live)
    before, opened, connect = live.file.read_bytes(), [], sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda name, **more: opened.append(name) or connect(name, **more))
    monkeypatch.setattr(socket, "socket", lambda *_: pytest.fail("A shift opened a socket."))
    run = sit(NIGHT, say_yes, pace=60)
    assert any(isinstance(action, act.Confirm) for _, action in run.actions)
    with pytest.raises(InputError, match="practice register"):
        run.desk.sync.go_live(live)
    assert run.desk.sync.connection and not run.desk.sync.live
    assert opened == [":memory:"] and live.file.read_bytes() == before
    assert not hasattr(Writer, "issue_untested")
