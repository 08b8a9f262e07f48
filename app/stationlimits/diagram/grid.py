"""Finding what is drawn near a place, without looking at everything."""

from collections.abc import Hashable, Iterator
from typing import Generic, TypeVar

from stationlimits.diagram.shapes import Box

_T = TypeVar("_T", bound=Hashable)
_CELL = 200
_MOST_CELLS = 64


class Grid(Generic[_T]):
    def __init__(self) -> None:
        self._cells: dict[tuple[int, int], list[_T]] = {}
        self._large: list[_T] = []

    def add(self, item: _T, box: Box) -> None:
        across, down = _spans(box)
        if len(across) * len(down) > _MOST_CELLS:
            self._large.append(item)
            return
        for x in across:
            for y in down:
                self._cells.setdefault((x, y), []).append(item)

    def near(self, box: Box) -> dict[_T, None]:
        """Everything in the box, and perhaps some things just outside it."""
        return dict.fromkeys(self._near(box))

    def _near(self, box: Box) -> Iterator[_T]:
        yield from self._large
        across, down = _spans(box)
        if len(across) * len(down) > len(self._cells):
            cells = [(x, y) for x, y in self._cells if x in across and y in down]
        else:
            cells = [(x, y) for x in across for y in down]
        for cell in cells:
            yield from self._cells.get(cell, ())


def _spans(box: Box) -> tuple[range, range]:
    return (
        range(int(box.left // _CELL), int(box.right // _CELL) + 1),
        range(int(box.top // _CELL), int(box.bottom // _CELL) + 1),
    )
