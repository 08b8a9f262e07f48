"""What a feed must report of a train that has an authority."""

from dataclasses import replace

import pytest

from tests.helpers.following import Follower, authorised
from tests.helpers.sketch import LOOP, STRAIGHT, situation, standing

BEYOND = "beyond its authority"


def on_its_way(*changes, path="1A 1N MAIN", held=(), **more):
    return Follower(f"{path.split()[0]} occupied", *changes, authority=authorised(path, held=held), **more)


def at_the_limit(*changes, **more):
    return on_its_way(*changes, **more).run("1N occupied", "1A clear", "MAIN occupied", "1N clear")


@pytest.mark.parametrize(
    ("entered", "shown", "lost"),
    [
        ({}, "failed", True),
        ({}, "reverse", True),
        ({}, "garbled", True),
        ({"P2": "normal-secured"}, "failed", False),
        ({"P2": "normal-secured"}, "reverse", True),
    ],
)
def test_any_points_on_the_path_may_lose_detection_unless_secured_but_may_never_move(entered, shown, lost):
    feed = on_its_way(path="1A 1N MAIN 2N 2A", now=situation(**entered)).show(f"P2 {shown}")
    assert ("P2 lost detection" in feed.incidents) is lost


def test_catchpoints_that_open_are_an_incident_which_outlasts_them():
    feed = on_its_way("c closed", path="M1 M2 M3", plan=STRAIGHT + "catch c M2").run("c open", "c closed")
    assert "lost detection" in feed.incidents


@pytest.mark.parametrize("change", ["2N occupied", "U on 2N"])
def test_a_held_block_is_entered_by_occupancy_or_by_a_description(change):
    feed = on_its_way(held=(("EAST", ("2A", "2N")),)).show()
    assert not feed.incidents
    assert "Block EAST, which is held" in feed.show(change).incidents


@pytest.mark.parametrize(
    ("signal", "aspect", "overran"),
    [("cas", "stop", True), ("cas", "proceed", False), ("auto", "proceed", True)],
)
def test_only_a_controlled_signal_at_proceed_lets_a_train_go_beyond_its_limit(signal, aspect, overran):
    feed = at_the_limit(f"S4 {aspect}", plan=LOOP.replace("cas S4", f"{signal} S4"))
    assert (BEYOND in feed.show("2N occupied").incidents) is overran


@pytest.mark.parametrize("points", ["P1 reverse", "P1 failed"])
def test_a_signal_cleared_at_the_limit_does_not_excuse_a_wrong_road_before_it(points):
    assert BEYOND in on_its_way("S4 proceed").show(points, "1R occupied").incidents


def test_points_that_were_set_the_wrong_way_a_moment_ago_may_have_turned_it():
    assert BEYOND in on_its_way("P1 reverse").show("P1 normal", "1R occupied").incidents


def test_a_described_train_may_overrun_with_part_of_it_still_on_its_path():
    feed = at_the_limit().show("T on MAIN").show("T on MAIN 2N")
    assert "T is indicated on 2N, beyond" in feed.incidents


def test_a_train_held_at_a_signal_does_not_explain_an_overrun_towards_it():
    plan = STRAIGHT + "cas K d M4"
    assert (
        BEYOND
        in on_its_way("M4 occupied", path="M1 M2", plan=plan).run("M2 occupied", "M3 occupied").incidents
    )


def test_nor_does_one_that_the_points_lead_elsewhere():
    feed = on_its_way("1R occupied", "P1 normal", path="M0 W", plan=LOOP.replace("w W:W", "v M0:M0 w W:W"))
    assert BEYOND in feed.run("W occupied", "1A occupied").incidents


def test_a_train_is_reported_lost_even_if_only_part_of_its_path_was_unseen():
    feed = on_its_way().run("1A garbled", "1A clear")
    assert "no longer indicated anywhere" in feed.incidents


@pytest.mark.parametrize(
    ("entered", "changes"),
    [
        pytest.param({}, ["1N occupied", "U on 1N"], id="another train's description"),
        pytest.param({"1N": "failed"}, ["1N occupied"], id="a failed circuit"),
        pytest.param({}, ["MAIN occupied"], id="a clear track between"),
    ],
)
def test_occupancy_ahead_is_not_taken_for_the_train(entered, changes):
    assert on_its_way(now=situation(**entered)).show(*changes).view.places["train T"].tracks == ("1A",)


def test_nor_is_another_train_when_its_own_occupancy_goes():
    feed = on_its_way("MAIN occupied", "U on MAIN").show("1A clear")
    assert feed.view.places["train T"].tracks == ("1A",)


def test_the_track_that_it_has_reached_is_remembered_from_one_snapshot_to_the_next():
    feed = at_the_limit().show("1A occupied").show("1N occupied")
    assert feed.view.places["train T"].tracks == ("MAIN",)


def test_having_left_one_path_does_not_excuse_leaving_the_next():
    feed = at_the_limit("S4 proceed").show("2N occupied").show("MAIN clear")
    feed.entered = replace(feed.entered, authorised_trains=[authorised("2N 2A")])
    assert BEYOND in feed.show("2A occupied").show("T on 2A E").incidents


@pytest.mark.parametrize(
    ("change", "entered"), [("1A garbled", {}), ("1A clear", {"1A": "failed"}), ("T on 1A 1N", {})]
)
def test_a_train_has_not_left_a_track_that_cannot_show_it_to_have_gone(change, entered):
    feed = on_its_way(now=situation(**entered)).show("1N occupied").show("1A clear", change)
    assert feed.view.places["train T"].tracks == ("1A", "1N")


def test_it_is_not_taken_to_have_jumped_ahead_while_part_of_it_still_shows():
    feed = on_its_way("2N occupied", path="1A 1N MAIN 2N").run("1N occupied", "1A clear")
    assert feed.view.places["train T"].tracks == ("1N",)


def test_a_train_that_stands_ahead_is_not_taken_for_it():
    feed = on_its_way("1N occupied", now=situation(standing("V", "1N")))
    assert feed.view.places["train T"].tracks == ("1A",)


def test_old_occupancy_ahead_is_not_taken_for_it_when_it_draws_level():
    feed = on_its_way().run("MAIN occupied", "1N occupied")
    assert feed.view.places["train T"].tracks == ("1A", "1N")


def test_its_path_does_not_explain_another_train_that_vanishes_beside_it():
    feed = on_its_way("1R occupied", "P1 reverse", "1A failed", now=situation(**{"1A": "occupied"}))
    assert "1R" in feed.show("1R clear").disputed


@pytest.mark.parametrize("snapshots", [0, 1])
def test_nor_does_leaving_one_path_just_before_the_next_is_given_excuse_an_overrun(snapshots):
    feed = at_the_limit("S4 proceed").show("2N occupied")
    feed.entered = replace(feed.entered, authorised_trains=[authorised("2N 2A")])
    assert BEYOND in feed.run(*["2A occupied"] * snapshots).show("T on 2A E").incidents


def test_a_new_authority_starts_from_where_the_train_is_said_to_be():
    feed = at_the_limit("S4 stop").show("1A occupied")
    again = authorised("1A 1N MAIN 2N", may_move=False)._replace(train=standing("T", "1A 1N"))
    feed.entered = replace(feed.entered, authorised_trains=[again])
    assert feed.show("1N occupied").view.places["train T"].tracks == ("1A", "1N")
