"""Seeded random railways under a feed: what is lost never permits, and what is skipped never mattered."""

import random
from contextlib import suppress
from dataclasses import replace
from functools import partial

import pytest

from stationlimits.authority import watching
from stationlimits.authority.in_force import Status, in_force_from
from stationlimits.authority.verdict import Outcome, Verdict
from stationlimits.authority.watching import Watch, with_incidents
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.following.tracking import advance
from stationlimits.railway.indications import Description, Indication, Indications
from stationlimits.railway.kinds import Equipment, MarkerKind, State
from stationlimits.railway.situation import Train, equipment_of
from stationlimits.support.errors import InputError
from tests.desk.panel import all_normal
from tests.desk.working import station
from tests.helpers.situations import analysis_of
from tests.helpers.trials import SCALE

LINES = ("long-corridor", "double-corridor")
OTHER = {
    Equipment.SIGNALS: (State.STOP, State.PROCEED),
    Equipment.POINTS: (State.NORMAL, State.REVERSE, State.FAILED),
    Equipment.CATCHPOINTS: (State.OPEN, State.CLOSED),
    Equipment.TRACKS: (State.CLEAR, State.OCCUPIED),
}
TYPED = {
    Equipment.SIGNALS: (State.STOP, State.PROCEED, State.FAILED),
    Equipment.POINTS: (State.NORMAL, State.REVERSE, State.NORMAL_SECURED, State.FAILED),
    Equipment.CATCHPOINTS: (State.OPEN, State.CLOSED),
    Equipment.TRACKS: (State.CLEAR, State.OCCUPIED, State.FAILED_CLEAR, State.BLOCKED),
}


class Railway:
    """A desk, and the indications that it is given."""

    def __init__(self, analysis, seed, followed=True):
        self.layout, self.random, self.followed = analysis.layout, random.Random(seed), followed
        self.desk = Desk(Entries(analysis, stopped_at=1000))
        self.states = {id: Indication(state, 0) for id, state in all_normal(self.layout).items()}
        self.ids, self.trains, self.doubts = sorted(self.states), {}, {}
        self.desk.assume_normal(True)
        self.send()

    def snapshot(self):
        return Indications(dict(self.states), dict(self.trains), dict(self.doubts), {}, 2000)

    def send(self):
        if self.followed:
            self.desk.follow(self.snapshot())

    def draft(self, name):
        """A train at a failed signal, to go as far as the next. Says whether that is permitted."""
        kind, desk = MarkerKind.CONTROLLED, self.desk
        signal = self.random.choice([m for _, m in sorted(self.layout.markers.items()) if m.kind is kind])
        if signal.approach in desk.entries.whole.trains_on:
            return False
        before, shown = desk.entries, self.states[signal.approach]
        step = self.layout.ways(self.layout.step_to(signal))[0].step
        while self.layout.ways(step) and not self.layout.facing(step):
            step = self.layout.ways(step)[0].step
        self.states[signal.approach] = Indication(State.OCCUPIED, 1)
        self.send()
        desk.set_state(signal.id, State.FAILED)
        desk.place_train(train := Train(name, (signal.approach,)))
        desk.choose_limit(step.track, train.id)
        desk.tick_signals([signal.id])
        if not is_permit(desk.result):
            self.states[signal.approach] = shown
            desk.load(before)
            self.send()
        return is_permit(desk.result) and desk.entries.train == train

    def issue(self, number):
        entries = self.desk.entries
        authority = replace(in_force_from(self.desk.result, number), status=Status.READ_BACK)
        entries = entries.with_train(None, authority.train.id)
        self.desk.load(replace(entries, in_force=(*entries.in_force, authority)))

    def disturb(self, undoing=0.0, only_indicated=False):
        """Makes one change or, by the chance of `undoing`, puts much back to normal and says so."""
        choice, normal = self.random.choice, all_normal(self.layout)
        entered = self.desk.entries.situation
        if self.random.random() < undoing:
            if self.followed:
                free = [id for id in self.ids if id not in self.desk.entries.whole.trains_on]
                self.states |= {id: Indication(normal[id], 2) for id in free if self.random.random() < 0.7}
                self.trains, self.doubts = {}, {}
                self.send()
            for id in [id for id, state in entered.stated.items() if state is not State.FAILED]:
                with suppress(InputError):
                    self.desk.set_state(id, None)
            if found := [id for id in self.desk.entries.known.disagreements if id in normal]:
                self.desk.feed.take_indication(*found)
            if "train T" in entered.trains_by_id:
                self.desk.remove_train("train T")
            return True
        id = choice(self.ids)
        equipment, how = equipment_of(self.layout.thing(id)), self.random.random()
        how = 0.25 + 0.75 * how if only_indicated else how
        if not self.followed and equipment is Equipment.TRACKS and how < 0.4:
            self.desk.place_train(Train("T", (id,), length=choice((None, None, 900))), "train T")
        elif not self.followed or how < 0.2:
            with suppress(InputError):
                self.desk.set_state(id, choice(TYPED[equipment]))
        elif how < 0.25 and id in self.states:
            del self.states[id]
            self.doubts[id] = "it cannot be read"
        else:
            self.states[id] = Indication(choice(OTHER[equipment]), 2)
            self.doubts.pop(id, None)
            if self.states[id].state is State.OCCUPIED and how < 0.7:
                self.trains[f"X{len(self.trains)}"] = Description((id,), 2)
            self.trains = {n: d for n, d in self.trains.items() if self._is_occupied(d.tracks[0])}
        self.send()
        return False

    def _is_occupied(self, track):
        return track in self.states and self.states[track].state is State.OCCUPIED


def is_permit(result):
    return isinstance(result, Verdict) and result.outcome is Outcome.PERMITTED


def spoilt(indications):
    """Each with one indication lost or garbled, and then with all of them lost."""
    for id, shown in indications.states.items():
        left = {other: each for other, each in indications.states.items() if other != id}
        yield shown.state, replace(indications, states=left)
        yield shown.state, replace(indications, states=left, doubts={id: "it cannot be read"})
    for name in indications.trains:
        yield None, replace(indications, trains={n: d for n, d in indications.trains.items() if n != name})
    yield None, Indications()


@pytest.mark.parametrize("at", ["stations/wandoo", "stations/jarrah", "stations/banksia"])
def test_losing_or_garbling_an_indication_never_gains_a_permit(at):
    tried = 0
    for seed in range(10 * SCALE):
        railway = Railway(station(at), seed)
        if not railway.draft("1K21"):
            continue
        for _ in range(20):
            railway.disturb()
            if not is_permit(railway.desk.result):
                break
        else:
            continue
        entries = railway.desk.entries
        for state, indications in spoilt(railway.snapshot()):
            if state not in (State.STOP, State.CLEAR) or railway.random.random() < 0.1:
                after = advance(entries.feed_view, indications, entries.entered, entries.now)
                result = replace(entries, last_known=KnownRailway(entries.entered, after)).result()
                assert not is_permit(result), (seed, indications.doubts, state)
                tried += 1
    assert tried > 10


@pytest.mark.parametrize(("at", "followed"), [(LINES[0], True), (LINES[0], False), (LINES[1], True)])
def test_judging_only_what_a_change_bears_on_is_the_same_as_judging_everything(at, followed, monkeypatch):
    judged = alarms = chances = 0
    for seed in range(SCALE):
        railway = Railway(analysis_of(f"{at}~{seed}"), seed, followed)
        desk, calls = railway.desk, []
        for number in range(1, 20):
            if len(desk.entries.in_force) < 2 and railway.draft(f"A{number}"):
                railway.issue(number)
        any(railway.draft(f"D{number}") for number in range(10))
        desk.alarms.judge_next = partial(counted, desk.alarms.judge_next, calls)
        for _ in range(25):
            # Each authority is tested on its part of the railway, however small that is.
            monkeypatch.setattr(watching, "MANY", 0)
            calls.clear()
            undone = railway.disturb(undoing=0.15)
            monkeypatch.undo()
            assert {n: bool(cause) for n, cause in desk.alarms.causes.items()} == alarms_afresh(
                desk.entries
            ), seed
            assert outcome_of(desk.result) == outcome_of(desk.entries.result()), seed
            if not undone:
                judged, chances = judged + len(calls), chances + len(desk.entries.in_force)
            alarms += len(desk.alarms.causes)
    assert alarms
    assert judged < chances


def counted(call, calls):
    calls.append(call())


def outcome_of(result):
    return result.outcome if isinstance(result, Verdict) else str(result)


def alarms_afresh(entries):
    known, in_force = entries.known, entries.in_force
    causes = ((a, with_incidents(known, a, Watch(known, in_force, a, entries.now).cause)) for a in in_force)
    return {authority.number: True for authority, cause in causes if cause}


@pytest.mark.parametrize("at", LINES)
def test_a_large_railways_draft_has_the_right_outcome_at_once_and_the_right_blocks_when_it_catches_up(
    at, monkeypatch
):
    monkeypatch.setattr(watching, "MANY", 0)
    kept = judged = 0
    for seed in range(2 * SCALE):
        railway = Railway(analysis_of(f"{at}~{seed}"), seed)
        desk = railway.desk
        if any(railway.draft("A") for _ in range(10)):
            railway.issue(1)
        any(railway.draft(f"D{number}") for number in range(10))
        for _ in range(30):
            before = desk.result
            railway.disturb(undoing=0.1, only_indicated=True)
            afresh = desk.entries.result()
            assert outcome_of(desk.result) == outcome_of(afresh), seed
            kept, judged = kept + (desk.result is before), judged + (desk.result is not before)
        desk.catch_up()
        assert desk.result == afresh or not isinstance(afresh, Verdict)
    assert kept > judged > 0
