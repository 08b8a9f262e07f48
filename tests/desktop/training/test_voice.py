"""Calls spoken aloud."""

import sys

import pytest

from stationlimits.desktop.training.shift.voice import Voice, has_a_voice


@pytest.mark.skipif(sys.platform == "win32", reason="The stand-in voices are shell scripts")
def test_words_reach_the_first_voice_that_works_on_its_standard_input(qtbot, qapp, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert not has_a_voice()
    heard, arguments = tmp_path / "heard", tmp_path / "arguments"
    working = f'echo "$@" > "{arguments}"; /bin/cat >> "{heard}"'
    for name, script in {"say": "exit 1", "espeak-ng": working}.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o700)
    voice = Voice(qapp)
    voice.say("--help Zoë, 1K21 is at STOP. ")
    voice.say("25 km/h")
    qtbot.waitUntil(lambda: heard.exists() and heard.read_bytes().endswith(b"hour"))
    assert heard.read_text("utf-8") == "--help Zoë, 1 K 2 1 is at STOP. 25 kilometres an hour"
    assert "help" not in arguments.read_text()
    voice.stop()
    (tmp_path / "espeak-ng").unlink()
    with qtbot.waitSignal(voice.failed):
        voice.say("Control.")
