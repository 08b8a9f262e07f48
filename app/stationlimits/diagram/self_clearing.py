"""Which automatic signals are drawn with no aspect, because nothing says what they show."""

from stationlimits.railway.automatic_signals import clears_itself
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout, Marker
from stationlimits.railway.routes import route_of
from stationlimits.railway.situation import CIRCUIT_FAILED, Situation

_HOLDS_AT_STOP = {State.OCCUPIED, *CIRCUIT_FAILED}


def may_have_cleared(layout: Layout, situation: Situation, marker: Marker) -> bool:
    """Whether an automatic signal, or the arm that follows one, is assumed to work and has a free route."""
    signal = layout.markers.get(marker.signal or "") if situation.follows_signal(marker) else marker
    if not (signal and situation.assumes_equipment and clears_itself(situation, signal)):
        return False
    route = None if signal.id in situation.stated else route_of(layout, situation, signal)
    return route is not None and not any(
        step.track in situation.trains_on or situation.track(step.track) in _HOLDS_AT_STOP
        for step in route.certain
    )
