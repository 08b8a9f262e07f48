"""Opposing movements need a block between that is known to be clear, however far apart they are."""

from itertools import permutations

import pytest

from stationlimits.authority.verdict import measures_of
from stationlimits.railway.branches import _lightest
from stationlimits.support.errors import InputError
from tests.helpers.sketch import LONG, LOOP, STRAIGHT, against, asked, moving, situation, standing, subjects

T = standing("T", "M1")
NEAR, FAR = moving("U", "M5", "up", "M4"), moving("U", "E19", "up", "E18")
HALVED = STRAIGHT.replace("M3:M3 d", "M3:M3 j M3B:M3 d")


def every(state, first, last):
    return {f"E{n}": state for n in range(first, last + 1)}


def held(verdict):
    assert verdict.outcome == "permitted"
    return " ".join(subjects(verdict, "hold-block"))


@pytest.mark.parametrize(
    ("others", "states", "expected"),
    [
        ([], {}, {}),
        ([], {"M3B": "blocked"}, {"no-block-between": "U"}),
        ([], {"M3B": "occupied"}, {"no-block-between": "U", "state-unknown": "M3B"}),
        ([], {"M3B": "unknown"}, {"state-unknown": "M3B"}),
        ([moving("V", "M3", "down", "M3B")], {}, {"no-block-between": "U"}),
    ],
)
def test_every_track_of_the_block_between_must_be_clear(others, states, expected):
    assert against(asked(HALVED, situation(T, NEAR, *others, **states), "M2")) == expected


BESIDE = STRAIGHT.replace("M3:M3 d", "M3:M3 P M3B:M3 d") + (
    "siding BiDirectional P LEG:M3 s ROAD:ROAD END \n points P M3 M3B LEG \n buffer END \n shunt X s ROAD"
)


@pytest.mark.parametrize(
    ("others", "states", "expected"),
    [
        ([standing("V", "LEG")], {}, {"no-block-between": "U"}),
        ([standing("V", "LEG")], {"LEG": "unknown"}, {"no-block-between": "U"}),
        ([], {"LEG": "occupied"}, {"no-block-between": "U"}),
        ([], {"LEG": "unknown"}, {"state-unknown": "LEG"}),
    ],
)
def test_a_track_of_the_block_between_counts_even_off_the_line_of_the_movements(others, states, expected):
    assert against(asked(BESIDE, situation(T, NEAR, *others, **states), "M2")) == expected


def test_a_block_that_a_signal_may_be_cleared_into_cannot_be_relied_on():
    layout = STRAIGHT + "shunt X c M2 \n shunt Y d M3"
    now = situation(T, NEAR, X="unknown")
    assert against(
        asked(layout.replace("M2:M2 c", "M2:M2 k M2B:M3 c").replace("X c M2", "X c M2B"), now, "M2")
    ) == {"state-unknown": "X"}


def test_a_block_that_either_movement_stands_in_is_not_between_them():
    assert against(asked(HALVED, situation(T, NEAR), "M3")) == {"no-block-between": "U"}
    assert against(asked(HALVED, situation(T, moving("U", "M4", "up", "M3B")), "M2")) == {
        "no-block-between": "U"
    }


def test_a_train_at_a_stand_between_them_ends_the_opposition():
    assert held(asked(STRAIGHT, situation(T, NEAR, standing("V", "M3")), "M2")) == ""
    assert held(asked(LONG, situation(T, FAR, standing("V", "E12")), "M2")) == ""


def test_a_movement_going_the_same_way_is_not_opposed():
    assert held(asked(STRAIGHT, situation(T, moving("U", "M3", "down", "M4")), "M2")) == ""
    assert held(asked(LONG, situation(T, moving("U", "E18", "down", "E19")), "M2")) == ""


@pytest.mark.parametrize("catch", ["", "catch n11 E11", "catch n11 E12", "catch n1 E1", "catch n1 E2"])
@pytest.mark.parametrize("start", [9, 14, 19])
def test_a_block_is_held_against_a_distant_movement_if_either_could_run_into_the_other(catch, start):
    now = situation(T, moving("U", f"E{start}", "up", f"E{start - 1}"), moving("V", "W", "up", "W"))
    assert held(asked(LONG + catch, now, "M2")) == "M3"


def test_the_block_held_against_a_distant_movement_is_the_nearest_that_is_known_to_be_clear():
    assert held(asked(LONG, situation(T, FAR, M3="blocked", E1="blocked"), "M2")) == "E2"


def test_no_block_is_held_when_open_catchpoints_would_derail_both():
    layout = LONG + "catch n1 E1 \n catch n11 E12"
    assert held(asked(layout, situation(T, FAR), "M2")) == ""
    for states in ({"n1": "unknown"}, {"n11": "closed"}):
        assert held(asked(layout, situation(T, FAR, **states), "M2")) == "M3"


@pytest.mark.parametrize("catch", ["", "catch n2 E2", "catch n2 E3"])
@pytest.mark.parametrize("at", [4, 18])
def test_a_signal_that_may_be_cleared_towards_the_movement_must_be_confirmed_near_or_far(at, catch):
    layout = LONG + f"cas X n{at} E{at + 1} \n cas Y n{at - 1} E{at} \n {catch}"
    assert against(asked(layout, situation(T, X="unknown"), "M2")) == {"state-unknown": "X"}
    assert "M3" in held(asked(layout, situation(T, X="proceed"), "M2"))


def test_blocked_tracks_are_no_block_between_however_many_there_are():
    states = {"M3": "blocked", **every("blocked", 1, 17)}
    assert against(asked(LONG, situation(T, FAR, **states), "M2")) == {"no-block-between": "U"}
    assert against(asked(LONG, situation(T, **states, E18="occupied"), "M2")) == {"state-unknown": "E18"}
    assert held(asked(LONG, situation(T, FAR, **states | {"E17": "clear"}), "M2")) == "E17"


def test_a_clear_block_protects_against_whatever_is_beyond_it():
    assert held(asked(LONG, situation(T, **every("unknown", 1, 20)), "M2")) == ""
    assert held(asked(LONG, situation(T, E1="occupied"), "M2")) == ""


@pytest.mark.parametrize("catch", ["", "catch c M2"])
def test_with_nothing_known_to_be_clear_a_distant_opposing_movement_leaves_it_undetermined(catch):
    now = situation(T, FAR, M3="unknown", **every("unknown", 1, 17))
    assert asked(LONG + catch, now, "M2").outcome == "undetermined"


def test_a_block_that_keeps_off_an_unnamed_train_must_be_known_to_be_clear():
    assert held(asked(BESIDE, situation(T, M4="occupied"), "M2")) == ""
    assert against(asked(BESIDE, situation(T, M4="occupied", LEG="unknown"), "M2")) == {
        "state-unknown": "LEG M4"
    }


@pytest.mark.parametrize("lie", ["unknown", "failed"])
def test_where_the_lie_is_in_doubt_every_branch_needs_its_own_block(lie):
    trains = standing("T", "W"), moving("U", "E", "up", "2A")
    now = situation(*trains, S2="failed", P1=lie, P2=lie)
    assert held(asked(LOOP, now, "1A", passing="S2")) == "L M"
    assert against(asked(LOOP.replace("LOOP:L", "LOOP:EAST"), now, "1A", passing="S2")) == {
        "no-block-between": "U"
    }
    for road in ("MAIN", "LOOP"):
        for state, expected in (("blocked", {"no-block-between": "U"}), ("unknown", {"state-unknown": road})):
            now = situation(*trains, S2="failed", P1=lie, P2=lie, **{road: state})
            assert against(asked(LOOP, now, "1A", passing="S2")) == expected


def test_each_projection_needs_a_block_when_they_take_different_roads():
    trains = standing("T", "W"), moving("U", "E", "up", "2A")
    assert held(asked(LOOP, situation(*trains, S2="failed", P2="reverse"), "1A", passing="S2")) == "L M"
    for road in ("MAIN", "LOOP"):
        now = situation(*trains, S2="failed", P2="reverse", **{road: "blocked"})
        assert against(asked(LOOP, now, "1A", passing="S2")) == {"no-block-between": "U"}


# Each road is a chain of blocks, so that a clear block on one could be taken to stand for the other.
LADDER = """station A SingleLineCTC
    line BiDirectional w W:W a M1:M1 b M2:M2 P1 C1:C1 c C2:C2 P2 Z:Z P3 C3:C3 d C4:C4 P4 M3:M3 e M4:M4 f E:E g
    line BiDirectional P1 D1:D1 h D2:D2 P2
    line BiDirectional P3 D3:D3 i D4:D4 P4
    points P1 M2 C1 D1
    points P2 Z C2 D2
    points P3 Z C3 D3
    points P4 M3 C4 D4
    cas S2 a W
    cas S7 f E
"""


@pytest.mark.parametrize("first", ["C1 C2", "D1 D2"])
@pytest.mark.parametrize("second", ["C3 C4", "D3 D4"])
def test_the_worst_way_through_several_doubtful_points_decides(first, second):
    states = dict.fromkeys(("P1", "P2", "P3", "P4"), "failed")
    states |= dict.fromkeys(f"{first} Z {second}".split(), "blocked")
    trains = T, moving("U", "M4", "up", "M3")
    assert against(asked(LADDER, situation(*trains, **states), "M2")) == {"no-block-between": "U"}
    unknown = dict.fromkeys(f"{first} Z {second}".split(), "unknown")
    assert asked(LADDER, situation(*trains, **states | unknown), "M2").outcome == "undetermined"


def test_a_route_in_doubt_does_not_shield_a_movement_from_its_other_branch():
    layout = LADDER + "cas S5 P2 Z \n cas S3 c C2 \n cas S1 h D2"
    now = situation(T, S5="proceed", P2="unknown", P1="reverse", D1="blocked")
    assert against(asked(layout, now, "M2")) == {"no-block-between": "S5"}


# A line across the main line, whose diamond has a block to itself.
ACROSS = LONG.replace("M3:M3 n0", "M3:X X M3B:X n0").replace("S7 n0 E1", "S7 n1 E2") + (
    "line BiDirectional p N:N q B1:B1 r B2:X X B3:X s B4:B4 t S:S u \n diamond X M3 M3B B2 B3 \n"
    "cas S12 q N \n cas S17 t S \n"
)
CROSSER = standing("T", "B1")


@pytest.mark.parametrize(
    ("east", "west", "barred"),
    [
        ("verbal", "signal", True),
        ("order", "verbal", True),
        (None, "signal", True),
        ("signal", "order", False),
    ],
)
@pytest.mark.parametrize("catch", ["", "catch c M2", "catch n0 E1"])
def test_the_last_block_between_two_others_is_not_taken_if_either_may_be_verbal(east, west, barred, catch):
    now = situation(CROSSER, moving("U", "E2", "up", "E1", east), moving("V", "M1", "down", "M2", west))
    assert against(asked(ACROSS + catch, now, "B4")) == ({"held-block-entered": "X"} if barred else {})


def test_a_block_between_two_others_may_be_taken_only_if_another_is_known_to_be_clear():
    trains = CROSSER, moving("U", "E3", "up", "E2", "verbal"), moving("V", "M1", "down", "M2")
    assert against(asked(ACROSS, situation(*trains), "B4")) == {}
    assert against(asked(ACROSS, situation(*trains, E1="unknown"), "B4")) == {"state-unknown": "E1"}
    assert against(asked(ACROSS, situation(*trains, E1="blocked"), "B4")) == {"held-block-entered": "X"}


@pytest.mark.parametrize(("far", "near"), [("verbal", "signal"), ("signal", "verbal")])
def test_nor_is_it_taken_while_all_the_way_to_a_distant_one_is_unknown(far, near):
    trains = CROSSER, moving("U", "E19", "up", "E18", far), moving("V", "M1", "down", "M2", near)
    assert asked(ACROSS, situation(*trains, **every("unknown", 1, 17)), "B4").outcome == "undetermined"


def test_nor_is_it_taken_while_a_signal_may_be_cleared_against_a_verbal_movement():
    now = situation(CROSSER, moving("V", "M1", "down", "M2", "verbal"), S7="unknown")
    assert against(asked(ACROSS + "cas S5 n0 E1", now, "B4")) == {"state-unknown": "S7"}


def test_the_train_that_is_setting_off_no_longer_keeps_two_others_apart():
    layout = BESIDE.replace("M3:M3 P", "M3:M3 k M3A:M3 P").replace("P M3 M3B", "P M3A M3B")
    trains = standing("T", "M3"), moving("U", "M5", "up", "M4", "verbal"), moving("V", "M1", "down", "M2")
    assert against(asked(layout, situation(*trains), "M3A"))["held-block-entered"] == "M3"


def unassumed(layout_tracks, *trains, **states):
    return situation(*trains, assume=False, **dict.fromkeys(layout_tracks.split(), "clear") | states)


@pytest.mark.parametrize(
    ("more", "unknown"),
    [
        ("", "S2 S7"),
        ("cas X a W \n shunt Y d M4", "S2 S7 X Y"),
        ("cas X e M5", "S2 X"),
    ],
)
def test_a_signal_that_nobody_has_mentioned_may_be_cleared_into_the_path(more, unknown):
    verdict = asked(STRAIGHT + more, unassumed("W M2 M3 M4 M5 E", T), "M2")
    assert set(unknown.split()) <= set(against(verdict)["state-unknown"].split())


def test_with_every_signal_and_track_stated_nothing_need_be_assumed():
    assert held(asked(STRAIGHT, unassumed("W M2 M3 M4 M5 E", T, S2="stop", S7="stop"), "M2")) == ""


def test_an_unmentioned_signal_counts_even_when_its_route_touches_only_the_far_end_of_a_block():
    layout = LONG + "shunt X n19 E20 \n cas Y n18 E19"
    for n in range(1, 20):
        layout = layout.replace(f"E{n}:E{n} ", f"E{n}:M3 ")
    now = unassumed("W M2 " + " ".join(every("", 1, 20)) + " M3", T, S2="stop", S7="stop", Y="stop")
    assert against(asked(layout, now, "M2")) == {"state-unknown": "X"}


def test_a_shunt_signal_does_not_hide_an_unmentioned_running_signal_behind_it():
    layout = LONG + "cas Y n19 E20 \n shunt X n15 E16"
    now = unassumed("W M2 M3 " + " ".join(every("", 1, 20)), T, S2="stop", S7="stop", X="stop")
    assert against(asked(layout, now, "M2")) == {"state-unknown": "Y"}


@pytest.mark.parametrize("other", [moving("U", "M5", "down", "M4"), standing("U", "M3 M5")])
def test_nothing_is_tested_while_another_train_cannot_be_followed(other):
    with pytest.raises(InputError, match="U "):
        asked(STRAIGHT, situation(T, other), "M2")


@pytest.mark.parametrize(
    ("more", "lie"), [("catch k 1A", "normal"), ("catch b MAIN \n catch d LOOP", "failed")]
)
def test_two_movements_opposed_through_the_same_blocks_are_both_named(more, lie):
    trains = standing("T", "W"), moving("U", "MAIN", "up", "MAIN"), moving("V", "LOOP", "up", "LOOP")
    layout = LOOP.replace("1A:WEST P1", "1A:WEST k 1B:WEST P1").replace("P1 1A", "P1 1B") + more
    verdict = asked(layout, situation(*trains, S2="failed", P1=lie), "1A", passing="S2")
    assert against(verdict) == {"no-block-between": "U V"}


def test_movements_that_would_meet_round_a_ring_are_opposed_though_the_far_side_is_unknown():
    ring = STRAIGHT + "line BiDirectional g Z1:Z1 w \n station Z SingleLineCTC \n cas Z2 g E \n cas Z7 w W"
    now = situation(standing("T", "M3"), moving("U", "M2", "up", "M1"), Z1="unknown")
    assert "M5" in held(asked(ring, now, "M4"))


def test_an_unknown_signal_that_faces_away_does_not_excuse_one_that_may_oppose():
    layout = LONG + "shunt X n1 E2 \n shunt X2 n0 E1 \n shunt Y n2 E2 \n shunt Y2 n3 E3"
    assert against(asked(layout, situation(T, X="unknown", Y="unknown"), "M2")) == {"state-unknown": "X"}


@pytest.mark.parametrize("blocks", [3, 9, 10, 20])
def test_a_block_is_held_against_a_train_that_sets_off_the_other_way_round_a_ring(blocks):
    round_again = " ".join(f"r{n} R{n}:R{n}" for n in range(blocks))
    ring = STRAIGHT.replace("E:E g", f"E:E {round_again} w")
    verdict = asked(ring, situation(standing("T", "M3"), moving("U", "M2", "up", "M1")), "M4")
    assert "M5" in subjects(verdict, "hold-block")


@pytest.mark.parametrize(
    ("loop", "objections"),
    [("clear", {}), ("unknown", {"state-unknown": "LOOP"}), ("occupied", {"no-block-between": "B"})],
)
def test_the_worked_example_in_the_oppositions_docstring(loop, objections):
    layout = LOOP.replace("1N:WEST", "1N:M").replace("2N:EAST", "2N:M")
    layout = layout.replace("1R:WEST", "1R:L").replace("2R:EAST", "2R:L")
    trains = standing("A", "W"), moving("B", "E", "up", "2A")
    verdict = asked(
        layout, situation(*trains, S2="failed", P1="failed", LOOP=loop), "1A", passing="S2", train="A"
    )
    assert objections.items() <= against(verdict).items()
    assert (verdict.outcome == "permitted") is (not objections)
    assert "M" in subjects(verdict, "hold-block")


def test_a_train_may_come_from_out_of_sight_though_catchpoints_would_stop_this_one():
    verdict = asked(LONG + "catch c M2", situation(T, M3="unknown", **every("unknown", 1, 20)), "M2")
    assert "M3" in subjects(verdict, "state-unknown")


def test_the_last_block_between_two_others_is_not_taken_though_both_stop_short_of_it():
    trains = CROSSER, moving("U", "E3", "up", "E2", "verbal"), moving("V", "W", "down", "M1")
    now = situation(*trains, M2="blocked", E1="blocked")
    assert against(asked(ACROSS, now, "B4")) == {"held-block-entered": "X"}


def test_nor_while_a_signal_far_out_of_sight_may_be_cleared_right_up_to_it():
    layout = ACROSS.replace("S7 n1 E2", "S7 n0 E1") + "cas Y n15 E16"
    now = situation(CROSSER, moving("V", "M1", "down", "M2", "verbal"), Y="unknown")
    verdict = asked(layout, now, "B4")
    assert against(verdict) == {"state-unknown": "Y"}
    assert "Y" in {each.runner.made_by for each in measures_of(verdict).extent.oppositions.between_others}


def test_the_lightest_branch_is_found_in_whatever_order_its_starts_are_given():
    weight = {"A": 0, "B": 1, "C": 2, "D": 3, "E": 4, "F": 5, "end": 0}
    onward = {start: ["end"] for start in "ABCDEF"} | {"end": []}
    assert {_lightest(starts, onward, weight)["end"] for starts in permutations("ABCDEF")} == {(0, "A")}
