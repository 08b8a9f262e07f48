"""New entries for a shift's author to complete, filled in from the selected entry and a place."""

from stationlimits.railway.kinds import State
from stationlimits.railway.names import is_destination
from stationlimits.railway.situation import Direction, Journey, Train, equipment_of
from stationlimits.training.shifts.booked import Booked
from stationlimits.training.shifts.editing import Entry
from stationlimits.training.shifts.places import is_edge
from stationlimits.training.shifts.shift import FAILS_AS, Failure, Move, Service, WorkParty

# Only what the forms start with.
_BETWEEN_MOVES, _WORK_MINUTES = 120, 5


class Proposals:
    """A `place` is the id of a thing or a train, or nothing if the author is to name it."""

    def __init__(self, booked: Booked, selected: Entry | None) -> None:
        self._booked, self._shift, self._at = booked, booked.shift, selected.at if selected else 0
        self._layout, self._service = booked.shift.analysis.layout, selected.train if selected else None

    @property
    def mover(self) -> Service | None:
        """The selected train, unless it is a rake."""
        service = None if self._service is None else self._shift.timetable[self._service]
        return service if service and not service.train.vehicles else None

    def train(self, place: str = "") -> Entry:
        enters = self._at if is_edge(self._layout, place) else 0
        return Entry(Service(Train("", (place,) if place else ()), enters), len(self._shift.timetable))

    def move(self, place: str = "", shunt: bool = False) -> Entry:
        assert self.mover and self._service is not None
        moves = self.mover.moves
        at = min(moves[-1].at + _BETWEEN_MOVES, self._shift.seconds - 60) if moves else self.mover.enters
        direction = self._booked.direction_to(self._service, place) if place else None
        direction = direction or (moves[-1].journey.direction if moves else Direction.DOWN)
        return Entry(Move(at, Journey(direction, place), shunt), len(moves), self._service)

    def failure(self, place: str = "") -> Entry:
        equipment = equipment_of(self._layout.thing(place))
        failure = Failure(self._at, place, FAILS_AS[equipment][0] if equipment else State.FAILED)
        return Entry(failure, len(self._shift.failures))

    def work_party(self, place: str = "") -> Entry:
        party = WorkParty("", self._at, (place,) if place else (), _WORK_MINUTES)
        return Entry(party, len(self._shift.work_parties))

    def _can_move_to(self, place: str) -> bool:
        thing = self._layout.thing(place)
        return bool(self.mover and place != self.mover.train.id and (thing is None or is_destination(thing)))

    def any_at(self, place: str) -> bool:
        return self._can_move_to(place) or equipment_of(self._layout.thing(place)) in FAILS_AS

    def at(self, place: str) -> list[tuple[str, Entry]]:
        """All that can be added at a place on the diagram, with the words for each."""
        thing, offers = self._layout.thing(place), []
        if self.mover and self._can_move_to(place):
            name = self.mover.train.name
            offers += [(f"Run {name} here", self.move(place)), (f"Shunt {name} here", self.move(place, True))]
        if place in self._layout.tracks:
            offers += [
                ("Put a train here", self.train(place)),
                ("Send a work party here", self.work_party(place)),
            ]
        if equipment_of(thing) in FAILS_AS:
            offers.append(
                ("Fail its track circuit" if place in self._layout.tracks else "Fail it", self.failure(place))
            )
        return offers
