"""A network as either version of railML describes it: lines, how they link, and what stands on them."""

from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import NamedTuple
from xml.etree.ElementTree import Element

from stationlimits.formats.railml.document import name_of, word
from stationlimits.railway.layout import MarkerKind

# How far positions run on a line whose length is not given. It is never stored as a length.
NOMINAL_SPAN = 1000.0
_ROUNDING = 0.5


class Kind(StrEnum):
    TRACK = "Tracks"
    POINTS = "Points"
    CROSSING = "Diamonds and slips"
    BUFFER_STOP = "Buffer stops"
    DERAILER = "Derailers"
    SIGNAL = "Signals"
    DETECTOR = "Detectors"
    LEVEL_CROSSING = "Level crossings"
    SPEED = "Speeds"
    GRADIENT = "Gradients"
    STATION = "Stations"
    PROTECTION = "Balises and magnets"
    ROUTE = "Routes"
    OTHER = "Other things"


_NEVER_IMPORTED = {
    Kind.PROTECTION: "A balise or magnet is not a mechanical trainstop.",
    Kind.ROUTE: "Routes are worked out from the signals and points.",
}


@dataclass(eq=False)
class Item:
    """One element of the file. It counts as left out until something takes it in."""

    kind: Kind
    id: str
    name: str
    left_out: str | None

    def __str__(self) -> str:
        return self.name or self.id or "(no id)"


@dataclass(eq=False)
class Line:
    """A railML 2 track or railML 3 net element. Positions on it run from 0 to `span`."""

    id: str
    name: str
    span: float
    measured: bool
    items: list[Item] = field(default_factory=list)
    siding: bool = False
    # True if traffic runs towards `span`, False if towards 0, and None if both ways.
    traffic: bool | None = None
    places: dict[float, complex] = field(default_factory=dict)
    chainage: dict[float, float] = field(default_factory=dict)

    def on(self, pos: float | None) -> float | None:
        """A position, unless it is missing or off the line by more than rounding explains."""
        if pos is None or not -_ROUNDING <= pos <= self.span + _ROUNDING:
            return None
        return min(max(round(pos, 2), 0.0), self.span)


class Port(NamedTuple):
    """The part of a line that starts at a position and runs towards `span` (`onward`) or towards 0."""

    line: Line
    pos: float
    onward: bool


class Course(Enum):
    STRAIGHT = auto()
    CURVED = auto()


@dataclass(eq=False)
class Link:
    """Two ports that meet, and the course that this is through each switch or crossing there."""

    a: Port
    b: Port
    courses: dict[Item, Course] = field(default_factory=dict)
    passable: bool = True


@dataclass(frozen=True)
class Spot:
    """A thing at a position. It applies to trains running towards `span` if `onward`; None is not stated."""

    item: Item
    line: Line
    pos: float
    onward: bool | None = None
    signal: MarkerKind = MarkerKind.CONTROLLED


class Stretch(NamedTuple):
    """A speed in km/h, or a gradient in per cent rising towards `span`."""

    item: Item
    line: Line
    start: float
    end: float
    value: float


class Doubt(NamedTuple):
    """Where the file is unclear about something that matters. With no position, it is the whole line."""

    line: Line
    pos: float | None
    why: str


class FileRoute(NamedTuple):
    id: str
    entry: str
    exit: str


@dataclass
class Network:
    name: str = ""
    items: dict[Element, Item] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    spots: list[Spot] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    routes: list[FileRoute] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    # The normal course of each switch whose file states it.
    normal: dict[Item, Course] = field(default_factory=dict)
    # The station that the file gives for a thing.
    owners: dict[Item, Item] = field(default_factory=dict)
    _all_doubted: bool = False

    def count(self, element: Element, kind: Kind) -> Item:
        if element not in self.items:
            reason = _NEVER_IMPORTED.get(kind, "It is not on any track that came in.")
            if kind is Kind.OTHER:
                reason = f"A layout does not hold railML's {element.tag[:40]}."
            self.items[element] = Item(kind, word(element, "id")[:200], name_of(element), reason)
        return self.items[element]

    def lose(self, item: Item, line: Line, why: str, pos: float | None = None) -> None:
        """Leave something out. If a movement could depend on it, its track must be checked."""
        item.left_out = why
        if item.kind not in (Kind.DETECTOR, Kind.SPEED, Kind.GRADIENT, Kind.STATION):
            self.doubts.append(Doubt(line, pos, f"{item.kind}: {item} was left out. {why}"))

    def lose_anywhere(self, item: Item, why: str) -> None:
        """Every track must be checked. The report lists each such thing, so only the first is named here."""
        item.left_out = why
        if not self._all_doubted:
            self._all_doubted = True
            for line in self.lines:
                self.lose(item, line, why)

    def stub(self, name: str) -> Port:
        """A line of unknown length, for a leg that leads out of the file."""
        self.lines.append(Line("", f"Beyond {name}", NOMINAL_SPAN, measured=False))
        self.notes.append(f"The file does not say where a leg of {name} leads, so it runs off the drawing.")
        return Port(self.lines[-1], 0.0, True)


OFF_TRACK = "Its position is missing, or outside its track."
NOT_A_STOP_SIGNAL = "It cannot stop a train: it is a distant signal, a repeater or a board."
NOT_A_STATION = "It is a halt, block post or border, which has no station limits."
NOT_STATIONS = ("stoppingPoint", "blockPost", "blockSignal", "block", "borderPoint")
