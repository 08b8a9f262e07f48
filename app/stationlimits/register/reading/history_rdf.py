"""A register's history as RDF, in the terms of ontology/register.ttl."""

from collections.abc import Callable, Iterator
from datetime import datetime
from functools import partial
from itertools import chain

from pyoxigraph import Triple

from stationlimits.formats.rdf.situation import Nodes
from stationlimits.knowledge.ontology.graph_writer import Subject, Value, statements, term, turtle_of
from stationlimits.knowledge.ontology.layout_fields import state_term
from stationlimits.knowledge.queries.guard import terms_in
from stationlimits.knowledge.queries.questions import saved_questions
from stationlimits.register.location import Location
from stationlimits.register.reading.history import TRIPCOCK, History, events_after
from stationlimits.register.reading.records import readable
from stationlimits.register.storage.backup import opened_to_read
from stationlimits.register.storage.store import Register
from stationlimits.register.storage.tables import Event

_OF_EVENTS = {"Event", "eventNumber", "eventKind", "ofAuthority"}
_Statements = Callable[..., Iterator[Triple]]


def history_turtle(location: Location, sparql: str | None = None) -> str:
    """The history as Turtle. The events are so many that a query gets them only if it names their terms."""
    with opened_to_read(location) as register:
        history = History().read(register)
        nodes = Nodes(f"urn:stationlimits:register:{history.first_hash[:12] or 'empty'}#")
        with_events = sparql is None or not _OF_EVENTS.isdisjoint(terms_in(sparql))
        # Another query may reach a property without naming it, as `?authority ?property ?value` does.
        saved = any(sparql == question.sparql for question in saved_questions())
        state = partial(_only, {"label", *terms_in(sparql)}) if sparql and saved else statements
        triples = chain(
            statements(nodes.own("register"), "Register", label=history.name),
            _authorities(nodes, history, state),
            _failures(nodes, history),
            _events(nodes, register, history.seq, state) if with_events else (),
            *(statements(nodes.thing(id), label=name) for id, name in sorted(history.names.items())),
        )
        with readable():
            return turtle_of(triples, register=nodes.base)


def _only(terms: set[str], subject: Subject, *classes: str, **said: Value | list[Value]) -> Iterator[Triple]:
    return statements(subject, *classes, **{name: said[name] for name in said.keys() & terms})


def _authorities(nodes: Nodes, history: History, state: _Statements) -> Iterator[Triple]:
    register = nodes.own("register")
    for each in history.authorities.values():
        movement = nodes.own(f"authority-{each.number}-movement")
        yield from state(
            nodes.own(f"authority-{each.number}"),
            "RecordedAuthority",
            label=f"Authority {each.number}",
            inRegister=register,
            authorityNumber=each.number,
            status=each.status,
            recordedAt=each.at,
            recordedBy=each.controller,
            checkedBy=each.checked_by,
            place=each.place,
            trainName=each.train,
            limitWords=each.limit,
            maxSpeed=each.max_speed,
            timesSuspended=each.times_suspended,
            restedOn=list(each.indications),
            authorises=movement,
        )
        yield from state(
            movement,
            "RequestedMovement",
            label=each.movement,
            reason=each.reason,
            pathTrack=nodes.things(each.path),
            authorisedToPass=nodes.things(each.passed_at_stop),
        )


def _failures(nodes: Nodes, history: History) -> Iterator[Triple]:
    for number, each in enumerate(history.failures, 1):
        of_train = each.equipment == TRIPCOCK
        yield from statements(
            nodes.own(f"failure-{number}"),
            "Failure",
            label=f"Failure of {each.equipment} {'of ' * of_train}{each.name}",
            inRegister=nodes.own("register"),
            equipment=each.equipment,
            about=None if of_train else nodes.thing(each.id),
            trainName=each.name if of_train else None,
            place=each.place,
            failedState=[term(state_term(state)) for state in each.states],
            recordedAt=each.at,
            recordedBy=each.recorded_by,
            lastedUntil=each.until,
        )


def _events(nodes: Nodes, register: Register, last: int, state: _Statements) -> Iterator[Triple]:
    columns = (Event.seq, Event.at, Event.kind, Event.number, Event.actor, Event.summary)
    for seq, at, kind, number, actor, summary in chain.from_iterable(
        events_after(register, 0, last, *columns)
    ):
        yield from state(
            nodes.own(f"event-{seq}"),
            "Event",
            label=summary,
            inRegister=nodes.own("register"),
            eventNumber=seq,
            eventKind=kind,
            recordedAt=datetime.fromisoformat(at),
            recordedBy=actor,
            ofAuthority=nodes.own(f"authority-{number}") if number else None,
        )
