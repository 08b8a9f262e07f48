"""The shapes of trains, and of the paths and limits that are drawn over the railway."""

from collections.abc import Iterator, Sequence

from stationlimits.diagram.callouts import Callout
from stationlimits.diagram.labels import TRAIN_SIZE
from stationlimits.diagram.plates import plate_words
from stationlimits.diagram.shapes import (
    Area,
    Box,
    Disc,
    Ink,
    Layer,
    Line,
    Point,
    Shape,
    Text,
    beside,
    spaced,
    text_width,
    unit,
)
from stationlimits.diagram.symbols import chevron
from stationlimits.railway.situation import Train
from stationlimits.railway.unnamed_vehicles import is_unnamed


def train_shapes(train: Train, plate: Box, tested: bool, line: Sequence[Point]) -> Iterator[Shape]:
    """A train's number on its plate. One that is moving, or is to, has a nose that points along `line`."""
    if train.vehicles:
        yield from _rake_shapes(train, plate)
        return
    corners = list(plate.corners)
    if train.may_be_moving:  # Either way.
        corners.insert(4, complex(plate.left - 9, plate.centre.imag))
        corners.insert(2, complex(plate.right + 9, plate.centre.imag))
    elif (tested or train.movement) and line:
        east = (line[-1] - line[0]).real >= 0
        nose = complex(plate.right + 10 if east else plate.left - 10, plate.centre.imag)
        corners.insert(2 if east else 4, nose)
    ink = Ink.PATH if tested else Ink.TEXT if train.at_a_stand else Ink.OTHER
    yield Area(Layer.TRAIN, tuple(corners), ink, Ink.BACKGROUND)
    if train.restrained:
        for x in (plate.left - 5, plate.right + 5):
            yield Line(Layer.TRAIN, (complex(x, plate.top - 3), complex(x, plate.bottom + 3)), Ink.TEXT, 4)
    yield Text(Layer.TRAIN, plate.centre, plate_words(train), TRAIN_SIZE, Ink.BACKGROUND, True)


def _rake_shapes(rake: Train, plate: Box) -> Iterator[Shape]:
    """A hollow plate on wheels. Its edge is broken if the vehicles have not been named and placed."""
    ink, dash = (Ink.DOUBT, 2) if is_unnamed(rake) else (Ink.TEXT, 0)
    for x in (plate.left + 8, plate.right - 8):
        yield Disc(Layer.TRAIN, complex(x, plate.bottom), 4, ink)
    yield Area(Layer.TRAIN, plate.corners, Ink.BACKGROUND)
    yield Line(Layer.TRAIN, (*plate.corners, plate.corners[0]), ink, 2, dash)
    yield Text(Layer.TRAIN, plate.centre, plate_words(rake), TRAIN_SIZE, Ink.TEXT, True)


def path_outline(line: Sequence[Point]) -> Iterator[Shape]:
    """A path drawn on either side of a track, so that it does not paint over one that is not clear."""
    for edge in (beside(line, 9), beside(line, -9)):
        yield Line(Layer.MOVEMENT, edge, Ink.PATH, 2.5)
        yield from (chevron(Layer.MOVEMENT, *place, Ink.PATH, 4, 2.5) for place in spaced(edge, 72))


def alarm_symbol(line: Sequence[Point]) -> Iterator[Shape]:
    return (Line(Layer.MOVEMENT, beside(line, side), Ink.STOP, 3.5, dash=7) for side in (13, -13))


def out_of_sequence_symbol(line: Sequence[Point]) -> Iterator[Shape]:
    """A zigzag in place of the solid bar of an occupied track."""
    zigzag = (at + heading * 6j * (-1) ** n for n, (at, heading) in enumerate(spaced(line, 8)))
    yield Line(Layer.MOVEMENT, tuple(line), Ink.BACKGROUND, 10)
    yield Line(Layer.MOVEMENT, (line[0], *zigzag, line[-1]), Ink.OCCUPIED, 3)


def limit_bar(line: Sequence[Point], ink: Ink) -> Iterator[Shape]:
    """A bar across the end of a line."""
    end, heading = line[-1], unit(line[-1] - line[-2])
    yield Line(Layer.TRAIN, (end + heading * 12j, end - heading * 12j), ink, 7)


def flag(about: Point, words: str, ink: Ink) -> Callout:
    size = (text_width(words, 13) + 12, 18)
    shapes = (
        Area(Layer.TRAIN, Box.centred(0, *size).corners, ink),
        Text(Layer.TRAIN, 0j, words, 13, Ink.BACKGROUND, True),
    )
    return Callout(about, size, shapes, ink)
