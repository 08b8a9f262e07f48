"""The options and output that the commands share."""

import io
import json
import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

from stationlimits.support.errors import InputError

BAD_INPUT = 2
# As a shell reports a command that Ctrl+C or a closed pipe ended.
INTERRUPTED, PIPE_CLOSED = 130, 141
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
RegisterOption = Annotated[
    str | None,
    typer.Option(
        "--register",
        metavar="FILE_OR_URL",
        help="A SQLite file or a postgresql:// URL. By default, this workstation's.",
    ),
]
FeedOption = Annotated[
    str | None,
    typer.Option(
        "--feed",
        metavar="URL",
        help="Take indications from the broker at mqtt://HOST:PORT or mqtts://USER@HOST:PORT.",
    ),
]


def prepare_streams() -> None:
    """Write UTF-8 to a pipe or a file on every system, where Windows would use its code page."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # A program with no console has none.
            discard(name)
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")


def discard(stream: str) -> None:
    setattr(sys, stream, open(os.devnull, "w", encoding="utf-8", errors="replace"))  # noqa: PTH123, SIM115


def flush_or_discard() -> None:
    """Flush the output or drop it, or Python would retry as it exits and change the exit code."""
    for name in ("stdout", "stderr"):
        try:
            getattr(sys, name).flush()
        except OSError:
            discard(name)


def refuse_two_formats(as_json: bool, format: str | None) -> None:
    if as_json and format:
        raise InputError("Give --json or --format, but not both.")


def print_json(**fields: object) -> None:
    print(json.dumps(fields))


def complain(message: object) -> None:
    with suppress(OSError):
        sys.stdout.flush()
    with suppress(OSError):
        print(f"stationlimits: {message}", file=sys.stderr)
