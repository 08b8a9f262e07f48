"""What every command's output shares."""

import json
import sys
from typing import Annotated

import typer

BAD_INPUT = 2
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")]
RegisterOption = Annotated[
    str | None,
    typer.Option(
        "--register",
        metavar="FILE_OR_URL",
        help="A SQLite file or a postgresql:// URL. By default, this workstation's.",
    ),
]


def print_json(**fields: object) -> None:
    print(json.dumps(fields))


def complain(message: object) -> None:
    sys.stdout.flush()
    print(f"stationlimits: {message}", file=sys.stderr)
