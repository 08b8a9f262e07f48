"""All the problems of a layout being drawn: its structure, its picture and its shapes."""

from collections.abc import Callable, Iterator
from itertools import islice, pairwise

from stationlimits.diagram.geometry import Geometry
from stationlimits.diagram.shapes import Box
from stationlimits.knowledge.ontology.layout_fields import TABLES, class_of, references
from stationlimits.layouts.editing.drawing import crossing
from stationlimits.layouts.mistakes.lengths import odd_lengths
from stationlimits.layouts.mistakes.signals import roads_without_signals
from stationlimits.layouts.mistakes.traffic import traffic_left_unset
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout, Problem, Territory, Thing
from stationlimits.railway.layout_checks import in_one_piece
from stationlimits.railway.words import describe

# About a station's worth. Between batches the caller can give way to the user, or give up.
_BATCH = 40


def drawing_problems(analysis: LayoutAnalysis, pause: Callable[[], None] = lambda: None) -> Iterator[Problem]:
    """Finds likely mistakes, and what the picture shows but the layout lacks. It calls `pause` often."""
    layout, geometry = analysis.layout, Geometry(analysis.layout)
    if layout.tracks and not layout.stations:
        yield Problem(layout.id, "The layout has no station. Add one, and give it its signals and points.")
    for station, limits in analysis.limits.items():
        pause()
        double_line = layout.stations[station].territory is Territory.DOUBLE_LINE
        if not double_line and not in_one_piece(layout, limits.tracks):
            message = f"The limits of {layout.name_of(station)} are in more than one piece."
            yield Problem(station, message, fault=False)
    for id in sorted({id for row in layout.mapping if row.to_check for id in row.things}):
        message = f"A feed will show {describe(layout, id)} as unknown until its mapping rows are checked."
        yield Problem(id, message, fault=False)
    for check in (roads_without_signals, traffic_left_unset, odd_lengths):
        yield from check(analysis, pause)
    for id, line in geometry.lines.items():
        pause()
        joined = (layout.tracks_at[end] for end in layout.tracks[id].ends)
        for other in sorted(set(geometry.tracks_near(Box.around(line))).difference(*joined)):
            rails = ((*a, *b) for a in pairwise(line) for b in pairwise(geometry.lines[other]))
            if id < other and any(crossing(*four) is not None for four in rails):
                names = f"{layout.name_of(id)} and {layout.name_of(other)}"
                message = f"Tracks {names} cross with no diamond, so they count as a flyover."
                yield Problem(id, message, fault=False)


def likely_mistakes(analysis: LayoutAnalysis) -> list[str]:
    """The warnings about a drawing, for the command line."""
    return [problem.message for problem in drawing_problems(analysis) if not problem.fault]


class ShapeChecker:
    """Checks a layout against the SHACL shapes, skipping what is unchanged since last time."""

    def __init__(self) -> None:
        self._known: dict[str, tuple[object, list[Problem]]] = {}

    def problems(self, layout: Layout, pause: Callable[[], None] = lambda: None) -> Iterator[list[Problem]]:
        """The problems, a batch at a time."""
        from stationlimits.knowledge.ontology.shapes import shape_problems  # pySHACL is slow to import.

        def key(thing: Thing) -> object:
            pause()
            others = (layout.thing(id) for id in references(thing))
            return thing, [other and class_of(other) for other in others]

        things = [thing for table in TABLES.values() for thing in getattr(layout, table).values()]
        keys = {thing.id: key(thing) for thing in things}
        self._known = {id: known for id, known in self._known.items() if keys.get(id) == known[0]}
        waiting = iter([thing for thing in things if thing.id not in self._known])
        yield [problem for _, problems in self._known.values() for problem in problems]
        while batch := list(islice(waiting, _BATCH)):
            found = shape_problems(layout, batch)
            for thing in batch:
                self._known[thing.id] = keys[thing.id], [p for p in found if p.subject == thing.id]
            yield found
