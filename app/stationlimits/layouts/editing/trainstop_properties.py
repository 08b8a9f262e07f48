"""The properties that only the audit, overrun protection and the trainstops' behaviour need."""

from stationlimits.layouts.editing.builder import LayoutBuilder
from stationlimits.layouts.editing.property_kinds import Property, fixed, is_a, number, stored, typed
from stationlimits.railway.kinds import MarkerKind, NodeKind
from stationlimits.railway.layout import (
    RUNNING_SIGNALS,
    SIGNALS,
    Conditional,
    Designation,
    Marker,
    Node,
    Procedure,
    Station,
    Thing,
    Track,
)
from stationlimits.support.text_files import one_line

_RUNNING = is_a(Marker, *RUNNING_SIGNALS)
_INTERMEDIATE = is_a(Marker, MarkerKind.INTERMEDIATE_TRAINSTOP)
_MOVING = is_a(Marker, MarkerKind.SIGNAL_TRAINSTOP, MarkerKind.INTERMEDIATE_TRAINSTOP)
# Not a tick, since "no" and "nobody has said" must stay apart.
_YES_OR_NO = fixed({None: "Not entered", True: "Yes", False: "No"})
_CONDITIONAL_WORDS = {
    None: "Not entered",
    Conditional.NEVER: "Never",
    Conditional.WHEN_NEEDED: "Only when needed",
    Conditional.ALWAYS: "Always",
}
_DESIGNATION_WORDS = {
    None: "Not entered",
    Designation.SUBURBAN: "Suburban passenger",
    Designation.OUTER: "Outer area, assessed",
    Designation.FREIGHT: "Freight",
    Designation.NONE: "None of these",
}
_PROCEDURE_WORDS = {
    Procedure.ENTERING_SERVICE: "entering service",
    Procedure.ENTERING_FITTED_LINE: "entering a fitted line",
    Procedure.REVERSING: "reversing",
    Procedure.DIVIDING: "dividing",
    Procedure.JOINING: "joining",
    Procedure.FAILURES: "failures",
    Procedure.ISOLATING_TRIPCOCKS: "isolating tripcocks",
    Procedure.ISOLATING_TRAINSTOPS: "isolating trainstops",
}


def _is_assessed(thing: Thing) -> bool:
    hazard = isinstance(thing, Node) and (thing.kind is NodeKind.BUFFER_STOP or thing.kind.derails)
    return hazard or is_a(Marker, *SIGNALS)(thing) or _INTERMEDIATE(thing)


def _under_ge(thing: Thing) -> bool:
    return isinstance(thing, Station) and "ge-rt8018" in thing.packs


def _agreed(procedure: Procedure) -> Property:
    def put(builder: LayoutBuilder, station: Station, agreed: bool) -> None:
        others = set(station.procedures) - {procedure}
        builder.change(station.id, procedures=tuple(sorted(others | {procedure} if agreed else others)))

    label = f"Procedure: {_PROCEDURE_WORDS[procedure]}"
    return Property(label, _under_ge, lambda _, station: procedure in station.procedures, put, tick=True)


def _is_timed(thing: Thing) -> bool:
    conditional = isinstance(thing, Marker) and thing.conditional not in (None, Conditional.NEVER)
    return conditional or _INTERMEDIATE(thing)


TRAINSTOP_PROPERTIES = (
    stored("Underground", is_a(Station), "underground", choices=_YES_OR_NO),
    number("Interlocking time", "s", is_a(Station), "interlocking_seconds"),
    number("Overlap", "m", _RUNNING, "overlap"),
    stored("Clears conditionally", _RUNNING, "conditional", choices=fixed(_CONDITIONAL_WORDS)),
    stored("Has a tripcock tester", _RUNNING, "tester", tick=True),
    stored("Electro-pneumatic", _MOVING, "electro_pneumatic", tick=True),
    number("Timing length", "m", _is_timed, "timing_length"),
    number("Timer", "s", _is_timed, "timer_seconds"),
    number("Advisory speed", "km/h", _INTERMEDIATE, "advisory_speed"),
    stored("Arm normally down", _INTERMEDIATE, "arm_down", tick=True),
    number("Space behind", "m", is_a(Node, NodeKind.BUFFER_STOP), "space_behind"),
    number("Attainable speed", "km/h", _RUNNING, "attainable_speed"),
    typed("Risk assessment", _is_assessed, "assessment", lambda text: one_line(text) or None),
    stored("Platform", is_a(Track), "platform", choices=_YES_OR_NO),
    stored("Designation", is_a(Track), "designation", choices=fixed(_DESIGNATION_WORDS)),
    stored("London Underground", _under_ge, "london_underground", choices=_YES_OR_NO),
    stored("Mixed traffic", _under_ge, "mixed_traffic", choices=_YES_OR_NO),
    *map(_agreed, Procedure),
)
