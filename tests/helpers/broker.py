"""A Mosquitto broker of the tests' own, on loopback, and a gateway that publishes to it."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import suppress
from threading import Event, Thread

import pytest

USER, PASSWORD = "desk", "s3cret@w0rd"


def wait_for(condition, seconds=20):
    give_up = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < give_up, "It did not happen in time."
        time.sleep(0.01)
    return result


def _tool(name):
    found = shutil.which(name) or shutil.which(name, path="/usr/sbin")
    return found or (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


def certificate(folder, name, host="IP:127.0.0.1"):
    """A self-signed certificate, with its key beside it."""
    arguments = "req -x509 -nodes -days 2 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -subj /CN=test"
    arguments += f" -addext subjectAltName={host} -keyout {name}.key -out {name}.pem"
    subprocess.run([_tool("openssl"), *arguments.split()], cwd=folder, check=True, capture_output=True)
    return folder / f"{name}.pem"


class Mosquitto:
    """Use it with `with`. A `secure` one needs TLS and a login."""

    def __init__(self, folder, secure=False, settings=()):
        self.program, self.folder = _tool("mosquitto"), folder
        with socket.socket() as free:
            free.bind(("127.0.0.1", 0))
            self.port = free.getsockname()[1]
        self.url = f"mqtt://127.0.0.1:{self.port}"
        # Started as root, it would otherwise become a user who cannot read the test's folder.
        lines = ["user root", f"listener {self.port} 127.0.0.1", f"allow_anonymous {not secure}".lower()]
        self.ca_file = certificate(folder, "broker") if secure else None
        if secure:
            add_user = [_tool("mosquitto_passwd"), "-c", "-b", "logins", USER, PASSWORD]
            subprocess.run(add_user, cwd=folder, check=True)
            lines += ["certfile broker.pem", "keyfile broker.key", "password_file logins"]
            self.url = f"mqtts://{USER}:{PASSWORD}@127.0.0.1:{self.port}?cafile={self.ca_file}"
        (folder / "mosquitto.conf").write_text("\n".join([*lines, *settings, ""]))

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()

    def start(self):
        with (self.folder / "mosquitto.log").open("ab") as log:
            self.process = subprocess.Popen(
                [self.program, "-c", "mosquitto.conf"], cwd=self.folder, stderr=log
            )
        wait_for(self._listening)

    def _listening(self):
        assert self.process.poll() is None, self.log()
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
            return True

    def log(self):
        return (self.folder / "mosquitto.log").read_text()

    def kill(self):
        self.process.kill()
        self.process.wait()


class Gateway:
    """Use it with `with`. It retains its states and then beats, and does so again on each connection."""

    def __init__(self, broker, states, stations=("Wandoo",), payload="1", every=0.05):
        from paho.mqtt.client import CallbackAPIVersion, Client  # Slow to import.

        self.states, self.beating = dict(states), True
        self._stations, self._payload, self._every = stations, payload, every
        self._ready, self._done = Event(), Event()
        self.client = client = Client(CallbackAPIVersion.VERSION2, client_id="gateway")
        if broker.ca_file:
            client.tls_set(str(broker.ca_file))
            client.username_pw_set(USER, PASSWORD)
        client.reconnect_delay_set(0.05, 0.05)
        client.on_connect, client.on_disconnect = self._connected, lambda *_: self._ready.clear()
        client.connect("127.0.0.1", broker.port)
        self._thread = Thread(target=self._beat, daemon=True)

    def __enter__(self):
        self.client.loop_start()
        self._thread.start()
        assert self._ready.wait(20)
        return self

    def __exit__(self, *_):
        self._done.set()
        self._thread.join()
        self.client.disconnect()
        self.client.loop_stop()

    def _connected(self, *_):
        self.send_all()
        self._ready.set()

    def send_all(self):
        for topic, payload in list(self.states.items()):
            self.send(topic, payload)

    def send(self, topic, payload):
        self.states[topic] = payload
        self.client.publish(topic, payload, retain=True)

    def _beat(self):
        while not self._done.wait(self._every):
            for station in self._stations if self.beating and self._ready.is_set() else ():
                self.client.publish(f"stationlimits/{station}/alive", self._payload)
