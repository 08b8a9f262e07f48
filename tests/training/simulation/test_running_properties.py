"""Whatever a signaller presses, signalled trains are kept apart. Only the layout and the truth are read."""

import os
import subprocess
import sys
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise, takewhile
from random import Random

import pytest

from stationlimits.feed.receiver import Receiver
from stationlimits.knowledge.ontology.layout_reader import parse_layout
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import RUNNING_SIGNALS, SIGNALS, SWITCHES, Lie
from stationlimits.railway.trainstops.arms import Fault
from stationlimits.railway.trainstops.record import Happening
from stationlimits.support.errors import InputError
from stationlimits.training.simulation.running import generator
from stationlimits.training.simulation.running.feed import SimulatedFeed
from stationlimits.training.simulation.running.railway import Railway
from stationlimits.training.simulation.running.signaller import Signaller
from tests.helpers.running import layout_of
from tests.helpers.stations import STATIONS
from tests.helpers.trials import SCALE
from tools.corridor import corridor

# These have automatic signals among their points, facing both ways.
AWKWARD = ("flat-crossing~1", "double-slip~1", "corridor~0")
OPEN_STATIONS = [*(station for station in STATIONS if station != "ring"), "sheoak", "quandong"]
HARM = {Happening.COLLIDES, Happening.DERAILS, Happening.RUNS_THROUGH}
LIES = {State.NORMAL: Lie.NORMAL, State.REVERSE: Lie.REVERSE}


def booked(station, seed, seconds):
    layout = layout_of(station)
    services = takewhile(lambda service: service.due < seconds, generator.services(layout, seed))
    failures = takewhile(lambda failure: failure.at < seconds, generator.failures(layout, seed))
    return Railway(layout, None, services, failures)


def press_something(railway, random):
    layout = railway.layout
    signals = [id for id, marker in layout.markers.items() if marker.kind in SIGNALS]
    points = [id for id, node in layout.nodes.items() if node.kind in SWITCHES]
    chance = random.random()
    with suppress(InputError):
        if chance < 0.55 and signals:
            signal = random.choice(signals)
            ends = [steps[-1].track for steps in railway.ways.routes(signal)]
            railway.set_route(signal, random.choice([None, *ends]))
        elif chance < 0.7 and signals:
            railway.cancel_route(random.choice(signals))
        elif chance < 0.85 and points:
            railway.move_points(random.choice(points), random.choice(list(LIES)))
        elif chance < 0.88:
            fault = random.choice([Fault.FAILS_TO_LOWER, Fault.FAILS_TO_RISE, Fault.POWER_LOSS])
            railway.fail(random.choice([*layout.markers, *points, *layout.tracks]), fault)
        elif chance < 0.94 and railway.ground.failed:
            railway.mend(random.choice(sorted(railway.ground.failed)))
        elif trains := list(railway.trains()):
            railway.carry_on(random.choice(trains))


def proved_route(layout, truth, signal):
    """The tracks and the nodes beyond a signal. Each set of points on the way must be detected for it."""
    step, tracks, nodes = layout.step_to(signal), [], []
    ends = RUNNING_SIGNALS if signal.kind in RUNNING_SIGNALS else SIGNALS
    while layout.ways(step) and not (tracks and any(marker.kind in ends for marker in layout.facing(step))):
        node = layout.nodes[layout.node_ahead(step)]
        assert not node.kind.derails or truth.catchpoints(node.id) is State.CLOSED
        (step,) = (
            way.step for way in layout.ways(step) if way.lie in (None, LIES.get(truth.points(node.id)))
        )
        tracks.append(step.track)
        nodes += [node.id] if len(layout.tracks_at[node.id]) > 2 else []
    return tracks, nodes


def check_signals(railway, truth, counts):
    layout, used = railway.layout, Counter()
    for signal in (layout.markers[id] for id, state in truth.stated.items() if state is State.PROCEED):
        assert signal.id not in railway.ground.failed
        tracks, nodes = proved_route(layout, truth, signal)
        used.update([*tracks, *nodes])
        if signal.kind in RUNNING_SIGNALS:
            assert {truth.track(track) for track in tracks} == {State.CLEAR}
        for points in (id for id in nodes if layout.nodes[id].kind in SWITCHES):
            with pytest.raises(InputError):
                railway.move_points(points, next(s for s in LIES if s is not truth.points(points)))
            counts["locked points"] += 1
        for arm in layout.arms_of.get(signal.id, ()):
            timed = railway.signalling.aspect(signal.id).name in ("LOW_SPEED", "CAUTION")
            assert truth.trainstop(arm) not in (State.RAISED, State.STUCK_RAISED) or (
                timed and layout.stations[arm.station].packs != ("ge-rt8018",)
            )
        counts["cleared signals"] += 1
    assert max(used.values(), default=1) == 1


def points_under(layout, truth):
    pairs = (pair for train in truth.trains for pair in pairwise(train.tracks))
    nodes = {end for a, b in pairs for end in layout.tracks[a].ends if end in layout.tracks[b].ends}
    return {id for id in nodes if layout.nodes[id].kind in SWITCHES}


def test_no_pressing_of_buttons_clears_a_signal_wrongly_or_brings_trains_together():
    counts = Counter()
    for seed in range(len(OPEN_STATIONS) * SCALE):
        station, random = OPEN_STATIONS[seed % len(OPEN_STATIONS)], Random(seed)
        railway, version = booked(station, seed, 900), None
        shunts = any(m.kind in SIGNALS - RUNNING_SIGNALS for m in railway.layout.markers.values())
        for second in range(1, 900):
            if random.random() < 0.25:
                under = {
                    id: railway.ground.lie(id) for id in points_under(railway.layout, railway.situation())
                }
                press_something(railway, random)
                assert under == {id: railway.ground.lie(id) for id in under}, (station, seed, second)
            events = railway.run_until(second)
            assert not HARM & {event.kind for event in events}, (station, seed, events)
            counts.update(event.kind.name for event in events)
            if version != (version := railway.version):
                truth = railway.situation()
                try:
                    check_signals(railway, truth, counts)
                    assert shunts or all(len(trains) == 1 for trains in truth.trains_on.values())
                except (AssertionError, ValueError) as error:
                    error.add_note(f"At {station}, with seed {seed}, after {second} s.")
                    raise
    assert min(counts["cleared signals"], counts["locked points"]) > 1000 and counts["LEAVES"] > 20, counts


@pytest.mark.parametrize("station", [*OPEN_STATIONS, *AWKWARD])
def test_the_automatic_signaller_gets_every_train_through_even_when_they_all_come_at_once(station):
    for seed in range(SCALE):
        railway = booked(station, seed, 1000)
        railway.expected = [replace(s, due=s.due / 10) for s in railway.expected]
        trains = len(railway.expected)
        Signaller(railway).take_charge()
        kinds = Counter(event.kind for event in railway.run_until(9000))
        assert kinds[Happening.LEAVES] == trains > 0 and not HARM & kinds.keys(), seed


def test_a_run_is_the_same_however_its_time_is_divided_and_whatever_is_asked_of_it():
    whole, divided = booked("jarrah", 1, 900), booked("jarrah", 1, 900)
    for railway in (whole, divided):
        Signaller(railway).take_charge()
    events = []
    for step in range(1, 1287):
        events += divided.run_until(min(900, step * 0.7))
        divided.situation(), divided.indicated(), divided.trains()
    assert events == whole.run_until(900)
    assert (whole.situation(), whole.delays) == (divided.situation(), divided.delays)


def test_a_seed_gives_the_same_feed_in_another_process():
    program = (
        "from stationlimits.knowledge.ontology.layout_reader import read_layout;"
        "from stationlimits.railway.analysis import LayoutAnalysis;"
        "from stationlimits.support.files import EXAMPLES;"
        "from stationlimits.training.simulation.running.feed import SimulatedFeed;"
        "analysis = LayoutAnalysis(read_layout(EXAMPLES / 'stations' / 'jarrah.ttl'));"
        "print(SimulatedFeed(analysis, 3).run(900))"
    )
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    there = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, check=True)
    analysis = LayoutAnalysis(layout_of("jarrah"))
    assert there.stdout.decode().strip() == str(SimulatedFeed(analysis, 3).run(900))
    assert SimulatedFeed(analysis, 4).run(900) != SimulatedFeed(analysis, 3).run(900)


@pytest.mark.parametrize("station", ["sheoak", "corridor"])
def test_a_receiver_of_the_feed_has_the_panels_picture_and_is_sent_only_changes(station):
    analysis = LayoutAnalysis(layout_of(station))
    feed, receiver, last = SimulatedFeed(analysis, 1), Receiver(analysis, live=False), {}
    for second in range(1, 700):
        for message in feed.step(1):
            assert message.payload == b"simulated" or message.payload != last.get(message.topic)
            last[message.topic] = message.payload
            receiver.receive(message, second)
        indications = receiver.snapshot(second).indications
        known = {id: state for id, state in feed.railway.indicated().items() if state is not State.UNKNOWN}
        assert {id: indication.state for id, indication in indications.states.items()} == known
        assert {name: each.tracks for name, each in indications.trains.items()} == feed.railway.described()
    assert b"" in last.values()


def test_a_long_line_starts_with_trains_along_it_that_all_get_away():
    feed = SimulatedFeed(LayoutAnalysis(parse_layout(corridor(20))), 1)
    start = feed.railway.trains()
    feed.railway.run_until(4 * 3600)
    now = feed.railway.trains()
    assert len(start) == 4 and len({train.direction for train in start.values()}) == 2 and not now


def test_a_layout_with_no_way_in_is_refused():
    with pytest.raises(InputError, match="No train can enter"):
        generator.services(layout_of("ring"), 1)
