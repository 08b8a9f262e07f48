"""The key to the diagram's symbols, drawn by the code that draws the diagram."""

from collections.abc import Iterable, Iterator

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QWidget

from stationlimits.desktop.widgets.basic import button
from stationlimits.desktop.widgets.painting import paint_shapes
from stationlimits.desktop.widgets.theme import current_theme
from stationlimits.diagram.movements import alarm_symbol, out_of_sequence_symbol, path_outline, train_shapes
from stationlimits.diagram.notes import (
    OVERDUE,
    TOO_LONG,
    clear_of_words,
    note_box,
    note_size,
    overhang_symbol,
    restriction_symbol,
    restriction_words,
)
from stationlimits.diagram.samples import hand_points_sample, sample, self_clearing_sample
from stationlimits.diagram.shapes import Box, Disc, Ink, Layer, Line, Shape
from stationlimits.diagram.symbols import (
    chevron,
    held_symbol,
    other_movement_symbol,
    path_symbol,
    run_on_symbol,
    track_symbol,
)
from stationlimits.railway.kinds import Equipment, MarkerKind, NodeKind, Placement, State, kinds_placed
from stationlimits.railway.layout import Track
from stationlimits.railway.situation import STATES, Direction, Journey, Train
from stationlimits.railway.words import state_words

_LINE = (-32 + 0j, 32 + 0j)
_COLUMNS, _ROW_HEIGHT, _COLUMN_WIDTH = 4, 48, 310


def _track(state: State = State.CLEAR) -> Iterator[Shape]:
    return track_symbol(Track(""), _LINE, state)


def _rake() -> Iterator[Shape]:
    return train_shapes(Train("VANS", (), vehicles=True), Box.centred(-2, 50, 22), False, _LINE)


def _train(tested: bool = False, moving: bool = False, restrained: bool = False) -> Iterator[Shape]:
    train = Train("1A23", (), movement=Journey(Direction.DOWN, "") if moving else None, restrained=restrained)
    return train_shapes(train, Box.centred(-2, 44, 22), tested, _LINE)


def _note(words: str, at: complex = -13j) -> Iterator[Shape]:
    return note_box(Box.centred(at, *note_size([words])), [words])


def _track_caption(state: State) -> str:
    words = state_words(state, Equipment.TRACKS)
    return words if words.startswith("Track") else f"Track {words.lower()}"


def _kinds(*placements: Placement) -> Iterator[tuple[str, Iterable[Shape]]]:
    for kind in kinds_placed(*placements):
        yield from ((words, sample(kind, state)) for state, words in kind.info.key.items())
        if kind is MarkerKind.AUTOMATIC:
            yield "Automatic signal, working: it clears itself", self_clearing_sample(kind)
        elif kind is MarkerKind.SIGNAL_TRAINSTOP:
            yield "Trainstop that follows an automatic signal", self_clearing_sample(kind)
        elif kind is NodeKind.POINTS:
            yield "Hand points, lie not known", hand_points_sample(State.UNKNOWN)
            yield "Hand points, lie only reported", hand_points_sample(State.NORMAL)


def key_entries() -> list[tuple[str, Iterable[Shape]]]:
    """Each row's caption and shapes."""
    open_end = Disc(Layer.SYMBOL, 32, 6, Ink.BACKGROUND, Ink.STOP)
    low = [point + 9j for point in _LINE]
    low_track = list(track_symbol(Track(""), low, State.CLEAR))
    return [
        *_kinds(Placement.LEFT),
        ("Inside station limits", [Line(Layer.BAND, _LINE, Ink.BAND, 40), *_track()]),
        *_kinds(
            Placement.RIGHT, Placement.WHERE_LINES_MEET, Placement.ON_TRACK_FACING, Placement.END_OF_LINE
        ),
        ("An open end, still to be joined or marked", [*_track(), open_end]),
        *_kinds(Placement.ON_TRACK),
        ("A track worked one way only", [*_track(), chevron(Layer.TRACK, 0, 1, Ink.TRACK, 6, 2)]),
        *((_track_caption(state), _track(state)) for state in STATES[Equipment.TRACKS]),
        ("Track occupied out of sequence, by a feed", out_of_sequence_symbol(_LINE)),
        ("A blocking that is past its time", _note(OVERDUE, 0)),
        (
            "Temporary speed restriction",
            [*low_track, *restriction_symbol(low), *_note(restriction_words(15))],
        ),
        (
            "The path being tested, ending at its limit",
            [*path_symbol(_LINE), Line(Layer.TRAIN, (32 - 12j, 32 + 12j), Ink.PATH, 7)],
        ),
        (
            "That path, over a track that is not known to be clear",
            [*_track(State.UNKNOWN), *path_outline(_LINE)],
        ),
        ("Tracks that an alarm is about", [*_track(), *alarm_symbol(_LINE)]),
        ("The train being tested", _train(tested=True)),
        ("A train that holds an authority", _train(moving=True)),
        ("A train at a stand", _train()),
        (
            "A train from a feed: it may be moving either way",
            train_shapes(Train("1A23", (), may_be_moving=True), Box.centred(-2, 44, 22), False, _LINE),
        ),
        ("A rake of vehicles, with no driver", _rake()),
        ("A train told to stay", _train(restrained=True)),
        ("A train that its crew reports clear of points", _note(clear_of_words("11"), 0)),
        (
            "A train is longer than its tracks, and may reach here",
            [*low_track, *overhang_symbol(low), *_note(TOO_LONG)],
        ),
        ("Another movement, or the route of a cleared signal", [*_track(), *other_movement_symbol(_LINE)]),
        ("Where automatic signals may let a train run on", [*_track(), *run_on_symbol(_LINE)]),
        ("A block to hold clear", [*_track(), *held_symbol(_LINE)]),
    ]


class DiagramKey(QDialog):
    """The dialog that explains each symbol."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Key to the diagram")
        self.setAccessibleDescription(". ".join(words for words, _ in key_entries()))
        self._rows = len(key_entries()) // _COLUMNS + 1  # The last place is left for the button.
        self.setFixedSize(_COLUMNS * _COLUMN_WIDTH + 20, self._rows * _ROW_HEIGHT + 24)
        close = button("Close", self.reject)
        close.setParent(self)
        close.move(self.width() - 90, self.height() - 44)

    def paintEvent(self, event: QPaintEvent) -> None:
        inks = current_theme().inks
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), inks[Ink.BACKGROUND])
            for at, (words, shapes) in enumerate(key_entries()):
                painter.save()
                painter.translate(54 + at // self._rows * _COLUMN_WIDTH, 38 + at % self._rows * _ROW_HEIGHT)
                painter.setPen(inks[Ink.TEXT])
                flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(QRectF(48, -22, _COLUMN_WIDTH - 104, 44), flags, words)
                paint_shapes(painter, shapes, inks)
                painter.restore()
