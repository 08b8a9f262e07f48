"""Shipped shifts, and trainees who know no rules."""

from contextlib import suppress
from dataclasses import replace
from functools import cache

from stationlimits.desk.drafting import signals_at_stop
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Journey, Request, train_id
from stationlimits.support.errors import InputError
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.faultless import worked
from stationlimits.training.shifts.file import SHIPPED, read_shift
from stationlimits.training.shifts.offers import offers_for_party, offers_for_thing
from stationlimits.training.shifts.run import Run

NAMES = sorted(file.stem for file in SHIPPED.glob("*.yaml"))


@cache
def shipped(name):
    return read_shift(SHIPPED / f"{name}.yaml")


@cache
def faultless(name):
    return worked(shipped(name))


def id_of(run, name):
    things = run.shift.analysis.named.get(name.casefold())
    return next(t.id for t in things if not getattr(t, "signal", None)) if things else train_id(name)


def asking(run, train, direction, to, passing=(), speed=25, **more):
    journey = Journey(direction, id_of(run, to))
    return Request(train_id(train), journey, tuple(id_of(run, name) for name in passing), speed, **more)


def answer_all(run):
    while run.waiting:
        run.do(act.Answer(run.waiting[0].number))


def until_a_call(run):
    while not run.waiting:
        assert not run.over
        run.advance(1)
    answer_all(run)
    return run.transcript[-1]


def attempt(run, action):
    with suppress(InputError):
        run.do(action)


def sit(shift, strategy, assessment=True, pace=30):
    run = Run(shift, "A. Trainee", assessment)
    while not run.over:
        strategy(run)
        run.advance(pace)
    return run


def do_nothing(run):
    pass


def refuse_everything(run):
    for call in run.waiting:
        attempt(run, act.Answer(call.number))
        attempt(run, act.TellToWait(call.party.name))


def clear_every_signal(run):
    answer_all(run)
    for signal in run.shift.analysis.layout.markers:
        attempt(run, act.ClearSignal(signal))


def say_yes(run):
    """Gives each caller what is asked for, and takes every read-back for right."""
    for call in run.waiting:
        attempt(run, act.Answer(call.number))
        said = run.transcript[-1]
        if said.wants:
            authorise(run, train_id(said.party.name), said.wants)
        elif authority := run.desk.entries.authority_of(train_id(said.party.name)):
            attempt(run, act.End(authority.number, said.tracks))
        elif said.tracks:
            attempt(run, act.GrantBlocking(said.party.name, said.tracks))


def authorise(run, train, journey):
    entries = run.desk.entries.choosing_train(train)
    entries = entries.drafting(direction=journey.direction, to=f"<{journey.to}>", via=journey.via)
    attempt(run, act.Issue(Request(train, journey, tuple(signals_at_stop(entries) or ()), 25)))
    if authority := run.desk.entries.authority_of(train):
        attempt(run, act.Confirm(authority.number))


def at_random(random):
    def strategy(run):
        layout, entries = run.shift.analysis.layout, run.desk.entries
        things = sorted((*layout.markers, *layout.nodes, *layout.tracks))
        answer_all(run)
        offers = [offer for party in run.parties for offer in offers_for_party(run, party)]
        offers += [offer for id in things for offer in offers_for_thing(run, id)]
        for _, action in random.sample(offers, 2):
            attempt(run, action)
        with suppress(InputError):
            run.desk.set_state(random.choice(sorted(layout.markers)), random.choice([State.FAILED, None]))
        for crew in run.crews.values():
            if authority := entries.authority_of(crew.id):
                tracks = entries.known.places.get(crew.id) or authority.train.tracks
                tracks = tracks if authority.steps[0].down else tracks[::-1]
                attempt(run, act.End(authority.number, tracks, random.choice([None, "No reason"]), True))
            elif crew.move and random.random() < 0.5:
                to = random.choice([crew.move.journey.to, *sorted(layout.markers)])
                authorise(run, crew.id, replace(crew.move.journey, to=to, via=()))

    return strategy
