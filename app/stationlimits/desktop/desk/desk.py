"""The Desk: mark the situation, choose a movement, and see the verdict."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from stationlimits.authority.verdict import Verdict
from stationlimits.desktop.commands import Command, Commands
from stationlimits.desktop.desk.entries import Entries
from stationlimits.desktop.desk.gestures import ChooseLimit, SetStates
from stationlimits.desktop.desk.menus import menu_of
from stationlimits.desktop.desk.request_form import RequestForm
from stationlimits.desktop.desk.train_dialog import TrainDialog
from stationlimits.desktop.desk.verdict_panel import VerdictPanel
from stationlimits.desktop.diagram_view import DiagramView
from stationlimits.desktop.history import History
from stationlimits.desktop.overview import Overview
from stationlimits.desktop.search import Search
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.widgets import HintLine, above_and_below, button, file_name, tell
from stationlimits.diagram.overlay import overlay_of, steps_of_others
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.errors import InputError, listed
from stationlimits.railway.layout import Layout
from stationlimits.railway.movements import Movements
from stationlimits.railway.situation import State, Train, equipment_of
from stationlimits.railway.survey import Survey
from stationlimits.railway.words import describe, state_words


class Desk(QWidget):
    title = "Desk"
    icon = "radio-handheld"
    refreshed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self.settings = settings
        self.history = History(Entries(Survey(Layout(""))), self)
        self.picture = Picture(self.entries.survey, self.entries.situation)
        self.result: Verdict | InputError | None = None
        # Printouts of a fictional station start as training copies.
        self.fictional = False
        # The arrow keys carry on from here after a change.
        self.last_pointed: str | None = None
        self._overlay = Overlay()
        self.commands = Commands(
            self,
            [
                Command("checklist", "File", "&Print checklist…", self.open_checklist, "Ctrl+P", "printer"),
                Command("add-train", "Edit", "Place a &train…", self.add_train, "Ctrl+T", "train"),
                Command("find", "Edit", "&Find equipment", self._find, "Ctrl+F", "magnify"),
                Command("clear", "Edit", "&Clear the situation", self.clear_situation),
            ],
        )
        self.view = DiagramView()
        self.overview = Overview(self.view)
        self.hint = HintLine()
        self.assume = QCheckBox("&Assume everything not marked is normal")
        self.search = Search(self._found, lambda: (self.entries.names, self.entries.situation.trains))
        self.form = RequestForm(self.history)
        self.panel = VerdictPanel(self.open_checklist)
        self._arrange()

        self.assume.clicked.connect(self._assume)
        self.panel.findings.currentRowChanged.connect(self._light_finding)
        self.panel.findings.itemDoubleClicked.connect(self._act_on_finding)
        self.panel.findings.entered_by_key.connect(self._act_on_finding)
        self.history.changed.connect(self.refresh)

    def _arrange(self) -> None:
        self.caption = HintLine("muted")
        bar = QHBoxLayout()
        bar.setContentsMargins(10, 4, 10, 4)
        bar.setSpacing(12)
        bar.addWidget(self.assume)
        bar.addWidget(button("Place a train…", self.add_train))
        bar.addWidget(self.search)
        bar.addWidget(self.caption, 1)
        bar.addWidget(self.overview, 2)
        above = QVBoxLayout()
        above.addLayout(bar)
        above.addWidget(self.view, 1)
        above.addWidget(self.hint)

        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(self.form)
        scroll.setFixedWidth(350)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        below = QHBoxLayout()
        below.addWidget(scroll)
        below.addWidget(self.panel, 1)
        above_and_below(self, above, below, 0.47)

    @property
    def entries(self) -> Entries:
        return self.history.value

    def load(self, entries: Entries) -> None:
        self.history.reset(entries)
        self.overview.setVisible(len(entries.survey.limits) > 1)
        self.view.fit(self.picture.home(entries.train.tracks if entries.train else ()))

    def fit(self) -> None:
        self.view.fit(self.picture.plan.bounds)

    def refresh(self) -> None:
        entries, old = self.entries, self.picture
        # If judging fails in a way that nobody foresaw, the last verdict must not stay on show.
        self.result = None
        self.panel.show_no_verdict(None, "")
        if entries.survey is not old.survey or entries.situation is not old.situation:
            self.picture = Picture(
                entries.survey, entries.situation, old.labels if entries.survey is old.survey else None
            )
        self.assume.setChecked(entries.situation.assume_normal)
        self.view.use(SetStates(self))
        self.hint.say(self.view.gesture.hint)
        self.form.show_entries()
        self.result = entries.result()
        self._show(entries, self.result)
        self.refreshed.emit()

    def _show(self, entries: Entries, result: Verdict | InputError | None, preview: bool = False) -> None:
        self._overlay = overlay_of(result) if isinstance(result, Verdict) else self._overlay_at_rest()
        self.view.show_picture(self.picture, self._overlay)
        if isinstance(result, Verdict):
            self.panel.show_verdict(result, entries.wanting_ticks(result), preview)
        else:
            self.panel.show_no_verdict(result, _next_step(entries))
        self.commands["checklist"].setEnabled(isinstance(result, Verdict) and not preview)

    def _overlay_at_rest(self) -> Overlay:
        try:
            others = steps_of_others(Movements(self.entries.survey, self.entries.situation))
        except InputError:
            others = ()
        return Overlay(train=self.entries.draft.train, others=others)

    def _light(self, ids: Iterable[str]) -> None:
        self.view.show_picture(self.picture, replace(self._overlay, lit=frozenset(ids)))

    def reveal(self, ids: Iterable[str]) -> None:
        if box := self.picture.box_of(ids):
            self.view.reveal(box)

    def show_pointer(self, id: str | None) -> None:
        chosen = self.panel.findings.chosen
        self._light([id] if id else chosen.things if chosen else ())
        words = " ".join(self._about(id)) if id else self.view.gesture.hint
        self.hint.say(words)
        self.view.setAccessibleDescription(words)

    def _about(self, id: str) -> Iterator[str]:
        layout, situation = self.entries.survey.layout, self.entries.situation
        if train := situation.trains_by_id.get(id):
            yield f"Train {train.name} on {listed(map(layout.name_of, train.tracks))}"
            if train.movement:
                limit = situation.trains_by_id.get(train.movement.to)
                to = limit.name if limit else layout.name_of(train.movement.to)
                yield f"has authority {train.movement.direction.capitalize()} to {to}. Click for more."
            else:
                yield "is at a stand. Click to test a movement, drag to move it, or right-click for more."
        elif thing := layout.thing(id):
            state, track = situation.state_of(thing), layout.tracks.get(id)
            block = f", in block {layout.name_of(track.block)}" if track else ""
            yield describe(layout, id, True) + block + (":" if state else ".")
            if state:
                yield f"{state_words(state, equipment_of(thing))}. Click to change."

    def _light_finding(self) -> None:
        things = row.things if (row := self.panel.findings.chosen) else ()
        self._light(things)
        self.reveal(things[:1])

    def _act_on_finding(self) -> None:
        row, layout = self.panel.findings.chosen, self.entries.survey.layout
        for id in row.things if row else ():
            if equipment_of(layout.thing(id)) or id in self.entries.situation.trains_by_id:
                self.open_menu(id)
                return

    def _find(self) -> None:
        self.search.setFocus()

    def _found(self, id: str) -> None:
        layout = self.entries.survey.layout
        self.view.setFocus()
        if id in layout.stations:
            self.view.fit(self.picture.station_box(id) or self.picture.plan.bounds)
        else:
            self.reveal([id])
            self._light([id])
            if id not in layout.blocks:
                self.open_menu(id)

    def open_menu(self, id: str) -> None:
        box = self.picture.box_of([id])
        pointer = self.view.viewport().mapFromGlobal(self.cursor().pos())
        on_it = self.picture.hit(self.view.point_at(pointer), self.view.slack) == id
        pixel = pointer if on_it or box is None else self.view.pixel_at(box.centre)
        menu_of(self, id).popup(self.view.viewport().mapToGlobal(pixel + QPoint(10, 12)))

    def _assume(self, normal: bool) -> None:
        situation = replace(self.entries.situation, assume_normal=normal)
        self.history.change(
            "assume normal" if normal else "assume nothing", replace(self.entries, situation=situation)
        )

    def clear_situation(self) -> None:
        self.history.change("clear the situation", Entries(self.entries.survey))

    def set_state(self, id: str, state: State | None) -> None:
        changed = self.entries.with_state(id, state).without_stray_ticks()
        self.history.change(f"set {self.entries.survey.layout.name_of(id)}", changed)

    def add_train(self) -> None:
        plan, centre = self.picture.plan, self.view.shown.centre
        nearest = sorted(plan.lines, key=lambda track: abs(plan.lines[track][0] - centre))[:1]
        self.edit_train(Train("", ()), tuple(nearest))

    def stop_train(self, train: Train) -> None:
        """It may be anywhere on its path by now, so no track is ticked for the controller."""
        self.edit_train(replace(train, tracks=(), movement=None, authority=None), train.tracks)

    def edit_train(self, train: Train, around: tuple[str, ...] = ()) -> None:
        dialog = TrainDialog(self, self.entries, train, around or train.tracks)
        if dialog.exec():
            self.put_train(dialog.train, train.id if train.name else None)
        dialog.deleteLater()

    def move_train(self, train: Train, track: str) -> None:
        if track in train.tracks:
            return
        moved = replace(train, tracks=(track,))
        if len(train.tracks) > 1 or train.movement:
            self.edit_train(moved)  # Its length or its authority must be looked at again.
        else:
            self.put_train(moved, train.id)

    def put_train(self, train: Train | None, instead_of: str | None) -> None:
        try:
            entries = self.entries.with_train(train, instead_of)
        except InputError as error:
            tell(self, "The train was not changed.", error)
            return
        if train and not train.movement and entries.train is None:
            entries = entries.choosing_train(train.id)
        self.history.change(f"place {train.name}" if train else "remove a train", entries)

    def choose_train(self, id: str) -> None:
        """A movement already being tested is given up only once another's limit is clicked."""
        chosen = self.entries if id == self.entries.draft.train else self.entries.choosing_train(id)
        if not self.entries.draft.to:
            self.history.change("choose the train", chosen)
        self.view.use(ChooseLimit(self, chosen))
        self.view.setFocus()
        self.hint.say(self.view.gesture.hint)
        self._light([id])

    def preview(self, tried: Entries | None, lit: str) -> None:
        if tried:
            self._show(tried, tried.result(), preview=True)
        else:
            self._show(self.entries, self.result)
        self._light([lit])

    def choose_limit(self, id: str, entries: Entries | None = None) -> None:
        self.history.change("choose the limit", (entries or self.entries).aiming_at(id))
        self.refresh()
        if unticked := [box for box in self.form.ticks.values() if not box.isChecked()]:
            unticked[0].setFocus()

    def open_checklist(self) -> None:
        from stationlimits.desktop.preview import Preview  # These two are slow to import.
        from stationlimits.documents.checklist import checklist_pdf

        verdict, now = self.result, datetime.now().astimezone()
        if not isinstance(verdict, Verdict):
            return

        def make(training: bool) -> bytes:
            return checklist_pdf([verdict], training=training, when=now, fictional=self.fictional)

        name = file_name(verdict._measures.train.name, verdict.outcome, f"{now:%Y%m%d %H%M}")
        preview = Preview(self, "Checklist", make, self.settings.folder / f"{name}.pdf", self.fictional)
        preview.exec()
        preview.deleteLater()


def _next_step(entries: Entries) -> str:
    if not entries.situation.trains:
        return "Click a track to place a train."
    return (
        "Click the train, then its limit; or type the limit."
        if entries.train
        else "Click a train at a stand."
    )
