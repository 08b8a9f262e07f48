"""Entries and indications together never make a track clear, or a train still, that may not be."""

from dataclasses import replace

import pytest

from stationlimits.railway.following.agreement import Disagreement
from stationlimits.railway.following.feed_view import FeedView
from stationlimits.railway.following.known import KnownRailway
from stationlimits.railway.indications import SAID_UNKNOWN, Indications
from stationlimits.railway.kinds import State
from tests.helpers.following import Follower
from tests.helpers.sketch import LOOP, moving, situation, standing


def arrived_on_1a(*changes, **entered):
    return Follower(*changes, now=situation(**entered)).run("W occupied", "1A occupied", "W clear")


@pytest.mark.parametrize("entry", ["clear", "failed-clear", "blocked"])
def test_a_description_alone_disputes_an_entry_that_a_track_is_empty(entry):
    feed = Follower("MAIN missing", now=situation(MAIN=entry)).show("U on MAIN")
    assert (feed.disputed, feed.moving["U"]) == ({"MAIN"}, "MAIN")


@pytest.mark.parametrize("entry", ["clear", "blocked"])
def test_so_does_occupancy_and_the_dispute_lasts_until_the_entry_changes(entry):
    feed = Follower("MAIN occupied", now=situation(MAIN=entry)).show("MAIN missing")
    assert feed.disputed == {"MAIN"}
    assert feed.known.situation.track("MAIN") == {"clear": "unknown", "blocked": "blocked"}[entry]
    assert bool(feed.moving) is (entry == "blocked")
    assert not feed.enter(situation()).disputed


def test_a_train_whose_tracks_do_not_join_is_on_all_of_them():
    feed = Follower("U on MAIN LOOP")
    assert (feed.moving, feed.known.situation.track("LOOP")) == ({"U": "MAIN"}, State.OCCUPIED)


def test_a_train_does_not_make_a_failed_circuit_under_it_clear():
    assert Follower("U on MAIN", "MAIN failed").known.situation.stated["MAIN"] is State.FAILED


@pytest.mark.parametrize(
    "train", [standing("U", "MAIN"), standing("U", "MAIN", vehicles=True), moving("U", "1N", "down", "MAIN")]
)
def test_a_train_that_is_partly_described_elsewhere_is_taken_to_be_there_too(train):
    feed = Follower("U on MAIN 2N", "MAIN occupied", now=situation(train))
    assert (feed.disputed, feed.moving["U as indicated"]) == ({"train U"}, "MAIN 2N")


@pytest.mark.parametrize(
    ("train", "track"), [(standing("U", "MAIN"), "MAIN"), (moving("U", "1N", "down", "MAIN"), "1N")]
)
def test_a_train_that_is_entered_on_clear_track_is_disputed_until_it_is_entered_elsewhere(train, track):
    feed = Follower(now=situation(train)).show()
    assert (feed.disputed, feed.known.situation.stated[track]) == ({"train U"}, State.UNKNOWN)
    assert not feed.show("LOOP occupied").enter(situation(standing("U", "LOOP"))).disputed


def test_a_disputed_rake_may_be_moving():
    (rake, _) = Follower(
        "R on LOOP", now=situation(standing("R", "MAIN", vehicles=True))
    ).known.situation.trains
    assert (rake.may_be_moving, rake.vehicles) == (True, False)


@pytest.mark.parametrize("change", ["1N clear", "2N occupied", "U on 1N MAIN 2N"])
def test_any_sign_of_movement_ends_a_stand_for_good_with_all_that_was_reported_of_it(change):
    trains = standing("U", "1N MAIN", restrained=True, clear_of=("P2",)), standing("V", "1N", vehicles=True)
    now = replace(situation(*trains), order={"1N": ("train V", "train U")})
    feed = Follower("1N occupied", "MAIN occupied", now=now)
    assert not feed.moving
    after = feed.show(change).show("1N occupied", "2N clear", "U on 1N MAIN").known.situation
    train = after.trains_by_id["train U"]
    assert (train.may_be_moving, train.restrained, train.clear_of, after.order) == (True, False, (), {})


def test_a_train_is_taken_to_have_left_under_its_signal_though_another_is_near():
    feed = Follower("MAIN occupied", "2A occupied", "S4 proceed", now=situation(standing("U", "MAIN")))
    assert "U" in feed.show("2N occupied").moving


@pytest.mark.parametrize("changes", [["1N missing", "MAIN missing"], ["1N clear", "MAIN missing"]])
def test_a_train_that_can_no_longer_be_seen_has_not_gone(changes):
    now = situation(standing("U", "1N MAIN", may_be_moving=True))
    assert Follower("1N occupied", "MAIN occupied", now=now).show(*changes).known.entered.trains


def test_a_train_with_no_place_does_not_hide_those_after_it():
    trains = standing("U", "LOOP", may_be_moving=True), standing("V", "MAIN")
    assert "train V" in Follower("MAIN occupied", now=situation(*trains)).known.situation.trains_by_id


@pytest.mark.parametrize(
    ("followed", "state", "kept"),
    [(False, "clear", True), (True, "blocked", True), (True, "failed-clear", True), (True, "failed", False)],
)
def test_with_no_feed_a_moving_train_is_left_out_only_if_its_track_is_in_doubt(followed, state, kept):
    now = replace(situation(standing("U", "MAIN", may_be_moving=True), MAIN=state), followed=followed)
    known = KnownRailway(Follower(now=now).entered)
    assert (bool(known.situation.trains), known.situation.followed) == (kept, followed)


def test_a_desk_with_no_feed_doubts_a_signal_that_another_desk_disputes():
    entered = Follower(now=replace(situation(S2="stop"), followed=True)).entered
    known = KnownRailway(replace(entered, recorded={"S2": Disagreement("S2", "", 0, "stop")}))
    assert (known.signals_in_doubt, known.situation.signal("S2")) == ({"S2"}, State.UNKNOWN)


@pytest.mark.parametrize("shown", ["garbled", "unknown", "missing"])
@pytest.mark.parametrize(("id", "entry"), [("S2", "stop"), ("MAIN", "clear")])
def test_an_old_entry_never_stands_in_for_an_indication_that_cannot_be_read(id, entry, shown):
    feed = Follower(now=replace(situation(**{id: entry}), proved={id: 0}))
    feed.view = feed.view.vouching({id: State(entry)})
    known = feed.show(f"{id} {shown}").show().known
    assert (known.situation.stated.get(id, "unknown"), known.situation.proved) == ("unknown", {})
    assert known.signals_in_doubt == {id} & {"S2"}


def test_nor_for_one_that_has_never_been_readable():
    assert Follower("MAIN garbled", now=situation(MAIN="clear")).known.situation.track("MAIN") == "unknown"


@pytest.mark.parametrize(("id", "entry"), [("MAIN", "clear"), ("P1", "normal")])
def test_nor_for_one_whose_station_is_silent(id, entry):
    feed = Follower(now=situation(**{id: entry}))
    feed.silent["A"] = "no heartbeat has arrived"
    assert id not in feed.show(f"{id} missing").show().known.situation.stated
    feed.silent.clear()
    assert feed.show().known.situation.stated[id] is State.UNKNOWN


def test_a_view_runs_out_at_its_heartbeats_end_and_then_hears_nothing():
    view = FeedView(Indications(good_until=10), lapsed=False)
    assert (view.has_run_out(9.9), view.has_run_out(10)) == (False, True)
    assert FeedView(Indications(silent={"B": ""})).is_silent(Follower().analysis, "MAIN")


@pytest.mark.parametrize(
    ("shown", "entered"),
    [
        pytest.param([], {}, id="nothing near"),
        pytest.param(["1N occupied"], {"1N": "occupied"}, id="vehicles that stay on the next track"),
        pytest.param([], {"1N": "clear"}, id="the next track entered as clear"),
        pytest.param(["MAIN occupied", "2N occupied"], {}, id="a train beyond a clear track"),
        pytest.param(["U on MAIN"], {}, id="a described train elsewhere"),
    ],
)
def test_a_train_that_vanishes_is_not_explained_away(shown, entered):
    assert arrived_on_1a(*shown, **entered).show("1A clear").disputed == {"1A"}


def test_nor_by_one_that_leaves_or_by_what_happened_long_before():
    feed = Follower("E occupied", "MAIN occupied", "1N occupied", "1A occupied").show("1N clear")
    assert feed.show("E clear", "1A clear").disputed == {"1A"}


def test_a_train_that_has_just_come_onto_the_drawing_may_not_vanish():
    assert Follower().run("W occupied", "W clear").disputed == {"W"}


def test_occupancy_that_spreads_is_a_train_and_may_not_vanish():
    feed = Follower().run("MAIN occupied", "2N occupied").show("MAIN clear", "2N clear")
    assert feed.disputed == {"MAIN", "2N"}


def test_nor_may_occupancy_that_has_had_a_description():
    assert Follower().run("MAIN occupied", "U on MAIN", "U on", "MAIN clear").disputed == {"MAIN"}


def test_a_proof_that_a_train_may_have_ended_is_not_revived_by_the_next_occupancy():
    feed = arrived_on_1a("1N missing", **{"1N": "clear"}).show("1A clear").show("MAIN occupied", after=1)
    assert "1N" in feed.disputed


def test_a_lost_arm_is_unknown_though_normal_is_assumed():
    feed = Follower("F raised", plan=LOOP + "fixed F c MAIN")
    feed.silent["A"] = "no heartbeat has arrived"
    assert feed.show("F missing").known.situation.stated["F"] is State.UNKNOWN


def test_only_what_a_person_alone_can_know_stands_over_a_gateways_own_unknown():
    feed = Follower("MAIN missing", "LOOP missing", now=situation(MAIN="clear", LOOP="occupied"))
    feed.doubts = dict.fromkeys(("MAIN", "LOOP"), SAID_UNKNOWN)
    assert list(map(feed.show().known.situation.track, ("MAIN", "LOOP"))) == ["unknown", "occupied"]


def test_a_persons_word_is_not_withdrawn_when_the_feed_stops_bearing_it_out():
    feed = Follower("MAIN occupied", now=situation(MAIN="occupied")).run("MAIN clear")
    assert feed.known.situation.track("MAIN") is State.OCCUPIED


def test_a_track_that_once_flickered_does_not_hide_a_later_train():
    feed = Follower().run("1A occupied", "1A clear", "W occupied", "1A occupied", "W clear", "1A clear")
    assert feed.disputed == {"1A"}


def test_one_train_that_moves_on_does_not_hide_another_that_vanishes():
    feed = Follower("1A occupied", "1N occupied", "2A occupied")
    assert feed.show("1A clear", "2A clear").disputed == {"2A"}


@pytest.mark.parametrize("moving_already", [True, False])
def test_a_named_train_that_has_moved_may_not_vanish_from_where_it_was_entered(moving_already):
    now = situation(standing("U", "1N MAIN", may_be_moving=moving_already))
    assert Follower("1N occupied", "MAIN occupied", now=now).run("1N clear", "MAIN clear").disputed == {
        "MAIN"
    }


def test_an_entry_that_a_track_is_clear_does_not_let_a_train_vanish_from_it():
    feed = Follower("MAIN occupied").enter(situation(MAIN="clear"))
    assert feed.show("MAIN clear").disputed == {"MAIN"}


def test_only_a_dispute_over_a_vanished_train_is_ended_by_the_next_tracks_occupancy():
    feed = Follower(now=situation(MAIN="blocked")).show("U on MAIN").show("U on", after=1)
    assert "MAIN" in feed.show("2N occupied", after=1).disputed


def test_an_occupancy_that_came_and_went_between_snapshots_still_disputes_a_blocking():
    assert Follower(now=situation(MAIN="blocked")).show("MAIN occupied", "MAIN clear").disputed == {"MAIN"}


def test_one_indication_that_is_lost_does_not_hide_a_change_in_another():
    assert arrived_on_1a().show("1A clear", "E missing").disputed == {"1A"}


def test_a_described_train_elsewhere_that_moves_on_does_not_hide_one_that_vanishes():
    assert arrived_on_1a("U on 2A").show("1A clear", "U on E").disputed == {"1A"}


def test_an_entry_that_was_borne_out_gives_way_to_a_description():
    assert Follower(now=situation(MAIN="clear")).show("U on MAIN").view.overtaken == {"MAIN": "clear"}


def test_an_entry_made_before_a_garbled_payload_does_not_stand_over_it():
    feed = Follower("MAIN missing", now=situation(MAIN="clear"))
    feed.view = feed.view.vouching({"MAIN": State.CLEAR})
    assert feed.show("MAIN garbled").known.situation.track("MAIN") is State.UNKNOWN
