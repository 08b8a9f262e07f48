"""Placing or changing a train."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QFormLayout, QGroupBox, QWidget

from stationlimits.authority.in_force import InForce
from stationlimits.desk.describing import train_words
from stationlimits.desk.draft import number_text, typed_number
from stationlimits.desk.entries import Entries
from stationlimits.desk.standing import as_a_rake, destination_names, names_at, roads_to
from stationlimits.desktop.desk.dialogs.track_ticks import TrackTicks
from stationlimits.desktop.desk.dialogs.train_reports import TrainReports
from stationlimits.desktop.desk.request_form import show_roads
from stationlimits.desktop.widgets.basic import NameEdit, combo, line_edit, pair
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.knowledge.ontology.layout_reader import MAX_NAME
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.railway.analysis import name_key
from stationlimits.railway.kinds import State
from stationlimits.railway.names import DESTINATION
from stationlimits.railway.paths import find_path, tracks_in_order
from stationlimits.railway.situation import TRIPCOCK_STATES, Authority, Direction, Journey, Train
from stationlimits.railway.words import state_words
from stationlimits.support.errors import InputError

_AUTHORITIES = {
    Authority.SIGNAL: "Signals",
    Authority.VERBAL: "Verbal authority",
    Authority.ORDER: "Train order",
}


class TrainDialog(FormDialog):
    """Asks about a train, starting from `train`. Once it is accepted, `train` is what was entered."""

    def __init__(
        self,
        parent: QWidget,
        entries: Entries,
        train: Train,
        around: tuple[str, ...],
        relying: Sequence[InForce] = (),
    ) -> None:
        asking_where = bool(train.name) and not train.tracks
        title = f"Where has {train.name} stopped?" if asking_where else train_words(train)
        super().__init__(parent, title if train.name else "Place a train", 680)
        self.entries, self.train, self._first = entries, train, train
        self.names = names_at(entries.analysis, replace(train, tracks=around))
        figure = shipped_rulebook().figure
        self.number = line_edit("Train number", text=train.name)
        self.rake = QCheckBox("A &rake of vehicles, with no driver")
        self.rake.setChecked(train.vehicles)
        self.rake.setEnabled(not relying)
        self.tracks = TrackTicks(
            "Tracks under the train", self.names, around, train.tracks, "Tick every track under the train."
        )
        self.length = line_edit("Length", "optional", 20, number_text(train.length))
        self.gauge = line_edit("Gauge", "optional", 20, number_text(train.gauge))
        self.supply = NameEdit("Traction supply", "optional; none if it has its own power", self._supplies)
        self.supply.setText(train.supply or "")
        states = [(state_words(state), state.value) for state in TRIPCOCK_STATES]
        unstated = "Assumed ready" if entries.situation.assume_normal else "Not stated: unknown"
        self.tripcock = combo("Tripcock", [(unstated, ""), *states])
        self.tripcock.setCurrentIndex(self.tripcock.findData(str(train.tripcock or "")))
        self.braking = line_edit("Braking", f"Assumed to be {figure('assumedBraking'):g}", 20)
        self.braking.setText(number_text(train.braking))
        self.reaction = line_edit("Reaction time", f"Assumed to be {figure('assumedReaction'):g}", 20)
        self.reaction.setText(number_text(train.reaction))
        form = self.form
        form.addRow("Train &number", pair(self.number, "", self.rake))
        form.addRow("On &tracks", self.tracks)
        form.addRow("Trip&cock", power := pair(self.tripcock, "Supply", self.supply))
        form.addRow("Len&gth, m", pair(self.length, "Gauge, mm", self.gauge))
        form.addRow("&Braking, m/s²", brakes := pair(self.braking, "Reaction, s", self.reaction))
        self.reports = TrainReports(entries, train, relying)
        form.addRow("Last &moved", self.reports.heading)
        form.addRow(self._movement_box())
        form.addRow(self.reports)
        self._driven_rows = (power, brakes, self.reports.heading, self.moving)
        for changed in (
            self.tracks.list.itemChanged,
            self.moving.toggled,
            self.rake.toggled,
            self.to.textChanged,
            self.direction.currentIndexChanged,
            self.via.currentIndexChanged,
        ):
            changed.connect(self._show_reports)
        self._show_reports()
        self.add_buttons()
        (self.tracks if asking_where else self.number).setFocus()

    def _show_reports(self) -> None:
        rake = self.rake.isChecked()
        for row in self._driven_rows:
            self.form.setRowVisible(row, not rake)
        with suppress(InputError):
            train = replace(self._first, tracks=self._tracks(), movement=None, vehicles=rake)
            with suppress(InputError):
                train = train if rake else replace(train, movement=self._movement())
            self.reports.show_for(train)
        if self.isVisible():
            self._make_room()

    def _tracks(self) -> tuple[str, ...]:
        same = set(self.tracks.ticked) == set(self._first.tracks) and self._first.tracks
        return (
            self._first.tracks if same else tracks_in_order(self.entries.analysis.layout, self.tracks.ticked)
        )

    def _movement(self) -> Journey | None:
        road = self._roads[self.via.currentIndex()] if 0 <= self.via.currentIndex() < len(self._roads) else ()
        return self._journey(road) if self.moving.isChecked() else None

    def _supplies(self) -> list[str]:
        tracks = self.entries.analysis.layout.tracks.values()
        return sorted({"none", *(track.electrification or "none" for track in tracks)})

    def _movement_box(self) -> QGroupBox:
        movement, situation = self.train.movement, self.entries.whole
        self.moving = QGroupBox("Is moving, or may, on an &authority not issued here", checkable=True)
        self.moving.setChecked(movement is not None)
        self.authority = combo(
            "Kind of authority", [(words, kind.value) for kind, words in _AUTHORITIES.items()]
        )
        names = self.entries.rulebook.ours.directions
        self.direction = combo("Direction", [(names[d], d.value) for d in Direction])
        # Neither has a default: a wrong guess could hide an opposing movement.
        self.authority.setCurrentIndex(self.authority.findData(str(self.train.authority or "")))
        self.direction.setCurrentIndex(self.direction.findData(movement.direction.value if movement else ""))
        self.to = NameEdit("Limit of its authority", "Signal, sign, track or train", self._destinations)
        self.to.setText(self.names.write(movement.to, DESTINATION, situation.trains) if movement else "")
        self.via = combo("Via")
        self._show_roads(movement.via if movement else ())
        self.to.textChanged.connect(lambda: self._show_roads(()))
        self.direction.activated.connect(lambda: self._show_roads(()))
        form = QFormLayout(self.moving)
        form.addRow("&Kind", pair(self.authority, "Direction", self.direction))
        form.addRow("&Limit", pair(self.to, "Via", self.via))
        return self.moving

    def _destinations(self) -> list[str]:
        return list(
            destination_names(self.names, self.entries.whole, replace(self.train, tracks=self.tracks.ticked))
        )

    def _journey(self, via: tuple[str, ...] = ()) -> Journey:
        if self.direction.currentIndex() < 0 or not self.to.text().strip():
            raise InputError("Give the direction and the limit of the train's authority.")
        to = self.names.find(self.to.text(), DESTINATION, self.entries.whole.trains)
        return Journey(Direction(self.direction.currentData()), to, via)

    def _show_roads(self, chosen: tuple[str, ...]) -> None:
        analysis = self.entries.analysis
        try:
            train = replace(self.train, tracks=tracks_in_order(analysis.layout, self.tracks.ticked))
            roads = roads_to(analysis, self.entries.whole, train, self._journey())
        except InputError:
            roads = []
        self._roads = show_roads(self.via, analysis.layout, roads, chosen)

    def _entered(self) -> Train:
        analysis, situation = self.entries.analysis, self.entries.whole
        name = " ".join(self.number.text().split())
        if not name:
            raise InputError("Enter the train's number.")
        if any(name_key(t.name) == name_key(name) and t.id != self._first.id for t in situation.trains):
            raise InputError(f"There is already a train {name}.")
        train = Train(
            name,
            self._tracks(),
            State(self.tripcock.currentData()) if self.tripcock.currentData() else None,
            typed_number(self.braking.text(), "the braking", "m/s²"),
            typed_number(self.reaction.text(), "the reaction time", "s", allow_zero=True),
            length=typed_number(self.length.text(), "the length", "m"),
            gauge=typed_number(self.gauge.text(), "the gauge", "mm"),
            supply=" ".join(self.supply.text().split())[:MAX_NAME] or None,
        )
        may_be_shorter = self._first.may_be_shorter and train.length == self._first.length
        train = self.reports.added_to(replace(train, may_be_shorter=may_be_shorter))
        if self.rake.isChecked():
            return as_a_rake(train)
        if not self.moving.isChecked():
            return train
        if self.authority.currentIndex() < 0:
            raise InputError("Say what kind of authority the train holds.")
        journey = self._journey(self._roads[self.via.currentIndex()])
        find_path(analysis, situation, train, journey)
        return replace(train, movement=journey, authority=Authority(self.authority.currentData()))

    def read(self) -> None:
        self.train = self._entered()
