"""Running each part of the benchmark in a fresh process, and printing its tables."""

import json
import subprocess
import sys
from collections.abc import Iterable, Sequence
from typing import Any

# The measure, its target, what was found, and whether that meets it.
Target = tuple[str, str, str, bool]


def child(*arguments: object) -> Any:
    """The JSON on the last line that a fresh Python prints."""
    done = subprocess.run([sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, check=True)
    return json.loads(done.stdout.splitlines()[-1])


def part(name: str, *arguments: object) -> Any:
    print("Measuring:", name, *arguments, file=sys.stderr)
    return child("-m", f"tools.benchmark.{name}", *arguments)


def table(title: str, heads: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"\n## {title}\n")
    for row in (heads, ["---"] * len(heads), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def at_most(measure: str, found: float, top: float, unit: str) -> Target:
    shown = f"{found:.3g}" if abs(found) < 100 else f"{found:,.0f}"
    return measure, f"at most {top}{unit}", shown + unit, found <= top


def target_table(rows: Iterable[Target]) -> None:
    heads = ("Measure", "Target", "Measured", "Met")
    table("Targets", heads, ((*row[:3], "yes" if row[3] else "**no**") for row in rows))
