"""Damaging a shift's journal, and using a shift or a journal that was read."""

import json
from dataclasses import replace
from pathlib import Path
from random import Random

from stationlimits.support.errors import InputError
from stationlimits.support.files import DATA
from stationlimits.training.shifts.booked import Booked
from stationlimits.training.shifts.editing import entry_words
from stationlimits.training.shifts.faultless import Faultless
from stationlimits.training.shifts.file import read_shift, write_shift
from stationlimits.training.shifts.run import Run, resume
from tools import fuzz_mutations as by
from tools.fuzz_uses import may_be_refused, must_be_read

JOURNAL = DATA / "tests" / "training" / "shifts" / "journal.jsonl"
# A whole shift takes seconds, so only its start is worked.
_LOOKS, _SECONDS_APART = 4, 30


def journal_lines(text: str, random: Random) -> str:
    """Damages one entry as JSON, or the lines as they stand."""
    if random.random() < 0.2:
        return by.lines(text, random)
    lines = text.split("\n")
    at = random.randrange(len(lines) - 1)
    entry = json.loads(lines[at])
    if inner := [key for key, value in entry.items() if isinstance(value, dict) and random.random() < 0.7]:
        entry[inner[0]] = json.loads(by.json_tree(json.dumps(entry[inner[0]]), random))
        lines[at] = json.dumps(entry)
    else:
        lines[at] = by.json_tree(lines[at], random)
    return "\n".join(lines)


def _work(run: Run) -> None:
    try:
        controller = Faultless(run)
        for _ in range(_LOOKS):
            run.advance(_SECONDS_APART)
            if not run.over:
                controller.work()
    finally:
        run.close()


def use_shift(file: Path, random: Random) -> None:
    shift = read_shift(file)
    write_shift(shift, file.with_name("again.yaml"))
    with must_be_read():
        again = read_shift(file.with_name("again.yaml"))
    assert replace(again, analysis=shift.analysis) == shift, "the shift changed when it was saved"
    for entry in Booked(shift).entries:
        entry_words(shift, entry)
    with may_be_refused():
        _work(Run(shift, "Trainee"))


def use_journal(file: Path, random: Random) -> None:
    try:
        run = resume(file)
    except InputError as error:
        raise error.located(file) from None
    with may_be_refused():
        _work(run)
