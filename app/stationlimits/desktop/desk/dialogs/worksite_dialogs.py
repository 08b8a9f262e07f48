"""The dialogs that block tracks, change a blocking and remove it."""

from datetime import datetime

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QCheckBox, QDateEdit, QWidget

from stationlimits.authority.blocking import Blocking, Worksite, worksite_words
from stationlimits.desk.entries import Entries
from stationlimits.desk.worksites import typed_due
from stationlimits.desktop.desk.dialogs.fitted_dialog import FittedDialog, Shrinking
from stationlimits.desktop.desk.dialogs.track_picker import TrackPicker
from stationlimits.desktop.desk.dialogs.track_ticks import TickableList
from stationlimits.desktop.widgets.basic import combo, label, line_edit, menu_text, pair
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.railway.kinds import State
from stationlimits.register.changes.worksites import (
    Terms,
    check_blocking,
    check_word,
    in_doubt,
    refuse_if_blocked,
)
from stationlimits.support.errors import InputError, listed

_LEFT = (
    ("Choose what is reported", None),
    ("Clear, apart from the trains and vehicles already entered", State.CLEAR),
    ("Occupied: something else is left there", State.OCCUPIED),
    ("Track circuit failed", State.FAILED),
    ("Not known", State.UNKNOWN),
)

_MOST_NAMED = 6


class _TermsDialog(FittedDialog):
    """A dialog that asks who holds a blocking, how to reach them and when it is due back."""

    terms: Terms

    @property
    def _now(self) -> datetime:
        return datetime.fromtimestamp(self._entries.now).astimezone()

    def add_terms(self, entries: Entries, was: Blocking | None = None) -> None:
        self._entries, self._was_due = entries, was.due if was else None
        due = self._was_due.astimezone() if self._was_due else None
        self.holder = line_edit("Held by", "The person in charge on site", text=was.holder if was else "")
        self.contact = line_edit("Reached on", "Phone or radio channel", text=was.contact if was else "")
        self.time = line_edit("Due back", "Such as 14:30. Empty if not set", 5, f"{due:%H:%M}" if due else "")
        day = due or self._now
        self.day = QDateEdit(QDate(day.year, day.month, day.day))
        self.day.setCalendarPopup(True)
        self.day.setDisplayFormat("ddd dd MMM yyyy")
        self.day.setAccessibleName("Day due back")
        self._shown = (self.time.text(), self.day.date())
        self.form.addRow("&Held by", pair(self.holder, "Reached on", self.contact))
        self.form.addRow("&Due back at", pair(self.time, "on", self.day))

    def read(self) -> None:
        day, due = self.day.date(), self._was_due
        if (self.time.text(), day) != self._shown:
            due = typed_due(self.time.text(), datetime(day.year(), day.month(), day.day()))
        self.terms = Terms(self.holder.text(), self.contact.text(), due)


class BlockDialog(_TermsDialog):
    """Asks which tracks to block, why, and on what terms."""

    def __init__(self, parent: QWidget, entries: Entries, around: str, ticked: bool) -> None:
        super().__init__(parent, "Block tracks", 860)
        self._blocking, self._layout = entries.blocking, entries.analysis.layout
        self.tracks = TrackPicker("Tracks to block", entries, around, ticked)
        self.reason = line_edit("Reason", longest=200)
        self.form.addRow("&Tracks", self.tracks)
        self._situation, self.nothing_there = entries.whole, QCheckBox()
        self.form.addRow("", self.nothing_there)
        self.form.addRow("&Reason", self.reason)
        self.add_terms(entries)
        self.add_buttons("Block")
        (self.reason if ticked else self.tracks).setFocus()
        self.tracks.ticks.list.itemChanged.connect(self._ask_what_is_there)
        self._ask_what_is_there()

    def shrinking(self) -> list[Shrinking]:
        return [Shrinking(self.tracks.view, wanted=230, least=120)]

    @property
    def empty(self) -> list[str]:
        return in_doubt(self._situation, self.tracks.ticked) if self.nothing_there.isChecked() else []

    def _ask_what_is_there(self) -> None:
        names = [self._layout.name_of(track) for track in in_doubt(self._situation, self.tracks.ticked)]
        where = listed(names) if len(names) <= _MOST_NAMED else f"these {len(names)} tracks"
        self.nothing_there.setChecked(False)
        self.nothing_there.setText(menu_text(f"I have confirmed that no train or vehicle is on {where}"))
        self.form.setRowVisible(self.nothing_there, bool(names))
        if self.isVisible():
            self._make_room()

    def read(self) -> None:
        super().read()
        refuse_if_blocked(self._layout, self._blocking, self.tracks.ticked)
        check_blocking(self.tracks.ticked, self.reason.text(), self.terms, self._now)


class ChangeDialog(_TermsDialog):
    """Asks for a blocking's new time, contact or holder."""

    def __init__(self, parent: QWidget, entries: Entries, site: Worksite) -> None:
        layout = entries.analysis.layout
        super().__init__(parent, f"Change the blocking on {site.name(layout)}", 680)
        self.form.addRow(label(worksite_words(layout, entries.blocking, site), wrap=True))
        self.add_terms(entries, site.blocking)
        self.form.addRow(label("If it changes hands, consent already given no longer counts.", "muted"))
        self.add_buttons("Record the change")
        first = self.time if site.blocking.holder else self.holder
        first.setFocus()
        first.selectAll()

    def read(self) -> None:
        super().read()
        self.terms.check(self._now, self._was_due)


class HandBackDialog(FormDialog):
    """Takes the holder's word that a blocking may be removed, and what is left on the tracks."""

    def __init__(self, parent: QWidget, entries: Entries, site: Worksite) -> None:
        layout, holder = entries.analysis.layout, site.blocking.holder
        super().__init__(parent, f"Remove the blocking from {site.name(layout)}", 680)
        self.tracks = TickableList("Tracks handed back", 2)
        for track in sorted(site.tracks, key=layout.name_of):
            there = [train.name for train in entries.shown.trains_on.get(track, ())]
            stays = f": stays occupied by {listed(there)}" if there else ""
            self.tracks.add(f"{layout.name_of(track)}{stays}", track, ticked=True)
        self.tracks.setFixedHeight(30 * min(len(site.tracks), 5) + 8)
        self.who = line_edit("On the word of", "The name that the caller gives")
        self.left = combo("Reported as", _LEFT)
        self._blocking = site.blocking
        self.form.addRow(label(worksite_words(layout, entries.blocking, site), wrap=True))
        self.form.addRow("&Tracks", self.tracks)
        self.form.addRow("On the &word of", self.who)
        self.form.addRow("&Reported as", self.left)
        advice = f"Remove it only once {holder or 'that person'} says that the work is clear of the line."
        self.form.addRow(label(advice, "muted", wrap=True))
        self.add_buttons("Remove the blocking")
        self.who.setFocus()

    def read(self) -> None:
        if not self.tracks.ticked:
            raise InputError("Tick the tracks that are handed back.")
        check_word(self._blocking, self.who.text())
        if self.left.currentData() is None:
            raise InputError("Choose what the tracks are reported as.")
