"""The clock and the waiting calls, repeated at the top of each dialog that may cover them."""

from PySide6.QtCore import QChildEvent, QEvent, QObject, Signal
from PySide6.QtWidgets import QWidget

from stationlimits.desktop.training.shift.radio import caller_words, waiting_words
from stationlimits.desktop.widgets.basic import HintLine
from stationlimits.desktop.widgets.form_dialog import FormDialog
from stationlimits.training.shifts.run import Run


class CallStrips(QObject):
    """Puts a line in each form that the given widgets open. Most of those forms are the Desk's own.

    The line is there even when nobody is waiting, so that a call never moves the buttons under the pointer.
    """

    # Carries the words, and whether a call is waiting.
    _changed = Signal(str, bool)

    def __init__(self, run: Run, *openers: QWidget) -> None:
        super().__init__(openers[0])
        self._run = run
        run.changed.listen(self._show)
        for opener in openers:
            opener.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QChildEvent) and event.polished():
            dialog = event.child()
            if isinstance(dialog, FormDialog) and dialog.findChild(CallStrip) is None:
                dialog.form.insertRow(0, strip := CallStrip())
                self._changed.connect(strip.say)
                self._show()
        return False

    def _show(self) -> None:
        run, calls = self._run, list(self._run.waiting)
        words = f"{run.shift.time_of(run.now, seconds=True)}   {waiting_words(calls)}"
        self._changed.emit(f"{words}: {'; '.join(map(caller_words, calls))}" if calls else words, bool(calls))


class CallStrip(HintLine):
    """The line in one form."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Railway time and calls waiting")
