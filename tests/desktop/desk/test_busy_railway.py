"""Work that follows a change, or is waited for, gives what doing it at once would have."""

import threading
from concurrent.futures import CancelledError
from dataclasses import replace

import pytest
from PySide6.QtCore import QTimer

from stationlimits.authority.in_force import in_force_from, judge_with
from stationlimits.authority.verdict import Outcome, judge
from stationlimits.desk.entries import Entries
from stationlimits.desk.ways_forward import ways_of
from stationlimits.engineering.audit.findings import audit_layout
from stationlimits.knowledge.ontology.layout_reader import parse_layout
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import PACKS
from stationlimits.railway.situation import Direction, Journey, Request, Situation, Train
from stationlimits.register.changes import desk_changes
from tests.helpers.desk import alarm
from tools.corridor import corridor

ID = "urn:example:corridor#"
SURVEY = LayoutAnalysis(parse_layout(corridor(16)))
FAILED_HOMES = Situation(True, {f"{ID}S2-{n}": State.FAILED for n in range(1, 17)})


def at_the_home(n):
    train = Train(f"T{n}", (f"{ID}section-{n - 1}",))
    request = Request(train.id, Journey(Direction.DOWN, f"{ID}S4-{n}"), (f"{ID}S2-{n}",))
    return replace(FAILED_HOMES, trains=(train,)), request


@pytest.fixture(scope="module")
def busy():
    """Seven authorities in force, and a permitted movement being tested at the first station."""
    in_force = tuple(in_force_from(judge(SURVEY, *at_the_home(n)), n) for n in range(3, 17, 2))
    situation, request = at_the_home(1)
    entries = Entries(SURVEY, situation, in_force=in_force, stopped_at=0.0).choosing_train(request.train)
    return entries.drafting(to="S4", passing=request.passing)


def occupying(entries, *stations):
    for n in stations:
        entries = entries.with_state(f"{ID}MAIN-{n}", State.OCCUPIED)
    return entries


def test_a_draft_is_judged_with_every_authority_in_force(busy):
    for entries in (busy, busy.drafting(to="Loop 3/S4"), occupying(busy, 1).drafting(speed="10")):
        situation = replace(entries.situation, now=0.0)
        assert entries.result() == judge_with(SURVEY, situation, entries.in_force, entries.request())
    twice = busy.with_train(Train("t3", (f"{ID}LOOP-1",))).choosing_train(Train("t3", ()).id)
    assert "already holds authority 3" in str(twice.drafting(to="S6").result())


def test_many_authorities_are_each_judged_again_on_the_latest_situation(user, busy):
    desk = user.desk
    desk.load(occupying(busy, 3, 15))
    user.qtbot.waitUntil(lambda: 3 in desk.alarms.causes)
    desk.change("change", latest := occupying(busy, 5, 13))
    user.qtbot.waitUntil(lambda: not desk.alarms.unjudged)
    expected = {a.number: alarm(SURVEY, latest.situation, latest.in_force, a) for a in latest.in_force}
    assert desk.alarms.causes == {number: cause for number, cause in expected.items() if cause}
    assert set(desk.alarms.causes) == {5, 13}
    assert user.window.alarm_bar.isVisible() and "authority 13" in user.window.alarm_bar.text()
    assert sum("NO LONGER PERMITTED" in row.message for row in user.desk_view.in_force.list.rows) == 2


def test_a_run_of_changes_keeps_no_authority_from_being_judged(user, busy):
    desk, states = user.desk, (State.OCCUPIED, State.BLOCKED)
    desk.load(occupying(busy, 15))
    for turn in range(len(busy.in_force)):
        desk.change("change", desk.entries.with_state(f"{ID}LOOP-16", states[turn % 2]))
        desk.alarms.judge_next()
    assert 15 in desk.alarms.causes


def test_ways_forward_follow_a_refusal_on_a_busy_railway(user, busy):
    desk = user.desk
    desk.load(occupying(busy, 1))
    assert desk.result.outcome is Outcome.REFUSED and "Looking for a way forward" in user.findings
    user.qtbot.waitUntil(lambda: "Looking" not in user.findings, timeout=30_000)
    assert list(user.controls.panel.ways.values()) == ways_of(desk.entries, desk.result) != []


def test_ways_found_for_an_earlier_verdict_are_dropped(user, busy):
    desk = user.desk
    desk.load(occupying(busy, 1))
    (earlier,) = user.controls.way_finder.pending
    earlier.future.result()
    desk.change("change", busy.drafting(speed="60"))
    user.qtbot.waitUntil(lambda: "Looking" not in user.findings, timeout=30_000)
    assert list(user.controls.panel.ways.values()) == ways_of(desk.entries, desk.result) != []


def test_no_verdict_stays_on_show_if_judging_fails(user, busy, monkeypatch):
    user.desk.load(busy)
    assert user.desk_view.issue.isEnabled()
    monkeypatch.setattr(Entries, "result", lambda _: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        user.desk.refresh()
    assert user.desk.result is None and not user.desk_view.issue.isEnabled()
    assert user.headline == "No movement yet"


def test_a_change_that_the_register_is_slow_to_take_stays_on_show_and_can_be_undone(
    user, tmp_path, monkeypatch
):
    (file := tmp_path / "corridor.ttl").write_text(corridor(1))
    user.go_live(file)
    desk, signal, shown, taken = user.desk, f"{ID}S2-1", [], threading.Event()
    record = desk_changes.change_situation
    monkeypatch.setattr(desk_changes, "change_situation", lambda *what: (taken.wait(30), record(*what)))

    def look():
        shown.append(desk.entries.situation.stated.get(signal))
        if len(shown) > 5:
            taken.set()

    user.desk_view.poll_timer.setInterval(1)
    timer = QTimer(interval=10, timeout=look)
    timer.start()
    desk.set_state(signal, State.FAILED)
    user.qtbot.wait(100)
    timer.stop()
    assert set(shown) == {State.FAILED} and desk.sync.latest.state.situation.stated == {signal: State.FAILED}
    desk.undo()
    assert desk.sync.latest.state.situation.stated == {}


def test_an_audit_gives_way_while_it_sets_up():
    stations = {id: replace(each, packs=frozenset(PACKS)) for id, each in SURVEY.layout.stations.items()}
    analysis, pauses = LayoutAnalysis(replace(SURVEY.layout, stations=stations)), []

    def pause():
        pauses.append(None)
        if len(pauses) > len(stations):
            raise CancelledError

    with pytest.raises(CancelledError):
        audit_layout(analysis, pause=pause)
