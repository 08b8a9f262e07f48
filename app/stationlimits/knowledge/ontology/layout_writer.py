"""Writing a layout as Turtle: sorted, with one statement a line, so a small edit is a small diff."""

import re
from collections.abc import Callable, Iterable, Iterator
from enum import StrEnum
from functools import cache
from itertools import groupby

from pyoxigraph import Literal

from stationlimits.knowledge.ontology.layout_fields import FIELDS, TABLES, class_of
from stationlimits.knowledge.ontology.mapping_rows import row_statements
from stationlimits.knowledge.ontology.vocabulary import LABEL, RDFS, SL, TYPE, vocabulary
from stationlimits.railway.layout import FORMAT_VERSION, Layout, Reference, Statement, Thing

_LOCAL_NAME = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_-]*")


def namespace_of(layout: Layout) -> str:
    """Where the layout's own things have their IRIs."""
    found = re.match(r".*[#/:]", layout.id)
    return found[0] if found and not layout.id.startswith("_:") else "urn:stationlimits:local/"


def reference(id: str) -> str:
    return id if id.startswith("_:") else f"<{id}>"


def statements_of(thing: Thing) -> Iterator[Statement]:
    yield Statement(thing.id, TYPE, f"<{SL}{class_of(thing)}>")
    if thing.name:
        yield Statement(thing.id, LABEL, str(Literal(thing.name)))
    for field in FIELDS[type(thing)].values():
        held = getattr(thing, field.name)
        for value in sorted(held) if field.many else () if held is None else (held,):
            written = reference(value) if field.type is Reference else _term(value)
            yield Statement(thing.id, SL + field.term, written)


def _term(value: StrEnum | bool | float | str) -> str:
    if isinstance(value, StrEnum):
        return f"<{SL}{value}>"
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return str(Literal(value))
    return str(int(value)) if value == int(value) else repr(value)


def turtle(layout: Layout, statements: Iterable[Statement], pause: Callable[[], None] = lambda: None) -> str:
    """Statements in the order given, with those of one subject together."""
    prefixes = {"sl": SL, "rdfs": RDFS, "": namespace_of(layout)}

    @cache
    def short(term: str) -> str:
        for prefix, namespace in prefixes.items():
            local = term[len(namespace) + 1 : -1]
            if term.startswith(f"<{namespace}") and _LOCAL_NAME.fullmatch(local):
                return f"{prefix}:{local}"
        return "a" if term == f"<{TYPE}>" else term

    stanzas = ["".join(f"@prefix {prefix}: <{namespace}> .\n" for prefix, namespace in prefixes.items())]
    for subject, said in groupby(statements, lambda statement: statement.subject):
        pause()
        lines = (
            f"    {short(f'<{s.predicate}>')} {s.value if s.value == f'<{TYPE}>' else short(s.value)} ;\n"
            for s in said
        )
        stanzas.append(f"{short(reference(subject))}\n{''.join(lines)}.\n")
    return "\n".join(stanzas)


def _still_true(statement: Statement, thing: Thing) -> bool:
    """A file may also give a thing's wider classes, which a change of its kind can make false."""
    if statement.predicate != TYPE or not statement.value.startswith(f"<{SL}"):
        return True
    return not vocabulary().clash((class_of(thing), statement.value[len(SL) + 1 : -1]))


def layout_text(
    layout: Layout, derived: Iterable[Statement] = (), pause: Callable[[], None] = lambda: None
) -> str:
    """`pause` is called between things, so that writing in the background can give way."""
    others: dict[str, list[Statement]] = {}
    for statement in sorted({*layout.other_statements, *derived}):
        others.setdefault(statement.subject, []).append(statement)
    statements: list[Statement] = []
    for table in TABLES.values():
        for id, thing in sorted(getattr(layout, table).items()):
            pause()
            statements += [*statements_of(thing), *(s for s in others.pop(id, ()) if _still_true(s, thing))]
    statements += [s for row in layout.mapping for s in row_statements(row, namespace_of(layout))]
    # The header goes last, so that a file cut short is refused, not read with things missing.
    header = [Statement(layout.id, TYPE, f"<{SL}Layout>"), *others.pop(layout.id, ())]
    header += [Statement(layout.id, LABEL, str(Literal(layout.name)))] if layout.name else []
    header.append(Statement(layout.id, SL + "formatVersion", str(FORMAT_VERSION)))
    return turtle(layout, [*statements, *(s for said in others.values() for s in said), *header], pause)
