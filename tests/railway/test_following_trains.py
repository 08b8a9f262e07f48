"""Which occupancy is taken for a train, and which train it is taken for."""

import pytest

from tests.helpers.following import Follower, authorised
from tests.helpers.sketch import situation, standing


@pytest.mark.parametrize("changes", [["W occupied"], ["W occupied", "1A occupied"]])
def test_a_train_that_came_onto_the_drawing_some_time_ago_may_not_vanish(changes):
    feed = Follower().show(*changes).show()
    assert "W" in feed.show("W clear", "1A clear").disputed


@pytest.mark.parametrize(("before", "then"), [("occupied", "clear"), ("clear", "garbled")])
def test_occupancy_is_a_train_if_the_next_track_was_or_is_in_doubt(before, then):
    feed = Follower(f"1N {before}").show(f"1N {then}", "MAIN occupied")
    assert not (feed.view.out_of_sequence or feed.disputed)


@pytest.mark.parametrize(("seconds", "by_itself"), [(1, set()), (10, {"MAIN"})])
def test_a_track_that_shows_occupied_too_early_is_a_train_only_if_the_gap_closes_at_once(seconds, by_itself):
    feed = Follower("1A occupied").show("MAIN occupied").show("1N occupied", after=seconds)
    assert feed.view.out_of_sequence == by_itself


def test_a_train_that_moves_does_not_make_occupancy_elsewhere_a_train():
    for feed in Follower("1A occupied"), Follower().show("1A occupied"):
        assert feed.show("1N occupied", "2A occupied").view.out_of_sequence == {"2A"}


def test_a_train_that_vanishes_may_be_on_the_next_track_if_that_showed_occupied_by_itself():
    feed = Follower("1A occupied").run("MAIN occupied", "1N occupied", "1A clear", "1N clear")
    assert (feed.disputed, feed.view.out_of_sequence) == ({"1N"}, set())


def test_vehicles_behind_its_path_do_not_explain_an_authorised_train_that_vanishes():
    feed = Follower("W occupied", "1A occupied", now=situation(W="occupied"), authority=authorised("1A 1N"))
    assert "1A" in feed.show("1A clear").disputed


@pytest.mark.parametrize("change", ["1N missing", "1N failed"])
def test_nor_do_vehicles_whose_indication_goes_or_a_train_beyond_them(change):
    feed = Follower("1A occupied", "1N occupied", "MAIN occupied", now=situation(**{"1N": "occupied"}))
    assert "1A" in feed.show(change).show("1A clear", after=1).disputed


def test_nor_does_a_described_train_that_enters_a_track_elsewhere():
    feed = Follower("1A occupied", "2A occupied", "U on 2A")
    assert feed.show("1A clear", "E occupied", "U on E").disputed == {"1A"}


def under_way(track, *changes, **more):
    return Follower(*changes, now=situation(standing("U", track, may_be_moving=True)), **more)


def place_of(feed):
    return " ".join(feed.view.places["train U"].tracks)


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        (["2N occupied", "MAIN clear"], "2N"),
        (["2N occupied", "V on 2N"], "MAIN"),
        (["MAIN clear", "U on E"], "E"),
    ],
)
def test_a_name_goes_with_its_occupancy_unless_the_describer_says_otherwise(changes, place):
    feed = under_way("MAIN", "MAIN occupied").show(*changes)
    assert (place_of(feed), feed.view.gone) == (place, {})


def test_it_does_not_go_with_a_track_that_an_authorised_train_has_entered():
    feed = under_way("MAIN", "MAIN occupied", "1A occupied", authority=authorised("1A 1N"))
    assert place_of(feed.show("1N occupied")) == "MAIN"


def test_a_train_that_is_entered_elsewhere_is_followed_from_there():
    feed = under_way("MAIN", "MAIN occupied", "LOOP occupied")
    assert place_of(feed.enter(situation(standing("U", "LOOP", may_be_moving=True)))) == "LOOP"


def test_a_train_that_was_never_seen_is_never_taken_to_have_gone():
    feed = under_way("MAIN")
    assert not feed.view.gone
    assert not feed.show().view.gone
