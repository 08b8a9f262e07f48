"""Where each train's plate goes along a track, and how far a movement runs among them."""

from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

from stationlimits.diagram.labels import TRAIN_SIZE, shortened
from stationlimits.diagram.shapes import (
    Disc,
    Ink,
    Layer,
    Point,
    Shape,
    Text,
    along,
    length_of,
    nearest_on,
    text_width,
)
from stationlimits.railway.layout import Step
from stationlimits.railway.sharing import trains_in_order
from stationlimits.railway.situation import Situation, Train
from stationlimits.railway.unnamed_vehicles import is_unnamed

# The least gap between two plates: room for a nose, or for the mark of an unknown order.
_GAP = 24


def plate_words(train: Train) -> str:
    return "VEHICLES" if is_unnamed(train) else shortened(train.name)


def plate_width(train: Train) -> float:
    return text_width(plate_words(train), TRAIN_SIZE) + 12


def order_is_unknown(situation: Situation, track: str) -> bool:
    return trains_in_order(situation, Step(track, True)) is None


def places_along(situation: Situation, track: str, line: Sequence[Point]) -> dict[Train, float]:
    """How far each train's plate is from a track's Up end. Too many to fit run over both ends."""
    trains = trains_in_order(situation, Step(track, True)) or situation.trains_on.get(track, [])
    widths = [plate_width(train) for train in trains]
    spare = length_of(line) - sum(widths)
    gap = max(_GAP, spare / (len(trains) + 1))
    starts = accumulate((width + gap for width in widths), initial=(spare - gap * (len(trains) - 1)) / 2)
    return {train: start + width / 2 for train, width, start in zip(trains, widths, starts, strict=False)}


def point_along(line: Sequence[Point], distance: float) -> Point:
    """The line is taken to go straight on beyond its ends."""
    within = min(max(distance, 0), length_of(line))
    point, heading = along(line, within)
    return point + heading * (distance - within)


def distance_along(line: Sequence[Point], point: Point) -> float:
    """How far along a line the nearest place to a point is."""
    beyond = abs(point - line[0]) + abs(point - line[-1])
    longer = [point_along(line, -beyond), *line[1:-1], point_along(line, length_of(line) + beyond)]
    starts = accumulate((abs(b - a) for a, b in pairwise(longer)), initial=-beyond)
    nearest = ((nearest_on(a, b, point), a, at) for (a, b), at in zip(pairwise(longer), starts, strict=False))
    return min((abs(near - point), at + abs(near - a)) for near, a, at in nearest)[1]


def part_run_over(situation: Situation, step: Step, line: Sequence[Point], own: str | None) -> list[Point]:
    """The part of a path's last track from a train, if it is there, to the next. `line` runs its way."""
    whole, places = length_of(line), places_along(situation, step.track, line)
    met = sorted(
        ((at if step.down else whole - at, train) for train, at in places.items()), key=lambda p: p[0]
    )
    start = next((at + plate_width(train) / 2 for at, train in met if train.id == own), 0)
    ahead = (at - plate_width(train) / 2 - 7 for at, train in met if at > start or not start)
    end = max(start + 8, next(ahead, whole))
    bends = zip(accumulate(abs(b - a) for a, b in pairwise(line)), line[1:], strict=True)
    return [point_along(line, start), *(p for at, p in bends if start < at < end), point_along(line, end)]


def unknown_order_mark() -> Iterator[Shape]:
    """The question mark that goes between one plate and the next."""
    yield Disc(Layer.TRAIN, 0j, 9, Ink.BACKGROUND, Ink.DOUBT)
    yield Text(Layer.TRAIN, 0j, "?", 14, Ink.TEXT, True)
