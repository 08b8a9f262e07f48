"""The benchmark's measures that need no window.

Given a number of stations, it prints what only a fresh process shows: opening, memory and the first PDF.
"""

import gc
import json
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle, islice
from typing import TypeVar

import psutil

from stationlimits.authority.verdict import Verdict, judge
from stationlimits.formats.case_reader import read_case
from stationlimits.knowledge.ontology.layout_reader import parse_layout
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES
from tools.benchmark.throat import KNOWLEDGE, ThroatWorkload
from tools.benchmark.workload import ALONG_THE_LINE, WITHIN_A_STATION, Question, Workload
from tools.corridor import corridor

MIX = "**Those five, evenly mixed**"
PLAIN, THROAT_MIX = "A failed home signal at Wandoo", "**All at the terminus, evenly mixed**"
# Milliseconds, by the kind of request and the number of stations.
Times = dict[tuple[str, int], list[float]]
_T = TypeVar("_T")


def high(times: Sequence[float]) -> float:
    """The 95th percentile."""
    return statistics.quantiles(times, n=20, method="inclusive")[-1]


def load(text: str) -> LayoutAnalysis:
    return LayoutAnalysis(parse_layout(text))


def answer(analysis: LayoutAnalysis, asked: Question) -> Verdict:
    return judge(analysis, asked.situation, asked.request)


def _timed(work: Callable[[], _T], clock: Callable[[], float] = time.perf_counter) -> tuple[float, _T]:
    start = clock()
    found = work()
    return (clock() - start) * 1000, found


def time_verdicts(sizes: Iterable[int]) -> Times:
    """The sizes take turns, so that a slow spell of the machine falls on all alike."""
    corridors = {size: (load(corridor(size)), Workload(size)) for size in sizes}
    times: Times = defaultdict(list)
    for kind in (*WITHIN_A_STATION,) * 400 + (*ALONG_THE_LINE,) * 10:
        for size, (analysis, workload) in corridors.items():
            asked, start = workload.question(kind), time.perf_counter()
            with suppress(*([InputError] if kind in ALONG_THE_LINE else [])):
                answer(analysis, asked)
            times[kind, size].append((time.perf_counter() - start) * 1000)
    for size in corridors:
        times[MIX, size] = [each for kind in WITHIN_A_STATION for each in times[kind, size]]
    return times


def time_throat(analysis: LayoutAnalysis, each: int = 100) -> dict[str, list[float]]:
    """Processor time in milliseconds. Wandoo and the degrees of knowledge take turns."""
    plain, workload = (
        read_case(EXAMPLES / "cases" / "wandoo-failed-home.yaml"),
        ThroatWorkload(analysis.layout),
    )
    plain.verdict()
    gc.freeze()  # As the window does once a layout is open.
    times: dict[str, list[float]] = defaultdict(list)
    for _ in range(each):
        # The first brings Wandoo back into the processor's cache, where it would be in use.
        times[PLAIN].append([_timed(plain.verdict, time.process_time)[0] for _ in range(2)][-1])
        for name, knowledge in KNOWLEDGE.items():
            asked = workload.question(knowledge)
            times[name].append(_timed(partial(answer, analysis, asked), time.process_time)[0])
    gc.unfreeze()
    return {**times, THROAT_MIX: [taken for name in KNOWLEDGE for taken in times[name]]}


def time_baseline(sizes: Iterable[int]) -> Times:
    from tools.benchmark.baseline import Baseline  # rdflib must not count towards a fresh process's memory.

    times: Times = defaultdict(list)
    for size in sizes:
        text, workload = corridor(size), Workload(size)
        baseline = Baseline(load(text), text)
        for kind in (*WITHIN_A_STATION,) * (20 if size < 1000 else 2):
            asked = workload.question(kind)
            with baseline.in_situation(asked.situation):
                taken, found = _timed(partial(baseline.findings, asked.situation, asked.request))
            if found != {(each.rule, each.subject) for each in answer(baseline.analysis, asked).findings}:
                raise AssertionError(f"The baseline and the engine disagree at {size} stations: {kind}.")
            times[MIX, size].append(taken)
    return times


def megabytes() -> float:
    gc.collect()
    return float(psutil.Process().memory_info().rss) / 2**20


def _checklist(verdict: Verdict) -> bytes:
    from stationlimits.documents.checklist import checklist_pdf  # The first one pays for its imports.

    return checklist_pdf([verdict])


def _fresh_figures(size: int) -> dict[str, float]:
    text, workload = corridor(size), Workload(size)
    shipped_rulebook()
    before = megabytes()
    opening, analysis = _timed(partial(load, text))
    figures = {"open_s": opening / 1000, "open_mb": megabytes() - before}
    verdicts = [answer(analysis, workload.question("A failed home signal")) for _ in range(11)]
    first, *later = (_timed(partial(_checklist, verdict))[0] for verdict in verdicts)
    figures |= {"first_pdf_ms": first, "pdf_ms": statistics.median(later)}
    if size == 200:
        marks = []
        # The first run fills the caches, which the layout's size bounds.
        for count in (2_000, 10_000):
            for kind in islice(cycle(WITHIN_A_STATION), count):
                answer(analysis, workload.question(kind))
            marks.append(megabytes())
        figures["growth_mb"] = marks[1] - marks[0]
    return figures


if __name__ == "__main__":
    print(json.dumps(_fresh_figures(int(sys.argv[1]))))
