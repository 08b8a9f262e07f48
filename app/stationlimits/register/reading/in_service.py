"""Reading what is in service: each railway's layout, the local rules, and other drawings of one place."""

import json
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

from stationlimits.knowledge.ontology.layout_reader import parse_layout
from stationlimits.layouts.same_place import Place, places_of
from stationlimits.railway.analysis import LayoutAnalysis, RuleTexts
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import Situation
from stationlimits.register.location import RegisterError
from stationlimits.register.model.state import DeskState, LayoutVersion
from stationlimits.support.errors import InputError, listed

if TYPE_CHECKING:  # Every desk imports this module, and SQLModel is slow to import.
    from stationlimits.register.storage.store import Reader

_RULES_FORMAT = 1
# Of the layouts last in service, by digest. A desk looks twice a second, and a large one is slower to read.
_PLACES: dict[str, tuple[Place, ...]] = {}


def layout_of(reader: "Reader", digest: str) -> Layout:
    return parse_layout(reader.document(digest).decode())


def rules_document(texts: RuleTexts) -> bytes:
    return json.dumps({"formatVersion": _RULES_FORMAT, "files": dict(texts)}).encode()


def rules_of(reader: "Reader", digest: str) -> RuleTexts:
    """The local rule files of a digest, or none if it is empty."""
    if not digest:
        return ()
    document = json.loads(reader.document(digest))
    if document["formatVersion"] != _RULES_FORMAT:
        raise RegisterError("The local rules in service are in a newer format. Upgrade Station Limits.")
    return tuple(document["files"].items())


def in_service(reader: "Reader", railway: str, known: LayoutVersion | None = None) -> LayoutVersion | None:
    """A railway's layout under the register's local rules. What is `known` already is not read again."""
    digest, rules = reader.latest(railway).state.layout, reader.local_rules
    if not digest:
        return None
    if known and (known.railway, known.digest, known.rules) == (railway, digest, rules):
        return known
    analysis = known.analysis if known and known.digest == digest else None
    analysis = analysis or LayoutAnalysis(layout_of(reader, digest))
    return LayoutVersion(analysis.under(rules_of(reader, rules)), digest, railway, rules)


def railways_in_service(reader: "Reader") -> dict[str, DeskState]:
    states = {railway: reader.latest(railway).state for railway in reader.railways()}
    return {railway: state for railway, state in states.items() if state.layout}


def last_worked(reader: "Reader") -> str:
    """The railway in service that has the latest event, if there is one."""
    return max(railways_in_service(reader), key=lambda railway: reader.latest(railway).seq, default="")


def railway_of(reader: "Reader", layout: Layout) -> str:
    """The register's key for a layout. It is the layout's IRI, unless other stations have taken that.

    A copy of a file keeps its IRI, so a copy with other stations must not pass for the original.
    """
    names = [station.name for station in layout.stations.values()]
    taken = {
        railway: state.stations
        for railway, state in railways_in_service(reader).items()
        if railway.partition(" ")[0] == layout.id
    }
    for railway, stations in taken.items():
        if not (names and stations) or any(Place(a).is_named_as(Place(b)) for a in names for b in stations):
            return railway
    free = (f"{layout.id}{f' {n}' * (n > 1)}" for n in range(1, len(taken) + 2))
    return next(railway for railway in free if railway not in taken)


@dataclass(frozen=True)
class OtherDrawing:
    """Another railway in service that seems to show one of the same stations."""

    railway: str
    state: DeskState
    # The station's name there, and whether that is its name here too.
    station: str
    same_name: bool

    @property
    def use(self) -> str:
        """What on it must end before the place can be worked on another drawing, if anything."""
        state = self.state
        uses = [f"{authority.name} is in force" for authority in state.in_force]
        uses += ["a track is blocked"] * bool(state.blocking)
        uses += [f"{train.name} is there" for train in state.situation.trains]
        uses += ["a track is occupied"] * (State.OCCUPIED in state.situation.stated.values())
        return listed(uses[:3]) if uses else ""

    @property
    def has_entries(self) -> bool:
        return self.state.situation not in (Situation(), Situation(assume_normal=True))


def other_drawings(reader: "Reader", version: LayoutVersion) -> list[OtherDrawing]:
    """Those with a station of the same name, or with its equipment unless commissioned as another place."""
    others = {key: state for key, state in railways_in_service(reader).items() if key != version.railway}
    if not others:
        return []
    separate, found = reader.latest(version.railway).state.separate_from, []
    ours = _PLACES.get(version.digest) or places_of(version.analysis.layout)
    places = {version.digest: ours}
    for railway, state in others.items():
        places[state.layout] = _PLACES.get(state.layout) or places_of(layout_of(reader, state.layout))
        named, equipped = _alike(ours, places[state.layout])
        if named or (equipped and railway not in separate and version.railway not in state.separate_from):
            found.append(OtherDrawing(railway, state, named or equipped, bool(named)))
    _PLACES.clear()
    _PLACES.update(places)
    return found


@lru_cache(maxsize=256)
def _alike(ours: tuple[Place, ...], theirs: tuple[Place, ...]) -> tuple[str, str]:
    """The first of their stations with a name of ours, and the first with our equipment."""
    return (
        next((other.name for other in theirs for own in ours if own.is_named_as(other)), ""),
        next((other.name for other in theirs for own in ours if own.is_equipped_as(other)), ""),
    )


def in_use_elsewhere(reader: "Reader", version: LayoutVersion) -> str:
    """Why no movement may be judged on a layout, if the same place is being worked on another drawing."""
    for other in other_drawings(reader, version):
        use = other.use or "states are entered" * other.has_entries
        if not use and other.state.commissioned and not reader.latest(version.railway).state.commissioned:
            use = "a version has been commissioned"
        if use:
            likeness = "" if other.same_name else " with the same equipment"
            otherwise = "" if other.same_name else " If it is another place, commission this one as separate."
            return (
                f"On a different layout of {other.station}{likeness}, {use}. "
                f"Work the station there: Register > Layouts in service opens it.{otherwise}"
            )
    return ""


def refuse_if_in_use_elsewhere(reader: "Reader", version: LayoutVersion) -> None:
    if cause := in_use_elsewhere(reader, version):
        raise InputError(cause)
