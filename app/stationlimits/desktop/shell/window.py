"""The main window."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from stationlimits.authority.verdict import ADVICE
from stationlimits.desktop.desk.bars.alarm_bar import ACKNOWLEDGE_KEY, AlarmBar
from stationlimits.desktop.desk.bars.unsettled_bar import UnsettledBar
from stationlimits.desktop.desk.diagram_place import DiagramPlace, Place
from stationlimits.desktop.desk.leaving import may_stop_watching
from stationlimits.desktop.desk.workspace import DeskView
from stationlimits.desktop.layout.workspace import Editor
from stationlimits.desktop.register.workspace import RegisterView
from stationlimits.desktop.rulebook.query_panel import Workstation
from stationlimits.desktop.rulebook.workspace import RuleBookView
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.shell import going_live
from stationlimits.desktop.shell.about import About
from stationlimits.desktop.shell.caption import caption_of, footer_of
from stationlimits.desktop.shell.examples import is_example
from stationlimits.desktop.shell.feed_menu import FeedMenu
from stationlimits.desktop.shell.menu_bar import MenuBar
from stationlimits.desktop.shell.pauses import shorten_pauses
from stationlimits.desktop.shell.rail import rail_of
from stationlimits.desktop.shell.session import Session
from stationlimits.desktop.training.workspace import Drawn, TrainingView
from stationlimits.desktop.widgets.basic import OneLine, give_role, label, menu_text, run_dialog
from stationlimits.desktop.widgets.blocking import load_modules
from stationlimits.desktop.widgets.boxes import NO_MARGINS, panel, vbox
from stationlimits.desktop.widgets.commands import Command, Commands
from stationlimits.desktop.widgets.diagram_key import DiagramKey
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.desktop.widgets.theme import apply_theme
from stationlimits.knowledge.ontology.syntaxes import is_layout_file
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.register.location import Location, chosen_location

if TYPE_CHECKING:
    from stationlimits.desktop.shell.manual import Manual
    from stationlimits.feed.address import FeedAddress

_ZOOM_STEP = 1.25
_RAIL = (("new", "open", "save"), ("undo", "redo"), ("zoom-in", "zoom-out", "fit"))
_GUIDES = {
    DeskView: "controllers-guide.md",
    Editor: "laying-out-a-station.md",
    TrainingView: "trainers-guide.md",
    RuleBookView: "rule-book.md",
    RegisterView: "running-a-control-centre.md",
}
_PLACES = {
    Place.WHOLE_WINDOW: ("Diagram in the &whole window", "F11"),
    Place.OWN_WINDOW: ("Diagram on a secon&d screen", "Shift+F11"),
}
_SAVED = {DeskView: " case", Editor: " layout", TrainingView: " scenario"}
Workspace = DeskView | Editor | TrainingView | RuleBookView | RegisterView


class Window(QMainWindow):
    """The five workspaces, with the menus, the rail and the alarm bar that they share."""

    def __init__(self, location: Location | None = None) -> None:
        super().__init__()
        shorten_pauses()
        self.settings = Settings()
        apply_theme(self.settings.dark)
        self.desk_view, self.editor = DeskView(self.settings), Editor()
        self.desk = self.desk_view.desk
        self.alarm_bar = AlarmBar(self.desk)
        self.diagram_place = DiagramPlace(self.desk_view, self.alarm_bar, self.settings)
        self.unsettled = UnsettledBar(self.desk)
        location = location or chosen_location(None)
        self.register = RegisterView(self.settings, self.desk.sync, location)
        here = Workstation(self.desk, lambda: self.register.shown.location, self.settings)
        self.rule_book = RuleBookView(
            lambda: self.editor.drawing, lambda: self.desk.entries.rulebook, here, lambda: self.desk.result
        )
        self.desk.changed.listen(self.rule_book.follow_the_desk)
        self.training = TrainingView(self.desk, self.settings, lambda: self.editor.drawing)
        self.workspaces: list[Workspace] = [
            self.desk_view,
            self.editor,
            self.training,
            self.rule_book,
            self.register,
        ]
        self.workspace: Workspace = self.desk_view
        self.manual: Manual | None = None
        self._yet_to_load: dict[Workspace, tuple[str, ...]] = {
            self.training: ("desktop.training.pages",),
            self.register: ("register.reading.records",),
        }
        self.session = Session(self, self.desk_view, self.editor, self.settings, location)
        self.feed = FeedMenu(self.session)
        self.feed.wants_desk.connect(self._return_to_desk)
        self._stack = QStackedWidget()
        for workspace in self.workspaces:
            self._stack.addWidget(workspace)
            workspace.refreshed.connect(self._show_state)
        # An alarm must be seen from every workspace.
        self.setCentralWidget(
            panel(
                vbox(
                    self.alarm_bar,
                    (self._stack, 1),
                    self.unsettled,
                    self.desk_view.notices,
                    margins=NO_MARGINS,
                    spacing=0,
                )
            )
        )
        self.commands = Commands(self, self._commands())
        self.commands["light"].setChecked(not self.settings.dark)
        self.menu_bar = MenuBar(self, self.commands, self.feed, self.settings, self.session.open_chosen)
        self.diagram_place.window.share_menus(self.menu_bar.menus.values())
        self.diagram_place.window.activated.connect(self._return_to_desk)
        self.diagram_place.changed.connect(self._show_state)
        groups = ([each.title for each in self.workspaces], *_RAIL)
        rail = rail_of([self.commands[key] for key in keys] for keys in groups)
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, rail)
        advice = OneLine("muted")
        advice.setText(f"{ADVICE}  {shipped_rulebook().packs['rule-4011'].edition}.")
        self.footer = label(role="practice")
        self.statusBar().addPermanentWidget(advice, 1)
        self.statusBar().addPermanentWidget(self.footer)
        self.statusBar().setContentsMargins(8, 0, 0, 0)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        if not self.restoreGeometry(self.settings.geometry):
            self.resize(QSize(1340, 720).boundedTo(self.screen().availableSize()))
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self.session.changed.connect(self._show_state)
        # The editor takes the focus as it loads, even if it is hidden.
        self.session.opened.connect(self._focus_workspace)
        self.session.wants_editor.connect(partial(self.switch_to, self.editor))
        self.desk_view.live_button.clicked.connect(lambda: going_live.go_live(self.session, self.register))
        self.register.shown.moved.connect(self.session.change_register)
        self.editor.wants_scenario.connect(lambda: self.switch_to(self.training))
        self.editor.wants_scenario.connect(self.training.open_scenario)
        self.rule_book.wants_case.connect(self._open_example)
        self.rule_book.wants_commissioning.connect(
            lambda: going_live.commission_rules(self.session, self.register)
        )
        self.desk.refresh()  # It is on show, empty, while a large file is read.
        self.switch_to(self.desk_view)

    def _commands(self) -> list[Command]:
        zoom_in, zoom_out = partial(self._zoom, _ZOOM_STEP), partial(self._zoom, 1 / _ZOOM_STEP)
        return [
            Command("new", "File", "&New layout…", self.session.new_layout, "Ctrl+N", "file-plus-outline"),
            Command("open", "File", "&Open…", self.session.ask_to_open, "Ctrl+O", "folder-open-outline"),
            Command("import", "File", "&Import railML…", self.session.import_railml),
            Command("save", "File", "&Save", self._save, "Ctrl+S", "content-save-outline"),
            Command("save-as", "File", "Save &as…", partial(self._save, True), "Ctrl+Shift+S"),
            Command("quit", "", "&Quit", self.close, "Ctrl+Q"),
            Command("undo", "Edit", "&Undo", self._undo, "Ctrl+Z", "undo"),
            Command("redo", "Edit", "&Redo", partial(self._undo, redo=True), "Ctrl+Y Ctrl+Shift+Z", "redo"),
            Command("record", "", "Record as a &scenario step", self._record_step, "Ctrl+Shift+R"),
            *(
                Command(
                    each.title,
                    "View",
                    each.title,
                    partial(self.switch_to, each),
                    f"Ctrl+{number}",
                    each.icon,
                    True,
                )
                for number, each in enumerate(self.workspaces, 1)
            ),
            *self._commissioning_commands(),
            Command("zoom-in", "View", "Zoom &in", zoom_in, "Ctrl++ Ctrl+=", "magnify-plus-outline"),
            Command("zoom-out", "View", "Zoom &out", zoom_out, "Ctrl+-", "magnify-minus-outline"),
            Command("fit", "View", "&Fit the diagram", self._fit, "Ctrl+0", "fit-to-screen-outline"),
            Command("movement", "View", "Go to the &movement", self.desk_view.view.go_to_train, "Ctrl+M"),
            *(
                Command(place, "View", words, partial(self._place_diagram, place), keys, checkable=True)
                for place, (words, keys) in _PLACES.items()
            ),
            Command("light", "View", "&Light theme", self._switch_theme, checkable=True),
            Command(
                "acknowledge", "View", "&Acknowledge the alarm", self.alarm_bar.acknowledge, ACKNOWLEDGE_KEY
            ),
            Command("test-sound", "View", "Test the alarm's &sound", self.alarm_bar.test_sound),
            Command("manual", "Help", "&Manual", self._show_manual, "F1"),
            Command("key", "Help", "&Key to the diagram", lambda: run_dialog(DiagramKey(self)), "Shift+F1"),
            Command("about", "Help", "&About", lambda: run_dialog(About(self))),
        ]

    def _commissioning_commands(self) -> list[Command]:
        layout = partial(going_live.commission_layout, self.session, self.register)
        rules = partial(going_live.commission_rules, self.session, self.register)
        return [
            Command("commission", "Layout", "Commission t&his layout…", layout),
            Command("versions", "Register", "&Layouts in service…", self._show_versions),
            Command("commission-rules", "Register", "Co&mmission this workstation's local rules…", rules),
        ]

    def _show_versions(self) -> None:
        if going_live.show_versions(self.session):
            self.switch_to(self.desk_view)

    def start(self, file: Path | None, feed: "FeedAddress | None" = None) -> None:
        """A later launch brings back the last station, live, as the register has it."""
        going_live.start(self.session, file)
        self.feed.start(feed)
        self.diagram_place.restore()
        self.session.offer_unsaved_work()

    def _return_to_desk(self) -> None:
        """Keys that are pressed in the diagram's own window must act on the Desk."""
        if self.workspace is not self.desk_view:
            self.switch_to(self.desk_view)

    def _place_diagram(self, place: Place) -> None:
        self._return_to_desk()
        self.diagram_place.toggle(place)

    def switch_to(self, workspace: Workspace) -> None:
        self.editor.commit()
        if workspace is self.desk_view:
            self.session.bring_desk_up_to_date()
        elif modules := self._yet_to_load.pop(workspace, ()):
            load_modules(*modules)
        self.workspace = workspace
        self._stack.setCurrentWidget(workspace)
        self.menu_bar.fill(workspace.title, workspace.commands)
        self._show_state()
        self._focus_workspace()

    def _focus_workspace(self) -> None:
        (self._drawn.view if self._drawn else self.workspace).setFocus()

    @property
    def _drawn(self) -> Drawn | Editor | None:
        """What the zoom and undo commands work on."""
        if self.workspace is self.training:
            return self.training.drawn
        if self.workspace is self.desk_view:
            return Drawn(self.desk_view.view, self.desk)
        return self.editor if self.workspace is self.editor else None

    def _undo(self, redo: bool = False) -> None:
        if self._drawn and (history := self._drawn.history):
            with recording(self):
                (history.redo if redo else history.undo)()

    def _record_step(self) -> None:
        self.switch_to(self.training)
        self.training.pages.record_step()

    def open_rule_book(self, address: str) -> None:
        self.switch_to(self.rule_book)
        self.rule_book.open(address)

    def _open_example(self, file: Path) -> None:
        if self.desk.sync.live and not self.session.may_leave("for an example", "Open the example"):
            return
        if not self.session.open(file):
            return
        if is_layout_file(file):
            self.switch_to(self.editor)
            self.editor.tabs.setCurrentWidget(self.editor.audit)
        else:
            self.switch_to(self.desk_view)

    def _save(self, choose: bool = False) -> None:
        if self.workspace is self.training:
            self.training.save()
        else:
            (self.session.save_case if self.workspace is self.desk_view else self.session.save_layout)(choose)

    def _show_state(self) -> None:
        session, at_desk = self.session, self.workspace is self.desk_view
        example = is_example(session.layout_path)
        file = session.case_file if at_desk else None if example else session.layout_path
        title = " – ".join(filter(None, (file.name if file else "", self.editor.drawing.name)))
        self.setWindowTitle(f"{title.replace('[*]', '[*][*]')}[*] – Station Limits")
        modified = session.case_modified or session.layout_modified
        self.setWindowModified(modified)
        going_live.show_way_to_go_live(self.desk_view.live_button, session)
        words, role = caption_of(session)
        for holder in (self.desk_view, self.diagram_place):
            holder.caption.say(words, role=role)
            holder.stripe.update()
        for place in _PLACES:
            self.commands[place].setChecked(place is self.diagram_place.place)
        self.commands["movement"].setEnabled(at_desk)
        words, role = footer_of(session)
        self.footer.setText(words)
        give_role(self.footer, role)
        for each in self.workspaces:
            self.commands[each.title].setChecked(each is self.workspace)
        self._name_what_is_saved()
        for key in ("zoom-in", "zoom-out", "fit"):
            self.commands[key].setEnabled(self._drawn is not None)
        history = self._drawn.history if self._drawn else None
        for key, step in (
            ("undo", history.undo_words if history else ""),
            ("redo", history.redo_words if history else ""),
        ):
            self.commands[key].setEnabled(bool(step))
            self.commands[key].setText(f"&{key.capitalize()} {menu_text(step)}".strip())

    def _name_what_is_saved(self) -> None:
        save, save_as, workspace = self.commands["save"], self.commands["save-as"], self.workspace
        what = _SAVED.get(type(workspace), "")
        save_as.setEnabled(isinstance(workspace, DeskView | Editor))
        save.setEnabled(save_as.isEnabled() or (workspace is self.training and self.training.can_save))
        save.setText(f"&Save{what}")
        save_as.setText(f"Save{what if save_as.isEnabled() else ''} &as…")

    def _zoom(self, factor: float) -> None:
        if self._drawn:
            self._drawn.view.zoom_by(factor)

    def _fit(self) -> None:
        if self._drawn:
            self._drawn.fit()

    def _switch_theme(self) -> None:
        self.settings.dark = not self.commands["light"].isChecked()
        apply_theme(self.settings.dark)
        for workspace in self.workspaces:
            workspace.refresh()
        if self.manual:
            self.manual.refresh()

    def _show_manual(self) -> None:
        load_modules("desktop.shell.manual")
        from stationlimits.desktop.shell.manual import Manual  # Its Markdown library is slow to import.

        self.manual = self.manual or Manual(self)
        self.manual.show_page(_GUIDES[type(self.workspace)])

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(
            may_stop_watching(self, self.desk.sync)
            and self.training.may_close()
            and self.rule_book.may_close()
            and self.session.may_close()
        )
        if event.isAccepted():
            self.session.recovery.forget()
            self.desk_view.following.close()
            if self.feed.monitor:
                self.feed.monitor.close()
            self.desk.close()
            self.diagram_place.put_away()
            self.rule_book.stop()
            if self.manual:
                self.manual.close()
            self.settings.geometry = self.saveGeometry()
