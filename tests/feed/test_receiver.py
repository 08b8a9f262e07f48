from dataclasses import replace

import pytest

from stationlimits.feed.message import Message
from stationlimits.feed.monitor import MOST_UNMAPPED
from stationlimits.feed.receiver import Receiver
from stationlimits.feed.topics import About, Topics, state_topic, train_payload
from stationlimits.formats.case_reader import open_layout
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import MappingRow
from stationlimits.railway.situation import equipment_of
from tests.helpers.cases import LAYOUTS, layouts
from tests.helpers.feeds import WANDOO, Listener, W, id_of, said
from tests.helpers.sketch import LONG, drawn
from tools.corridor import NAMESPACE, corridor

STATION = id_of("Wandoo")
NOT_AGAIN = "it has not been sent again since the feed was interrupted"


@pytest.fixture
def feed():
    feed = Listener()
    feed.send("tracks/MAIN", "clear", retained=True)
    feed.beat()
    assert feed["MAIN"] == "clear"
    return feed


@pytest.fixture(scope="module")
def loops(tmp_path_factory):
    file = tmp_path_factory.mktemp("loops") / "loops.ttl"
    file.write_text(corridor(3))
    return open_layout(file)


@pytest.fixture
def line(loops):
    feed = Listener(loops, "Loop 1")
    for n in (1, 2, 3):
        feed.beat(station=f"Loop {n}")
    return feed


def test_nothing_counts_before_a_heartbeat_that_is_not_retained():
    feed = Listener()
    feed.send("tracks/MAIN", "clear", retained=True)
    feed.send("alive", "1", retained=True)
    assert feed["MAIN"] == feed.look().silent[STATION] == "no heartbeat has arrived"
    feed.beat(1, payload="")
    assert (feed["MAIN"], feed["WA"], feed.look().silent, feed.look().good_until) == ("clear", None, {}, 111)


@pytest.mark.parametrize(
    "topic", ["wandoo/TRACKS/ loop  a ", "Wandoo/tracks/Wandoo/LOOP A", "Wandoo/tracks/LOOP%20A"]
)
def test_names_and_states_match_in_any_spelling(feed, topic):
    feed.send(f"/stationlimits/{topic}", "\ufeff Occupied\r\n")
    assert feed["LOOP A"] == "occupied"


@pytest.mark.parametrize("file", LAYOUTS, ids=lambda file: file.stem)
def test_every_thing_has_a_topic_that_reads_as_it(file):
    analysis = layouts(file)
    layout, topics = analysis.layout, Topics(analysis)
    for thing in filter(
        equipment_of, (*layout.tracks.values(), *layout.markers.values(), *layout.nodes.values())
    ):
        for station in topics.stations_for(thing.id):
            topic = state_topic(analysis, station, thing.id)
            assert topics.subject(topic) == (About.EQUIPMENT, station, thing.id) and "#" not in topic


def test_a_name_may_hold_what_a_topic_cannot():
    layout, main = WANDOO.layout, id_of("MAIN")
    tracks = {**layout.tracks, main: replace(layout.tracks[main], name="No. 1/2 + #3, 50%")}
    stations = {STATION: replace(layout.stations[STATION], name="Wandoo/East")}
    odd = LayoutAnalysis(replace(layout, tracks=tracks, stations=stations))
    assert Topics(odd).subject(state_topic(odd, STATION, main)).name == main
    assert Topics(odd).tracks(STATION, train_payload(odd, STATION, [main]).decode()) == ((main,), "")


@pytest.mark.parametrize(
    ("topic", "payload", "why"),
    [
        ("tracks/MAIN", "", "empty"),
        ("tracks/MAIN", b"clear\xff", "garbled"),
        ("tracks/MAIN", "clear" + " " * 1020, "longer than 1,024 bytes"),
        ("tracks/MAIN", "clear\0", "not one of its states"),
        ("tracks/MAIN", "proceed", "not one of its states"),
        ("tracks/MAIN", "unknown", "says that it is unknown"),
        ("tracks/MAIN", "blocked", "only a person"),
        ("tracks/MAIN", "failed-clear", "only a person"),
        ("points/WD11", "normal-secured", "only a person"),
        ("points/WD11", "reverse-secured", "only a person"),
    ],
)
def test_a_bad_payload_makes_only_its_own_thing_unknown(feed, topic, payload, why):
    feed.send("points/WD11", "normal")
    feed.send("signals/WD2", "stop")
    feed.send(topic, payload)
    assert why in feed[topic.partition("/")[2]] and feed["WD2"] == "stop"
    assert why in feed.receiver.monitor().arrived[0].problem


def test_a_heartbeat_lasts_ten_seconds_whatever_else_arrives(feed):
    feed.now += 9.9
    feed.send("tracks/MAIN", "clear")
    feed.send("alive", b"x" * 2000)
    assert feed["MAIN"] == "clear"
    assert said(feed.look(0.11), "MAIN") == "no heartbeat has arrived for 10 s"


@pytest.mark.parametrize("outage", ["seen", "unseen", "will", "broker"])
def test_states_from_before_an_outage_must_be_sent_again(feed, outage):
    feed.send("trains/1K21", "WA")
    if outage == "will":
        feed.beat(payload="Offline")
    elif outage == "broker":
        feed.receiver.lose("the broker went")
    else:
        feed.now += 10.5
    if outage != "unseen":
        assert not feed.look().states
    feed.send("signals/WD2", "stop")
    for _ in range(50):  # A backlog.
        feed.beat(0.001)
    assert not feed.look().states and "further heartbeat" in feed.receiver.status().words
    feed.beat(1)
    assert (feed["MAIN"], feed["WD2"], feed.look().trains) == (NOT_AGAIN, "stop", {})
    feed.send("tracks/MAIN", "clear")
    assert feed.look().states[id_of("MAIN")] == ("clear", feed.now, None)


def test_a_gateway_that_restarts_just_as_its_heartbeat_runs_out_is_heard(feed):
    feed.now += 9.9
    feed.send("signals/WD2", "stop")
    feed.beat(0.2)
    feed.beat(2)
    assert (feed["MAIN"], feed["WD2"]) == (NOT_AGAIN, "stop")


def test_what_a_dead_gateway_left_retained_is_not_revived_by_its_successor():
    feed = Listener()
    feed.send("tracks/MAIN", "clear", retained=True)
    feed.beat(60)
    assert feed["MAIN"] == NOT_AGAIN


def test_a_snapshot_is_the_same_object_until_something_changes(feed):
    first = feed.look()
    feed.now += 1
    feed.send("tracks/MAIN", "clear")
    assert feed.look() is first
    feed.beat()
    later, changed = feed.receiver.snapshot(feed.now)
    assert later.states is first.states and later.good_until == 111 and not changed
    feed.send("signals/WD2", "stop")
    feed.send("trains/1K21", "WA")
    assert said(feed.receiver.snapshot(feed.now, peek=True).indications, "WD2") == "stop"
    assert feed.receiver.snapshot(feed.now).changed == {id_of("WD2"), "train 1K21"}
    assert said(first, "WD2") is None


@pytest.mark.parametrize(
    ("topic", "states", "shown"),
    [
        ("tracks/MAIN", "clear occupied clear", [("occupied", "clear"), ("clear", "occupied")]),
        ("tracks/MAIN", "clear occupied junk clear", [("occupied", "clear"), ("clear", "unknown")]),
        ("tracks/MAIN", "occupied clear occupied", [("occupied", "clear")] * 2),
        ("points/WD11", "normal failed normal", [("normal", "failed")] * 2),
        ("points/WD11", "normal junk normal", [("normal", "unknown")] * 2),
        ("signals/WD2", "stop proceed stop", [("stop", "proceed")] * 2),
    ],
)
def test_a_blip_between_two_snapshots_is_not_lost(feed, topic, states, shown):
    first, *rest = states.split()
    id = id_of(topic.partition("/")[2])
    feed.send(topic, first)
    feed.look()
    for state in rest:
        feed.now += 0.01
        feed.send(topic, state)
    snapshots = [feed.receiver.snapshot(feed.now) for _ in shown]
    assert [each.indications.states[id][::2] for each in snapshots] == shown and id in snapshots[0].changed


def test_the_desks_clock_dates_indications_but_cannot_stretch_a_heartbeat():
    wall = [5000.0]
    receiver = Receiver(WANDOO, live=True, clock=lambda: wall[0])
    receiver.receive(Message(W + "tracks/MAIN", b"clear"), 1)
    receiver.receive(Message(W + "alive", b""), 1)
    assert receiver.snapshot(1).indications.states[id_of("MAIN")].at == 5000
    wall[0] = 1000
    assert receiver.snapshot(5).indications.good_until == 1006
    assert not receiver.snapshot(11).indications.states


def test_each_station_speaks_for_itself_and_for_the_sections_beside_it(line):
    line.send("tracks/MAIN", "occupied", station="Loop 2")
    line.send("tracks/SECTION 1", "clear", station="Loop 2")
    line.send("tracks/SECTION 0", "clear")
    line.send("tracks/SECTION 2", "clear")
    line.send("tracks/Loop 3/MAIN", "clear")
    assert set(line.look().states) == {NAMESPACE + id for id in ("MAIN-2", "section-0", "section-1")}
    assert all("not at or beside Loop 1" in row.problem for row in line.receiver.monitor().unmapped)
    line.beat(8)
    assert set(line.look(2).states) == {NAMESPACE + "section-0"}
    assert line.receiver.status() == (True, "Following 1 of 3 stations.")


@pytest.mark.parametrize(
    ("other", "result"),
    [
        ("clear", "clear"),
        ("occupied", "occupied"),
        ("failed", "Loop 2 says failed and Loop 1 says clear"),
        ("", "its payload was empty"),
    ],
)
def test_a_later_clear_does_not_overrule_the_other_station(line, other, result):
    line.send("tracks/SECTION 1", other, station="Loop 2")
    line.send("tracks/SECTION 1", "clear")
    assert line["SECTION 1"] == result
    assert bool(line.receiver.monitor().disagreements) == (other != "clear")


def test_an_old_clear_does_not_outlive_what_the_other_station_said_since(line):
    line.send("tracks/SECTION 1", "clear")
    line.send("tracks/SECTION 1", "occupied", station="Loop 2")
    assert line["SECTION 1"] == "occupied"
    line.beat(payload="stopped", station="Loop 2")
    assert line["SECTION 1"] == "its gateway has stopped"
    line.beat(1)
    line.send("tracks/SECTION 1", "clear")
    assert line["SECTION 1"] == "clear"


def test_a_gateways_unknown_does_not_hide_what_the_other_station_says(line):
    line.send("tracks/SECTION 1", "unknown")
    assert line["SECTION 1"] == "the gateway says that it is unknown"
    line.send("tracks/SECTION 1", "failed", station="Loop 2")
    assert line["SECTION 1"] == "Loop 1 says unknown and Loop 2 says failed"


def test_two_retained_spellings_that_disagree_are_unknown_until_one_is_sent(feed):
    feed.send("tracks/wa", "occupied", retained=True)
    feed.send("tracks/WA", "clear", retained=True)
    feed.send("tracks/Wa", "clear", retained=True)
    assert feed["WA"] == "occupied"
    assert "two spellings" in feed["WA"]
    feed.send("tracks/WA", "clear")
    assert feed["WA"] == "clear"


def test_two_stations_each_describe_their_part_of_a_train(line):
    line.send("trains/1K21", "SECTION 1")
    line.send("trains/1k21", "1A, section 1", station="Loop 2")
    assert line.look().trains["1K21"].tracks == (NAMESPACE + "section-1", NAMESPACE + "1A-2")
    line.send("trains/1K21", "MAIN", station="Loop 2")
    assert not line.look().trains and "do not join" in line.look().doubts["train 1K21"]
    line.send("trains/1K21", "")
    assert line.look().trains["1K21"].tracks == (NAMESPACE + "MAIN-2",) and not line.look().doubts


@pytest.mark.parametrize("payload", ["NOWHERE", b"\xff", "WA,", "WA," * 400])
def test_a_train_that_cannot_be_read_leaves_its_last_tracks_in_doubt(feed, payload):
    feed.send("trains/1K21", "MAIN")
    feed.send("trains/1K21", payload)
    assert "train 1K21 may be on it" in feed["MAIN"] and not feed.look().trains
    feed.send("trains/1K21", "WA")
    assert feed["MAIN"] == "clear"


def test_a_chattering_thing_is_unknown_until_it_calms(feed):
    for state in ("proceed", "stop") * 60:
        feed.send("signals/WD2", state)
    assert "100 times a second" in feed["WD2"] and feed["MAIN"] == "clear"
    feed.look(1)
    assert said(feed.look(1), "WD2") == "stop"


@pytest.mark.parametrize(
    ("topic", "why"), [("junk/{}", "5,000 messages a second"), ("trains/{}", "5,000 trains")]
)
def test_a_flood_voids_everything(feed, topic, why):
    assert why in next(filter(None, (feed.send(topic.format(n), "WA") for n in range(6000))))
    assert why in feed["MAIN"]
    feed.beat(1)
    feed.beat(1)
    assert feed["MAIN"] == NOT_AGAIN and not feed.look().trains


def test_what_is_kept_is_bounded_however_many_topics_and_trains_come_and_go(feed):
    for n in range(5300):
        feed.beat(0.01)
        feed.send(f"junk/{n}", "x")
        feed.send(f"trains/{n}", "WA" if n % 20 else "WA,NOWHERE")
        feed.look()
        feed.send(f"trains/{n}", "")
    monitor = feed.receiver.monitor()
    reports = feed.receiver._reports
    assert len(monitor.unmapped) == MOST_UNMAPPED and len(monitor.arrived) < 5200
    assert not (reports.trains or reports._spelt or reports._may_hold or feed.look().doubts)


def test_live_working_refuses_a_simulation_and_all_that_it_sent(feed):
    feed.beat(payload="Simulated")
    feed.send("signals/WD2", "stop")
    for _ in range(4):  # The real gateway goes on beating.
        feed.beat(2)
        assert feed.look().simulated and not feed.look().states
    feed.send("trains/1K21", "WA")
    feed.beat(2)
    feed.beat(2)
    assert not (feed.look().simulated or feed.look().silent or feed.look().states or feed.look().trains)


def test_live_working_believes_nothing_that_a_killed_simulation_left_retained():
    feed = Listener()
    for topic, payload in {"tracks/MAIN": "clear", "alive": "simulated", "tracks/WA": "clear"}.items():
        feed.send(topic, payload, retained=True)
    for _ in range(7):
        feed.beat(2)
    assert feed.receiver.status().following and feed["MAIN"] == feed["WA"] == NOT_AGAIN


def test_the_monitor_lists_what_arrived_what_did_not_and_what_meant_nothing(feed):
    feed.send("signals/WD99", "stop\x1b")
    feed.send("signals/MAIN", "stop")
    feed.send("tracks/MAIN", "clear")
    arrived, unmapped, never_heard, _ = feed.receiver.monitor()
    assert arrived[0] == (W + "tracks/MAIN", "clear", 100, 2, (id_of("MAIN"),), "")
    assert (unmapped[1].payload, unmapped[1].problem) == ("stop", "there is no signal called “WD99”")
    assert len(never_heard) == 23 and {id_of("MAIN"), STATION}.isdisjoint(never_heard)


def mapped(live=True):
    rows = [
        ("tc/7", "1", "clear", "MAIN", "12N"),
        ("tc/7", "0", "occupied", "MAIN", "12N"),
        ("p/11/n", "1", "normal", "WD11"),
        ("p/11/n", "0", "not normal", "WD11"),
        ("p/11/r", "1", "reverse", "WD11"),
        ("p/11/r", "0", "not reverse", "WD11"),
        ("berth/1", "*", "train", "WA"),
        ("berth/2", "*", "train", "11A"),
        ("watchdog", "*", "alive", "Wandoo"),
    ]
    mapping = tuple(MappingRow(*row[:3], tuple(map(id_of, row[3:]))) for row in rows)
    return Listener(LayoutAnalysis(replace(WANDOO.layout, mapping=mapping)), live=live)


def test_a_gateways_own_topics_are_read_through_the_mapping():
    feed = mapped()
    assert feed.receiver.subscriptions == ["berth/#", "p/#", "stationlimits/#", "tc/#", "watchdog/#"]
    for topic, payload in {
        "tc/7": "1",
        "p/11/n": "1",
        "p/11/r": "0",
        "berth/1": "1K21",
        "watchdog": "7",
    }.items():
        feed.send(f"/{topic}", payload)
    feed.send("/berth/2", "1K21")
    feed.send("tracks/MAIN", "occupied")
    assert (feed["MAIN"], feed["12N"], feed["WD11"]) == ("clear", "clear", "normal")
    assert feed.look().trains["1K21"].tracks == (id_of("WA"), id_of("11A"))
    feed.send("/berth/1", "6S52")
    feed.send("/tc/7", "2")
    feed.send("/p/11/r", b"\xff")
    assert feed.look().trains["1K21"].tracks == (id_of("11A"),)
    assert "not in the mapping table" in feed["MAIN"] and "garbled" in feed["WD11"]
    feed.send("/p/11/r", "0")
    feed.beat(11)
    feed.beat(1)
    feed.send("/p/11/n", "1")
    assert feed["WD11"] == NOT_AGAIN and not feed.look().trains


def test_practice_follows_a_simulation_by_the_standard_topics_even_with_a_mapping():
    feed = mapped(live=False)
    feed.beat(payload="simulated")
    feed.send("tracks/MAIN", "clear")
    assert feed["MAIN"] == "clear" and feed.look().simulated
    assert feed.receiver.status().words == "Following a simulation of Wandoo."


@pytest.mark.parametrize(
    ("tracks", "watchdogs", "rests_on"),
    [
        (["MAIN-1", "MAIN-2"], [], {1, 2}),
        (["MAIN-2"], [1], {2}),
        (["section-1"], [1], {1}),
        (["section-1"], [2], {2}),
        (["section-1"], [1, 2], {1, 2}),
        (["section-1"], [], {1, 2}),
    ],
)
def test_a_mapped_topic_is_lost_with_any_station_that_may_have_sent_it(loops, tracks, watchdogs, rests_on):
    ids = tuple(NAMESPACE + track for track in tracks)
    rows = [MappingRow(f"dog/{n}", "*", "alive", (id_of(f"Loop {n}", loops),)) for n in watchdogs]
    analysis = LayoutAnalysis(replace(loops.layout, mapping=(MappingRow("tc", "1", "clear", ids), *rows)))
    for stopped in (1, 2, 3):
        feed = Listener(analysis, "Loop 1")
        for n in (1, 2, 3):
            feed.beat(station=f"Loop {n}")
        feed.send("/tc", "1")
        feed.beat(payload="stopped", station=f"Loop {stopped}")
        assert set(feed.look().states) == (set() if stopped in rests_on else set(ids))


def test_a_mapped_track_far_from_any_station_is_still_lost_with_the_heartbeat():
    layout = replace(drawn(LONG, E10={"station": None}), mapping=(MappingRow("tc", "1", "clear", ("E10",)),))
    feed = Listener(LayoutAnalysis(layout), "A")
    feed.beat()
    feed.send("/tc", "1")
    assert feed["E10"] == "clear"
    assert not feed.look(11).states
