"""The shapes of trains, and of the movements and holds that are drawn over the railway."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from stationlimits.diagram.labels import TRAIN_SIZE, shortened
from stationlimits.diagram.shapes import (
    Area,
    Ink,
    Layer,
    Line,
    Point,
    Shape,
    Text,
    along,
    length_of,
    text_width,
    unit,
)
from stationlimits.diagram.symbols import held_symbol, other_movement_symbol, path_symbol
from stationlimits.railway.situation import State, Train

if TYPE_CHECKING:
    from stationlimits.diagram.picture import Overlay, Picture


def train_shapes(picture: "Picture", train: Train, overlay: "Overlay") -> Iterator[Shape]:
    if (plate := picture.plate(train)) is None:
        return
    own = train.id == overlay.train
    steps = [s for s in (overlay.under if own else overlay.others) if s.track in train.tracks]
    corners = list(plate.corners)
    if (own or train.movement) and steps and (line := picture.plan.line_of(steps[0])):
        # A train that is moving, or is to, has a nose.
        east = (line[-1] - line[0]).real >= 0
        nose = complex(plate.right + 10 if east else plate.left - 10, plate.centre.imag)
        corners.insert(2 if east else 4, nose)
    if train.id in overlay.lit:
        yield Area(Layer.HALO, plate.grown(16, 9).corners, Ink.HIGHLIGHT)
    ink = Ink.PATH if own else Ink.OTHER if train.movement else Ink.TEXT
    yield Area(Layer.TRAIN, tuple(corners), ink, Ink.BACKGROUND)
    yield Text(Layer.TRAIN, plate.centre, shortened(train.name), TRAIN_SIZE, Ink.BACKGROUND, True)


def movement_shapes(picture: "Picture", overlay: "Overlay", shown: set[str]) -> Iterator[Shape]:
    for track in (t for block in overlay.held for t in picture.layout.tracks_of.get(block, ()) if t in shown):
        yield from held_symbol(picture.gapped(picture.layout.tracks[track]))
    on = picture.situation.trains_on if picture.situation else {}
    for step in (step for step in overlay.others if step.track in shown and step.track not in on):
        yield from other_movement_symbol(picture.plan.line_of(step))
    for step, words in (limit for limit in overlay.limits if limit[0].track in shown):
        line = picture.plan.line_of(step)
        yield from _limit_bar(picture, line[-1], unit(line[-1] - line[-2]), words, Ink.OTHER)
    if overlay.path:
        yield from _path(picture, overlay, shown)


def _path(picture: "Picture", overlay: "Overlay", shown: set[str]) -> Iterator[Shape]:
    for step in (step for step in overlay.path if step.track in shown):
        line: Sequence[Point] = picture.gapped(picture.layout.tracks[step.track])[:: 1 if step.down else -1]
        last = step == overlay.path[-1]
        if last and overlay.stops_short:
            line = (line[0], along(line, max(8, length_of(line) / 2 - 45))[0])
        state = picture.state_of(picture.layout.tracks[step.track])
        if state in (State.CLEAR, None) or (last and overlay.stops_short):
            yield from path_symbol(line)
        else:
            # The path must not paint over a track that is not clear: it runs on either side.
            for side in (9j, -9j):
                shift = unit(line[-1] - line[0]) * side
                yield Line(Layer.MOVEMENT, tuple(point + shift for point in line), Ink.PATH, 2.5)
        if last:
            yield from _limit_bar(picture, line[-1], unit(line[-1] - line[-2]))


def _limit_bar(
    picture: "Picture", end: Point, heading: Point, words: str = "LIMIT", ink: Ink = Ink.PATH
) -> Iterator[Shape]:
    yield Line(Layer.TRAIN, (end + heading * 12j, end - heading * 12j), ink, 7)
    sides = (heading * 1j, heading * -1j)
    anchors = [
        (end + side * 14 + heading * shift, side) for shift in (0, -30, 30, -66, -95) for side in sides
    ]
    flag = picture.labels.free_spot(anchors, text_width(words, 13) + 12, 18)
    yield Line(Layer.HALO, (end, flag.centre), ink, 2)
    yield Area(Layer.TRAIN, flag.corners, ink)
    yield Text(Layer.TRAIN, flag.centre, words, 13, Ink.BACKGROUND, True)
