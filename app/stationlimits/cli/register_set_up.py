"""The `register` commands that start one and set its policy and roles. The database libraries load late."""

from contextlib import closing
from enum import StrEnum
from typing import Annotated

import typer

from stationlimits.cli.output import AsJson, RegisterOption, print_json
from stationlimits.register.location import chosen_location
from stationlimits.register.policy import MOST_NORMAL_MINUTES, ROLES, Duty
from stationlimits.support.errors import InputError
from stationlimits.support.files import user_name

set_up_app = typer.Typer()
_By = Annotated[str, typer.Option("--controller", metavar="NAME", help="Who does it. By default, the user.")]


class SecondCheck(StrEnum):
    """The choices of --second-check."""

    OPTIONAL = "optional"
    REQUIRED = "required"
    ANOTHER_DESK = "another-desk"


@set_up_app.command("start")
def start(
    name: Annotated[str, typer.Argument(help="What every desk will show.")],
    register: RegisterOption = None,
    by: _By = "",
) -> None:
    """Start a new, empty register."""
    from stationlimits.register.storage.store import start_register

    start_register(location := chosen_location(register), name, by or user_name())
    print(f"{name} is started at {location}.")


@set_up_app.command("upgrade")
def upgrade(register: RegisterOption = None) -> None:
    """Back up a register of an earlier release, and bring its tables up to date.

    The backup goes beside a SQLite file, or else in the user's data folder. On PostgreSQL, run it as the
    owner of the tables. The first release cannot use the register afterwards, so update every workstation.
    "list", "export", "verify" and "backup" read an older register without upgrading it.
    """
    from stationlimits.register.storage.store import Register
    from stationlimits.register.storage.tables import SCHEMA

    Register(location := chosen_location(register), create=False).close()
    print(f"The register at {location} has schema {SCHEMA}.")


@set_up_app.command("status")
def status(register: RegisterOption = None, as_json: AsJson = False) -> None:
    """Which register this is, who you are to it, and its policy and roles."""
    from stationlimits.register.clock import clock_warning
    from stationlimits.register.storage.backup import opened_to_read
    from stationlimits.register.storage.roles import roles_of, roles_words
    from stationlimits.register.storage.stored_form import plain

    location = chosen_location(register)
    with opened_to_read(location) as opened, opened.reading() as reader:
        connection, policy, you = reader.session.connection(), reader.policy, reader.identity
        roles, cautions = roles_of(connection), list(opened.database.cautions(connection))
    cautions += filter(None, [clock_warning(opened.database.clock_offset)])
    if opened.location != location:
        raise InputError(
            f"The register at {location} is of an earlier release. Run “register upgrade” first."
        )
    name = policy.name or location.default_name
    if as_json:
        duties = {duty.name.lower(): role for duty, role in roles.items()}
        facts = {"name": name, "location": str(location), "login": you.login, "desk": you.desk}
        print_json(**facts, policy=plain(policy), roles=duties, cautions=cautions)
    else:
        enforced = roles_words(roles) if location.url else "A SQLite file cannot enforce roles."
        print(f"{name}: {location}", f"You are {you}.", *policy.sentences, enforced, *cautions, sep="\n")


@set_up_app.command("policy")
def change_policy(
    register: RegisterOption = None,
    name: Annotated[str | None, typer.Option(help="What every desk shows.")] = None,
    second_check: Annotated[SecondCheck | None, typer.Option(help="Whether an authority needs one.")] = None,
    check_commissioning: Annotated[
        bool | None, typer.Option(help="Whether a second person must check what is commissioned.")
    ] = None,
    normal_minutes: Annotated[
        int | None,
        typer.Option(min=1, max=MOST_NORMAL_MINUTES, help="How long “assume normal” lasts once confirmed."),
    ] = None,
    by: _By = "",
) -> None:
    """Change what applies at every desk. The change goes on the record."""
    from stationlimits.register.storage.store import Register

    changes: dict[str, object] = {} if name is None else {"name": name}
    if second_check:
        changes["second_check"] = second_check is not SecondCheck.OPTIONAL
        changes["from_another_desk"] = second_check is SecondCheck.ANOTHER_DESK
    if check_commissioning is not None:
        changes["second_check_of_commissioning"] = check_commissioning
    if normal_minutes:
        changes["normal_minutes"] = normal_minutes
    if not changes:
        raise InputError("Give a setting to change. “register status” shows them.")
    with (
        closing(Register(chosen_location(register), create=False)) as opened,
        opened.writing(by or user_name()) as writer,
    ):
        writer.change_policy(**changes)
    print(*writer.policy.sentences, sep="\n")


@set_up_app.command("roles")
def change_roles(
    register: RegisterOption = None,
    control: Annotated[str, typer.Option(metavar="ROLE", help="Works a desk.")] = "",
    commission: Annotated[str, typer.Option(metavar="ROLE", help="Puts layouts and rules in service.")] = "",
    policy: Annotated[str, typer.Option(metavar="ROLE", help="Changes the policy.")] = "",
    off: Annotated[bool, typer.Option("--off", help="Let any login that can write do all three.")] = False,
    by: _By = "",
) -> None:
    """Have PostgreSQL keep each duty to the members of a role. Run it as the owner of the tables."""
    from stationlimits.register.storage.roles import roles_words, set_roles
    from stationlimits.register.storage.store import Register

    roles = {duty: role for duty, role in zip(Duty, (control, commission, policy), strict=True) if role}
    if len(roles) != (0 if off else len(Duty)):
        raise InputError("Give --control, --commission and --policy together, or --off alone.")
    with (
        closing(Register(chosen_location(register), create=False)) as opened,
        opened.writing(by or user_name()) as writer,
    ):
        set_roles(writer.session.connection(), roles)
        writer.note(ROLES, roles_words(roles))
    print(roles_words(roles))
