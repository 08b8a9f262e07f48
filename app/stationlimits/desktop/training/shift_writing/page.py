"""The page on which a shift is written."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, QTimer
from PySide6.QtWidgets import QMenu, QPlainTextEdit, QSpinBox, QWidget

from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training.shift_writing.check import ShiftCheck
from stationlimits.desktop.training.shift_writing.entry_dialogs import TimeEdit, dialog_for
from stationlimits.desktop.training.shift_writing.new_shift import NewShiftDialog
from stationlimits.desktop.training.writing_page import WritingPage
from stationlimits.desktop.widgets.basic import button, label, line_edit, menu_text, show_message, show_text
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.desktop.widgets.boxes import STRETCH, above_and_below, hbox, vbox
from stationlimits.desktop.widgets.menu_gesture import MenuGesture
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.desktop.widgets.text_table import TextTable
from stationlimits.desktop.widgets.theme import icon
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Ink
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.reader import MAX_TITLE, MAX_WORDS
from stationlimits.training.shifts.booked import Booked
from stationlimits.training.shifts.editing import (
    SHIFT_FILES,
    Entry,
    blank_shift,
    entry_words,
    lasting,
    without,
)
from stationlimits.training.shifts.file import all_shifts
from stationlimits.training.shifts.journal import refuse_if_being_assessed
from stationlimits.training.shifts.proposals import Proposals
from stationlimits.training.shifts.shift import (
    FEWEST_MINUTES,
    MOST_MINUTES,
    Failure,
    Move,
    Service,
    Shift,
    WorkParty,
)

_HINT = "Click a track, signal or points to add something there. Select a train first to give it a move."
_NO_LAYOUT = "Press New, and choose a layout."
_ICONS = {Service: "train", Move: "arrow-right", Failure: "flash-alert", WorkParty: "account-hard-hat"}


class ShiftAuthoring(WritingPage[Shift]):
    """Lists what happens in the order of time, under a diagram of the selected entry."""

    def __init__(self, settings: Settings, drawing: Callable[[], Layout]) -> None:
        super().__init__(SHIFT_FILES, blank_shift(LayoutAnalysis(drawing())), settings)
        self._drawing, self._booked = drawing, Booked(self.history.value)
        self.title, self.starts = line_edit("Title", "Title", MAX_TITLE), TimeEdit("Starts")
        self.minutes = QSpinBox(minimum=FEWEST_MINUTES, maximum=MOST_MINUTES, suffix=" min")
        self.visibility = QSpinBox(maximum=5000, singleStep=50, suffix=" m")
        self.visibility.setSpecialValueText("Good")
        self.briefing = QPlainTextEdit(placeholderText="What the trainee is told first", tabChangesFocus=True)
        self.briefing.setAccessibleName("Briefing")
        self.table = TextTable("What happens", {"Time": 100, "Who or what": 170, "Happens": 100})
        self.check = ShiftCheck(self)
        self.buttons |= {
            "new": button("&New…", self._new),
            "train": button("Add a t&rain…", lambda: self.ask(self._proposals.train())),
            "move": button("Add a &move…", lambda: self.ask(self._proposals.move())),
            "failure": button("Add a f&ailure…", lambda: self.ask(self._proposals.failure())),
            "party": button("Add a &work party…", lambda: self.ask(self._proposals.work_party())),
            "change": button("&Change…", self._change),
            "delete": button("&Delete", self._delete),
        }
        self._arrange()
        self.view.use(MenuGesture(self.view, self._has_menu, self._fill_menu))
        self.view.used.connect(self.check.runner.give_way)
        self.title.textEdited.connect(lambda text: self._set("change the title", title=text))
        self.briefing.textChanged.connect(self._brief)
        self.starts.timeChanged.connect(lambda: self._set("change the start", starts=self.starts.seconds))
        self.visibility.valueChanged.connect(
            lambda m: self._set("change the visibility", visibility=m or None)
        )
        self.minutes.valueChanged.connect(self._last)
        self.table.currentCellChanged.connect(self._show_entry)
        self.table.activated.connect(self._change)
        self.history.changed.connect(self._refresh)
        self._refresh()
        self._say_if_recovered()

    def _arrange(self) -> None:
        fields: list[QWidget] = []
        for words, field in (
            ("Starts", self.starts),
            ("Lasts", self.minutes),
            ("Visibility", self.visibility),
        ):
            field.setKeyboardTracking(False)
            field.setAccessibleName(words)
            fields += [label(words), field]
        files = (self.buttons[key] for key in ("new", "try", "save", "share"))
        bar = hbox((self.title, 1), *fields, 10, *files, margins=(10, 4, 10, 4), spacing=6)
        adding = (self.buttons[key] for key in ("train", "move", "failure", "party"))
        left = vbox(hbox(*adding, STRETCH, self.buttons["change"], self.buttons["delete"]), (self.table, 1))
        right = vbox(
            label("Briefing", "heading"), (self.briefing, 1), label("Check", "heading"), (self.check, 2)
        )
        above_and_below(self, [bar, (self.view, 1), self.hint], hbox((left, 5), (right, 3)), 0.46)
        self.setFocusProxy(self.title)

    @property
    def selected(self) -> Entry | None:
        row = self.table.currentRow()
        return self._booked.entries[row] if 0 <= row < len(self._booked.entries) else None

    @property
    def _proposals(self) -> Proposals:
        return Proposals(self._booked, self.selected)

    def edit(self, written: Shift) -> bool:
        with reporting(self, "The shift cannot be opened."):
            refuse_if_being_assessed(written)
            return super().edit(written)
        return False

    def save(self) -> bool:
        if not self.history.value.timetable:
            show_message(self, "The shift was not saved.", "Add a train to it first.")
            return False
        return super().save()

    def _new(self) -> None:
        course, _ = run_blocking("Reading the shifts…", all_shifts)
        dialog = NewShiftDialog(self, course, self._drawing, lambda: self._settings.folder)
        with reporting(self, "No shift was started."):
            if not dialog.ask():
                return
            if shift := dialog.from_course:
                self.edit(shift)
            elif shift := dialog.made(self):
                self.start(shift)

    def ask(self, entry: Entry) -> None:
        """Opens the form for an entry, which may be a new one."""
        dialog = dialog_for(self, self.history.value, entry)
        if dialog.ask():
            self.history.change(dialog.windowTitle().lower(), dialog.shift)
            self._select(dialog.entry)

    def _select(self, entry: Entry) -> None:
        self.table.setCurrentCell(self._booked.entries.index(entry), 0)

    def _change(self) -> None:
        if self.selected:
            self.ask(self.selected)

    def _delete(self) -> None:
        if entry := self.selected:
            self._try_change("delete an entry", partial(without, self.history.value, entry))

    def _last(self, minutes: int) -> None:
        self._try_change("change the length", partial(lasting, self.history.value, minutes))

    def _try_change(self, words: str, changed: Callable[[], Shift]) -> None:
        try:
            self.history.change(words, changed())
        except InputError as error:
            self._refresh()
            self.hint.say(error.cause, error=True)

    def _set(self, words: str, **fields: Any) -> None:
        self.history.change(words, replace(self.history.value, **fields), typing=True)

    def _brief(self) -> None:
        text = self.briefing.toPlainText()
        self._set("change the briefing", briefing=text[:MAX_WORDS])
        if len(text) > MAX_WORDS:
            self._refresh()
            self.hint.say(f"The briefing was cut to {MAX_WORDS:,} letters.", error=True)

    def _train_at(self, id: str) -> Entry | None:
        return next(
            (e for e in self._booked.entries if isinstance(e.item, Service) and e.item.train.id == id), None
        )

    def _has_menu(self, id: str) -> bool:
        return bool(self._train_at(id)) or self._proposals.any_at(id)

    def _fill_menu(self, menu: QMenu, id: str) -> None:
        if train := self._train_at(id):
            menu.addAction("Select it", partial(self._select, train))
        for words, entry in self._proposals.at(id):
            # Queued, so that the menu has gone before the form opens.
            menu.addAction(
                f"{menu_text(words)}…", partial(QTimer.singleShot, 0, self, partial(self.ask, entry))
            )

    def _refresh(self) -> None:
        shift, row = self.history.value, self.table.currentRow()
        if replace(self._booked.shift, title=shift.title, briefing=shift.briefing) != shift:
            self._booked = Booked(shift)
        show_text(self.title, shift.title)
        with ExitStack() as quiet:
            for field in (self.starts, self.minutes, self.visibility, self.briefing, self.table):
                quiet.enter_context(QSignalBlocker(field))
            self.starts.show_seconds(shift.starts)
            self.minutes.setValue(shift.minutes)
            self.visibility.setValue(round(shift.visibility or 0))
            if self.briefing.toPlainText() != shift.briefing:
                self.briefing.setPlainText(shift.briefing)
            self._list_entries()
            self.table.setCurrentCell(min(max(row, 0), self.table.rowCount() - 1), 0)
        self.check.check(shift)
        self._show_entry()

    def refresh(self) -> None:
        """Draws the icons again, in the theme's colours."""
        self._list_entries()

    def _list_entries(self) -> None:
        shift, entries = self._booked.shift, self._booked.entries
        rows = [
            (shift.time_of(e.at, bool((shift.starts + e.at) % 60)), *entry_words(shift, e)) for e in entries
        ]
        for entry, cells in zip(entries, self.table.fill(rows), strict=True):
            faulty = entry in self._booked.faults
            cells[0].setIcon(
                icon("alert", Ink.DOUBT) if faulty else icon(_ICONS[type(entry.item)], Ink.MUTED)
            )

    def _show_entry(self) -> None:
        shift, entry = self._booked.shift, self.selected
        drawn = bool(shift.analysis.layout.tracks)
        for keys, enabled in (
            (("train", "failure", "party"), drawn),
            (("try", "save", "share"), bool(shift.timetable)),
            (("change", "delete"), entry is not None),
            (("move",), self._proposals.mover is not None),
        ):
            for key in keys:
                self.buttons[key].setEnabled(enabled)
        fault = self._booked.faults.get(entry, "") if entry else ""
        self.hint.say(fault or (_HINT if drawn else _NO_LAYOUT), error=bool(fault))
        self._draw(entry)

    def _draw(self, entry: Entry | None) -> None:
        shift, before = self._booked.shift, self.view.picture
        labels = before.labels if before and before.analysis is shift.analysis else None
        picture, overlay = Picture(shift.analysis, self._booked.situation_at(entry), labels), Overlay()
        about: tuple[str, ...] = ()
        if entry and entry.train is not None:
            about = (shift.timetable[entry.train].train.id,)
            overlay = Overlay(train=about[0])
            if path := self._booked.paths.get(entry):
                overlay = replace(overlay, under=path.under, path=path.ahead)
        elif entry and isinstance(item := entry.item, Failure | WorkParty):
            about = (item.thing,) if isinstance(item, Failure) else item.tracks
            overlay = Overlay(lit=frozenset(about))
        self.view.show_picture(picture, overlay)
        if labels is None:
            self.view.fit(picture.home())
        elif box := picture.box_of(about):
            self.view.reveal(box)
