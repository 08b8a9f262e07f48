"""The page on which a shift runs. It keeps the time, and the trainee's and the instructor's windows."""

from collections.abc import Callable
from functools import partial
from time import monotonic
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QApplication, QDialog, QMenu, QWidget

from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training.shift.ending import hand_over
from stationlimits.desktop.training.shift.instructor import InstructorWindow
from stationlimits.desktop.training.shift.launcher import ShiftLauncher
from stationlimits.desktop.training.shift.trainee_view import TraineeView
from stationlimits.desktop.training.shift.voice import Voice, has_a_voice
from stationlimits.desktop.widgets.basic import SPARES_OTHER_WINDOWS, ask, busy
from stationlimits.desktop.widgets.boxes import NO_MARGINS, vbox
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.railway.layout import Layout
from stationlimits.training.shifts.actions import Finish, Note
from stationlimits.training.shifts.calls import Call, Said
from stationlimits.training.shifts.run import Run

if TYPE_CHECKING:
    from stationlimits.training.records.records import Records

_TICK_MS, _DIALOG_CLOSES_MS = 200, 50
# A computer that has slept or stalled must not make the trains jump.
_LONGEST_TICK_SECONDS = 1.0


class ShiftPage(QWidget):
    """Runs one shift at a time. Its clock stops while another workspace is on show."""

    begun = Signal()
    left = Signal()
    # Carries the Review, and its Attempt if it is in the records.
    ended = Signal(object, object)

    def __init__(
        self,
        parent: QWidget,
        settings: Settings,
        records: Callable[[], "Records"],
        drawing: Callable[[], Layout],
    ) -> None:
        super().__init__()
        self._records = records
        self.launcher = ShiftLauncher(parent, settings, records, drawing)
        self.launcher.begun.connect(self.begin)
        self._settings, self._column = settings, vbox(on=self, margins=NO_MARGINS)
        self.trainee: TraineeView | None = None
        self.instructor: InstructorWindow | None = None
        self.voice, self._ticked = Voice(self), monotonic()
        self.voice.failed.connect(self._lose_voice)
        self.timer = QTimer(self, interval=_TICK_MS)
        self.timer.timeout.connect(self._tick)

    def begin(self, run: Run, instructed: bool = False) -> None:
        self.trainee = view = TraineeView(run)
        self._column.addWidget(view)
        self.setFocusProxy(view)
        view.speak.setVisible(has_a_voice())
        view.speak.setChecked(self._settings.speaks_calls)
        view.speak.clicked.connect(self._switch_voice)
        view.instructor.clicked.connect(self.open_instructor)
        view.leave.clicked.connect(self.may_leave)
        view.finish.clicked.connect(self._finish_early)
        run.said.listen(self._speak)
        run.rang.listen(self._ring)
        if instructed:
            self.open_instructor()
        self._start_clock()
        self.begun.emit()

    def open_instructor(self) -> None:
        assert self.trainee is not None
        if self.instructor is None:
            self.instructor = InstructorWindow(self.trainee.run)
            self.instructor.rewind_wanted.connect(lambda to: self._once_free(partial(self._rewind, to)))
            self._spare_instructor()
            if other := next((each for each in QApplication.screens() if each is not self.screen()), None):
                self.instructor.setGeometry(other.availableGeometry().adjusted(20, 50, -20, -20))
        self.instructor.show()
        self.instructor.raise_()

    def _spare_instructor(self) -> None:
        """Only while the shift is on show, since a live Desk's dialogs must hold up all of its windows."""
        self.window().setProperty(SPARES_OTHER_WINDOWS, self.instructor is not None and self.isVisible())

    def put_away(self) -> Run | None:
        """Takes both windows down, and gives their run, which is still open."""
        view, run = self.trainee, self.trainee.run if self.trainee else None
        self.timer.stop()
        self.voice.stop()
        for window in filter(None, (view, self.instructor)):
            window.hide()
            window.deleteLater()
        self.trainee = self.instructor = None
        self._spare_instructor()
        return run

    def refresh(self) -> None:
        if self.trainee:
            self.trainee.run.desk.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        self._spare_instructor()
        self._start_clock()

    def hideEvent(self, event: QHideEvent) -> None:
        if event.spontaneous():
            return
        self.timer.stop()
        self.voice.stop()  # Nothing of a shift may be heard at the live Desk.
        self._spare_instructor()
        if self.trainee and (run := self.trainee.run).assessment and not run.over:
            run.do(Note("The trainee turned to another workspace, and the clock stopped."))

    def _start_clock(self) -> None:
        if self.trainee and self.isVisible():
            self._ticked = monotonic()
            self.timer.start()

    def _tick(self) -> None:
        assert self.trainee is not None
        run, before, self._ticked = self.trainee.run, self._ticked, monotonic()
        with reporting(self, "The shift has been paused."):
            try:
                with self.trainee.controls.undisturbed():
                    run.tick(min(self._ticked - before, _LONGEST_TICK_SECONDS))
            except BaseException:
                run.paused = True  # Otherwise the same error would come five times a second.
                raise
        if run.not_saved:
            self.trainee.controls.complain(run.not_saved)
        if run.over:
            self._once_free(self._end)

    def _end(self) -> None:
        run = self.put_away()
        assert run is not None
        self.left.emit()
        parent = self.parentWidget() or self
        with reporting(parent, "The shift could not be marked. Resume it to try again."):
            self.ended.emit(*hand_over(parent, run, self._records))

    def _once_free(self, then: Callable[[], object]) -> None:
        """Stops the clock and closes the trainee's dialogs, whose code must return before its desk goes."""
        self.timer.stop()
        if self.trainee is None:
            return
        for menu in self.trainee.findChildren(QMenu):
            menu.close()
        if dialogs := [each for each in self.findChildren(QDialog) if each.isVisible()]:
            dialogs[-1].reject()
            QTimer.singleShot(_DIALOG_CLOSES_MS, self, partial(self._once_free, then))
        else:
            then()

    def _rewind(self, to: int) -> None:
        assert self.trainee is not None and self.instructor is not None
        with reporting(self.instructor, "The shift was not rewound."), busy():
            run, place = self.trainee.run.rewound(to), self.instructor.saveGeometry()
            self.put_away()
            self.begin(run, instructed=True)
            self.instructor.restoreGeometry(place)
        self._start_clock()

    def _finish_early(self) -> None:
        assert self.trainee is not None
        run, detail = self.trainee.run, "Work that is left undone counts against it. The debrief follows."
        if ask(self, "Finish the shift now?", detail, ["Finish it"], careful=True):
            with reporting(self, "The shift was not finished."):
                run.do(Finish())

    def may_leave(self) -> bool:
        """Stops the shift if the user agrees. Its journal is kept."""
        detail = "It is saved as far as it has gone, and can be resumed from the course."
        if self.trainee and not ask(self, "Leave this shift unfinished?", detail, ["Leave it"], careful=True):
            return False
        if run := self.put_away():
            run.close()
            self.left.emit()
        return True

    def _switch_voice(self, on: bool) -> None:
        self._settings.speaks_calls = on
        self.voice.stop()

    def _lose_voice(self) -> None:
        if self.trainee:
            self.trainee.speak.setChecked(False)
            self.trainee.controls.complain("The system's voice did not work, so calls are only shown.")

    def _say(self, words: str) -> None:
        if self.trainee and self.trainee.speak.isChecked() and self.isVisible():
            self.voice.say(words)

    def _speak(self, said: Said) -> None:
        if not said.by_controller:
            self._say(said.words)

    def _ring(self, call: Call) -> None:
        self._say(f"{'Emergency. ' * call.emergency}Control, {call.party.label}.")
