"""Dangers that only one measure finds, so that no other would cover for a slip in it."""

from dataclasses import replace

import pytest

from stationlimits.authority.confirmations import confirmation_of
from stationlimits.authority.in_force import holds_of
from stationlimits.authority.suitability import relied_clear
from stationlimits.authority.verdict import match_of, measures_of, rule_of
from stationlimits.railway.kinds import NodeKind
from stationlimits.support.errors import InputError
from tests.helpers.sketch import (
    LONG,
    LOOP,
    STRAIGHT,
    against,
    asked,
    drawn,
    moving,
    situation,
    standing,
    subjects,
)

T = standing("T", "M1")
# The loop, with two tracks and signal K before it. Each of its legs at P2 is a block of its own.
APPROACH = (
    LOOP.replace("a 1A", "a M1:M1 j M2:M2 k 1A")
    .replace("2R:EAST", "2R:R")
    .replace("cas S6 e LOOP", "cas K k M2")
)
# F can turn Down trains away, and G can turn Up trains away. Two lines join at J.
JUNCTION = """station A SingleLineCTC
    line BiDirectional w W:W a M1:M1 b M2:M2 F M3:M3 G M4:M3 J A1:A1 c A2:A2 e
    line BiDirectional J B1:B1 d B2:B2 f
    line BiDirectional F L1:L1 l
    line BiDirectional m L2:L2 G
    points F M2 M3 L1
    points G M4 M3 L2
    points J M4 A1 B1
    buffer l
    buffer m
    cas S2 a W
    cas S5 J A1
    cas S7 J B1
    auto X c A2"""


def line_of(name, count):
    return " ".join(f"{name}{n}:{name}{n} {name.lower()}{n}" for n in range(1, count + 1))


@pytest.mark.parametrize("lie", ["normal", "reverse"])
def test_both_roads_are_held_where_a_projection_forks_beyond_its_first_track(lie):
    now = situation(T, moving("U", "E", "up", "2A"), P1="failed", P2=lie)
    assert {"L", "M"} <= set(subjects(asked(APPROACH, now, "M2"), "hold-block"))


@pytest.mark.parametrize("turned", ["F", "G"])
def test_a_block_is_held_against_each_train_though_only_one_side_could_run_at_the_other(turned):
    now = situation(T, standing("U", "A2"), moving("V", "B2", "up", "B1"), J="failed", **{turned: "reverse"})
    holds = {(hold.block, hold.against_name, hold.runs_past) for hold in holds_of(asked(JUNCTION, now, "M2"))}
    assert holds == {("M3", "U", ("X",)), ("M3", "V", ())}


@pytest.mark.parametrize(("aspect", "rules"), [("stop", 0), ("unknown", 1), ("proceed", 1)])
def test_a_route_beyond_the_limit_may_be_fouled_from_the_other_leg(aspect, rules):
    now = situation(standing("T", "1N"), moving("U", "LOOP", "down", "2R"), S4=aspect)
    assert len(against(asked(APPROACH, now, "S4"))) == rules


def test_a_route_beyond_the_limit_does_not_excuse_fouling_on_the_way_to_it():
    layout = APPROACH.replace("1R:WEST", "1R:Q")
    now = situation(standing("T", "1A"), standing("U", "1R"), S4="proceed")
    assert against(asked(layout, now, "S4")) == {"points-may-be-fouled": "P1"}
    assert "1R" in relied_clear(measures_of(asked(layout, replace(now, trains=now.trains[:1]), "S4")))


@pytest.mark.parametrize(("aspect", "found"), [("stop", {}), ("unknown", {"state-unknown": "K"})])
def test_a_route_beyond_the_limit_may_need_paired_points_the_other_way(aspect, found):
    layout = drawn(APPROACH, P1={"paired_with": "P2"})
    assert against(asked(layout, situation(T, moving("U", "LOOP", "down", "2A"), K=aspect), "K")) == found


@pytest.mark.parametrize(
    ("other", "rule"),
    [
        (moving("U", "E15", "down", "Z"), "conflicting-movement"),
        (moving("U", "L12", "up", "L11"), "points-fouled"),
    ],
)
def test_paired_points_and_a_clearance_count_however_many_blocks_away_they_are(other, rule):
    plan = f"""{LONG}
        line BiDirectional b {line_of("L", 12)}
        line BiDirectional n15 Z:Z z
        points b M1 M2 L1 n15
        points n15 E15 E16 Z b
        buffer l12
        buffer z"""
    layout = drawn(plan, **{f"L{n}": {"length": 1} for n in range(1, 13)})
    assert rule in against(asked(layout, situation(T, other), "M2"))


def test_a_long_path_within_the_limits_is_still_tested_for_coming_between_two_others():
    plan = f"station A SingleLineCTC \n line BiDirectional w W:W a {line_of('M', 38)} E:E e"
    others = moving("U", "M1", "down", "M2", "verbal"), moving("V", "M38", "up", "M37")
    verdict = asked(plan + "\n cas S2 a W \n cas S7 m38 E", situation(standing("T", "M3"), *others), "M36")
    assert measures_of(verdict).extent.oppositions.between_others


def test_a_train_behind_is_not_excused_if_it_also_stands_beside_a_diamond_ahead():
    plan = """station A SingleLineCTC
        line BiDirectional w W:W a M0:M P M1:M X M2:M b E:E e
        line BiDirectional P B1:B X B2:B d
        points P M0 M1 B1
        diamond X M1 M2 B1 B2
        buffer d
        cas S2 a W
        cas S7 b E"""
    assert measures_of(asked(plan, situation(T, standing("U", "M0")), "M2")).trains_behind
    assert not measures_of(asked(plan, situation(T, standing("U", "M0 B1")), "M2")).trains_behind


@pytest.mark.parametrize(("under", "met"), [("M2", True), ("M1 M2", True), ("M2 M3", False)])
def test_a_level_crossing_right_at_the_front_of_the_train_is_run_over(under, met):
    layout = drawn(STRAIGHT, c={"kind": NodeKind.LEVEL_CROSSING, "name": "High Street"})
    assert bool(against(asked(layout, situation(standing("T", under)), "M4"))) is met


def test_the_requesting_train_is_queried_if_its_rear_could_be_over_catchpoints():
    layout = drawn(STRAIGHT + "catch b M1", M2={"length": 100})
    assert against(asked(layout, situation(standing("T", "M2", length=101)), "M3")) == {
        "train-overhangs": "T"
    }


@pytest.mark.parametrize(("beyond", "found"), [("clear", {}), ("occupied", {"train-overhangs": "U"})])
def test_a_long_train_may_not_reach_the_block_that_shields_the_movement_from_a_hidden_one(beyond, found):
    plan = STRAIGHT.replace("M5:M5", "M5:M4") + "line BiDirectional l L:L e \n points e M5 M4 L \n buffer l"
    layout = drawn(plan, **{track: {"length": 100} for track in ("L", "M4", "M5")})
    now = situation(standing("T", "M2"), standing("U", "L", length=101), E=beyond)
    assert against(asked(layout, now, "M3")) == found


@pytest.mark.parametrize(
    ("to", "shunt", "cause"),
    [
        ("M1", True, "already at"),
        ("train T", True, "already at"),
        ("K", False, "Only a shunt"),
        ("train U", True, "is behind"),
    ],
)
def test_a_movement_with_no_track_ahead_must_be_a_shunt_towards_something_in_front(to, shunt, cause):
    now = replace(situation(T, standing("U", "M1")), order={"M1": ("train U", "train T")})
    with pytest.raises(InputError, match=cause):
        asked(STRAIGHT + "cas K b M1", now, to, shunt=shunt)


@pytest.mark.parametrize(("to", "passing"), [("K", ""), ("M3", "K")])
def test_faults_are_looked_for_along_the_whole_route_of_a_signal_that_is_met(to, passing):
    verdict = asked(LONG + "cas K c M2", situation(T, K="failed"), to, passing=passing)
    assert "E20" in measures_of(verdict).surrounding_tracks()


def test_they_are_also_looked_for_in_the_whole_station_and_the_blocks_close_by():
    plan = f"station A SingleLineCTC \n line BiDirectional v V:V w W:W a {line_of('M', 12)} E:E e"
    verdict = asked(plan + "\n cas S2 a W \n cas S7 m12 E", situation(T), "M2")
    assert {"V", "M12"} <= set(measures_of(verdict).surrounding_tracks())


def test_a_shipped_rules_finding_cannot_be_passed_off_as_confirmed():
    now = situation(T, M2="unknown")
    found = tuple(confirmation_of(rule_of(f), match_of(f)) for f in asked(STRAIGHT, now, "M2").findings)
    assert ("state-unknown", "M2") in [each[:2] for each in found]
    assert asked(STRAIGHT, now, "M2", confirmed_findings=found).outcome == "undetermined"


@pytest.mark.parametrize("under", ["M1", "W"])
def test_the_movement_takes_in_the_route_of_an_automatic_signal_at_its_limit(under):
    layout = STRAIGHT + "auto X c M2 \n cas K e M4"
    extent = measures_of(asked(layout, situation(standing("T", under)), "X")).extent
    assert ([end.track for end in extent.own.ends], "block M4" in extent.taken) == (["M4"], True)


def test_its_projection_starts_from_its_limit_alone_with_the_lower_of_two_speeds():
    now = replace(situation(T), speed_limits={"M2": 15})
    verdict = asked(drawn(STRAIGHT, M2={"line_speed": 10}), now, "M4")
    assert ([end.track for end in measures_of(verdict).extent.own.ends], verdict.max_speed) == (["M4"], 10)


@pytest.mark.parametrize(
    ("points", "shunt", "excused"),
    [("normal", True, True), ("normal", False, False), ("reverse", True, False), ("unknown", True, False)],
)
def test_a_shunt_passes_a_working_signal_only_if_every_branch_of_its_route_leaves_the_limits(
    points, shunt, excused
):
    plan = STRAIGHT + "cas K b M1 \n line BiDirectional d L:L l \n points d M3 M4 L \n buffer l"
    layout = drawn(plan, A={"shunt_past_departure": True}, d={"hand_worked": points == "unknown"})
    verdict = asked(layout, situation(T, d=points), "M2", passing="K", shunt=shunt)
    assert (verdict.outcome == "permitted") is excused


def test_a_limit_on_the_trains_own_track_is_not_ahead_until_the_order_says_so():
    verdict = asked(STRAIGHT, situation(T, standing("U", "M1")), "train U", shunt=True)
    assert not measures_of(verdict).target_is_ahead
    assert verdict.outcome != "permitted"


def test_a_train_may_not_reach_into_a_block_between_that_the_permit_relies_on():
    plan = STRAIGHT + "line BiDirectional d L:L l \n points d M3 M4 L \n buffer l"
    layout = drawn(plan, **{track: {"length": 100} for track in ("L", "M3", "M4")})
    now = situation(T, moving("V", "M5", "up", "M4"), standing("U", "L", length=101))
    assert against(asked(layout, now, "M2")) == {"train-overhangs": "U"}
