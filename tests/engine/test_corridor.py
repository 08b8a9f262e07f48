"""A long corridor: the work stays near the movement, and shared names are told apart."""

import json
from functools import cache
from pathlib import Path

import pytest

from stationlimits.errors import InputError
from stationlimits.formats.case_reader import parse_case
from tests.support.cases import changed
from tools.benchmark import cases, load, result
from tools.corridor import corridor

surveyed = cache(lambda stations: load(corridor(stations)))


def verdict(survey, situation=(), **request):
    document = {
        "layout": "example:wandoo",
        "situation": {
            "assume": "normal",
            "signals": {"Loop 2/S2": "failed"},
            "trains": [{"id": "1K21", "tracks": ["SECTION 1"]}],
            **dict(situation),
        },
        "request": {"train": "1K21", "direction": "down", "to": "Loop 2/S4", "pass": ["Loop 2/S2"]} | request,
    }
    return parse_case(json.dumps(document), Path(), lambda _: survey).verdict()


def test_each_benchmark_has_the_same_outcome_at_one_station_and_at_200():
    outcomes = ["permitted", "undetermined", "undetermined", "permitted", "refused", "error", "error"]
    for stations in (1, 200):
        assert [result(case) for _, case in cases(surveyed(stations))] == outcomes


@pytest.mark.parametrize("name", ["normal", "all points unknown", "nothing assumed"])
def test_no_more_is_looked_at_in_a_longer_corridor(name):
    def work(stations):
        found = dict(cases(surveyed(stations)))[name].verdict()
        near = found._measures.extent.near
        return len(near.tracks), len(near.others), len(found.findings)

    assert work(200) == work(20)


def test_a_block_is_held_on_every_branch_against_a_distant_train():
    movement = {"direction": "up", "to": "Loop 19/S7", "authority": "signal"}
    trains = [
        {"id": "1K21", "tracks": ["SECTION 1"]},
        {"id": "6S52", "tracks": ["SECTION 19"], "movement": movement},
    ]
    # This train would run on into the main line, and the other would come in by the loop.
    found = verdict(surveyed(20), {"trains": trains, "points": {"Loop 2/P2": "reverse"}}, to="Loop 2/1N")
    assert found.outcome == "permitted"
    assert {f.subject for f in found.findings if f.rule == "hold-block"} == {"MAIN", "LOOP"}


def test_a_shared_name_needs_its_station():
    with pytest.raises(InputError, match="Say Loop 1/S4, Loop 2/S4"):
        verdict(surveyed(20), to="S4")
    assert verdict(surveyed(20), to="s4", station="loop 2").outcome == "permitted"
    assert verdict(surveyed(20), to=" loop 2 / S4").outcome == "permitted"


def test_the_limits_of_another_station_do_not_serve():
    assert verdict(surveyed(20), station="Loop 3").findings[0].rule == "beyond-station-limits"


def test_a_long_list_of_names_is_cut_short_in_a_sentence():
    finding = verdict(surveyed(20), to="SECTION 20").findings[0]
    assert finding.rule == "beyond-station-limits"
    assert finding.message.endswith(" and 97 more.")


def test_a_fault_bars_a_movement_near_it_and_no_other():
    def broken_at(station):
        return load(changed(corridor(8), f"sl:block :block-LOOP-{station} ;", ""))

    assert verdict(broken_at(8)).outcome == "permitted"
    with pytest.raises(InputError, match="Track LOOP is in no block"):
        verdict(broken_at(2))
