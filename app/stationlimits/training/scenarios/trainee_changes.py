"""Which of a trainee's changes at the desk count towards an answer."""

from dataclasses import replace

from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.clearance import overhang
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import Layout, Node
from stationlimits.railway.movements import Movements
from stationlimits.railway.routes import route_of
from stationlimits.railway.situation import DETECTED, Direction, Request, Situation, equipment_of

_WORKED = {Equipment.POINTS: DETECTED, Equipment.CATCHPOINTS: frozenset({State.OPEN, State.CLOSED})}
# The fields of a request that a trainee cannot change.
_STORY_FACTS = (
    "confirmed",
    "visibility",
    "procedure",
    "station",
    "shunt",
    "propelling",
    "leading",
    "consent",
)


def as_worked(analysis: LayoutAnalysis, facts: Situation, left: Situation) -> tuple[Situation, list[str]]:
    """The facts with the points as a trainee left them and with any driver that they told to stay.

    The list names the changes that cannot count.
    """
    layout, worked, ignored = analysis.layout, facts, []
    locked: set[str] | None = None
    for id in sorted({*facts.stated, *left.stated}):
        thing = layout.thing(id)
        if thing is None or facts.stated.get(id) is left.stated.get(id):
            continue
        was, now = facts.state_of(thing), left.state_of(thing)
        if was is now:
            continue
        equipment = equipment_of(thing)
        by_hand = isinstance(thing, Node) and thing.hand_worked
        if equipment in _WORKED and {was, now} <= _WORKED[equipment] and not by_hand:
            locked = _locked(analysis, facts) if locked is None else locked
            if not {id, layout.partner_of.get(id)} & locked:
                worked = worked.with_state(id, now)
                continue
        ignored.append(thing.name)
    told = {train.id for train in left.trains if train.restrained}
    worked = replace(
        worked, trains=tuple(replace(t, restrained=True) if t.id in told else t for t in facts.trains)
    )
    restricted = {layout.name_of(id) for id, _ in facts.speed_limits.items() ^ left.speed_limits.items()}
    trains = {train.name for train in {*worked.trains} ^ {*left.trains}}
    reordered = [
        f"the order on {layout.name_of(t)}" for t, ids in left.order.items() if ids != facts.order.get(t)
    ]
    return worked, list(dict.fromkeys((*ignored, *sorted(restricted), *sorted(trains), *reordered)))


def with_releases(layout: Layout, worked: Situation, left: Situation, asking: str) -> Situation:
    """Add the signals that a trainee cleared, and any driver but the one `asking` that they released.

    These can bar a movement, but never permit one.
    """
    cleared = {
        id: state
        for id, state in left.stated.items()
        if state is State.PROCEED and id in layout.markers and worked.signal(id) is State.STOP
    }
    free = {train.id for train in left.trains if not train.restrained and train.id != asking}
    trains = tuple(replace(t, restrained=False) if t.id in free else t for t in worked.trains)
    return replace(worked, stated={**worked.stated, **cleared}, trains=trains)


def with_facts_of(asked: Request, given: Request) -> Request:
    """A trainee's request with what only the story can say, such as the weather and who has consented."""
    return replace(given, **{field: getattr(asked, field) for field in _STORY_FACTS})


def invented(asked: Request, given: Request) -> list[str]:
    """What a trainee entered about a shunt that the story does not say."""
    claims = {
        "the kind of movement": given.shunt and not asked.shunt,
        "the leading end": asked.propelling and not asked.leading and (given.leading or not given.propelling),
        "consent": dict(given.consent).keys() - dict(asked.consent).keys(),
    }
    return [what for what, claimed in claims.items() if claimed]


def _locked(analysis: LayoutAnalysis, facts: Situation) -> set[str]:
    """The nodes that are or may be under a train, or in the way of a movement or a cleared signal."""
    layout, locked = analysis.layout, set[str]()
    movements = Movements(analysis, facts)
    for train in facts.trains:
        tracks = set(train.tracks).union(*(movement.tracks for movement in movements.of_train(train)))
        tracks.update(step.track for way in Direction for step in overhang(layout, facts, train, way))
        locked.update(node for node, at in layout.tracks_at.items() if len(tracks.intersection(at)) > 1)
    for id, state in facts.stated.items():
        if state is State.PROCEED and (route := route_of(layout, facts, layout.markers[id])):
            locked.update(map(layout.node_ahead, route.steps))
    return locked
