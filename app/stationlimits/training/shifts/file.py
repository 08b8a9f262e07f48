"""Finding, reading and writing shift files. Nothing in a file is ignored."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from stationlimits.formats.case_reader import check_version
from stationlimits.formats.case_writer import CaseWriter, given
from stationlimits.formats.situation_reader import CaseReader, find_named, given_person
from stationlimits.formats.yaml_tree import Value, parse_yaml, word_key
from stationlimits.knowledge.ontology import syntaxes
from stationlimits.railway.analysis import name_key
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.names import EQUIPMENT, TRACK, Names
from stationlimits.railway.situation import Situation, Train, equipment_of
from stationlimits.support.errors import InputError, listed, quoted
from stationlimits.support.files import DATA, data_folder, write_whole
from stationlimits.support.text_files import read_text
from stationlimits.training.scenarios.reader import (
    id_from,
    layout_given,
    line_of,
    text_of,
    whole_number,
    yaml_files,
)
from stationlimits.training.scenarios.writer import with_layout
from stationlimits.training.shifts.calls import MAINTAINER
from stationlimits.training.shifts.places import is_edge
from stationlimits.training.shifts.shift import (
    DAY,
    FAILS_AS,
    FEWEST_MINUTES,
    MOST_MINUTES,
    Failure,
    Move,
    Service,
    Shift,
    Vehicles,
    WorkParty,
)

FORMAT_VERSION = 1
SHIPPED = DATA / "rules" / "shifts"
MOST_ENTRIES = 100
_REQUIRED = ("title", "starts", "minutes", "timetable", "layout")
_KEYS = ("format_version", "id", "order", "briefing", "seed", "visibility", "failures", "work_parties")
_TRAIN_KEYS = ("id", "tracks", "length", "kind", "gauge", "supply")
_MOVE_KEYS = ("at", "direction", "to", "via", "detach", "shunt", "propelling")
_PARTY_KEYS = ("name", "at", "tracks", "minutes", "work")
_FAILING = {
    "signal": Equipment.SIGNALS,
    "points": Equipment.POINTS,
    "track": Equipment.TRACKS,
    "trainstop": Equipment.TRAINSTOPS,
}


def user_folder() -> Path:
    return data_folder() / "shifts"


def all_shifts() -> tuple[list[Shift], list[InputError]]:
    """The shipped shifts in order and then the user's own, and an error for each damaged file."""
    taken: dict[str, Path] = {}
    shifts, errors = [], []
    for file in yaml_files(SHIPPED, user_folder()):
        try:
            shift = read_shift(file)
            if (other := taken.setdefault(shift.id, file)) != file:
                raise InputError(f"Its id, {quoted(shift.id)}, is taken by {other}. Give it another.", file)
            shifts.append(shift)
        except InputError as error:
            errors.append(error)
    return sorted(shifts, key=lambda s: (not s.order, s.order, name_key(s.title))), errors


def is_shift_file(file: Path) -> bool:
    """Whether a file has a timetable, which no scenario has."""
    try:
        document = parse_yaml(read_text(file, "shift", syntaxes.MAX_BYTES), "shift")
        return any(word_key(key.text("a key")) == "timetable" for key, _ in document.pairs("a shift"))
    except InputError:
        return False


def read_shift(file: Path, draft: bool = False) -> Shift:
    """A `draft` need have no trains yet."""
    try:
        return parse_shift(read_text(file, "shift", syntaxes.MAX_BYTES), file.parent, draft)
    except InputError as error:
        if error.file not in (None, file):
            raise InputError(f"Its layout cannot be used. {error}", file) from None
        raise error.located(file) from None


def parse_shift(text: str, folder: Path | None = None, draft: bool = False) -> Shift:
    document = parse_yaml(text, "shift")
    if not document.is_mapping:
        raise document.error(f"This is not a shift. A shift has {listed(map(quoted, _REQUIRED))}.")
    check_version(document, "shift", FORMAT_VERSION)
    required = [key for key in _REQUIRED if not (draft and key == "timetable")]
    top = document.section("a shift", (*_REQUIRED, *_KEYS), required)
    if not (title := line_of(top, "title")):
        raise top["title"].error("The title is empty.")
    if not FEWEST_MINUTES <= (minutes := whole_number(top, "minutes")) <= MOST_MINUTES:
        raise top["minutes"].error(f"A shift lasts from {FEWEST_MINUTES} to {MOST_MINUTES} minutes.")
    shift = Shift(
        line_of(top, "id") or id_from(title),
        title,
        top["layout"].name("the layout", lambda written: layout_given(written, folder)),
        _time_of_day(top["starts"]),
        minutes,
        (),
        briefing=text_of(top, "briefing"),
        seed=whole_number(top, "seed"),
        visibility=top["visibility"].number("visibility", "m") if "visibility" in top else None,
        order=whole_number(top, "order"),
    )
    reader = _Reader(shift)
    return replace(
        shift,
        timetable=reader.timetable(top) if "timetable" in top else (),
        failures=tuple(map(reader.failure, _entries(top, "failures"))),
        work_parties=tuple(map(reader.work_party, _entries(top, "work_parties"))),
    )


def _entries(section: dict[str, Value], key: str) -> list[Value]:
    entries = section[key].items(key) if key in section else []
    if len(entries) > MOST_ENTRIES:
        raise section[key].error(f"There are more than {MOST_ENTRIES} entries in {key}.")
    return entries


def _time_of_day(value: Value) -> int:
    text = value.text("a time")
    if not (found := re.fullmatch(r"([01]?[0-9]|2[0-3])[:.]?([0-5][0-9])(?::([0-5][0-9]))?", name_key(text))):
        raise value.error(f"{quoted(text)} is not a time. Give it by the 24-hour clock, such as 14:30.")
    return 3600 * int(found[1]) + 60 * int(found[2]) + int(found[3] or 0)


class _Reader(CaseReader):
    """Reads what happens in a shift, turning names into ids and times of day into seconds."""

    def __init__(self, shift: Shift) -> None:
        super().__init__(Names(shift.analysis))
        self._shift = shift
        self._parties = {name_key(MAINTAINER)}

    def _at(self, value: Value) -> int:
        shift = self._shift
        if (at := (_time_of_day(value) - shift.starts) % DAY) >= shift.seconds:
            during = f"{shift.time_of(0)} to {shift.time_of(shift.seconds)}"
            raise value.error(f"{value.text('a time')} is not in the shift, which runs from {during}.")
        return at

    def _claim_name(self, name: str, place: Value) -> None:
        if name_key(name) in self._parties:
            raise place.error(f"The name {quoted(name)} is taken. Each train and work party needs its own.")
        self._parties.add(name_key(name))

    def timetable(self, top: dict[str, Value]) -> tuple[Service, ...]:
        keys = (*_TRAIN_KEYS, "enters", "moves")
        sections = [each.section("a train", keys, keys[:2]) for each in _entries(top, "timetable")]
        if not sections:
            raise top["timetable"].error("The timetable has no trains.")
        for section in sections:
            self.trains.append(self._train(section))
            self._claim_name(self.trains[-1].name, section["id"])
        # Moves come second, since one may run to a train listed after it.
        return tuple(map(self._service, self.trains, sections))

    def _service(self, train: Train, section: dict[str, Value]) -> Service:
        enters = self._at(section["enters"]) if "enters" in section else 0
        moves: list[Move] = []
        for entry in _entries(section, "moves"):
            if train.vehicles:
                raise entry.error(f"{train.name} is a rake of vehicles, so it cannot have moves.")
            move = entry.section("a move", _MOVE_KEYS, _MOVE_KEYS[1:3])
            earliest = moves[-1].at if moves else enters
            if (at := self._at(move["at"]) if "at" in move else earliest) < earliest:
                raise entry.error(f"This move of {train.name} is before {self._shift.time_of(earliest)}.")
            shunt, propelling = (key in move and move[key].yes_or_no(key) for key in _MOVE_KEYS[-2:])
            detaches = self._vehicles(move["detach"]) if "detach" in move else None
            moves.append(Move(at, self._journey(move), shunt, propelling, detaches))
        if enters and not (moves and is_edge(self._shift.analysis.layout, train.tracks[0])):
            raise section["enters"].error("A train must enter at the edge of the drawing, and have a move.")
        return Service(train, enters, tuple(moves))

    def _vehicles(self, value: Value) -> Vehicles:
        section = value.section("the vehicles to detach", ("id", "length"), ("id", "length"))
        name, length = line_of(section, "id"), section["length"].number("the length", "m")
        if not (name and length > 0):
            raise value.error("The vehicles to detach need a name and a length.")
        self._claim_name(name, section["id"])
        return Vehicles(name, length)

    def failure(self, entry: Value) -> Failure:
        section = entry.section("a failure", ("at", *_FAILING, "state", "mended"), ["at"])
        if len(kinds := [key for key in _FAILING if key in section]) != 1:
            raise entry.error(f"A failure names exactly one of {listed(_FAILING, 'or')}.")
        equipment, at = _FAILING[kinds[0]], self._at(section["at"])
        states = FAILS_AS[equipment]
        mended = self._at(section["mended"]) if "mended" in section else None
        if mended is not None and mended <= at:
            raise section["mended"].error("It must be mended after it fails.")
        return Failure(
            at,
            find_named(section[kinds[0]], self.names, EQUIPMENT[equipment]),
            section["state"].choice("the state", states) if "state" in section else states[0],
            mended,
        )

    def work_party(self, entry: Value) -> WorkParty:
        section = entry.section("a work party", _PARTY_KEYS, _PARTY_KEYS[:4])
        if not (name := given_person(line_of(section, "name"))):
            raise section["name"].error("A work party needs the name of whoever is in charge.")
        self._claim_name(name, section["name"])
        if not (tracks := tuple(dict.fromkeys(self._find_all(section, "tracks", TRACK)))):
            raise section["tracks"].error("A work party needs at least one track.")
        if not 0 < (minutes := whole_number(section, "minutes")) <= MOST_MINUTES:
            raise section["minutes"].error(f"The work lasts from 1 to {MOST_MINUTES} minutes.")
        party = WorkParty(name, self._at(section["at"]), tracks, minutes)
        return replace(party, work=line_of(section, "work") or party.work)


def write_shift(shift: Shift, file: Path) -> None:
    """Saves a shift, unless it could not be read again."""
    text = shift_text(shift)
    try:
        parse_shift(text)
    except InputError as error:
        raise InputError(error.cause) from None
    write_whole(file, text.encode())


def shift_text(shift: Shift) -> str:
    writer = _Writer(shift)
    document = given(
        format_version=FORMAT_VERSION,
        id=shift.id,
        title=shift.title,
        order=shift.order or None,
        briefing=shift.briefing,
        starts=writer.time(0),
        minutes=shift.minutes,
        seed=shift.seed or None,
        visibility=shift.visibility,
        timetable=[*map(writer.service, shift.timetable)],
        failures=[*map(writer.failure, shift.failures)],
        work_parties=[*map(writer.work_party, shift.work_parties)],
    )
    return with_layout(document, shift.analysis)


class _Writer(CaseWriter):
    def __init__(self, shift: Shift) -> None:
        trains = tuple(service.train for service in shift.timetable)
        super().__init__(Names(shift.analysis), Situation(trains=trains))
        self._shift = shift

    def time(self, at: int) -> str:
        return self._shift.time_of(at, seconds=bool((self._shift.starts + at) % 60))

    def service(self, service: Service) -> dict[str, Any]:
        moves = [
            given(at=self.time(move.at), **self._journey(move.journey))
            | given(shunt=move.shunt or None, propelling=move.propelling or None)
            | given(detach=move.detaches and {"id": move.detaches.name, "length": move.detaches.length})
            for move in service.moves
        ]
        enters = self.time(service.enters) if service.enters else None
        return self._train(service.train) | given(enters=enters, moves=moves)

    def failure(self, failure: Failure) -> dict[str, Any]:
        equipment = equipment_of(self._shift.analysis.layout.thing(failure.thing))
        key = next(key for key, each in _FAILING.items() if each is equipment)
        return given(
            at=self.time(failure.at),
            **{key: self.names.write(failure.thing, EQUIPMENT[_FAILING[key]])},
            state=None if failure.state is State.FAILED else str(failure.state),
            mended=None if failure.mended is None else self.time(failure.mended),
        )

    def work_party(self, party: WorkParty) -> dict[str, Any]:
        tracks = [self.names.write(track, TRACK) for track in party.tracks]
        return given(
            name=party.name, at=self.time(party.at), tracks=tracks, minutes=party.minutes, work=party.work
        )
