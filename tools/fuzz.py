"""Feed damaged files to each reader: `python -m tools.fuzz [READER...] [--inputs N] [--seed N]`.

A file must be refused with a clear InputError, or else be usable all the way to paper. The shortest
input of each other kind of failure is saved. The limits on time and memory need Linux.
"""

import argparse
import os
import re
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from random import Random
from typing import NamedTuple
from unittest.mock import patch

from stationlimits.support.errors import InputError
from stationlimits.support.files import DATA, EXAMPLES
from stationlimits.support.text_files import read_text
from tools import fuzz_feed, fuzz_shifts
from tools import fuzz_mutations as by
from tools import fuzz_uses as uses
from tools.fuzz_uses import RELEASED, RELEASED_2

_SECONDS, _BYTES = 5, 3 * 1024**3


@dataclass(frozen=True)
class Target:
    """A kind of file: its samples, how to damage one and how to use it."""

    samples: Sequence[Path]
    mutation: by.Mutation
    use: Callable[[Path, Random], None]


class FuzzResult(NamedTuple):
    """One input, whose `result` is "used", "refused" or the kind of failure."""

    result: str
    name: str
    data: bytes
    trace: str = ""


class Hang(BaseException):
    """A time-out. It is not an Exception, so that nothing under test can catch it."""


# The released samples use every optional field, so each counts as several examples.
READERS = {
    "case": Target(
        [*sorted(EXAMPLES.glob("cases/*.yaml")), *[RELEASED / "case.yaml"] * 50], by.yaml_tree, uses.use_case
    ),
    "layout": Target(
        [*sorted(EXAMPLES.glob("stations/*.ttl")), *[RELEASED / "yarran.ttl"] * 5], by.turtle, uses.use_layout
    ),
    "plan": Target([RELEASED_2 / name for name in ("plan.yaml", "goal.yaml")], by.yaml_tree, uses.use_case),
    "json-ld": Target([RELEASED_2 / "wandoo.jsonld"], by.json_ld, uses.use_layout),
    "rdf-xml": Target([RELEASED_2 / "wandoo.rdf"], by.xml_tree, uses.use_layout),
    "mapping": Target([RELEASED_2 / "mapping.csv"], by.lines, uses.use_mapping),
    "scenario": Target(
        [*sorted(DATA.glob("rules/scenarios/*.yaml")), *[RELEASED / "scenario.yaml"] * 15],
        by.yaml_tree,
        uses.use_scenario,
    ),
    "shift": Target(sorted(DATA.glob("rules/shifts/*.yaml")), by.yaml_tree, fuzz_shifts.use_shift),
    "journal": Target([fuzz_shifts.JOURNAL], fuzz_shifts.journal_lines, fuzz_shifts.use_journal),
    "railml": Target(
        sorted(DATA.glob("tests/layouts/importing/samples/*.railml")), by.xml_tree, uses.use_railml
    ),
    "braking": Target([RELEASED / "braking.csv"], by.lines, uses.use_braking),
    "rule": Target(sorted(RELEASED.glob("local-rules/*.ttl")), by.turtle, uses.use_rule),
    "our-railway": Target([EXAMPLES / "local-pack" / "our-railway.ttl"], by.turtle, uses.use_rule),
    "settings": Target([RELEASED / "settings.ini"], by.lines, uses.use_settings),
    "recovery": Target([RELEASED / "recovery.json"], by.json_tree, uses.use_recovery),
    "recording": Target([fuzz_feed.SAMPLE], by.lines, fuzz_feed.use_recording),
    "feed": Target([fuzz_feed.SAMPLE], fuzz_feed.messages, fuzz_feed.use_recording),
}


@cache
def _sample(file: Path) -> str:
    """A sample's text, with an absolute path to its layout."""
    text = read_text(file, "sample", 1024**2)
    return re.sub(r"(?m)^layout: (\S+\.ttl)", lambda m: f"layout: {(file.parent / m[1]).as_posix()}", text)


def _kind(error: BaseException) -> str:
    if isinstance(error, AssertionError) and str(error):
        return str(error)
    ours = [frame for frame in traceback.extract_tb(error.__traceback__) if "stationlimits" in frame.filename]
    return type(error).__name__ + "".join(f" in {Path(f.filename).stem}.{f.name}" for f in ours[-1:])


def attempt(target: Target, name: str, data: bytes, random: Random) -> FuzzResult:
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, STATIONLIMITS_DATA=folder):
        file = Path(folder, name)
        file.write_bytes(data)
        try:
            try:
                target.use(file, random)
            except InputError as error:
                uses.require_clear(error)
                assert error.file, "the message names no file"
                return FuzzResult("refused", name, data)
        except (Exception, Hang) as error:
            return FuzzResult(_kind(error), name, data, traceback.format_exc())
    return FuzzResult("used", name, data)


def trial(target: Target, seed: int, number: int) -> FuzzResult:
    """Try one damaged input. The same seed and number always give the same one."""
    random = Random(f"{seed} {number}")
    sample = random.choice(target.samples)
    return attempt(target, sample.name, by.mutated(_sample(sample), target.mutation, random), random)


@contextmanager
def _limited() -> Iterator[None]:
    """Limit memory and processor time, so that a busy machine finds no false hang."""

    def stop(*_: object) -> None:
        raise Hang

    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (_BYTES, _BYTES))
        signal.signal(signal.SIGPROF, stop)
        signal.setitimer(signal.ITIMER_PROF, _SECONDS)
    try:
        yield
    finally:
        if sys.platform == "linux":
            signal.setitimer(signal.ITIMER_PROF, 0)


def fuzz(name: str, target: Target, seed: int, inputs: int, out: Path) -> bool:
    counts, start = Counter[str](), time.process_time()
    shortest: dict[str, FuzzResult] = {}
    for number in range(inputs):
        with _limited():
            found = trial(target, seed, number)
        counts[found.result] += 1
        if found.trace and len(found.data) <= len(shortest.setdefault(found.result, found).data):
            shortest[found.result] = found
    seconds = time.process_time() - start
    print(f"{name}: {inputs} inputs, {counts['used']} used, {counts['refused']} refused, {seconds:.0f} s")
    for kind, found in shortest.items():
        folder = out / re.sub(r"\W+", "-", f"{name} {kind}")[:80]
        folder.mkdir(parents=True, exist_ok=True)
        (folder / found.name).write_bytes(found.data)
        (folder / "trace.txt").write_text(found.trace, encoding="utf-8", errors="replace")
        print(f"  {counts[kind]} × {kind}: {folder}")
    return not shortest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readers", nargs="*", metavar="READER", help=", ".join(READERS))
    parser.add_argument("--inputs", type=int, default=1000, help="for each reader")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--samples", type=Path, nargs="+", help="files of your own to start from")
    parser.add_argument("--out", type=Path, default=Path("build/fuzz"), help="where failures are saved")
    given = parser.parse_args()
    if unknown := set(given.readers) - set(READERS):
        parser.error(f"there is no reader called {min(unknown)}")
    passed = []
    for name in (name for name in READERS if name in (given.readers or READERS)):
        target = replace(READERS[name], samples=given.samples or READERS[name].samples)
        passed.append(fuzz(name, target, given.seed, given.inputs, given.out))
    sys.exit(not all(passed))


if __name__ == "__main__":
    main()
