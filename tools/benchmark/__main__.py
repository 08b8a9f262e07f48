"""Measure the product against each of its speed targets, on corridors of crossing loops and at a terminus.

    python -m tools.benchmark
    python -m tools.benchmark --terminus [LAYOUT.ttl]    # only the verdicts there, or at another layout

It takes some minutes, wants an idle machine, and prints the tables of docs/development/benchmarks.md.
Under a real screen or Xvfb the window is drawn there; with none it is drawn off screen.
"""

import argparse
import compileall
import os
import platform
import statistics
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import stationlimits
from stationlimits.formats.case_reader import open_layout
from stationlimits.railway.analysis import LayoutAnalysis
from tools.benchmark import feed
from tools.benchmark.report import Target, at_most, child, part, table, target_table
from tools.benchmark.terminus import SIZES as TERMINI
from tools.benchmark.terminus import terminus
from tools.benchmark.verdicts import MIX, PLAIN, Times, high, time_baseline, time_throat, time_verdicts
from tools.benchmark.workload import ALONG_THE_LINE, WITHIN_A_STATION
from tools.corridor import corridor

SIZES = (1, 20, 200, 2000)
_COLD_RUNS = 7
_CASE = """layout: corridor.ttl
situation:
  assume: normal
  signals: {S2: failed}
  trains: [{id: 1K21, tracks: [SECTION 99]}]
request: {train: 1K21, direction: down, to: S4, pass: [S2], station: Loop 100}
"""
_RDFLIB_PARSE = (
    "import rdflib, sys, time; start = time.perf_counter(); "
    "rdflib.Graph().parse(sys.argv[1]); print(time.perf_counter() - start)"
)
_Figures = dict[int, Any]


def _cold_check(folder: Path) -> tuple[float, float]:
    """Seconds for a whole `check` process, and for rdflib's parse alone, without its start or imports."""
    (folder / "corridor.ttl").write_text(corridor(200), encoding="utf-8")
    (folder / "case.yaml").write_text(_CASE, encoding="utf-8")
    ours, theirs = [], []
    for _ in range(_COLD_RUNS):
        start = time.perf_counter()
        child("-m", "stationlimits", "check", folder / "case.yaml", "--json")
        ours.append(time.perf_counter() - start)
        theirs.append(child("-c", _RDFLIB_PARSE, folder / "corridor.ttl"))
    return statistics.median(ours), statistics.median(theirs)


def _by_size(first: str) -> list[str]:
    return [first, *(f"{size:,}" for size in SIZES)]


def _verdict_table(ours: Times, baseline: Times) -> None:
    def row(name: str, times: Times, kind: str) -> list[str]:
        each = (times[kind, size] for size in SIZES)
        return [name, *(f"{statistics.median(found):,.1f} / {high(found):,.1f}" for found in each)]

    rows = [row(kind, ours, kind) for kind in (*WITHIN_A_STATION, MIX)]
    rows += [row("Baseline, on the same five", baseline, MIX), *(row(k, ours, k) for k in ALONG_THE_LINE)]
    table("A verdict: median / 95th percentile, ms", _by_size("Stations"), rows)


def _throat_table(file: str = "") -> None:
    times = time_throat(open_layout(Path(file)) if file else LayoutAnalysis(terminus(TERMINI["large"])))
    plain = statistics.median(times[PLAIN])
    rows = (
        (name, f"{statistics.median(each):.1f}", f"{high(each):.1f}", f"{high(each) / plain:.1f}×")
        for name, each in times.items()
    )
    heads = ("What is known", "Median", "95th percentile", "That against Wandoo's median; target 5×")
    table("A verdict at a terminus: processor time, ms", heads, rows)


def _size_table(plain: _Figures, window: _Figures) -> None:
    def row(name: str, figures: _Figures, key: str, places: int = 0) -> list[str]:
        return [name, *(f"{figures[size][key]:,.{places}f}" for size in SIZES)]

    rows = [
        row("Read and analyse, s", plain, "open_s", 3),
        row("Memory that this adds, MB", plain, "open_mb"),
        row("Open in the window, s", window, "open_s", 2),
        row("Longest stall while opening, ms", window, "open_longest_block_ms"),
        row("The window's peak memory once open, MB", window, "open_peak_mb"),
        row("First checklist, ms", plain, "first_pdf_ms"),
        row("Later checklists, ms", plain, "pdf_ms"),
    ]
    table("Opening and printing", _by_size("Stations"), rows)


def _targets(
    ours: Times, baseline: Times, plain: _Figures, window: _Figures, cold: tuple[float, float], launch: Any
) -> list[Target]:
    one, many, slow = high(ours[MIX, 1]), high(ours[MIX, 200]), high(baseline[MIX, 200])
    actions = window[200]["actions"]
    framed = [a for name, a in actions.items() if set(name.split()) & {"hover", "drag", "zoom", "undo"}]
    waits = [action["worst_ms"] for name, action in actions.items() if "input held" in name]
    stalls = [action["worst_ms"] for name, action in actions.items() if "until recorded" not in name]
    stall = max(window[200]["open_longest_block_ms"], *stalls)

    def scaled(figures: _Figures, key: str) -> float:
        return float(figures[2000][key] / figures[200][key])

    limits = [
        ("A verdict at any size, 95th percentile", max(high(ours[MIX, size]) for size in SIZES), 10, " ms"),
        ("A verdict at 200 stations, against one", many / one, 1.5, "×"),
        ("Cold `check` at 200, against rdflib's parse", cold[0] / cold[1], 1, "×"),
        ("Launch to a usable Desk, first or later", max(launch["first_s"], launch["later_s"]), 1.5, " s"),
        ("Hover, drag, zoom or undo at 200, 95th percentile", max(a["p95_ms"] for a in framed), 16, " ms"),
        ("The window's longest stall at 200", stall, 100, " ms"),
        ("Keys and clicks held by a live change at 200", max(waits), 50, " ms"),
        ("A checklist PDF at 200, the first", plain[200]["first_pdf_ms"], 300, " ms"),
        ("The window's memory at 200", window[200]["peak_mb"], 400, " MB"),
        ("Growth over 10,000 verdicts at 200", plain[200]["growth_mb"], 1, " MB"),
        ("Opening 2,000 against 200, time", max(scaled(f, "open_s") for f in (plain, window)), 12, "×"),
        (
            "Opening 2,000 against 200, memory",
            max(scaled(plain, "open_mb"), scaled(window, "open_peak_mb")),
            12,
            "×",
        ),
    ]
    rows = [at_most(*each) for each in limits]
    rows.insert(
        2, ("Faster than the baseline at 200", "at least 20×", f"{slow / many:.3g}×", slow >= 20 * many)
    )
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--terminus", nargs="?", const="", metavar="LAYOUT")
    only_at = parser.parse_args().terminus
    print(f"Python {platform.python_version()}, {platform.platform()}, {os.cpu_count()} cores")
    if only_at is not None:
        _throat_table(only_at)
        return
    # An installed package has its bytecode; a checkout may not.
    compileall.compile_dir(Path(stationlimits.__file__).parent, quiet=1)
    with TemporaryDirectory() as folder:
        os.environ["STATIONLIMITS_DATA"] = folder
        cold, launch = _cold_check(Path(folder)), part("window", "--launch")
        plain = {size: part("verdicts", size) for size in SIZES}
        only = {size: [] if size == 200 else ["--open-only"] for size in SIZES}
        window = {size: part("window", size, *only[size]) for size in SIZES}
        diagram = part("diagram")
        print("Measuring: verdicts against the baseline", file=sys.stderr)
        ours, baseline = time_verdicts(SIZES), time_baseline(SIZES)
    _verdict_table(ours, baseline)
    _throat_table()
    _size_table(plain, window)
    keys = ("median_ms", "p95_ms", "worst_ms")
    for where, timed in (
        ("The window at 200 stations", window[200]),
        ("The diagram at the terminus", diagram),
    ):
        rows = ([name, *(f"{each[key]:.0f}" for key in keys)] for name, each in timed["actions"].items())
        table(f"{where}, ms", ("Action", "Median", "95th percentile", "Longest stall"), rows)
    target_table([*_targets(ours, baseline, plain, window, cold, launch), *feed.report()])
    print(f"\nCold `check` {cold[0]:.2f} s; rdflib's parse {cold[1]:.2f} s. Launch: {launch}.")


if __name__ == "__main__":
    main()
