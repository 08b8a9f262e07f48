"""`stationlimits register commission` and `commission-rules`."""

from collections.abc import Callable, Sequence
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stationlimits.cli.output import AsJson, RegisterOption, complain, print_json
from stationlimits.formats.case_reader import open_layout
from stationlimits.knowledge.rules.local.local_rules import own_rule_texts
from stationlimits.railway.layout import Problem
from stationlimits.register.location import chosen_location
from stationlimits.register.storage.connection import RegisterConnection
from stationlimits.support.errors import InputError

if TYPE_CHECKING:
    from stationlimits.desk.commissioning import Commissioning
    from stationlimits.desk.pack_effect import PackEffect
    from stationlimits.register.storage.store import Reader

_MOST_LISTED = 10
Controller = Annotated[str, typer.Option(metavar="NAME", help="Who commissions it.")]
CheckedBy = Annotated[str, typer.Option(metavar="NAME", help="The second person who checked it.")]
Reason = Annotated[str, typer.Option(metavar="TEXT", help="Why it is changed, for the record.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Print what differs, and change nothing.")]
SamePlace = Annotated[
    bool | None,
    typer.Option(
        "--replace/--separate",
        help="If it resembles a station in service under another name: replace that, or keep both.",
    ),
]


def commission(
    layout: Annotated[Path, typer.Argument(help="A layout file.")],
    controller: Controller,
    register: RegisterOption = None,
    checked_by: CheckedBy = "",
    reason: Reason = "",
    same_place: SamePlace = None,
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    """Put a version of a layout in service at every desk, and print what differs.

    It replaces any layout with a station of the same name, ignoring case, spaces and punctuation, unless an
    authority, a blocking, a train or an occupied track is on that one. A station resembles another if they
    share more than half the names of the smaller one's signals, signs and points, and at least two. A copy
    of a file in service, with every station renamed, resembles it too.
    """
    from stationlimits.desk.commissioning import Commissioning, checks_words, problems_of

    analysis = open_layout(layout)
    problems = problems_of(analysis)

    def propose(reader: "Reader") -> Commissioning:
        proposed = Commissioning.of_layout(reader, analysis, same_place)
        if proposed.layout and proposed.layout.undecided and not dry_run:
            raise InputError(
                f"It resembles {proposed.layout.resembles}, which is in service. Give --replace if it is "
                "that place under another name, or --separate if it is another place.",
                layout,
            )
        return proposed

    done = _carry_out(propose, register, controller, checked_by, reason, dry_run)
    _print(done, dry_run, as_json, problems, checks_words(problems))


def commission_rules(
    controller: Controller,
    register: RegisterOption = None,
    checked_by: CheckedBy = "",
    reason: Reason = "",
    dry_run: DryRun = False,
    as_json: AsJson = False,
) -> None:
    """Put this workstation's local rules in service at every desk. --dry-run shows their effect first."""
    from stationlimits.desk.commissioning import Commissioning
    from stationlimits.training.scenarios.trials import lesson_trials

    texts = own_rule_texts()
    done = _carry_out(
        lambda reader: Commissioning.of_rules(reader, texts),
        register,
        controller,
        checked_by,
        reason,
        dry_run,
    )
    _print(done, dry_run, as_json, [], "", list(done.effects(lesson_trials)) if dry_run else [])


def _carry_out(
    propose: Callable[["Reader"], "Commissioning"],
    register: str | None,
    controller: str,
    checked_by: str,
    reason: str,
    dry_run: bool,
) -> "Commissioning":
    location = chosen_location(register)
    with closing(RegisterConnection(location, create=not dry_run)) as connection:
        proposed = connection.read(propose, long=True)
        if connection.made_register:
            complain(f"A new, empty register was made at {location}.")
        if proposed.barred:
            raise InputError(proposed.barred)
        if not (dry_run or proposed.changes_nothing):
            connection.write(
                controller, lambda writer: proposed.record(writer, checked_by, reason), long=True
            )
    return proposed


def _print(
    done: "Commissioning",
    dry_run: bool,
    as_json: bool,
    problems: list[Problem],
    checks: str,
    effects: Sequence["PackEffect"] = (),
) -> None:
    layout, rules = done.layout, done.rules
    differences = [each.words for each in layout.differences] if layout else []
    differences += rules.differences if rules else ()
    if as_json:
        print_json(
            commissioned=not (dry_run or done.changes_nothing),
            register=done.register,
            differences=differences,
            consequences=done.consequences,
            problems=[{"fault": each.fault, "message": each.message} for each in problems],
            effects=[
                {
                    "kind": each.kind,
                    "tried": each.tried,
                    "changes": [
                        {"title": c.title, "words": c.words, "serious": c.serious} for c in each.changes
                    ],
                }
                for each in effects
            ],
        )
        return
    if layout and not layout.replaced:
        differences.insert(0, "No version of it was in service.")
    lines = [*differences, *done.consequences, checks]
    lines += [f"  {'Fault' if each.fault else 'Warning'}: {each.message}" for each in problems]
    for effect in effects:
        lines += [
            effect.summary,
            *(f"  {each.title}: {each.words}" for each in effect.changes[:_MOST_LISTED]),
        ]
        lines += ["  There are more. --json lists them all."] * (len(effect.changes) > _MOST_LISTED)
    if done.changes_nothing:
        lines.append(f"Nothing differs from what is in service on {done.register}.")
    else:
        lines.append("Nothing was changed." if dry_run else f"Commissioned on {done.register}.")
    print(*filter(None, lines), sep="\n")
