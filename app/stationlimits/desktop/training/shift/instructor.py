"""The instructor's window: the railway as it truly is, and the means to upset it."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QCheckBox, QFormLayout, QSlider, QWidget

from stationlimits.desktop.training.shift.clock import Clock
from stationlimits.desktop.training.shift.offer_menu import act
from stationlimits.desktop.training.shift.party_box import PartyChoice
from stationlimits.desktop.training.shift.radio import Conversation
from stationlimits.desktop.training.shift.timetable import Timetable
from stationlimits.desktop.training.shift.true_diagram import TrueDiagram
from stationlimits.desktop.widgets.basic import HintLine, button, label, line_edit
from stationlimits.desktop.widgets.boxes import NO_MARGINS, above_and_below, hbox, vbox
from stationlimits.desktop.widgets.search import Search
from stationlimits.railway.names import Names
from stationlimits.training.shifts.actions import MakeCall, Note
from stationlimits.training.shifts.run import Run

_LONGEST_WORDS = 400


class InstructorWindow(QWidget):
    """Watches one run. It has no parent and no dialogs, so it and the trainee never hold each other up."""

    # Carries the second of the shift to go back to.
    rewind_wanted = Signal(int)

    def __init__(self, run: Run) -> None:
        super().__init__()
        self._run, self.hint = run, HintLine()
        self._do = partial(act, run, self.hint)
        self.setWindowTitle(f"Instructor: {run.shift.title} – Station Limits")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.resize(1280, 680)
        self.clock, self.view = Clock(run, adjustable=True), TrueDiagram(run, self.hint, self._do)
        self.search = Search(self.view.menus.open_menu, lambda: (Names(run.shift.analysis), ()))
        self.search.setPlaceholderText("Fail or mend by name")
        self.back = QSlider(Qt.Orientation.Horizontal)
        self.back.setMaximum(0)
        self.back.setSingleStep(10)
        self.back.setPageStep(60)
        self.back.setAccessibleName("The time to rewind to")
        self.rewind = button("", lambda: self.rewind_wanted.emit(self.back.value()))
        self.party, self.emergency = PartyChoice(run, "Who calls"), QCheckBox("&Emergency")
        self.words = line_edit("What the caller says", "What they say", _LONGEST_WORDS)
        self.note = line_edit("A note for the debrief", "For the debrief", _LONGEST_WORDS)
        self.waiting, self.conversation = label(role="muted", wrap=True), Conversation(run)
        self._arrange()
        self.words.returnPressed.connect(self._call)
        self.note.returnPressed.connect(self._note)
        self.back.valueChanged.connect(self._offer_rewind)
        run.changed.listen(self._show_run)
        self._show_run()
        self.view.setFocus()

    def _arrange(self) -> None:
        caption = HintLine()
        caption.say("INSTRUCTOR. Keep this window out of the trainee's sight.", role="practice")
        bar = hbox(self.clock, (caption, 1), self.search, margins=(10, 2, 10, 2), spacing=8)
        form = QFormLayout()
        form.addRow("Go back", hbox((self.back, 1), self.rewind))
        form.addRow("Call as", hbox((self.party.box, 1), self.emergency))
        form.addRow("", hbox((self.words, 1), button("&Call", self._call)))
        form.addRow("Note", hbox((self.note, 1), button("&Note it", self._note)))
        form.addRow(self.waiting)
        below = hbox((vbox(form, margins=NO_MARGINS), 1), (self.conversation, 1), (Timetable(self._run), 1))
        above_and_below(self, [bar, (self.view, 1), self.hint], below, 0.36)

    def closeEvent(self, event: QCloseEvent) -> None:
        """A trainee who is being assessed cannot start the clock, or slow it."""
        if self._run.assessment:
            self._run.paused, self._run.speed = False, 1

    def _show_run(self) -> None:
        run, at_end = self._run, self.back.value() == self.back.maximum()
        if not self.back.isSliderDown():
            self.back.setMaximum(int(run.now))
            if at_end:
                self.back.setValue(self.back.maximum())
        self._offer_rewind()
        unanswered = ", ".join(call.party.label for call in run.waiting)
        self.waiting.setText(f"Not yet answered: {unanswered}." if unanswered else "No call is waiting.")

    def _offer_rewind(self) -> None:
        self.rewind.setText(f"&Rewind to {self._run.shift.time_of(self.back.value(), seconds=True)}")
        earlier = self.back.value() < self.back.maximum()
        self.rewind.setEnabled(earlier)
        self.view.look_back(self.back.value() if earlier else None)

    def _call(self) -> None:
        if not (words := " ".join(self.words.text().split())):
            self.hint.say("Type what the caller says.", error=True)
        elif self._do(MakeCall(self.party.chosen.name, words, self.emergency.isChecked())):
            self.words.clear()
            self.emergency.setChecked(False)
            self.hint.say("The call is in the trainee's queue.")

    def _note(self) -> None:
        if self._do(Note(" ".join(self.note.text().split()) or "The instructor noted this moment.")):
            self.note.clear()
            self.hint.say(f"Noted at {self._run.shift.time_of(self._run.now, seconds=True)}.")
