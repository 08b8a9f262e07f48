"""A desk to learn on."""

from collections.abc import Sequence

from PySide6.QtWidgets import QSplitter, QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.desktop.desk.controls import DeskControls
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.widgets.boxes import above_and_below, hbox

# The least share of the height that the diagram and its bars keep.
_LEAST_ABOVE = 0.42


class Stage(QWidget):
    """A desk of its own, with no register and no way to issue. The lesson fills `bar` and `below`."""

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.desk = Desk()
        self.controls = DeskControls(self, self.desk, settings, training=True)
        self.view, self.movement = self.controls.diagram, self.controls.form.in_scroll_area(330)
        self.bar, self.below = hbox(margins=(10, 4, 10, 4), spacing=10), hbox()
        above_and_below(self, [self.bar, (self.view, 1), self.view.hint], self.below, 0.46)
        for page in (self.controls.panel, self.controls.words):
            page.setContentsMargins(0, 4, 0, 0)
        # In a lesson their keys belong to refusing, and the story has ticked them already.
        for box in (self.controls.form.shunt, self.controls.form.propelling):
            box.setText(box.text().replace("&", ""))

    def make_room_below(self, pixels: int) -> None:
        """Move the divider up, as far as still leaves the diagram its share."""
        if splitter := self.findChild(QSplitter):
            above, below = splitter.sizes()
            if (by := min(pixels, round(above - (above + below) * _LEAST_ABOVE))) > 0:
                splitter.setSizes([above - by, below + by])

    def present(self, entries: Entries, explaining: bool, refit: bool) -> None:
        """Unless `explaining`, there is no verdict, nor even a path: its marks would give the answer away."""
        self.view.explains = explaining
        self.desk.load(entries)
        if refit:
            self.view.go_to_train()
        elif entries.train:
            self.view.bring_into_view([entries.train.id])

    def take_in(self, tracks: Sequence[str]) -> None:
        """Move the view, if it must, to show all of some tracks."""
        picture = self.view.picture
        if (box := picture.geometry.box_of(tracks, 0)) and not self.view.shown.contains(box):
            self.view.fit(picture.home(tracks))
