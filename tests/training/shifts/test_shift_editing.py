"""Changing a shift, and finding out why it cannot be worked."""

from dataclasses import replace

import pytest

from stationlimits.railway.names import TRACK, Names
from stationlimits.railway.situation import Direction, Journey, Train
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.booked import why_not_workable
from stationlimits.training.shifts.editing import Entry, lasting, seconds_into, with_entry, without
from stationlimits.training.shifts.file import parse_shift, shift_text
from stationlimits.training.shifts.shift import Failure, Move, Service, WorkParty
from tests.helpers.shift_reviews import small_shift


def track(name):
    return Names(small_shift().analysis).find(name, TRACK)


def test_a_move_follows_the_train_that_it_goes_to():
    rake = Service(Train("WAGONS", (track("MAIN"),), vehicles=True))
    shift = with_entry(small_shift(), Entry(rake, 1))
    shift = with_entry(shift, Entry(Move(0, Journey(Direction.DOWN, rake.train.id), shunt=True), 0, 0))
    renamed = Entry(replace(rake, train=replace(rake.train, name="VANS")), 1)
    shift = with_entry(shift, renamed)
    assert parse_shift(shift_text(shift)).timetable[0].moves[0].journey.to == "train VANS"
    with pytest.raises(InputError, match="1K21 has a move to VANS"):
        without(shift, renamed)


def test_no_change_leaves_a_shift_that_its_file_cannot_hold():
    shift = small_shift()
    (service,), (failure,) = shift.timetable, shift.failures
    for entry, cause in (
        (Entry(WorkParty("1k21", 0, (track("MAIN"),), 5), 0), "is taken"),
        (Entry(replace(service, enters=60), 0), "before it comes"),
        (Entry(replace(service, train=replace(service.train, vehicles=True)), 0), "cannot be a rake"),
        (Entry(Failure(60, failure.thing, mended=60), 0), "mended after"),
    ):
        with pytest.raises(InputError, match=cause):
            with_entry(shift, entry)
    with pytest.raises(InputError, match="happens at 00:10"):
        lasting(with_entry(lasting(shift, 20), Entry(Failure(900, failure.thing), 1)), 15)
    assert seconds_into(shift, 120) == 420
    with pytest.raises(InputError, match="from 23:55, and before 00:05"):
        seconds_into(shift, 300)


def test_the_cause_is_named_when_a_shift_cannot_be_worked():
    shift = small_shift()
    (service,) = shift.timetable
    (move,) = service.moves
    backwards = replace(move, journey=replace(move.journey, direction=Direction.UP))
    assert "23:55: 1K21 has no path" in why_not_workable(with_entry(shift, Entry(backwards, 0, 0)))[0]
    late = why_not_workable(
        with_entry(shift, Entry(replace(service, enters=590, moves=(replace(move, at=590),)), 0))
    )
    assert "Not done by the end: 1K21" in late[0]
