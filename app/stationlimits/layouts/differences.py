"""What differs between two versions of a layout, in sentences."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from stationlimits.knowledge.ontology.layout_fields import FIELDS, TABLES, Field
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.layout import Layout, Reference, Thing, Track
from stationlimits.railway.words import describe, kind_word, natural_order
from stationlimits.support.errors import listed

_FIELD_WORDS = {
    "at": "place",
    "up_end": "Up end",
    "down_end": "Down end",
    "packs": "standards",
    "undecided": "open questions",
    "paired_with": "pair",
}
_UNITS = {
    **dict.fromkeys(("length", "clearance", "overlap", "space_behind", "timing_length"), " m"),
    **dict.fromkeys(("line_speed", "rated_speed", "timing_speed", "advisory_speed"), " km/h"),
}


class Change(StrEnum):
    """What has happened to a thing."""

    LIMITS = "limits"
    REMOVED = "removed"
    ADDED = "added"
    CHANGED = "changed"
    REDRAWN = "redrawn"


@dataclass(frozen=True)
class Difference:
    """One difference, with the ids of what it is about in the old version and in the new."""

    change: Change
    words: str
    before: tuple[str, ...] = ()
    after: tuple[str, ...] = ()


def differences(old: LayoutAnalysis, new: LayoutAnalysis) -> list[Difference]:
    """Changes to the station limits come first, and those that only move things on the diagram last."""
    before, after = old.layout, new.layout
    now_is = _matched(before, after)
    found = list(_limits(old, new, now_is))
    kept, moved = set(now_is.values()), []
    for thing in _things(before):
        if thing.id not in now_is:
            words = f"{describe(before, thing.id, True)} is removed."
            found.append(Difference(Change.REMOVED, words, before=(thing.id,)))
        elif (same := after.thing(now_is[thing.id])) and (same != thing or same.id != thing.id):
            if changes := list(_changes(before, after, thing, same, now_is)):
                words = f"{describe(before, thing.id, True)}: {'; '.join(changes)}."
                found.append(Difference(Change.CHANGED, words, (thing.id,), (same.id,)))
            elif _drawn_at(thing) != _drawn_at(same):
                moved.append((thing.id, same.id))
    for thing in (thing for thing in _things(after) if thing.id not in kept):
        found.append(
            Difference(Change.ADDED, f"{describe(after, thing.id, True)} is added.", (), (thing.id,))
        )
    found += _mapping(before, after, now_is)
    if before.name != after.name:
        found.append(Difference(Change.CHANGED, f"The layout {before.name} is renamed {after.name}."))
    if moved:
        count = "One thing is" if len(moved) == 1 else f"{len(moved)} things are"
        was, now = zip(*moved, strict=True)
        found.append(Difference(Change.REDRAWN, f"{count} drawn in another place.", was, now))
    if before.id == after.id and sorted(before.other_statements) != sorted(after.other_statements):
        found.append(Difference(Change.REDRAWN, "Notes or other statements in the file differ."))
    order = list(Change)
    return sorted(found, key=lambda each: (order.index(each.change), natural_order(each.words)))


def _things(layout: Layout) -> Iterator[Thing]:
    return (thing for table in TABLES.values() for thing in getattr(layout, table).values())


def _matched(before: Layout, after: Layout) -> dict[str, str]:
    """The id that each thing now has. One that was drawn again is known by its kind and its name."""
    same = {t.id: t.id for t in _things(before) if type(after.thing(t.id)) is type(t)}

    def by_name(layout: Layout) -> dict[str, str]:
        named: dict[str, list[str]] = {}
        for thing in (thing for thing in _things(layout) if thing.id not in same):
            named.setdefault(name_key(describe(layout, thing.id)), []).append(thing.id)
        return {name: ids[0] for name, ids in named.items() if len(ids) == 1}

    were, are = by_name(before), by_name(after)
    same |= {id: are[name] for name, id in were.items() if name in are}
    stations = [[id for id in each.stations if id not in (*same, *same.values())] for each in (before, after)]
    if all(len(left) == 1 for left in stations):
        same[stations[0][0]] = stations[1][0]
    return same


def _limits(old: LayoutAnalysis, new: LayoutAnalysis, now_is: Mapping[str, str]) -> Iterator[Difference]:
    for station, limits in old.limits.items():
        if now := new.limits.get(now_is.get(station, "")):
            left = sorted(t for t in limits.tracks if t in now_is and now_is[t] not in now.tracks)
            taken = sorted(now.tracks.difference(now_is.get(track) for track in limits.tracks))
            name = new.layout.name_of(now_is[station])
            if taken:
                words = f"The limits of {name} now take in {listed(map(new.layout.name_of, taken))}."
                yield Difference(Change.LIMITS, words, (), tuple(taken))
            if left:
                words = f"The limits of {name} now leave out {listed(map(old.layout.name_of, left))}."
                yield Difference(Change.LIMITS, words, tuple(left), tuple(now_is[t] for t in left))


def _mapping(before: Layout, after: Layout, now_is: Mapping[str, str]) -> Iterator[Difference]:
    """One difference for each thing whose rows in the mapping table have changed."""

    def by_thing(layout: Layout) -> dict[str, set[str]]:
        rows: dict[str, set[str]] = {}
        for row in layout.mapping:
            words = f"{row.payload} on {row.topic} means {row.meaning}{' (to be checked)' * row.to_check}"
            for id in row.things:
                rows.setdefault(id, set()).add(words)
        return rows

    were, are = {now_is.get(id): rows for id, rows in by_thing(before).items()}, by_thing(after)
    was_id = {now: was for was, now in now_is.items()}
    for id in filter(None, were.keys() | are.keys()):
        old, new = were.get(id, set()), are.get(id, set())
        changes = [f"now {each}" for each in sorted(new - old)]
        changes += [f"no longer {each}" for each in sorted(old - new)]
        if changes:
            words = f"The mapping of {describe(after, id)}: {'; '.join(changes)}."
            yield Difference(Change.CHANGED, words, (was_id[id],) if id in was_id else (), (id,))


def _changes(
    before: Layout, after: Layout, was: Thing, now: Thing, now_is: Mapping[str, str]
) -> Iterator[str]:
    if was.name != now.name:
        yield f"renamed {now.name}" if now.name else "no longer named"
    if getattr(was, "kind", None) is not getattr(now, "kind", None):
        yield f"was {_kind(was)}, now {_kind(now)}"
    for field in (field for field in FIELDS[type(was)].values() if not field.drawing_only):
        old, new = _values(was, field), _values(now, field)
        if {now_is.get(id) if field.type is Reference else id for id in old} != set(new):
            what = _FIELD_WORDS.get(field.name, field.name.replace("_", " "))
            yield f"{what} was {_said(before, field, old)}, now {_said(after, field, new)}"


def _kind(thing: Thing) -> str:
    kind = getattr(thing, "kind", "")
    return _spaced(kind) if isinstance(thing, Track) or kind_word(thing) == "signal" else kind_word(thing)


def _spaced(term: str) -> str:
    return re.sub("(?<=[a-z])(?=[A-Z])", " ", term).lower()


def _values(thing: Thing, field: Field) -> tuple[Any, ...]:
    value = getattr(thing, field.name)
    return value if field.many else () if value is None else (value,)


def _said(layout: Layout, field: Field, values: tuple[Any, ...]) -> str:
    def one(value: Any) -> str:
        if field.type is Reference:
            return describe(layout, value)
        if isinstance(value, bool):
            return "yes" if value else "no"
        if isinstance(value, StrEnum):
            return _spaced(value)
        return value if isinstance(value, str) else f"{value:g}{_UNITS.get(field.name, '')}"

    return listed(map(one, values)) if values else "not given"


def _drawn_at(thing: Thing) -> list[object]:
    return [getattr(thing, field.name) for field in FIELDS[type(thing)].values() if field.drawing_only]
