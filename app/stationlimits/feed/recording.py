"""A recording of a feed: a line of JSON for its heading, and then one for each thing that happened."""

import json
from base64 import b64decode, b64encode
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from datetime import datetime
from io import TextIOWrapper
from pathlib import Path
from typing import Any, NamedTuple

from stationlimits.feed.floods import MOST_BYTES
from stationlimits.feed.message import Message
from stationlimits.support.errors import InputError, reason_for
from stationlimits.support.files import write_whole
from stationlimits.support.text_files import one_line

SUFFIX = ".feed"
VERSION = 1
_FORMAT = "Station Limits feed recording"
_LONGEST_LINE = 32_000
_LONGEST_TOPIC = 2000
_LONGEST_SECONDS = 366 * 86400


class Entry(NamedTuple):
    """A message, or the reason why the source was lost. With neither, the source was connected."""

    seconds: float
    message: Message | None = None
    lost: str = ""
    outage: bool = True


class Recorder:
    """Writes a recording. What has been flushed survives a kill. If writing fails, `problem` says why."""

    def __init__(self, file: Path, source: str, began: float) -> None:
        self.file, self.problem = file, ""
        when = datetime.fromtimestamp(began).astimezone().isoformat(timespec="seconds")
        write_whole(file, _line({"format": _FORMAT, "version": VERSION, "began": when, "source": source}))
        try:
            self._stream = file.open("ab")
        except OSError as error:
            raise InputError(f"Cannot record: {reason_for(error)}.", file) from error

    def add(self, entry: Entry) -> None:
        fields: dict[str, object] = {"t": round(entry.seconds, 3)}
        if entry.message:
            # One byte too many is enough for the replay to find it oversized too.
            fields["topic"], payload = (
                entry.message.topic[:_LONGEST_TOPIC],
                entry.message.payload[: MOST_BYTES + 1],
            )
            try:
                fields["payload"] = payload.decode()
            except UnicodeDecodeError:
                fields["base64"] = b64encode(payload).decode()
            fields |= {"retained": True} if entry.message.retained else {}
        elif entry.lost:
            fields |= {"lost": entry.lost, "outage": entry.outage}
        else:
            fields["connected"] = True
        self._write(_line(fields))

    def flush(self) -> None:
        self._write(None)

    def close(self) -> None:
        self.flush()
        with suppress(OSError):
            self._stream.close()

    def _write(self, line: bytes | None) -> None:
        try:
            if not self.problem:
                self._stream.write(line) if line else self._stream.flush()
        except OSError as error:
            self.problem = f"The recording has stopped: {reason_for(error)}."


def _line(fields: dict[str, object]) -> bytes:
    return json.dumps(fields).encode() + b"\n"


class Recording:
    """A recording's file, checked from end to end. It is read a line at a time, however long it is."""

    def __init__(self, file: Path) -> None:
        self.file = file
        with closing(self._lines()) as lines:
            _, heading = next(lines, (0, None))
        if not isinstance(heading, dict) or heading.get("format") != _FORMAT:
            raise InputError("This is not a recording of a feed.", file)
        if heading.get("version") != VERSION:
            raise InputError("This recording is from a later version of Station Limits, or is damaged.", file)
        try:
            self.began = datetime.fromisoformat(heading["began"]).astimezone()
        except (KeyError, TypeError, ValueError, OverflowError, OSError):
            raise InputError("The recording does not say when it began.", file) from None
        self.length = max((entry.seconds for entry in self.entries()), default=0.0)

    def entries(self) -> Generator[Entry, None, None]:
        """A last line that was cut short is passed over. Any other that is damaged is an error."""
        seconds = 0.0
        with closing(self._lines()) as lines:
            next(lines, None)
            for number, fields in lines:
                if fields is None and not any(True for _ in lines):
                    return
                entry = _entry(fields)
                if entry is None or not seconds <= entry.seconds <= _LONGEST_SECONDS:
                    raise InputError("The recording is damaged here.", self.file, number)
                seconds = entry.seconds
                yield entry

    def _lines(self) -> Generator[tuple[int, Any], None, None]:
        """Each line's number and its JSON, or None if it may have been cut short."""
        try:
            if not self.file.is_file():
                raise InputError("Cannot open the recording: there is no such file.", self.file)
            with self.file.open("rb") as stream:
                encoding = json.detect_encoding(stream.peek(4)[:4])
                with TextIOWrapper(stream, encoding, errors="replace") as text:
                    yield from _parsed(iter(lambda: text.readline(_LONGEST_LINE), ""))
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot open the recording: {reason_for(error)}.", self.file) from error


def _parsed(lines: Iterator[str]) -> Iterator[tuple[int, Any]]:
    for number, whole in enumerate(lines, 1):
        # A power cut can leave a run of NULs at the end of a file.
        if line := whole.strip().strip("\0\x1a\ufeff"):
            try:
                yield number, json.loads(line)
            except (ValueError, RecursionError):
                yield number, {} if whole.endswith("}\n") else None


def _entry(fields: Any) -> Entry | None:
    match fields:
        case {"t": int() | float() as seconds, "topic": str(topic)}:
            try:
                payload = fields["payload"].encode() if "payload" in fields else b64decode(fields["base64"])
            except (AttributeError, KeyError, TypeError, ValueError):
                return None
            return Entry(seconds, Message(topic, payload, bool(fields.get("retained"))))
        case {"t": int() | float() as seconds, "lost": str(reason), "outage": bool(outage)}:
            return Entry(seconds, lost=one_line(reason)[:200] or "the feed was lost", outage=outage)
        case {"t": int() | float() as seconds, "connected": True}:
            return Entry(seconds)
    return None
