"""Importing a railML file, from its text to a layout and a report."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TypeVar

from stationlimits.formats.railml.document import Progress, as_name, read_document
from stationlimits.formats.railml.network import ItemKind, NetLine, Network
from stationlimits.formats.railml.out_of_use import doubt_what_is_out_of_use
from stationlimits.formats.railml.version2 import Version2Reader
from stationlimits.formats.railml.version3 import Version3Reader
from stationlimits.layouts.importing.building import DraftConverter, with_blocks
from stationlimits.layouts.importing.decisions import decisions_of
from stationlimits.layouts.importing.result import ImportReport, ImportResult, ReportEntry
from stationlimits.layouts.importing.splitting import Splitter
from stationlimits.support.errors import InputError, capital, listed

_N = TypeVar("_N", float, complex)


def read_railml(path: Path, progress: Progress = lambda fraction: None) -> ImportResult:
    """Import a file. `progress` is told the fraction done, and may raise to cancel."""

    def stage(start: float, end: float) -> Progress:
        return lambda fraction: progress(start + fraction * (end - start))

    root, version = read_document(path, stage(0, 0.4))
    network = (Version3Reader if version.startswith("3") else Version2Reader)(root).read(stage(0.4, 0.55))
    if not network.lines:
        raise InputError(
            "The file has no tracks. A timetable, or a macro network alone, makes no layout.", path
        )
    doubt_what_is_out_of_use(root, network)
    try:
        draft = Splitter(network).split(stage(0.55, 0.7))
    except InputError as error:
        raise error.located(path) from None
    # Some exporters put the path of their own source file where the name should be.
    name = network.name if "\\" not in network.name else ""
    converter = DraftConverter(network, draft, name or as_name(capital(path.stem)) or "Imported")
    layout = converter.layout()
    progress(0.85)
    layout = with_blocks(layout)
    progress(0.95)
    entries = tuple(ReportEntry(i.kind, i.id, i.name, i.left_out or "") for i in network.items.values())
    report = ImportReport(version, entries, tuple(dict.fromkeys([*network.notes, *_notes(network)])))
    places = _by_node(converter, lambda line: line.places)
    chainage = _by_node(converter, lambda line: line.chainage)
    decisions = decisions_of(layout, converter.doubts, converter.evidence)
    progress(1)
    return ImportResult(layout, places, chainage, report, decisions, tuple(network.routes))


def _notes(network: Network) -> list[str]:
    def some(names: list[str]) -> str:
        return listed(names[:8] + [f"{len(names) - 8} more"] * (len(names) > 8))

    notes = [why for _, _, why in network.doubts]
    ids = Counter(item.id for item in network.items.values() if item.id)
    if repeated := [id for id, times in ids.items() if times > 1]:
        notes.append(f"More than one element has the id {some(repeated)}.")
    if unmeasured := [line.id for line in network.lines if line.id and not line.measured]:
        notes.append(f"The file gives no length for {some(unmeasured)}, so none has been entered.")
    if any(line.traffic is None for line in network.lines):
        notes.append("A track with no main direction is taken as signalled for both directions.")
    if stated := [str(item) for item in network.normal if item.kind is ItemKind.POINTS and not item.left_out]:
        notes.append(f"The normal leg of points {some(stated)} is as the file states it.")
    if by_hand := sorted(str(item) for item in network.hand_worked if not item.left_out):
        notes.append(f"Points {some(by_hand)} are taken as hand worked, and so never as detected.")
    if any(item.kind is ItemKind.CROSSING for item in network.items.values()):
        notes.append("A slip is called normal when it lies for its straight lines, whatever the file says.")
    if network.stretches:
        notes.append("Where a speed or gradient changes along a track, it takes the highest or steepest.")
        notes.append("A track that both rises and falls is given no gradient.")
    return notes


def _by_node(converter: DraftConverter, known: Callable[[NetLine], Mapping[float, _N]]) -> dict[str, _N]:
    """Gives each node the file's figure for its spot, or else one interpolated along its line."""
    samples = {line: sorted(known(line)) for line in converter.network.lines}
    found: dict[str, _N] = {}
    for node in converter.draft.nodes:
        for line, pos, _ in node.ports:
            values, positions = known(line), samples[line]
            index = bisect_left(positions, pos)
            if pos in values:
                found[converter.ids[node]] = values[pos]
                break
            if 0 < index < len(positions):
                a, b = positions[index - 1], positions[index]
                found[converter.ids[node]] = values[a] + (values[b] - values[a]) * (pos - a) / (b - a)
    return found
