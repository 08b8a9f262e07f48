"""The properties that a person can edit, for both the panel and the table."""

from dataclasses import replace

from stationlimits.editing.junctions import convert, set_toe, slip_curves, unpair
from stationlimits.editing.naming import name_trainstops, signal_in_rear
from stationlimits.editing.placing import add_trainstop
from stationlimits.editing.property_kinds import Choices, Property, fixed, is_a, number, stored, typed
from stationlimits.editing.sheet import Sheet
from stationlimits.editing.trainstop_properties import TRAINSTOP_PROPERTIES
from stationlimits.editing.typed_values import read_gauges, read_gradient, read_name
from stationlimits.errors import InputError
from stationlimits.railway.layout import (
    CROSSINGS,
    SIGNALS,
    SWITCHES,
    Layout,
    Marker,
    MarkerKind,
    Node,
    NodeKind,
    Placed,
    Question,
    Station,
    Thing,
    Track,
    TrackKind,
    Traffic,
)
from stationlimits.railway.specified import SPECIFIABLE
from stationlimits.railway.words import TERRITORY_WORDS

_PACK_WORDS = {"sds-15": "SDS 15", "railcorp-approach": "RailCorp guideline", "ge-rt8018": "GE/RT8018"}
_SIGNAL_WORDS = {
    MarkerKind.CONTROLLED: "Controlled absolute",
    MarkerKind.AUTOMATIC: "Automatic",
    MarkerKind.SHUNT: "Shunt",
    MarkerKind.SET_BACK: "Shunt set back",
}


def _rename(sheet: Sheet, thing: Thing, text: str) -> None:
    if not (name := read_name(text)):
        raise InputError("A name cannot be empty.")
    sheet.change(thing.id, name=name)
    name_trainstops(sheet, thing.id)
    if isinstance(thing, Station) and sheet.original.name == thing.name and len(sheet.stations) == 1:
        sheet.name = name


def _is_named(thing: Thing) -> bool:
    """A signal's trainstops take their names from it."""
    if isinstance(thing, Marker):
        return thing.kind not in (MarkerKind.SIGNAL_TRAINSTOP, MarkerKind.INTERMEDIATE_TRAINSTOP)
    return not is_a(Node, NodeKind.JOINT, NodeKind.BOUNDARY)(thing)


def _is_owned(thing: Thing) -> bool:
    return isinstance(thing, Marker) or (isinstance(thing, Node) and _is_named(thing))


def _stations(layout: Layout, _: Thing) -> Choices:
    return [("None", None), *sorted((station.name, station.id) for station in layout.stations.values())]


def _set_station(sheet: Sheet, thing: Marker | Node, station: str | None) -> None:
    if isinstance(thing, Marker) and station != thing.station:
        _specify(sheet, thing, False)
    for id in (thing.id, *(marker.id for marker in sheet.markers.values() if marker.signal == thing.id)):
        sheet.change(id, station=station)


def _is_specified(layout: Layout, marker: Marker) -> bool:
    station = layout.stations.get(marker.station or "")
    return station is not None and marker.id in station.specified_limits


def _specify(sheet: Sheet, marker: Marker, specified: bool) -> None:
    if specified and marker.kind not in SPECIFIABLE:
        raise InputError(
            f"{marker.name} cannot be a station limit. Only a controlled absolute signal, a station limits "
            "sign or a shunt set back signal can (Rule 4011 §3)."
        )
    if specified and marker.station not in sheet.stations:
        raise InputError(f"Give {marker.name} a station first.")
    for station in list(sheet.stations.values()):
        limits = {*station.specified_limits} - {marker.id}
        limits |= {marker.id} if specified and station.id == marker.station else set()
        if limits != set(station.specified_limits):
            sheet.change(station.id, specified_limits=tuple(sorted(limits)))


def _set_signal_kind(sheet: Sheet, signal: Marker, kind: MarkerKind) -> None:
    if kind not in SPECIFIABLE and _is_specified(sheet.original, signal):
        raise InputError(f"{signal.name} is specified as a station limit, so it must be controlled absolute.")
    sheet.change(signal.id, kind=kind)


def _fit_trainstop(sheet: Sheet, signal: Marker, fitted: bool) -> None:
    arms = sheet.original.arms_of.get(signal.id, ())
    for arm in () if fitted else arms:
        sheet.remove(arm.id)
    if fitted and not arms:
        add_trainstop(sheet, signal.id)


def _signals_for(layout: Layout, trainstop: Marker) -> Choices:
    step = layout.step_to(trainstop)
    rear = signal_in_rear(layout, step) if step else None
    signals = (m for m in layout.markers.values() if m.kind in SIGNALS)
    near = (m for m in signals if m is rear or m.id == trainstop.signal or m.station == trainstop.station)
    return sorted((signal.name, signal.id) for signal in near)


def _set_signal(sheet: Sheet, trainstop: Marker, signal: str) -> None:
    sheet.change(trainstop.id, signal=signal)
    for id in (trainstop.signal, signal):
        name_trainstops(sheet, id)


def _tracks_at(layout: Layout, thing: Node | Marker) -> Choices:
    node = thing.at if isinstance(thing, Marker) else thing.id
    return sorted((layout.name_of(track), track) for track in layout.tracks_at.get(node or "", ()))


def _set_toe(sheet: Sheet, points: Node, toe: str) -> None:
    if len(sheet.joined(points.id)) != 3:
        raise InputError("Points need three tracks.")
    set_toe(sheet, points.id, toe)


def _legs(layout: Layout, points: Node) -> Choices:
    return [choice for choice in _tracks_at(layout, points) if choice[1] != points.toe]


def _set_normal_leg(sheet: Sheet, points: Node, leg: str) -> None:
    others = [track for track in sheet.joined(points.id) if track not in (leg, points.toe)]
    sheet.change(points.id, normal_leg=leg, reverse_leg=others[0] if len(others) == 1 else None)


def _partners(layout: Layout, points: Node) -> Choices:
    others = (node for node in layout.nodes.values() if node.kind in SWITCHES and node is not points)
    near = (n for n in others if n.station == points.station or n.id == layout.partner_of.get(points.id))
    return [("Not paired", None), *sorted((node.name, node.id) for node in near)]


def _pair(sheet: Sheet, points: Node, partner: str | None) -> None:
    unpair(sheet, points.id)
    if partner:
        unpair(sheet, partner)
        sheet.change(points.id, paired_with=partner)
        sheet.change(partner, paired_with=points.id)


def _crossings(layout: Layout, node: Node) -> Choices:
    curves = slip_curves(Sheet(layout), node.id)
    single = [(f"Single slip, {' to '.join(map(layout.name_of, curve))}", (curve,)) for curve in curves]
    return [("Diamond", ()), *single, *([("Double slip", tuple(sorted(curves)))] if curves else [])]


def _set_crossing(sheet: Sheet, node: Node, curves: tuple[tuple[str, ...], ...]) -> None:
    if (kind := NodeKind.SLIP if curves else NodeKind.DIAMOND) is not node.kind:
        convert(sheet, node.id, kind, node.station)
    slip_a, slip_b = (*curves, (), ())[:2]
    sheet.change(node.id, line_a=node.line_a, line_b=node.line_b, slip_a=slip_a, slip_b=slip_b)


def _rename_block(sheet: Sheet, track: Track, name: str) -> None:
    if track.block is None or track.block not in sheet.blocks:
        raise InputError("This track is in no block. Use Propose blocks first.")
    _rename(sheet, sheet.blocks[track.block], name)


def _pack(id: str) -> Property:
    def put(sheet: Sheet, station: Station, taken: bool) -> None:
        known = {pack for pack in station.packs if pack in _PACK_WORDS} - {id}
        sheet.change(station.id, packs=tuple(sorted(known | ({id} if taken else set()))))

    return Property(
        f"Works under {_PACK_WORDS[id]}", is_a(Station), lambda _, s: id in s.packs, put, tick=True
    )


def _settle(sheet: Sheet, id: str, question: Question) -> None:
    thing = sheet.thing(id)
    if isinstance(thing, Placed) and question in thing.undecided:
        sheet.change(id, undecided=tuple(each for each in thing.undecided if each is not question))


def _deciding(question: Question, plain: Property) -> Property:
    """Blank while it is undecided, so that choosing even the proposed value settles it."""

    def get(layout: Layout, thing: Placed) -> object:
        return None if question in thing.undecided else plain.get(layout, thing)

    def put(sheet: Sheet, thing: Placed, value: object) -> None:
        plain.put(sheet, thing, value)
        _settle(sheet, thing.id, question)

    return replace(plain, get=get, put=put)


def _check_trackwork(sheet: Sheet, thing: Placed, checked: bool) -> None:
    if checked:
        _settle(sheet, thing.id, Question.TRACKWORK)


_TRACK, _POINTS, _SIGNAL = is_a(Track), is_a(Node, NodeKind.POINTS), is_a(Marker, *SIGNALS)
_INTERMEDIATE = is_a(Marker, MarkerKind.INTERMEDIATE_TRAINSTOP)
_TRAFFIC_WORDS = {Traffic.BOTH: "Both directions", Traffic.DOWN: "Down only", Traffic.UP: "Up only"}

PROPERTIES = (
    Property("Name", _is_named, lambda _, thing: thing.name, _rename, shared=False),
    number("Length", "m", _TRACK, "length"),
    stored(
        "Kind of track",
        _TRACK,
        "kind",
        choices=fixed({TrackKind.RUNNING_LINE: "Running line", TrackKind.SIDING: "Siding"}),
    ),
    stored("Traffic", _TRACK, "traffic", choices=fixed(_TRAFFIC_WORDS)),
    Property("Block", _TRACK, lambda layout, t: layout.name_of(t.block), _rename_block, shared=False),
    number("Line speed", "km/h", _TRACK, "line_speed"),
    typed("Gradient, %", _TRACK, "gradient", read_gradient),
    typed("Gauge, mm", _TRACK, "gauges", read_gauges, ()),
    typed("Electrification", _TRACK, "electrification", lambda text: read_name(text) or None),
    typed("Track circuit", _TRACK, "track_circuit", lambda text: read_name(text) or None),
    _deciding(
        Question.SIGNAL_KIND,
        Property("Kind of signal", _SIGNAL, lambda _, s: s.kind, _set_signal_kind, fixed(_SIGNAL_WORDS)),
    ),
    Property("Station", _is_owned, lambda _, thing: thing.station, _set_station, _stations),
    _deciding(
        Question.FACING, stored("For trains from", is_a(Marker), "approach", choices=_tracks_at, shared=False)
    ),
    Property("Has a trainstop", _SIGNAL, lambda layout, s: s.id in layout.arms_of, _fit_trainstop, tick=True),
    Property(
        "Specified as a limit", is_a(Marker, *SIGNALS, MarkerKind.SIGN), _is_specified, _specify, tick=True
    ),
    Property("Its signal", _INTERMEDIATE, lambda _, t: t.signal, _set_signal, _signals_for, shared=False),
    number("Timing speed", "km/h", _INTERMEDIATE, "timing_speed"),
    Property("Toe", _POINTS, lambda _, p: p.toe, _set_toe, _tracks_at, shared=False),
    _deciding(
        Question.NORMAL_LEG,
        Property("Normal leg", _POINTS, lambda _, p: p.normal_leg, _set_normal_leg, _legs, shared=False),
    ),
    Property(
        "Kind of crossing",
        is_a(Node, *CROSSINGS),
        lambda _, node: tuple(sorted(filter(None, (node.slip_a, node.slip_b)))),
        _set_crossing,
        _crossings,
        shared=False,
    ),
    Property(
        "Paired with",
        is_a(Node, *SWITCHES),
        lambda layout, p: layout.partner_of.get(p.id),
        _pair,
        _partners,
        shared=False,
    ),
    _deciding(
        Question.FACING,
        stored(
            "Derails trains from",
            is_a(Node, NodeKind.CATCHPOINTS),
            "approach",
            choices=_tracks_at,
            shared=False,
        ),
    ),
    number("Rated speed", "km/h", is_a(Node, NodeKind.BUFFER_STOP), "rated_speed"),
    stored("Territory", is_a(Station), "territory", choices=fixed(TERRITORY_WORDS)),
    number("A clear proof lasts", "min", is_a(Station), "proof_minutes"),
    *map(_pack, _PACK_WORDS),
    stored(
        "Timed lowering",
        lambda thing: isinstance(thing, Station) or is_a(Marker, MarkerKind.SIGNAL_TRAINSTOP)(thing),
        "timed_lowering",
        tick=True,
    ),
    Property(
        "Checked against the railway",
        lambda thing: isinstance(thing, Placed) and Question.TRACKWORK in thing.undecided,
        lambda *_: False,
        _check_trackwork,
        tick=True,
    ),
    *TRAINSTOP_PROPERTIES,
)
BY_LABEL = {each.label: each for each in PROPERTIES}
