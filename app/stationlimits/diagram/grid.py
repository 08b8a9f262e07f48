"""Finding what is drawn near a place, without looking at everything."""

from collections.abc import Mapping
from itertools import chain

from stationlimits.diagram.room import spans
from stationlimits.diagram.shapes import Box

_CELL = 200
_MOST_CELLS = 64
_Cell = tuple[int, int] | None
# What would fill too many cells is kept in this one, which is near everything.
_EVERYWHERE = None


class Grid:
    """Holds ids by the cells that they touch. Cells are sorted, so the order of adding does not matter."""

    def __init__(self) -> None:
        self._cells: dict[_Cell, list[str]] = {}

    def changed(self, gone: Mapping[str, Box], new: Mapping[str, Box]) -> "Grid":
        """A copy, with some items taken out and others added."""
        grid = Grid()
        cells = grid._cells = dict(self._cells)
        added: dict[_Cell, list[str]] = {cell: [] for box in gone.values() for cell in _cells_of(box)}
        for item, box in new.items():
            for cell in _cells_of(box):
                added.setdefault(cell, []).append(item)
        for cell, items in added.items():
            if items := items + [item for item in cells.pop(cell, ()) if item not in gone]:
                cells[cell] = sorted(items)
        return grid

    def near(self, box: Box) -> dict[str, None]:
        """Everything in the box, and perhaps some things just outside it."""
        (across, down), held = spans(box, _CELL), self._cells
        if len(across) * len(down) > len(held):
            cells = sorted(cell for cell in held if cell and cell[0] in across and cell[1] in down)
        else:
            cells = [(x, y) for x in across for y in down]
        return dict.fromkeys(chain.from_iterable([held.get(cell, ()) for cell in (_EVERYWHERE, *cells)]))


def _cells_of(box: Box) -> list[_Cell]:
    across, down = spans(box, _CELL)
    return [_EVERYWHERE] if len(across) * len(down) > _MOST_CELLS else [(x, y) for x in across for y in down]
