"""The list of classes and trainees on the Records tab."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from stationlimits.desktop.widgets.basic import tooltip
from stationlimits.desktop.widgets.theme import icon
from stationlimits.diagram.shapes import Ink
from stationlimits.training.marking.results import Trainee

# A trainee, a class by its name, or None for everyone.
Scope = Trainee | str | None


def scope_words(scope: Scope) -> str:
    if isinstance(scope, Trainee):
        return scope.name
    return "Everyone" if scope is None else scope or "No class"


class TraineeList(QTreeWidget):
    """Lists "Everyone", and then each class with its trainees under it."""

    def __init__(self) -> None:
        super().__init__()
        self._scopes: list[tuple[QTreeWidgetItem, Scope]] = []
        self.setHeaderHidden(True)
        self.setIndentation(14)
        self.setRootIsDecorated(False)
        self.setItemsExpandable(False)
        self.setAccessibleName("Classes and trainees")

    @property
    def scope(self) -> Scope:
        return next((scope for item, scope in self._scopes if item is self.currentItem()), None)

    def show_trainees(self, trainees: Sequence[Trainee], wanted: Scope) -> None:
        """Selects `wanted`, or everyone if it has gone. No signal is sent."""
        with QSignalBlocker(self):
            self.clear()
            self._scopes = [(QTreeWidgetItem(self, [scope_words(None)]), None)]
            classes: dict[str, QTreeWidgetItem] = {}
            for trainee in trainees:
                if (name := trainee.class_name) not in classes:
                    classes[name] = QTreeWidgetItem(self, [scope_words(name)])
                    self._scopes.append((classes[name], name))
                self._scopes.append((QTreeWidgetItem(classes[name], [trainee.name]), trainee))
            for item, scope in self._scopes:
                item.setToolTip(0, tooltip(item.text(0)))
                item.setIcon(0, icon("account" if isinstance(scope, Trainee) else "account-group", Ink.MUTED))
            self.expandAll()
            self.setCurrentItem(next((i for i, s in self._scopes if s == wanted), self._scopes[0][0]))
