"""How far a clearance and an overhang reach, and when a report of standing clear is believed."""

import pytest

from stationlimits.railway.clearance import (
    clearance_of,
    could_stand_clear,
    legs_left,
    length_of,
    other_legs,
    overhang,
)
from stationlimits.railway.layout import Step
from stationlimits.railway.situation import Direction
from tests.helpers.sketch import CROSSING, STRAIGHT, drawn, situation, standing

# Q is on the normal leg of P.
TANDEM = """station A SingleLineCTC
    line BiDirectional w W:W P PQ:PQ Q M:M e
    line BiDirectional P L1:L1 a L2:L2 b L3:L3 c
    line BiDirectional Q K:K k
    points P W PQ L1
    points Q PQ M K"""
SHORT_LOOP = """station A SingleLineCTC
    line BiDirectional w W:W P M:M Q E:E e
    line BiDirectional P L:L Q
    points P W M L
    points Q E M L"""


def measured(plan, **lengths):
    return drawn(plan, **{track: {"length": metres} for track, metres in lengths.items()})


def beside(layout, *tracks):
    steps = [Step(track, True) for track in tracks]
    return sorted((leg.points, *leg.tracks) for leg in other_legs(layout, steps, steps[-1:], 60))


def test_tracks_have_a_length_together_only_if_each_has_one():
    layout = measured(STRAIGHT, M1=100, M2=50, M3=None)
    assert (length_of(layout, ["M1", "M2"]), length_of(layout, ["M1", "M3"])) == (150, None)


@pytest.mark.parametrize("marker", ["", "sign B a L1", "fixed B a L2"])
def test_neither_a_track_with_no_length_nor_a_sign_or_trainstop_shortens_a_clearance(marker):
    layout = measured(f"{TANDEM}\n{marker}", L1=None, L2=59.5)
    assert clearance_of(layout, layout.nodes["P"], "L1", 60).tracks == ["L1", "L2", "L3"]


def test_a_track_that_is_the_other_leg_of_two_sets_of_points_is_in_the_clearance_of_each():
    assert beside(measured(SHORT_LOOP, L=500, M=500), "W", "M", "E") == [("P", "L"), ("Q", "L")]


@pytest.mark.parametrize("curve", ["M1 B2", "B1 M2"])
def test_a_single_slip_has_a_clearance_on_each_side(curve):
    plan = CROSSING.replace("diamond X M1 M2 B1 B2", f"slip X M1 M2 B1 B2 {curve}")
    assert beside(measured(plan, B1=100, B2=100), "M1", "M2") == [("X", "B1"), ("X", "B2")]


def test_a_train_that_stands_over_points_is_not_clear_of_them():
    layout = measured(SHORT_LOOP, W=500, L=500)
    assert could_stand_clear(layout, standing("U", "L", clear_of=("P",)), "P", 60)
    assert not could_stand_clear(layout, standing("U", "W L", clear_of=("P",)), "P", 60)


@pytest.mark.parametrize(("loop", "believed"), [(120, False), (121, True)])
def test_a_train_of_no_known_length_still_needs_some_room_between_two_clearances(loop, believed):
    train = standing("U", "L", clear_of=("P", "Q"))
    assert could_stand_clear(measured(SHORT_LOOP, L=loop), train, "P", 60) is believed


@pytest.mark.parametrize(
    ("train", "points"),
    [
        ({}, {"P", "Q"}),
        ({"length": 60}, set()),
        ({"length": 60, "may_be_shorter": True}, {"P", "Q"}),
        ({"length": 59, "clear_of": ("P", "Q")}, {"P", "Q"}),
    ],
)
def test_a_train_may_scrape_along_each_leg_that_it_is_not_known_to_be_clear_of(train, points):
    layout = measured(TANDEM, PQ=10, M=100)
    found = legs_left(layout, standing("T", "M", **train), Step("M", True), 60)
    assert {leg.points for leg in found} == points


def test_an_overhang_goes_on_over_a_track_with_no_length():
    layout, train = measured(STRAIGHT, M2=100, M3=None, M4=100), standing("U", "M2", length=101)
    assert [step.track for step in overhang(layout, situation(train), train, Direction.DOWN)] == ["M3", "M4"]
