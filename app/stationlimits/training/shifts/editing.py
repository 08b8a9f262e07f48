"""Changing a shift one entry at a time. Every change leaves a shift that its file can hold."""

from collections import Counter
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.kinds import State
from stationlimits.railway.names import Names
from stationlimits.railway.situation import Situation
from stationlimits.railway.words import describe, state_words_for
from stationlimits.support.errors import InputError, listed, quoted
from stationlimits.training.scenarios.own_files import FileKind
from stationlimits.training.shifts.calls import MAINTAINER
from stationlimits.training.shifts.file import (
    MOST_ENTRIES,
    SHIPPED,
    read_shift,
    shift_text,
    user_folder,
    write_shift,
)
from stationlimits.training.shifts.places import is_edge
from stationlimits.training.shifts.shift import DAY, Failure, Move, Service, Shift, WorkParty

SHIFT_FILES = FileKind(
    "shift", SHIPPED, user_folder, read_shift, partial(read_shift, draft=True), shift_text, write_shift
)
Item = Service | Move | Failure | WorkParty


class Entry(NamedTuple):
    """One thing that happens. `place` is in its own list, and `service` is a move's train."""

    item: Item
    place: int
    service: int | None = None

    @property
    def at(self) -> int:
        return self.item.enters if isinstance(self.item, Service) else self.item.at

    @property
    def train(self) -> int | None:
        """The place in the timetable of the train that it is about."""
        return self.place if isinstance(self.item, Service) else self.service


def blank_shift(analysis: LayoutAnalysis) -> Shift:
    return Shift("", "", analysis, starts=9 * 3600, minutes=20, timetable=())


def entries_of(shift: Shift) -> list[Entry]:
    """Everything in a shift, in the order of time."""
    entries = []
    for place, service in enumerate(shift.timetable):
        entries += [Entry(service, place), *(Entry(move, i, place) for i, move in enumerate(service.moves))]
    entries += [Entry(failure, index) for index, failure in enumerate(shift.failures)]
    entries += [Entry(party, index) for index, party in enumerate(shift.work_parties)]
    return sorted(entries, key=lambda entry: entry.at)


def entry_words(shift: Shift, entry: Entry) -> tuple[str, str]:
    """Who or what an entry is about, and what happens."""
    layout, say = shift.analysis.layout, Names(shift.analysis).say
    match entry.item:
        case Service(train, enters, moves):
            comes = enters or (moves and is_edge(layout, train.tracks[0]))
            does = "Comes onto" if comes else "A rake, standing on" if train.vehicles else "Stands on"
            long = f", {train.length:g} m long" if train.length else ""
            return train.name, f"{does} {listed(map(say, train.tracks))}{long}"
        case Move(_, journey, shunt, propelling, detaches):
            trains = {service.train.id: service.train.name for service in shift.timetable}
            words = f"{'Shunts' if shunt else 'Runs'} {journey.direction.capitalize()} to "
            words += trains.get(journey.to) or describe(layout, journey.to)
            words += f" via {listed(map(say, journey.via))}" if journey.via else ""
            words += ", propelling" * propelling + (f", and detaches {detaches.name}" if detaches else "")
            return shift.timetable[entry.service or 0].train.name, words
        case Failure(_, thing, state, mended):
            how = "Failed" if state is State.FAILED else state_words_for(layout.thing(thing), state)
            until = "for the rest of the shift" if mended is None else f"until {shift.time_of(mended)}"
            return describe(layout, thing, capital=True), f"{how}, {until}"
        case WorkParty(name, _, tracks, minutes, work):
            return name, f"Asks for {listed(map(say, tracks))} for {minutes} min: {work}"


def seconds_into(shift: Shift, time_of_day: int) -> int:
    if (at := (time_of_day - shift.starts) % DAY) >= shift.seconds:
        raise InputError(f"Give a time from {shift.time_of(0)}, and before {shift.time_of(shift.seconds)}.")
    return at


def lasting(shift: Shift, minutes: int) -> Shift:
    return _checked(replace(shift, minutes=minutes))


def with_entry(shift: Shift, entry: Entry) -> Shift:
    """Puts an entry in its place. A place past the end of its list adds it."""
    if isinstance(entry.item, Service) and entry.place < len(shift.timetable):
        shift = _following(shift, shift.timetable[entry.place].train.id, entry.item.train.id)
    return _checked(_spliced(shift, entry, (entry.item,)))


def without(shift: Shift, entry: Entry) -> Shift:
    if isinstance(entry.item, Service):
        train = entry.item.train
        for other in shift.timetable:
            if other != entry.item and any(move.journey.to == train.id for move in other.moves):
                raise InputError(f"{other.train.name} has a move to {train.name}. Delete that first.")
    return _spliced(shift, entry, ())


def _spliced(shift: Shift, entry: Entry, items: tuple[Item, ...]) -> Shift:
    def splice(field: str, owner: Shift | Service) -> dict[str, Any]:
        before = getattr(owner, field)
        return {field: (*before[: entry.place], *items, *before[entry.place + 1 :])}

    if entry.service is not None:
        service = shift.timetable[entry.service]
        moves = sorted(splice("moves", service)["moves"], key=lambda move: move.at)
        service = replace(service, moves=tuple(moves))
        return _spliced(shift, Entry(service, entry.service), (service,))
    field = {Service: "timetable", Failure: "failures", WorkParty: "work_parties"}[type(entry.item)]
    return replace(shift, **splice(field, shift))


def _following(shift: Shift, was: str, now: str) -> Shift:
    """Moves to a train follow it when it is renamed."""

    def follow(move: Move) -> Move:
        return replace(move, journey=replace(move.journey, to=now)) if move.journey.to == was else move

    return replace(
        shift, timetable=tuple(replace(s, moves=tuple(map(follow, s.moves))) for s in shift.timetable)
    )


def _checked(shift: Shift) -> Shift:
    names = [MAINTAINER, *(s.train.name for s in shift.timetable), *(p.name for p in shift.work_parties)]
    names += [m.detaches.name for s in shift.timetable for m in s.moves if m.detaches]
    used = Counter(map(name_key, names))
    if taken := next((name for name in names if used[name_key(name)] > 1), None):
        raise InputError(f"The name {quoted(taken)} is taken. Each train and work party needs its own.")
    lists = (shift.timetable, shift.failures, shift.work_parties, *(s.moves for s in shift.timetable))
    if max(map(len, lists)) > MOST_ENTRIES:
        raise InputError(f"A shift may have up to {MOST_ENTRIES} entries of each kind.")
    for service in (service for service in shift.timetable if service.moves):
        name, first = service.train.name, service.moves[0].at
        if service.train.vehicles:
            raise InputError(f"{name} cannot be a rake and have moves.")
        if first < service.enters:
            comes = shift.time_of(service.enters)
            raise InputError(f"{name} would move at {shift.time_of(first)}, before it comes at {comes}.")
    if any(each.mended is not None and each.mended <= each.at for each in shift.failures):
        raise InputError("It must be mended after it fails.")
    last = max((*(entry.at for entry in entries_of(shift)), *(f.mended or 0 for f in shift.failures), 0))
    if last >= shift.seconds:
        raise InputError(f"Something happens at {shift.time_of(last)}, so the shift must end after that.")
    return shift


def failed_at(shift: Shift, at: int) -> Situation:
    """The railway at rest, with whatever has failed by then and is not yet mended."""
    failed = (f for f in shift.failures if f.at <= at and (f.mended is None or at < f.mended))
    return Situation(True, {failure.thing: failure.state for failure in failed})
