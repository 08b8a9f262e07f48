"""A Mosquitto on loopback, and a gateway in another process that publishes a corridor's traffic to it."""

import json
import shutil
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice
from pathlib import Path
from threading import Thread

from paho.mqtt.client import Client
from paho.mqtt.enums import CallbackAPIVersion

from stationlimits.feed.message import Message
from tools.benchmark.traffic import CHANGES_A_SECOND, Traffic

MOSQUITTO = shutil.which("mosquitto") or shutil.which("mosquitto", path="/usr/sbin")
_HOST, _TICK = "127.0.0.1", 0.01


class Gateway:
    def __init__(self, process: "subprocess.Popen[str]", url: str) -> None:
        assert process.stdin and process.stdout
        self.url, self._orders, self._answers = url, process.stdin, process.stdout

    def send(self, message: Message, after: float = 0) -> None:
        """Has one more change published, after so many seconds."""
        print(json.dumps([message.topic, message.payload.decode(), after]), file=self._orders, flush=True)

    def sent_at(self) -> float:
        """When that was, by `time.monotonic`, which processes share. Call it once for each change."""
        return float(self._answers.readline())


@contextmanager
def running_gateway(folder: Path, stations: int) -> Iterator[Gateway]:
    assert MOSQUITTO
    with socket.socket() as free:
        free.bind((_HOST, 0))
        port = free.getsockname()[1]
    (settings := folder / "mosquitto.conf").write_text(f"listener {port} {_HOST}\nallow_anonymous true\n")
    with ExitStack() as stack:
        broker = stack.enter_context(subprocess.Popen([MOSQUITTO, "-c", settings], stderr=subprocess.DEVNULL))
        stack.callback(broker.kill)
        while not _is_listening(port):
            assert broker.poll() is None, "Mosquitto did not start"
            time.sleep(0.05)
        command = [sys.executable, "-m", "tools.benchmark.gateway", str(port), str(stations)]
        pipe = subprocess.PIPE
        process = stack.enter_context(subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True))
        stack.callback(process.kill)
        yield Gateway(process, f"mqtt://{_HOST}:{port}")


def _is_listening(port: int) -> bool:
    with suppress(OSError), socket.create_connection((_HOST, port)):
        return True
    return False


def _publish_traffic(client: Client, traffic: Traffic) -> None:
    for each in traffic.states():
        client.publish(each.topic, each.payload, retain=True)
    began, sent, beats = time.monotonic(), 0, 0
    while True:
        seconds = time.monotonic() - began
        if seconds >= beats:
            beats += 1
            for each in traffic.heartbeats():
                client.publish(each.topic, each.payload)
        for each in islice(traffic.changes, int(seconds * CHANGES_A_SECOND) - sent):
            client.publish(each.topic, each.payload, retain=True)
            sent += 1
        time.sleep(_TICK)


def main(port: int, stations: int) -> None:
    client = Client(CallbackAPIVersion.VERSION2)
    client.connect(_HOST, port)
    client.loop_start()
    Thread(target=_publish_traffic, args=(client, Traffic(stations)), daemon=True).start()
    for topic, payload, after in map(json.loads, sys.stdin):
        time.sleep(after)
        print(time.monotonic(), flush=True)
        client.publish(topic, payload, retain=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
