"""Speaking calls aloud, where the system has a voice."""

import re
from collections import deque

from PySide6.QtCore import QObject, QTimer, Signal

from stationlimits.desktop.widgets.system_player import SystemPlayer, installed

_WINDOWS = (
    "Add-Type -AssemblyName System.Speech; "
    "$words = [IO.StreamReader]::new([Console]::OpenStandardInput(), [Text.Encoding]::UTF8).ReadToEnd(); "
    "(New-Object System.Speech.Synthesis.SpeechSynthesizer).Speak($words)"
)
# Those of macOS, Linux and Windows. Each reads its words from standard input.
_VOICES = (
    ("say",),
    ("espeak-ng", "-v", "en-gb", "-b", "1", "--stdin"),
    ("espeak", "-v", "en-gb", "-b", "1", "--stdin"),
    ("powershell", "-NoProfile", "-NonInteractive", "-Command", _WINDOWS),
)
# At speed the calls come faster than they can be spoken, and an old one would mislead.
_MOST_WAITING = 2
_LONGEST_MS = 90_000


def has_a_voice() -> bool:
    return bool(installed(_VOICES))


def for_speaking(words: str) -> str:
    """Spells out names such as 1K21, and drops the brackets that a voice would take as commands."""
    plain = re.sub(r"[\[\]<>]", " ", words).replace("km/h", "kilometres an hour")
    return re.sub(r"\b(?=[A-Z0-9]*[A-Z])(?=[A-Z]*[0-9])[A-Z0-9]+\b", lambda name: " ".join(name[0]), plain)


class Voice(QObject):
    """Says one thing at a time."""

    failed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: deque[str] = deque(maxlen=_MOST_WAITING)
        self._player = SystemPlayer(self)
        self._player.ended.connect(self._ended)
        self._hung = QTimer(self, singleShot=True, interval=_LONGEST_MS)
        self._hung.timeout.connect(self._player.give_up_on_this_one)

    def say(self, words: str) -> None:
        self._waiting.append(for_speaking(words))
        self._say_next()

    def stop(self) -> None:
        self._waiting.clear()
        self._hung.stop()
        self._player.stop()

    def _say_next(self) -> None:
        if self._waiting and not self._player.is_playing:
            self._hung.start()
            self._player.play(_VOICES, self._waiting.popleft())

    def _ended(self, spoken: bool) -> None:
        self._hung.stop()
        if spoken:
            self._say_next()
        else:
            self._waiting.clear()
            self.failed.emit()
