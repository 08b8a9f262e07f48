"""What the rows of a mapping table may mean, and how they follow an edit to the layout."""

from dataclasses import replace

from stationlimits.railway.carry_over import pieces_of
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import Layout, MappingRow, Station, Thing
from stationlimits.railway.situation import equipment_of

ALIVE, TRAIN, NO_TRAIN = "alive", "train", "no train"
# As a row's payload, this stands for every payload that no other row of its topic has.
ANY = "*"
# The start of the meaning of a detection bit that is off, as in "not normal".
NOT = "not "


def _detected(*states: State) -> tuple[str, ...]:
    return (*map(str, states), *(NOT + state for state in states))


_MEANINGS: dict[Equipment | None, tuple[str, ...]] = {
    Equipment.SIGNALS: (*_detected(State.STOP, State.PROCEED), State.FAILED.value),
    Equipment.POINTS: (*_detected(State.NORMAL, State.REVERSE), State.FAILED.value),
    Equipment.CATCHPOINTS: _detected(State.OPEN, State.CLOSED),
    Equipment.TRAINSTOPS: _detected(State.RAISED, State.LOWERED),
    Equipment.CROSSINGS: _detected(State.OPEN, State.PROTECTED),
    Equipment.TRACKS: (State.CLEAR.value, State.OCCUPIED.value, State.FAILED.value, TRAIN, NO_TRAIN),
}
MEANINGS = (*dict.fromkeys(word for words in _MEANINGS.values() for word in words), ALIVE, "unknown")


def meanings_for(thing: Thing | None) -> tuple[str, ...]:
    """What a gateway can say of a thing. Hand points have no detection, so it can say nothing of them."""
    if isinstance(thing, Station):
        return (ALIVE,)
    words = _MEANINGS.get(equipment_of(thing), ())
    return (*words, State.UNKNOWN.value) if words and not getattr(thing, "hand_worked", False) else ()


def payload_key(payload: str) -> str:
    """A payload without its letter case and outer spaces, for comparing."""
    return payload.strip().casefold()


def after_edit(old: Layout, new: Layout) -> tuple[MappingRow, ...]:
    """The old layout's rows, without what was deleted. Those about anything redrawn are to be checked.

    Only a person knows whether a track circuit covers both halves of a split track, or all of a joined one.
    """
    gone = (old.tracks.keys() - new.tracks.keys()) | (old.nodes.keys() - new.nodes.keys())
    gone |= (old.markers.keys() - new.markers.keys()) | (old.stations.keys() - new.stations.keys())
    now_is: dict[str, list[str]] = {id: [] for id in gone}
    for id, track in old.tracks.items():
        if (now := new.tracks.get(id, track)) is not track and set(now.ends) != set(track.ends):
            now_is[id] = pieces_of(old, new, id) or [id]
    for id, node in old.nodes.items():
        if (same := new.nodes.get(id, node)) is not node and node.toe:
            legs = [(node.normal_leg, same.reverse_leg), (node.reverse_leg, same.normal_leg)]
            if any(was == leg for was, leg in legs):
                now_is[id] = [id]
    if not now_is:
        return old.mapping

    def followed(row: MappingRow) -> MappingRow:
        if now_is.keys().isdisjoint(row.things):
            return row
        things = tuple(sorted({piece for id in row.things for piece in now_is.get(id, [id])}))
        redrawn = any(now_is.get(id) for id in row.things)
        return replace(row, things=things, to_check=row.to_check or redrawn)

    return tuple(sorted({row for row in map(followed, old.mapping) if row.things}))
