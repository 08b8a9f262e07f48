"""A small shift, worked well and worked badly."""

from functools import cache

from stationlimits.railway.situation import Direction, Journey, Request
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.faultless import worked
from stationlimits.training.shifts.file import parse_shift
from stationlimits.training.shifts.marking import debrief_of
from stationlimits.training.shifts.review import Review
from stationlimits.training.shifts.run import Run

TEXT = """
title: One train
layout: example:wandoo
starts: "23:55"
minutes: 10
timetable:
  - {id: 1K21, tracks: [WA], moves: [{direction: down, to: WD4}]}
failures:
  - {at: "23:55", signal: WD2}
"""
NOTE = "=Rushed <b>it</b> & more"


@cache
def small_shift():
    return parse_shift(TEXT)


def worked_badly(trainee="Trainee A", journal=None):
    """A run in which the failed signal is passed far too fast. It is over, and still open."""
    shift = small_shift()
    run, service = Run(shift, trainee, True, journal), shift.timetable[0]
    while not run.waiting:
        run.advance(1)
    run.do(act.Answer(run.waiting[0].number))
    run.advance(45)
    journey = Journey(Direction.DOWN, service.moves[0].journey.to)
    run.do(act.Issue(Request(service.train.id, journey, (shift.failures[0].thing,), 60)))
    run.do(act.Confirm(1))
    run.advance(10)
    run.do(act.Note(NOTE))
    run.advance(100)
    run.do(act.Finish())
    return run


@cache
def reviews():
    """The bad one, and then the good."""
    bad, good = worked_badly(), worked(small_shift())
    try:
        return tuple(Review(run.shift, debrief_of(run, good), tuple(run.pictures)) for run in (bad, good))
    finally:
        bad.close()
