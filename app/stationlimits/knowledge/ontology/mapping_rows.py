"""The rows of a mapping table as statements of a layout's file."""

from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from typing import Any

from pyoxigraph import Literal, NamedNode

from stationlimits.knowledge.ontology.vocabulary import SL, TYPE
from stationlimits.railway.layout import MappingRow, Statement
from stationlimits.railway.mapping import MEANINGS
from stationlimits.support.errors import quoted

ROW_CLASS = "MappingRow"
_TERMS = {TYPE, *(SL + term for term in ("feedTopic", "payload", "means", "indicates", "toCheck"))}


def row_statements(row: MappingRow, namespace: str) -> Iterator[Statement]:
    """A row's statements. Its IRI is a hash of the row, so the same table is always the same text."""
    id = f"{namespace}mapping-{sha256(ascii(row).encode()).hexdigest()[:16]}"
    yield Statement(id, TYPE, f"<{SL}{ROW_CLASS}>")
    for term, text in (("feedTopic", row.topic), ("payload", row.payload), ("means", row.meaning)):
        yield Statement(id, SL + term, str(Literal(text)))
    for thing in row.things:
        yield Statement(id, SL + "indicates", thing if thing.startswith("_:") else f"<{thing}>")
    if row.to_check:
        yield Statement(id, SL + "toCheck", "true")


def read_row(said: Mapping[str, Sequence[Any]]) -> MappingRow:
    """The row that a subject describes. A ValueError says what is wrong with it."""

    def text(term: str) -> str:
        values = said.get(SL + term, ())
        if len(values) != 1 or not isinstance(values[0], Literal):
            raise ValueError(f"must give sl:{term} once, as text")
        return values[0].value.strip()

    if strange := sorted(said.keys() - _TERMS):
        raise ValueError(f"has a property, {quoted(strange[0].removeprefix(SL))}, that it cannot have")
    things = said.get(SL + "indicates", ())
    if not things or any(isinstance(thing, Literal) for thing in things):
        raise ValueError("must point to what it indicates")
    if (meaning := text("means").casefold()) not in MEANINGS:
        raise ValueError(f"cannot mean {quoted(meaning)}")
    ids = tuple(sorted(thing.value if isinstance(thing, NamedNode) else str(thing) for thing in things))
    to_check = SL + "toCheck" in said and text("toCheck").casefold() not in ("false", "0")
    return MappingRow(text("feedTopic"), text("payload"), meaning, ids, to_check)
