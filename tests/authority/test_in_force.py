"""An authority in force bars what would conflict with it, and is alarmed when its grounds go."""

from dataclasses import replace

import pytest

from stationlimits.authority.in_force import (
    Hold,
    Status,
    in_force_from,
    judge_again,
    judge_with,
    objections,
    with_authorities,
)
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Held
from stationlimits.support.errors import InputError
from tests.helpers.desk import alarm
from tests.helpers.sketch import (
    LOOP,
    STRAIGHT,
    against,
    altered,
    asked,
    drawn,
    moving,
    request,
    situation,
    standing,
    subjects,
)

LINE = drawn(STRAIGHT)
SURVEY = LayoutAnalysis(LINE)
T, U = standing("T", "M1"), moving("U", "M5", "up", "M4")


def issued(now, to, layout=LINE, number=1, **fields):
    verdict = asked(layout, now, to, **fields)
    assert verdict.outcome == "permitted"
    return in_force_from(verdict, number)


def holding_m3():
    """T runs to M2 while U comes as far as M4."""
    return issued(situation(T, U), "M2")


def test_an_authority_reserves_its_path_and_holds_the_block_between():
    authority = holding_m3()
    assert (authority.number, authority.status, authority.station) == (1, Status.ISSUED, "A")
    assert authority.movement == "T, Down from M1 to the far end of track M2"
    assert authority.path == ("M2",)
    assert authority.holds == (Hold("M3", ("M3",), "train U", "U"),)


def test_its_train_counts_as_a_verbal_movement_over_the_whole_path_even_if_nobody_mentions_it():
    whole = with_authorities(LINE, situation(S2="failed"), [issued(situation(T), "M3")])
    assert whole == situation(moving("T", "M1", "down", "M3", "verbal", via="M2 M3"), S2="failed")


def test_an_opposing_request_needs_a_block_between_it_and_each_authority():
    first, now = issued(situation(T), "M2"), situation(T, standing("V", "M5"))
    assert subjects(judge_with(SURVEY, now, [first], request("M4", "up", train="V")), "hold-block") == ["M3"]
    verdict = judge_with(SURVEY, now, [first], request("M3", "up", train="V"))
    assert against(verdict) == {"no-block-between": "T"}


def test_a_train_holds_one_authority_whatever_the_letter_case_of_its_name():
    with pytest.raises(InputError, match="T already holds authority 1"):
        judge_with(SURVEY, situation(standing("t", "M5")), [holding_m3()], request("M4", "up", train="t"))


def test_its_path_stays_reserved_when_the_points_are_moved():
    layout = drawn(LOOP)
    authority = issued(situation(standing("T", "1A"), S4="failed"), "2A", layout, passing="S4")
    assert authority.request.journey.via == ("1N", "MAIN", "2N", "2A")
    now = situation(standing("T", "1A"), P1="reverse", P2="reverse", S4="failed")
    assert (
        judge_again(LayoutAnalysis(layout), now, [authority], authority, authority.train).path
        == authority.path
    )
    assert with_authorities(layout, now, [authority]).trains[0].movement.via == authority.path


@pytest.mark.parametrize(
    "entered", [standing("t", "M5"), standing("T", "M2 M3"), moving("T", "M1", "up", "W")], ids=repr
)
def test_a_train_that_is_also_entered_elsewhere_or_as_moving_is_believed_in_both_places(entered):
    trains = with_authorities(LINE, situation(entered), [holding_m3()]).trains
    assert [train.tracks for train in trains] == [entered.tracks, ("M1",)]
    assert trains[0] == replace(entered, name=f"{entered.name} as entered")


def test_other_trains_and_their_movements_are_kept():
    trains = U, standing("V", "E"), moving("X", "W", "down", "train t")
    whole = with_authorities(LINE, situation(*trains, standing("t", "M2")), [holding_m3()])
    assert whole.trains[:-1] == (*trains[:2], moving("X", "W", "down", "train T"))


def test_a_train_under_authority_may_not_be_approached_as_if_it_were_at_a_stand():
    now = situation(standing("t", "M1"), standing("V", "M3"))
    verdict = judge_with(SURVEY, now, [issued(situation(T), "M2")], request("train t", "up", train="V"))
    assert against(verdict)["block-occupied"] == "M1"


def test_where_a_train_was_reported_beyond_its_limit_is_occupied_and_stays_blocked_if_it_was():
    overrun = replace(holding_m3(), reported_on=("M2", "M3", "M4"))
    whole = with_authorities(LINE, situation(M3="clear", M4="blocked"), [overrun])
    assert whole.stated == {"M3": State.OCCUPIED, "M4": State.BLOCKED}


@pytest.mark.parametrize(
    ("others", "held"),
    [
        pytest.param([U], True, id="still moving"),
        pytest.param([], True, id="not mentioned"),
        pytest.param([standing("V", "E")], True, id="another has stopped"),
        pytest.param([standing("V", "E"), standing("u", "M4")], False, id="at a stand"),
    ],
)
def test_a_block_is_held_until_the_opposing_train_is_known_to_have_stopped(others, held):
    earlier = Held(("W",), "authority 9 (Z)", ("train Z", "S2"))
    whole = with_authorities(LINE, replace(situation(*others), held=(earlier,)), [holding_m3()])
    assert whole.held == (earlier, *[Held(("M3",), "authority 1 (T)", ("train T", "train U"))] * held)


def test_no_third_movement_may_take_a_held_block():
    held = Held(("M4",), "authority 1 (Z)", ("train Z", "train U"))
    now = replace(situation(T), held=(held,))
    assert asked(LINE, now, "M3").outcome == "permitted"
    assert against(asked(LINE, now, "M4")) == {"held-block-entered": "M4"}


def test_taking_in_another_hold_keeps_those_already_held():
    first, more = holding_m3(), [Hold("M3", ("M3",), "S7", "S7"), Hold("M4", ("M4",), "train U", "U")]
    assert first.taking_in(LINE, [*more, *first.holds]).holds == (*first.holds, *more)


@pytest.mark.parametrize(
    "change",
    [
        pytest.param({"M1": {"up_end": "w"}}, id="under the train"),
        pytest.param({"M2": None}, id="on the path"),
        pytest.param({"M3": {"down_end": "e"}}, id="in the held block"),
        pytest.param({"M5": None}, id="where it was reported"),
        pytest.param({"b": None}, id="a joint on the path"),
        pytest.param({"A": None}, id="the station"),
    ],
)
def test_nothing_is_tested_on_a_layout_that_has_changed_under_an_authority(change):
    authority = issued(situation(T, U), "M2", station="A")
    authority = replace(authority, reported_on=("M5",)).taking_in(LINE)
    assert authority.fits(altered(LINE, E=None))
    with pytest.raises(InputError, match=r"does not have the tracks of authority 1 \(T\)"):
        with_authorities(altered(LINE, **change), situation(), [authority])


def test_an_authority_no_longer_fits_points_that_have_been_turned_round():
    authority = issued(situation(standing("T", "1A")), "MAIN", drawn(LOOP))
    assert authority.fits(drawn(LOOP))
    assert not authority.fits(drawn(LOOP, P1={"toe": "1R", "reverse_leg": "1A"}))


def objected(now, authority, layout=LINE, others=()):
    return objections(LayoutAnalysis(layout), now, [*others, authority], authority)


def test_nothing_is_alarmed_while_nothing_has_changed():
    assert alarm(SURVEY, situation(T, U), [holding_m3()], holding_m3()) == ""


@pytest.mark.parametrize(
    ("now", "words"),
    [
        (situation(T, U, M2="blocked"), "M2"),
        (situation(T, U, M2="unknown"), "not known whether track M2 is clear"),
        (situation(T, U, standing("V", "M2")), "Block M2 is occupied by V"),
        (situation(T, moving("U", "M5", "up", "M3")), "no clear block between"),
    ],
)
def test_an_authority_that_would_no_longer_be_permitted_is_alarmed(now, words):
    assert words in alarm(SURVEY, now, [holding_m3()], holding_m3())


def test_an_authority_is_judged_again_against_the_others_in_force():
    first, second = issued(situation(T), "M3"), issued(situation(standing("T", "M5")), "M4", direction="up")
    second = replace(second, number=2, train=standing("V", "M5"))
    assert objected(situation(), first, others=[second]) == [
        "The movement of V opposes this one, with no clear block between them."
    ]


@pytest.mark.parametrize("status", [Status.ISSUED, Status.SUSPENDED])
@pytest.mark.parametrize(
    "now", [situation(T, U, M3B="occupied"), situation(T, U, standing("V", "M3B"), M3B="unknown")]
)
def test_anything_in_a_held_block_is_alarmed_even_while_the_authority_is_suspended(now, status):
    layout = drawn(STRAIGHT.replace("M3:M3 d", "M3:M3 j M3B:M3 d"))
    authority = replace(issued(situation(T, U), "M2", layout), status=status)
    assert "Block M3, held against U, is occupied." in objected(now, authority, layout)


def test_a_held_block_may_be_occupied_once_the_opposing_train_has_stopped():
    assert objected(situation(T, standing("U", "M3")), holding_m3()) == []


def test_a_proof_that_has_only_grown_old_raises_no_alarm_but_bars_authorising_again():
    layout = drawn(STRAIGHT, A={"stays_clear_minutes": 5})
    now = replace(situation(T, M2="clear"), proved={"M2": 0.0})
    authority, later = issued(now, "M2", layout), replace(now, now=600.0)
    assert objected(later, authority, layout) == []
    again = judge_again(LayoutAnalysis(layout), later, [authority], authority, T)
    assert against(again) == {"clear-proof-too-old": "M2"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"S4": None}, "Its limit is no longer there."),
        ({"S4": {"name": "S40"}}, "Its limit, signal S4, has been moved or renamed."),
        ({"S4": {"at": "d", "approach": "M3"}}, "Its limit, signal S4, has been moved or renamed."),
        ({"M2": None}, "This layout does not have the tracks of authority 1 (T)"),
    ],
)
def test_an_authority_whose_limit_has_changed_is_alarmed(change, words):
    layout = drawn(STRAIGHT + "cas S4 c M2")
    (objection,) = objected(situation(T), issued(situation(T), "S4", layout), altered(layout, **change))
    assert objection.startswith(words)


def test_an_authority_to_a_standing_train_is_alarmed_if_that_train_is_gone():
    authority = issued(situation(T, standing("V", "M3")), "train V")
    assert objected(situation(T, standing("V", "M3")), authority) == []
    assert objected(situation(T), authority) == ["Its limit is no longer there."]


def test_a_failed_circuit_in_a_held_block_is_an_alarm_even_while_the_authority_is_suspended():
    authority = replace(holding_m3(), status=Status.SUSPENDED)
    found = objections(SURVEY, situation(U, M3="failed"), [authority], authority)
    assert found == ["Block M3, held against U, is occupied."]


@pytest.mark.parametrize("change", [{"name": "K2"}, {"at": "d", "approach": "M3"}])
def test_a_limit_that_is_renamed_or_moved_is_an_alarm(change):
    layout = drawn(STRAIGHT + "cas K c M2")
    authority = issued(situation(T), "K", layout)
    (found,) = objections(LayoutAnalysis(altered(layout, K=change)), situation(), [authority], authority)
    assert "has been moved or renamed" in found
