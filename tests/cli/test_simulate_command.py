"""`stationlimits simulate`, against a Mosquitto of the test's own."""

import time
from contextlib import contextmanager
from threading import Thread

import pytest

from stationlimits.feed.address import parse_address
from stationlimits.feed.broker import BrokerSource
from stationlimits.feed.message import Message
from stationlimits.feed.receiver import Receiver
from stationlimits.railway.kinds import State
from stationlimits.support.files import EXAMPLES
from stationlimits.training.simulation.running import broker_watch
from tests.helpers.broker import Gateway, Mosquitto, wait_for
from tests.helpers.desk import command
from tests.helpers.situations import analysis_of

WANDOO = EXAMPLES / "stations" / "wandoo.ttl"
ALIVE, MAIN = "stationlimits/Wandoo/alive", "stationlimits/Wandoo/tracks/MAIN"


@pytest.fixture
def broker(tmp_path, monkeypatch):
    monkeypatch.setattr(broker_watch, "LISTENING_SECONDS", 0.5)
    with Mosquitto(tmp_path) as running:
        yield running


class Heard(list):
    subscriptions = ("#",)
    probe = b""

    def receive(self, message, at):
        if message.topic == "probe":
            self.probe = message.payload
        else:
            self.append(message)

    def lose(self, *_, **__):
        pass

    connected = lose


@contextmanager
def listening(broker):
    """Everything that is retained, and then everything that is sent."""
    heard, source = Heard(), BrokerSource(parse_address(broker.url))
    source.start(heard)
    with Gateway(broker, {}, stations=()) as prober:

        def caught_up():
            word = str(time.monotonic()).encode()
            wait_for(lambda: prober.client.publish("probe", word) and heard.probe == word)

        caught_up()
        yield heard
        caught_up()
    source.stop()


def retained(broker):
    with listening(broker) as heard:
        pass
    return {message.topic: message.payload for message in heard if message.retained}


def simulate(broker, minutes=1):
    return command("simulate", WANDOO, "--feed", broker.url, "--speed", "100", "--minutes", str(minutes))


def leave(broker, states):
    with Gateway(broker, states, stations=()):
        wait_for(lambda: len(retained(broker)) == len(states))


def test_a_practice_desk_follows_it_a_live_one_refuses_it_and_nothing_is_left(broker):
    with listening(broker) as heard:
        assert simulate(broker)[0] == 0
    assert heard[0] == Message(ALIVE, b"simulated")
    assert retained(broker) == {}
    analysis = analysis_of("wandoo")
    practice, live = Receiver(analysis, live=False), Receiver(analysis, live=True)
    for at, message in enumerate(message for message in heard if message.payload):
        practice.receive(message, at / 100)
        live.receive(message, at / 100)
    followed = practice.snapshot(2).indications
    assert followed.simulated and followed.trains and not followed.doubts
    assert State.PROCEED in {indication.state for indication in followed.states.values()}
    assert not live.snapshot(2).indications.states


def test_it_publishes_nothing_where_it_hears_a_real_heartbeat(broker):
    with Gateway(broker, {}, stations=("Elsewhere",)), listening(broker) as heard:
        code, _, said = simulate(broker)
    assert code == 2 and "a real heartbeat" in said
    assert {message.topic for message in heard} == {"stationlimits/Elsewhere/alive"}


def test_it_publishes_nothing_where_a_gateway_has_left_its_states(broker):
    leave(broker, {MAIN: "occupied"})
    code, _, said = simulate(broker)
    assert code == 2 and "not a simulation's" in said
    assert retained(broker) == {MAIN: b"occupied"}


def test_it_stops_and_clears_up_when_a_real_gateway_starts(broker):
    def gateway():
        wait_for(lambda: MAIN in retained(broker))
        with Gateway(broker, {}):
            wait_for(lambda: not retained(broker))

    thread = Thread(target=gateway)
    thread.start()
    code, _, said = simulate(broker, 30)
    thread.join()
    assert code == 2 and "has stopped" in said
    assert retained(broker) == {}


def test_a_live_desk_ignores_what_a_killed_simulation_left_and_the_next_one_clears_it(broker):
    leave(broker, {MAIN: "clear", "stationlimits/Wandoo/trains/9Z99": "WA", ALIVE: "simulated"})
    live = Receiver(analysis_of("wandoo"), live=True)
    for topic, payload in retained(broker).items():
        live.receive(Message(topic, payload, True), 0)
    for at in range(30):
        live.receive(Message(ALIVE, b"1"), at)
        assert not live.snapshot(at).indications.states
        assert not live.snapshot(at).indications.trains
    assert simulate(broker, 0)[0] == 0
    assert retained(broker) == {}


@pytest.mark.parametrize(
    ("flags", "words"),
    [(["--speed", "0"], "--speed"), (["--speed", "nan"], "--speed"), (["--minutes", "-1"], "--minutes")],
)
def test_a_bad_flag_is_named(broker, flags, words):
    code, _, said = command("simulate", WANDOO, "--feed", broker.url, *flags)
    assert code == 2 and words in said


def test_there_is_no_default_broker():
    code, _, said = command("simulate", WANDOO)
    assert code == 2 and "--feed" in said
