"""The Desk workspace: mark the situation, choose a movement, see the verdict, and issue the authority."""

from functools import partial

from PySide6.QtCore import QCoreApplication, QEvent, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from stationlimits.authority.verdict import Outcome, Verdict
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.desk.plan_review import runs_on_signals
from stationlimits.desk.register_sync import CONNECTING
from stationlimits.desktop.desk.authorising import Authorising
from stationlimits.desktop.desk.bars.mode_stripe import ModeStripe
from stationlimits.desktop.desk.controls import DeskControls
from stationlimits.desktop.desk.dialogs.handover_dialog import take_over
from stationlimits.desktop.desk.exporting import export_movement
from stationlimits.desktop.desk.feed.following import Following
from stationlimits.desktop.desk.in_force_panel import InForcePanel
from stationlimits.desktop.desk.notice_bar import NoticeBar
from stationlimits.desktop.desk.plan_actions import PlanActions
from stationlimits.desktop.desk.plan_panel import PlanPanel
from stationlimits.desktop.desk.register_client import RegisterClient
from stationlimits.desktop.desk.second_checks import SecondCheckActions
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.widgets.basic import HintLine, ask, button, show_message
from stationlimits.desktop.widgets.boxes import above_and_below, hbox, vbox
from stationlimits.desktop.widgets.commands import Command, Commands
from stationlimits.desktop.widgets.overview import Overview
from stationlimits.desktop.widgets.reporting import recording, reporting
from stationlimits.desktop.widgets.search import Search
from stationlimits.diagram.geometry import Geometry
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.register.location import Location
from stationlimits.support.errors import listed
from stationlimits.support.files import user_name

_POLL_MS, _AGEING_MS = 500, 5000
# Each authority's alarm takes a verdict. More than this would hold the window up.
_JUDGED_AT_ONCE = 4
_MOST_NAMED = 12
# By whether there is a feed, which leaves only these to be assumed.
_ASSUME = {
    False: "&Assume everything not marked is normal",
    True: "&Assume trainstops and tripcocks are normal",
}


class DeskView(QWidget):
    """Shows the workstation's desk, sends it the controller's commands, and keeps its clocks."""

    title = "Desk"
    icon = "radio-handheld"
    refreshed = Signal()

    def __init__(self, settings: Settings) -> None:
        super().__init__()
        self._settings = settings
        self.desk = desk = Desk(None, self._controller, partial(RegisterClient, self), _JUDGED_AT_ONCE)
        self.controls = controls = DeskControls(self, desk, settings)
        self.view, authorising = controls.diagram, Authorising(self, desk, settings)
        self.following = Following(self, desk, controls.undisturbed)
        # The feed's status goes here, once there is a feed.
        self.feed_place = vbox()
        controls.actions_for = authorising.actions_for
        self.plans = PlanActions(self, controls, authorising, settings)
        controls.runs_on_signals = lambda entries: runs_on_signals(self.plans.planning.plan, entries)
        self.search = Search(controls.go_to, lambda: (desk.entries.names, desk.entries.whole.trains))
        self.commands = Commands(
            self,
            [
                Command(
                    "checklist", "File", "&Print checklist…", controls.open_checklist, "Ctrl+P", "printer"
                ),
                Command(
                    "rdf", "File", "Export as RD&F…", lambda: export_movement(self, desk, settings.folder)
                ),
                Command("issue", "Edit", "&Issue this authority…", authorising.issue, "Ctrl+I", "send"),
                Command(
                    "run-through", "Edit", "Run t&hrough the trainstops…", controls.open_timeline, "Ctrl+R"
                ),
                Command("add-train", "Edit", "Place a &train…", controls.add_train, "Ctrl+T", "train"),
                Command("block", "Edit", "&Block tracks…", controls.block_tracks, "Ctrl+B", "cancel"),
                Command("plan", "Edit", "&Next step of the plan", self.plans.do_next, "Ctrl+G"),
                Command("find", "Edit", "&Find equipment", self._find, "Ctrl+F", "magnify"),
                Command("correct", "Edit", "Correct &where a train stopped…", authorising.correct),
                Command("handover", "Edit", "Accept a hand&over…", partial(take_over, self, desk, settings)),
                Command("clear", "Edit", "&Clear the situation", self._clear_situation),
            ],
        )
        self.overview, self.caption = Overview(self.view), HintLine("muted")
        self.assume = QCheckBox(_ASSUME[False])
        self.in_force = InForcePanel(desk, authorising)
        # The window places it, below every workspace.
        self.notices = NoticeBar(desk, SecondCheckActions(self, desk, settings, authorising))
        self.plan_panel = PlanPanel(self.plans)
        self.issue = button("&Issue…", authorising.issue, primary=True)
        self.live_button, self.stripe = QPushButton(), ModeStripe(desk.sync)
        self._connecting = False
        self._arrange()

        self.assume.clicked.connect(self._assume)
        self.in_force.list.chosen_by_user.connect(lambda row: self.view.show_things(row.things))
        authorising.menu_wanted.connect(controls.open_menu)
        controls.verdict_shown.connect(self._enable)
        controls.verdict_shown.connect(self.view.follow_movement)
        desk.changed.listen(self._show_entries)
        desk.feed.changed.listen(self._show_assumption)
        self.plans.planning.changed.listen(self._offer_commands)
        self._offer_commands()
        desk.sync.changed.listen(self._register_changed)
        desk.shift.accepted.listen(self._change_controller)
        desk.sync.warned.listen(partial(show_message, self))
        self.poll_timer = QTimer(self)
        self.poll_timer.timeout.connect(desk.sync.poll)
        self.poll_timer.start(_POLL_MS)
        ageing = QTimer(self)
        ageing.timeout.connect(self.following.let_time_pass)
        ageing.start(_AGEING_MS)

    def _arrange(self) -> None:
        controls, add = self.controls, button("Place a train…", self.controls.add_train)
        tools = (self.assume, add, self.search, (self.caption, 2), self.live_button)
        bar = hbox(*tools, margins=(10, 4, 10, 4), spacing=12)
        controls.words.buttons.insertWidget(0, self.issue)
        self.setTabOrder(controls.words.script, self.issue)
        testing = hbox(controls.form.in_scroll_area(350), (controls.panel, 6), (controls.words, 5))
        # Below the divider, so that the diagram does not shift under the pointer when something is issued.
        below = vbox(self.in_force, (testing, 1))
        diagram = hbox((self.view, 1), self.plan_panel, spacing=0)
        above_and_below(
            self,
            [bar, self.feed_place, self.stripe, (diagram, 1), self.overview, self.view.hint],
            below,
            0.47,
        )

    def _controller(self) -> str:
        return self._settings.controller or f"{self.desk.sync.identity.login or user_name()} (no name given)"

    def _change_controller(self, name: str) -> None:
        self._settings.controller = name
        self.refreshed.emit()

    def load(self, entries: Entries, geometry: Geometry | None = None) -> None:
        """`geometry` is the layout's, if one has been made already."""
        self.plans.leave()
        if geometry:
            self.view.use_geometry(entries, geometry)
        self.desk.load(entries)
        self.view.go_to_train()

    def go_live(self, location: Location, railway: str = "") -> None:
        """Never starts a register. With none to join, the Desk stays in practice."""
        if self._settings.has_no_register(location):
            return
        self.plans.leave()
        self.desk.sync.go_live(location, railway)
        if self.desk.sync.latest:
            self._settings.used_register = str(location)
            self.view.go_to_train()

    def use_layout(self, edited: LayoutAnalysis) -> None:
        with reporting(self, "The Desk stays on the layout as it was."):
            same_railway = edited.layout.id == self.desk.entries.analysis.layout.id
            lost = self.desk.use_layout(edited)
            if not self.desk.sync.connection:
                self.view.go_to_train(only_if_readable=same_railway)
            if lost:
                names = listed(lost[:_MOST_NAMED]) + (" and others" if lost[_MOST_NAMED:] else "")
                detail = (
                    f"What was entered for {names} no longer fits the layout. Enter it again. "
                    "Nothing is assumed normal until you say so."
                )
                show_message(self, "The layout has changed under the situation.", detail)

    def refresh(self) -> None:
        self.desk.refresh()

    def _show_entries(self) -> None:
        entries = self.desk.entries
        self._show_assumption()
        fits = self.view.picture.is_readable(self.view.picture.geometry.bounds)
        self.overview.setVisible(len(entries.analysis.limits) > 1 or not fits)
        was_connecting, self._connecting = self._connecting, entries.unreachable == CONNECTING
        if was_connecting and not self._connecting and self.view.is_fitted:
            self.view.go_to_train()  # Only now is it known what is in force.
        self.refreshed.emit()

    def _show_assumption(self) -> None:
        self.assume.setChecked(self.desk.entries.situation.assume_normal)
        self.assume.setText(_ASSUME[self.desk.entries.whole.followed])

    def _offer_commands(self) -> None:
        """These stay out of the menus until there is something for them to act on."""
        self.commands["plan"].setVisible(self.plans.planning.plan is not None)
        self.commands["correct"].setVisible(self.desk.sync.connection is not None)
        self.commands["handover"].setVisible(self.desk.sync.live)

    def _register_changed(self) -> None:
        self._offer_commands()
        self.refreshed.emit()
        if self.desk.entries.unreachable == CONNECTING:
            # The first frame of a large layout is twice as slow once it must share Python with the loading.
            QCoreApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
            self.repaint()

    def _enable(self, verdict: Verdict | None) -> None:
        self.commands["checklist"].setEnabled(verdict is not None)
        for control in (self.issue, self.commands["issue"]):
            control.setEnabled(verdict is not None and verdict.outcome is Outcome.PERMITTED)

    def _find(self) -> None:
        self.search.activateWindow()  # It goes with the diagram, which may have a window of its own.
        self.search.setFocus()

    def _assume(self, normal: bool) -> None:
        with recording(self):
            self.desk.assume_normal(normal)

    def _clear_situation(self) -> None:
        detail = (
            "Every desk on the register will lose its trains and states. Authorities, blocking, speed "
            "restrictions and failed track circuits are kept, and so is any train that an authority relies "
            "on to stay."
        )
        if not self.desk.sync.live or ask(
            self, "Clear the live situation?", detail, ["Clear it"], careful=True
        ):
            with recording(self):
                self.desk.clear_situation()
