"""Joints that exist only so that a track can bend on the diagram."""

from dataclasses import replace
from itertools import count

from stationlimits.editing.sheet import Sheet
from stationlimits.railway.layout import Node

# The share of a track's length that goes to the part cut off. The drawing is not to scale.
_SHARE = 0.1


def bend(sheet: Sheet, id: str, beside: str) -> tuple[str, str]:
    """Cut a short part off a track at one end. Gives the new joint, and the new track beside that end.

    The part is alike in all but length, so it is in the same block and has the same source.
    """
    track = sheet.tracks[id]
    number = next(n for n in count(1) if not (sheet.thing(f"{id}-bend-{n}") or sheet.thing(f"{id}-part-{n}")))
    joint, part = sheet.put(Node(f"{id}-bend-{number}")), f"{id}-part-{number}"
    short = rest = track.length
    if track.length:
        short = round(track.length * _SHARE) or track.length / 2
        rest = round(track.length - short, 9)
    cut = replace(track, id=part, length=short, label_x=None, label_y=None)
    if track.up_end == beside:
        sheet.put(replace(track, up_end=joint, length=rest))
        sheet.put(replace(cut, down_end=joint))
    else:
        sheet.put(replace(track, down_end=joint, length=rest))
        sheet.put(replace(cut, up_end=joint))
    sheet.swap_at(beside, id, part)
    return joint, part


def describe_parts(sheet: Sheet) -> None:
    """Name each part, and say of it what the file said of the track that it was cut from."""
    parts: dict[str, list[str]] = {}
    for part in sheet.tracks.keys() - sheet.original.tracks.keys():
        whole = part
        while whole not in sheet.original.tracks:
            whole = whole.rpartition("-part-")[0]
        parts.setdefault(whole, []).append(part)
    for whole in sorted(parts):
        _number(sheet, [whole, *parts[whole]])
    sheet.statements += [
        replace(said, subject=part) for said in sheet.statements for part in parts.get(said.subject, ())
    ]


def _number(sheet: Sheet, parts: list[str]) -> None:
    """From the Up end. None keeps the name of the whole, which would be taken to cover all of it."""
    whole = sheet.original.tracks[parts[0]]
    starting = {sheet.tracks[id].up_end: sheet.tracks[id] for id in parts}
    names, node = (f"{whole.name}.{number}" for number in count(1)), whole.up_end
    while whole.name and (part := starting.pop(node, None)):
        sheet.put(replace(part, name=sheet.free_name(names)))
        node = part.down_end
