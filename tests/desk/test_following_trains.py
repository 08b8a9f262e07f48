"""Following trains at Wandoo where the indications alone do not make it plain: what alarms, and what not."""

from dataclasses import replace

import pytest

from stationlimits.authority.in_force import Status, in_force_from
from stationlimits.authority.verdict import Outcome
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import MappingRow
from stationlimits.railway.situation import Train
from tests.desk.panel import Panel
from tests.desk.working import draft_past_the_failed_home, id_of, station

WEST, EAST = ("11A", "11N", "11R"), ("12A", "12N", "12R")


def occupied(*tracks):
    return dict.fromkeys(tracks, "occupied")


def clear(*tracks):
    return dict.fromkeys(tracks, "clear")


def disputed(desk):
    return {desk.entries.analysis.layout.name_of(id) for id in desk.entries.known.disagreements}


def desk_with_shared_circuits():
    rows = (MappingRow(f"gw/{each[0]}", "0", "occupied", tuple(map(id_of, each))) for each in (WEST, EAST))
    return Desk(Entries(LayoutAnalysis(replace(station().layout, mapping=tuple(rows)))))


def beside_a_train_in_the_loop():
    desk = desk_with_shared_circuits()
    desk.place_train(Train("6S52", (id_of("LOOP B"),)))
    return desk, on_the_main(desk, WEST, **occupied("LOOP B"))


def authorised(desk, **states):
    """1K21 has read back an authority from WA, past the failed home signal, to WD4."""
    panel = Panel(desk).show(WA="occupied", **states)
    desk.load(desk.entries.choosing_train(None))
    assert draft_past_the_failed_home(desk).result.outcome is Outcome.PERMITTED
    authority = replace(in_force_from(desk.result, 1), status=Status.READ_BACK)
    desk.load(replace(desk.entries.with_train(None, authority.train.id), in_force=(authority,)))
    return panel


def on_the_main(desk, circuit=("11A", "11N"), **states):
    panel = authorised(desk, **states)
    for step in (occupied(*circuit), clear("WA"), occupied("MAIN"), clear(*circuit)):
        panel.show(**step)
        assert not desk.alarms.causes
    return panel


@pytest.fixture
def desk():
    return Desk(Entries(station()))


@pytest.mark.parametrize("name", ["", "3K23"])
def test_the_line_behind_a_train_may_be_used_if_nothing_can_reach_it(desk, name):
    panel = on_the_main(desk)
    (panel.describe(name, "WA") if name else panel).show(WA="occupied")
    assert not desk.alarms.causes
    panel.show(WD11="reverse")
    assert not desk.alarms.causes
    (panel.describe(name, "11A") if name else panel).show(**occupied("11A"))
    assert not desk.alarms.causes


@pytest.mark.parametrize(
    "change", [occupied("WA", "11A"), occupied("11N"), {"WD7": "proceed"}, occupied("EA", "12A")]
)
def test_whatever_can_still_reach_a_train_raises_the_alarm(desk, change):
    on_the_main(desk).show(**change)
    assert desk.alarms.causes


def test_a_train_is_followed_over_the_track_where_an_earlier_one_stood(desk):
    desk.place_train(Train("2B44", (id_of("MAIN"),), may_be_moving=True))
    on_the_main(desk)
    assert desk.feed.arrived == {1: (id_of("MAIN"),)}


def test_the_block_that_a_train_is_still_in_is_not_behind_it(desk):
    panel = authorised(desk).show(**occupied("11A", "11N")).show(**clear("WA", "11A"))
    panel.show(WD5="proceed")
    assert "WD5" in desk.alarms.causes[1]


def test_the_path_stays_reserved_behind_a_train(desk):
    on_the_main(desk).show(WA="occupied", WD11="reverse")
    desk.feed.name_occupancy(id_of("WA"), "3K23")
    desk.choose_limit(id_of("WD6"), "train 3K23")
    desk.tick_signals([id_of("WD2")])
    assert desk.result.outcome is Outcome.REFUSED


def test_the_other_leg_of_a_shared_circuit_is_no_alarm_but_an_overrun_onto_one_is():
    desk, panel = beside_a_train_in_the_loop()
    panel.show(WD12="reverse").show(**occupied(*EAST))
    assert desk.feed.incidents(1) == ("1K21 is indicated on 12N, beyond its authority.",)


def test_a_train_that_leaves_over_a_shared_circuit_is_not_taken_for_its_neighbour():
    desk, panel = beside_a_train_in_the_loop()
    panel.show(WD12="reverse", WD6="proceed").show(**occupied(*EAST), WD6="stop")
    panel.show(**clear("LOOP B")).show(EA="occupied").show(**clear(*EAST))
    assert (desk.feed.incidents(1), disputed(desk)) == ((), set())


def test_a_train_that_crosses_behind_over_a_shared_circuit_is_no_alarm_but_rolling_back_is():
    desk, panel = beside_a_train_in_the_loop()
    panel.show(WD11="reverse").show(**occupied(*WEST))
    assert desk.alarms.causes
    panel.describe("3K23", "11R").show()
    assert not desk.alarms.causes


def test_a_person_may_find_the_rest_of_a_trains_own_circuit_clear():
    panel = Panel(desk := desk_with_shared_circuits()).show(**occupied(*WEST))
    desk.assume_normal(True)
    desk.place_train(Train("1K21", (id_of("11A"),)))
    desk.choose_limit(id_of("WD4"))
    assert desk.result.outcome is Outcome.REFUSED
    for track in ("11N", "11R"):
        desk.set_state(id_of(track), State.CLEAR)
    assert (desk.result.outcome, disputed(desk)) == (Outcome.PERMITTED, set())
    desk.remove_train("train 1K21")
    panel.show()
    assert disputed(desk) == {"11N", "11R"}


def test_a_described_train_that_overruns_towards_another_is_seen(desk):
    panel = on_the_main(desk).describe("1K21", "MAIN").show(**occupied("12A"))
    panel.show(**occupied("12N")).describe("1K21", "12N").show()
    assert desk.feed.incidents(1) == ("1K21 is indicated on 12N, beyond its authority.",)


def test_a_train_that_goes_on_under_a_signal_has_not_overrun_though_its_description_is_late(desk):
    panel = on_the_main(desk).describe("1K21", "MAIN").show(WD4="proceed")
    panel.show(**occupied("12N"), WD4="stop").show(**occupied("12A")).describe("1K21", "12A").show()
    assert not desk.feed.incidents(1)


def test_a_train_that_left_its_path_while_the_feed_was_lost_raises_the_alarm(desk):
    panel = authorised(desk)
    panel.lose()
    panel.show(WA="clear", EA="occupied")
    assert "no longer indicated anywhere on its path" in desk.alarms.causes[1]


def test_indications_in_the_wrong_order_lose_no_train(desk):
    panel = authorised(desk).show(**occupied("11N")).show(**occupied("11A")).show(MAIN="occupied", WA="clear")
    panel.show(**clear("11N")).show(**clear("11A"))
    assert (desk.alarms.causes, desk.feed.arrived) == ({}, {1: (id_of("MAIN"),)})
    panel = Panel(desk := Desk(Entries(station()))).show(WA="occupied")
    panel.show(**occupied("11N")).show(**occupied("11A")).show(WA="clear").show(MAIN="occupied")
    panel.show(**clear("11N")).show(**clear("11A"))
    assert (disputed(desk), desk.entries.known.out_of_sequence) == (set(), set())


def test_a_described_train_that_crosses_several_tracks_at_once_has_not_vanished(desk):
    panel = Panel(desk).describe("1K21", "11A").show(**occupied("11A"))
    panel.describe("1K21", "MAIN").show(**clear("11A"), MAIN="occupied")
    assert not disputed(desk)
    panel.describe("1K21").show(MAIN="clear")
    assert disputed(desk) == {"MAIN"}


def test_a_train_behind_does_not_hide_one_that_runs_onto_a_track_proved_clear(desk):
    panel = Panel(desk).show(**occupied("MAIN", "12N", "12A"))
    desk.set_state(id_of("MAIN"), State.FAILED_CLEAR)
    panel.show(**clear("12N"))
    assert (disputed(desk), desk.entries.whole.track(id_of("MAIN"))) == ({"MAIN"}, State.UNKNOWN)


def test_a_track_that_the_feed_does_not_cover_is_not_clear_once_a_train_may_be_on_it(desk):
    panel = Panel(desk)
    del panel.states[id_of("MAIN")]
    panel.show(**occupied("12N"))
    desk.set_state(id_of("MAIN"), State.CLEAR)
    panel.show(**clear("12N"))
    assert disputed(desk) == {"MAIN"}
    desk.feed.take_indication(id_of("MAIN"))
    assert desk.entries.whole.track(id_of("MAIN")) is State.UNKNOWN


def test_what_was_entered_in_an_outage_gives_way_to_the_next_train_only_if_it_was_right(desk):
    (panel := Panel(desk).show()).lose()
    for name, state in (("WA", State.CLEAR), ("WD2", State.STOP), ("WD11", State.REVERSE)):
        desk.set_state(id_of(name), state)
    panel.show().show(WA="occupied", WD2="proceed")
    assert (disputed(desk), desk.entries.situation.stated) == ({"WD11"}, {id_of("WD11"): State.REVERSE})
    assert desk.entries.whole.signal(id_of("WD2")) is State.PROCEED
    panel.show(WD11="reverse").show(WD11="normal")
    assert disputed(desk) == {"WD11"}
