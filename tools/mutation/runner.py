"""Runs tests against mutants, each time in a fork of one warm pytest session."""

import functools
import gc
import os
import pickle
import resource
import shutil
import signal
import sys
import time
from collections.abc import Iterator, Sequence
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType, FunctionType
from typing import NamedTuple, NoReturn
from unittest.mock import patch

import pytest
from sqlmodel.main import default_registry

from tools.mutation.mutants import Mutant
from tools.mutation.selection import LinesRun, trace

_OPTIONS = [f"-pno:{name}" for name in ("pytest-qt", "xdist", "cacheprovider", "terminal", "logging")]
_MEMORY = 4 << 30
_OURS = ("stationlimits", "tests", "test_", "tools.corridor")
_KEPT_WARM = ("stationlimits.knowledge", "tests.helpers.stations")
_FAILED = 7


class Result(NamedTuple):
    """How an attempt ended. `test` is the last that was started."""

    outcome: str
    test: str


class MutantRunner:
    """A pytest plugin that takes over the running of the tests."""

    def __init__(self, scratch: Path, forking: bool) -> None:
        """`scratch` is for the tests' temporary files, which a fork never removes by itself."""
        self.scratch, self.forking = scratch, forking
        self.options_for_pytest = [*_OPTIONS, "--assert=plain", f"--basetemp={scratch}"]
        self.failed = False
        self.progress: int | None = None
        self.items: dict[str, pytest.Item] = {}
        self.lines_run: dict[str, LinesRun] = {}
        self.functions: dict[tuple[str, str], FunctionType] = {}
        self.codes: dict[Mutant, CodeType] = {}
        self.sound: dict[str, bool] = {}
        self.caches: list[functools._lru_cache_wrapper[object]] = []

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, call: pytest.CallInfo[None]) -> None:
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            self.failed = True
            if self.progress is not None:
                os._exit(_FAILED)
            call.excinfo = None  # Writing out a failure takes longer than most tests.

    def prepare(self, items: Sequence[pytest.Item], files: Sequence[Path], kept: Path) -> None:
        self.items = {item.nodeid: item for item in items}
        known: dict[str, LinesRun] = pickle.loads(kept.read_bytes()) if kept.exists() else {}
        # The quickest test of each file loads whatever is loaded lazily, once for all the forks.
        by_cost = sorted(items, key=lambda item: -known.get(item.nodeid, LinesRun(0, {})).seconds)
        for item in {item.path: item for item in by_cost}.values():
            self._passes(item.nodeid)
        gc.unfreeze()  # The tests freeze what they have loaded, which hides it from `get_objects`.
        self.caches = [
            each
            for each in gc.get_objects()
            if isinstance(each, functools._lru_cache_wrapper)
            and str(each.__module__).startswith(_OURS)
            and not each.__module__.startswith(_KEPT_WARM)
        ]

        def forget() -> None:
            """A layout analysed for an earlier test would hide the lines that this one depends on."""
            for cache in self.caches:
                cache.cache_clear()

        def passes_afresh(id: str) -> bool:
            forget()
            return self._passes(id)

        if new := [id for id in self.items if id not in known]:
            known |= trace(new, files, passes_afresh)
            kept.write_bytes(pickle.dumps(known))
        self.lines_run = {id: known[id] for id in self.items}
        forget()
        functions = (each for each in gc.get_objects() if isinstance(each, FunctionType))
        self.functions = {(f.__code__.co_filename, f.__code__.co_qualname): f for f in functions}
        gc.collect()
        gc.freeze()

    def swappable(self, mutant: Mutant) -> bool:
        """Swapping a function's code reaches properties and cached functions, which `mutmut run` skips."""
        if mutant not in self.codes:
            module = compile(mutant.source(), mutant.file, "exec")
            self.codes[mutant] = next(
                (c for c in _within(module) if c.co_qualname == mutant.function), module
            )
        function = self.functions.get((str(mutant.file), mutant.function))
        return function is not None and function.__code__.co_freevars == self.codes[mutant].co_freevars

    def attempt(self, mutants: Sequence[Mutant], tests: Sequence[str], seconds: float) -> Result:
        """With all these mutants at once, until a test fails or `seconds` of processor time are spent.

        A test that fails with no mutant, as one that talks to a kept process does in a fork, is left out.
        """
        in_place = not self.forking and all(map(self.swappable, mutants))
        run = self._in_place if in_place else self._in_a_fork
        while True:
            result = run(mutants, [id for id in tests if self.sound.get(id, True)], seconds)
            shutil.rmtree(self.scratch, ignore_errors=True)
            self.scratch.mkdir(exist_ok=True)
            if result.outcome == "survived" or not result.test:
                return result
            # Without a fork, an earlier mutant may have spoilt something that the test uses.
            if result.test not in self.sound or (in_place and len(mutants) == 1):
                self.sound[result.test] = run([], [result.test], 0).outcome == "survived"
            if self.sound[result.test]:
                return result

    def _in_place(self, mutants: Sequence[Mutant], tests: Sequence[str], seconds: float) -> Result:
        """Quicker than a fork, but the layouts that the tests have analysed are not analysed again."""
        functions = {self.functions[str(m.file), m.function]: self.codes[m] for m in mutants}
        before = {function: function.__code__ for function in functions}
        caches = [cache for cache in self.caches if cache.__module__.startswith("stationlimits")]
        end, result = time.process_time() + seconds, Result("survived", "")
        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
        handler = signal.signal(signal.SIGPROF, lambda *_: pytest.fail("It has not ended."))
        for cache in caches:
            cache.cache_clear()
        for function, code in functions.items():
            function.__code__ = code
        for id in tests:
            signal.setitimer(signal.ITIMER_PROF, 1 + 3 * self.lines_run[id].seconds, 1)
            result = Result("survived" if self._passes(id) else "killed", id)
            signal.setitimer(signal.ITIMER_PROF, 0)
            if result.outcome == "killed" or time.process_time() > end:
                break
        for function, code in before.items():
            function.__code__ = code
        signal.signal(signal.SIGPROF, handler)
        return result

    def _in_a_fork(self, mutants: Sequence[Mutant], tests: Sequence[str], seconds: float) -> Result:
        warm = all([self.swappable(mutant) for mutant in mutants])  # noqa: C419
        reading, writing = os.pipe()
        if (child := os.fork()) == 0:
            try:
                self.progress = writing
                resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
                if not warm:
                    self._load_again(mutants[0], tests, seconds)
                for mutant in mutants:
                    self.functions[str(mutant.file), mutant.function].__code__ = self.codes[mutant]
                self._run_and_exit(tests, seconds)
            finally:
                os._exit(1)
        os.close(writing)
        with os.fdopen(reading, encoding="utf-8") as pipe:
            last = pipe.read().rpartition("\0")[2]
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        return Result(
            {0: "survived", _FAILED: "killed", -signal.SIGPROF: "timed-out"}.get(status, "not-run"), last
        )

    def _passes(self, id: str) -> bool:
        self.failed = False
        self.items[id].ihook.pytest_runtest_protocol(item=self.items[id], nextitem=None)
        return not self.failed

    def _run_and_exit(self, tests: Sequence[str], seconds: float) -> NoReturn:
        assert self.progress is not None
        end = time.process_time() + seconds
        for id in tests:
            os.write(self.progress, f"\0{id}".encode())
            signal.setitimer(signal.ITIMER_PROF, 0.5 + 3 * self.lines_run[id].seconds)
            self._passes(id)
            if time.process_time() > end:
                break
        os._exit(0)

    def _load_again(self, mutant: Mutant, tests: Sequence[str], seconds: float) -> NoReturn:
        """A constant is copied as modules load, so they are all loaded again."""
        module, get_code = compile(mutant.source(), mutant.file, "exec"), SourceFileLoader.get_code
        runner = self

        class Reloaded:
            pytest_runtest_makereport = runner.pytest_runtest_makereport

            def pytest_runtestloop(self, session: pytest.Session) -> None:
                if session.testsfailed:
                    os._exit(_FAILED)
                runner.items = {item.nodeid: item for item in session.items}
                runner._run_and_exit([id for id in tests if id in runner.items], seconds)

        def mutated(loader: SourceFileLoader, name: str) -> CodeType | None:
            return module if loader.path == str(mutant.file) else get_code(loader, name)

        for name in [name for name in sys.modules if name.startswith(_OURS)]:
            del sys.modules[name]
        # The register's tables are about to be declared again.
        default_registry.dispose()
        default_registry.metadata.clear()
        files = dict.fromkeys(id.partition("::")[0] for id in tests[:60])
        signal.setitimer(signal.ITIMER_PROF, 30)
        with patch.object(SourceFileLoader, "get_code", mutated):
            pytest.main([*self.options_for_pytest, *files], [Reloaded()])
        os._exit(1)


def _within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _within(each)
