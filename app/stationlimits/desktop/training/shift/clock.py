"""The railway's clock, with its pause and its speed."""

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.widgets.basic import button, combo, label
from stationlimits.desktop.widgets.boxes import NO_MARGINS, hbox
from stationlimits.training.shifts.run import Run

_SPEEDS = (1, 2, 5, 10, 20)


class Clock(QWidget):
    """Shows a shift's time. Only one that is `adjustable` shows or changes its pause and its speed."""

    def __init__(self, run: Run, adjustable: bool) -> None:
        super().__init__()
        self._run, self._adjustable = run, adjustable
        self.time, self.ends = label(), label(role="muted")
        self.time.setStyleSheet("font-size: 24px; font-weight: bold;")
        self.time.setAccessibleName("Railway time")
        self.pause = button("&Pause", self._pause)
        self.pause.setMinimumWidth(80)
        self.speed = combo("Speed of the clock", [(f"{speed}× time", speed) for speed in _SPEEDS])
        self.speed.setMinimumContentsLength(7)
        self.speed.activated.connect(self._set_speed)
        hbox(self.time, self.ends, self.pause, self.speed, on=self, margins=NO_MARGINS, spacing=8)
        for control in (self.pause, self.speed):
            control.setVisible(adjustable)
        run.changed.listen(self._show_time)
        self._show_time()

    def _pause(self) -> None:
        self._run.paused = not self._run.paused
        self._run.changed.send()

    def _set_speed(self) -> None:
        self._run.speed = self.speed.currentData()
        self._run.changed.send()

    def _show_time(self) -> None:
        run, shift = self._run, self._run.shift
        self.time.setText(shift.time_of(run.now, seconds=True))
        ends = f"ends {shift.time_of(shift.seconds)}" if run.now < shift.seconds else "finish the work"
        self.ends.setText("PAUSED" if run.paused and self._adjustable else ends)
        self.pause.setText("&Play" if run.paused else "&Pause")
        self.speed.setCurrentIndex(self.speed.findData(int(run.speed)))
