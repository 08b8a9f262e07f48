"""The `register` commands that work a railway without a window. The database libraries load late."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Annotated

import typer

from stationlimits.authority.in_force import alarm_words
from stationlimits.cli.output import RegisterOption
from stationlimits.desk.desk import Desk
from stationlimits.desk.standing import names_at
from stationlimits.railway.analysis import name_key
from stationlimits.railway.kinds import Equipment
from stationlimits.railway.names import EQUIPMENT
from stationlimits.railway.paths import tracks_in_order
from stationlimits.railway.situation import Train
from stationlimits.register.location import chosen_location
from stationlimits.register.model.state import DeskState
from stationlimits.register.reading.in_service import railways_in_service
from stationlimits.support.errors import InputError

if TYPE_CHECKING:
    from stationlimits.register.storage.store import Reader

working_app = typer.Typer()
_Number = Annotated[int, typer.Argument(metavar="N", min=1, max=2**31 - 1, help="The authority's number.")]
_Train = Annotated[str, typer.Argument(metavar="TRAIN", help="A train or a rake that is on the Desk.")]
_By = Annotated[str, typer.Option("--controller", metavar="NAME", help="Who does it.")]
_At = Annotated[list[str], typer.Option("--at", metavar="TRACK", help="Once for each track under the train.")]
_Overrun = Annotated[bool, typer.Option("--overrun", help="The train went beyond its authority.")]
_ClearBehind = Annotated[
    bool,
    typer.Option(
        "--clear-behind", help="It went onto another train, and is reported wholly on these tracks."
    ),
]
_Station = Annotated[str, typer.Option(metavar="NAME", help="Picks among the register's railways.")]


def print_alarms(alarms: Sequence[str]) -> None:
    for words in alarms:
        print(f"ALARM: {words}")


@contextmanager
def _working(register: str | None, controller: str, railway_of: Callable[["Reader"], str]) -> Iterator[Desk]:
    """A desk that is live on the layout in service. It ends by printing what was recorded, and any alarm."""
    from stationlimits.register.reading.records import entries_since

    location = chosen_location(register)
    with closing(Desk(controller=lambda: controller, judged_at_once=0)) as desk:
        desk.sync.go_live(location, desk.sync.attach(location).read(railway_of))
        if desk.sync.latest is None:
            raise InputError(desk.entries.unreachable)
        if not controller.strip():
            raise InputError("Give the controller's name. It goes on the record.")
        since = desk.sync.latest.seq
        yield desk
        if not desk.entries.unreachable:
            for entry in desk.sync.read(lambda reader: entries_since(reader, desk.sync.railway, since)):
                if entry.kind != "alarm":
                    print(f"{entry.kind.capitalize()}. {entry.summary}")
        state = desk.sync.recorded
        print_alarms([alarm_words(each, each.alarm) for each in state.in_force if each.alarm])
        print_alarms(state.worksite_alarms)


def _of_authority(number: int, reader: "Reader", ended: bool = False) -> str:
    from stationlimits.register.reading.records import railway_of_authority, record

    if not (found := record(reader, number)).in_force and not ended:
        raise InputError(f"Authority {number} is no longer in force: it has been {found.status}.")
    return railway_of_authority(reader, number)


def _only_railway(wanted: Callable[[DeskState], bool], what: str, station: str, reader: "Reader") -> str:
    found = [
        railway
        for railway, state in railways_in_service(reader).items()
        if wanted(state) and (not station or name_key(station) in map(name_key, state.stations))
    ]
    if not found:
        raise InputError(f"No railway in service {f'with a station {station} ' * bool(station)}{what}.")
    if found[1:]:
        raise InputError(f"More than one railway {what}. Give --station.")
    return found[0]


def _tracks(desk: Desk, near: Train | None, at: Sequence[str]) -> tuple[str, ...]:
    names = names_at(desk.entries.analysis, near)
    return tracks_in_order(
        names.analysis.layout, (names.find(name, EQUIPMENT[Equipment.TRACKS]) for name in at)
    )


def _standing(name: str, state: DeskState) -> Train | None:
    return next((train for train in state.situation.trains if name_key(train.name) == name_key(name)), None)


@contextmanager
def _with_train(
    register: str | None, controller: str, name: str, station: str
) -> Iterator[tuple[Desk, Train]]:
    what = f"has {name} on its Desk without an authority"
    railway = partial(_only_railway, lambda state: bool(_standing(name, state)), what, station)
    with _working(register, controller, railway) as desk:
        if (train := _standing(name, desk.sync.recorded)) is None:
            raise InputError(f"Another desk has just moved {name}.")
        yield desk, train


@working_app.command("read-back")
def read_back(
    number: _Number,
    controller: _By,
    register: RegisterOption = None,
    driver: Annotated[str, typer.Option(metavar="NAME", help="The name that the driver gave.")] = "",
) -> None:
    """Confirm that the driver has read an authority back correctly."""
    with _working(register, controller, partial(_of_authority, number)) as desk:
        desk.authorities.read_back(number, driver)


@working_app.command("fulfil")
def fulfil(
    number: _Number,
    at: _At,
    controller: _By,
    register: RegisterOption = None,
    overrun: _Overrun = False,
    clear_behind: _ClearBehind = False,
) -> None:
    """End an authority whose movement has been made. A place off its path needs --overrun."""
    with _working(register, controller, partial(_of_authority, number)) as desk:
        tracks = _tracks(desk, desk.sync.recorded.authority(number).train, at)
        desk.authorities.fulfil(number, tracks, (), overrun, clear_behind)


@working_app.command("cancel")
def cancel(
    number: _Number,
    at: _At,
    controller: _By,
    register: RegisterOption = None,
    overrun: _Overrun = False,
    clear_behind: _ClearBehind = False,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="Why.")] = "No reason was given",
) -> None:
    """Cancel an authority. A place off its path needs --overrun."""
    with _working(register, controller, partial(_of_authority, number)) as desk:
        tracks = _tracks(desk, desk.sync.recorded.authority(number).train, at)
        desk.authorities.cancel(number, reason, tracks, (), overrun, clear_behind)


@working_app.command("correct")
def correct(
    number: _Number,
    at: _At,
    controller: _By,
    reason: Annotated[str, typer.Option(metavar="TEXT", help="What was wrong.")],
    register: RegisterOption = None,
    overrun: _Overrun = False,
    clear_behind: _ClearBehind = False,
) -> None:
    """Correct where the train of a fulfilled or cancelled authority stopped."""
    with _working(register, controller, partial(_of_authority, number, ended=True)) as desk:
        ended = (each.authority for each in desk.authorities.correctable())
        near = next((each.train for each in ended if each.number == number), None)
        desk.authorities.correct(number, reason, _tracks(desk, near, at), overrun, clear_behind)


@working_app.command("move")
def move(
    train: _Train, at: _At, controller: _By, register: RegisterOption = None, station: _Station = ""
) -> None:
    """Say where a train now stands, after it has run on under signals."""
    with _with_train(register, controller, train, station) as (desk, found):
        desk.place_train(
            replace(found, tracks=_tracks(desk, found, at), movement=None, authority=None), found.id
        )


@working_app.command("remove")
def remove(train: _Train, controller: _By, register: RegisterOption = None, station: _Station = "") -> None:
    """Take a train that has left the railway off the Desk."""
    with _with_train(register, controller, train, station) as (desk, found):
        desk.remove_train(found.id)


@working_app.command("confirm-normal")
def confirm_normal(controller: _By, register: RegisterOption = None, station: _Station = "") -> None:
    """Confirm again that everything not marked on the Desk is normal."""
    railway = partial(_only_railway, lambda state: state.situation.assume_normal, "assumes normal", station)
    with _working(register, controller, railway) as desk:
        desk.confirm_normal()


@working_app.command("stop-following")
def stop_following(controller: _By, register: RegisterOption = None, station: _Station = "") -> None:
    """Record that the railway is no longer followed by a feed, so that normal may be assumed again."""
    railway = partial(_only_railway, lambda state: state.situation.followed, "is followed by a feed", station)
    with _working(register, controller, railway) as desk:
        desk.feed.stop_following_railway()


@working_app.command("acknowledge")
def acknowledge(number: _Number, controller: _By, register: RegisterOption = None) -> None:
    """End the alarm for something that a feed showed to have happened under an authority."""
    with _working(register, controller, partial(_of_authority, number)) as desk:
        desk.feed.acknowledge(number)
