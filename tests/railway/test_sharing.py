"""A train is excused as behind a movement, or beyond its limit, only if it is known to be."""

from dataclasses import replace

import pytest

from stationlimits.railway.layout import Step
from stationlimits.railway.paths import Path
from stationlimits.railway.sharing import (
    check_order,
    is_off_the_path,
    tracks_beyond,
    trains_behind,
    trains_in_order,
)
from stationlimits.support.errors import InputError
from tests.helpers.sketch import LOOP, STRAIGHT, drawn, situation, standing

RING = "station A SingleLineCTC \n line BiDirectional a R1:R b R2:R c R3:R d R4:R a"


def down(own, *ahead):
    return Path((Step(own, True),), tuple(Step(track, True) for track in ahead))


def ordered(*trains, **order):
    ids = {track: tuple(f"train {name}" for name in names) for track, names in order.items()}
    return replace(situation(*trains), order=ids)


def test_an_order_that_leaves_out_a_train_is_not_known():
    now = ordered(*(standing(name, "M1") for name in "ABC"), M1="AB")
    assert trains_in_order(now, Step("M1", True)) is None


def test_orders_may_not_contradict_each_other_where_trains_share_only_some_tracks():
    now = ordered(standing("A", "M1 M2 M3"), standing("B", "M2 M3 M4"), M2="AB", M3="BA")
    with pytest.raises(InputError, match="other way"):
        check_order(drawn(STRAIGHT), now)


@pytest.mark.parametrize(
    ("plan", "path", "track", "behind"),
    [
        pytest.param(LOOP, down("1N", "MAIN"), "1A", True, id="behind"),
        pytest.param(LOOP, down("1N", "MAIN"), "1R", False, id="alongside"),
        pytest.param(RING, down("R1", "R2"), "R4", False, id="also ahead, round a ring"),
    ],
)
def test_which_trains_are_wholly_behind(plan, path, track, behind):
    layout, own, other = drawn(plan), standing("T", path.under[0].track), standing("U", track)
    among = layout.tracks.keys() - {"LOOP"}
    assert trains_behind(layout, situation(own, other), own, path, among) == [other] * behind


@pytest.mark.parametrize(
    ("tracks", "order", "off"),
    [("M3", "VU", True), ("M3", "UV", False), ("M3", "", False), ("M2 M3", "VU", False)],
)
def test_a_train_on_the_path_is_excused_only_if_it_is_wholly_beyond_the_limit(tracks, order, off):
    limit, other = standing("V", "M3"), standing("U", tracks)
    now = ordered(limit, other, M3=order)
    assert is_off_the_path(now, other, down("M1", "M2", "M3").steps, limit) is off


def test_a_branch_that_leaves_before_the_limit_is_not_beyond_it():
    among = {"1A", "1N", "1R", "MAIN"}
    assert tracks_beyond(drawn(LOOP), down("W", "1A", "1N"), among) == {"1N", "MAIN"}


def test_nor_is_a_track_that_is_reached_only_by_running_over_the_path_again():
    layout = drawn(RING + "\n line BiDirectional c L:R l \n points c R2 R3 L")
    assert "L" not in tracks_beyond(layout, down("R1", "R2", "R3"), layout.tracks)
