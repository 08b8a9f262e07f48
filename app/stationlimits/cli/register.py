"""`stationlimits issue` and `stationlimits register`. The database libraries load only when these run."""

import io
import sys
from collections.abc import Iterator
from contextlib import closing, contextmanager, nullcontext
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from stationlimits.authority.in_force import InForce
from stationlimits.authority.verdict import Verdict
from stationlimits.cli.check import EXIT_CODES, print_advice, print_verdict, print_verdict_json, refuse_as_pdf
from stationlimits.cli.commission import commission, commission_rules
from stationlimits.cli.output import AsJson, FeedOption, RegisterOption, complain, print_json
from stationlimits.cli.register_set_up import set_up_app
from stationlimits.cli.register_working import print_alarms, working_app
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.formats.case import Case
from stationlimits.formats.case_reader import read_case
from stationlimits.knowledge.ontology.graph_writer import GraphFormat, written_as
from stationlimits.register.location import Damaged, Missing, RegisterError, chosen_location
from stationlimits.support.errors import InputError
from stationlimits.support.files import user_name, write_whole

if TYPE_CHECKING:
    from stationlimits.cli.feed_option import CommandFeed
    from stationlimits.register.reading.records import Record
    from stationlimits.register.storage.store import Reader

register_app = typer.Typer(
    help="Work, set up, look at, verify, back up or restore the register.", no_args_is_help=True
)
register_app.add_typer(working_app)
register_app.add_typer(set_up_app)


register_app.command("commission")(commission)
register_app.command("commission-rules")(commission_rules)


def issue(
    case: Annotated[str, typer.Argument(metavar="CASE", help="A case file.")],
    controller: Annotated[str, typer.Option(metavar="NAME", help="Who gives the authority.")],
    register: RegisterOption = None,
    checked_by: Annotated[str, typer.Option(metavar="NAME", help="The second person who checked it.")] = "",
    as_json: AsJson = False,
    pdf: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save its checklist, if it is issued.")
    ] = None,
    feed: FeedOption = None,
) -> None:
    """Test a case together with the authorities in force, and record it if it is permitted.

    The case is tested with what a Desk has entered, and cannot overrule a failed track circuit, a train
    told to stay or a speed restriction there. It is taken as the whole picture: an alarm is recorded for
    each authority in force that it would no longer permit, whether or not it is issued. If only the case
    knew the cause, the alarm stands at every desk until a later case permits that authority, or it ends.

    Once the authority is fulfilled, its train stands on the Desk, and a later case that names it must give
    the same tracks. Use "register move" if it runs on under signals, and "register remove" once it has left.

    The local rules in service apply. If the register has never had any, this workstation's are
    commissioned. So is the case's layout, if no version has been commissioned and nothing is entered or in
    force on the one before. Neither is done if the policy requires a second person for it, and nothing is
    issued if it requires a check at another desk.

    Exits as check does.
    """
    alarms: list[str] = []
    try:
        refuse_as_pdf(pdf)
        read = read_case(Path(case))
        # Nobody is watching for alarms here, so none is worked out.
        with (
            nullcontext() if feed is None else _live_feed(feed) as followed,
            closing(Desk(Entries(read.analysis), lambda: controller, judged_at_once=0)) as desk,
        ):
            verdict, issued = _issue_at(desk, register, read, checked_by, alarms, followed)
            if issued and pdf:
                try:
                    write_whole(pdf, desk.authorities.checklist(issued.number))
                except InputError as error:
                    complain(f"{error} The authority stands, and can be reprinted from the register.")
    except InputError as error:
        if as_json:
            print_json(case=case, error=str(error), **({"alarms": alarms} if alarms else {}))
        else:
            print_alarms(alarms)
        raise
    # Nothing is said until it is safely recorded and saved, since printing stops at a closed pipe.
    if as_json:
        more = {"feed": followed.as_json()} if followed else {}
        print_verdict_json(case, verdict, number=issued.number if issued else None, alarms=alarms, **more)
    else:
        print_verdict(f"{case}\n  {followed.words()}" if followed else case, verdict, ways=False)
        print(f"Issued as authority {issued.number}." if issued else "Nothing was issued.")
        print_alarms(alarms)
        print_advice([verdict])
    raise typer.Exit(EXIT_CODES[verdict.outcome])


def _live_feed(address: str) -> "CommandFeed":
    from stationlimits.cli.feed_option import CommandFeed  # Slow to import.

    return CommandFeed(address, live=True)


def _issue_at(
    desk: Desk,
    register: str | None,
    case: Case,
    checked_by: str,
    alarms: list[str],
    feed: "CommandFeed | None",
) -> tuple[Verdict, InForce | None]:
    """`alarms` is added to first, since they stand even if the request turns out to be an error."""
    if case.request is None:
        raise InputError("The case has no “request”, so there is no movement to issue.", case.file)
    location = chosen_location(register)
    # A register that a setting names has been in use, so it is never made afresh with nothing in force.
    connection = desk.sync.attach(location, create=register is not None or location.is_own)
    try:
        if feed:
            feed.listen(case.analysis, desk.entries.clock.now)
            desk.follow(feed.freshest(), feed.freshest)
        result = desk.authorities.issue_case(case.situation, case.request, checked_by, alarms.extend)
        if feed:
            feed.compared_with(case, desk.entries.clock.now())
        return result
    except InputError as error:
        raise error if isinstance(error, RegisterError) else error.located(case.file) from None
    finally:
        if desk.entries.normal_has_lapsed:
            complain("“Assume normal” is due, so nothing was assumed. Run “register confirm-normal”.")
        if desk.sync.own_rules_unused:
            complain("This workstation's local rules are not those in service, and were not applied.")
        if connection.made_register:
            complain(f"A new, empty register was made at {location}.")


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

    if format:
        if as_json:
            raise InputError("Give --json or --format, but not both.")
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
