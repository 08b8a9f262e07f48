"""The window's menus, which are filled again for each workspace."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMainWindow, QMenu

from stationlimits.desktop.settings import Settings
from stationlimits.desktop.shell.examples import add_examples
from stationlimits.desktop.shell.feed_menu import FeedMenu
from stationlimits.desktop.widgets.basic import menu_text
from stationlimits.desktop.widgets.commands import Commands

_TITLES = {
    "File": "&File",
    "Edit": "&Edit",
    "Layout": "La&yout",
    "Register": "Re&gister",
    "View": "&View",
    "Help": "&Help",
}
# Each of these is shown only in the workspace of the same name.
_OF_ONE_WORKSPACE = ("Layout", "Register")


class MenuBar:
    """Has the window's own commands, followed by those of the workspace on show."""

    def __init__(
        self,
        window: QMainWindow,
        commands: Commands,
        feed: FeedMenu,
        settings: Settings,
        open_file: Callable[[Path], object],
    ) -> None:
        self._commands, self._feed, self._settings, self._open_file = commands, feed, settings, open_file
        self.menus = {name: window.menuBar().addMenu(title) for name, title in _TITLES.items()}
        self.recent, self._examples = QMenu("Open &recent", window), QMenu("Open an &example", window)
        self.recent.aboutToShow.connect(self._list_recent)
        add_examples(self._examples, open_file)

    def fill(self, workspace: str, its_commands: Commands) -> None:
        """A workspace's commands, and so their keys, exist only while it is shown."""
        menus, commands = self.menus, self._commands
        for name, menu in menus.items():
            for action in menu.actions():
                menu.removeAction(action)
            menu.addActions(commands.of_menu(name))
            menu.addSeparator()
            menu.addActions(its_commands.of_menu(name))
        if workspace == "Desk":
            menus["Edit"].addAction(commands["record"])
            menus["File"].addMenu(self._feed.menu)
        menus["Help"].insertAction(commands["about"], self._feed.commands["demonstration"])
        for menu in (self.recent, self._examples):
            menus["File"].insertMenu(commands["save"], menu)
        menus["File"].addSeparator()
        menus["File"].addAction(commands["quit"])
        for name in _OF_ONE_WORKSPACE:
            # A hidden menu would still take its letter from a button.
            menus[name].setTitle(_TITLES[name] if name == workspace else name)
            menus[name].menuAction().setVisible(name == workspace)

    def _list_recent(self) -> None:
        self.recent.clear()
        for file in self._settings.recent:
            self.recent.addAction(menu_text(f"{file.name}  ({file.parent})"), partial(self._open_file, file))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)
