"""The `stationlimits` command."""

import multiprocessing
import sys
from contextlib import redirect_stderr, suppress
from glob import glob
from io import StringIO
from itertools import pairwise
from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated

import typer

from stationlimits.cli.output import (
    BAD_INPUT,
    INTERRUPTED,
    PIPE_CLOSED,
    FeedOption,
    RegisterOption,
    complain,
    flush_or_discard,
    prepare_streams,
)
from stationlimits.feed.address import parse_address
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.register.location import chosen_location, looks_like_url
from stationlimits.support import files
from stationlimits.support.error_log import (
    UNEXPECTED,
    log_error,
    log_file,
    system_words,
    watching_for_crashes,
)
from stationlimits.support.errors import InputError, quoted, suggest
from stationlimits.support.version import VERSION

_TAKE_URLS = frozenset({"--register", "--feed"})
# Where each command is. Only the one that is run is imported, which keeps its start quick.
_COMMANDS = {
    **{n: f"{n}:{n}" for n in ("check", "plan", "limits", "audit", "prove", "query", "rules", "scenarios")},
    "export": "export:export",
    "import": "importing:import_railml",
    "issue": "issue:issue",
    "register": "register:register_app",
    "simulate": "simulate:simulate",
}


def _show_version(wanted: bool) -> None:
    if wanted:
        from stationlimits.support.licences import libraries  # Slow to import.

        print(f"Station Limits {VERSION}\nRunning on {system_words()}\n\nRule editions:")
        for edition in rulebook_in_force().editions:
            print(f"  {edition}")
        print("\nLibraries and their licences:")
        for library in libraries():
            print(f"  {f'{library.name} {library.version}':<28} {library.licence}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_show_version, help="Show the version, rule editions and licences."
        ),
    ] = False,
) -> None:
    """Test unsignalled movements against Rule 4011.

    With no command, or just a case or layout file, opens the desktop app.
    """


def open_desktop(
    file: Annotated[Path | None, typer.Argument(help="A case or a layout.")] = None,
    register: RegisterOption = None,
    feed: FeedOption = None,
) -> None:
    """Open the desktop app. This is what happens when no command is given."""
    try:
        from stationlimits.desktop.shell.launch import launch  # Qt is slow to import.
    except ImportError as error:
        raise InputError(f"The desktop app cannot start, because Qt did not load: {error}") from error
    raise typer.Exit(launch(file, chosen_location(register), None if feed is None else parse_address(feed)))


def build_app(wanted: str = "") -> typer.Typer:
    """The command line, with only the wanted command loaded. For any other word it has them all."""
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
        callback=_options,
    )
    app.command("open")(open_desktop)
    for name, place in _COMMANDS.items():
        if name == wanted or wanted not in ("open", *_COMMANDS):
            command = resolve_name(f"stationlimits.cli.{place}")
            if isinstance(command, typer.Typer):
                app.add_typer(command, name=name)
            else:
                app.command(name)(command)
    return app


def _with_command(arguments: list[str]) -> list[str]:
    commands = ["open", *_COMMANDS]
    # A query holds IRIs, which are not a register's address.
    for before, argument in pairwise(["", *arguments] if arguments[:1] != ["query"] else []):
        if (
            looks_like_url(argument)
            and "://" in argument
            and _TAKE_URLS.isdisjoint((before, argument.partition("=")[0]))
        ):
            raise InputError("A URL can be given only after --register or --feed.")
    if not arguments or arguments[0].partition("=")[0] in _TAKE_URLS:
        return ["open", *arguments]
    first = arguments[0]
    if first in commands or first.startswith("-"):
        return arguments
    if not Path(first).suffix and not Path(first).exists():
        raise InputError(f"{quoted(first)} is neither a command nor a file.{suggest(first, commands)}")
    return ["open", *arguments]


def _with_wildcards(arguments: list[str]) -> list[str]:
    """Expand `check cases\\*.yaml`, as no shell on Windows does. A pattern with no match stays."""
    if not files.WINDOWS or arguments[0] not in ("check", "plan", "scenarios"):
        return arguments
    expanded = []
    for before, argument in pairwise(["", *arguments]):
        is_pattern = before != "--pdf" and ("*" in argument or "?" in argument)
        found = glob(argument.replace("[", "[[]")) if is_pattern else []  # noqa: PTH207
        expanded += sorted(found) or [argument]
    return expanded


def _exit_code(arguments: list[str]) -> int:
    arguments = _with_wildcards(_with_command(arguments))
    try:
        if arguments == ["open"]:  # There is nothing to parse, and Typer's parser is slow to load.
            open_desktop()
        else:
            build_app(arguments[0])(arguments, prog_name="stationlimits")
    except typer.Exit as leaving:
        return leaving.exit_code
    except SystemExit as leaving:
        # Typer answers these with 1, which would read as "refused".
        cause = leaving.__context__
        if isinstance(cause, BrokenPipeError):
            raise cause from None
        if isinstance(cause, typer.Abort):
            raise (cause.__cause__ or cause) from None
        sys.stdout.flush()
        return int(leaving.code or 0)
    return 0


def _run(arguments: list[str]) -> int:
    multiprocessing.freeze_support()  # Queries and proofs run in child processes.
    prepare_streams()
    with watching_for_crashes():
        try:
            code = _exit_code(arguments)
        except InputError as error:
            code = BAD_INPUT
            complain(error)
        except KeyboardInterrupt:
            code = INTERRUPTED
        except BrokenPipeError:
            code = PIPE_CLOSED
        except BaseException as error:  # A panic in a Rust library is not an Exception.
            code = UNEXPECTED
            command = arguments[0] if arguments and arguments[0].isalpha() else "open"
            log = log_error(error, f"the command {command}").file
            complain(
                f"Something went wrong ({type(error).__name__}), so the command did not finish. "
                + (f"Please send in the log: {log}" if log else f"The log, {log_file()}, cannot be written.")
            )
    flush_or_discard()
    return code


def main() -> None:
    sys.exit(_run(sys.argv[1:]))


def main_without_console() -> None:
    """Open the desktop from a menu or shortcut, and show any failure in a dialog."""
    with redirect_stderr(StringIO()) as said:
        code = _run(["open", *sys.argv[1:]])
    if code in (BAD_INPUT, UNEXPECTED):
        why = said.getvalue().rpartition("stationlimits: ")[2].strip()
        complain(why)
        with suppress(ImportError):
            from stationlimits.desktop.shell.launch import tell_why_not  # Qt is slow to import.

            tell_why_not(why)
    sys.exit(code)
