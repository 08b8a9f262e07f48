from pathlib import Path

import pytest

from stationlimits.authority.briefing import Briefing
from stationlimits.formats.case_reader import read_case
from tests.helpers.sketch import LOOP, STRAIGHT, asked, drawn, situation, standing

EXAMPLES = Path(__file__).parents[2] / "ontology" / "examples"


def briefing(name):
    return Briefing(read_case(EXAMPLES / f"{name}.yaml").verdict())


def test_a_driver_is_not_told_to_keep_clear_of_a_rake_behind_the_one_to_be_attached():
    call = " ".join(briefing("shunting/nearer-of-two-rakes").script())
    assert "to rake R1" in call
    assert "Beyond R1 (Romeo One), the line is also occupied by R2" in call
    assert "Keep clear" not in call


def test_a_driver_is_told_to_keep_clear_of_a_rake_beside_the_path():
    assert "Keep clear of it." in " ".join(briefing("shunting/occupied-block-shared").script())


def test_in_a_throat_each_set_of_points_has_its_own_line_for_the_other_leg():
    lines = briefing("cases/quandong-failed-home").assurances()
    assert "T35 and T38, beside QD211, are clear." in lines
    assert not any(line.startswith("Nothing stands on") for line in lines)


def test_a_rake_beside_the_path_is_not_said_to_be_beyond_the_one_to_be_attached():
    plan = STRAIGHT.replace("M3:M3 d", "M3:M3 P M3B:M3 d")
    plan += "siding BiDirectional P LEG:M3 END \n points P M3 M3B LEG \n buffer END"
    rakes = standing("R1", "M3B", vehicles=True), standing("R2", "LEG", vehicles=True, clear_of=("P",))
    verdict = asked(plan, situation(standing("T", "M2"), *rakes), "train R1", shunt=True)
    assert "is standing close by, on LEG" in " ".join(Briefing(verdict).script())


@pytest.mark.parametrize(("under", "words"), [("1A", "Stop short of hand"), ("1A 1N", "under your train")])
def test_hand_points_are_to_be_set_if_ahead_and_only_checked_if_under_the_train(under, words):
    verdict = asked(drawn(LOOP, P1={"hand_worked": True}), situation(standing("T", under)), "MAIN")
    assert words in " ".join(Briefing(verdict).script())
