"""A layout while one edit is being made to it."""

import random
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from itertools import count
from typing import Any

from stationlimits.diagram.shapes import Point, unit
from stationlimits.knowledge.ontology.layout_fields import FIELDS, TABLES
from stationlimits.knowledge.ontology.layout_writer import namespace_of
from stationlimits.knowledge.ontology.vocabulary import LABEL, SL
from stationlimits.railway.analysis import name_key
from stationlimits.railway.layout import Block, Layout, Marker, Node, Reference, Station, Thing, Track
from stationlimits.railway.mapping import after_edit
from stationlimits.support.errors import InputError

GRID = 20
_FURTHEST = 5_000_000


def snapped(point: Point) -> Point:
    return complex(round(point.real / GRID) * GRID, round(point.imag / GRID) * GRID)


class LayoutBuilder:
    """A changeable copy of a layout, from which `layout()` makes the new value."""

    def __init__(self, layout: Layout) -> None:
        self.original = layout
        self.name = layout.name
        self.stations: dict[str, Station] = dict(layout.stations)
        self.blocks: dict[str, Block] = dict(layout.blocks)
        self.tracks: dict[str, Track] = dict(layout.tracks)
        self.nodes: dict[str, Node] = dict(layout.nodes)
        self.markers: dict[str, Marker] = dict(layout.markers)
        self.statements = list(layout.other_statements)
        # The nodes at which something has changed, around which blocks are proposed again.
        self.touched: set[str] = set()
        self._joined = dict(layout.tracks_at)
        self._standing = dict(layout.markers_at)

    def layout(self) -> Layout:
        tables: dict[str, Any] = {table: dict(getattr(self, table)) for table in TABLES.values()}
        edited = replace(
            self.original, name=self.name, other_statements=tuple(sorted(self.statements)), **tables
        )
        return replace(edited, mapping=after_edit(self.original, edited)) if edited.mapping else edited

    def _tables(self) -> Iterator[dict[str, Thing]]:
        return (getattr(self, table) for table in TABLES.values())

    def thing(self, id: str) -> Thing | None:
        return next((table[id] for table in self._tables() if id in table), None)

    def joined(self, node: str) -> tuple[str, ...]:
        return self._joined.get(node, ())

    def standing(self, node: str) -> list[Marker]:
        return list(self._standing.get(node, ()))

    def place(self, node: str) -> Point:
        return complex(self.nodes[node].x or 0, self.nodes[node].y or 0)

    def far_end(self, node: str, track: str) -> str:
        ends = self.tracks[track]
        return (ends.down_end if ends.up_end == node else ends.up_end) or ""

    def heading(self, node: str, track: str) -> Point:
        far = self.far_end(node, track)
        return unit(self.place(far) - self.place(node)) if far in self.nodes else 1

    def new_id(self, kind: str, name: str = "") -> str:
        """A new IRI. It is partly random, so that a deleted thing's is never used again."""
        words = "-".join(re.findall(r"[a-z0-9]+", f"{kind} {name}".lower()))[:40]
        return f"{namespace_of(self.original)}{words}-{random.getrandbits(40):010x}"

    def new_name(self, stem: str, first: int = 1, step: int = 1) -> str:
        return self.free_name(f"{stem}{number}" for number in count(first, step))

    @cached_property
    def _names(self) -> set[str]:
        return {name_key(thing.name) for table in self._tables() for thing in table.values() if thing.name}

    def has_name(self, name: str) -> bool:
        return name_key(name) in self._names

    def free_name(self, candidates: Iterable[str]) -> str:
        name = next(name for name in candidates if not self.has_name(name))
        self._names.add(name_key(name))
        return name

    def put(self, thing: Thing) -> str:
        if isinstance(thing, Node) and max(abs(thing.x or 0), abs(thing.y or 0)) > _FURTHEST:
            raise InputError("That is beyond the edge of the sheet.")
        table = getattr(self, TABLES[type(thing)])
        self._index(table.get(thing.id), add=False)
        table[thing.id] = thing
        self._index(thing, add=True)
        return thing.id

    def change(self, id: str, **changes: Any) -> None:
        """Set fields. What the file had said of them, if it could not be read, is now superseded."""
        thing = self.thing(id)
        assert thing is not None
        self.put(replace(thing, **changes))
        terms = {SL + field.term for field in FIELDS[type(thing)].values() if field.name in changes}
        terms |= {LABEL} if "name" in changes else set()
        self.statements = [s for s in self.statements if s.subject != id or s.predicate not in terms]

    def remove(self, id: str) -> None:
        if thing := self.thing(id):
            self._index(thing, add=False)
            del getattr(self, TABLES[type(thing)])[id]
        self.statements = [s for s in self.statements if s.subject != id]

    def _index(self, thing: Thing | None, add: bool) -> None:
        if isinstance(thing, Track):
            for node in thing.ends:
                others = tuple(id for id in self.joined(node) if id != thing.id)
                self._joined[node] = (*others, thing.id) if add else others
                self.touched.add(node)
        elif isinstance(thing, Marker) and thing.at:
            rest = tuple(marker for marker in self.standing(thing.at) if marker.id != thing.id)
            self._standing[thing.at] = (*rest, thing) if add else rest
            self.touched.add(thing.at)

    def swap_at(self, node: str, old: str, new: str | None) -> None:
        """Make a node and its markers refer to another track in place of one."""
        here: list[Node | Marker] = [self.nodes[node], *self.standing(node)] if node in self.nodes else []
        for thing in here:
            self.put(renamed(thing, {old: new}))


def renamed(thing: Any, ids: dict[str, Any]) -> Any:
    """A thing with its references changed. One changed to None is dropped."""
    changes: dict[str, Any] = {}
    for field in (field for field in FIELDS[type(thing)].values() if field.type is Reference):
        held = getattr(thing, field.name)
        if field.many:
            changes[field.name] = tuple(sorted(filter(None, (ids.get(id, id) for id in held))))
        else:
            changes[field.name] = ids.get(held, held)
    return replace(thing, **changes)
