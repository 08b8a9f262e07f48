"""Writing a scenario: record steps from the Desk, add the words, try it, and share it."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QListWidget, QPushButton

from stationlimits.authority.verdict import Verdict
from stationlimits.desk.desk import Desk
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training.step_form import StepForm
from stationlimits.desktop.training.writing_page import WritingPage
from stationlimits.desktop.widgets.basic import (
    button,
    label,
    line_edit,
    show_text,
)
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.desktop.widgets.boxes import above_and_below, hbox, vbox
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.diagram.overlay import overlay_of, overlay_of_others
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout
from stationlimits.railway.movements import Movements
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.editing import (
    SCENARIO_FILES,
    following_step,
    recorded_step,
)
from stationlimits.training.scenarios.reader import MAX_STEPS, MAX_TITLE, MAX_WORDS
from stationlimits.training.scenarios.scenario import Scenario, ScenarioStep, StepKind, step_verdict
from stationlimits.training.step_words import author_note

_START = "Set the scene on the Desk, then record it. A movement entered there becomes a decision."


class Authoring(WritingPage[Scenario]):
    """The page on which a scenario is written."""

    def __init__(self, desk: Desk, settings: Settings) -> None:
        blank = Scenario("", "", LayoutAnalysis(Layout("")), ())
        super().__init__(SCENARIO_FILES, blank, settings)
        self._desk = desk
        self._drawn: object = None
        self._note = ""
        self._fitted: LayoutAnalysis | None = None
        self.title = line_edit("Title", "Title", MAX_TITLE)
        self.summary = line_edit("Summary", "What it teaches, in a sentence", MAX_WORDS)
        self.form = StepForm()
        self.note = label(role="muted", wrap=True)
        self.steps = QListWidget()
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.setAccessibleName("Steps")
        self.buttons |= {
            "new": button("&New", lambda: self.start(blank)),
            "record": button("&Record from the Desk", self.record_step, primary=True),
            "radio": button("Add a radio &call", partial(self._add, StepKind.RADIO)),
            "read-back": button("Add a read-&back", partial(self._add, StepKind.READ_BACK)),
            "up": button("Move &up", partial(self._move, -1)),
            "down": button("Move d&own", partial(self._move, 1)),
            "delete": button("&Delete", self._delete),
        }
        self._arrange()
        self.title.textEdited.connect(lambda text: self._describe(title=text, summary=self.summary.text()))
        self.summary.textEdited.connect(lambda text: self._describe(title=self.title.text(), summary=text))
        self.steps.currentRowChanged.connect(self._show_step)
        self.form.edited.connect(self._reword)
        self.history.changed.connect(self._refresh)
        self._refresh()
        self._say_if_recovered()

    def _arrange(self) -> None:
        def buttons(*keys: str) -> list[QPushButton]:
            return [self.buttons[key] for key in keys]

        files = buttons("new", "try", "save", "share")
        bar = hbox((self.title, 2), (self.summary, 3), *files, margins=(10, 4, 10, 4), spacing=6)
        adding, ordering = buttons("record", "radio", "read-back"), buttons("up", "down", "delete")
        left = vbox(hbox(*adding), (self.steps, 1), hbox(*ordering))
        below = hbox((left, 2), (vbox((self.form, 1), self.note), 3))
        above_and_below(self, [bar, (self.view, 1), self.hint], below, 0.5)
        self.setFocusProxy(self.title)

    @property
    def modified(self) -> bool:
        return bool(self.history.value.steps) and super().modified

    def edit(self, written: Scenario) -> bool:
        if opened := super().edit(written):
            self.steps.setCurrentRow(0)
        return opened

    def record_step(self) -> bool:
        """Add what is on the Desk after the selected step."""
        entries, written = self._desk.entries, self.history.value
        with reporting(self, "The step was not recorded."):
            if written.steps and entries.analysis.layout != written.analysis.layout:
                raise InputError(
                    "The Desk has a different layout from this scenario's. Open that layout on the Desk, "
                    "or start a new scenario."
                )
            situation = replace(entries.whole, now=entries.now, held=())
            record = partial(
                recorded_step, entries.analysis, situation, entries.request(), first=not written.steps
            )
            step = run_blocking("Recording the step…", record)
            if isinstance(shown := entries.result(), Verdict) and shown.outcome is not step.expect:
                raise InputError(
                    "The Desk's verdict depends on the register, which a scenario does not carry."
                )
            self._insert(step, written.analysis if written.steps else entries.analysis)
            return True
        return False

    def _add(self, kind: StepKind) -> None:
        written = self.history.value
        try:
            self._insert(
                following_step(written.analysis, written.steps[self.steps.currentRow()], kind),
                written.analysis,
            )
        except InputError as error:
            self.hint.say(error.cause, error=True)

    def _insert(self, step: ScenarioStep, analysis: LayoutAnalysis) -> None:
        written, at = self.history.value, self.steps.currentRow() + 1
        if len(written.steps) >= MAX_STEPS:
            raise InputError(f"A scenario may have up to {MAX_STEPS} steps.")
        steps = (*written.steps[:at], step, *written.steps[at:])
        self.history.change("add a step", replace(written, analysis=analysis, steps=steps))
        self.steps.setCurrentRow(at)
        self.form.words.setFocus()

    def _with_steps(self, words: str, steps: list[ScenarioStep], typing: bool = False) -> None:
        self.history.change(words, replace(self.history.value, steps=tuple(steps)), typing)

    def _move(self, by: int) -> None:
        steps, at = list(self.history.value.steps), self.steps.currentRow()
        steps.insert(at + by, steps.pop(at))
        self._with_steps("move a step", steps)
        self.steps.setCurrentRow(at + by)

    def _delete(self) -> None:
        steps = list(self.history.value.steps)
        del steps[self.steps.currentRow()]
        self._with_steps("delete a step", steps)

    def _reword(self, step: ScenarioStep) -> None:
        steps, at = list(self.history.value.steps), self.steps.currentRow()
        steps[at] = replace(step, words=step.words[:MAX_WORDS], lesson=step.lesson[:MAX_WORDS])
        self._with_steps(f"change step {at + 1}", steps, typing=True)
        if steps[at] != step:
            self._show_step()
            self.hint.say(f"The words were cut to {MAX_WORDS:,} letters. Put the rest in another step.", True)

    def _describe(self, title: str, summary: str) -> None:
        self.history.change("describe it", replace(self.history.value, title=title, summary=summary), True)

    def _refresh(self) -> None:
        written, at = self.history.value, self.steps.currentRow()
        show_text(self.title, written.title)
        show_text(self.summary, written.summary)
        with QSignalBlocker(self.steps):
            self.steps.clear()
            for number, step in enumerate(written.steps, 1):
                self.steps.addItem(
                    f"{number}. {step.kind.label}: {' '.join(step.words.split()) or 'no words yet'}"
                )
            self.steps.setCurrentRow(min(max(at, 0), len(written.steps) - 1))
        self._show_step()

    def _show_step(self) -> None:
        written, at = self.history.value, self.steps.currentRow()
        step = written.steps[at] if at >= 0 else None
        for key in ("try", "save", "share", "radio", "delete"):
            self.buttons[key].setEnabled(step is not None)
        self.buttons["read-back"].setEnabled(bool(step and step.request))
        self.buttons["up"].setEnabled(at > 0)
        self.buttons["down"].setEnabled(0 <= at < len(written.steps) - 1)
        self.form.show_step((written.analysis, step) if step else None)
        self.hint.say(
            "Change the Desk and record again. A new step goes after the selected one." if step else _START
        )
        # Typing changes only words, and need not wait for the engine.
        facts = (written.analysis, step and replace(step, words="", speaker="", lesson=""))
        if facts != self._drawn:
            self._drawn = facts
            self._note = author_note(written.analysis, step) if step else ""
            self._draw(written.analysis, step)
        self.note.setText(self._note)

    def _draw(self, analysis: LayoutAnalysis, step: ScenarioStep | None) -> None:
        picture, overlay = Picture(analysis, step.situation if step else None), Overlay()
        try:
            if step and step.request:
                overlay = overlay_of(step_verdict(analysis, step))
            elif step:
                overlay = overlay_of_others(Movements(analysis, step.situation))
        except InputError as error:
            self._note = error.cause
        self.view.show_picture(picture, overlay)
        if step and analysis is not self._fitted:
            self._fitted, trains = analysis, step.situation.trains
            self.view.fit(picture.home(trains[0].tracks if trains else ()))
