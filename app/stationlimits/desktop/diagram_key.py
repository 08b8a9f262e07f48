"""The key to the diagram's symbols, drawn by the code that draws the diagram."""

from collections.abc import Iterable, Iterator

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QDialog, QWidget

from stationlimits.desktop.painting import paint_shapes
from stationlimits.desktop.theme import current_theme
from stationlimits.diagram.plan import Plan, Stand
from stationlimits.diagram.shapes import Ink, Layer, Line, Shape
from stationlimits.diagram.symbols import (
    held_symbol,
    marker_symbol,
    node_symbol,
    other_movement_symbol,
    path_symbol,
    track_symbol,
)
from stationlimits.railway.layout import Layout, Marker, MarkerKind, Node, NodeKind, Track
from stationlimits.railway.situation import State

_LINE = (0j, 70 + 0j)
_ROWS, _ROW_HEIGHT, _COLUMN_WIDTH = 8, 52, 310


def _track(state: State = State.CLEAR) -> Iterator[Shape]:
    return track_symbol(Track(""), _LINE, state)


def _marker(kind: MarkerKind, state: State | None, out: complex = -1j) -> list[Shape]:
    rail = -out * 12
    line = Line(Layer.TRACK, (rail, rail + 70), Ink.TRACK, 4)
    return [line, *marker_symbol(Marker("", kind=kind), Stand(rail + 54, 1, out), state)]


def _points(state: State) -> list[Shape]:
    node = Node("points", kind=NodeKind.POINTS, x=18, y=-8)
    doubt = state is State.FAILED
    legs = [(-8j, 18 - 8j), (40 - 8j if doubt else 18 - 8j, 70 - 8j), (34 + 6j, 50 + 20j)]
    lines: list[Shape] = [Line(Layer.TRACK, leg, Ink.TRACK, 4) for leg in legs]
    return [*lines, *node_symbol(Plan(Layout("", nodes={node.id: node})), node, state)]


def _entries() -> list[tuple[str, Iterable[Shape]]]:
    signal, arm = MarkerKind.CONTROLLED, MarkerKind.SIGNAL_TRAINSTOP
    return [
        ("Controlled signal at STOP, for trains from the left", _marker(signal, State.STOP)),
        ("At PROCEED", _marker(signal, State.PROCEED)),
        ("Failed at STOP", _marker(signal, State.FAILED)),
        ("Unknown: a question mark on any equipment", _marker(signal, State.UNKNOWN)),
        ("Automatic signal", _marker(MarkerKind.AUTOMATIC, State.STOP)),
        ("Shunt signal", _marker(MarkerKind.SHUNT, State.STOP)),
        ("Station limits sign", _marker(MarkerKind.SIGN, None)),
        ("Inside station limits", [Line(Layer.BAND, _LINE, Ink.BAND, 40), *_track()]),
        ("Trainstop, arm up", _marker(arm, State.RAISED, 1j)),
        ("Trainstop, arm down", _marker(arm, State.LOWERED, 1j)),
        ("Fixed trainstop", _marker(MarkerKind.FIXED_TRAINSTOP, State.RAISED, 1j)),
        ("Points: the gap is the leg that they do not lie for", _points(State.NORMAL)),
        ("Points secured by hand", _points(State.NORMAL_SECURED)),
        ("Points failed", _points(State.FAILED)),
        ("Track clear", _track()),
        ("Track occupied", _track(State.OCCUPIED)),
        ("Track blocked", _track(State.BLOCKED)),
        ("Track unknown", _track(State.UNKNOWN)),
        ("The path being tested", path_symbol(_LINE)),
        ("Another movement, or the route of a cleared signal", [*_track(), *other_movement_symbol(_LINE)]),
        ("A block to hold clear", [*_track(), *held_symbol(_LINE)]),
    ]


class DiagramKey(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Key to the diagram")
        self.setAccessibleDescription(". ".join(words for words, _ in _entries()))
        self.setFixedSize(3 * _COLUMN_WIDTH + 20, _ROWS * _ROW_HEIGHT + 24)

    def paintEvent(self, event: QPaintEvent) -> None:
        inks = current_theme().inks
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillRect(self.rect(), inks[Ink.BACKGROUND])
            for at, (words, shapes) in enumerate(_entries()):
                painter.save()
                painter.translate(20 + at // _ROWS * _COLUMN_WIDTH, 38 + at % _ROWS * _ROW_HEIGHT)
                painter.setPen(inks[Ink.TEXT])
                flags = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(QRectF(84, -22, _COLUMN_WIDTH - 104, 44), flags, words)
                paint_shapes(painter, shapes, inks)
                painter.restore()
