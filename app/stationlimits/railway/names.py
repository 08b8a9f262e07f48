"""Finding things by the names that people type, and naming them so that they are found again."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.kinds import Equipment, MarkerKind, NodeKind
from stationlimits.railway.layout import CROSSINGS, SWITCHES, TRAINSTOPS, Marker, Node, Station, Thing, Track
from stationlimits.railway.situation import Train, equipment_of
from stationlimits.railway.words import kind_word
from stationlimits.support.errors import InputError, listed, quoted, suggest

_SHOWN = 4


@dataclass(frozen=True)
class Sought:
    """The kind of thing that a name is expected to be."""

    words: str
    accepts: Callable[[Thing], bool]


def _sought(equipment: Equipment) -> Sought:
    return Sought(equipment.info.words, lambda thing: equipment_of(thing) is equipment)


def is_destination(thing: Thing) -> bool:
    if isinstance(thing, Node):
        return thing.kind is NodeKind.BUFFER_STOP
    return isinstance(thing, Track | Marker)


EQUIPMENT = {equipment: _sought(equipment) for equipment in Equipment}
SIGNAL, TRACK = EQUIPMENT[Equipment.SIGNALS], EQUIPMENT[Equipment.TRACKS]
STATION = Sought("station", lambda thing: isinstance(thing, Station))
DESTINATION = Sought("signal, sign, buffer stop, track or train", is_destination)
POINTS_OR_DIAMOND = Sought(
    "set of points or diamond", lambda thing: isinstance(thing, Node) and thing.kind in SWITCHES | CROSSINGS
)


@dataclass(frozen=True)
class Names:
    """The names of one layout. `home` is the station that a shared name means unless it says another."""

    analysis: LayoutAnalysis
    home: str | None = None

    def find(self, text: str, sought: Sought, trains: Sequence[Train] = ()) -> str:
        """The id of the one thing, or train, that `text` names."""
        found = self.matches(text, sought, trains)
        if len(found) == 1:
            return found[0]
        if found:
            choices = dict.fromkeys(self.write(id, sought, trains) for id in found[:_SHOWN])
            raise InputError(f"{quoted(text)} could mean more than one thing. Say {listed(choices, 'or')}.")
        others = self.analysis.named.get(name_key(text), ())
        hint = f" That name belongs to the {kind_word(others[0])}." if others else ""
        known = [t.name for things in self.analysis.named.values() for t in things if sought.accepts(t)]
        hint = hint or suggest(text.rsplit("/", 1)[-1], [*known, *(train.name for train in trains)])
        raise InputError(f"There is no {sought.words} called {quoted(text)}.{hint}")

    def write(self, id: str, sought: Sought, trains: Sequence[Train] = ()) -> str:
        """The shortest text that `find` reads as this thing."""
        for train in trains:
            if train.id == id:
                return train.name if self.matches(train.name, sought, trains) == [id] else train.id
        layout = self.analysis.layout
        thing = layout.thing(id)
        if thing is None:
            return id
        names = [thing.name, *(f"{layout.name_of(s)}/{thing.name}" for s in self.analysis.stations_of(thing))]
        for text in (*names, *(f"{kind_word(thing)} {name}" for name in names)):
            if self.matches(text, sought, trains) == [id]:
                return text
        return f"<{id}>"

    def say(self, id: str) -> str:
        """A name for a sentence: with its station if it is away from home and not unique."""
        if name := self.analysis.unshared_name[id]:
            return name
        layout = self.analysis.layout
        thing = layout.thing(id)
        if thing is None or len(things := self.analysis.named.get(name_key(thing.name), ())) < 2:
            return layout.name_of(id)
        stations = self.analysis.stations_of(thing)
        if not stations or self.home in stations:
            return thing.name
        kind = kind_word(thing)
        shared = any(other is not thing and kind_word(other) == kind for other in things)
        return f"{layout.name_of(stations[0])}/{thing.name}" if shared else thing.name

    def matches(self, text: str, sought: Sought, trains: Sequence[Train] = ()) -> list[str]:
        """The id of everything that `text` could name."""
        key = name_key(text)
        found = [thing.id for thing in self._things(key, sought)]
        found += [train.id for train in trains if name_key(train.name) == key]
        if found:
            return found
        # A last resort for things that share a name: the kind in front of it, or the thing's IRI.
        for at in (at for at, letter in enumerate(key) if letter == " "):
            found += [t.id for t in self._things(key[at + 1 :], sought, key[:at])]
        found += [train.id for train in trains if name_key(train.id) == key]
        by_iri = self.analysis.layout.thing(text.strip().removeprefix("<").removesuffix(">"))
        return found or ([by_iri.id] if by_iri and sought.accepts(by_iri) else [])

    def _things(self, key: str, sought: Sought, kind: str | None = None) -> list[Thing]:
        def fitting(things: Iterable[Thing]) -> list[Thing]:
            return [t for t in things if sought.accepts(t) and kind in (None, kind_word(t))]

        found = fitting(self.analysis.named_at(key.strip(), self.home)) if self.home else []
        found = found or fitting(self.analysis.named.get(key.strip(), ()))
        for at in (at for at, letter in enumerate(key) if letter == "/" and not found):
            stations = [thing.id for thing in self.analysis.named.get(key[:at].strip(), ())]
            found = fitting(t for id in stations for t in self.analysis.named_at(key[at + 1 :].strip(), id))
        return _without_own_trainstops(found)


def _without_own_trainstops(things: list[Thing]) -> list[Thing]:
    """A trainstop shares its signal's name, and where either would do the signal is meant."""
    signals = {t.id for t in things if isinstance(t, Marker) and t.kind not in TRAINSTOPS}
    arms = (t for t in things if isinstance(t, Marker) and t.kind is MarkerKind.SIGNAL_TRAINSTOP)
    hidden = {arm.id for arm in arms if arm.signal in signals}
    return [thing for thing in things if thing.id not in hidden]
