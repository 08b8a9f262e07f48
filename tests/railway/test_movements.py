"""Where trains may go that have no authority: past automatic signals, or seen only by a feed."""

from dataclasses import replace

import pytest

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Lie, Step
from stationlimits.railway.movements import Movement, Movements
from tests.helpers.sketch import LONG, LOOP, STRAIGHT, drawn, moving, situation, standing

# Up trains meet automatic signals Z, Y and X, and then the home signal S7.
CHAIN = LONG + "auto X n1 E2 \n auto Y n3 E4 \n auto Z n5 E6 \n"


def movements(plan, now, setting_off=None):
    return Movements(LayoutAnalysis(drawn(plan)), now, setting_off)


def runs(plan, *trains, **states):
    """The tracks of each movement of the first train, and those on which it ends."""
    made = movements(plan, situation(*trains, **states)).of_train(trains[0])
    return [(set(each.tracks), {end.track for end in each.ends}) for each in made]


def under_way(tracks):
    return standing("U", tracks, may_be_moving=True)


def in_doubt(plan, track, **states):
    """Who may come over a track, where a feed shows all else to be normal."""
    layout = drawn(plan)
    normal = dict.fromkeys(layout.tracks, "clear") | dict.fromkeys(layout.markers, "stop")
    now = replace(situation(**normal | states), followed=True)
    return {each.made_by for each in movements(plan, now).in_doubt_over([track]) if track in each.tracks}


def test_a_run_past_automatic_signals_has_every_track_and_ends_at_the_first_controlled_signal():
    assert runs(CHAIN, standing("U", "E8")) == [({f"E{n}" for n in range(1, 9)}, {"E1"})]


def test_a_run_may_end_at_the_edge_of_the_drawing():
    assert runs(LONG + "auto X n18 E18", standing("U", "E18")) == [({"E18", "E19", "E20"}, {"E20"})]


def test_only_a_train_that_is_neither_moving_nor_setting_off_ends_a_projection():
    now = situation(standing("T", "M1"), standing("U", "M3"), moving("V", "M5", "up", "M4"))
    assert movements(STRAIGHT, now, "train T").standing == {"M3"}


@pytest.mark.parametrize(
    ("more", "start", "to", "holds"),
    [
        pytest.param("", "E2", "E6", True, id="plain line"),
        pytest.param("", "E2", "E20", False, id="off the drawing"),
        pytest.param("cas K n5 E5", "E5", "E6", False, id="past a signal at its front"),
        pytest.param("line BiDirectional n4 L:L l \n points n4 E4 E5 L", "E2", "E6", False, id="over points"),
    ],
)
def test_a_train_that_may_leave_a_route_does_not_hold_the_one_behind(more, start, to, holds):
    ahead = replace(moving("V", start, "down", to), restrained=True)
    assert (runs(f"{LONG} auto X c M2 \n {more}", standing("U", "M2"), ahead) == []) is holds


@pytest.mark.parametrize(
    ("points", "tracks", "ends"),
    [
        ("normal", "1N MAIN", "MAIN"),
        ("reverse", "1R LOOP", "LOOP"),
        ("failed", "1N MAIN 1R LOOP", "MAIN LOOP"),
    ],
)
def test_a_train_that_may_be_moving_may_run_either_way_to_the_next_signal(points, tracks, ends):
    up, down = runs(LOOP, under_way("1A"), P1=points)
    assert (up, down) == (({"1A", "W"}, {"W"}), ({"1A", *tracks.split()}, set(ends.split())))


@pytest.mark.parametrize(("points", "end"), [("normal", "1R"), ("reverse", "W"), ("failed", "W")])
def test_only_points_that_are_detected_against_it_stop_it(points, end):
    (_, ends), _ = runs(LOOP, under_way("1R"), P1=points)
    assert ends == {end}


def test_its_movement_has_all_its_own_tracks_and_stops_short_of_another_train():
    _, down = runs(STRAIGHT, under_way("M1 M2"), standing("V", "M4"))
    assert down == ({"M1", "M2", "M3"}, {"M3"})


@pytest.mark.parametrize("track", ["M1", "M5"])
def test_on_a_followed_railway_a_train_may_come_from_an_occupied_track_on_either_side(track):
    assert in_doubt(STRAIGHT, "M3", **{track: "occupied"}) == {track}
    assert in_doubt(STRAIGHT + "cas K b M1 \n cas L e M5", "M3", **{track: "occupied"}) == set()


def test_it_may_come_from_within_the_limits_and_on_past_an_automatic_signal():
    assert in_doubt(STRAIGHT + "auto X c M3", "M1", M5="occupied") == {"M5"}


def test_it_is_not_taken_to_follow_another_if_it_could_take_the_other_leg():
    assert in_doubt(LOOP, "LOOP", P1="failed", **{"1A": "occupied", "1N": "occupied"}) == {"1A"}


@pytest.mark.parametrize("marker", ["sign B n9 E10", "fixed B n9 E10"])
def test_a_sign_or_trainstop_holds_back_no_hidden_train(marker):
    found = movements(CHAIN + marker, situation(E12="unknown")).in_doubt_over(["E1"])
    assert [each.made_by for each in found] == ["E12"]


def test_an_unstated_signal_behind_automatic_signals_may_send_a_train_past_them():
    plan = CHAIN + "cas K n7 E8"
    now = replace(situation(assume=False), stated=dict.fromkeys(drawn(plan).tracks, State.CLEAR))
    assert "K" in {each.made_by for each in movements(plan, now).in_doubt_over(["E1"])}


def test_a_path_is_in_a_clearance_whichever_way_it_runs():
    away = Movement("U", frozenset({Step("1R", True)}), (), frozenset())
    assert away.runs_in(Step("1R", False))


def test_a_route_needs_the_points_that_are_right_at_its_signal():
    route = Movement("K", frozenset({Step("1R", True)}), (), frozenset(), start=Step("1A", True))
    assert route.lies_needed(drawn(LOOP), "P1") == {Lie.REVERSE}


@pytest.mark.parametrize(("more", "ends"), [("", {"E20", "L2"}), ("cas K l1 L1", {"E20", "L1"})])
def test_a_run_that_forks_ends_on_each_branch(more, ends):
    plan = f"""{LONG} auto X n16 E16
        line BiDirectional n17 L1:L1 l1 L2:L2 l2
        points n17 E17 E18 L1
        {more}"""
    ((_, found),) = runs(plan, standing("U", "E16"), n17="failed")
    assert found == ends
