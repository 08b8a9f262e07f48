"""The alarm's sound, played by whichever player the system has."""

import math
import sys
import wave
from array import array
from pathlib import Path

from PySide6.QtCore import QObject, QTemporaryDir, Signal
from PySide6.QtWidgets import QApplication

from stationlimits.desktop.widgets.system_player import SystemPlayer

_RATE, _TONE_SECONDS, _FADE_SAMPLES = 22050, 0.2, 200
_TONES_HZ = (880, 660, 880, 660)
# PipeWire's, PulseAudio's, ALSA's and that of macOS. Each takes a WAV file as its only argument.
_PLAYERS = ("pw-play", "paplay", "aplay", "afplay")


def write_tones(file: Path) -> None:
    count, samples = round(_RATE * _TONE_SECONDS), array("h")
    for hertz in _TONES_HZ:
        for at in range(count):
            loudness = 24000 * min(1, at / _FADE_SAMPLES, (count - at) / _FADE_SAMPLES)
            samples.append(round(loudness * math.sin(math.tau * hertz * at / _RATE)))
    with wave.open(str(file), "wb") as out:
        out.setparams((1, 2, _RATE, 0, "NONE", ""))
        out.writeframes(samples.tobytes())


class AlarmSound(QObject):
    """Plays two tones. It tries each player in turn, and rings the system's bell if none works."""

    # Carries whether a player took the sound.
    played = Signal(bool)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._folder: QTemporaryDir | None = None
        self._player = SystemPlayer(self)
        self._player.ended.connect(self._ended)

    def prepare(self) -> Path | None:
        """Writes the sound, if it is not there. A live desk does so early, in case the disk fills."""
        if self._folder is None or not self._folder.isValid() or not Path(self._folder.path()).is_dir():
            self._folder = QTemporaryDir()
        if not self._folder.isValid():
            return None
        file = Path(self._folder.filePath("alarm.wav"))
        try:
            if not file.exists():
                write_tones(part := file.with_suffix(".part"))
                part.replace(file)
        except OSError:
            return None
        return file

    def play(self) -> None:
        if self._player.is_playing:
            self._player.give_up_on_this_one()  # It has hung, so the next player gets its turn.
            return
        file = self.prepare()
        if sys.platform == "win32" and file:
            import winsound

            try:
                winsound.PlaySound(str(file), winsound.SND_FILENAME | winsound.SND_ASYNC)
            except RuntimeError:
                self._ended(False)
            else:
                self._ended(True)
            return
        self._player.play((name, str(file)) for name in _PLAYERS if file)

    def _ended(self, played: bool) -> None:
        if not played:
            QApplication.beep()
        self.played.emit(played)
