"""Applying, changing and lifting a temporary speed restriction."""

from PySide6.QtWidgets import QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desk.draft import number_text, typed_number
from stationlimits.desk.entries import Entries, check_restriction
from stationlimits.desk.standing import names_at
from stationlimits.desktop.desk.dialogs.track_ticks import TrackTicks
from stationlimits.desktop.widgets.basic import ask, line_edit
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.railway.situation import Train
from stationlimits.support.errors import InputError


class SpeedDialog(FormDialog):
    """Asks for a speed and the tracks that it applies on, starting from one of them."""

    def __init__(self, parent: QWidget, entries: Entries, track: str) -> None:
        super().__init__(parent, "Temporary speed restriction", 620)
        self.speed = entries.situation.speed_limits.get(track)
        self.field = line_edit("Speed", longest=20, text=number_text(self.speed))
        names = names_at(entries.analysis, Train("", (track,)))
        self.tracks = TrackTicks(
            "Tracks restricted", names, (track,), (track,), "Tick every track restricted."
        )
        self.form.addRow("&Speed, km/h", self.field)
        self.form.addRow("On &tracks", self.tracks)
        self.add_buttons("Apply")
        self.field.setFocus()
        self.field.selectAll()

    def read(self) -> None:
        self.speed = typed_number(self.field.text(), "the speed", "km/h")
        if self.speed is None:
            raise InputError("Enter the speed.")
        check_restriction(self.speed)
        if not self.tracks.ticked:
            raise InputError("Tick the tracks that the restriction applies on.")


def ask_restriction(parent: QWidget, desk: Desk, track: str) -> None:
    dialog = SpeedDialog(parent, desk.entries, track)
    if dialog.ask():
        with recording(parent, "The restriction was not applied."):
            desk.restrict_speed(dialog.tracks.ticked, dialog.speed)


def lift_restriction(parent: QWidget, desk: Desk, track: str) -> None:
    question = f"Lift the speed restriction on {desk.entries.analysis.layout.name_of(track)}?"
    if ask(parent, question, "No driver will be told of it any more.", ["Lift it"], careful=True):
        with recording(parent, "The restriction was not lifted."):
            desk.restrict_speed([track], None)
