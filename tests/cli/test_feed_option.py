import json

import pytest
from pypdf import PdfReader

from tests.helpers.broker import PASSWORD, Gateway, Mosquitto
from tests.helpers.cases import saved
from tests.helpers.feeds import TRAIN_AT_HOME, W


@pytest.fixture
def broker(tmp_path):
    with Mosquitto(tmp_path, secure=True) as broker:
        yield broker


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({}, 0),
        ({"tracks/MAIN": "occupied", "trains/6S52": "MAIN"}, 1),
        ({"points/WD11": "reverse"}, 1),
        ({"tracks/MAIN": ""}, 3),
        ({"points/WD11": "normal-secured"}, 3),
        ({"signals/WD2": "proceed"}, 3),
    ],
)
def test_check_judges_by_the_feed_and_not_by_assume_normal(run, broker, tmp_path, changes, code):
    with Gateway(broker, TRAIN_AT_HOME | {W + topic: payload for topic, payload in changes.items()}):
        exited, out, err = run("check", saved(tmp_path), "--json", f"--feed={broker.url}")
    feed = json.loads(out)["feed"]
    assert (exited, feed["silent"], feed["simulated"]) == (code, {}, False), out
    assert feed["indicated"]["tracks"]["WA"]["state"] == "occupied"
    assert feed["indicated"]["trains"]["1K21"]["tracks"] == ["WA"]
    assert bool(feed["disagreements"]) == ("signals/WD2" in changes)
    assert ("points" in feed["unknown"]) == ("normal-secured" in changes.values())
    assert PASSWORD not in out + err


def test_retained_states_and_a_retained_heartbeat_permit_nothing(run, broker, tmp_path, monkeypatch):
    monkeypatch.setattr("stationlimits.cli.feed_option.WAIT_SECONDS", 0.5)
    with Gateway(broker, TRAIN_AT_HOME | {W + "alive": "1"}, stations=()):
        code, out, _ = run("check", saved(tmp_path), "--feed", broker.url)
    assert code == 3 and "Nothing is indicated." in out and PASSWORD not in out


def test_check_marks_what_it_makes_of_a_simulation(run, broker, tmp_path):
    with Gateway(broker, TRAIN_AT_HOME, payload="simulated"):
        code, out, _ = run("check", saved(tmp_path), "--feed", broker.url, "--pdf", tmp_path / "it.pdf")
    assert code == 0 and "Following a simulation of Wandoo." in out
    assert "TRAINING" in PdfReader(tmp_path / "it.pdf").pages[0].extract_text()


def test_issue_rests_on_a_live_feed_and_records_no_password(run, broker, tmp_path, monkeypatch):
    register = tmp_path / "register.sqlite"

    def issue():
        arguments = ("--controller", "Kim", "--register", register, "--feed", broker.url, "--json")
        code, out, _ = run("issue", saved(tmp_path), *arguments)
        return code, json.loads(out)

    with Gateway(broker, TRAIN_AT_HOME, payload="simulated"):
        code, said = issue()
        assert code == 2 and "simulated" in said["error"]
    with monkeypatch.context() as patch:
        patch.setattr("stationlimits.cli.feed_option.WAIT_SECONDS", 0.3)
        code, said = issue()
        assert (code, said["number"], list(said["feed"]["silent"])) == (3, None, ["Wandoo"])
    with Gateway(broker, TRAIN_AT_HOME | {W + "points/WD11": "reverse"}) as gateway:
        assert issue()[0] == 1
        gateway.send(W + "points/WD11", "normal")
        code, said = issue()
        assert (code, said["number"]) == (0, 1)
        assert said["feed"]["indicated"]["points"]["WD11"]["state"] == "normal"
    assert run("register", "verify", "--register", register)[0] == 0
    kept = b"".join(file.read_bytes() for file in tmp_path.glob("register.sqlite*"))
    assert PASSWORD.encode() not in kept
