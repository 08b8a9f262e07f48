"""The main window."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent, QUndoGroup
from PySide6.QtWidgets import QMainWindow, QMenu, QToolBar

from stationlimits import __version__
from stationlimits.authority.verdict import ADVICE
from stationlimits.desktop.commands import Command, Commands
from stationlimits.desktop.desk.desk import Desk
from stationlimits.desktop.examples import FIRST, add_examples, is_example
from stationlimits.desktop.session import Session
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.theme import apply_theme, icon
from stationlimits.desktop.widgets import OneLine, menu_text, tell
from stationlimits.diagram.shapes import Ink
from stationlimits.knowledge.rulebook import shipped_rulebook

_ZOOM_STEP = 1.25


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.settings = Settings()
        apply_theme(self.settings.dark)
        self.desk = Desk(self.settings)
        self.setCentralWidget(self.desk)
        self.session = Session(self, self.desk, self.settings)
        self.undo = QUndoGroup(self)
        self.undo.addStack(self.desk.history.stack)
        self.undo.setActiveStack(self.desk.history.stack)
        self.commands = Commands(self, self._commands())
        self.commands["light"].setChecked(not self.settings.dark)
        self._make_menus()
        advice = OneLine("muted")
        advice.setText(f"{ADVICE}  {shipped_rulebook().packs['rule-4011'].edition}.")
        self.statusBar().addPermanentWidget(advice, 1)
        self.statusBar().setContentsMargins(8, 0, 0, 0)
        self.setWindowIcon(icon("train", Ink.PATH))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        if not self.restoreGeometry(self.settings.geometry):
            self.resize(1340, 720)
            self.setWindowState(Qt.WindowState.WindowMaximized)
        for signal in (self.desk.refreshed, self.session.changed, self.undo.indexChanged):
            signal.connect(self._show_state)

    def _commands(self) -> list[Command]:
        return [
            Command("open", "File", "&Open…", self.session.ask_to_open, "Ctrl+O", "folder-open-outline"),
            Command("save", "File", "&Save case", self.session.save_case, "Ctrl+S", "content-save-outline"),
            Command(
                "save-as", "File", "Save case &as…", partial(self.session.save_case, True), "Ctrl+Shift+S"
            ),
            Command("quit", "", "&Quit", self.close, "Ctrl+Q"),
            Command("undo", "Edit", "&Undo", self.undo.undo, "Ctrl+Z", "undo"),
            Command("redo", "Edit", "&Redo", self.undo.redo, "Ctrl+Y Ctrl+Shift+Z", "redo"),
            Command(
                "zoom-in",
                "View",
                "Zoom &in",
                partial(self._zoom, _ZOOM_STEP),
                "Ctrl++ Ctrl+=",
                "magnify-plus-outline",
            ),
            Command(
                "zoom-out",
                "View",
                "Zoom &out",
                partial(self._zoom, 1 / _ZOOM_STEP),
                "Ctrl+-",
                "magnify-minus-outline",
            ),
            Command("fit", "View", "&Fit the diagram", self.desk.fit, "Ctrl+0", "fit-to-screen-outline"),
            Command("light", "View", "&Light theme", self._switch_theme, checkable=True),
            Command("key", "Help", "&Key to the diagram", self._show_key, "F1"),
            Command("about", "Help", "&About", self._about),
        ]

    def _make_menus(self) -> None:
        self.menus = {name: self.menuBar().addMenu(f"&{name}") for name in ("File", "Edit", "View", "Help")}
        for name, menu in self.menus.items():
            menu.addActions(self.commands.of_menu(name))
            menu.addSeparator()
            menu.addActions(self.desk.commands.of_menu(name))
        self.recent, self.examples = QMenu("Open &recent", self), QMenu("Open an &example", self)
        self.recent.aboutToShow.connect(self._list_recent)
        add_examples(self.examples, self.session.open)
        for menu in (self.recent, self.examples):
            self.menus["File"].insertMenu(self.commands["save"], menu)
        self.menus["File"].addSeparator()
        self.menus["File"].addAction(self.commands["quit"])
        bar = QToolBar("Commands", movable=False)
        bar.addActions(
            [self.commands[key] for key in ("open", "save", "undo", "redo", "zoom-out", "zoom-in", "fit")]
        )
        bar.setIconSize(QSize(20, 20))
        self.addToolBar(Qt.ToolBarArea.LeftToolBarArea, bar)

    def start(self, file: Path | None) -> None:
        """A later launch brings back the last station, but never a situation that may be stale."""
        last = self.settings.last_layout
        for candidate in (file, last if last and last.is_file() else None, FIRST):
            if candidate and self.session.open(candidate):
                return

    def _show_state(self) -> None:
        session = self.session
        names = [session.case_file.name if session.case_file else "", self.desk.entries.survey.layout.name]
        title = " – ".join(filter(None, names)).replace("[*]", "[*][*]")
        self.setWindowTitle(f"{title}[*] – Station Limits")
        self.setWindowModified(session.case_modified)
        described = session.case.title if not session.case_modified else ""
        example = "Example at a fictional station" if is_example(session.case.layout_file) else ""
        self.desk.caption.setText(": ".join(filter(None, (example, described))))
        self.commands["undo"].setEnabled(self.undo.canUndo())
        self.commands["undo"].setText(f"&Undo {self.undo.undoText()}".strip())
        self.commands["redo"].setEnabled(self.undo.canRedo())
        self.commands["redo"].setText(f"&Redo {self.undo.redoText()}".strip())

    def _list_recent(self) -> None:
        self.recent.clear()
        for file in self.settings.recent:
            self.recent.addAction(
                menu_text(f"{file.name}  ({file.parent})"), partial(self.session.open, file)
            )
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _zoom(self, factor: float) -> None:
        self.desk.view.zoom_by(factor)

    def _switch_theme(self) -> None:
        self.settings.dark = not self.commands["light"].isChecked()
        apply_theme(self.settings.dark)
        self.desk.refresh()

    def _show_key(self) -> None:
        from stationlimits.desktop.diagram_key import DiagramKey

        key = DiagramKey(self)
        key.exec()
        key.deleteLater()

    def _about(self) -> None:
        editions = "\n".join(pack.edition for pack in shipped_rulebook().packs.values())
        detail = f"{ADVICE} No railway has reviewed or approved it.\n\nRules held:\n{editions}"
        tell(self, f"Station Limits {__version__}", detail, warning=False)

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.session.may_close())
        self.settings.geometry = self.saveGeometry()
