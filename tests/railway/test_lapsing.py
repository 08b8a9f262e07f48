"""What a train's passing ends, and the marks that vehicles take the place of. Nothing else is changed."""

import pytest

from stationlimits.railway.lapsing import no_longer_proved, with_signals_replaced, without_old_lies
from stationlimits.railway.layout import Step
from stationlimits.railway.unnamed_vehicles import is_unnamed, marked_under_trains, with_unnamed_on
from tests.helpers.sketch import LOOP, STRAIGHT, drawn, situation, standing


def down(tracks):
    return [Step(track, True) for track in tracks.split()]


def test_only_a_proof_over_a_failed_circuit_lapses():
    now = situation(M1="failed-clear", M2="blocked", M3="failed-clear")
    assert no_longer_proved(now, ["M1", "M2"]) == situation(M1="failed", M2="blocked", M3="failed-clear")


def test_only_the_signals_that_were_passed_at_proceed_go_back_to_stop():
    layout = drawn(STRAIGHT + "cas K b M1 \n cas L c M2 \n cas N d M3")
    now = situation(S2="proceed", K="unknown", L="proceed", N="proceed", S7="proceed")
    after = with_signals_replaced(layout, now, down("W M1 M2 M3"))
    assert after == situation(S2="stop", K="unknown", L="stop", N="proceed", S7="proceed")


@pytest.mark.parametrize(
    ("by_hand", "state", "kept"),
    [
        (True, "reverse", False),
        (True, "normal", True),
        (True, "reverse-secured", True),
        (False, "reverse", True),
    ],
)
def test_only_the_reported_lie_of_hand_points_that_had_to_be_moved_is_forgotten(by_hand, state, kept):
    after = without_old_lies(drawn(LOOP, P1={"hand_worked": by_hand}), situation(P1=state), down("1A 1N"))
    assert ("P1" in after.stated) is kept


def test_each_mark_under_a_train_becomes_a_rake_of_its_own_and_other_marks_stay():
    now = situation(standing("T", "M1 M2 M3"), M1="occupied", M2="occupied", M3="failed", M4="occupied")
    after = with_unnamed_on(now, marked_under_trains(now))
    rakes = [(train.name, train.tracks) for train in after.trains if is_unnamed(train)]
    assert rakes == [("unnamed vehicles", ("M1",)), ("unnamed vehicles 2", ("M2",))]
    assert after.stated == {"M3": "failed", "M4": "occupied"}


def test_a_rake_with_a_name_is_not_unnamed():
    assert not is_unnamed(standing("WAGONS", "M1", vehicles=True))
