"""Placing or changing a train."""

from dataclasses import replace

from PySide6.QtCore import QItemSelectionModel, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGroupBox,
    QListWidget,
    QListWidgetItem,
    QWidget,
)

from stationlimits.desktop.desk.entries import (
    Entries,
    in_order,
    names_at,
    number_text,
    roads_to,
    typed_number,
)
from stationlimits.desktop.desk.request_form import destination_names, nearby_tracks, show_roads
from stationlimits.desktop.widgets import NameEdit, combo, label, line_edit
from stationlimits.errors import InputError, listed
from stationlimits.knowledge.rulebook import shipped_rulebook
from stationlimits.railway.names import DESTINATION
from stationlimits.railway.paths import find_path
from stationlimits.railway.situation import TRIPCOCK_STATES, Authority, Direction, Journey, State, Train
from stationlimits.railway.survey import name_key
from stationlimits.railway.words import state_words

_AUTHORITIES = {
    Authority.SIGNAL: "Signals",
    Authority.VERBAL: "Verbal authority",
    Authority.ORDER: "Train order",
}
_ID = Qt.ItemDataRole.UserRole


class TrainDialog(QDialog):
    """Starts from `train`. Once accepted, `train` is what was entered."""

    def __init__(self, parent: QWidget, entries: Entries, train: Train, around: tuple[str, ...]) -> None:
        super().__init__(parent)
        asking_where = bool(train.name) and not train.tracks
        title = f"Where has {train.name} stopped?" if asking_where else f"Train {train.name}"
        self.setWindowTitle(title if train.name else "Place a train")
        self.entries, self.train, self._first = entries, train, train
        self.names = names_at(entries.survey, replace(train, tracks=around))
        figure = shipped_rulebook().figure
        self.number = line_edit("Train number")
        self.number.setText(train.name)
        self._standing = label(role="muted", wrap=True)
        self.tracks = self._track_list(around)
        self._show_ticked()
        states = [(state_words(state), state.value) for state in TRIPCOCK_STATES]
        unstated = "Assumed ready" if entries.situation.assume_normal else "Not stated: unknown"
        self.tripcock = combo("Tripcock", [(unstated, ""), *states])
        self.tripcock.setCurrentIndex(self.tripcock.findData(str(train.tripcock or "")))
        self.braking = line_edit("Braking", f"Assumed to be {figure('assumedBraking'):g}", 20)
        self.braking.setText(number_text(train.braking))
        self.reaction = line_edit("Reaction time", f"Assumed to be {figure('assumedReaction'):g}", 20)
        self.reaction.setText(number_text(train.reaction))
        self.error = label(role="error", wrap=True)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

        form = QFormLayout(self)
        form.addRow("Train &number", self.number)
        form.addRow("On &tracks", self.tracks)
        form.addRow("", self._standing)
        form.addRow("Trip&cock", self.tripcock)
        form.addRow("&Braking, m/s²", self.braking)
        form.addRow("&Reaction, s", self.reaction)
        form.addRow(self._movement_box())
        form.addRow(self.error)
        form.addRow(buttons)
        self.setMinimumWidth(560)
        (self.tracks if asking_where else self.number).setFocus()

    def _track_list(self, around: tuple[str, ...]) -> QListWidget:
        tracks = QListWidget()
        tracks.setAccessibleName("Tracks under the train")
        tracks.setFlow(QListWidget.Flow.LeftToRight)
        tracks.setWrapping(True)
        tracks.setResizeMode(QListWidget.ResizeMode.Adjust)
        tracks.setSpacing(3)
        tracks.setFixedHeight(112)
        layout = self.entries.survey.layout

        def across(track: str) -> float:
            return sum(layout.nodes[end].x or 0 for end in layout.tracks[track].ends if end in layout.nodes)

        for track in sorted(nearby_tracks(layout, around), key=across):
            item = QListWidgetItem(self.names.say(track), tracks)
            item.setData(_ID, track)
            item.setCheckState(
                Qt.CheckState.Checked if track in self.train.tracks else Qt.CheckState.Unchecked
            )
            if track in around[:1]:
                tracks.setCurrentItem(item, QItemSelectionModel.SelectionFlag.NoUpdate)
        tracks.itemChanged.connect(self._show_ticked)
        return tracks

    def _show_ticked(self) -> None:
        self._standing.setText(
            listed(map(self.names.say, self._ticked())) or "Tick every track under the train."
        )

    def _movement_box(self) -> QGroupBox:
        movement, situation = self.train.movement, self.entries.situation
        self.moving = QGroupBox("Already holds an &authority (if not, it is at a stand)", checkable=True)
        self.moving.setChecked(movement is not None)
        self.authority = combo(
            "Kind of authority", [(words, kind.value) for kind, words in _AUTHORITIES.items()]
        )
        self.direction = combo("Direction", [(d.capitalize(), d.value) for d in Direction])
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
        for words, field in (("&Kind", self.authority), ("&Direction", self.direction), ("&Limit", self.to)):
            form.addRow(words, field)
        form.addRow("&Via", self.via)
        return self.moving

    def _ticked(self) -> tuple[str, ...]:
        items = (self.tracks.item(row) for row in range(self.tracks.count()))
        return tuple(item.data(_ID) for item in items if item.checkState() is Qt.CheckState.Checked)

    def _destinations(self) -> list[str]:
        return list(
            destination_names(self.names, self.entries.situation, replace(self.train, tracks=self._ticked()))
        )

    def _journey(self, via: tuple[str, ...] = ()) -> Journey:
        if self.direction.currentIndex() < 0 or not self.to.text().strip():
            raise InputError("Give the direction and the limit of the train's authority.")
        to = self.names.find(self.to.text(), DESTINATION, self.entries.situation.trains)
        return Journey(Direction(self.direction.currentData()), to, via)

    def _show_roads(self, chosen: tuple[str, ...]) -> None:
        survey = self.entries.survey
        try:
            train = replace(self.train, tracks=in_order(survey.layout, self._ticked()))
            roads = roads_to(survey, self.entries.situation, train, self._journey())
        except InputError:
            roads = []
        self._roads = show_roads(self.via, survey.layout, roads, chosen)

    def _entered(self) -> Train:
        survey, situation = self.entries.survey, self.entries.situation
        name = " ".join(self.number.text().split())
        if not name:
            raise InputError("Enter the train's number.")
        if any(name_key(t.name) == name_key(name) and t.id != self._first.id for t in situation.trains):
            raise InputError(f"There is already a train {name}.")
        same_tracks = set(self._ticked()) == set(self._first.tracks) and self._first.tracks
        train = Train(
            name,
            self._first.tracks if same_tracks else in_order(survey.layout, self._ticked()),
            State(self.tripcock.currentData()) if self.tripcock.currentData() else None,
            typed_number(self.braking.text(), "the braking", "m/s²"),
            typed_number(self.reaction.text(), "the reaction time", "s", allow_zero=True),
        )
        if not self.moving.isChecked():
            return train
        if self.authority.currentIndex() < 0:
            raise InputError("Say what kind of authority the train holds.")
        journey = self._journey(self._roads[self.via.currentIndex()])
        find_path(survey, situation, train, journey)
        return replace(train, movement=journey, authority=Authority(self.authority.currentData()))

    def accept(self) -> None:
        try:
            self.train = self._entered()
        except InputError as error:
            self.error.setText(error.cause)
            self.adjustSize()
        else:
            super().accept()
