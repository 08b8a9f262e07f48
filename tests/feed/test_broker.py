import signal
import time
from contextlib import closing
from dataclasses import replace

import pytest

from stationlimits.feed.address import PASSWORD_VARIABLE, parse_address
from stationlimits.feed.broker import BrokerSource
from stationlimits.feed.following import Feed
from stationlimits.feed.message import Message
from stationlimits.feed.publisher import Publisher
from stationlimits.support.error_log import log_error
from stationlimits.support.errors import InputError
from tests.helpers.broker import PASSWORD, Gateway, Mosquitto, certificate, wait_for
from tests.helpers.feeds import TRAIN_AT_HOME, WANDOO, W, said

PERIOD = 1.5


def following(address, live=True, period=PERIOD):
    address = parse_address(address) if isinstance(address, str) else address
    return closing(Feed(BrokerSource(address, period), WANDOO, live=live))


def main(feed):
    return said(feed.snapshot().indications, "MAIN") or ""


def until(feed, words):
    wait_for(lambda: feed.snapshot() and words in feed.status().words)


def test_a_killed_broker_is_lost_and_a_restarted_one_is_followed_again(tmp_path):
    with (
        Mosquitto(tmp_path, settings=["log_type all"]) as broker,
        Gateway(broker, TRAIN_AT_HOME) as gateway,
        following(broker.url) as feed,
    ):
        wait_for(lambda: main(feed) == "clear")
        broker.kill()
        until(feed, "cannot be reached")
        assert not feed.snapshot().indications.states
        gateway.states = {W + "signals/WD2": "stop"}
        broker.start()
        wait_for(lambda: said(feed.snapshot().indications, "WD2") == "stop")
        assert "not been sent again" in main(feed)
    publishers = {line.split()[4] for line in broker.log().splitlines() if "Received PUBLISH" in line}
    assert publishers == {"gateway"}


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="Windows cannot freeze a process so")
@pytest.mark.parametrize("frozen_for", [0.2, 0.7])
def test_the_backlog_of_a_thawed_broker_does_not_stretch_a_dead_gateways_heartbeat(tmp_path, frozen_for):
    with (
        Mosquitto(tmp_path) as broker,
        Gateway(broker, TRAIN_AT_HOME) as gateway,
        following(broker.url) as feed,
    ):
        wait_for(lambda: main(feed) == "clear")
        broker.process.send_signal(signal.SIGSTOP)
        time.sleep(0.11)
        gateway.beating = False
        runs_out = time.time() + PERIOD
        time.sleep(frozen_for)
        broker.process.send_signal(signal.SIGCONT)
        while time.time() < runs_out + 0.1:
            assert feed.snapshot().indications.good_until < runs_out
            time.sleep(0.01)
        assert not feed.snapshot().indications.states
        gateway.send_all()
        gateway.beating = True
        wait_for(lambda: main(feed) == "clear")


def test_a_flood_is_named_and_the_retained_states_are_read_again_after_it(tmp_path, monkeypatch):
    monkeypatch.setattr("stationlimits.feed.floods.MOST_A_SECOND", 100)
    with (
        Mosquitto(tmp_path) as broker,
        Gateway(broker, TRAIN_AT_HOME) as gateway,
        following(broker.url) as feed,
    ):
        wait_for(lambda: main(feed) == "clear")
        for _ in range(600):
            gateway.client.publish(W + "junk", "x")
        until(feed, "messages a second")
        wait_for(lambda: main(feed) == "clear")
        gateway.send(W + "tracks/MAIN", b"clear" + b" " * 300_000)
        wait_for(lambda: "longer than" in main(feed))


def test_tls_and_a_login(tmp_path):
    with Mosquitto(tmp_path, secure=True) as broker, Gateway(broker, TRAIN_AT_HOME):
        right = parse_address(broker.url)
        for address, words in [
            (right, "Following Wandoo."),
            (replace(right, password="wr0ng-w0rd"), "The broker refused the login."),
            (replace(right, ca_file=certificate(tmp_path, "other")), "certificate is not trusted"),
            (replace(right, ca_file=None), "certificate is not trusted"),
            (replace(right, secure=False, ca_file=None), "may need mqtts://"),
        ]:
            with following(address, period=10) as feed:
                until(feed, words)
                assert (main(feed) == "clear") == (address is right)


def test_a_trusted_certificate_for_another_host_is_refused(tmp_path):
    broker = Mosquitto(tmp_path, secure=True)
    certificate(tmp_path, "broker", host="DNS:other.invalid")
    with broker, following(broker.url, period=10) as feed:
        until(feed, "not trusted: IP address mismatch")


def test_a_simulation_is_refused_live_followed_in_practice_and_leaves_nothing_behind(tmp_path):
    beat, state = Message(W + "alive", b"simulated"), Message(W + "tracks/MAIN", b"clear", True)
    with Mosquitto(tmp_path) as broker:
        with (
            Publisher(parse_address(broker.url)) as publisher,
            following(broker.url) as live,
            following(broker.url, live=False) as practice,
        ):
            wait_for(lambda: publisher.publish([beat, state]) and main(practice) == "clear")
            wait_for(lambda: publisher.publish([beat]) and "never follows" in live.status().words)
            assert not live.snapshot().indications.states
            with following(broker.url) as after_its_last_heartbeat:
                until(after_its_last_heartbeat, "never follows")
            broker.kill()
            wait_for(lambda: not publisher.publish([beat]))
            broker.start()
            wait_for(lambda: not publisher.publish([beat]) and publisher.reconnected())
            assert publisher.publish([beat, state]) and not publisher.reconnected()
        with Gateway(broker, {}), following(broker.url) as later:
            until(later, "Following")
            assert main(later) == ""


@pytest.mark.parametrize(
    ("text", "shown", "password"),
    [
        (" MQTT://Broker ", "mqtt://broker:1883", ""),
        ("mqtts://desk:p@ss/w#rd?@broker/", "mqtts://desk@broker:8883", "p@ss/w#rd?"),
        ("mqtts://a%40b:x%3Dyz%25@[::1]:9", "mqtts://a%40b@[::1]:9", "x=yz%"),
        ("mqtt://desk@broker:1884", "mqtt://desk@broker:1884", PASSWORD),
    ],
)
def test_an_address_keeps_its_password_apart(text, shown, password, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, PASSWORD)
    address = parse_address(text)
    assert (str(address), address.password, parse_address(shown)) == (shown, password, address)
    assert not password or password not in repr(address) + log_error(ValueError(password), "a test").text


@pytest.mark.parametrize(
    "text",
    [
        "",
        "desk:hunter2@broker",
        "http://desk:hunter2@broker",
        "mqtt://desk:hunter2",
        "mqtt://desk:hunter2@",
        "mqtt://:hunter2@broker",
        "mqtt://broker:99999",
        "mqtt://broker/hunter2",
        "mqtt://broker?password=hunter2",
        "mqtt://desk:hunter2@broker?cafile=ca.pem",
        "mqtts://desk:hunter2@broker?cafile=missing.pem",
        f"mqtts://desk:hunter2@broker?cafile={__file__}",
    ],
)
def test_a_bad_address_is_refused_without_being_repeated(text):
    with pytest.raises(InputError) as raised:
        BrokerSource(parse_address(text))
    assert "hunter2" not in str(raised.value)
