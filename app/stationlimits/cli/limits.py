"""`stationlimits limits`."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from stationlimits._api import limits_of
from stationlimits.cli.output import BAD_INPUT, AsJson, complain, print_json
from stationlimits.formats.case_reader import open_layout
from stationlimits.layouts.editing.checks import likely_mistakes
from stationlimits.support.errors import InputError


def limits(layout: Annotated[Path, typer.Argument(help="A layout file.")], as_json: AsJson = False) -> None:
    """Show each station's limits, and any likely mistakes. Exits 2 if a fault puts the limits in doubt."""
    analysis = open_layout(layout)
    stations = limits_of(analysis)
    if not stations:
        raise InputError("The layout has no station.", layout)
    for station in stations:
        if as_json:
            print_json(**asdict(station))
        else:
            print(station.station + (" (not to be relied on)" if station.problems else ""))
            for marker, reason in zip(station.markers, station.reasons, strict=True):
                print(f"  Limit:  {marker} ({reason})")
            print(f"  Tracks: {', '.join(station.tracks)}")
        for problem in station.problems:
            complain(f"{layout}: {problem}")
    for warning in likely_mistakes(analysis):
        complain(f"{layout}: Warning: {warning}")
    raise typer.Exit(BAD_INPUT if any(station.problems for station in stations) else 0)
