"""What the controller still tells a desk that follows a feed, and how a disagreement is settled."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desktop.desk.dialogs.authority_dialogs import ConfirmDialog
from stationlimits.desktop.widgets.basic import label, line_edit
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.railway.situation import Train
from stationlimits.register.location import NotRecorded
from stationlimits.support.errors import InputError, listed


def confirm_stand(parent: QWidget, desk: Desk, train: Train) -> None:
    tracks = listed(map(desk.entries.analysis.layout.name_of, train.tracks))
    if ConfirmDialog(
        parent, [f"The driver of {train.name} reports that it is at a stand on {tracks}."]
    ).ask():
        with recording(parent, "The report was not entered."):
            now = desk.entries.whole.trains_by_id.get(train.id)
            if now is None or now.tracks != train.tracks:
                raise InputError(f"{train.name} has moved since then. Look again.")
            desk.feed.at_a_stand(train.id)


class OccupancyDialog(FormDialog):
    """Asks which train occupies a track, where no describer says."""

    def __init__(self, parent: QWidget, desk: Desk, track: str) -> None:
        super().__init__(parent, "Name this occupancy", 480)
        self._desk, self._track = desk, track
        self.number = line_edit("Train number")
        self.standing = QCheckBox("Its driver reports that it is at a &stand")
        name = desk.entries.analysis.layout.name_of(track)
        self.form.addRow(label(f"Track {name} shows occupied. Which train is it?", wrap=True))
        self.form.addRow("Train &number", self.number)
        self.form.addRow("", self.standing)
        self.add_buttons()

    def read(self) -> None:
        with suppress(NotRecorded):  # The desk keeps such an entry, and the window shows it.
            self._desk.feed.name_occupancy(self._track, self.number.text(), self.standing.isChecked())


def name_occupancy(parent: QWidget, desk: Desk, track: str) -> None:
    OccupancyDialog(parent, desk, track).ask()


def confirm_dealt_with(parent: QWidget, desk: Desk, number: int) -> None:
    incidents = desk.feed.incidents(number)
    if ConfirmDialog(parent, [f"This has been dealt with: {words}" for words in incidents]).ask():
        with recording(parent, "The alarm still stands."):
            if desk.feed.incidents(number) != incidents:
                raise InputError("More has happened since then. Look again.")
            desk.feed.acknowledge(number)


def settling_actions(parent: QWidget, desk: Desk, id: str) -> list[tuple[str, Callable[[], object]]]:
    """The acts that settle a disagreement. Each is confirmed, since either can lead to a permit."""
    if (found := desk.entries.known.disagreements.get(id)) is None:
        return []

    def settle(fact: str, command: Callable[[str], object]) -> None:
        if ConfirmDialog(parent, [f"{found.words} {fact}"]).ask():
            with recording(parent, "The disagreement still stands."):
                if (now := desk.entries.known.disagreements.get(id)) and now.words != found.words:
                    raise InputError("It has changed since then. Look again.")
                command(id)

    feed = desk.feed
    return [
        (
            "Take the indication…",
            partial(settle, "I have found that the feed is right.", feed.take_indication),
        ),
        ("Keep my entry…", partial(settle, "I have found that the entry is right.", feed.keep_entry)),
    ]
