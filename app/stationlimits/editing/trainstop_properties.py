"""The properties that only the audit, overrun protection and the trainstops' behaviour need."""

from stationlimits.editing.property_kinds import fixed, is_a, number, stored
from stationlimits.railway.layout import (
    RUNNING_SIGNALS,
    Conditional,
    Marker,
    MarkerKind,
    Node,
    NodeKind,
    Station,
    Thing,
)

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
)
