"""Reading a layout from Turtle, RDF/XML or JSON-LD.

A draft opens even if it is wrong: what cannot be understood is kept, and marked as a problem.
"""

import re
import sys
from collections.abc import Iterator
from enum import StrEnum
from functools import cache, lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, Triple

from stationlimits.knowledge.ontology.layout_fields import CLASSES, FIELDS, TABLES, Field
from stationlimits.knowledge.ontology.mapping_rows import ROW_CLASS, read_row
from stationlimits.knowledge.ontology.syntaxes import MAX_BYTES, quads_in
from stationlimits.knowledge.ontology.vocabulary import LABEL, ONTOLOGY, OWL, SL, TYPE, XSD, vocabulary
from stationlimits.railway.layout import (
    FORMAT_VERSION,
    Layout,
    MappingRow,
    Problem,
    Reference,
    Statement,
    Thing,
)
from stationlimits.support.errors import InputError, listed, quoted, suggest
from stationlimits.support.text_files import read_text, without_controls

MAX_STATEMENTS = 1_000_000
MAX_NUMBER = 10_000_000
MAX_NAME = 120
_UNLABELLED_BLANK = re.compile(r"[0-9a-f]{24,32}")
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")
_BY_PREDICATE = {model: {SL + term: field for term, field in of.items()} for model, of in FIELDS.items()}
_STORED = {predicate for fields in _BY_PREDICATE.values() for predicate in fields}
# A verdict that went without one of these could permit too much.
_RESTRICTING = {SL + term for term in ("handWorked", "clearance", "lineSpeed")}
_Term = NamedNode | BlankNode | Literal | Triple
_Description = dict[str, list[_Term]]


def read_layout(file: Path) -> Layout:
    try:
        return parse_layout(read_text(file, "layout", MAX_BYTES))
    except InputError as error:
        raise error.located(file) from None


def parse_layout(text: str) -> Layout:
    described = _descriptions(text)
    headers = [id for id, said in described.items() if "Layout" in _classes(said)]
    if any("Situation" in _classes(said) for said in described.values()):
        raise InputError("This is the export of a case, for other programs. Open the case, or its layout.")
    if len(headers) != 1:
        cause = "it holds more than one layout" if headers else "nothing in it is an sl:Layout"
        raise InputError(f"This is not a Station Limits layout, or it is cut short: {cause}.")
    _check_version(described[headers[0]].pop(SL + "formatVersion", []))

    tables: dict[str, Any] = {table: {} for table in TABLES.values()}
    kept: list[Statement] = []
    rows: set[MappingRow] = set()
    name = ""
    for id in list(described):
        reading = _Reading(id, described.pop(id))
        if id == headers[0]:
            name = reading.take_header()
        elif ROW_CLASS in _classes(reading.said):
            rows.update(reading.take_row())
        elif thing := reading.take_thing():
            tables[TABLES[type(thing)]][id] = thing
        kept += reading.remainder()
    return Layout(
        headers[0], name, other_statements=tuple(sorted(kept)), mapping=tuple(sorted(rows)), **tables
    )


def _check_version(versions: list[_Term]) -> None:
    words = [v.value.strip() if isinstance(v, Literal) else "" for v in versions]
    if len(words) != 1 or not re.fullmatch(r"[1-9][0-9]{0,8}(\.[0-9]+)?", words[0]):
        raise InputError(f"The layout must give one sl:formatVersion, such as {FORMAT_VERSION}.")
    if float(words[0]) > FORMAT_VERSION:
        raise InputError(
            f"The layout is in format version {words[0]}, which is newer than version {FORMAT_VERSION}, "
            "the latest that this release reads. Update Station Limits to open it."
        )


def _quads(text: str) -> Iterator[Quad]:
    quads = quads_in(text)
    yield from islice(quads, MAX_STATEMENTS)
    if next(quads, None) is not None:
        raise InputError(f"The layout has more than {MAX_STATEMENTS:,} statements.")


def _descriptions(text: str) -> dict[str, _Description]:
    described: dict[str, _Description] = {}
    blanks: dict[str, BlankNode] = {}
    prefix = "b" + max(re.findall("""(?:_:|nodeID=["'])(b+)""", text), key=len, default="")

    def steady(term: Any) -> Any:
        """The parser labels anonymous nodes at random, which would make every save differ."""
        if isinstance(term, BlankNode) and _UNLABELLED_BLANK.fullmatch(term.value):
            return blanks.setdefault(term.value, BlankNode(f"{prefix}{len(blanks)}"))
        return term

    predicates: dict[NamedNode, str] = {}
    last: object = None
    for subject, named, value, _ in _quads(text):
        if subject != last:
            last, said = subject, described.setdefault(_id(steady(subject)), {})
        if (predicate := predicates.get(named)) is None:
            term = named.value.removeprefix(SL)
            predicate = predicates[named] = term if term == named.value else SL + _spelling(term, False)
        said.setdefault(predicate, []).append(steady(value) if type(value) is BlankNode else value)
    for said in described.values():
        for predicate, values in said.items():
            if len(values) > 1:
                said[predicate] = list(dict.fromkeys(values))
    return described


def _id(term: _Term) -> str:
    return sys.intern(term.value if isinstance(term, NamedNode) else str(term))


def _spelling(word: str, capital: bool) -> str:
    """A term in the ontology's own letter case. Properties start small; classes and values do not."""
    return _spellings().get((word.casefold(), capital), word)


@cache
def _spellings() -> dict[tuple[str, bool], str]:
    return {(term.casefold(), term[0].isupper()): term for term in vocabulary().terms}


@lru_cache(maxsize=256)
def _our_term(term: _Term) -> str | None:
    if isinstance(term, NamedNode) and term.value.startswith(SL):
        return _spelling(term.value.removeprefix(SL), True)
    return None


def _classes(said: _Description) -> tuple[str, ...]:
    return tuple(filter(None, map(_our_term, said.get(TYPE, ()))))


@lru_cache(maxsize=256)
def _kinds(classes: tuple[str, ...]) -> tuple[set[str], list[str]]:
    """The narrowest of the classes that make a thing, and any classes that do not exist."""
    lineage = vocabulary().lineage
    kinds = {name for name in classes if name in CLASSES}
    kinds -= {above for name in kinds for above in lineage[name][1:]}
    return kinds, [name for name in classes if name not in lineage]


class _Reading:
    """Takes what it understands from the description of one subject."""

    def __init__(self, id: str, said: _Description) -> None:
        self.id = id
        self.said = said
        self.problems: dict[str, Problem] = {}
        self.whole_problem: Problem | None = None
        labels = [term for term in said.get(LABEL, ()) if isinstance(term, Literal)]
        self.label = min(labels, key=lambda label: (label.language or "", label.value), default=None)
        self.name = " ".join(without_controls(self.label.value).split()) if self.label else ""
        if len(self.name) > MAX_NAME and any(name in CLASSES for name in _classes(said)):
            raise InputError(f"The name {quoted(self.name)} is longer than {MAX_NAME} letters.")

    def _problem(self, cause: str, fault: bool = True) -> Problem:
        called = self.name or self.id.rsplit("#", 1)[-1]
        return Problem(self.id, f"{quoted(called)} {cause}", fault)

    def _take_class_and_label(self, name: str) -> None:
        self.said[TYPE] = [term for term in self.said[TYPE] if _our_term(term) != name]
        if self.label and not self.label.language:
            self.said[LABEL].remove(self.label)

    def _note_misplaced(self, predicate: str, holder: str) -> None:
        cause = f"has a property, {predicate.removeprefix(SL)}, that {holder} cannot have, so it is not used."
        self.problems[predicate] = self._problem(cause, predicate in _RESTRICTING)

    def take_header(self) -> str:
        self._take_class_and_label("Layout")
        for predicate in _STORED.intersection(self.said):
            self._note_misplaced(predicate, "the layout as a whole")
        return self.name

    def take_row(self) -> list[MappingRow]:
        try:
            row = read_row(self.said)
        except ValueError as error:
            # Without one of its rows, a track could be read as clear, so this is a fault.
            self.whole_problem = self._problem(f"is a row of the mapping table, and {error}.")
            return []
        self.said.clear()
        return [row]

    def take_thing(self) -> Thing | None:
        kinds, unknown = _kinds(_classes(self.said))
        clash = vocabulary().clash(_classes(self.said)) if kinds else ()
        if len(kinds) != 1 or unknown or clash:
            if unknown:
                cause = f"is of the kind {quoted(unknown[0])}, which does not exist."
                self.whole_problem = self._problem(cause + suggest(unknown[0], CLASSES))
            elif kinds:
                self.whole_problem = self._problem(f"cannot be both {listed(clash or sorted(kinds))}.")
            elif any(SL + term in self.said for fields in FIELDS.values() for term in fields):
                self.whole_problem = self._problem("does not say exactly what kind of thing it is.")
            return None
        (name,) = kinds
        model, kind = CLASSES[name]
        self._take_class_and_label(name)
        values: dict[str, Any] = {"kind": kind} if kind else {}
        fields = _BY_PREDICATE[model]
        for predicate in list(self.said):
            if field := fields.get(predicate):
                self._take_field(predicate, field, values)
            elif predicate in _STORED:
                self._note_misplaced(predicate, "this kind of thing")
            elif predicate.startswith(SL) and (term := predicate.removeprefix(SL)) not in vocabulary().terms:
                cause = f"has the property {quoted(term)}, which does not exist."
                self.problems[predicate] = self._problem(cause + suggest(term, FIELDS[model]))
        return model(self.id, self.name, **values)

    def _take_field(self, predicate: str, field: Field, values: dict[str, Any]) -> None:
        terms = self.said[predicate]
        try:
            found = (
                [_value(field, terms[0])] if len(terms) == 1 else sorted({_value(field, t) for t in terms})
            )
            if len(found) > 1 and not field.many:
                raise ValueError("is given more than once")
        except ValueError as error:
            cause = f"has a property, {field.term}, that {error}."
            self.problems[predicate] = self._problem(cause, not field.drawing_only)
            return
        values[field.name] = tuple(found) if field.many else found[0]
        del self.said[predicate]

    def remainder(self) -> Iterator[Statement]:
        for predicate, terms in self.said.items():
            for term in terms:
                value = f"<<( {term} )>>" if isinstance(term, Triple) else str(term)
                problem = self.whole_problem or self.problems.get(predicate)
                if predicate == OWL + "imports" and not value.startswith(f"<{ONTOLOGY}"):
                    cause = f"The file imports {quoted(_id(term))}, which is not read or used."
                    problem = Problem(self.id, cause, False)
                yield Statement(self.id, predicate, value, problem)


def _value(field: Field, term: _Term) -> Any:
    if field.type is Reference:
        if isinstance(term, (NamedNode, BlankNode)):
            return _id(term)
        raise ValueError("must point to another thing in the layout, not hold text")
    if issubclass(field.type, StrEnum):
        if (word := _our_term(term)) in list(field.type):
            return field.type(word or "")
        raise ValueError(f"must be {listed(field.type, 'or')}")
    text = term.value.strip() if isinstance(term, Literal) else ""
    if field.type is float:
        if _NUMBER.fullmatch(text) and abs(float(text)) <= MAX_NUMBER:
            return float(text)
        raise ValueError(f"must be a number no larger than {MAX_NUMBER:,}")
    if field.type is bool:
        if text.casefold() in ("true", "false"):
            return text.casefold() == "true"
        if text in ("0", "1") and isinstance(term, Literal) and term.datatype.value == XSD + "boolean":
            return text == "1"
        raise ValueError("must be true or false")
    if not text:
        raise ValueError("must be text")
    return text.casefold() if field.term == "rulePack" else text
