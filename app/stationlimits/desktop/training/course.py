"""The course: every scenario and shift by topic, a trainee's progress, and the ways to take each."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from stationlimits.desktop.training.course_list import CourseList, Entry
from stationlimits.desktop.training.page import Page, paragraph
from stationlimits.desktop.widgets.basic import button, combo, label
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, vbox
from stationlimits.desktop.widgets.diagram_view import DiagramView
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Ink
from stationlimits.railway.situation import Situation
from stationlimits.support.errors import InputError
from stationlimits.training.marking.results import Trainee
from stationlimits.training.records.location import (
    lessons_attempted,
    shift_key,
    trainee_names,
    unfinished_lessons,
)
from stationlimits.training.records.standing import Standing, standings
from stationlimits.training.scenarios.reader import all_scenarios
from stationlimits.training.scenarios.scenario import Scenario
from stationlimits.training.shifts.file import all_shifts
from stationlimits.training.shifts.journal import has_journals
from stationlimits.training.shifts.shift import Shift

_Row = Scenario | Shift | InputError
_UNFINISHED = "An assessment of this scenario is unfinished. Opening its answers would end that attempt."


class Course(QWidget):
    """Lists the scenarios and shifts, with a picture of the selected one and the ways to take it."""

    walk = Signal(object)
    assess = Signal(object)
    edit = Signal(object)
    worksheet = Signal(object)
    answer_key = Signal(object)
    work_shift = Signal(object)
    assess_shift = Signal(object)
    edit_shift = Signal(object)

    def __init__(self, open_shared: Callable[[], None], resume: Callable[[], None]) -> None:
        super().__init__()
        self.rows: list[_Row] = []
        self.shared: list[Scenario | Shift] = []
        self._unfinished: set[str] = set()
        self._standings: dict[str, Standing] | None = None
        self.list, self.trainee = CourseList(), combo("Show the progress of")
        self.view, self.about = DiagramView(), Page("About the scenario")
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.resume = button("&Resume an assessment…", resume, primary=True)
        self.buttons = {
            "walk": button("&Walk through", lambda: self.walk.emit(self.chosen), primary=True),
            "assess": button("Assess a &trainee…", lambda: self.assess.emit(self.chosen)),
            "worksheet": button("Work&sheet…", lambda: self.worksheet.emit(self.chosen)),
            "key": button("Answer &key…", lambda: self.answer_key.emit(self.chosen)),
            "edit": button("A&dapt…", lambda: self.edit.emit(self.chosen)),
        }
        self.shift_buttons = {
            "work": button("&Work it for practice", lambda: self.work_shift.emit(self.chosen), primary=True),
            "assess": button("Assess a &trainee…", lambda: self.assess_shift.emit(self.chosen)),
            "edit": button("A&dapt…", lambda: self.edit_shift.emit(self.chosen)),
        }
        self.resume_shift, self.generate = QPushButton("Resu&me a shift…"), QPushButton("&Generate a shift…")
        self.resume_shift.setProperty("primary", True)
        for each in (self.resume, self.resume_shift, *self.shift_buttons.values()):
            each.hide()
        whose = label("&Progress of")
        whose.setBuddy(self.trainee)
        heading = hbox(whose, (self.trainee, 1))
        more = hbox(self.generate, button("&Open a shared file…", open_shared), spacing=6)
        left = vbox(heading, (self.list, 1), self.resume, self.resume_shift, more, spacing=6)
        walk, assess, *others = self.buttons.values()
        *sitting, adapt = self.shift_buttons.values()
        grid = QGridLayout(self)
        grid.setContentsMargins(10, 8, 10, 2)
        grid.setHorizontalSpacing(12)
        grid.addLayout(left, 0, 0, 3, 1)
        grid.addWidget(self.view, 0, 1)
        grid.addWidget(self.about, 1, 1)
        grid.addLayout(hbox(walk, assess, *sitting, STRETCH, *others, adapt, spacing=6), 2, 1)
        grid.setRowStretch(0, 2)
        grid.setRowStretch(1, 1)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(1, 2)
        self.setFocusProxy(self.list)
        self.list.currentRowChanged.connect(self.show_chosen)
        self.trainee.activated.connect(self.show_progress)
        self.list.itemActivated.connect(self._take)

    @property
    def chosen(self) -> _Row | None:
        return None if self.list.place is None else self.rows[self.list.place]

    def _take(self) -> None:
        (self.shift_buttons["work"] if isinstance(self.chosen, Shift) else self.buttons["walk"]).click()

    def reload(self) -> None:
        (scenarios, errors), (shifts, damaged) = run_blocking(
            "Reading the course…", lambda: (all_scenarios(), all_shifts())
        )
        self._show_rows([*scenarios, *shifts, *self.shared, *errors, *damaged], self.list.place or 0)

    def add_shared(self, scenario: Scenario | Shift) -> None:
        rows = self.rows
        if scenario not in rows:
            self.shared.append(scenario)
            rows = [*rows, scenario]
        self._show_rows(rows, rows.index(scenario))

    def show_progress(self) -> None:
        """Reads the records again: who there is, what is unfinished, and the chosen trainee's results."""
        names, chosen = trainee_names(), self.trainee.currentData()
        self.trainee.clear()
        self.trainee.addItem("Nobody" if names else "No trainees yet")
        for id, name in names.items():
            self.trainee.addItem(name, id)
        self.trainee.setCurrentIndex(max(0, self.trainee.findData(chosen)))
        self.trainee.setEnabled(bool(names))
        self._unfinished, self._standings = unfinished_lessons(), None
        self.resume.setVisible(bool(self._unfinished))
        self.resume_shift.setVisible(has_journals())
        if chosen in names:
            with reporting(self, "The trainee's progress cannot be shown."):
                self._standings = run_blocking("Reading the records…", lambda: _standings_of(chosen))
        self.refresh()

    def refresh(self) -> None:
        self._show_rows(self.rows, self.list.place or 0)

    def _show_rows(self, rows: list[_Row], current: int) -> None:
        self.rows = rows
        self.list.show_entries([_entry(row) for row in rows], self._standings, current)
        self.show_chosen()

    def show_chosen(self) -> None:
        chosen = self.chosen
        for each in self.buttons.values():
            each.setEnabled(isinstance(chosen, Scenario))
            each.setVisible(not isinstance(chosen, Shift))
        for each in self.shift_buttons.values():
            each.setVisible(isinstance(chosen, Shift))
        self.view.setVisible(isinstance(chosen, Scenario | Shift))
        if isinstance(chosen, Shift):
            self._show_shift(chosen)
        elif isinstance(chosen, Scenario):
            self._show_scenario(chosen)
        else:
            headline = "This file cannot be used. The others can." if chosen else "There are no scenarios."
            self.about.show_paragraphs([paragraph(headline, Ink.DOUBT, True), paragraph(str(chosen or ""))])

    def _show_shift(self, shift: Shift) -> None:
        trains = tuple(each.train for each in shift.timetable if each.enters == 0)
        picture = Picture(shift.analysis, Situation(trains=trains, assume_normal=True), hints=False)
        self.view.show_picture(picture, Overlay())
        self.view.fit(picture.home(trains[0].tracks if trains else ()))
        time = f"{shift.minutes} minutes from {shift.time_of(0)}"
        count = _counted(sum(not each.train.vehicles for each in shift.timetable), "train")
        size = " · ".join(filter(None, (shift.analysis.layout.name, time, count)))
        self.about.show_paragraphs(
            [paragraph(shift.title, bold=True), paragraph(size, Ink.MUTED), paragraph(shift.briefing)]
        )

    def _show_scenario(self, chosen: Scenario) -> None:
        situation, questions = chosen.steps[0].situation, sum(step.is_question for step in chosen.steps)
        picture = Picture(chosen.analysis, situation, hints=False)
        self.view.show_picture(picture, Overlay())
        self.view.fit(picture.home(situation.trains[0].tracks if situation.trains else ()))
        self.buttons["assess"].setEnabled(questions > 0)
        counts = f"{_counted(len(chosen.steps), 'step')}, {_counted(questions, 'question')}"
        size = " · ".join(filter(None, (chosen.analysis.layout.name, counts)))
        self.about.show_paragraphs(
            [
                paragraph(chosen.title, bold=True),
                paragraph(size, Ink.MUTED),
                paragraph(_UNFINISHED if chosen.id in self._unfinished else "", Ink.DOUBT),
                paragraph(chosen.summary),
                paragraph(chosen.source, Ink.MUTED),
            ]
        )


def _entry(row: _Row) -> Entry:
    if isinstance(row, Shift):
        return Entry("Shifts against the clock", row.title, shift_key(row.id))
    if isinstance(row, InputError):
        return Entry("Damaged files", row.file.name if row.file else "A scenario")
    return Entry(row.topic or "Your own", f"{row.order}.  {row.title}" if row.order else row.title, row.id)


def _standings_of(trainee: int) -> dict[str, Standing]:
    from stationlimits.training.records.records import Records  # SQLModel is slow to import.

    return standings(Records().attempts(Trainee(trainee, "")), lessons_attempted())


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
