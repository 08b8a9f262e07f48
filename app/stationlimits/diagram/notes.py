"""Notes beside the railway: what is known of a train beyond where it stands, and speed restrictions."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from stationlimits.authority.blocking import Blocking, day_and_time
from stationlimits.diagram.callouts import Callout
from stationlimits.diagram.labels import shortened
from stationlimits.diagram.shapes import (
    Area,
    Box,
    Ink,
    Layer,
    Line,
    Point,
    Shape,
    Text,
    spaced,
    text_width,
    unit,
)
from stationlimits.railway.clearance import length_of, overhang
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import Direction, Situation, Train
from stationlimits.railway.unnamed_vehicles import is_unnamed
from stationlimits.support.errors import InputError

STAY, TOO_LONG, OVERDUE = "TOLD TO STAY", "TOO LONG", "OVERDUE"
NO_ORDER, NOT_PLACED = "ORDER NOT KNOWN", "NOT YET PLACED"
OUT_OF_SEQUENCE = "OUT OF SEQUENCE"
_SIZE = 11.5
# Each line of a note has a box of its own, so that two are not read as one sentence.
_HEIGHT, _BETWEEN = 16.5, 4


def clear_of_words(points: str) -> str:
    return f"CLEAR OF {points}"


def restriction_words(speed: float) -> str:
    return f"{speed:g} km/h"


def worksite_notes(blocking: Blocking, now: float) -> tuple[str, ...]:
    notes = [shortened(blocking.holder) or "NO HOLDER"]
    if due := blocking.due and blocking.due.astimezone():
        today = due.date() == datetime.fromtimestamp(now).date()
        notes.append(f"DUE {due:%H:%M}" if today else f"DUE {day_and_time(due)}")
    return (OVERDUE, *notes) if blocking.is_overdue(now) else tuple(notes)


def train_notes(layout: Layout, train: Train) -> list[str]:
    room = length_of(layout, (track for track in train.tracks if track in layout.tracks))
    notes = [STAY] if train.restrained else [NOT_PLACED] if is_unnamed(train) else []
    notes += [clear_of_words(shortened(layout.name_of(points))) for points in train.clear_of]
    return notes + ([TOO_LONG] if train.length and room is not None and train.length > room else [])


def overhung_tracks(layout: Layout, situation: Situation) -> set[str]:
    """The tracks that a train may reach because it is longer than its own."""
    found: set[str] = set()
    for train in situation.trains:
        if TOO_LONG in train_notes(layout, train) and layout.tracks.keys() >= set(train.tracks):
            try:
                found.update(s.track for way in Direction for s in overhang(layout, situation, train, way))
            except InputError:
                continue  # Its tracks do not join up. It still has its note, and the verdict names the cause.
    return found


def note_size(lines: Sequence[str]) -> tuple[float, float]:
    return max(text_width(words, _SIZE) for words in lines) + 8, (_HEIGHT + _BETWEEN) * len(lines) - _BETWEEN


def note_box(box: Box, lines: Sequence[str]) -> Iterator[Shape]:
    for n, words in enumerate(lines):
        top = box.top + n * (_HEIGHT + _BETWEEN)
        own, urgent = Box(box.left, top, box.right, top + _HEIGHT), words == OVERDUE
        yield Area(Layer.LABEL, own.corners, Ink.STOP if urgent else Ink.BACKGROUND, Ink.DOUBT)
        yield Text(Layer.LABEL, own.centre, words, _SIZE, Ink.BACKGROUND if urgent else Ink.TEXT, True)


def note(about: Point, lines: Sequence[str], gap: float = 16) -> Callout:
    size = note_size(lines)
    return Callout(about, size, tuple(note_box(Box.centred(0, *size), lines)), Ink.DOUBT, gap)


def restriction_symbol(line: Sequence[Point]) -> Iterator[Shape]:
    shift = unit(line[-1] - line[0]) * 7j
    for side in (shift, -shift):
        yield Line(Layer.MOVEMENT, tuple(point + side for point in line), Ink.DOUBT, 2, dash=2)


def overhang_symbol(line: Sequence[Point]) -> Iterator[Shape]:
    for point, heading in spaced(line, 13):
        slant = heading * (4 - 8j)
        yield Line(Layer.MOVEMENT, (point - slant, point + slant), Ink.OCCUPIED, 2.5)
