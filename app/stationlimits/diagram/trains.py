"""Giving each train's plate a place of its own, at any scale."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

from stationlimits.diagram.callouts import Place, find_place, find_place_apart, find_place_briefly
from stationlimits.diagram.labels import TRAIN_HEIGHT
from stationlimits.diagram.plates import (
    order_is_unknown,
    part_run_over,
    places_along,
    plate_width,
    point_along,
)
from stationlimits.diagram.room import Room
from stationlimits.diagram.shapes import Box, Point, length_of
from stationlimits.diagram.things import ThingShapes
from stationlimits.railway.layout import Step
from stationlimits.railway.situation import Situation, Train

# Room round a plate for its nose, its wheels and the bars of a train that is told to stay.
_AROUND = (10, 3)
_MOST_SLIDES = 12
# From a distance, no more trains and failures than this are all given their names.
_MOST_FROM_AFAR = 16


class TrainPlates:
    """A plate is on its train's track if there is room, or else beside it with a line to the track."""

    def __init__(self, things: ThingShapes) -> None:
        self._situation, self._labels = things.situation or Situation(), things.labels
        self._lines, self._scale = things.geometry.lines, things.labels.scale
        self._places: dict[str, Place | None] = {}
        self._taken, self._failures = Room(self._scale), Room(self._scale)
        for head in things.failed_heads.values():
            self._failures.add(head)
        many = len(self._situation.trains) + len(things.failed) > _MOST_FROM_AFAR
        # In a crowded view, whatever has no room close by is shown by its symbol alone.
        self.crowded = self._labels.distant and many

    def on(self, tracks: Iterable[str]) -> list[Train]:
        on = self._situation.trains_on
        return list({train.id: train for track in tracks for train in on.get(track, ())}.values())

    def track_of(self, train: Train) -> str | None:
        """Whichever of a train's tracks has most level room."""
        lines = self._lines
        runs = {track: lines[track][-1] - lines[track][0] for track in train.tracks if track in lines}
        return max(runs, key=lambda track: abs(runs[track].real) - abs(runs[track].imag), default=None)

    def places_on(self, track: str) -> dict[Train, float]:
        """The trains on a track as they are drawn, with how far each is from its Up end."""
        line = [point / self._scale for point in self._lines[track]]
        return {train: at * self._scale for train, at in places_along(self._situation, track, line).items()}

    def run_over(self, step: Step, own: str | None) -> list[Point]:
        """The part of a track from a train, if it is there, to the next, and never beyond the track."""
        whole = self._labels.geometry.line_of(step)
        part = part_run_over(self._situation, step, [point / self._scale for point in whole], own)
        part = [point * self._scale for point in part]
        return part if all(map(Box.around(whole, self._scale).holds, part)) else list(whole)

    def plate(self, train: Train) -> Box | None:
        place = self.place(train)
        return place.box.grown(*(-each * self._scale for each in _AROUND)) if place else None

    def place(self, train: Train) -> Place | None:
        """Gives the room that a train's plate takes. The trains asked for first get the best places."""
        if train.id not in self._places:
            track = self.track_of(train)
            place = self._places[train.id] = self._find(train, track) if track else None
            if place:
                self._taken.add(place.box, train.id)
                if place.leader:
                    self._taken.add_line(*place.leader)
        return self._places[train.id]

    def spot(self, train: Train) -> Point | None:
        """Where on its track a train is taken to be."""
        if (track := self.track_of(train)) is None:
            return None
        line = self._lines[track]
        return point_along(line, min(max(self.places_on(track).get(train, 0), 0), length_of(line)))

    def _find(self, train: Train, track: str) -> Place | None:
        scale, line, places = self._scale, self._lines[track], self.places_on(track)
        size = (plate_width(train) + 2 * _AROUND[0], TRAIN_HEIGHT + 2 * _AROUND[1])
        distances = [places.get(train, length_of(line) / 2)]
        if len(places) == 1:  # It has no order to keep, so it may slide along.
            slides = (distances[0] + n * way * 14 * scale for n in range(1, _MOST_SLIDES) for way in (-1, 1))
            distances += [each for each in slides if 0 <= each <= length_of(line)]
        points = [point_along(line, each) for each in distances]
        for point in points:
            box = Box.centred(point, size[0] * scale, size[1] * scale)
            if not (self._taken.under(box) or self._failures.under(box.grown(-8 * scale, -7 * scale))):
                return Place(box)

        def cost(place: Place) -> float | None:
            # On another line it could be taken for a train that stands there.
            return None if self._failures.under(place.box) else 2.5 * self._labels.on_a_rail(place.box)

        spot = self.spot(train) or 0j
        if self.crowded:
            return find_place_briefly(
                self._taken, spot, size, 12, scale, lambda p: None if self._failures.under(p.box) else 0
            )
        in_the_open = (p for p in (spot, *points[1:]) if not self._taken.under(Box.around((p,), 3 * scale)))
        return find_place(self._taken, next(in_the_open, spot), size, 12, scale, cost) or find_place_apart(
            self._taken, spot, size, scale, lambda place: None if cost(place) != 0 else 0
        )

    def at(self, point: Point) -> str | None:
        inside = ((box, id) for box, id in self._taken.boxes_at(point) if id in self._places)
        return next((id for box, id in inside if box.grown(-6 * self._scale, 0).holds(point)), None)

    def of_unknown_order(self, tracks: Iterable[str]) -> Iterator[str]:
        """Trains that share several tracks are marked once, where their plates are."""
        on, marked = self._situation.trains_on, []
        shared = [track for track in tracks if track in on and order_is_unknown(self._situation, track)]
        for track in sorted(shared, key=lambda track: self.track_of(on[track][0]) != track):
            if on[track] not in marked:
                marked.append(on[track])
                yield track

    def gaps_on(self, track: str) -> Iterator[Point]:
        """The middle of each clear gap between one plate and the next."""
        scale = self._scale
        for (one, a), (other, b) in pairwise(self.places_on(track).items()):
            between = (a + b + (plate_width(one) - plate_width(other)) * scale / 2) / 2
            at = point_along(self._lines[track], between)
            box, mark = Box.around((at,), 9 * scale), f"{one.id} {other.id}"
            under = set(self._taken.under(box))
            covered = any(plate and plate.meets(box) for plate in map(self.plate, (one, other)))
            if under <= {one.id, other.id, mark} and not covered:
                if mark not in under:
                    self._taken.add(box, mark)
                yield at
