"""Overrun protection for one signal, set of catchpoints or buffer stop."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, QSize, QTimer
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from stationlimits.desktop.layout.overrun.conditions_form import ConditionsForm, number_box
from stationlimits.desktop.layout.overrun.plot_view import HINT, PlotView
from stationlimits.desktop.layout.overrun.run_dialog import RunDialog
from stationlimits.desktop.layout.overrun.trips_table import TripsTable
from stationlimits.desktop.task_runner import TaskRunner
from stationlimits.desktop.widgets.basic import (
    HintLine,
    ask,
    button,
    combo,
    file_name,
    label,
    run_dialog,
    show_message,
)
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, panel, vbox
from stationlimits.desktop.widgets.findings_list import FindingsList, Row
from stationlimits.desktop.widgets.pdf_preview import show_pdf
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.desktop.widgets.theme import icon
from stationlimits.diagram.shapes import Ink
from stationlimits.engineering.overrun.approach import Approach, Trainstop
from stationlimits.engineering.overrun.measuring import Site
from stationlimits.engineering.overrun.proposal import LOWEST_TIMING_SPEED, MOST_TRAINSTOPS
from stationlimits.engineering.overrun.study import Protection, Study
from stationlimits.engineering.overrun.trips import ApproachTrips
from stationlimits.layouts.editing.overrun_trainstops import protect
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError

_LOOKS = {
    Protection.PROTECTED: ("check-circle", Ink.PROCEED),
    Protection.PARTLY: ("alert", Ink.DOUBT),
    Protection.NOT_PROTECTED: ("close-octagon", Ink.STOP),
    Protection.UNDETERMINED: ("help-circle", Ink.DOUBT),
}


class OverrunDialog(QDialog):
    """Studies one site. Once closed, `made` is the changed layout, or `wanted` the things to fill in."""

    def __init__(self, parent: QWidget | None, drawing: Layout, site: Site, folder: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Overrun protection for {site.title}")
        self._drawing, self._site, self._folder = drawing, site, folder
        self._trainstops = site.trainstops
        self._chosen: str | None = None
        self._outcome: ApproachTrips | None = None
        self.study: Study | None = None
        self.made: Layout | None = None
        self.wanted: tuple[str, ...] = ()

        self.mark, self.verdict, self.headline = label(), label(), label(wrap=True)
        self.verdict.setStyleSheet("font-size: 18px; font-weight: bold")
        self.plot, self.table, self.hint = PlotView(), TripsTable(), HintLine()
        self.paths = combo("Approach", [(each.name, None) for each in site.approaches])
        if len(site.approaches) != 1 or site.missing:
            self.paths.insertItem(0, "Every approach, showing the worst")
            self.paths.setCurrentIndex(0)
        self.form, self.notes = ConditionsForm(site), FindingsList("What to enter, and what was assumed")
        self.steps = number_box("Steps down in speed", "", 1, MOST_TRAINSTOPS, 1)
        self.steps.setSpecialValueText("Fewest")
        self.steps.setToolTip("Ask for more than the fewest, to bring the speed down in stages")
        self.timing = number_box("Timing speed of the chosen trainstop", "km/h", LOWEST_TIMING_SPEED, 200, 5)
        self.propose_button = button("P&ropose trainstops", self._propose, primary=True)
        self.reset_button = button("Start a&gain", lambda: self._try(site.trainstops))
        self.run_button = button("Ru&n a train…", self._run_train)
        self.run_button.setToolTip("Watch the signals, arms and timers work on the approach that is shown")
        self.add_button = button("&Add to the layout", self._add)
        self.print_button = button("&Print…", self._print)
        self._pause = QTimer(self, singleShot=True, interval=300)
        self._runner = TaskRunner(self, "overrun")
        self._arrange()

        self.finished.connect(self._runner.cancel)
        self._pause.timeout.connect(self._show_notes)
        self.form.changed.connect(self._refresh)
        self.paths.currentIndexChanged.connect(self._refresh)
        self.plot.moved.connect(self._move)
        self.plot.dropped.connect(self._refresh)
        self.plot.chose.connect(self._choose)
        self.table.chose.connect(self._choose)
        self.timing.valueChanged.connect(self._retime)
        self.notes.entered_by_key.connect(self._go_to)
        self.notes.itemDoubleClicked.connect(self._go_to)
        self.resize(QSize(1280, 680).boundedTo(self.screen().availableSize() * 0.96))
        self._refresh()
        self.plot.setFocus()

    def _arrange(self) -> None:
        top = hbox(self.mark, self.verdict, 8, (self.headline, 1))
        side = panel(vbox(self.paths, self.form, self.notes, margins=(6, 0, 0, 0)), width=340)
        middle = hbox((vbox(self.plot, self.hint, self.table), 1), side)
        steps, timing = label("&How many"), label("&Timing speed")
        steps.setBuddy(self.steps)
        timing.setBuddy(self.timing)
        trying = (self.propose_button, 8, steps, self.steps, 8, timing, self.timing, 8, self.reset_button)
        tools = hbox(
            *trying,
            STRETCH,
            self.run_button,
            self.add_button,
            self.print_button,
            button("Close", self.reject),
        )
        vbox(top, (middle, 1), tools, on=self)
        # Enter ends the typing of a figure. It must not also press a button.
        for push in self.findChildren(QPushButton):
            push.setAutoDefault(False)

    @property
    def _only(self) -> Approach | None:
        at = self.paths.currentIndex() - (self.paths.count() - len(self._site.approaches))
        return self._site.approaches[at] if at >= 0 else None

    @property
    def _movable(self) -> Trainstop | None:
        trips = self._outcome.trips if self._outcome else ()
        shown = (trip.trainstop for trip in trips if trip.trainstop and trip.trainstop.intermediate)
        return next((each for each in shown if each.id == self._chosen), None)

    def _try(self, trainstops: tuple[Trainstop, ...]) -> None:
        self._trainstops = trainstops
        self._refresh()

    def _refresh(self) -> None:
        self._show()
        self._show_notes()

    def _show_notes(self) -> None:
        """Shows the notes. Their simulation is too slow for every step of a move, so it waits for a pause."""
        self._pause.stop()
        self.notes.show_rows(self._rows())

    def _show(self) -> None:
        self._runner.cancel()  # A proposal or a sheet that is still being made is of the old figures.
        study: Study | None
        try:
            study = self.study = Study(self._site, self.form.conditions, self._trainstops, self._only)
            result, headline = study.result, study.headline()
        except InputError:
            study = self.study = None
            result, headline = Protection.UNDETERMINED, "Choose the braking to use."
        # A drag stays on the approach that it began on, even once another is worse.
        held = self._outcome.approach if self._outcome and self.plot.dragging else None
        outcomes = study.outcomes if study else ()
        self._outcome = next((o for o in outcomes if o.approach is held), study.worst if study else None)
        self.mark.setPixmap(icon(*_LOOKS[result]).pixmap(28, 28))
        self.verdict.setText(result)
        self.headline.setText(headline)
        self.hint.say(HINT if any(each.timing for each in self._trainstops) else self._first_hint(result))
        self.propose_button.setEnabled(bool(outcomes))
        self.steps.setEnabled(bool(outcomes))
        self.run_button.setEnabled(bool(outcomes))
        self.print_button.setEnabled(bool(outcomes))
        self.reset_button.setEnabled(self._trainstops != self._site.trainstops)
        self.add_button.setEnabled(bool(study and study.changes))
        self._choose(self._chosen)

    def _first_hint(self, result: Protection) -> str:
        if result is Protection.NOT_PROTECTED:
            return "Propose trainstops finds the fewest intermediate trainstops that would protect it."
        if result is Protection.PARTLY:
            return "The notes on the right say what would cover a train starting from rest."
        if self._site.missing:
            return "Double-click an entry on the right, or press Enter on it, to go and fill it in."
        return "There are no intermediate trainstops on the approach."

    def _rows(self) -> list[Row]:
        rows = [Row("pencil", Ink.DOUBT, each.message, things=(each.subject,)) for each in self._site.missing]
        tracks = tuple(dict.fromkeys(row.things[0] for row in rows if row.things[0] in self._drawing.tracks))
        if len(tracks) > 1:
            words = f"Select all {len(tracks)} of these tracks, to enter a figure for them at once."
            rows.insert(0, Row("select-group", Ink.PATH, words, things=tracks))
        if self.study and self._outcome:
            if self._only is None and len(self.study.outcomes) > 1:
                rows.append(Row("source-branch", Ink.MUTED, f"Shown: {self._outcome.approach.name}."))
            rows += [Row("information-outline", Ink.DOUBT, words) for words in self.study.cautions()]
            rows.append(Row("train", Ink.MUTED, self.study.simulation_words()))
        return rows

    def _choose(self, id: str | None) -> None:
        self._chosen, study, outcome = id, self.study, self._outcome
        self.plot.show_outcome((outcome, study.conditions) if study and outcome else None, id)
        self.table.show_trips(outcome.shown if outcome else (), id)
        self.timing.setEnabled(self._movable is not None)
        with QSignalBlocker(self.timing):
            if self._movable and self._movable.timing:
                self.timing.setValue(self._movable.timing.speed)
            else:
                self.timing.clear()

    def _move(self, id: str, to: float) -> None:
        if self.study and self._outcome and self._movable and self._movable.id == id:
            self._trainstops = self.study.moved(self._movable, self._outcome.approach, to).trainstops
            self._show()
            self._pause.start()

    def _retime(self, speed: float) -> None:
        if self.study and self._movable:
            self._try(self.study.retimed(self._movable, speed).trainstops)

    def _propose(self) -> None:
        assert self.study is not None
        study, asked, run_up = self.study, int(self.steps.value()), self.form.run_up.isChecked()
        self.hint.say("Looking for the fewest trainstops…")
        self._runner.start_latest(
            lambda _: study.proposed(asked, run_up).trainstops,
            partial(self._show_proposal, asked),
            self._show_failure,
        )

    def _show_failure(self, error: BaseException) -> None:
        self._show()
        if not isinstance(error, InputError):
            raise error
        show_message(self, "Intermediate trainstops cannot protect it.", error)

    def _show_proposal(self, asked: int, found: tuple[Trainstop, ...]) -> None:
        new = [each for each in found if each.proposed]
        self._chosen = new[0].id if new else None
        self._try(found)
        self.plot.setFocus()
        partly = self.study is not None and self.study.result is Protection.PARTLY
        if partly and self.form.run_up.isChecked():
            self.hint.say("No arrangement was found that also covers a train starting from rest.")
        elif not new:
            self.hint.say(f"No more trainstops are needed{' for a running train' if partly else ''}.")
        elif len(new) < asked:
            self.hint.say(f"The speed comes down in {len(new)}, as no arrangement of {asked} was found.")

    def _add(self) -> None:
        assert self.study is not None
        every = replace(self.study, only=None)
        if every.result not in (Protection.PROTECTED, Protection.PARTLY) and not ask(
            self,
            "Change the layout all the same?",
            f"{every.result}. {every.headline()}",
            ["Change it"],
            careful=True,
        ):
            return
        with reporting(self, "The layout was not changed."):
            self.made = protect(self._drawing, self.study.changes)
            self.accept()

    def _run_train(self) -> None:
        assert self._outcome is not None
        run_dialog(RunDialog(self, self._drawing, self._outcome.approach, self._site.figures))

    def _go_to(self) -> None:
        if (row := self.notes.chosen) and row.things:
            self.wanted = row.things
            self.reject()

    def _print(self) -> None:
        assert self.study is not None
        layout, study = self._drawing, self.study
        self.hint.say("Making the calculation sheet…")
        self._runner.start(lambda _: _sheet(layout, study), self._preview)

    def _preview(self, pdf: bytes) -> None:
        self._show()
        file = self._folder / f"{file_name('overrun', self._site.title)}.pdf"
        show_pdf(self, "Calculation sheet", pdf, file)


def _sheet(layout: Layout, study: Study) -> bytes:
    from stationlimits.documents.overrun_sheet import overrun_pdf  # ReportLab is slow to import.

    return overrun_pdf(layout, study)
