"""Things that the file says are planned, closed or otherwise out of use."""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from stationlimits.formats.railml.document import word
from stationlimits.formats.railml.network import Doubt, Item, Kind, Line, Network

_OUT_OF_USE = ("conceptual", "planned", "disabled", "closed", "dismantled", "withdrawn")


def doubt_what_is_out_of_use(root: Element, network: Network) -> None:
    """They come in like the rest, as the file may be out of date, but their track must be checked."""
    by_id = {
        word(state, "refersToElement"): said for state in root.iter("elementState") if (said := _said(state))
    }
    states: dict[Item, str] = {}
    for element, item in network.items.items():
        own = (*element.iterfind("state"), *element.iterfind("states/state"))
        if said := next(filter(None, map(_said, own)), by_id.get(item.id, "") if item.id else ""):
            states[item] = said
    for item, line, pos in _whereabouts(network):
        if item in states and item.kind is not Kind.STATION:
            why = f"{item.kind}: the file says that {item} is {states[item]}, but it has come in as in use."
            network.doubts.append(Doubt(line, pos, why))
    for item in (stretch.item for stretch in network.stretches if stretch.item in states):
        network.notes.append(f"{item.kind}: {item} has been used, though the file says it is {states[item]}.")


def _said(state: Element) -> str:
    status = word(state, "status") or word(state, "value")
    if status in _OUT_OF_USE:
        return status
    return "disabled" if word(state, "disabled") in ("true", "1") else ""


def _whereabouts(network: Network) -> Iterator[tuple[Item, Line, float | None]]:
    yield from ((item, line, None) for line in network.lines for item in line.items)
    yield from ((spot.item, spot.line, spot.pos) for spot in network.spots)
    for link in network.links:
        yield from ((item, port.line, port.pos) for item in link.courses for port in (link.a, link.b))
