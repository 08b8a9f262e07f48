"""The `stationlimits` command."""

import io
import multiprocessing
import sys
from itertools import pairwise
from pathlib import Path
from typing import Annotated

import typer

from stationlimits import __version__
from stationlimits.cli import audit, check, importing, limits, query, register, rules, scenarios
from stationlimits.cli.output import BAD_INPUT, RegisterOption, complain
from stationlimits.errors import InputError, quoted, suggest
from stationlimits.register.location import chosen_location, looks_like_url

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        from stationlimits.knowledge.local_rules import rulebook_in_force

        print(f"Station Limits {__version__}")
        for edition in rulebook_in_force().editions:
            print(f"  {edition}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and rule editions.")
    ] = False,
) -> None:
    """Test unsignalled movements against Rule 4011.

    With no command, or just a case or layout file, opens the desktop app.
    """


@app.command("open")
def open_desktop(
    file: Annotated[Path | None, typer.Argument(help="A case or a layout.")] = None,
    register: RegisterOption = None,
) -> None:
    """Open the desktop app. This is what happens when no command is given."""
    try:
        from stationlimits.desktop.launch import launch
    except ImportError as error:
        raise InputError(f"The desktop app cannot start, because Qt did not load: {error}") from error
    raise typer.Exit(launch(file, chosen_location(register)))


app.command("check")(check.check)
app.command("limits")(limits.limits)
app.command("audit")(audit.audit)
app.command("query")(query.query)
app.command("rules")(rules.rules)
app.command("scenarios")(scenarios.scenarios)
app.command("import")(importing.import_railml)
app.command("issue")(register.issue)
app.add_typer(register.register_app, name="register")


def _with_command(arguments: list[str]) -> list[str]:
    commands = [command.name or "" for command in app.registered_commands] + ["register"]
    # A query holds IRIs, which are not a register's address.
    for before, argument in pairwise(["", *arguments] if arguments[:1] != ["query"] else []):
        if (
            looks_like_url(argument)
            and "://" in argument
            and "--register" not in (before, argument.partition("=")[0])
        ):
            raise InputError("A URL can be given only after --register.")
    if not arguments or arguments[0].partition("=")[0] == "--register":
        return ["open", *arguments]
    first = arguments[0]
    if first in commands or first.startswith("-"):
        return arguments
    if not Path(first).suffix and not Path(first).exists():
        raise InputError(f"{quoted(first)} is neither a command nor a file.{suggest(first, commands)}")
    return ["open", *arguments]


def main() -> None:
    multiprocessing.freeze_support()  # A query runs in a child process.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A Windows console may lack some letters.
    try:
        app(_with_command(sys.argv[1:]), prog_name="stationlimits")
    except InputError as error:
        complain(error)
        sys.exit(BAD_INPUT)
