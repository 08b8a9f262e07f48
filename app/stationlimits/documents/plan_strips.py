"""A plan's diagram on paper, folded into strips if it is long.

Legs run to and fro, so it is the ground that they cover that is cut, from left to right.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from reportlab.graphics.shapes import Drawing

from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Box, Point
from stationlimits.documents.figure import LABEL_SIZE, LARGEST_ZOOM, add_borders, roomy_zoom, view

_MOST_STRIPS = 3
# Points on paper: the room for names and plates beyond the legs' ends, and above and below them.
_BEYOND, _ABOVE = 110 * LABEL_SIZE, 30
_Stretch = tuple[Point, Point]


def plan_strips(picture: Picture, overlay: Overlay, width: float, height: float) -> list[Drawing]:
    """The fewest strips in which the lines have room, or else those that show them largest."""
    lines = (picture.geometry.line_of(step) for leg in overlay.legs for step in leg.steps)
    if not (stretches := [stretch for line in lines for stretch in pairwise(line)]):
        return []
    folds = [_cut(stretches, count) for count in range(1, _MOST_STRIPS + 1)]
    boxes = max(folds, key=lambda each: min(_zoom(each, width, height), roomy_zoom(picture)))
    zoom, drawings = _zoom(boxes, width, height), []
    for at, box in enumerate(boxes):
        marks = [(_crossing(stretches, box.left), f"FROM STRIP {at}")] if at else []
        marks += [(_crossing(stretches, box.right), f"TO STRIP {at + 2}")] if boxes[at + 1 :] else []
        shown = Box.centred(box.centre, width / zoom, box.height + 2 * _ABOVE / zoom)
        marked = replace(overlay, marks=tuple((points[0], words) for points, words in marks if points))
        drawings.append(view(picture, marked, shown, width, shown.height * zoom))
    add_borders(drawings)
    return drawings


def _crossing(stretches: Sequence[_Stretch], x: float) -> list[Point]:
    """Where the legs cross an upright line."""
    across = ((a, b) for a, b in stretches if min(a.real, b.real) <= x < max(a.real, b.real))
    return [a + (b - a) * (x - a.real) / (b - a).real for a, b in across]


def _cut(stretches: Sequence[_Stretch], count: int) -> list[Box]:
    points = [point for stretch in stretches for point in stretch]
    whole, boxes = Box.around(points), []
    for left, right in pairwise(whole.left + whole.width * n / count for n in range(count + 1)):
        inside = [point for point in points if left <= point.real <= right]
        box = Box.around([*inside, *_crossing(stretches, left), *_crossing(stretches, right)] or points)
        boxes.append(box._replace(left=left, right=right))
    return boxes


def _zoom(boxes: Sequence[Box], width: float, height: float) -> float:
    across = (width - 2 * _BEYOND) / max(boxes[0].width, 1)
    down = (height - 2 * _ABOVE * len(boxes)) / max(sum(box.height for box in boxes), 1)
    return min(across, down, LARGEST_ZOOM)
