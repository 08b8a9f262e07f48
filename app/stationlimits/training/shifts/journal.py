"""A shift's journal: a line for the shift, and then a line for each action as it is taken.

A shift repeats exactly from its journal, so one that was cut off can be resumed.
"""

import json
import os
import uuid
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from pathlib import Path

from stationlimits.support.errors import InputError, reason_for
from stationlimits.support.files import data_folder, write_whole
from stationlimits.training.shifts.actions import Finish, Timed, from_stored, stored
from stationlimits.training.shifts.file import parse_shift, shift_text
from stationlimits.training.shifts.shift import DAY, Shift

FORMAT_VERSION = 1
_BEGAN = "%Y%m%dT%H%M%SZ"
_DAMAGE = (ValueError, TypeError, KeyError, AttributeError, RecursionError, OverflowError)


@dataclass(frozen=True)
class Sitting:
    """One trainee's attempt at a shift, as far as it has gone."""

    shift: Shift
    trainee: str
    assessment: bool
    # The day on which it is set, for the register's dates and for rules that begin or end on a date.
    day: date
    actions: tuple[Timed, ...] = ()
    reached: int = 0
    rewinds: int = 0

    @property
    def finished(self) -> bool:
        return any(isinstance(action, Finish) for _, action in self.actions)


def sitting_text(sitting: Sitting) -> str:
    head = {
        "format_version": FORMAT_VERSION,
        "trainee": sitting.trainee,
        "assessment": sitting.assessment,
        "day": sitting.day.isoformat(),
        "rewinds": sitting.rewinds,
        "shift": shift_text(sitting.shift),
    }
    return _lines([head, *map(stored, sitting.actions), {"at": sitting.reached}])


def _lines(entries: Iterable[object]) -> str:
    return "".join(f"{json.dumps(entry, separators=(',', ':'))}\n" for entry in entries)


def parse_sitting(text: str) -> Sitting:
    """A last line that was cut short is left out, since that is what a crash leaves."""
    lines, number = text.split("\n")[:-1], 1
    try:
        head = json.loads(lines[0] if lines else "")
        if head["format_version"] != FORMAT_VERSION:
            raise InputError("This journal is from a newer release. Update Station Limits to open it.")
        shift, day = parse_shift(head["shift"]), date.fromisoformat(head["day"])
        trainee, assessment, rewinds = str(head["trainee"]), bool(head["assessment"]), int(head["rewinds"])
        actions, reached = [], 0
        for line in lines[1:]:
            number, entry = number + 1, json.loads(line)
            if not reached <= (reached := int(entry["at"])) <= DAY:
                raise ValueError
            actions += [from_stored(entry)] if "do" in entry else []
    except _DAMAGE:
        raise InputError("This is not a shift's journal, or it is damaged.", line=number) from None
    return Sitting(shift, trainee, assessment, day, tuple(actions), reached, rewinds)


def read_journal(file: Path) -> Sitting:
    try:
        return parse_sitting(file.read_text("utf-8", errors="replace"))
    except OSError as error:
        raise InputError(f"The journal cannot be read: {reason_for(error)}.", file) from None
    except InputError as error:
        raise error.located(file) from None


def _folder() -> Path:
    return data_folder() / "shift-journals"


def new_journal_file() -> Path:
    return _folder() / f"{datetime.now(UTC):{_BEGAN}}-{uuid.uuid4().hex}.jsonl"


def began(file: Path) -> datetime:
    """When a journal was begun, by its name. For one that has been renamed, it is now."""
    try:
        return datetime.strptime(file.name.partition("-")[0], _BEGAN).replace(tzinfo=UTC)
    except ValueError:
        return datetime.now(UTC)


def has_journals() -> bool:
    """Whether there may be a shift to resume. This reads none of them."""
    return any(_folder().glob("*.jsonl"))


def unfinished() -> dict[Path, Sitting]:
    """Each shift that was cut off, if only before its debrief was kept, by its journal, newest first."""
    found = {}
    for file in sorted(_folder().glob("*.jsonl"), key=os.path.getmtime, reverse=True):
        with suppress(InputError):
            found[file] = read_journal(file)
    return found


def refuse_if_being_assessed(shift: Shift) -> None:
    """Nobody may leave an assessment, see how the shift goes, and go on with it."""
    for sitting in unfinished().values():
        if sitting.assessment and sitting.shift.id == shift.id:
            raise InputError(
                f"{sitting.trainee} has not finished an assessment on this shift. Resume it, and finish it."
            )


def discard(file: Path) -> None:
    with suppress(OSError):
        file.unlink()


class Journal:
    """Writes a sitting to a file, and adds to it. If the disk fails the shift goes on, with a `failure`."""

    def __init__(self, file: Path, sitting: Sitting) -> None:
        self.file, self.failure = file, ""
        with suppress(OSError):  # Writing the file then says why.
            file.parent.mkdir(parents=True, exist_ok=True)
        write_whole(file, sitting_text(sitting).encode())

    def add(self, timed: Timed) -> None:
        self._append(stored(timed))

    def reach(self, at: int) -> None:
        self._append({"at": at})

    def _append(self, entry: object) -> None:
        if self.failure:  # A journal with a gap would replay as another shift.
            return
        try:
            with self.file.open("ab") as stream:
                stream.write(_lines([entry]).encode())
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            self.failure = f"The shift is no longer being saved: {reason_for(error)}."


def discard_assessments_of(trainee: str) -> None:
    for file, sitting in unfinished().items():
        if sitting.assessment and sitting.trainee == trainee:
            discard(file)
