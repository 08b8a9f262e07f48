"""What a gateway says is not believed while anything contradicts it, or once it may be out of date."""

from dataclasses import replace

import pytest

from stationlimits.feed.heartbeats import Heartbeats
from stationlimits.feed.mapping import MappingTable
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import MappingRow
from tests.helpers.feeds import WANDOO, Listener, id_of
from tests.helpers.sketch import STRAIGHT, drawn

BERTH = [("beat", "*", "alive", "Wandoo"), ("berth", "*", "train", "MAIN"), ("tc", "1", "clear", "MAIN")]


def table(*rows, **fields):
    mapping = tuple(MappingRow(*row[:3], row[3:], **fields) for row in rows)
    return MappingTable(replace(drawn(STRAIGHT), mapping=mapping))


def gateway(live=True, rows=BERTH):
    mapping = tuple(MappingRow(*row[:3], (id_of(row[3]),)) for row in rows)
    feed = Listener(LayoutAnalysis(replace(WANDOO.layout, mapping=mapping)), live=live)
    feed.beat()
    feed.send("/beat", "1")
    feed.send("/tc", "1")
    assert feed["MAIN"] == "clear"
    return feed


def two_stations():
    beats = Heartbeats("AB", 10)
    beats.beat("A", 0)
    beats.beat("B", 5)
    return beats


def test_indications_last_only_as_long_as_the_oldest_heartbeat():
    assert two_stations().deadline == 10


def test_what_came_soon_after_a_gateways_last_heartbeat_is_stale_when_it_returns():
    beats = two_stations()
    beats.expire(10)
    assert beats.beat("A", 10) == 5


def test_a_second_outage_starts_the_wait_for_two_heartbeats_again():
    beats = two_stations()
    for at in (6, 8):
        beats.silence("A", "lost")
        beats.beat("A", at)
    assert "A" in beats.silent


@pytest.mark.parametrize(
    ("said", "state"),
    [
        (["stop", "unknown"], "unknown"),
        (["stop", "not stop"], "unknown"),
        (["failed", "proceed"], "unknown"),
        (["failed", "stop"], "failed"),
    ],
)
def test_one_topic_does_not_outweigh_another(said, state):
    rows = [(word, "1", word, "S2") for word in said]
    assert table(*rows).state_of("S2", dict.fromkeys(said, "1")).state == state


def test_a_payload_says_nothing_of_a_thing_that_only_another_payload_names():
    assert (
        table(("t", "1", "clear", "M1"), ("t", "2", "clear", "M2")).state_of("M2", {"t": "1"}).state
        == "unknown"
    )


@pytest.mark.parametrize("payload", ["7", "*"])
def test_no_state_is_read_from_a_row_for_any_payload(payload):
    assert table(("t", "*", "clear", "M1")).state_of("M1", {"t": payload}).state == "unknown"


def test_only_a_row_that_says_so_is_a_heartbeat_and_an_unchecked_berth_is_none():
    assert not table(("t", "1", "unknown", "A")).heartbeats("t", "1")
    assert not table(("t", "*", "train", "M1"), to_check=True).berths


@pytest.mark.parametrize("payload", [b"\xff", "x" * 200])
def test_a_berth_that_cannot_be_read_keeps_its_train_in_doubt(payload):
    feed = gateway()
    feed.send("/berth", "1K21")
    feed.send("/berth", payload)
    assert "1K21 may be on it" in feed["MAIN"]


@pytest.mark.parametrize("rows", [BERTH, BERTH[1:]], ids=["mapped heartbeat", "standard heartbeat"])
def test_a_mapped_state_counts_for_nothing_once_the_heartbeat_has_run_out(rows):
    feed = gateway(rows=rows)
    feed.now += 10
    assert "no heartbeat" in feed["MAIN"]


def test_what_a_gateway_said_is_void_once_a_simulation_takes_its_place():
    feed = gateway(live=False)
    feed.beat(payload="simulated")
    assert feed["MAIN"] != "clear"


def test_a_description_in_doubt_puts_its_new_tracks_in_doubt_as_well():
    feed = Listener()
    feed.beat()
    feed.send("tracks/MAIN", "clear")
    feed.send("trains/1K21", "WA")
    feed.send("trains/1K21", "MAIN, nowhere")
    assert "1K21 may be on it" in feed["MAIN"]


@pytest.mark.parametrize(
    ("topic", "payloads"), [("tracks/MAIN", ["failed", "clear", "clear"]), ("trains/K", ["MAIN", "WA"])]
)
def test_retained_spellings_that_disagree_are_not_settled_by_the_last(topic, payloads):
    feed = Listener()
    feed.send("tracks/MAIN", "clear", retained=True)
    for spelling, payload in zip((topic, topic.lower(), topic.upper()), payloads, strict=False):
        feed.send(spelling, payload, retained=True)
    feed.beat()
    assert feed["MAIN"] != "clear"


@pytest.mark.parametrize(("topic", "payload"), [("tracks/MAIN", "clear"), ("trains/1K21", "MAIN")])
def test_what_arrives_between_two_losses_is_void_too(topic, payload):
    feed = Listener()
    feed.receiver.lose("the broker is lost")
    feed.send(topic, payload)
    feed.receiver.lose("the broker is lost")
    feed.beat(1)
    feed.beat(2)
    assert feed["MAIN"] != "clear"
    assert not feed.look().trains


def test_a_description_from_a_silent_station_does_not_count():
    feed = Listener()
    feed.send("trains/1K21", "MAIN")
    assert not feed.look().trains
