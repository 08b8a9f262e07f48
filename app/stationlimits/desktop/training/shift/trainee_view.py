"""What a trainee works a shift from: the Desk, a clock, a radio and a timetable."""

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QPushButton, QTabWidget, QWidget

from stationlimits.authority.verdict import Outcome, Verdict
from stationlimits.desktop.desk.bars.mode_stripe import ModeStripe
from stationlimits.desktop.desk.in_force_panel import InForcePanel
from stationlimits.desktop.training.shift.authorising import ShiftAuthorising, TraineeSettings
from stationlimits.desktop.training.shift.call_strip import CallStrips
from stationlimits.desktop.training.shift.clock import Clock
from stationlimits.desktop.training.shift.controls import ShiftControls
from stationlimits.desktop.training.shift.radio import RadioPanel
from stationlimits.desktop.training.shift.timetable import Timetable
from stationlimits.desktop.widgets.basic import HintLine, button
from stationlimits.desktop.widgets.boxes import NO_MARGINS, Part, above_and_below, hbox, vbox
from stationlimits.desktop.widgets.overview import Overview
from stationlimits.desktop.widgets.search import Search
from stationlimits.training.shifts.run import Run


class TraineeView(QWidget):
    """Shows one run of a shift. Its owner keeps the time, and connects `speak` and the last three buttons."""

    def __init__(self, run: Run) -> None:
        super().__init__()
        self.run, desk, settings = run, run.desk, TraineeSettings(run.trainee)
        self.controls = controls = ShiftControls(self, run, settings)
        self.view, self.authorising = controls.diagram, ShiftAuthorising(self, run, settings)
        controls.actions_for = self.authorising.actions_for
        self.clock, self.caption = Clock(run, adjustable=not run.assessment), HintLine()
        self.search = Search(controls.go_to, lambda: (desk.entries.names, desk.entries.whole.trains))
        self.speak = QCheckBox("Spea&k calls")
        self.instructor, self.leave, self.finish = map(QPushButton, ("In&structor…", "Leave…", "Fi&nish…"))
        self.radio, self.timetable = RadioPanel(run, controls.do), Timetable(run)
        self.in_force, self.overview = InForcePanel(desk, self.authorising), Overview(self.view)
        self.issue = button("&Issue…", self.authorising.issue, primary=True)
        self.alarm, self.tabs = HintLine(), QTabWidget()
        self._testing = False
        self._arrange()
        CallStrips(run, self, self.view)
        for keys, command in {
            "Ctrl+I": self.issue.click,
            "Ctrl+B": controls.block_tracks,
            "Ctrl+F": self.search.setFocus,
            "F6": self.view.setFocus,
        }.items():
            QShortcut(QKeySequence(keys), self).activated.connect(command)
        self.in_force.list.chosen_by_user.connect(lambda row: self.view.show_things(row.things))
        self.timetable.cellActivated.connect(self._show_train)
        self.authorising.menu_wanted.connect(controls.open_menu)
        self.authorising.reading_back.connect(lambda: self.tabs.setCurrentWidget(self.timetable))
        controls.verdict_shown.connect(self._offer_issue)
        self.view.limit_tried.connect(self._show_preview)
        desk.alarms.changed.listen(self._show_alarm)
        desk.refresh()
        self._show_alarm()
        self._show_station()
        self.setFocusProxy(self.view)

    def _arrange(self) -> None:
        run, controls = self.run, self.controls
        kind = f"Assessment of {run.trainee}" if run.assessment else run.shift.title
        self.caption.say(f"TRAINING, NOT LIVE. {kind}", role="practice")
        self.search.setPlaceholderText("Find (Ctrl+F)")
        self.search.setFixedWidth(120)
        buttons = (self.search, self.speak, self.instructor, self.leave, self.finish)
        bar = hbox(self.clock, (self.caption, 1), *buttons, margins=(10, 2, 10, 2), spacing=8)
        self.tabs.addTab(self.timetable, "Ti&metable")
        if not run.assessment:
            self.tabs.addTab(controls.panel, "Ver&dict")
        block = button("&Block tracks…", controls.block_tracks)
        form = vbox((controls.form.in_scroll_area(330), 1), hbox(self.issue, block), spacing=4)
        work = vbox(self.in_force, (hbox(form, (self.tabs, 1), spacing=10), 1), margins=NO_MARGINS, spacing=4)
        above: list[Part] = [
            bar,
            ModeStripe(run.desk.sync),
            (self.view, 1),
            self.overview,
            self.alarm,
            self.view.hint,
        ]
        above_and_below(self, [*above, controls.refusal], hbox((self.radio, 3), (work, 5)), 0.43)
        self.instructor.setVisible(not run.assessment)
        if run.assessment:
            controls.form.speed.setPlaceholderText("needed")

    def _show_station(self) -> None:
        picture = self.view.picture
        whole = picture.is_readable(picture.geometry.bounds)
        self.overview.setVisible(not whole)
        if whole:
            self.view.fit(picture.geometry.bounds)
        else:
            self.view.go_to_train()

    def _show_preview(self, tried: object) -> None:
        if tried and not self.run.assessment:
            self.tabs.setCurrentWidget(self.controls.panel)

    def _offer_issue(self, verdict: Verdict | None) -> None:
        permitted = verdict is not None and verdict.outcome is Outcome.PERMITTED
        drafted = bool(self.run.desk.entries.train and self.run.desk.entries.draft.to)
        self.issue.setEnabled(drafted if self.run.assessment else permitted)
        if drafted != self._testing and not self.run.assessment:
            self._testing = drafted
            self.tabs.setCurrentWidget(self.controls.panel if drafted else self.timetable)

    def _show_alarm(self) -> None:
        """A line of its own, and silent, so that it is never taken for the live Desk's alarm."""
        alarms = self.run.desk.alarms
        causes = [f"Authority {n} would no longer be permitted. {why}" for n, why in alarms.causes.items()]
        causes += [each.words for each in alarms.at_worksites]
        self.alarm.say(f"In this shift: {' '.join(causes)}", error=True)
        self.alarm.setVisible(bool(causes) and not self.run.assessment)

    def _show_train(self, row: int) -> None:
        self.view.show_things((self.timetable.rows[row].id,))
