"""A desk that follows the running railway's feed, compared with that railway as it really is."""

from contextlib import closing

import pytest

from stationlimits.register.location import parse_location
from tests.desk.simulated_railway import SimulatedRailway, with_shared_circuits
from tests.desk.working import go_live, station
from tests.helpers.trials import SCALE


@pytest.mark.parametrize("seed", range(SCALE))
@pytest.mark.parametrize("describer", [True, False])
def test_ordinary_traffic_needs_no_typing_in_whatever_order_it_is_reported(describer, seed):
    analysis = with_shared_circuits(station("stations/jarrah"))
    running = SimulatedRailway(analysis, seed, describer=describer, shuffled=True).run(600)
    assert len(running.railway.expected) < 39
    assert (running.raised, running.desk.entries.known.out_of_sequence) == ({}, set())


@pytest.mark.parametrize("seed", range(2, 2 + SCALE))
def test_trains_pass_failed_signals_with_no_alarm_and_each_is_offered_to_be_fulfilled(seed, tmp_path):
    running = SimulatedRailway(with_shared_circuits(station("stations/jarrah")), seed)
    with closing(running.desk):
        go_live(running.desk, parse_location(str(tmp_path / "register.sqlite")))
        counts = running.run(700, issuing=True).counts
    assert (running.wrong, running.raised) == ([], {})
    assert counts["offered"] == counts["fulfilled"] > 0


@pytest.mark.parametrize("seed", range(1, 1 + SCALE))
def test_nothing_is_permitted_that_the_truth_refuses(seed):
    running = SimulatedRailway(station(), seed, describer=False, failures=True, outages=True)
    with closing(running.desk):
        running.run(600, issuing=True)
    assert running.counts["permitted"]
    assert not running.wrong
