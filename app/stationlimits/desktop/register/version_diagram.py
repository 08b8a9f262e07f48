"""A version of a layout on a diagram, with whatever differs from another version lit."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QTimer

from stationlimits.desktop.widgets.diagram_view import DiagramView
from stationlimits.desktop.widgets.findings_list import Row
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Ink
from stationlimits.layouts.differences import Change, Difference
from stationlimits.railway.analysis import LayoutAnalysis

_MARKS = {
    Change.LIMITS: ("alert-outline", Ink.DOUBT),
    Change.REMOVED: ("minus-circle-outline", Ink.TEXT),
    Change.ADDED: ("plus-circle-outline", Ink.TEXT),
    Change.CHANGED: ("pencil-outline", Ink.TEXT),
    Change.REDRAWN: ("cursor-move", Ink.MUTED),
}


def difference_rows(differences: Sequence[Difference]) -> list[Row]:
    return [Row(*_MARKS[each.change], each.words, things=(*each.before, *each.after)) for each in differences]


def ids_that_differ(differences: Sequence[Difference]) -> list[str]:
    """Lists what differs in either version, without moves, which could light the whole station."""
    return [id for d in differences if d.change is not Change.REDRAWN for id in (*d.before, *d.after)]


class VersionDiagram(DiagramView):
    """A diagram of one version, which can be zoomed and panned but not edited."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)

    def show_version(self, analysis: LayoutAnalysis, lit: Iterable[str]) -> None:
        picture = Picture(analysis, None)
        self.show_picture(picture, Overlay(lit=frozenset(lit)))
        near = [id for id in self.overlay.lit if id in analysis.layout.tracks]
        QTimer.singleShot(0, self, lambda: self.fit(picture.home(sorted(near))))

    def light(self, ids: Iterable[str]) -> None:
        if picture := self.picture:
            here = frozenset(id for id in ids if picture.layout.thing(id))
            self.show_picture(picture, Overlay(lit=here))
            if box := picture.box_of(here):
                self.reveal(box)
