"""railML 2: tracks, with everything placed along them."""

from collections import defaultdict
from xml.etree.ElementTree import Element

from stationlimits.formats.railml.connections import Connections
from stationlimits.formats.railml.document import Progress, name_of, number, place, word
from stationlimits.formats.railml.network import (
    NOMINAL_SPAN,
    NOT_A_STATION,
    NOT_A_STOP_SIGNAL,
    NOT_STATIONS,
    OFF_TRACK,
    FileRoute,
    Item,
    Kind,
    Line,
    Network,
    Spot,
    Stretch,
)
from stationlimits.railway.layout import MarkerKind

_KINDS = {
    "switch": Kind.POINTS,
    "crossing": Kind.CROSSING,
    "bufferStop": Kind.BUFFER_STOP,
    "derailer": Kind.DERAILER,
    "signal": Kind.SIGNAL,
    "trainDetector": Kind.DETECTOR,
    "trackCircuitBorder": Kind.DETECTOR,
    "levelCrossing": Kind.LEVEL_CROSSING,
    "speedChange": Kind.SPEED,
    "gradientChange": Kind.GRADIENT,
    "balise": Kind.PROTECTION,
    "trainProtectionElement": Kind.PROTECTION,
}
_SPOTS = (Kind.DERAILER, Kind.SIGNAL, Kind.DETECTOR, Kind.LEVEL_CROSSING)
_STOP_FUNCTIONS = ("home", "exit", "intermediate", "blocking")
_ONWARD = {"up": True, "down": False}


def read_version2(root: Element, progress: Progress) -> Network:
    return _Reader(root).read(progress)


class _Reader:
    def __init__(self, root: Element) -> None:
        self.root = root
        self.network = Network()
        self.connections = Connections(self.network)
        self.stations: dict[str, Item] = {}
        self.drawn: dict[tuple[str, str], complex] = {}

    def read(self, progress: Progress) -> Network:
        network, root = self.network, self.root
        network.name = next(map(name_of, root.iter("infrastructure")), "")
        for ocp in root.iterfind(".//operationControlPoints/ocp"):
            item = network.count(ocp, Kind.STATION)
            if word(ocp.find("propOperational"), "operationalType") in NOT_STATIONS:
                item.left_out = NOT_A_STATION
            else:
                self.stations.setdefault(item.id, item)
        for route in root.iterfind(".//routes/route"):
            id = network.count(route, Kind.ROUTE).id
            network.routes.append(FileRoute(id, word(route, "entryRef"), word(route, "exitRef")))
        for drawing in root.findall(".//visualization")[:1]:
            for track in drawing.iterfind("*/trackVis"):
                for shown in track:
                    if (at := place(shown.find("position"))) is not None:
                        self.drawn[word(track, "ref"), word(shown, "ref")] = at
        tracks = root.findall(".//tracks/track")
        for done, track in enumerate(tracks):
            progress(done / len(tracks))
            self._track(track)
        self.connections.link()
        return network

    def _track(self, track: Element) -> None:
        network, item = self.network, self.network.count(track, Kind.TRACK)
        begin, end = track.find("trackTopology/trackBegin"), track.find("trackTopology/trackEnd")
        things = [
            *track.iterfind("trackTopology/connections/*"),
            *track.iterfind("trackTopology/crossSections/*"),
            *track.iterfind("trackElements/*/*"),
            *track.iterfind("ocsElements/*/*"),
        ]
        # Equipment that matters is never passed over for being in the wrong list.
        things = list(dict.fromkeys([*things, *track.iter("signal"), *track.iter("derailer")]))
        origin, first, last = number(begin, "pos") or 0.0, number(begin, "absPos"), number(end, "absPos")
        length = (number(end, "pos") or origin) - origin
        if length <= 0 and first is not None and last is not None:
            length = abs(last - first)
        furthest = max((number(thing, "pos") or 0 for thing in things), default=0) - origin
        measured = length >= 0.01
        span = round(length if measured else max(furthest, 0) + NOMINAL_SPAN, 2)
        line = Line(item.id, item.name, span, measured, [item])
        line.siding = word(track, "type") == "sidingTrack"
        line.traffic = _ONWARD.get(word(track, "mainDir"))
        if first is not None and last is not None:
            line.chainage = {0.0: first, span: last}
        network.lines.append(line)

        def position(thing: Element) -> float | None:
            pos, absolute = number(thing, "pos"), number(thing, "absPos")
            if pos is None and absolute is not None and first is not None:
                return line.on(first - absolute if last is not None and last < first else absolute - first)
            return line.on(None if pos is None else pos - origin)

        for tip, at in ((begin, 0.0), (end, span)):
            self.connections.end(line, at, tip)
            for shown in () if tip is None else (*tip, tip):
                self._draw(line, at, shown)
                if shown.tag == "bufferStop":
                    network.spots.append(Spot(network.count(shown, Kind.BUFFER_STOP), line, at))
        changes: defaultdict[tuple[str, ...], list[tuple[float, Element]]] = defaultdict(list)
        junctions = []
        for thing in things:
            pos = position(thing)
            self._draw(line, pos, thing)
            if thing.tag == "crossSection":
                if pos is not None and (station := self.stations.get(word(thing, "ocpRef"))):
                    network.spots.append(Spot(station, line, pos))
                continue
            item = network.count(thing, _KINDS.get(thing.tag, Kind.OTHER))
            if item.kind is Kind.SIGNAL and not _can_stop(thing):
                item.left_out = NOT_A_STOP_SIGNAL
            elif item.kind in (Kind.OTHER, Kind.PROTECTION):
                continue
            elif pos is None:
                network.lose(item, line, OFF_TRACK)
            elif item.kind in _SPOTS:
                network.spots.append(Spot(item, line, pos, _ONWARD.get(word(thing, "dir")), _proposed(thing)))
            elif item.kind in (Kind.SPEED, Kind.GRADIENT):
                series = (thing.tag, word(thing, "dir"), word(thing, "profileRef"))
                changes[series if item.kind is Kind.SPEED else (thing.tag,)].append((pos, thing))
            elif item.kind in (Kind.POINTS, Kind.CROSSING):
                junctions.append((pos, thing))
            if station := self.stations.get(word(thing, "ocpStationRef")):
                network.owners[item] = station
        self.connections.junctions(line, junctions)
        for series_of_changes in changes.values():
            self._stretches(line, sorted(series_of_changes, key=lambda change: change[0]))

    def _draw(self, line: Line, pos: float | None, thing: Element) -> None:
        at = self.drawn.get((line.id, word(thing, "id")))
        if at is not None and pos is not None and thing.tag != "platformEdge":
            line.places.setdefault(pos, at)

    def _stretches(self, line: Line, changes: list[tuple[float, Element]]) -> None:
        """Each change holds until the next, or the end of its track."""
        bounds = [0.0, *(pos for pos, _ in changes), line.span]
        for index, (pos, change) in enumerate(changes):
            item, backwards = self.network.items[change], word(change, "dir") == "down"
            value = number(change, "vMax" if item.kind is Kind.SPEED else "slope")
            item.left_out = "It gives no figure, or covers no length of its own track."
            if value is not None and item.kind is Kind.GRADIENT:
                self.network.stretches.append(Stretch(item, line, pos, bounds[index + 2], value / 10))
            elif value is not None and value > 0:
                start, end = (bounds[index], pos) if backwards else (pos, bounds[index + 2])
                self.network.stretches.append(Stretch(item, line, start, end, value))


def _can_stop(signal: Element) -> bool:
    kind = word(signal, "type")
    boards = ("speed", "milepost", "catenary", "line", "braking", "trainRadio", "levelCrossing")
    is_board = (
        not kind
        and word(signal, "function") not in _STOP_FUNCTIONS
        and any(child.tag in boards for child in signal)
    )
    return kind not in ("distant", "repeater") and not is_board


def _proposed(signal: Element) -> MarkerKind:
    if word(signal, "type") == "shunting":
        return MarkerKind.SHUNT
    return MarkerKind.AUTOMATIC if word(signal, "function") == "blocking" else MarkerKind.CONTROLLED
