"""A signal at the limit that shows PROCEED takes the movement on. One that is unknown may do."""

import pytest

from stationlimits.authority.traffic_facts import met_if_cleared
from stationlimits.authority.verdict import measures_of
from tests.helpers.plan import ARM
from tests.helpers.sketch import CROSSING, LONG, LOOP, STRAIGHT, against, asked, moving, situation, standing

T = standing("T", "M1")


def test_a_signal_cleared_at_the_limit_takes_the_movement_on_over_its_route():
    layout = CROSSING.replace("a M1:M1 X", "a M0:M0 k M1:M1 X") + "cas S4 k M0"
    crossing = moving("U", "N", "down", "B1")

    def verdict(aspect, *others):
        now = situation(standing("T", "W"), *others, S2="failed", S4=aspect)
        return against(asked(layout, now, "S4", passing="S2"))

    assert verdict("stop", crossing) == verdict("proceed") == verdict("unknown") == {}
    assert verdict("proceed", crossing) == {"conflicting-movement": "U"}
    assert verdict("unknown", crossing) == {"state-unknown": "S4"}


SIGNALLED = STRAIGHT + "cas S4 c M2 \n cas S6 e M4 \n cas S5 e M5"


@pytest.mark.parametrize(
    ("others", "states"),
    [
        pytest.param([], {"M4": "occupied"}, id="something on its route"),
        pytest.param([], {"M5": "occupied"}, id="something just beyond its route"),
        pytest.param([moving("U", "E", "up", "M5")], {}, id="an opposing movement"),
        pytest.param([moving("U", "M4", "down", "M5")], {}, id="a movement on its route"),
    ],
)
def test_an_unknown_signal_at_the_limit_matters_if_at_proceed_it_would_lead_to_anything(others, states):
    assert asked(SIGNALLED, situation(T, *others, **states), "S4").outcome == "permitted"
    verdict = asked(SIGNALLED, situation(T, *others, S4="unknown", **states), "S4")
    assert against(verdict) == {"state-unknown": "S4"}


def test_a_route_cleared_at_the_limit_may_not_lead_onto_an_unnamed_train():
    verdict = asked(SIGNALLED, situation(T, S4="proceed", M4="occupied"), "S4")
    assert against(verdict) == {"state-unknown": "M4"}


def test_with_two_signals_at_the_limit_the_one_that_is_unknown_still_matters():
    now = situation(T, moving("U", "E", "up", "M5"), X4="proceed", S4="unknown")
    verdict = asked(SIGNALLED + "\n shunt X4 c M2 \n shunt X6 d M3", now, "S4")
    assert against(verdict) == {"state-unknown": "S4"}


# Open catchpoints keep everything apart, unless the route of S4 takes the movement on past them.
GUARDED = SIGNALLED + "\n catch c M2 \n catch d M4 \n"


@pytest.mark.parametrize("more", ["", "catch e M4", "catch f E"])
def test_an_unknown_signal_matters_if_a_block_would_then_have_to_be_held(more):
    trains = T, moving("U", "E", "up", "E")
    assert against(asked(GUARDED + more, situation(*trains), "S4")) == {}
    assert against(asked(GUARDED + more, situation(*trains, S4="unknown"), "S4")) == {"state-unknown": "S4"}


def test_an_unknown_signal_matters_if_it_would_oppose_another_unknown_signal():
    layout = LONG + "cas S4 c M2 \n cas X n1 E1 \n cas Y n4 E5 \n cas Z n3 E4 \n catch c M2 \n catch n0 E1"
    assert against(asked(layout, situation(T, Y="unknown"), "S4")) == {}
    assert against(asked(layout, situation(T, Y="unknown", S4="unknown"), "S4")) == {"state-unknown": "S4"}


def test_an_unknown_signal_matters_if_nothing_beyond_its_route_is_known_to_be_clear():
    layout = LONG + "cas S4 c M2 \n auto X n2 E2 \n catch c M2 \n catch n0 E1 \n catch n2 E2"
    unknown = {f"E{n}": "unknown" for n in range(3, 21)}
    assert against(asked(layout, situation(T, **unknown), "S4")) == {}
    assert against(asked(layout, situation(T, S4="unknown", **unknown), "S4")) == {"state-unknown": "S4"}


def test_an_unknown_signal_matters_if_its_route_would_take_the_block_between_two_others():
    layout = """station A SingleLineCTC
        line BiDirectional w W:W a M1:M1 b M2:X X M3:X c M4:M4 d E:E e
        line BiDirectional n N:N f B1:B1 g B2:X X B3:X h S:S s
        diamond X M2 M3 B2 B3
        cas S2 a W
        cas S7 d E
        cas S12 f N
        cas S14 g B1
        cas S17 h S"""
    trains = standing("T", "N"), moving("U", "E", "up", "M4", "verbal"), moving("V", "W", "down", "M1")
    for aspect, expected in (
        ("stop", {}),
        ("proceed", {"held-block-entered": "X"}),
        ("unknown", {"state-unknown": "S14"}),
    ):
        assert (
            against(asked(layout, situation(*trains, S12="failed", S14=aspect), "S14", passing="S12"))
            == expected
        )


def test_the_projection_starts_from_the_end_of_a_cleared_route():
    now = situation(T, S4="proceed", M5="occupied")
    assert against(asked(GUARDED, now, "S4")) == {"state-unknown": "M5"}


@pytest.mark.parametrize(
    ("states", "expected"),
    [
        ({ARM + "S4": "unknown"}, {"state-unknown": "S4"}),
        ({ARM + "S4": "unknown", "S4": "proceed"}, {}),
        ({ARM + "S4": "stuck-lowered", "S4": "unknown"}, {"state-unknown": "S4"}),
        ({"S4": "unknown"}, {}),
    ],
)
def test_it_must_be_known_whether_the_arm_at_the_limit_protects_unless_it_follows_its_signal(
    states, expected
):
    assert against(asked(STRAIGHT + "cas S4 c M2 arm", situation(T, **states), "S4")) == expected


def test_an_unknown_signal_matters_if_only_a_train_from_out_of_sight_could_run_at_its_route():
    layout = LONG + "cas S4 c M2 \n cas X n2 E2 \n catch n2 E2"
    unknown = {f"E{n}": "unknown" for n in range(3, 21)}
    assert against(asked(layout, situation(T, **unknown), "S4")) == {}
    assert against(asked(layout, situation(T, S4="unknown", **unknown), "S4")) == {"state-unknown": "S4"}


def test_everything_that_its_route_would_meet_is_named():
    now = situation(T, moving("U", "E", "up", "M5"), moving("V", "M3", "down", "M4"), S4="unknown")
    assert set(met_if_cleared(measures_of(asked(SIGNALLED, now, "S4")))) == {"train U", "train V"}


def test_so_is_a_movement_that_would_only_foul_its_route():
    layout = LOOP.replace("2R:EAST", "2R:R")
    now = situation(standing("T", "1N"), moving("U", "2R", "down", "2R"), S4="unknown")
    assert "train U" in met_if_cleared(measures_of(asked(layout, now, "S4")))
