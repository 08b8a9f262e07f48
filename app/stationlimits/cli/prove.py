"""`stationlimits prove`."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from stationlimits.cli.output import INTERRUPTED, AsJson, complain, print_json
from stationlimits.formats.case_reader import open_layout
from stationlimits.proof import proving
from stationlimits.proof.result import HEADLINES, PROMISES, Claim, Progress, Proof, Result, Stage
from stationlimits.railway.names import STATION, Names
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.from_proof import scenario_of
from stationlimits.training.scenarios.reader import write_scenario

_VIOLATED, _NOT_PROVED = 1, 3
# The seconds before the first line of progress, and between lines.
_FIRST_PROGRESS, _TERMINAL_PROGRESS, _LOGGED_PROGRESS = 2.0, 0.25, 10.0


def prove(
    layout: Annotated[Path, typer.Argument(help="A layout file.")],
    trains: Annotated[int, typer.Option(metavar="N", min=1, help="The most trains there at once.")] = 2,
    station: Annotated[
        str | None, typer.Option(metavar="NAME", help="Prove one station. By default, each in turn.")
    ] = None,
    long_trains: Annotated[
        bool, typer.Option("--long-trains", help="Let a train stand on two tracks. This is much slower.")
    ] = False,
    shunting: Annotated[
        bool,
        typer.Option("--shunting", help="Add shunts, rakes and trains that share a track. This is slower."),
    ] = False,
    minutes: Annotated[
        float | None,
        typer.Option(
            metavar="N", help="Search pairs of movements for N minutes at each station. It proves nothing."
        ),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed by which --minutes draws its pairs.")] = 1,
    without: Annotated[
        list[str] | None,
        typer.Option(metavar="RULE", help="Leave out a rule, to see what it catches. It may be repeated."),
    ] = None,
    scenario: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the first violation as a training scenario.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check that the rules permit nothing dangerous at a station, on every core. Ctrl+C cancels.

    Exits 1 on a violation, else 3 if a search proved nothing, else 0.
    """
    if scenario and scenario.suffix.lower() not in (".yaml", ".yml"):
        raise InputError("--scenario names the file to write, which must end in .yaml.", scenario)
    analysis, results = open_layout(layout), []
    try:
        stations = (
            list(analysis.layout.stations) if station is None else [Names(analysis).find(station, STATION)]
        )
        if not stations:
            raise InputError("The layout has no station.")
        for id in stations:
            claim = Claim(id, trains, long_trains, tuple(without or ()), shunting, minutes, seed)
            with _progress_lines() as progress:
                proof = proving.prove(analysis, claim, progress)
            (_print_json if as_json else _print)(proof)
            if scenario and proof.violations and Result.VIOLATED not in results:
                write_scenario(scenario_of(proof.violations[0], analysis), scenario)
            results.append(proof.result)
    except InputError as error:
        raise error.located(layout) from None
    except KeyboardInterrupt:
        complain("The proof was cancelled before it had a result.")
        raise typer.Exit(INTERRUPTED) from None
    if Result.VIOLATED in results:
        raise typer.Exit(_VIOLATED)
    raise typer.Exit(_NOT_PROVED if Result.UNDETERMINED in results else 0)


@contextmanager
def _progress_lines() -> Iterator[Progress]:
    """Shows progress on standard error. At a terminal it is one line that is written over."""
    terminal, began = sys.stderr.isatty(), time.monotonic()
    due, width = began + _FIRST_PROGRESS, 0

    def show(stage: Stage) -> None:
        nonlocal due, width
        if (now := time.monotonic()) >= due:
            due = now + (_TERMINAL_PROGRESS if terminal else _LOGGED_PROGRESS)
            line = f"{now - began:.0f} s, {min(stage.done, 1):.0%}: {stage.words}."
            width = max(width, len(line)) if terminal else 0
            print(line.ljust(width), end="\r" if terminal else "\n", file=sys.stderr, flush=True)

    try:
        yield show
    finally:
        if width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)


def _print_json(proof: Proof) -> None:
    print_json(
        station=proof.station_name,
        trains=proof.claim.trains,
        long_trains=proof.claim.long_trains,
        shunting=proof.claim.shunting,
        without=proof.claim.without,
        editions=proof.editions,
        result=proof.result,
        message=" ".join((proof.summary, *proof.cautions)),
        states=proof.states,
        covered=proof.coverage and {**proof.coverage._asdict(), "seed": proof.claim.seed},
        violations=[
            {"invariant": v.invariant, "message": v.message, "steps": [step.words for step in v.steps]}
            for v in proof.violations
        ],
    )


def _print(proof: Proof) -> None:
    print(f"{HEADLINES[proof.result]}. {proof.summary}")
    if proof.result is Result.UNDETERMINED and not (proof.complete or proof.coverage):
        print("For example, add --minutes 5.")
    for promise in PROMISES.values() if proof.result is Result.PROVED else ():
        print(f"  {promise}.")
    for violation in proof.violations:
        print(f"\n{violation.title}:")
        for number, step in enumerate(violation.steps, 1):
            print(f"  {number}. {step.words}")
    print("", *proof.cautions, f"Rules: {'; '.join(proof.editions)}.\n", sep="\n")
