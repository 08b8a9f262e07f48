"""The diagram that the drawing tools work on."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, QRectF, Signal
from PySide6.QtGui import QPainter, QPaintEvent

from stationlimits.desktop.layout.model import LayoutModel
from stationlimits.desktop.layout.underlay import Underlay, paint_grid
from stationlimits.desktop.widgets.diagram_view import DiagramView
from stationlimits.diagram.geometry import Geometry
from stationlimits.diagram.labels import Labels
from stationlimits.diagram.picture import Picture
from stationlimits.diagram.shapes import Box, Point
from stationlimits.layouts.editing.builder import snapped
from stationlimits.layouts.editing.scanned_plan import tracing_of
from stationlimits.layouts.editing.station_choice import station_at
from stationlimits.support.errors import InputError

# About a station's length: its title is placed among all of its labels, in view or not.
_LABELS_KEPT_BEYOND = 1200
_BLANK_SHEET = Box(-40, -80, 1400, 240)


class Canvas(DiagramView):
    """Shows the model's layout over a grid and any scanned plan. Tools ask for the rest by its signals."""

    picture: Picture
    tool_finished = Signal()
    wants_rename = Signal()
    wants_menu = Signal(QPoint)

    def __init__(self, model: LayoutModel) -> None:
        super().__init__()
        self.setAccessibleName("Drawing of the layout")
        self.model = model
        self.picture = Picture(model.last_analysis, None)
        self.underlay = Underlay()
        self._traced: object = None
        self.key_cursor: Point = 0j
        self.paint_under = self._paint_under
        model.changed.connect(self._follow_layout)

    def station_at(self, point: Point) -> str | None:
        return station_at(self.model.last_analysis, self.picture.geometry, point, self.model.station)

    def show_limits(self) -> None:
        """Takes the station limits from the model's last analysis, and leaves the labels where they are."""
        if self.picture.analysis is not self.model.last_analysis:
            self.show_picture(Picture(self.model.last_analysis, None, self.picture.labels), self.overlay)

    def show_underlay(self) -> None:
        try:
            self.underlay.show(tracing_of(self.model.layout), self.model.folder)
        except InputError as error:
            self.model.complain(str(error))

    def fit_home(self) -> None:
        self.fit(self.picture.home() if self.model.layout.nodes else _BLANK_SHEET)
        self.key_cursor = snapped(self.shown.centre)

    def fit_all(self) -> None:
        self.fit(self.picture.geometry.bounds if self.model.layout.nodes else _BLANK_SHEET)

    def go_to(self, ids: Sequence[str]) -> None:
        """Selects things, and brings the first of them into view."""
        self.model.select(ids)
        if box := self.picture.box_of(ids[:1]):
            self.reveal(box)
            self.key_cursor = snapped(box.centre)

    def zoom_to(self, id: str) -> None:
        """Goes to one thing. If it is a station, the whole of it is fitted to the view."""
        self.go_to([id])
        if id in self.model.analysis.limits:
            self.show_limits()
            if box := self.picture.station_box(id):
                self.fit(box)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (traced := (self.underlay.tracing, self.underlay.area)) != self._traced:
            self._traced = traced
            self._frame.forget()
        super().paintEvent(event)

    def _follow_layout(self) -> None:
        self.used.emit()  # An undo comes with no move of the pointer, and background work would slow it.
        labels = Labels(Geometry(self.model.layout, self.picture.geometry), self.picture.labels.scale)
        if self.model.large and self.detailed:
            labels.keep(self.picture.labels, self.shown.grown(_LABELS_KEPT_BEYOND))
        self.picture = Picture(self.model.last_analysis, None, labels)

    def _paint_under(self, painter: QPainter, shown: QRectF) -> None:
        self.underlay.paint(painter)
        if self.detailed:
            paint_grid(painter, shown, self.zoom)
