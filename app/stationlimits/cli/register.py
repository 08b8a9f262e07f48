"""`stationlimits register`, and its commands that read. The database libraries load only when one runs."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stationlimits.cli.commission import commission, commission_rules
from stationlimits.cli.output import (
    AsJson,
    RegisterOption,
    complain,
    print_json,
    refuse_two_formats,
)
from stationlimits.cli.register_set_up import set_up_app
from stationlimits.cli.register_working import working_app
from stationlimits.knowledge.ontology.graph_writer import GraphFormat, written_as
from stationlimits.register.location import Damaged, Missing, chosen_location
from stationlimits.support.files import user_name

if TYPE_CHECKING:
    from stationlimits.register.reading.records import Record
    from stationlimits.register.storage.store import Reader

register_app = typer.Typer(
    help="Work, set up, look at, verify, back up or restore the register.", no_args_is_help=True
)
register_app.add_typer(working_app)
register_app.add_typer(set_up_app)
register_app.command("commission")(commission)
register_app.command("commission-rules")(commission_rules)


@contextmanager
def _reading(register: str | None) -> Iterator["Reader"]:
    from stationlimits.register.storage.backup import opened_to_read

    with opened_to_read(chosen_location(register)) as opened, opened.reading(long=True) as reader:
        yield reader


def _records(register: str | None) -> list["Record"]:
    """A user's own register that was never started has none. A mistyped name must not pass for that."""
    from stationlimits.register.reading.records import records

    try:
        with _reading(register) as reader:
            return list(records(reader))
    except Missing as error:
        if register is not None or not chosen_location(None).is_own:
            raise
        complain(error)
        return []


def _fields(record: "Record") -> dict[str, Any]:
    keys = "number status station train limit movement path controller checked_by reason login desk driver"
    fields = {key: getattr(record, key) for key in keys.split()}
    return {**fields, "in_force": record.in_force, "issued_at": record.issued_at.isoformat()}


@register_app.command("list")
def list_authorities(register: RegisterOption = None, as_json: AsJson = False) -> None:
    """A line for each authority."""
    from stationlimits.register.reading.records import zoned

    for r in _records(register):
        if as_json:
            print_json(**_fields(r))
        else:
            print(
                f"{r.number:>5}  {zoned(r.issued_at)}  {r.status:<10}",
                f"{r.station}: {r.movement} ({r.controller})",
            )


@register_app.command("export")
def export(
    register: RegisterOption = None,
    as_json: AsJson = False,
    format: Annotated[
        GraphFormat | None,
        typer.Option(case_sensitive=False, help="Print the authorities, failures and events as RDF."),
    ] = None,
) -> None:
    """Every authority with its history, as CSV."""
    from stationlimits.register.reading.history_rdf import history_turtle
    from stationlimits.register.reading.records import csv_lines

    refuse_two_formats(as_json, format)
    if format:
        sys.stdout.write(written_as(history_turtle(chosen_location(register)), format))
        return
    found = _records(register)
    if not as_json:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(encoding="utf-8")  # Windows would redirect it in a code page.
        print(*csv_lines(found), sep="\n")
    for record in found if as_json else ():
        print_json(**_fields(record), history=[{**asdict(e), "at": e.at.isoformat()} for e in record.history])


@register_app.command("verify")
def verify_register(
    register: RegisterOption = None,
    as_json: AsJson = False,
    known_hash: Annotated[
        str, typer.Option("--hash", help="A hash noted earlier, which must still be in the record.")
    ] = "",
) -> None:
    """Check that the record has not been altered. Exits 1 if it has, and 2 if there is no register.

    Each event's SHA-256 covers its content and the hash before it. Only --hash can show that the record was
    rewritten with fresh hashes, cut short, or replaced by an older copy. Its first 12 characters are enough.
    """
    from stationlimits.register.storage.backup import Verified, verify

    try:
        with _reading(register) as reader:
            verified = verify(reader, known_hash)
            for caution in reader.database.cautions(reader.session.connection()):
                complain(caution)
    except Damaged as error:
        verified = Verified(0, "", (error.cause,))
    if as_json:
        print_json(ok=not verified.faults, **asdict(verified))
    else:
        print(verified.words)
    raise typer.Exit(1 if verified.faults else 0)


@register_app.command("backup")
def backup(
    file: Annotated[Path, typer.Argument(help="A new file.")], register: RegisterOption = None
) -> None:
    """Copy the register to a SQLite file, and verify the copy."""
    from stationlimits.register.storage.backup import back_up

    verified = back_up(chosen_location(register), file)
    print(f"Backed up to {file}.\n{verified.words}")


@register_app.command("restore")
def restore_backup(
    file: Annotated[Path, typer.Argument(help="A backup.")],
    register: RegisterOption = None,
    set_aside: Annotated[
        bool,
        typer.Option(
            "--set-aside", help="If it cannot be added to, keep it under another name and start afresh."
        ),
    ] = False,
) -> None:
    """Add to the register whatever it lacks from a backup.

    The backup is verified first. It is refused if the register is damaged, or has events that the backup
    does not, unless --set-aside is given. That renames a SQLite file, or moves PostgreSQL's tables to a
    schema named set_aside_ and the time. Authorities issued since the backup are then no longer in force.
    """
    from stationlimits.register.storage.restoring import restore

    print(restore(chosen_location(register), file, user_name(), set_aside))
