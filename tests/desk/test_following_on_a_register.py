"""Authorities on a railway that one desk follows and another does not."""

from dataclasses import replace
from itertools import pairwise

import pytest

from stationlimits.authority.blocking import worksites_of
from stationlimits.authority.verdict import Outcome, measures_of
from stationlimits.desk.commissioning import Commissioning
from stationlimits.layouts.editing.builder import LayoutBuilder
from stationlimits.layouts.editing.junctions import split
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.register.changes.worksites import Terms
from stationlimits.register.reading.records import entries_since, record
from stationlimits.support.errors import InputError
from tests.desk.panel import Panel
from tests.desk.working import draft_past_the_failed_home, id_of, station
from tests.helpers.desk import command

PATH = ("WA", "11A", "11N", "MAIN")


@pytest.fixture
def desk(live_desk):
    return live_desk()


@pytest.fixture
def panel(desk):
    made = Panel(desk).show(WA="occupied")
    draft_past_the_failed_home(desk)
    return made


@pytest.fixture
def running(desk, panel):
    """Authority 1 has been read back."""
    desk.authorities.issue(desk.result)
    desk.authorities.read_back(1)
    return panel


def kinds_since(desk, seq):
    return [
        each.kind for each in desk.sync.read(lambda reader: entries_since(reader, desk.sync.railway, seq))
    ]


def recorded_alarm(desk):
    desk.sync.poll()
    return desk.sync.recorded.authority(1).alarm


def run(panel, tracks=PATH, name=""):
    for behind, ahead in pairwise(tracks):
        panel.show(**{ahead: "occupied"})
        if name:
            panel.describe(name, ahead)
        panel.show(**{behind: "clear"})


@pytest.mark.parametrize("name", ["", "1k21"])
def test_a_train_runs_to_its_limit_with_no_alarm_and_nothing_written(desk, running, name):
    seq, alarms = desk.sync.latest.seq, []
    desk.alarms.changed.listen(lambda: alarms.append(desk.alarms.causes))
    assert not desk.feed.arrived
    run(running, name=name)
    assert (alarms, kinds_since(desk, seq), desk.entries.known.disagreements) == ([], [], {})
    assert desk.feed.arrived == {1: (id_of("MAIN"),)}
    assert [train.tracks for train in desk.entries.shown.trains] == [(id_of("MAIN"),)]
    desk.authorities.fulfil(1, desk.feed.arrived[1])
    assert [(t.name, t.at_a_stand) for t in desk.entries.whole.trains] == [("1K21", True)]


def test_a_signal_that_goes_to_stop_behind_the_train_raises_no_alarm(desk):
    panel = Panel(desk).show(**{"LOOP B": "occupied", "WD12": "reverse", "WD6": "proceed"})
    panel.show(**{"LOOP B": "clear", "WD6": "stop", "WD12": "normal"})
    desk.feed.take_indication(id_of("LOOP B"))
    panel.show(WA="occupied", WD2="proceed")
    desk.assume_normal(True)
    desk.feed.name_occupancy(id_of("WA"), "1K21")
    desk.set_state(id_of("WD4"), State.FAILED)
    desk.choose_limit(id_of("12A"))
    desk.tick_signals([id_of("WD4")])
    desk.authorities.issue(desk.result)
    desk.authorities.read_back(1)
    panel.show(**{"11A": "occupied", "WD2": "stop"})
    assert not desk.alarms.causes


def test_the_issue_is_judged_on_the_freshest_indications_and_records_them(desk, panel):
    verdict = desk.result
    desk.follow(panel.snapshot(), freshest=panel.snapshot)
    panel.set(WD11="failed")
    with pytest.raises(InputError, match="no longer permitted"):
        desk.authorities.issue(verdict)
    panel.set(WD11="normal")
    desk.authorities.issue(verdict)
    (entry,) = (e for e in desk.sync.read(lambda r: record(r, 1)).history if e.kind == "indications")
    assert "Points WD11: Normal, detected, since" in entry.summary
    assert "WD2" not in entry.summary


def test_no_issue_outlasts_the_heartbeat(desk, panel):
    verdict = desk.result
    desk.follow(panel.snapshot(), freshest=lambda: panel.snapshot(seconds=-1))
    with pytest.raises(InputError, match="no longer permitted"):
        desk.authorities.issue(verdict)


@pytest.mark.parametrize("name", ["", "1K21"])
def test_passing_the_limit_raises_an_alarm_that_lasts_until_it_is_acknowledged(desk, running, name):
    run(running, (*PATH, "12N"), name)
    assert "1K21 is indicated on 12N, beyond its authority" in desk.alarms.causes[1]
    run(running, ("12N", "MAIN"), name)
    assert "beyond its authority" in recorded_alarm(desk)
    desk.feed.acknowledge(1)
    assert (desk.alarms.causes, recorded_alarm(desk)) == ({}, "")


def test_a_blip_in_detection_between_two_snapshots_is_seen_at_every_desk(desk, running, live_desk):
    running.set(WD11="failed").show(WD11="normal")
    assert desk.alarms.causes == {1: "Points WD11 lost detection under the authority."}
    assert live_desk("Controller B").alarms.causes == desk.alarms.causes


def test_entering_a_held_block_raises_an_alarm(desk, panel):
    panel.describe("6S52", "EA").show(EA="occupied")
    desk.authorities.issue(desk.result)
    panel.show(**{"12A": "occupied"}).show(**{"12A": "clear"})
    assert "Block EAST END, which is held, has been indicated occupied." in recorded_alarm(desk)


def test_an_occupied_track_ahead_is_not_taken_for_the_train(desk, running):
    running.show(MAIN="occupied")
    assert "MAIN" in recorded_alarm(desk)
    assert not desk.feed.arrived


def test_a_blocked_track_that_is_entered_raises_an_alarm_and_stays_blocked(desk, panel, live_desk):
    desk.worksites.block(
        [id_of("LOOP A")], "Ballasting", Terms("P. Officer", "Radio 2"), empty=[id_of("LOOP A")]
    )
    panel.show(**{"LOOP A": "occupied"}).show(**{"LOOP A": "clear"})
    other = live_desk("Controller B")
    other.set_state(id_of("WD9"), State.FAILED)
    (words,) = other.sync.recorded.worksite_alarms
    assert "LOOP A" in words
    assert [each.words for each in other.alarms.at_worksites] == [words]
    assert desk.entries.whole.track(id_of("LOOP A")) is State.BLOCKED
    assert desk.result.outcome is Outcome.UNDETERMINED
    desk.feed.keep_entry(id_of("LOOP A"))
    assert (desk.sync.recorded.worksite_alarms, desk.result.outcome) == ((), Outcome.PERMITTED)


def test_a_desk_with_no_feed_cannot_permit_on_assume_normal(desk, panel, live_desk):
    other = live_desk("Controller B")
    draft = desk.entries.draft
    other.change("draft", replace(other.entries, draft=draft))
    assert other.result.outcome is Outcome.UNDETERMINED
    with pytest.raises(InputError, match="no longer permitted"):
        other.authorities.issue(desk.result)
    case = replace(desk.entries.situation, followed=False)
    assert other.authorities.issue_case(case, measures_of(desk.result).request)[1] is None
    desk.follow(None)
    other.feed.stop_following_railway()
    other.assume_normal(True)
    assert other.result.outcome is Outcome.PERMITTED


def test_the_want_of_a_feed_neither_raises_nor_ends_an_alarm(desk, live_desk):
    panel = Panel(desk).show(WA="occupied", WD11="reverse")
    draft_past_the_failed_home(desk).choose_limit(id_of("WD6"))
    desk.authorities.issue(desk.result)
    other = live_desk("Controller B")
    other.set_state(id_of("WD9"), State.FAILED)
    assert (other.alarms.causes, recorded_alarm(other), other.feed.unwatched) == ({}, "", [1])
    panel.lose()
    desk.set_state(id_of("WD3"), State.FAILED)
    assert (desk.alarms.causes, recorded_alarm(desk), desk.feed.unwatched) == ({}, "", [1])
    with pytest.raises(InputError, match="Do not confirm"):
        desk.authorities.read_back(1)

    panel.show().show(**{"LOOP B": "occupied"})
    cause = recorded_alarm(other)
    assert "LOOP B" in cause
    panel.lose()
    for each in (other, desk):
        each.sync.poll()
        each.set_state(id_of("WD9"), None if each is other else State.FAILED)
        assert (each.alarms.causes, recorded_alarm(each)) == ({1: cause}, cause)
    with pytest.raises(InputError, match="LOOP B"):
        other.authorities.read_back(1)
    panel.show(**{"LOOP B": "clear"})
    assert (recorded_alarm(other), other.alarms.causes) == ("", {})
    # What is typed is seen without a feed.
    other.set_state(id_of("WD11"), State.FAILED)
    assert "WD11" in recorded_alarm(other)


def test_every_desk_learns_that_a_stand_has_lapsed_or_an_entry_is_disputed(desk, panel, live_desk):
    other = live_desk("Controller B")
    panel.show(WD2="proceed").show(**{"11A": "occupied"})
    other.sync.poll()
    assert not other.entries.situation.trains[0].at_a_stand
    assert other.entries.whole.signal(id_of("WD2")) is State.UNKNOWN


def test_a_train_that_has_moved_since_its_trip_cannot_be_sent_on(desk, running):
    run(running, PATH[:2])
    desk.authorities.suspend(1, "Tripped", [id_of("11A")])
    assert desk.authorities.moving_on(1).outcome is Outcome.PERMITTED
    running.show(**{"11N": "occupied"})
    assert desk.authorities.moving_on(1).outcome is Outcome.REFUSED
    running.show(**{"11N": "clear"})
    desk.feed.acknowledge(1)
    desk.authorities.issue(desk.authorities.moving_on(1), again=1)


def test_a_live_desk_refuses_simulated_indications(desk, panel):
    with pytest.raises(InputError, match="simulated"):
        desk.follow(replace(panel.snapshot(), simulated=True))
    assert desk.result.outcome is Outcome.UNDETERMINED


def test_a_blocking_takes_the_track_as_it_is_indicated_and_leaves_it_to_the_feed(desk, panel):
    tracks = [id_of("LOOP A"), id_of("SDG")]
    panel.show(SDG="occupied")
    desk.worksites.block(tracks, "Ballasting", Terms("P. Officer", "Radio 2"))
    assert [desk.entries.blocking[track].vehicles for track in tracks] == [False, True]
    assert not desk.alarms.at_worksites
    (site,) = worksites_of(desk.entries.blocking)
    desk.worksites.hand_back(site, tracks[:1], "P. Officer", State.CLEAR)
    assert desk.entries.known.source(tracks[0]).indicated


def test_the_command_line_acknowledges_an_incident_and_gives_up_the_feed(desk, running, where):
    running.show(WD11="failed").show(WD11="normal")
    signed = ("--controller", "B", "--register", where)
    code, said, _ = command("register", "acknowledge", "1", *signed)
    assert (code, "lost detection" in said, recorded_alarm(desk)) == (0, True, "")
    desk.follow(None)
    assert command("register", "stop-following", *signed)[0] == 0
    assert command("register", "stop-following", *signed)[0] == 2


def test_an_entry_that_a_train_overtakes_is_withdrawn_at_a_desk_with_no_feed(desk, live_desk):
    panel, other = Panel(desk).show(), live_desk("Controller B")
    other.set_state(id_of("EA"), State.CLEAR)
    panel.show().show(EA="occupied")
    other.sync.poll()
    assert (other.entries.whole.track(id_of("EA")), other.entries.disagreements) == (State.UNKNOWN, {})


def test_a_case_that_assumes_normal_raises_no_alarm_at_a_desk_that_nobody_has_worked(desk, where, tmp_path):
    (case := tmp_path / "case.yaml").write_text(
        "layout: example:wandoo\n"
        "situation: {assume: normal, signals: {WD2: failed}, trains: [{id: 1K21, tracks: [WA]}]}\n"
        "request: {train: 1K21, direction: down, to: WD4, pass: [WD2]}\n",
        encoding="utf-8",
    )
    assert command("issue", case, "--controller", "B", "--register", where)[0] == 0
    assert (recorded_alarm(desk), desk.alarms.causes) == ("", {})
    assert not desk.authorities.why_not_to_say(desk.entries.in_force[0])
    desk.set_state(id_of("WD11"), State.FAILED)
    assert desk.alarms.causes[1] == recorded_alarm(desk) != ""


def test_a_vanished_train_may_be_on_either_half_of_a_track_that_is_split(desk, live_desk):
    Panel(desk).show(MAIN="occupied").show(MAIN="clear")
    desk.entries.clock.offset = 5
    desk.refresh_if_stale()
    builder = LayoutBuilder(station().layout)
    joint, other = split(builder, id_of("MAIN"), 0j), live_desk("Engineer")
    halved = LayoutAnalysis(builder.layout())
    other.sync.record(lambda writer, _: Commissioning.of_layout(writer, halved).record(writer))
    assert set(other.entries.known.disagreements) == set(halved.layout.tracks_at[joint])
