"""Signals that would move a station limit, against what the file says, if taken as controlled absolute."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from stationlimits.formats.railml.network import SignalRole
from stationlimits.railway.graph import reach
from stationlimits.railway.kinds import NodeKind
from stationlimits.railway.layout import SWITCHES, Layout, Marker, Question, Step

IN_STATION = (SignalRole.ENTRY, SignalRole.EXIT, SignalRole.INTERMEDIATE)
_NO_FUNCTION = (SignalRole.MAIN, SignalRole.UNCLASSED)
_TWO_STATIONS = (
    "The file has open line between this entry signal and {}, but does not give them different stations. "
    "Add the other station in the editor first, or that line will be inside the limits."
)


@dataclass
class Evidence:
    """What the file says that bears on where a station begins, by the layout's ids."""

    roles: dict[str, SignalRole] = field(default_factory=dict)
    # The signals that the file itself gives to a station.
    owned: set[str] = field(default_factory=set)
    # The nodes that it gives to one.
    tied: set[str] = field(default_factory=set)
    # The tracks at a station's border.
    borders: set[str] = field(default_factory=set)
    # Why each of some tracks may be line between two stations.
    open_line: dict[str, str] = field(default_factory=dict)


def contested_signals(layout: Layout, evidence: Evidence) -> dict[str, str]:
    """Each signal for which no kind can be proposed, with the reason."""
    search, found = _Search(layout, evidence), dict[str, str]()
    for causes in (
        search.outside_entries,
        search.beyond_exits,
        search.outside_borders,
        search.not_vouched_for,
    ):
        for signal, cause in causes():
            found.setdefault(signal.id, f"{cause} As a controlled absolute signal it could be the limit.")
    return found | dict(search.back_to_back())


class _Search:
    def __init__(self, layout: Layout, evidence: Evidence) -> None:
        self.layout = layout
        self.evidence = evidence
        self.roles = evidence.roles

    def _signals(self, *roles: SignalRole) -> Iterator[tuple[Marker, Step]]:
        for signal in self.layout.markers.values():
            step = self.layout.step_to(signal)
            if step and self.roles[signal.id] in roles and Question.FACING not in signal.undecided:
                yield signal, step

    def _faces(self, step: Step, *roles: SignalRole) -> bool:
        return any(self.roles[signal.id] in roles for signal in self.layout.facing(step))

    def _ahead(self, step: Step) -> tuple[Marker, ...]:
        return self.layout.markers_at.get(self.layout.node_ahead(step), ())

    def _is_elsewhere(self, step: Step, station: str | None) -> bool:
        """Whether a step leads off the drawing, or up to something of another station's."""
        node = self.layout.nodes[self.layout.node_ahead(step)]
        owners = {node.station, *(signal.station for signal in self._ahead(step))} - {None}
        return node.kind is NodeKind.BOUNDARY or (bool(owners) and station not in owners)

    def _outwards(self, starts: list[Step], station: str | None) -> dict[Step, None]:
        """The steps away from a station, as far as the next entry signal."""

        def onward(step: Step) -> list[Step]:
            ends = self._faces(step, SignalRole.ENTRY) or self._is_elsewhere(step, station)
            return [] if ends else [way.step for way in self.layout.ways(step)]

        return reach(starts, onward)

    def outside_entries(self) -> Iterator[tuple[Marker, str]]:
        for entry, arriving in self._signals(SignalRole.ENTRY):
            for step in self._outwards([arriving.reversed()], entry.station):
                for signal in (s for s in self._ahead(step) if s.station == entry.station):
                    role, inwards = self.roles[signal.id], signal.approach != step.track
                    if role in _NO_FUNCTION or (inwards and role in IN_STATION[1:]):
                        yield signal, f"It stands outside {entry.name}, the file's entry signal."

    def back_to_back(self) -> Iterator[tuple[str, str]]:
        """Entry signals with open line between them, which one station's limits would take in."""
        for entry, arriving in self._signals(SignalRole.ENTRY):
            for step in self._outwards([arriving.reversed()], entry.station):
                for other in (s for s in self.layout.facing(step) if s.station == entry.station):
                    if self.roles[other.id] is SignalRole.ENTRY and other is not entry:
                        yield entry.id, _TWO_STATIONS.format(other.name)

    def beyond_exits(self) -> Iterator[tuple[Marker, str]]:
        for last, arriving in self._signals(SignalRole.EXIT):
            for step in self._outwards([way.step for way in self.layout.ways(arriving)], last.station):
                for signal in (s for s in self.layout.facing(step) if s.station == last.station):
                    if self.roles[signal.id] in _NO_FUNCTION and any(
                        self._is_elsewhere(on, last.station) for on in self._outwards([step], last.station)
                    ):
                        yield signal, f"It stands beyond {last.name}, the file's exit signal."

    def _is_met_before(self, signal: Marker, arriving: Step, marks: Callable[[Step], bool]) -> bool:
        """Whether an arriving train can reach a signal without taking a step that `marks` picks."""

        def at_edge(step: Step) -> bool:
            return self._is_elsewhere(step.reversed(), signal.station)

        def back(step: Step) -> list[Step]:
            return (
                [] if at_edge(step) else [before for before in self.layout.before(step) if not marks(before)]
            )

        return any(map(at_edge, reach([arriving], back)))

    def outside_borders(self) -> Iterator[tuple[Marker, str]]:
        def at_border(step: Step) -> bool:
            return step.track in self.evidence.borders

        def along_plain_line(step: Step) -> list[Step]:
            plain = self.layout.nodes[self.layout.node_ahead(step)].kind not in SWITCHES
            return self.layout.straight_on(step) if plain else []

        for signal, arriving in self._signals(*_NO_FUNCTION) if self.evidence.borders else ():
            leads_in = not at_border(arriving) and any(map(at_border, reach([arriving], along_plain_line)))
            if leads_in and self._is_met_before(signal, arriving, at_border):
                yield signal, "It stands outside the station's border in the file."

    def not_vouched_for(self) -> Iterator[tuple[Marker, str]]:
        """Finds the first signals that arriving trains meet, where the file says less of them than others."""
        stopping = {signal.id for signal, _ in self._signals(*IN_STATION, SignalRole.MAIN)}
        for vouched, words in ((stopping, "can stop a train"), (self.evidence.owned, "are the station's")):
            stations = {self.layout.markers[id].station for id in vouched}
            passed = {self.layout.step_to(self.layout.markers[id]) for id in vouched}
            for signal, arriving in self._signals(*_NO_FUNCTION):
                lacking = signal.id not in vouched and signal.station in stations
                if lacking and self._is_met_before(signal, arriving, passed.__contains__):
                    yield signal, f"The file says of other signals that they {words}, but not of this."
