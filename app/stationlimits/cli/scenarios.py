"""`stationlimits scenarios`."""

from pathlib import Path
from typing import Annotated

import typer

from stationlimits.cli.output import BAD_INPUT, AsJson, complain, print_json
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.reader import all_scenarios, read_scenario
from stationlimits.training.scenarios.scenario import Scenario, replay
from stationlimits.training.shifts.file import all_shifts, is_shift_file, read_shift
from stationlimits.training.shifts.shift import Shift


def scenarios(
    files: Annotated[
        list[Path] | None,
        typer.Argument(help="Scenario or shift files. By default, the course and your own."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Replay training scenarios. Exits 2 if one is damaged, else 1 if one is not as its author expects."""
    found, errors = _read(files) if files else _everything()
    if not found and not errors:
        raise InputError("There are no scenarios. Reinstall Station Limits to restore the course.")
    failed = False
    for each in found:
        kind, steps, mismatches = _replayed(each)
        failed = failed or bool(mismatches)
        if as_json:
            print_json(
                id=each.id, title=each.title, steps=steps, ok=not mismatches, mismatches=mismatches, kind=kind
            )
        else:
            state, what = "MISMATCH" if mismatches else "ok", "a shift of " * isinstance(each, Shift)
            print(f"{state:<8}  {each.title} ({what}{steps} step{'' if steps == 1 else 's'})")
            for mismatch in mismatches:
                print(f"          {mismatch}")
    for damage in errors:
        if as_json:
            name = damage.file.stem if damage.file else ""
            print_json(id=name, title="", steps=0, ok=False, error=str(damage))
        complain(damage)
    raise typer.Exit(BAD_INPUT if errors else int(failed))


def _everything() -> tuple[list[Scenario | Shift], list[InputError]]:
    (lessons, damaged), (shifts, more) = all_scenarios(), all_shifts()
    return [*lessons, *shifts], damaged + more


def _read(files: list[Path]) -> tuple[list[Scenario | Shift], list[InputError]]:
    found: list[Scenario | Shift] = []
    errors = []
    for file in files:
        try:
            found.append(read_shift(file) if is_shift_file(file) else read_scenario(file))
        except InputError as error:
            errors.append(error)
    return found, errors


def _replayed(each: Scenario | Shift) -> tuple[str, int, list[str]]:
    """Its kind, its steps and its mismatches. A shift's steps are the faultless controller's actions."""
    if isinstance(each, Scenario):
        return "scenario", len(each.steps), list(replay(each))
    from stationlimits.training.shifts.faultless import worked  # The register is slow to import.
    from stationlimits.training.shifts.marking import faults_of

    try:
        run = worked(each)
    except InputError as error:
        return "shift", 0, [error.cause]
    return "shift", len(run.actions), faults_of(run)
