"""Time a verdict at one station and in a corridor of 200.

    python -m tools.benchmark

Times are process CPU time, so other work on the machine counts for little.
"""

import argparse
import json
import platform
import statistics
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from stationlimits.errors import InputError
from stationlimits.formats.case import Case
from stationlimits.formats.case_reader import parse_case
from stationlimits.knowledge.layout_reader import parse_layout
from stationlimits.railway.survey import Survey
from tools.corridor import corridor

SIZES = (1, 200)


def cases(survey: Survey) -> Iterator[tuple[str, Case]]:
    """Each situation, for a train at the failed home signal of the middle station."""
    stations = len(survey.layout.stations)
    here, every = (stations + 1) // 2, range(1, stations + 1)
    train = {"id": "1K21", "tracks": [f"SECTION {here - 1}"]}
    request = {"train": "1K21", "direction": "down", "to": "S4", "pass": ["S2"], "station": f"Loop {here}"}

    def case(asked: dict[str, Any], **changes: Any) -> Case:
        situation = {"assume": "normal", "signals": {"S2": "failed"}, "trains": [train], **changes}
        # The layout named only has to exist: the survey is used in its place.
        document = {"layout": "example:wandoo", "situation": situation, "request": request | asked}
        return parse_case(json.dumps(document), Path(), lambda _: survey)

    # The others all run Up, so each opposes the request.
    others = [n for n in every if n != here][:: max(1, stations // 50)][:50]
    moving = [(f"SECTION {n}", f"Loop {n}/S3") for n in others] or [("SECTION 1", "S7")]
    trains = [
        {"id": f"T{n}", "tracks": [track], "movement": {"direction": "up", "to": to, "authority": "verbal"}}
        for n, (track, to) in enumerate(moving)
    ]
    yield "normal", case({})
    yield "all points unknown", case({}, points={f"Loop {n}/P{p}": "unknown" for n in every for p in (1, 2)})
    yield "nothing assumed", case({}, assume="unknown")
    yield "50 movements in force", case({}, trains=[train, *trains])
    yield "far destination", case({"to": f"SECTION {stations}"})
    yield "far, by several paths", case({"to": f"SECTION {stations}"}, points={"P1": "failed"})
    yield "unreachable destination", case({"to": "SECTION 0" if here > 1 else "S2"})


def result(case: Case) -> str:
    with suppress(InputError):
        return case.verdict().outcome
    return "error"


def timed(work: Callable[[], object], repeats: int) -> str:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append((time.process_time() - start) * 1000)
    return f"{statistics.median(times):9.1f}{statistics.quantiles(times, n=20, method='inclusive')[-1]:9.1f}"


def load(text: str) -> Survey:
    return Survey(parse_layout(text))


def main() -> None:
    parser = argparse.ArgumentParser(description="Time verdicts in a corridor of crossing loops.")
    parser.add_argument("--repeats", type=int, default=100)
    repeats = max(2, parser.parse_args().repeats)
    print(f"Python {platform.python_version()} on {platform.machine()}; CPU milliseconds")
    print(f"{'':<26}{'stations':>9}{'median':>9}{'95%':>9}")
    for size in SIZES:
        text = corridor(size)
        survey = load(text)
        print(f"{'load the layout':<26}{size:9}{timed(partial(load, text), 5)}")
        for name, case in cases(survey):
            outcome = result(case)
            print(f"{name:<26}{size:9}{timed(partial(result, case), repeats)}  {outcome}")


if __name__ == "__main__":
    main()
