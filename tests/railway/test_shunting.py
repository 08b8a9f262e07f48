"""Arriving, dividing and joining keep the order of the trains true."""

from dataclasses import replace

import pytest

from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Step
from stationlimits.railway.sharing import check_order, order_kept
from stationlimits.railway.shunting import Part, after_arriving, divided, joined, steps_at_limit
from stationlimits.support.errors import InputError
from tests.helpers.sketch import LOOP, STRAIGHT, drawn, moving, situation, standing

LINE = drawn(STRAIGHT, **{track: {"length": 100} for track in ("M1", "M2", "M3")})
DOWN = [Step(track, True) for track in ("M1", "M2", "M3")]


def sharing(*trains, **order):
    ids = {track: tuple(f"train {name}" for name in names.split()) for track, names in order.items()}
    return replace(situation(*trains), order=ids)


def places(now):
    return {train.name: " ".join(train.tracks) for train in now.trains}


@pytest.mark.parametrize(
    ("length", "ahead", "count"), [(None, 0, 1), (100, 0, 1), (101, 0, 2), (60, 41, 2), (900, 0, 3)]
)
def test_a_train_stands_on_as_many_tracks_as_it_needs(length, ahead, count):
    train, others = standing("T", "M1", length=length), [standing("V", "M3", length=ahead)] * bool(ahead)
    assert steps_at_limit(LINE, situation(train, *others), train, DOWN) == DOWN[-count:]


@pytest.mark.parametrize(("down", "order"), [(True, "T V"), (False, "V T")])
def test_a_train_arrives_on_the_near_side_of_what_is_there(down, order):
    train = standing("T", "M1" if down else "M3", clear_of=("P",))
    after = after_arriving(situation(train, standing("V", "M2")), train, [Step("M2", down)])
    assert after.order == sharing(M2=order).order
    assert (after.trains[0].heading, after.trains[0].clear_of) == ("down" if down else "up", ())


def test_a_train_that_leaves_loses_its_place_and_the_rest_keep_theirs():
    now = sharing(*(standing(name, "M1") for name in "ABT"), M1="A B T")
    assert after_arriving(now, now.trains[2], DOWN[1:2]).order == sharing(M1="A B").order
    assert order_kept(now, [*now.trains[:2], standing("T", "M1 M2")]) == sharing(M1="A B").order


def test_parts_with_no_length_keep_the_whole_and_take_its_place_in_the_order():
    now = sharing(standing("A", "M1"), standing("T", "M1 M2", length=150), M1="A T")
    after = divided(LINE, now, now.trains[1], [Part("R", vehicles=True), Part("L")])
    assert places(after) == {"A": "M1", "R": "M1 M2", "L": "M1 M2"}
    assert [(train.length, train.vehicles) for train in after.trains[1:]] == [(150, True), (150, False)]
    assert after.order == sharing(M1="A R L", M2="R L").order
    check_order(LINE, after)


def test_each_part_of_a_train_that_overhangs_may_be_the_one_that_does():
    train = standing("T", "M2", length=150)
    after = divided(LINE, situation(train), train, [Part("A", length=75), Part("B", True, 75)])
    assert [part.length for part in after.trains] == [150, 150]


def test_what_is_known_of_a_driver_and_unit_passes_to_no_second_one():
    train = standing("T", "M1", restrained=True, supply="none", tripcock=State.READY)

    def known(*parts):
        after = divided(LINE, situation(train), train, parts)
        return [(part.restrained, part.supply, part.tripcock) for part in after.trains if not part.vehicles]

    kept, lost = (True, "none", State.READY), (False, None, State.UNKNOWN)
    assert known(Part("R", vehicles=True), Part("L")) == [kept]
    assert known(Part("U"), Part("t")) == [lost, kept]
    assert known(Part("U"), Part("V")) == [lost, lost]


def test_a_short_train_on_two_tracks_may_be_wholly_on_either():
    train = standing("T", "M1 M2", length=40)
    after = divided(LINE, situation(train), train, [Part("A", length=20), Part("B", True, 20)])
    assert places(after) == {"A": "M1 M2", "B": "M1 M2"}


def test_a_part_with_a_length_is_on_every_track_that_it_could_be_on():
    train = standing("T", "M1 M2 M3", length=250)
    after = divided(LINE, situation(train), train, [Part("R", True, 230), Part("L", length=20)])
    assert places(after) == {"R": "M1 M2 M3", "L": "M3"}


@pytest.mark.parametrize(
    ("train", "parts", "cause"),
    [
        (standing("T", "M1"), [Part("A"), Part("a")], "already a train a"),
        (standing("T", "M1"), [Part("A")], "at least two"),
        (
            standing("T", "M1", length=50),
            [Part("A", length=30), Part("B", length=21)],
            "longer than its 50 m",
        ),
        (standing("T", "M1", vehicles=True), [Part("A", True), Part("B")], "no driver"),
        (moving("T", "M1", "down", "M2"), [Part("A"), Part("B")], "at a stand"),
        (standing("T", "M1", may_be_moving=True), [Part("A"), Part("B")], "may be moving"),
        (standing("T", "M1"), [Part("A"), Part(" ")], "needs a name"),
    ],
)
def test_a_division_that_cannot_be_is_an_error(train, parts, cause):
    with pytest.raises(InputError, match=cause):
        divided(LINE, situation(train), train, parts)


def test_a_length_kept_from_the_whole_is_only_the_most_that_it_can_be():
    train = standing("T", "M1", length=90)
    after = divided(LINE, situation(train), train, [Part("R", True, 70), Part("L")])
    assert [part.may_be_shorter for part in after.trains] == [False, True]
    assert joined(LINE, after, after.trains, "T", 0.3).trains[0].may_be_shorter


@pytest.mark.parametrize(
    ("engine", "rake", "whole"), [(1.2, None, None), (1.2, 0.5, 0.5), (None, 0.1, 0.1), (0.1, None, 0.1)]
)
def test_a_joined_train_brakes_no_better_than_its_worst_part(engine, rake, whole):
    now = situation(standing("L", "M1", braking=engine), standing("R", "M2", vehicles=True, braking=rake))
    assert joined(LINE, now, now.trains, "W", 0.3).trains[0].braking == whole


def test_neighbours_join_on_one_track_or_across_a_joint():
    rake, engine = standing("R", "M1", vehicles=True, length=80), standing("L", "M2 M3", length=120)
    now = sharing(standing("A", "M1"), rake, engine, M1="A R")
    after = joined(LINE, now, [engine, rake], "W", 0.3)
    assert places(after) == {"A": "M1", "W": "M1 M2 M3"}
    assert (after.trains[1].length, after.trains[1].vehicles, after.order) == (
        200,
        False,
        sharing(M1="A W").order,
    )


@pytest.mark.parametrize(
    "now",
    [
        sharing(standing("A", "MAIN"), standing("B", "MAIN")),
        sharing(standing("A", "MAIN"), standing("B", "MAIN"), standing("C", "MAIN"), MAIN="A C B"),
        sharing(standing("A", "1A"), standing("B", "MAIN")),
        sharing(standing("A", "1N"), standing("B", "1R")),
        sharing(standing("A", "1N"), standing("B", "MAIN"), standing("C", "MAIN"), MAIN="C B"),
        sharing(standing("A", "1N MAIN"), standing("B", "1N MAIN"), MAIN="A B"),
    ],
    ids=[
        "no order",
        "one between",
        "a track between",
        "on the two legs",
        "one between, over a joint",
        "half an order",
    ],
)
def test_trains_that_are_not_known_to_be_neighbours_cannot_be_joined(now):
    with pytest.raises(InputError, match="next to each other"):
        joined(drawn(LOOP), now, now.trains[:2], "W", 0.3)


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ({"M3": "A B"}, "names A, which is not on"),
        ({"M1": "A A"}, "A twice"),
        ({"M1": "A B", "M2": "B A"}, "other way"),
    ],
)
def test_a_contradictory_order_is_an_error(order, cause):
    with pytest.raises(InputError, match=cause):
        check_order(LINE, sharing(standing("A", "M1 M2"), standing("B", "M1 M2"), **order))


def test_a_train_that_is_arriving_on_a_rake_is_taken_to_be_behind_it():
    rake, arriving = standing("RAKE", "M3", length=90, vehicles=True), standing("LOCO", "M3", length=20)
    assert steps_at_limit(LINE, situation(rake), arriving, DOWN) == DOWN[1:]


def test_a_track_with_no_length_holds_none_of_a_train():
    layout, train = drawn(STRAIGHT, M2={"length": 100}, M3={"length": None}), standing("T", "M1", length=101)
    assert steps_at_limit(layout, situation(train), train, DOWN) == DOWN


@pytest.mark.parametrize("entered", [True, False])
@pytest.mark.parametrize("under", [DOWN[1:], [Step("M3", False), Step("M2", False)]])
def test_an_arrival_puts_the_train_on_its_tracks_once_and_keeps_the_others(under, entered):
    train, other = standing("T", "M1"), standing("V", "M5")
    after = after_arriving(situation(other, *[train] * entered), train, under)
    assert [(each.name, each.tracks) for each in after.trains] == [("V", ("M5",)), ("T", ("M2", "M3"))]


def test_a_train_that_draws_forward_keeps_its_place_on_a_track_that_it_is_still_on():
    now = sharing(standing("A", "M1"), standing("T", "M1"), M1="A T")
    assert after_arriving(now, now.trains[1], DOWN[:2]).order == now.order


def test_parts_are_ordered_along_a_track_that_is_drawn_the_other_way_and_only_where_they_are():
    lengths = {"M1": {"length": 100}, "M2": {"length": 100, "up_end": "c", "down_end": "b"}}
    train = standing("T", "M1 M2", length=200)
    parts = [Part("A", length=120), Part("B", True, 40), Part("C", True, 40)]
    assert (
        divided(drawn(STRAIGHT, **lengths), situation(train), train, parts).order == sharing(M2="C B A").order
    )


@pytest.mark.parametrize(("second", "length"), [(None, 100), (100, 300)])
def test_a_part_may_be_on_any_track_if_one_has_no_length_or_the_whole_is_too_long(second, length):
    layout = drawn(STRAIGHT, M1={"length": 100}, M2={"length": second})
    train = standing("T", "M1 M2", length=length)
    after = divided(
        layout, situation(train), train, [Part("A", length=length / 2), Part("B", True, length / 2)]
    )
    assert places(after) == {"A": "M1 M2", "B": "M1 M2"}


@pytest.mark.parametrize(("whole", "part"), [(None, State.UNKNOWN), (State.ISOLATED, State.ISOLATED)])
def test_a_second_units_tripcock_is_never_assumed_to_be_ready(whole, part):
    train = standing("T", "M1", tripcock=whole)
    assert divided(LINE, situation(train), train, [Part("T"), Part("U")]).trains[1].tripcock is part


def test_a_joined_train_has_only_the_length_and_reports_that_hold_for_all_its_parts():
    now = situation(standing("L", "M1", length=20, clear_of=("P", "Q")), standing("R", "M2", clear_of=("Q",)))
    (whole,) = joined(LINE, now, now.trains, "W", 0.3).trains
    assert (whole.length, whole.clear_of) == (None, ("Q",))


@pytest.mark.parametrize(
    ("trains", "name", "cause"),
    [
        ([standing("A", "1A")], "W", "at least two"),
        ([standing("A", "1A"), moving("B", "1N", "down", "MAIN")], "W", "at a stand"),
        ([standing("A", "1A"), standing("B", "1N")], "V", "already a train V"),
        ([standing("A", "1A"), standing("B", "1N"), standing("C", "1R")], "W", "not on one road"),
    ],
)
def test_a_joining_that_cannot_be_is_an_error(trains, name, cause):
    with pytest.raises(InputError, match=cause):
        joined(drawn(LOOP), situation(*trains, standing("V", "E"), P1="failed"), trains, name, 0.3)
