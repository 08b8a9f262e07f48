"""The rows of a dialog that say what a rake is called and where it stands."""

from collections.abc import Callable, Sequence

from PySide6.QtWidgets import QFormLayout

from stationlimits.desk.draft import typed_number
from stationlimits.desk.entries import Entries
from stationlimits.desk.shunting import rake_name, sides_to_choose
from stationlimits.desktop.desk.dialogs.track_ticks import TrackTicks
from stationlimits.desktop.widgets.basic import combo, line_edit, pair
from stationlimits.railway.paths import tracks_in_order
from stationlimits.railway.situation import Train
from stationlimits.register.model.rakes import Rake, check_rake_name
from stationlimits.support.errors import InputError


class RakeFields:
    """A name, a length and a side, for vehicles on whichever `tracks` are ticked.

    `trains` gives all that they could stand beside. No side is chosen for the controller.
    """

    def __init__(
        self, form: QFormLayout, entries: Entries, tracks: TrackTicks, trains: Callable[[], Sequence[Train]]
    ) -> None:
        self._form, self._entries, self._tracks, self._trains = form, entries, tracks, trains
        self.name = line_edit("Name of the vehicles", text=rake_name(entries))
        self.length = line_edit("Length of the vehicles", "optional", 20)
        self.side = combo("Side on which the vehicles stand")
        self.side.setPlaceholderText("Choose")
        self._named = pair(self.name, "Length, m", self.length)
        form.addRow("Na&me", self._named)
        form.addRow("&Side", self.side)
        tracks.list.itemChanged.connect(self.show_rows)
        self.show_rows()

    def show_rows(self) -> None:
        chosen, names = self.side.currentText(), self._entries.rulebook.ours.directions
        self._sides = sides_to_choose(self._trains(), self._tracks.ticked, names)
        self.side.clear()
        self.side.addItems(list(self._sides))
        self.side.setCurrentIndex(self.side.findText(chosen))
        self._form.setRowVisible(self._named, bool(self._tracks.ticked))
        self._form.setRowVisible(self.side, bool(self._sides))

    def start_again(self) -> None:
        for track in self._tracks.ticked:
            self._tracks.toggle(track)
        self.name.setText(rake_name(self._entries, self._trains()))
        self.length.clear()

    def rake(self) -> Rake:
        if not self._tracks.ticked:
            raise InputError("Tick the tracks that the vehicles stand on.")
        name = " ".join(self.name.text().split())
        check_rake_name(name, [*self._entries.whole.trains, *self._trains()])
        if self._sides and self.side.currentIndex() < 0:
            raise InputError("Choose the side on which the vehicles stand.")
        side, beside = self._sides.get(self.side.currentText(), (None, None))
        tracks = tracks_in_order(self._entries.analysis.layout, self._tracks.ticked)
        return Rake(name, tracks, side, beside, typed_number(self.length.text(), "the length", "m"))
