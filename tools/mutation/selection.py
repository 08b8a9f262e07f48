"""Which tests run which lines, and so which are worth trying against a mutant, in what order."""

import signal
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import coverage
import pytest

from tools.mutation.mutants import Mutant

_SLOWEST_TEST = 2.0
# How much it counts that a test has killed a mutant in the same statement, function and file.
_MERITS = (40, 8, 2)


@dataclass(frozen=True)
class LinesRun:
    """What a test costs, and the lines that it runs in each file."""

    seconds: float
    lines: dict[str, frozenset[int]]


def trace(tests: Iterable[str], files: Sequence[Path], passes: Callable[[str], bool]) -> dict[str, LinesRun]:
    tracer = coverage.Coverage(data_file=None, include=list(map(str, files)), config_file=False)
    signal.signal(signal.SIGPROF, lambda *_: pytest.skip("too slow to run for every mutant"))
    seconds = {}
    with tracer.collect():
        for id in tests:
            tracer.switch_context(id)
            start = time.process_time()
            signal.setitimer(signal.ITIMER_PROF, _SLOWEST_TEST)
            passed = passes(id)
            signal.setitimer(signal.ITIMER_PROF, 0)
            if not passed:
                raise SystemExit(f"{id} fails with no mutant.")
            seconds[id] = time.process_time() - start
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    lines: defaultdict[str, defaultdict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    for file in map(str, files):
        for line, ids in tracer.get_data().contexts_by_lineno(file).items():
            for id in ids:
                lines[id][file].add(line)
    return {
        id: LinesRun(cost, {file: frozenset(run) for file, run in lines[id].items() if cost < _SLOWEST_TEST})
        for id, cost in seconds.items()
    }


class Selector:
    """Chooses the tests for a mutant, and learns from those that have killed others."""

    def __init__(self, lines_run: Mapping[str, LinesRun]) -> None:
        self.lines_run = dict(sorted(lines_run.items(), key=lambda entry: entry[1].seconds))
        self._kills: defaultdict[object, Counter[str]] = defaultdict(Counter)
        self._rarity = cache(self._rarity_in)

    def _rarity_in(self, file: str) -> dict[str, float]:
        """A test that runs the lines of a file which few others run is likely to be about that file."""
        runs = {id: run.lines[file] for id, run in self.lines_run.items() if file in run.lines}
        tests_on = Counter(line for lines in runs.values() for line in lines)
        return {id: sum(1 / tests_on[line] for line in lines) for id, lines in runs.items()}

    def learn(self, mutant: Mutant, killer: str) -> None:
        for place in _places(mutant):
            self._kills[place][killer] += 1

    def tests_for(self, mutant: Mutant) -> list[str]:
        """Those that run the line: first any that killed a neighbour, then the quick and the unalike."""
        file = str(mutant.file)
        runs = {
            id: lines_run.lines[file] for id, lines_run in self.lines_run.items() if file in lines_run.lines
        }
        ids = list(runs)
        if mutant.function:
            ids = [id for id in runs if not runs[id].isdisjoint(mutant.lines)]
            ids = ids or [id for id in runs if not runs[id].isdisjoint(mutant.statement)]
        kills = [self._kills[place] for place in _places(mutant)]
        alike: Counter[object] = Counter()
        cost, rarity = {}, self._rarity(file)
        for id in ids:
            course, family = runs[id].intersection(mutant.whole), id.partition("[")[0]
            alike[course] += 1
            alike[family] += 1
            merit = 1 + sum(
                each * min(by[id], 3) for each, by in zip(_MERITS, kills, strict=True) if id in by
            )
            cost[id] = self.lines_run[id].seconds * (alike[course] * alike[family]) ** 0.5 / merit
            cost[id] /= rarity[id] or 1
        return sorted(cost, key=cost.__getitem__)


def _places(mutant: Mutant) -> tuple[object, ...]:
    return (mutant.file, mutant.statement.start), (mutant.file, mutant.function), mutant.file
