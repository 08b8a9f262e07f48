"""Where a shift's timetable puts its trains, taking each move as made at once. It is for the author."""

from collections.abc import Callable
from dataclasses import replace

from stationlimits.railway.paths import Path, SeveralPaths, find_path
from stationlimits.railway.situation import Direction, Journey, Situation, Train
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.editing import Entry, entries_of, failed_at
from stationlimits.training.shifts.faultless import worked
from stationlimits.training.shifts.marking import faults_of
from stationlimits.training.shifts.places import is_edge
from stationlimits.training.shifts.shift import Move, Service, Shift


class Booked:
    """The trains just before each entry, each move's path, and why an entry cannot happen."""

    def __init__(self, shift: Shift) -> None:
        self.shift, self.entries = shift, entries_of(shift)
        self.paths: dict[Entry, Path] = {}
        self.faults: dict[Entry, str] = {}
        self._before: dict[Entry | None, dict[int, Train]] = {}
        self._trains = {place: each.train for place, each in enumerate(shift.timetable) if not each.enters}
        self._before[None] = dict(self._trains)
        for entry in self.entries:
            if isinstance(entry.item, Service):
                self._trains[entry.place] = entry.item.train
            self._before[entry] = dict(self._trains)
            try:
                self._follow(entry)
            except InputError as error:
                self.faults[entry] = error.cause

    def situation_at(self, entry: Entry | None) -> Situation:
        trains = tuple(self._before[entry].values())
        return replace(failed_at(self.shift, entry.at if entry else 0), trains=trains)

    def direction_to(self, service: int, to: str) -> Direction | None:
        """The way in which a train can reach a place, once its other moves are made."""
        for direction in Direction:
            try:
                if self._path(service, Journey(direction, to)).ahead:
                    return direction
            except InputError:
                continue
        return None

    def _follow(self, entry: Entry) -> None:
        item, layout = entry.item, self.shift.analysis.layout
        if isinstance(item, Service) and item.enters and not is_edge(layout, item.train.tracks[0]):
            raise InputError(
                f"{item.train.name} comes after the start, so it must come on at the edge of the drawing."
            )
        if isinstance(item, Move) and entry.service is not None:
            path = self.paths[entry] = self._path(entry.service, item.journey)
            train = self._trains.pop(entry.service)
            if not is_edge(layout, item.journey.to):
                # Only its leading end is placed, so it must not be drawn as too long for that track.
                tracks = path.tracks[-1:] or train.tracks
                self._trains[entry.service] = replace(train, tracks=tracks, length=None)

    def _path(self, service: int, journey: Journey) -> Path:
        if service not in self._trains:
            raise InputError(f"{self.shift.timetable[service].train.name} has left the drawing by then.")
        if journey.to in (each.train.id for each in self.shift.timetable) and journey.to not in (
            train.id for place, train in self._trains.items() if place != service
        ):
            raise InputError("The train that it is sent to is not there then.")
        situation = Situation(True, trains=tuple(self._trains.values()))
        try:
            return find_path(self.shift.analysis, situation, self._trains[service], journey)
        except SeveralPaths as several:  # The controller chooses the way.
            return several.paths[0]


def why_not_workable(shift: Shift, pause: Callable[[], None] = lambda: None) -> list[str]:
    """Has the faultless controller work a shift, which takes seconds. `pause` is called as it goes."""
    if faults := Booked(shift).faults:
        return [f"{shift.time_of(entry.at)}: {cause}" for entry, cause in faults.items()]
    try:
        return faults_of(worked(shift, pause=pause))
    except InputError as error:
        return [error.cause]
