"""The widgets for testing a movement, which the Desk workspace and a Training lesson each arrange."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QDialog, QWidget

from stationlimits.authority.in_force import InForce
from stationlimits.authority.verdict import Outcome, Verdict, measures_of
from stationlimits.authority.ways_forward import WayForward
from stationlimits.desk.describing import next_step, says_the_same
from stationlimits.desk.desk import Desk, Result
from stationlimits.desk.drafting import wanting_ticks
from stationlimits.desk.entries import Entries
from stationlimits.desk.register_sync import CONNECTING
from stationlimits.desk.reports import report_asked_for
from stationlimits.desk.ways_forward import is_slow_to_search, ways_of
from stationlimits.desk.worksites import consent_wanted
from stationlimits.desktop.desk.actions import Actions
from stationlimits.desktop.desk.diagram import DeskDiagram
from stationlimits.desktop.desk.dialogs.run_through import TimelineDialog, timeline_of
from stationlimits.desktop.desk.feed.pacing import Pacing
from stationlimits.desktop.desk.finding_actions import act_on_finding
from stationlimits.desktop.desk.gestures import Pointing, SetStates, start_choosing_road
from stationlimits.desktop.desk.menus import ThingMenu
from stationlimits.desktop.desk.request_form import RequestForm
from stationlimits.desktop.desk.script_panel import ScriptPanel
from stationlimits.desktop.desk.trains import edit_train
from stationlimits.desktop.desk.verdict_panel import VerdictPanel
from stationlimits.desktop.desk.worksites import block_tracks
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.task_runner import TaskRunner
from stationlimits.desktop.widgets.basic import file_name, show_message
from stationlimits.desktop.widgets.blocking import load_modules, run_blocking
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.railway.situation import Train

# While a feed changes the picture but not the verdict, the ways forward are looked for this often.
_WAYS_AGAIN_MS = 1000
# The words of such a verdict follow its picture by this long, so that no frame waits for both.
_WORDS_FOLLOW_MS = 60
# With more authorities than this, a refusal is shown before the second verdict that tries the ticks.
_BUSY, _TICKS_FOLLOW_MS = 10, 30


class DeskControls(QObject):
    """A diagram, a request form, a verdict and its words, all kept true to one desk."""

    # Carries the verdict that can now be printed or issued, or None.
    verdict_shown = Signal(object)
    refreshed = Signal()

    def __init__(self, parent: QWidget, desk: Desk, settings: Settings, training: bool = False) -> None:
        super().__init__(parent)
        self.desk, self._settings, self._training = desk, settings, training
        # Whether the layout is an example, which a printout must say.
        self.fictional = False
        self.actions_for: Callable[[InForce], Actions] = lambda _: []
        self.runs_on_signals: Callable[[Entries], bool] = lambda _: False
        self.diagram, self.form = DeskDiagram(desk), RequestForm(desk)
        self.panel = VerdictPanel(explained=not training)
        self.words = ScriptPanel(self.open_checklist, training)
        self.way_finder = TaskRunner(self, "ways-forward")
        self._ways_again = QTimer(self, singleShot=True, interval=_WAYS_AGAIN_MS)
        self._ways_again.timeout.connect(self._find_ways_again)
        self._words_soon = QTimer(self, singleShot=True, interval=_WORDS_FOLLOW_MS)
        self._words_soon.timeout.connect(self._show_words)
        self._ticks_soon = QTimer(self, singleShot=True, interval=_TICKS_FOLLOW_MS)
        self._ticks_soon.timeout.connect(self._try_ticks)
        self._pacing = Pacing(self.diagram, self._draw_indications, self._show_indications)
        # The verdict that the ways on show, or being looked for, belong to.
        self._ways_of: Verdict | None = None
        # The verdict in the panel, unless that has a preview.
        self._on_show: Verdict | None = None
        self._undisturbed = False
        # The entries and the result that a feed's change has just had shown.
        self._shown: tuple[object, object] = (None, None)

        desk.changed.listen(self._follow_desk)
        desk.feed.changed.listen(self._follow_feed)
        self.verdict_shown.connect(self.words.show_script)
        self.diagram.menu_wanted.connect(self.open_menu)
        self.diagram.limit_tried.connect(self._show_result)
        self.diagram.limit_chosen.connect(self._choose_limit)
        self.form.road_wanted.connect(partial(start_choosing_road, self.diagram))
        self.diagram.used.connect(self.way_finder.give_way)
        self.panel.findings.currentRowChanged.connect(self._light_finding)
        self.panel.findings.itemDoubleClicked.connect(self._act_on_finding)
        self.panel.findings.entered_by_key.connect(self._act_on_finding)

    @contextmanager
    def undisturbed(self) -> Iterator[None]:
        """For changes that the controller did not make. A click, a drag or a preview goes on through them."""
        before, self._undisturbed = self._undisturbed, True
        try:
            yield
        finally:
            self._undisturbed = before

    def _follow_feed(self) -> None:
        """On a large layout the picture may lag a little. A change to the verdict is still shown at once."""
        if self._pacing.is_needed:
            self._pacing.fall_behind()
        else:
            self._show_indications()

    def _follow_desk(self) -> None:
        """While a feed leaves the outcome and the path alone, only the findings need be shown at once."""
        shown, result = self._on_show, self.desk.result
        if not (self._undisturbed and self._pacing.is_needed and _same_movement(shown, result)):
            self._refresh()
            return
        self._pacing.fall_behind()
        if result != shown:
            with self._withdrawing_on_failure():
                self._show_findings(self.desk.entries, result, preview=False)

    def _draw_indications(self) -> None:
        """The picture alone, unless it has a preview on it or the gesture cannot go on."""
        gesture, result = self.diagram.gesture, self.desk.result
        if isinstance(gesture, SetStates) and gesture.can_go_on() and self.diagram.explains:
            self.diagram.show_verdict(result if isinstance(result, Verdict) else None)
            gesture.point_again()
            self.refreshed.emit()
        else:
            self._show_indications()

    def _show_indications(self) -> None:
        with self.undisturbed():
            self._refresh()
            self._shown = (self.desk.entries, self.desk.result)

    def _refresh(self) -> None:
        with self._withdrawing_on_failure():
            (entries, result), self._shown = self._shown, (None, None)
            if self._undisturbed and entries is self.desk.entries and result is self.desk.result:
                return  # A feed's change that alters the verdict is announced twice.
            self._pacing.caught_up()
            gesture = self.diagram.gesture
            if not (self._undisturbed and isinstance(gesture, Pointing) and gesture.can_go_on()):
                self.diagram.use(gesture := SetStates(self.diagram))
            self.form.show_entries(every_signal=not self.diagram.explains)
            if not (gesture.at and gesture.previews):
                self._show_result()
            if self._undisturbed:
                gesture.point_again()
        self.refreshed.emit()

    @contextmanager
    def _withdrawing_on_failure(self) -> Iterator[None]:
        """After a failure that nobody foresaw, the last verdict must not stay on show."""
        try:
            yield
        except BaseException:
            self._withdraw_verdict()
            raise

    def _withdraw_verdict(self) -> None:
        self._on_show = None
        self.verdict_shown.emit(None)
        try:
            self.panel.show_no_verdict(self.desk.withheld, "")
        except Exception:
            self.panel.withdraw()
            raise

    def _show_result(self, tried: Entries | None = None) -> None:
        """Shows the desk's result, or a preview of the result that the `tried` entries would have."""
        entries, explains, preview = tried or self.desk.entries, self.diagram.explains, tried is not None
        result = None if not explains else self.desk.result_of(tried) if tried else self.desk.result
        verdict = result if isinstance(result, Verdict) else None
        is_news = self._undisturbed and not (preview or _same_movement(self._on_show, result))
        self._show_findings(entries, result, preview)
        if is_news and verdict and self._pacing.is_needed:
            self.panel.repaint()  # The picture and the words take far longer.
        self.diagram.show_verdict(verdict)
        self.words.explain_absence(verdict, preview)
        if self._undisturbed and self._pacing.is_needed and not (is_news or preview):
            self._words_soon.start()
        else:
            self._show_words()

    def _show_words(self) -> None:
        self._words_soon.stop()
        with self._withdrawing_on_failure():
            self.verdict_shown.emit(self._on_show)

    def _try_ticks(self) -> None:
        with self._withdrawing_on_failure():
            if self._on_show is self.desk.result:
                self._show_findings(self.desk.entries, self._on_show, False, ticks_now=True)

    def _show_findings(
        self, entries: Entries, result: Result, preview: bool, ticks_now: bool = False
    ) -> None:
        self._ticks_soon.stop()
        verdict = result if isinstance(result, Verdict) else None
        self._on_show = None if preview else verdict
        same = self._undisturbed and not preview and verdict is not None and verdict == self._ways_of
        if not same:
            self.way_finder.cancel()
            self._ways_of = None
        if isinstance(result, Verdict):
            busy = len(entries.in_force) > _BUSY and result.outcome is Outcome.REFUSED
            if later := busy and not (preview or ticks_now or self._undisturbed):
                self._ticks_soon.start()
            ticks = [] if later else wanting_ticks(entries, result)
            find = self._keep_ways if same else partial(self._find_ways, entries, result)
            ways = [] if preview or ticks or later else find()
            self.panel.show_verdict(
                result,
                ticks,
                ways,
                preview,
                partial(report_asked_for, entries),
                consent_wanted(entries, result),
                result.outcome is Outcome.REFUSED and not preview and self.runs_on_signals(entries),
            )
        elif entries.unreachable == CONNECTING:
            self.panel.show_no_verdict(None, CONNECTING)
        else:
            self.panel.show_no_verdict(result, next_step(entries) if self.diagram.explains else "")

    def _find_ways(self, entries: Entries, verdict: Verdict) -> list[WayForward] | None:
        """On a busy railway this gives None, and the ways follow later so as not to delay the verdict."""
        self._ways_of = verdict
        in_passing = self._undisturbed and verdict.outcome is Outcome.REFUSED
        if not (in_passing or is_slow_to_search(entries, verdict)):
            return ways_of(entries, verdict)
        self._search(entries, verdict)
        return None

    def _search(self, entries: Entries, verdict: Verdict) -> None:
        finder = self.way_finder
        finder.give_way()
        search = finder.start_latest(lambda task: ways_of(entries, verdict, task.pause), self.panel.show_ways)
        if entries.whole.followed:
            search.hurry(_WAYS_AGAIN_MS / 1000)  # A feed repaints without a pause.

    def _keep_ways(self) -> list[WayForward] | None:
        """A search that began afresh at each of a feed's changes might never end."""
        if not self._ways_again.isActive():
            self._ways_again.start()
        return None if self.panel.is_looking else list(self.panel.ways.values())

    def _find_ways_again(self) -> None:
        if self.way_finder.pending:
            self._ways_again.start()
        elif isinstance(verdict := self.desk.result, Verdict) and verdict == self._ways_of:
            self._search(self.desk.entries, verdict)

    def _choose_limit(self, id: str, train: str) -> None:
        before = self.desk.entries
        self.desk.choose_limit(id, train)
        if self.desk.entries is before:
            self._refresh()  # The preview must still end.
        if unticked := [box for box in self.form.ticks.values() if not box.isChecked()]:
            unticked[0].setFocus()

    def _light_finding(self) -> None:
        self.diagram.selected = row.things if (row := self.panel.findings.chosen) else ()
        self.diagram.show_things(self.diagram.selected)

    def _act_on_finding(self) -> None:
        act_on_finding(self.panel, self.diagram, self.open_menu)

    def open_menu(self, id: str) -> None:
        menu = ThingMenu(self.diagram, id, self.actions_for)
        self.refreshed.connect(menu.close_if_stale)
        menu.popup(self.diagram.place_for_menu(id))

    def go_to(self, id: str) -> None:
        """Shows a station, or a thing with its menu."""
        layout, picture = self.desk.entries.analysis.layout, self.diagram.picture
        self.diagram.setFocus()
        if id in layout.stations:
            self.diagram.fit(picture.station_box(id) or picture.geometry.bounds)
        else:
            self.diagram.show_things((id,))
            if id not in layout.blocks:
                self.open_menu(id)

    def _tracks_in_the_middle(self) -> tuple[str, ...]:
        """The track nearest the middle of the view, if there is any track."""
        lines, centre = self.diagram.picture.geometry.lines, self.diagram.shown.centre
        return tuple(sorted(lines, key=lambda track: abs(lines[track][0] - centre))[:1])

    def add_train(self) -> None:
        edit_train(self.diagram, self.desk, Train("", ()), self._tracks_in_the_middle())

    def block_tracks(self) -> None:
        for track in self._tracks_in_the_middle():
            block_tracks(self.diagram, self.desk, track, ticked=False)

    def open_checklist(self) -> None:
        load_modules("documents.checklist")
        from stationlimits.desktop.widgets.pdf_preview import Preview  # Qt's PDF library is slow to import.
        from stationlimits.documents.checklist import checklist_pdf  # So is ReportLab.

        self.desk.sync.settle()
        self.desk.catch_up()
        verdict, now = self.desk.result, datetime.fromtimestamp(self.desk.entries.clock.now()).astimezone()
        if not (isinstance(verdict, Verdict) and self.diagram.explains):
            return

        def make(training: bool) -> bytes:
            return checklist_pdf(
                [verdict], training=training or self._training, when=now, fictional=self.fictional
            )

        name = file_name(measures_of(verdict).train.name, verdict.outcome, f"{now:%Y%m%d %H%M}")
        as_training = None if self._training else not self.desk.sync.live
        preview = Preview(self.diagram, "Checklist", make, self._settings.folder / f"{name}.pdf", as_training)
        self._show_until_stale(verdict, preview, "checklist")

    def open_timeline(self) -> None:
        verdict, parent = self.desk.result, self.diagram
        if not isinstance(verdict, Verdict):
            show_message(
                parent, "There is no movement to run.", verdict or "Choose a train and its limit first."
            )
            return
        with reporting(parent, "The movement was not run."):
            timeline = run_blocking("Running the movement…", partial(timeline_of, verdict))
            self._show_until_stale(verdict, TimelineDialog(parent, verdict, timeline), "timeline")

    def _show_until_stale(self, verdict: Verdict, dialog: QDialog, what: str) -> None:
        """Another desk, the clock or an error may change the verdict, even while the dialog is being made."""

        def still_true() -> bool:
            if not (same := says_the_same(self.desk.result, verdict)):
                dialog.reject()
                self.diagram.hint.say(
                    f"The situation changed, so the {what} was closed. Look again.", error=True
                )
            return same

        with self.desk.changed.listening(still_true):
            if still_true():
                dialog.exec()
        dialog.deleteLater()


def _same_movement(shown: Verdict | None, result: Result) -> bool:
    if shown is None or not isinstance(result, Verdict):
        return False
    return (shown.outcome, shown.path, shown.max_speed) == (result.outcome, result.path, result.max_speed)
