"""Rows of a mapping table as people write them, and edits to the table."""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cache

from stationlimits.railway.analysis import name_key
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout, MappingRow
from stationlimits.railway.mapping import (
    ALIVE,
    ANY,
    MEANINGS,
    NO_TRAIN,
    NOT,
    TRAIN,
    meanings_for,
    payload_key,
)
from stationlimits.railway.names import Names, Sought
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError, quoted, suggest

LONGEST_TOPIC, LONGEST_PAYLOAD = 500, 120
SEPARATORS = re.compile("[,;]")
_OTHER_WORDS = {"heartbeat": ALIVE, "describer": TRAIN, "train describer": TRAIN}


@cache
def sought_for(meaning: str) -> Sought:
    """The kind of thing of which a meaning can be said."""
    words = "station" if meaning == ALIVE else f"equipment that can be {meaning}"
    return Sought("track" if meaning in (TRAIN, NO_TRAIN) else words, lambda t: meaning in meanings_for(t))


def written_things(names: Names, row: MappingRow) -> list[str]:
    sought, thing = sought_for(row.meaning), names.analysis.layout.thing
    return [
        names.write(id, sought) if row.meaning in meanings_for(thing(id)) else names.say(id)
        for id in row.things
    ]


def typed_row(names: Names, topic: str, payload: str, meaning: str, things: str) -> MappingRow:
    """`things` holds names, with commas between."""
    topic, payload, meaning = topic.strip(), payload.strip(), name_key(re.sub("[-_]", " ", meaning))
    meaning = _OTHER_WORDS.get(meaning, meaning)
    if not topic:
        raise InputError("Give the topic.")
    if "+" in topic or "#" in topic:
        raise InputError(f"The topic {quoted(topic)} has + or #. Give one whole topic, with no wildcard.")
    for what, text, longest in (("topic", topic, LONGEST_TOPIC), ("payload", payload, LONGEST_PAYLOAD)):
        if len(text) > longest or not text.isprintable():
            raise InputError(f"The {what} must be one line of up to {longest} letters.")
    if meaning not in MEANINGS:
        cause = f"A payload cannot mean {quoted(meaning)}." if meaning else "Say what the payload means."
        raise InputError(cause + suggest(meaning, MEANINGS))
    if payload in ("", ANY) and meaning not in (ALIVE, TRAIN, State.UNKNOWN):
        raise InputError(f"Give the one payload that means {meaning}.")
    # A name may itself hold a comma.
    one_name = all(name_key(part) in names.analysis.named for part in things.split("/"))
    written = [name for name in ([things] if one_name else SEPARATORS.split(things)) if name.strip()]
    if not written:
        raise InputError("Name the equipment, tracks or station that it is about.")
    ids = {names.find(name.strip(), sought_for(meaning)) for name in written}
    return MappingRow(topic, payload or ANY, meaning, tuple(sorted(ids)))


class TableBuilder:
    """Gathers rows. It joins those that say the same of different things, and refuses a contradiction."""

    def __init__(self, layout: Layout, rows: Iterable[MappingRow] = ()) -> None:
        self._layout = layout
        self._rows: dict[tuple[str, str], list[MappingRow]] = {}
        for row in rows:
            self._rows.setdefault((row.topic, payload_key(row.payload)), []).append(row)

    def add(self, row: MappingRow) -> None:
        others = self._rows.setdefault((row.topic, payload_key(row.payload)), [])
        for other in list(others):
            if (other.meaning, other.to_check) == (row.meaning, row.to_check):
                others.remove(other)
                row = replace(row, things=tuple(sorted({*row.things, *other.things})))
            elif _contradict(row.meaning, other.meaning) and (both := set(row.things) & set(other.things)):
                raise InputError(
                    f"{quoted(row.payload)} on {quoted(row.topic)} already means {other.meaning} for "
                    f"{describe(self._layout, min(both))}, so it cannot also mean {row.meaning}."
                )
        others.append(row)

    def layout(self) -> Layout:
        return replace(self._layout, mapping=tuple(sorted(r for rows in self._rows.values() for r in rows)))


def _contradict(one: str, other: str) -> bool:
    if one.startswith(NOT) or other.startswith(NOT):
        return NOT + one == other or NOT + other == one
    return one != other


def with_rows(layout: Layout, rows: Iterable[MappingRow], instead_of: Collection[MappingRow] = ()) -> Layout:
    gone = set(instead_of)
    table = TableBuilder(layout, (row for row in layout.mapping if row not in gone))
    for row in rows:
        table.add(row)
    return table.layout()
