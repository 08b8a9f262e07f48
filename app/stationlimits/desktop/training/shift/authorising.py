"""Issuing in a shift, where the driver's read-back is heard, and an assessment hides the verdict."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from stationlimits.authority.in_force import InForce
from stationlimits.desktop.desk.actions import Actions
from stationlimits.desktop.desk.authorising import Authorising
from stationlimits.desktop.desk.dialogs.authority_dialogs import ReadBackDialog
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training.answer_panel import ChoicesDialog
from stationlimits.desktop.widgets.basic import label
from stationlimits.desktop.widgets.boxes import NO_MARGINS, STRETCH, hbox, panel, vbox
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.railway.situation import Request
from stationlimits.support.errors import InputError
from stationlimits.training.marking.choices import instruction_choices
from stationlimits.training.shifts.actions import Confirm, Correct, Issue
from stationlimits.training.shifts.authorising import require_a_speed
from stationlimits.training.shifts.run import Run
from stationlimits.training.step_words import request_words


class TraineeSettings(Settings):
    """The workstation's settings, but a name typed in a shift never becomes the live Desk's controller."""

    def __init__(self, trainee: str) -> None:
        super().__init__()
        self._trainee = trainee

    @property
    def controller(self) -> str:
        return self._trainee

    @controller.setter
    def controller(self, name: str) -> None:
        self._trainee = name


class InstructionsDialog(ChoicesDialog):
    """Issues an authority in an assessment, with the instructions that the trainee ticks, as in a lesson."""

    def __init__(self, parent: QWidget, run: Run, request: Request, words: str, again: int | None) -> None:
        title = "Authorise it to move on" if again else "Issue this authority"
        prompt = f"{words}\nTick the instructions that you give the driver."
        super().__init__(parent, title, instruction_choices(run.shift.analysis.layout), prompt, "Issue")
        self._run, self._request, self._again = run, request, again

    def read(self) -> None:
        super().read()
        self._run.do(Issue(self._request, self._again, self.choices.ticked))


class HearingDialog(ReadBackDialog):
    """The Desk's read-back dialog, with what the driver says beside the words that were given."""

    def __init__(self, parent: QWidget, run: Run, authority: InForce) -> None:
        authorities, number = run.desk.authorities, authority.number
        super().__init__(
            parent, authority, authorities.script(number), authorities.limit_line(number), True, None
        )
        self._run, self._number = run, number
        self.setMinimumWidth(1100)
        self.heard = label(wrap=True)
        self.heard.setAccessibleName("The driver's read-back")
        self.heard.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.heard.setStyleSheet("font-size: 16px;")
        self.form.setRowVisible(self.heading, False)
        said = vbox(label("YOU SAY", "heading"), self._scroll.takeWidget(), STRETCH)
        heard = vbox(label("YOU HEAR", "heading"), (self.heard, 1))
        self._call = panel(hbox((said, 1), (heard, 1), margins=NO_MARGINS, spacing=24))
        self._scroll.setWidget(self._call)
        self.form.setRowVisible(self.driver.parentWidget() or self.driver, False)
        self.wrong_button.clicked.connect(self._correct)
        self._hear()

    def _hear(self) -> None:
        self.heard.setText("\n".join(self._run.read_back(self._number)))

    def _correct(self) -> None:
        with reporting(self, "The driver was not corrected."):
            self._run.do(Correct(self._number))
            self._hear()
            self.say_again()
            if self.ok.isEnabled():
                self.error.setText("You have given the words again. This is the driver's new read-back.")


class ShiftAuthorising(Authorising):
    """The dialogs of an authority's life, for a shift's desk."""

    def __init__(self, parent: QWidget, run: Run, settings: Settings) -> None:
        super().__init__(parent, run.desk, settings)
        self._run = run

    def actions_for(self, authority: InForce) -> Actions:
        """Without the last, which reprints a checklist that an assessment must not show."""
        return super().actions_for(authority)[:-1]

    def issue(self) -> None:
        if not self._run.assessment:
            super().issue()
            return
        with reporting(self._parent, "Nothing was issued."):
            entries = self._desk.entries
            if (request := entries.request()) is None:
                raise InputError("Name the limit first: click the train and then its limit, or type it.")
            require_a_speed(request)
            self._instruct(request, request_words(entries.analysis, entries.whole, request))

    def _authorise_again(self, number: int) -> None:
        if not self._run.assessment:
            super()._authorise_again(number)
            return
        with reporting(self._parent, "It was not authorised again."):
            authority = self._desk.sync.recorded.authority(number)
            self._instruct(authority.request, f"{authority.movement}.", number)

    def _instruct(self, request: Request, words: str, again: int | None = None) -> None:
        issued = InstructionsDialog(self._parent, self._run, request, words, again).ask()
        if issued and (authority := self._desk.entries.authority_of(request.train)):
            self.read_back(authority)

    def read_back(self, authority: InForce) -> None:
        self.reading_back.emit(authority.number)
        obstacle = partial(self._desk.authorities.why_not_to_say, authority)
        with reporting(self._parent, "The read-back was not recorded."):
            if self.ask_unless(obstacle, HearingDialog(self._parent, self._run, authority)):
                self._run.do(Confirm(authority.number))
