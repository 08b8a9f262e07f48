"""`stationlimits issue`."""

from contextlib import closing, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stationlimits.authority.in_force import InForce
from stationlimits.authority.verdict import Verdict
from stationlimits.cli.check import EXIT_CODES, print_advice, print_verdict, print_verdict_json, refuse_as_pdf
from stationlimits.cli.output import AsJson, FeedOption, RegisterOption, complain, print_json
from stationlimits.cli.register_working import print_alarms
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.formats.case import Case
from stationlimits.formats.case_reader import read_case
from stationlimits.register.location import RegisterError, chosen_location
from stationlimits.support.errors import InputError
from stationlimits.support.files import write_whole

if TYPE_CHECKING:
    from stationlimits.cli.feed_option import CommandFeed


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
