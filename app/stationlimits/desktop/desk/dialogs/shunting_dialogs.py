"""The dialogs that divide a train, join two, put trains in order, and place unnamed vehicles."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QListWidgetItem, QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desk.draft import number_text, typed_number
from stationlimits.desk.shunting import usual_parts
from stationlimits.desk.standing import names_at
from stationlimits.desktop.desk.dialogs.rake_fields import RakeFields
from stationlimits.desktop.desk.dialogs.track_ticks import TrackTicks
from stationlimits.desktop.widgets.basic import (
    WrappingList,
    button,
    label,
    line_edit,
    menu_text,
    pair,
    show_text,
)
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, vbox
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.railway.shunting import Part
from stationlimits.railway.situation import Train
from stationlimits.support.errors import InputError, listed
from stationlimits.support.text_files import one_line

_ID = Qt.ItemDataRole.UserRole


class ShuntingDialog(FormDialog):
    """A dialog whose OK gives the desk a command. If that is refused, it stays open with what was typed."""

    def __init__(self, parent: QWidget, desk: Desk, title: str, trains: Sequence[Train]) -> None:
        super().__init__(parent, title, 520)
        self.desk, self._trains = desk, trains

    def command(self) -> None:
        raise NotImplementedError

    def read(self) -> None:
        now = self.desk.entries.shown.trains_by_id
        for train in (train for train in self._trains if now.get(train.id) != train):
            raise InputError(f"Another desk has just changed {train.name}. Cancel this, and look again.")
        self.command()


class PartFields:
    """The name and length of one part of a train, and whether it has a driver."""

    def __init__(self, end: str, part: Part) -> None:
        self.name = line_edit(f"Name of the part at the {end} end", text=part.name)
        self.length = line_edit(f"Length of the part at the {end} end, in metres", "Length, m", 20)
        self.driver = QCheckBox("Has a driver")
        self.driver.setAccessibleName(f"The part at the {end} end has a driver")
        self.driver.setChecked(not part.vehicles)
        self.row = hbox((self.name, 2), (self.length, 1), self.driver)

    def swap_with(self, other: "PartFields") -> None:
        for ours, theirs in ((self.name, other.name), (self.length, other.length)):
            text = ours.text()
            show_text(ours, theirs.text())
            show_text(theirs, text)
        driver = self.driver.isChecked()
        self.driver.setChecked(other.driver.isChecked())
        other.driver.setChecked(driver)

    def part(self) -> Part:
        length = typed_number(self.length.text(), "the length", "m")
        return Part(one_line(self.name.text()), not self.driver.isChecked(), length)


def _end(direction: str) -> str:
    """With its first letter as the Alt key."""
    return f"&{menu_text(direction)} end"


class DivideDialog(ShuntingDialog):
    """Divides a train in two. It starts with the locomotive at one end and the rest as vehicles."""

    def __init__(self, parent: QWidget, desk: Desk, train: Train) -> None:
        super().__init__(parent, desk, f"Divide {train.name}", [train])
        self._train = train
        names = desk.entries.rulebook.ours.directions
        self.up, self.down = map(PartFields, (names.up, names.down), usual_parts(desk.entries, train))
        on = listed(map(desk.entries.analysis.layout.name_of, train.tracks))
        length = f", {number_text(train.length)} m long" if train.length else ""
        advice = "Check which part is at which end: it decides which way each can go."
        advice += " A part with no length is taken to be as long as the whole." if train.length else ""
        self.form.addRow(label(f"{train.name}{length}, on {on}. {advice}", wrap=True))
        for words, fields in ((_end(names.up), self.up), (_end(names.down), self.down)):
            self.form.addRow(caption := label(words), fields.row)
            caption.setBuddy(fields.name)
            fields.driver.setEnabled(not train.vehicles)
        self.add_buttons("Divide")
        self.swap = self.buttons.addButton("&Swap ends", QDialogButtonBox.ButtonRole.ResetRole)
        self.swap.clicked.connect(lambda: self.up.swap_with(self.down))
        self.ok.setDefault(True)

    def command(self) -> None:
        self.desk.shunting.divide(self._train.id, [self.up.part(), self.down.part()])


class JoinDialog(ShuntingDialog):
    """Asks what two trains are called once they are one."""

    def __init__(self, parent: QWidget, desk: Desk, train: Train, other: Train) -> None:
        super().__init__(parent, desk, f"Join {train.name} and {other.name}", [train, other])
        name = (other if train.vehicles and not other.vehicles else train).name
        self.name = line_edit("Name of the whole train", text=name)
        self.form.addRow(label(f"{train.name} and {other.name} are coupled, and at a stand.", wrap=True))
        # A part that was divided off with no length has the whole train's, so the sum may be too much.
        both = train.length + other.length if train.length and other.length else None
        self.length = line_edit("Length of the whole train", "optional", 20, number_text(both))
        self.form.addRow("&Now called", pair(self.name, "Length, m", self.length))
        self.add_buttons("Join")
        self.name.selectAll()

    def command(self) -> None:
        length = typed_number(self.length.text(), "the length", "m")
        self.desk.shunting.join([train.id for train in self._trains], one_line(self.name.text()), length)


class OrderDialog(ShuntingDialog):
    """Puts the trains on a track in order, starting from `trains`, with one of them selected."""

    def __init__(self, parent: QWidget, desk: Desk, track: str, trains: Sequence[Train], chosen: str) -> None:
        name = desk.entries.analysis.layout.name_of(track)
        super().__init__(parent, desk, f"Order on {name}", trains)
        self._track, self._known = track, True
        names = desk.entries.rulebook.ours.directions
        self.list = WrappingList(f"Trains on {name}, from its {names.up} end", 2)
        self.list.setDragDropMode(WrappingList.DragDropMode.InternalMove)
        self.list.setFixedHeight(130)
        for train in trains:
            item = QListWidgetItem(train.name, self.list)
            item.setData(_ID, train.id)
            if train.id == chosen:
                self.list.setCurrentItem(item)
        self.towards_up = button(f"Towards the {_end(names.up)}", partial(self._move, -1))
        self.towards_down = button(f"Towards the {_end(names.down)}", partial(self._move, 1))
        ends = vbox(
            label(f"{names.up} end of {name}", "muted"),
            self.list,
            label(f"{names.down} end of {name}", "muted"),
        )
        self.form.addRow(hbox((ends, 1), vbox(STRETCH, self.towards_up, self.towards_down, STRETCH)))
        self.add_buttons("This is the order")
        self.not_known = self.buttons.addButton("&Not known", QDialogButtonBox.ButtonRole.ResetRole)
        self.not_known.clicked.connect(self._forget)
        self.ok.setDefault(True)

    def _move(self, by: int) -> None:
        row = self.list.currentRow()
        if 0 <= row + by < self.list.count():
            self.list.insertItem(row + by, self.list.takeItem(row))
            self.list.setCurrentRow(row + by)

    def _forget(self) -> None:
        self._known = False
        self.accept()
        self._known = True

    def command(self) -> None:
        ids = [self.list.item(row).data(_ID) for row in range(self.list.count())]
        self.desk.shunting.set_order(self._track, ids if self._known else [])


class VehiclesDialog(ShuntingDialog):
    """Names the vehicles that are known to be on a track, and says where they stand."""

    def __init__(self, parent: QWidget, desk: Desk, track: str) -> None:
        entries = desk.entries
        name, self._track = entries.analysis.layout.name_of(track), track
        super().__init__(parent, desk, f"Place the vehicles on {name}", [])
        names = names_at(entries.analysis, Train("", (track,)))
        self.tracks = TrackTicks("Tracks under the vehicles", names, (track,), (track,), "")
        self.form.addRow("On &tracks", self.tracks)
        self.rake = RakeFields(self.form, entries, self.tracks, lambda: entries.shown.trains)
        self.tracks.list.itemChanged.connect(self._make_room)
        self.add_buttons("Place them")
        self.rake.name.setFocus()
        self.rake.name.selectAll()

    def command(self) -> None:
        self.desk.shunting.account_for_vehicles(self._track, self.rake.rake())
