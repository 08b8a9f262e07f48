from pathlib import Path

import pytest

from stationlimits.feed.following import Feed
from stationlimits.feed.message import Message
from stationlimits.feed.replay import Replay
from stationlimits.feed.source import SteppedSource
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.support.errors import InputError
from tests.helpers.feeds import WANDOO, W, said

# The payload of MAIN at each second. The heartbeat stops from 6 s to 20 s.
MAIN = {1: b"clear", 3: b"occupied", 4: b"\xff", 5: b"clear" + b" " * 5000, 6: b"clear", 23: b"occupied"}


def scripted():
    def step(_):
        second = round(source.position)
        messages = [] if 6 < second < 20 else [Message(W + "alive", b"1")]
        return messages + ([Message(W + "tracks/MAIN", MAIN[second])] if second in MAIN else [])

    source = SteppedSource("a script", step)
    return source


def playing(source):
    source.paused = True
    return Feed(source, WANDOO, live=False)


def watch(feed, seconds):
    seen = []
    for _ in range(seconds):
        feed.source.advance(1)
        seen.append(said(feed.snapshot().indications, "MAIN"))
    return seen


@pytest.fixture
def recorded(tmp_path):
    """A recording that was begun part-way, as a kill would have left it, and what was seen meanwhile."""
    feed = playing(scripted())
    watch(feed, 1)
    feed.record(tmp_path / "open.feed")
    seen = watch(feed, 23)
    (file := tmp_path / "killed.feed").write_bytes(feed.recording.read_bytes())
    feed.close()
    return file, seen


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_replay_shows_what_was_seen_and_stops_on_its_last_picture(recorded, encoding):
    file, seen = recorded
    file.write_text(file.read_text() + "\n", encoding=encoding, newline="\r\n")
    feed = playing(Replay(file))
    assert watch(feed, 23) == seen and seen[0] == "clear" and len(set(seen)) == 7
    assert feed.source.ended and watch(feed, 20)[-1] == "occupied"


def test_a_last_line_that_was_cut_short_is_passed_over(recorded):
    file, _ = recorded
    whole = file.read_bytes()
    for cut in range(2, whole[:-1][::-1].index(b"\n") + 2):
        file.write_bytes(whole[:-cut] + b"\0" * (cut % 2))
        assert Replay(file).length == 22


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"payload": "occupied"}', '"payl', "line 5: The recording is damaged"),
        ('"t": 3.0', '"t": 0.5', "line 6: The recording is damaged"),
        ('"t": 3.0', '"t": NaN', "line 6: The recording is damaged"),
        ('{"t": 23.0,', '{"t": 23.0,,', "line 17: The recording is damaged"),
        ('"version": 1', '"version": 2', "later version"),
        ("Station Limits", "Other", "not a recording"),
    ],
)
def test_other_damage_is_an_error_since_a_lost_line_could_hide_a_train(recorded, old, new, words):
    file, _ = recorded
    file.write_text(file.read_text().replace(old, new, 1))
    with pytest.raises(InputError, match=words):
        Replay(file)


def test_pause_and_speed(recorded, monkeypatch):
    now = [0.0]
    monkeypatch.setattr("stationlimits.feed.source.time", type("Time", (), {"monotonic": lambda: now[0]}))
    replay = Replay(recorded[0])
    feed = Feed(replay, WANDOO, live=False, clock=lambda: now[0])
    replay.speed, now[0] = 4, 0.5
    assert said(feed.snapshot().indications, "MAIN") == "occupied"
    replay.paused, now[0] = True, 600
    paused = feed.snapshot().indications
    assert (said(paused, "MAIN"), replay.position, paused.good_until) == ("occupied", 2, 610)
    feed.close()


def test_live_working_takes_neither_a_replay_nor_a_demonstration(recorded):
    for source in (Replay(recorded[0]), scripted()):
        with pytest.raises(InputError, match="only in practice"):
            Feed(source, WANDOO, live=True)


def test_another_layout_keeps_the_states_in_hand():
    feed = playing(scripted())
    watch(feed, 1)
    feed.use(LayoutAnalysis(WANDOO.layout))
    assert not feed.snapshot().indications.states and watch(feed, 1) == ["clear"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="There is no device that is always full")
def test_a_full_disk_stops_the_recording_but_not_the_feed(tmp_path):
    feed = playing(scripted())
    feed.record(tmp_path / "full.feed")
    feed._tap.recorder._stream.close()
    feed._tap.recorder._stream = Path("/dev/full").open("ab")  # noqa: SIM115
    assert watch(feed, 2) == ["clear", "clear"]
    assert feed.recording_problem == "The recording has stopped: no space left on device."
    feed.close()
