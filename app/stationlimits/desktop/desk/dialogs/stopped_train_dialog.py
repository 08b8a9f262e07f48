"""Taking a driver's call from a signal that will not clear."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QButtonGroup, QComboBox, QRadioButton, QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.desk.stopped_train import Cause, Limit, StoppedAt
from stationlimits.desktop.desk.dialogs.track_ticks import TrackTicks
from stationlimits.desktop.widgets.basic import combo, label, line_edit, pair
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.railway.kinds import Equipment
from stationlimits.railway.layout import Marker
from stationlimits.railway.paths import tracks_in_order
from stationlimits.support.errors import InputError

_NO_LIMIT = "Choose it afterwards, on the diagram"
_NONE_INSIDE = "Nothing ahead to stop at is within station limits"


class StoppedTrainDialog(FormDialog):
    """Asks which train it is and why the signal will not clear, and offers the rest."""

    def __init__(self, parent: QWidget, stopped: StoppedAt) -> None:
        super().__init__(parent, f"A train is stopped at {stopped.name}", 640)
        self._stopped, there = stopped, stopped.train_there()
        self._limits = stopped.limits()
        self.number = line_edit("Train number", "As the driver gives it", text=there.name if there else "")
        self._offered = stopped.tracks_for(self.number.text())
        self.tracks = TrackTicks(
            "Tracks under the train", stopped.entries.names, (stopped.step.track,), self._offered, ""
        )
        rows = [*(limit.words for limit in self._limits), _NO_LIMIT if self._limits else _NONE_INSIDE]
        self.limit = combo("Limit of the movement", ((words, None) for words in rows))
        if self._limits and self._limits[0].wrong_running:  # That must be asked for, never just accepted.
            self.limit.setCurrentIndex(len(self._limits))
        # Nothing is entered as failed until the controller chooses it.
        self.known, self.known_words = QRadioButton("What is &already entered"), label(wrap=True)
        self.signal = QRadioButton("The &signal has failed")
        self.circuit, self.which_circuit = QRadioButton("A track &circuit has failed"), combo("Track circuit")
        self.points, self.which_points = QRadioButton("&Points have failed"), combo("Points")
        self._causes = QButtonGroup(self)
        self._known: Cause | None = None
        self._failures: dict[QComboBox, dict[str, Cause]] = {self.which_circuit: {}, self.which_points: {}}
        self.summary = label(wrap=True)

        form = self.form
        form.addRow("Train &number", self.number)
        form.addRow("Why", self.signal)
        form.addRow("", pair(self.circuit, "", self.which_circuit))
        form.addRow("", pair(self.points, "", self.which_points))
        form.addRow("", self.known)
        form.addRow("", self.known_words)
        form.addRow("&Limit", self.limit)
        form.addRow("On &tracks", self.tracks)
        form.addRow("This enters", self.summary)
        self.add_buttons("Enter it, and test the movement")

        for choice in (self.signal, self.circuit, self.points, self.known):
            self._causes.addButton(choice)
            choice.toggled.connect(self._summarise)
        for choice, which in ((self.circuit, self.which_circuit), (self.points, self.which_points)):
            which.setPlaceholderText("Which?")
            which.activated.connect(choice.click)
            which.activated.connect(self._summarise)
        self.number.textChanged.connect(self._offer_tracks)
        self.tracks.list.itemChanged.connect(self._summarise)
        self.limit.activated.connect(self._offer_causes)
        self._offer_causes()
        (self.number if there is None else self.ok if self._known else self.signal).setFocus()

    @property
    def _limit(self) -> Limit | None:
        return self._limits[at] if (at := self.limit.currentIndex()) < len(self._limits) else None

    def _offer_tracks(self) -> None:
        """Tracks that the controller has ticked are left as they are."""
        ticked, offered = set(self.tracks.ticked), self._stopped.tracks_for(self.number.text())
        if ticked == set(self._offered):
            self._offered = offered
            for track in ticked ^ set(offered):
                self.tracks.toggle(track)
        self._summarise()

    def _offer_causes(self) -> None:
        self._known = known = self._stopped.cause_entered(self._limit)
        self.known_words.setText(known.reason if known else "")
        for row in (self.known, self.known_words):
            self.form.setRowVisible(row, known is not None)
        if known and self._causes.checkedButton() is None:
            self.known.setChecked(True)
        for choice, which, equipment in (
            (self.circuit, self.which_circuit, Equipment.TRACKS),
            (self.points, self.which_points, Equipment.POINTS),
        ):
            self._failures[which] = failures = self._stopped.failures(self._limit, equipment)
            chosen = which.currentText()
            which.clear()
            which.addItems(list(failures))
            only = len(failures) == 1 and not choice.isChecked()
            which.setCurrentIndex(0 if only else which.findText(chosen, Qt.MatchFlag.MatchFixedString))
            for widget in (choice, which):
                widget.setEnabled(bool(failures))
        self._summarise()

    def _cause(self) -> Cause:
        causes = {
            self.signal: self._stopped.signal_failed(),
            self.known: self._known,
            self.circuit: self._failures[self.which_circuit].get(self.which_circuit.currentText()),
            self.points: self._failures[self.which_points].get(self.which_points.currentText()),
        }
        if cause := next((cause for choice, cause in causes.items() if choice.isChecked()), None):
            return cause
        raise InputError(f"Say what has failed to keep {self._stopped.name} at STOP.")

    def entered(self, stopped: StoppedAt, limit: Limit | None) -> Entries:
        tracks = tracks_in_order(stopped.layout, self.tracks.ticked)
        return stopped.entered(self.number.text(), tracks, limit, self._cause())

    def _summarise(self) -> None:
        try:
            said = self._stopped.changes(self.entered(self._stopped, None)) or ["Nothing new."]
            self.summary.setText(" ".join([*said, f"{self._stopped.name} is ticked to be passed at STOP."]))
            self.error.clear()
        except InputError:
            self.summary.setText("Nothing yet.")
        if self.isVisible():
            self._make_room()

    def read(self) -> None:
        self.entered(self._stopped, None)

    def entered_on(self, entries: Entries) -> Entries:
        """The answers, entered on the Desk as it is now. Another desk may have changed it meanwhile."""
        was, name = self._stopped, self.number.text()
        if entries.analysis.layout is not was.layout:
            raise InputError("The layout has just changed. Look again.")
        now = StoppedAt(entries, was.signal)
        things = filter(None, (was.signal.id, self._cause().failed))
        same = all(entries.situation.stated.get(id) is was.entries.situation.stated.get(id) for id in things)
        if not same or now.train_called(name) != was.train_called(name):
            raise InputError("Another desk has just changed the train or the equipment. Look again.")
        return self.entered(now, self._limit)


def take_call(parent: QWidget, desk: Desk, signal: Marker) -> bool:
    """Says whether the train was entered and its movement drafted."""
    with recording(parent, "Nothing was entered."):
        dialog = StoppedTrainDialog(parent, StoppedAt(desk.entries, signal))
        if dialog.ask():
            desk.change(f"enter the train at {signal.name}", dialog.entered_on(desk.entries))
            return True
    return False
