"""Which wrong changes to the safety code no test notices: python -m tools.mutation."""

import argparse
import hashlib
import json
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, chain, zip_longest
from math import inf
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

import stationlimits
from tools.mutation.history import new_lines
from tools.mutation.mutants import Mutant, mutants_of
from tools.mutation.runner import MutantRunner, Result
from tools.mutation.selection import Selector

PACKAGE = Path(stationlimits.__file__).parent
FOLDERS = ["railway", "authority"]
TESTS = [
    *(
        f"tests/{name}"
        for name in ("railway", "authority", "formats", "knowledge/rules", "training/simulation")
    ),
    "tests/cli/test_check_and_limits_commands.py",
]
# These try the rules or the readers, or are too slow to run for every mutant.
LEFT_OUT = (
    "_properties or test_catalogue or without_the_rule or deleting_a_rules_file or scrambled or postgres"
)
# Seconds of processor time: for a mutant alone, and for a constant, which cannot share a second pass.
_ALONE, _CONSTANT = 0.06, 1.5
# A batch has the time of this many more mutants than it holds, so that a small one meets enough tests.
_LEAST_SHARES = 5


class MutationRun(MutantRunner):
    """Tries each mutant alone, then the survivors in batches, and records each result as it comes."""

    def __init__(self, options: argparse.Namespace, mutants: list[Mutant], scratch: Path) -> None:
        super().__init__(scratch, forking=not options.no_fork)
        self.options, self.mutants = options, mutants
        self.file: Path = options.folder / "results.jsonl"
        self.done = recorded(self.file)

    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            raise SystemExit("The tests do not load. Run pytest to see why.")
        files = files_in(self.options.within)
        source = hashlib.sha256(b"".join(bytes(file) + file.read_bytes() for file in files)).hexdigest()
        self.prepare(session.items, files, self.options.folder / f"reach-{source[:8]}.pickle")
        self.selector = Selector(self.lines_run)
        for mutant in self.mutants:
            if mutant.key not in self.done:
                self.try_alone(mutant)
            elif self.done[mutant.key].outcome == "killed":
                self.selector.learn(mutant, self.done[mutant.key].test)
        wanted = ("pending", "survived", "not-run") if self.options.again else ("pending",)
        for batch in self.batches([m for m in self.mutants if self.done[m.key].outcome in wanted]):
            self.try_together(batch)
        return True

    def record(self, mutant: Mutant, result: Result) -> None:
        self.done[mutant.key] = result
        if result.outcome == "killed":
            self.selector.learn(mutant, result.test)
        with self.file.open("a", encoding="utf-8") as file:
            print(json.dumps([mutant.key, *result]), file=file)

    def try_alone(self, mutant: Mutant) -> None:
        """Most mutants fall to the first few tests."""
        tests = self.selector.tests_for(mutant)
        try:
            warm = self.swappable(mutant)
        except SyntaxError:
            return self.record(mutant, Result("invalid", ""))
        result = (
            self.attempt([mutant], tests, _ALONE if warm else _CONSTANT) if tests else Result("survived", "")
        )
        more = warm and result.outcome == "survived" and tests and result.test != tests[-1]
        return self.record(mutant, Result("pending", "") if more else result)

    def batches(self, waiting: list[Mutant]) -> Iterator[list[Mutant]]:
        """One mutant to a function, from the functions with most left."""
        queues: dict[object, list[Mutant]] = {}
        for mutant in filter(self.swappable, waiting):
            queues.setdefault((mutant.file, mutant.function), []).append(mutant)
        while longest := sorted(filter(None, queues.values()), key=len, reverse=True):
            yield [queue.pop() for queue in longest[: self.options.batch]]
        if self.options.only != [""]:
            yield from ([mutant] for mutant in waiting if not self.swappable(mutant))

    def try_together(self, batch: list[Mutant]) -> None:
        """The rest share their tests. One may mask another, but only a failure on its own kills a mutant."""
        wanted = {mutant: self.selector.tests_for(mutant) for mutant in batch}
        passed: set[str] = set()
        while wanted:
            turns = list(filter(None, dict.fromkeys(chain.from_iterable(zip_longest(*wanted.values())))))
            spent = accumulate((self.lines_run[id].seconds for id in turns), initial=0.0)
            allowed = self.options.seconds * (_LEAST_SHARES + len(batch))
            tests = [
                id for id, cost in zip(turns, spent, strict=False) if cost < allowed and id not in passed
            ]
            result = self.attempt(list(wanted), tests, inf)
            if result.outcome == "survived":
                break
            if result.test not in tests:
                return self.record(batch[0], result)
            passed.update(tests[: tests.index(result.test) + 1])
            for mutant, failure in self.culprits(
                [m for m in wanted if result.test in wanted[m]], result.test
            ):
                self.record(mutant, failure)
                del wanted[mutant]
        for mutant in wanted:
            self.record(mutant, Result("survived", ""))
        return None

    def culprits(self, group: list[Mutant], test: str) -> Iterator[tuple[Mutant, Result]]:
        if not group or (result := self.attempt(group, [test], 0)).outcome == "survived":
            return
        if len(group) == 1:
            yield group[0], result
            return
        for half in (group[: len(group) // 2], group[len(group) // 2 :]):
            yield from self.culprits(half, test)


def files_in(folders: list[str]) -> list[Path]:
    return sorted(file for folder in folders for file in (PACKAGE / folder).rglob("*.py"))


def chosen(options: argparse.Namespace) -> list[Mutant]:
    """The mutants that the options ask for, in the order that their modules were named."""
    files = files_in(options.within)
    named = dict.fromkeys(file for module in options.modules for file in files if file.match(f"{module}.py"))
    new = new_lines(PACKAGE, options.since) if options.since else None
    return [
        mutant
        for file in named
        if not any(file.match(f"{module}.py") for module in options.without)
        for mutant in mutants_of(file)
        if mutant.kind not in options.skip
        and (mutant.function or "constant" not in options.skip)
        and mutant.key.startswith(tuple(options.only))
        and (new is None or any((file, line) in new for line in mutant.lines))
    ]


def recorded(file: Path) -> dict[str, Result]:
    lines = file.read_text(encoding="utf-8").splitlines() if file.exists() else []
    return {key: Result(outcome, test) for key, outcome, test in map(json.loads, lines)}


def describe(mutant: Mutant) -> str:
    old, new = (" ".join(text.split()) for text in (mutant.old, mutant.new))
    return f"{mutant.key} {mutant.file.name}:{mutant.lines.start}  {old}  ->  {new}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", default=["*"], help="such as paths, or 'authority/*'")
    parser.add_argument(
        "--within", nargs="+", default=FOLDERS, metavar="FOLDER", help="where the modules are"
    )
    parser.add_argument("--without", nargs="+", default=[], metavar="MODULE", help="modules to leave out")
    parser.add_argument("--since", metavar="COMMIT", help="mutate only the lines that are new since this")
    parser.add_argument("--folder", type=Path, default=Path("build/mutation"), help="where results are kept")
    parser.add_argument("--tests", nargs="+", default=TESTS, metavar="PATH", help="the tests to run")
    parser.add_argument("--seconds", type=float, default=0.3, help="second-pass time for each mutant")
    parser.add_argument("--batch", type=int, default=24, help="mutants that share the second pass")
    parser.add_argument(
        "--skip", nargs="+", default=[], metavar="KIND", help="such as string.wrap or constant"
    )
    parser.add_argument("--only", nargs="+", default=[""], metavar="KEY", help="try only these mutants")
    parser.add_argument(
        "--no-fork", action="store_true", help="quicker, but not for the analysis of a layout"
    )
    parser.add_argument("--again", action="store_true", help="try the survivors again")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    mutants = chosen(options)
    with TemporaryDirectory() as scratch:
        run = MutationRun(options, mutants, Path(scratch))
        status = pytest.main([*run.options_for_pytest, "-k", f"not ({LEFT_OUT})", *options.tests], [run])
    if status:
        raise SystemExit(f"pytest exited {status:d}, so a test fails with no mutant. Run pytest to see why.")
    for mutant in mutants:
        if run.done[mutant.key].outcome in ("survived", "not-run"):
            print(describe(mutant))
    counts = Counter(run.done[mutant.key].outcome for mutant in mutants)
    print(", ".join(f"{count} {outcome}" for outcome, count in counts.most_common()))


if __name__ == "__main__":
    main()
