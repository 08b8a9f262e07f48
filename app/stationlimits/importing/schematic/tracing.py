"""Following the file's own diagram, at our scale and with room made for our symbols."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import combinations, pairwise
from math import isfinite
from statistics import median_low

from stationlimits.diagram.shapes import Point, distance_to, unit
from stationlimits.editing.sheet import GRID, Sheet
from stationlimits.importing.schematic.lines import Run
from stationlimits.importing.schematic.setting_out import PITCH, draw_run, room_for, spread

# No stretch of the page in which nothing starts or ends is left wider than this, unless it needs to be.
_WIDEST_GAP = 200
_OFF_LINE = 0.08 * PITCH
_TALLEST_GAP = 3 * PITCH


def traced(sheet: Sheet, nodes: Iterable[str], given: Mapping[str, Point]) -> dict[str, Point] | None:
    """None if the file leaves out a junction or an end, or would draw one track over another."""
    nodes = list(nodes)
    known = {id: given[id] for id in nodes if id in given and isfinite(abs(given[id]))}
    junctions = {id for id in nodes if len(sheet.joined(id)) != 2}
    if not junctions or not junctions <= known.keys():
        return None
    runs = list(_runs(sheet, sorted(junctions), junctions))
    if not runs or (scale := _scale(runs, known)) is None:
        return None
    known = {id: place * scale for id, place in known.items()}
    legs = [leg for run in runs for leg in _straight_legs(run, known)]
    places = _with_room(sheet, legs, known)
    heights = [_level_of(sheet, leg, places) for leg in legs]
    if _is_muddled(legs, heights, places):
        return None
    for leg, height in zip(legs, heights, strict=True):
        if height is None:
            spread(sheet, leg.nodes, leg.tracks, places)
        else:
            draw_run(sheet, leg, height, places, set())
    return places


def _runs(sheet: Sheet, starts: list[str], ends: set[str]) -> Iterator[Run]:
    walked: set[str] = set()
    for start in starts:
        for first in sorted(sheet.joined(start)):
            if first in walked or sheet.far_end(start, first) not in sheet.nodes:
                continue
            run = Run([start, sheet.far_end(start, first)], [first])
            while run.right not in ends:
                onward = next(id for id in sheet.joined(run.right) if id != run.tracks[-1])
                if (far := sheet.far_end(run.right, onward)) not in sheet.nodes:
                    break
                run.tracks.append(onward)
                run.nodes.append(far)
            walked.update(run.tracks)
            yield run


def _scale(runs: list[Run], known: Mapping[str, Point]) -> float | None:
    """What makes the usual gap between level lines ours. A map, with few level lines, has no such scale."""
    level: defaultdict[float, float] = defaultdict(float)
    whole = 0.0
    for run in runs:
        for a, b in pairwise(known[id] for id in run.nodes if id in known):
            whole += abs(b - a)
            if abs(b.imag - a.imag) < 0.01 * abs(b.real - a.real):
                level[round(a.imag, 1)] += abs(b - a)
    if not whole or sum(level.values()) < whole / 3:
        return None
    heights = {
        *level,
        *(round(known[id].imag, 1) for run in runs for id in (run.left, run.right) if id in known),
    }
    gaps = [b - a for a, b in pairwise(sorted(level if len(level) > 1 else heights))]
    return PITCH / median_low(gaps) if gaps else _WIDEST_GAP / whole


def _straight_legs(run: Run, known: Mapping[str, Point]) -> Iterator[Run]:
    """Only the file's corners are kept. What stands between them is spaced out again."""
    placed = [at for at, id in enumerate(run.nodes) if id in known]
    corners = [0]
    for at, after in pairwise(placed[1:]):
        line = (known[run.nodes[corners[-1]]], known[run.nodes[after]])
        if distance_to(line, known[run.nodes[at]]) > _OFF_LINE:
            corners.append(at)
    for start, end in pairwise([*corners, placed[-1]]):
        nodes, tracks = run.nodes[start : end + 1], run.tracks[start:end]
        backwards = known[nodes[0]].real > known[nodes[-1]].real
        yield Run(nodes[::-1], tracks[::-1]) if backwards else Run(nodes, tracks)


def _with_room(sheet: Sheet, legs: list[Run], known: Mapping[str, Point]) -> dict[str, Point]:
    """Stretch or squeeze the page a column at a time, so that nothing passes anything else."""
    column = {id: round(known[id].real) for leg in legs for id in (leg.left, leg.right)}
    row = {id: round(known[id].imag / GRID) * GRID for id in column}
    needs: defaultdict[int, list[tuple[int, float]]] = defaultdict(list)
    for leg in legs:
        if column[leg.left] < column[leg.right]:
            room = sum(room_for(sheet, id) for id in leg.tracks)
            climb = abs(row[leg.left] - row[leg.right])
            steep = climb > (column[leg.right] - column[leg.left]) / 2
            needs[column[leg.right]].append((column[leg.left], climb * 0.6 if steep else room + climb))
    columns, rows = sorted(set(column.values())), sorted(set(row.values()))
    x, y = {columns[0]: 0.0}, {rows[0]: 0}
    for before, here in pairwise(columns):
        least = [x[before] + min(here - before, _WIDEST_GAP), *(x[at] + room for at, room in needs[here])]
        x[here] = max(least)
    for before, here in pairwise(rows):
        y[here] = y[before] + min(here - before, _TALLEST_GAP)
    return {id: complex(round(x[column[id]] / GRID) * GRID, y[row[id]]) for id in column}


def _level_of(sheet: Sheet, leg: Run, places: Mapping[str, Point]) -> float | None:
    """Where a long slope should run level instead: away from the points whose leg it is."""
    left, right = places[leg.left], places[leg.right]
    if left.imag == right.imag or right.real - left.real <= 2.5 * abs(right.imag - left.imag):
        return None
    turns_out = [
        len(sheet.joined(id)) > 2 and sheet.nodes[id].toe != track
        for id, track in ((leg.left, leg.tracks[0]), (leg.right, leg.tracks[-1]))
    ]
    if all(turns_out):
        return None
    return left.imag if turns_out[1] else right.imag


def _is_muddled(legs: list[Run], heights: list[float | None], places: Mapping[str, Point]) -> bool:
    headings: defaultdict[str, list[Point]] = defaultdict(list)
    for leg, height in zip(legs, heights, strict=True):
        if places[leg.left] == places[leg.right]:
            return True
        for here, far in ((leg.left, leg.right), (leg.right, leg.left)):
            reach = places[far] - places[here]
            headings[here].append(unit(reach.real if height == places[here].imag else reach))
    overlaid = any(abs(a - b) < 0.02 for each in headings.values() for a, b in combinations(each, 2))
    return overlaid or len(set(places.values())) < len(places)
