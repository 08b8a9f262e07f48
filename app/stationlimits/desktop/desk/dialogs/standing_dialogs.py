"""The dialogs that ask where a train stands: at Fulfil, Cancel, a trip, and a correction."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QWidget

from stationlimits.authority.briefing import cancelling_words
from stationlimits.authority.in_force import OVERRAN, TRIPPED, InForce, Status
from stationlimits.desk.entries import Entries
from stationlimits.desk.standing import names_at
from stationlimits.desktop.desk.dialogs.fitted_dialog import FittedDialog, Shrinking, large
from stationlimits.desktop.desk.dialogs.rake_fields import RakeFields
from stationlimits.desktop.desk.dialogs.track_picker import TrackPicker
from stationlimits.desktop.desk.dialogs.track_ticks import TrackTicks
from stationlimits.desktop.desk.say_heading import SayHeading
from stationlimits.desktop.widgets.basic import button, combo, give_role, label, line_edit, menu_text
from stationlimits.desktop.widgets.boxes import hbox
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.railway.paths import tracks_in_order
from stationlimits.railway.situation import Train
from stationlimits.register.model.arrival import Arrival, arrival, at_limit
from stationlimits.register.model.rakes import Rake
from stationlimits.support.errors import InputError, listed

# The diagram takes what height the screen has to spare, between the first two.
_LOWEST_DIAGRAM, _TALLEST_DIAGRAM, _LIST_HEIGHT = 120, 300, 62


class StandingDialog(FittedDialog):
    """Asks where a train now stands, on the diagram or in a list. The cursor starts at its limit."""

    def __init__(
        self, parent: QWidget, title: str, entries: Entries, authority: InForce, ticked: tuple[str, ...] = ()
    ) -> None:
        super().__init__(parent, title, 1100)
        self._entries, self._authority, self._layout = entries, authority, entries.analysis.layout
        self.standing: tuple[str, ...] = ()
        self.picker = TrackPicker(
            "Tracks under the train", entries, authority.steps[-1].track, False, authority.steps
        )
        self.tracks = self.picker.ticks
        self.tracks.list.setFixedHeight(_LIST_HEIGHT)
        for track in ticked:
            self.tracks.toggle(track)
        self.form.addRow(large(f"Where is {authority.train.name} now?"))
        self.form.addRow(label(f"Authority {authority.number}: {authority.movement}.", "muted", wrap=True))
        self.form.addRow("&Train on", self.picker)

    def shrinking(self) -> list[Shrinking]:
        return [Shrinking(self.picker.view, _TALLEST_DIAGRAM, _LOWEST_DIAGRAM)]

    def read(self) -> None:
        self.standing = tracks_in_order(self._layout, self.tracks.ticked)


class TripDialog(StandingDialog):
    """Asks where a train stands after a trip or an overrun."""

    def __init__(self, parent: QWidget, entries: Entries, authority: InForce) -> None:
        super().__init__(parent, f"Suspend authority {authority.number}", entries, authority)
        self.what = combo("What happened", [(TRIPPED, None), (OVERRAN, None)])
        self.form.addRow("&What happened", self.what)
        self.add_buttons("Suspend", "Go back")


class ArrivalDialog(StandingDialog):
    """Says what follows from the place that is ticked. One off the path must be called an overrun."""

    def __init__(
        self, parent: QWidget, title: str, entries: Entries, authority: InForce, ticked: tuple[str, ...]
    ) -> None:
        super().__init__(parent, title, entries, authority, ticked)
        self.note = label(wrap=True)
        self.overrun = QCheckBox("It is there. Record an &overrun")
        self.clear_behind = QCheckBox()
        for row in (self.note, self.overrun, self.clear_behind):
            self.form.addRow("", row)
        self.tracks.list.itemChanged.connect(self._place_changed)

    @property
    def _is_whole(self) -> bool:
        return True

    def _arrival(self) -> Arrival:
        tracks = tracks_in_order(self._layout, self.tracks.ticked)
        return arrival(self._layout, self._entries.situation, self._authority, tracks, self._is_whole)

    def _place_changed(self) -> None:
        """Clears the ticks that were about the earlier place."""
        self.overrun.setChecked(False)
        self.clear_behind.setChecked(False)
        try:
            arrived = self._arrival()
        except InputError:
            arrived = Arrival(())
        words, behind = self._about(arrived), ", ".join(map(self._layout.name_of, arrived.may_overhang))
        self.note.setText(words)
        give_role(self.note, "alarm" if arrived.overran_onto else "")
        self.note.setMargin(4 if arrived.overran_onto else 0)
        self.clear_behind.setText(f"Its crew reports it &clear of {menu_text(behind)}")
        self.form.setRowVisible(self.note, bool(words))
        self.form.setRowVisible(self.overrun, bool(arrived.overran_onto))
        self.form.setRowVisible(self.clear_behind, bool(arrived.may_overhang))
        self._make_room()

    def _about(self, arrived: Arrival) -> str:
        authority, name_of = self._authority, self._layout.name_of
        if arrived.overran_onto:
            return f"OVERRUN. {arrived.overrun_words(self._layout, authority)}"
        if not arrived.tracks:
            return ""
        if authority.steps[-1].track in arrived.tracks:
            words = "That is the track of its limit."
        elif arrived.tracks == authority.train.tracks:
            words = "That is where it started."
        else:
            words = "That is short of its limit."
        if arrived.added:
            words += f" Its length needs {listed(map(name_of, arrived.added))} too, which will be recorded."
        if arrived.may_overhang:
            behind = listed(map(name_of, arrived.may_overhang))
            words += f" It went onto another train, so {behind} will be unknown unless its crew reports."
        return words

    def read(self) -> None:
        super().read()
        if self._arrival().overran_onto and not self.overrun.isChecked():
            raise InputError("Choose a place on its path, or tick that it is an overrun.")


class EndDialog(ArrivalDialog):
    """Asks where the train and any vehicles stand, as an authority is fulfilled or cancelled."""

    def __init__(
        self,
        parent: QWidget,
        entries: Entries,
        authority: InForce,
        cancelling: bool,
        indicated: tuple[str, ...] = (),
    ) -> None:
        """`indicated` is where a feed shows the train, if it has reached its limit."""
        title = f"{'Cancel' if cancelling else 'Fulfil'} authority {authority.number}"
        if indicated:
            ticked = indicated
        elif not cancelling:
            ticked = at_limit(entries.analysis.layout, entries.situation, authority)
        else:  # A train that is stopped on its way could be anywhere along it.
            ticked = authority.train.tracks if authority.status is Status.ISSUED else authority.reported_on
        super().__init__(parent, title, entries, authority, ticked)
        self._cancelling, names = cancelling, names_at(entries.analysis, authority.train)
        around = authority.path[::-1] or authority.train.tracks
        self.vehicles = TrackTicks("Tracks with vehicles left on them", names, around, (), "")
        self.vehicles.list.setFixedHeight(_LIST_HEIGHT)
        self.none_left = QCheckBox("&No vehicles were left behind")
        self.reason = line_edit("Reason for cancelling", longest=200)
        self.form.addRow("", self.none_left)
        self.form.addRow("&Vehicles left on", self.vehicles)
        self.left: list[Rake] = []
        # The rakes that have been entered already, if there is more than one.
        self._earlier: list[Rake] = []
        others = [train for train in entries.shown.trains if train.id != authority.train.id]
        self.rake = RakeFields(
            self.form,
            entries,
            self.vehicles,
            lambda: [
                replace(authority.train, tracks=self.tracks.ticked),
                *others,
                *(Train(rake.name, rake.tracks) for rake in self._earlier),
            ],
        )
        self.another, self.start_again = (
            button("&Another rake", self._keep_rake),
            button("Clear the ra&kes", self._clear_rakes),
        )
        for each in (self.another, self.start_again):
            each.setAutoDefault(False)
        self.kept = label(wrap=True)
        self._rakes_row = hbox(self.another, (self.kept, 1), self.start_again)
        self.form.addRow("", self._rakes_row)
        self.tracks.list.itemChanged.connect(self.rake.show_rows)
        self.tracks.list.itemChanged.connect(self._make_room)
        self.vehicles.list.itemChanged.connect(self._place_changed)
        self.words = label(wrap=True)
        self.words.setStyleSheet("font-size: 16px;")
        self.heading = SayHeading([self.words])
        if cancelling:
            self.form.addRow("&Reason", self.reason)
            # The words come first, since they ask the driver where the train is.
            words = cancelling_words(
                entries.rulebook, authority.train.name, authority.station, authority.number
            )
            self.words.setText(" ".join(words))
            self.form.insertRow(0, self.heading)
            self.form.insertRow(1, self.words)
        self.add_buttons("Cancel the authority" if cancelling else "Fulfil", "Go back")
        self._place_changed()
        (self.none_left if ticked else self.tracks).setFocus()

    @property
    def _is_whole(self) -> bool:
        return not (self.vehicles.ticked or self._earlier)

    def _place_changed(self) -> None:
        name_of = self._layout.name_of
        kept = "; ".join(f"{rake.name} on {listed(map(name_of, rake.tracks))}" for rake in self._earlier)
        self.kept.setText(f"Entered: {kept}." if kept else "")
        self.form.setRowVisible(self._rakes_row, not self._is_whole)
        self.another.setEnabled(bool(self.vehicles.ticked))
        self.start_again.setVisible(bool(kept))
        super()._place_changed()

    def _keep_rake(self) -> None:
        try:
            self._earlier.append(self.rake.rake())
        except InputError as error:
            if self.ok.isEnabled():  # The cause of a bar stays on show.
                self.error.setText(str(error))
                self._make_room()
        else:
            self._start_a_rake()

    def _clear_rakes(self) -> None:
        self._earlier.clear()
        self._start_a_rake()

    def _start_a_rake(self) -> None:
        if self.ok.isEnabled():
            self.error.clear()
        self.vehicles.setFocus()
        self.rake.start_again()
        self._place_changed()

    def bar(self, cause: str) -> None:
        self.heading.forbid(bool(cause))
        super().bar(cause)

    def read(self) -> None:
        super().read()
        if self.none_left.isChecked() != self._is_whole:
            raise InputError("Tick where vehicles were left, or that none were, but not both.")
        self.left = [*self._earlier, *([self.rake.rake()] if self.vehicles.ticked else [])]
        if self._cancelling and not self.reason.text().strip():
            raise InputError("Give the reason for cancelling.")


class CorrectionDialog(ArrivalDialog):
    """Asks where the train of an ended authority really stopped. `wrong` is the entry to be corrected."""

    def __init__(self, parent: QWidget, entries: Entries, authority: InForce, wrong: str) -> None:
        train = entries.situation.trains_by_id.get(authority.train.id, authority.train)
        super().__init__(
            parent, f"Correct the end of authority {authority.number}", entries, authority, train.tracks
        )
        self.form.insertRow(2, label(f"This stays on the record: {wrong}", "muted", wrap=True))
        self.reason = line_edit("What was wrong", longest=200)
        self.form.addRow("&What was wrong", self.reason)
        self.add_buttons("Record the correction", "Go back")
        self._place_changed()

    def read(self) -> None:
        super().read()
        if not self.reason.text().strip():
            raise InputError("Say what was wrong. It goes on the record.")


class WhichDialog(FormDialog):
    """Asks which of several ended authorities is to be corrected."""

    def __init__(self, parent: QWidget, authorities: list[InForce]) -> None:
        super().__init__(parent, "Correct where a train stopped", 620)
        self.which = combo("Authority", [(f"{each.number}: {each.movement}", None) for each in authorities])
        self.form.addRow("&Authority", self.which)
        self.add_buttons("Go on")
