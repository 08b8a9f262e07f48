"""Measure a desk that follows a feed of 1,000 changes a second, and print its tables.

    python -m tools.benchmark.feed            all of it, in under four minutes
    python -m tools.benchmark.feed --short    fewer probes, and five minutes' messages

The window's part needs Mosquitto. Times are by the clock on the wall, so run it on an idle machine.
"""

import argparse
from collections.abc import Iterator

from tools.benchmark.gateway import MOSQUITTO
from tools.benchmark.report import Target, at_most, part, table, target_table
from tools.benchmark.traffic import CHANGES_A_SECOND

_STATIONS = 200
_MOST_DELAY_MS = 250
# Our readings of keeping the frame rate, and of flat memory.
_LEAST_OF_THE_FRAMES, _MOST_GROWTH_MB = 0.9, 5


def _window(short: bool) -> Iterator[Target]:
    found = part("feed_window", _STATIONS, *((1.5, 4) if short else (3, 20)))
    delays, without, following = found["delays"], found["without"], found["following"]
    keys = ("median_ms", "p95_ms", "worst_ms")
    rows = ([name, *(f"{each[key]:,.0f}" for key in keys)] for name, each in delays.items())
    table("From a change's being published, ms", ("To", "Median", "95th percentile", "Longest"), rows)

    def both(name: str, key: str, form: str = ",.0f") -> str:
        return f"{without[name][key]:{form}} / {following[name][key]:{form}}"

    heads = ("Action", "Frames a second", "95th percentile, ms", "Longest frame, ms", "Share of a core")
    rows = ([n, *(both(n, key) for key in ("a_second", *keys[1:])), both(n, "busy", ".0%")] for n in without)
    table("The window's frames: without the feed / with it", heads, rows)
    verdict, *alarms = (each["p95_ms"] for each in delays.values())
    yield at_most("From an indication to the verdict, 95th percentile", verdict, _MOST_DELAY_MS, " ms")
    yield at_most("From an indication to an alarm, 95th percentile", max(alarms), _MOST_DELAY_MS, " ms")
    kept = min(following[name]["a_second"] / without[name]["a_second"] for name in without)
    least = _LEAST_OF_THE_FRAMES
    yield "Frames a second with a feed, against none", f"at least {least}×", f"{kept:.2f}×", kept >= least


def _memory(minutes: float) -> Target:
    marks = part("feed_memory", _STATIONS, minutes)
    sent = (f"{minutes * 60 * CHANGES_A_SECOND * n / len(marks):,.0f}" for n in range(1, len(marks) + 1))
    rows = [("MB", *(f"{mb:.1f}" for mb, _ in marks)), ("Python's blocks", *(f"{n:,}" for _, n in marks))]
    table("A desk's memory under a feed", ("Changes", *sent), rows)
    measure = f"Growth over {minutes:g} minutes of a feed's messages"
    return at_most(measure, marks[-1][0] - marks[0][0], _MOST_GROWTH_MB, " MB")


def report(short: bool = False, only: str | None = None) -> list[Target]:
    """Prints the figures, and gives the rows for the table of targets."""
    targets: list[Target] = []
    if only != "memory":
        missing = ("A feed in the window", "", "not measured: Mosquitto is not installed", False)
        targets += _window(short) if MOSQUITTO else [missing]
    if only != "window":
        growth = _memory(5 if short else 60)
        targets += [] if short else [growth]  # The caches take longer than that to fill.
    return targets


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--short", action="store_true", help="a rough run of about a minute")
    parser.add_argument("--only", choices=("window", "memory"))
    asked = parser.parse_args()
    if targets := report(short=asked.short, only=asked.only):
        target_table(targets)


if __name__ == "__main__":
    main()
