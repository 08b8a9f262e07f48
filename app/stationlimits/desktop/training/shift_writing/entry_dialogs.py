"""The forms for a shift's trains, moves, failures and work parties."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QTime
from PySide6.QtWidgets import QCheckBox, QDoubleSpinBox, QLineEdit, QSpinBox, QTimeEdit, QWidget

from stationlimits.desktop.widgets.basic import NameEdit, combo, label, line_edit, pair
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.formats.situation_reader import given_person
from stationlimits.railway.kinds import Equipment
from stationlimits.railway.names import DESTINATION, EQUIPMENT, TRACK, Names, Sought
from stationlimits.railway.paths import tracks_in_order
from stationlimits.railway.situation import Direction, Journey, equipment_of
from stationlimits.railway.words import natural_order
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.booked import Booked
from stationlimits.training.shifts.editing import Entry, Item, entries_of, seconds_into, with_entry
from stationlimits.training.shifts.shift import (
    DAY,
    FAILS_AS,
    MOST_MINUTES,
    Failure,
    Move,
    Service,
    Shift,
    Vehicles,
    WorkParty,
)

_Item = TypeVar("_Item", bound=Item)
_FAILURES = {
    Equipment.SIGNALS: "Signal",
    Equipment.POINTS: "Points",
    Equipment.TRACKS: "Track circuit",
    Equipment.TRAINSTOPS: "Trainstop",
}


class TimeEdit(QTimeEdit):
    """A time of day, in seconds from midnight. Seconds are shown only if there are some."""

    def __init__(self, name: str, seconds: int = 0) -> None:
        super().__init__()
        self.setWrapping(True)
        self.setAccessibleName(name)
        self.show_seconds(seconds)

    def show_seconds(self, seconds: int) -> None:
        self.setDisplayFormat("HH:mm:ss" if seconds % 60 else "HH:mm")
        self.setTime(QTime(0, 0).addSecs(seconds % DAY))

    @property
    def seconds(self) -> int:
        self.interpretText()
        return self.time().msecsSinceStartOfDay() // 1000


class EntryDialog(FormDialog, Generic[_Item]):
    """Adds or changes one entry. Once it is accepted, `shift` has the change and `entry` is the new one."""

    noun = ""

    def __init__(self, parent: QWidget, shift: Shift, entry: Entry, item: _Item) -> None:
        self.adding = entry not in entries_of(shift)
        super().__init__(parent, f"{'Add a' if self.adding else 'Change the'} {self.noun}", 480)
        self.shift, self.entry, self.item = shift, entry, item
        self._names, self._trains = Names(shift.analysis), [each.train for each in shift.timetable]
        self.at = TimeEdit("Time", shift.starts + entry.at)
        self._add_rows()
        self.add_buttons("Add" if self.adding else "Change")

    def _add_rows(self) -> None:
        raise NotImplementedError

    def _entered(self, at: int) -> _Item:
        raise NotImplementedError

    def read(self) -> None:
        entry = self.entry._replace(item=self._entered(seconds_into(self.shift, self.at.seconds)))
        shift = with_entry(self.shift, entry)
        booked = Booked(shift)
        # A move takes its place by its time.
        entry = next(e for e in booked.entries if e.item == entry.item and e.service == entry.service)
        if cause := booked.faults.get(entry):
            raise InputError(cause)
        self.shift, self.entry = shift, entry

    def _offered(self, sought: Sought) -> list[str]:
        things = (thing for each in self.shift.analysis.named.values() for thing in each)
        return sorted(
            (self._names.write(t.id, sought) for t in things if sought.accepts(t)), key=natural_order
        )

    def _tracks_field(self, tracks: Iterable[str]) -> NameEdit:
        field = NameEdit("Tracks", "Names, with commas between", lambda: self._offered(TRACK))
        field.setText(", ".join(self._names.write(track, TRACK) for track in tracks))
        return field

    def _tracks_in(self, field: NameEdit) -> tuple[str, ...]:
        whole = _required(field, "a track")
        names = [whole] if self._names.matches(whole, TRACK) else filter(str.strip, whole.split(","))
        if not (tracks := tuple(dict.fromkeys(self._names.find(name.strip(), TRACK) for name in names))):
            raise InputError("Name a track.")
        return tracks


class TrainDialog(EntryDialog[Service]):
    """The form for a train."""

    noun = "train"

    def _add_rows(self) -> None:
        train = self.item.train
        self.name, self.tracks = (
            line_edit("Train", "Such as 1K21", text=train.name),
            self._tracks_field(train.tracks),
        )
        self.length = QDoubleSpinBox(maximum=max(5000, train.length or 0), decimals=0, suffix=" m")
        self.length.setSpecialValueText("Not given")
        self.length.setAccessibleName("Length")
        self.length.setValue(train.length or 0)
        self.rake = QCheckBox("A &rake of vehicles, with no driver")
        self.rake.setChecked(train.vehicles)
        self.form.addRow("&Train", self.name)
        self.form.addRow("&On", self.tracks)
        self.form.addRow("&From", self.at)
        self.form.addRow("&Length", self.length)
        self.form.addRow("", self.rake)
        comes = (
            "A train that is not there at the start comes on at the edge of the drawing, and needs a move."
        )
        self.form.addRow(label(comes, "muted", wrap=True))

    def _entered(self, at: int) -> Service:
        train = replace(
            self.item.train,
            name=_required(self.name, "the train"),
            tracks=tracks_in_order(self.shift.analysis.layout, self._tracks_in(self.tracks)),
            length=self.length.value() or None,
            vehicles=self.rake.isChecked(),
        )
        return replace(self.item, train=train, enters=at)


class MoveDialog(EntryDialog[Move]):
    """The form for a move."""

    noun = "move"

    def _add_rows(self) -> None:
        move, train = self.item, self._trains[self.entry.service or 0]
        others = [each.name for each in self._trains if each is not train]
        self.to = NameEdit("To", "A track, signal or train", lambda: [*others, *self._offered(DESTINATION)])
        self.to.setText(move.journey.to and self._names.write(move.journey.to, DESTINATION, self._trains))
        self.via = self._tracks_field(move.journey.via)
        self.via.setAccessibleName("Via")
        self.via.setPlaceholderText("Optional: a track on the way")
        self.direction = combo("Direction", [(each.capitalize(), each.value) for each in Direction])
        self.direction.setCurrentIndex(self.direction.findData(move.journey.direction.value))
        self.shunt, self.propelling = QCheckBox("A &shunt"), QCheckBox("&Propelling")
        self.shunt.setChecked(move.shunt)
        self.propelling.setChecked(move.propelling)
        self.detaches = line_edit("Detaches", "A name for any vehicles that it leaves")
        self.metres = QDoubleSpinBox(minimum=1, maximum=5000, decimals=0, suffix=" m", value=40)
        self.metres.setAccessibleName("Length detached")
        if move.detaches:
            self.detaches.setText(move.detaches.name)
            self.metres.setValue(move.detaches.length)
        self.form.addRow("Train", label(train.name))
        self.form.addRow("&To", self.to)
        self.form.addRow("&Via", self.via)
        self.form.addRow("&Direction", self.direction)
        self.form.addRow("D&ue", self.at)
        self.form.addRow("", pair(self.shunt, "", self.propelling))
        self.form.addRow("Detac&hes", self.detaches)
        self.form.addRow("Their &length", self.metres)
        ends = "A train sent to a track at the edge of the drawing leaves. One sent to a rake couples to it."
        self.form.addRow(label(ends, "muted", wrap=True))

    def _entered(self, at: int) -> Move:
        to = self._names.find(_required(self.to, "where it goes"), DESTINATION, self._trains)
        via = self._tracks_in(self.via) if self.via.text().strip() else ()
        journey = Journey(Direction(self.direction.currentData()), to, via)
        name = " ".join(self.detaches.text().split())
        detaches = Vehicles(name, self.metres.value()) if name else None
        return Move(at, journey, self.shunt.isChecked(), self.propelling.isChecked(), detaches)


class FailureDialog(EntryDialog[Failure]):
    """The form for a failure."""

    noun = "failure"

    def _add_rows(self) -> None:
        failure, shift = self.item, self.shift
        self._kinds = [(equipment, state) for equipment in _FAILURES for state in FAILS_AS[equipment]]
        words = (f"{_FAILURES[kind]} {state.replace('-', ' ')}" for kind, state in self._kinds)
        self.kind = combo("Failure", [(each, None) for each in words])
        if equipment := equipment_of(shift.analysis.layout.thing(failure.thing)):
            self.kind.setCurrentIndex(self._kinds.index((equipment, failure.state)))
        self.thing = NameEdit("Name", "Its name", lambda: self._offered(self._sought))
        self.thing.setText(failure.thing and self._names.write(failure.thing, self._sought))
        self.is_mended = QCheckBox("&Mended at")
        self.mended = TimeEdit("Mended at", shift.starts + (failure.mended or shift.seconds - 60))
        self.mended.setEnabled(False)
        self.is_mended.toggled.connect(self.mended.setEnabled)
        self.is_mended.setChecked(failure.mended is not None)
        self.form.addRow("&Failure", self.kind)
        self.form.addRow("&Name", self.thing)
        self.form.addRow("&At", self.at)
        self.form.addRow(self.is_mended, self.mended)

    @property
    def _sought(self) -> Sought:
        return EQUIPMENT[self._kinds[self.kind.currentIndex()][0]]

    def _entered(self, at: int) -> Failure:
        thing = self._names.find(_required(self.thing, "what fails"), self._sought)
        mended = seconds_into(self.shift, self.mended.seconds) if self.is_mended.isChecked() else None
        return Failure(at, thing, self._kinds[self.kind.currentIndex()][1], mended)


class WorkPartyDialog(EntryDialog[WorkParty]):
    """The form for a work party."""

    noun = "work party"

    def _add_rows(self) -> None:
        party = self.item
        self.name, self.tracks = line_edit("In charge", text=party.name), self._tracks_field(party.tracks)
        self.work = line_edit("Work", longest=200, text=party.work)
        self.minutes = QSpinBox(minimum=1, maximum=MOST_MINUTES, suffix=" min")
        self.minutes.setAccessibleName("Needs")
        self.minutes.setValue(party.minutes)
        self.form.addRow("&In charge", self.name)
        self.form.addRow("&Tracks", self.tracks)
        self.form.addRow("&Calls at", self.at)
        self.form.addRow("&Needs", self.minutes)
        self.form.addRow("&Work", self.work)

    def _entered(self, at: int) -> WorkParty:
        if not (name := given_person(" ".join(self.name.text().split()))):
            raise InputError("Name whoever is in charge.")
        return WorkParty(
            name, at, self._tracks_in(self.tracks), self.minutes.value(), _required(self.work, "the work")
        )


def _required(field: QLineEdit, what: str) -> str:
    if not (text := " ".join(field.text().split())):
        raise InputError(f"Name {what}.")
    return text


def dialog_for(parent: QWidget, shift: Shift, entry: Entry) -> EntryDialog[Any]:
    kinds: dict[type, type[EntryDialog[Any]]] = {
        Service: TrainDialog,
        Move: MoveDialog,
        Failure: FailureDialog,
        WorkParty: WorkPartyDialog,
    }
    return kinds[type(entry.item)](parent, shift, entry, entry.item)
