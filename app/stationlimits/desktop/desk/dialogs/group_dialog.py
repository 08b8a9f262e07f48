"""Confirming a group of unknowns in one act."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from stationlimits.authority.to_confirm import Fact, Group
from stationlimits.authority.verdict import Verdict
from stationlimits.desk.confirming import with_confirmed
from stationlimits.desktop.desk.diagram import DeskDiagram
from stationlimits.desktop.desk.dialogs.fitted_dialog import FittedDialog, Shrinking
from stationlimits.desktop.desk.dialogs.track_ticks import TickableList
from stationlimits.desktop.widgets.basic import label
from stationlimits.desktop.widgets.diagram_view import ENTER, Gesture
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.diagram.shapes import Box, Point
from stationlimits.railway.kinds import State
from stationlimits.railway.words import state_words_for
from stationlimits.support.errors import InputError

_MARGIN = 120
_ADVICE = (
    "You vouch for each ticked line, which is lit. To leave one out, click it here or on the diagram: "
    "it stays unknown."
)


class _LeaveOut(Gesture):
    """A click on one of the group's things takes its tick away, or gives it back."""

    cursor = Qt.CursorShape.PointingHandCursor

    def __init__(self, dialog: "GroupDialog") -> None:
        self._view, self._list, self._items = dialog.view, dialog.list, dialog.items

    def click(self, point: Point, extend: bool) -> None:
        if item := self._items.get(self._view.picture.hit(point, self._view.slack) or ""):
            self._list.toggle(item)
            self._list.scrollToItem(item)


class GroupDialog(FittedDialog):
    """Shows each fact of some groups on the diagram and in a list. Any of them can be left out."""

    def __init__(self, diagram: DeskDiagram, verdict: Verdict, title: str, groups: Sequence[Group]) -> None:
        super().__init__(diagram, title, 1240)
        self._facts = {fact.thing: fact for group in groups for fact in group.facts}
        self.view = DeskDiagram(diagram.desk)
        self.view.use_geometry(diagram.desk.entries, diagram.picture.geometry)
        self.view.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # The list does the same from the keyboard.
        self.view.show_verdict(verdict)
        self.list = TickableList("Facts to confirm")
        self.list.setWordWrap(False)
        self.list.setWrapping(True)
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.items: dict[str, QListWidgetItem] = {}
        for group in groups:
            self.list.add_heading(group.title)
            for fact in group.facts:
                thing = diagram.desk.entries.analysis.layout.thing(fact.thing)
                # A trainstop shares its signal's name.
                name = f"Trainstop {fact.name}" if fact.state is State.RAISED else fact.name
                words = f"{name}: {state_words_for(thing, fact.state)}"
                self.items[fact.thing] = self.list.add(words, fact.thing, ticked=True)
        self.view.use(_LeaveOut(self))
        self.form.addRow(self.view)
        self.form.addRow(label(_ADVICE, "muted", wrap=True))
        self.form.addRow(self.list)
        self.add_buttons(cancel="Not yet")
        self.list.itemChanged.connect(self._show_ticked)
        self.list.setCurrentItem(next(iter(self.items.values())))
        self._show_ticked()
        self.list.setFocus()

    def shrinking(self) -> list[Shrinking]:
        return [Shrinking(self.view, wanted=300, least=150), Shrinking(self.list, wanted=250, least=120)]

    @property
    def confirmed(self) -> list[Fact]:
        return [self._facts[id] for id in self.list.ticked]

    def _show_ticked(self) -> None:
        count = len(ticked := self.list.ticked)
        self.view.light(ticked)
        self.ok.setText("&Confirm this one" if count == 1 else f"&Confirm these {count}")
        self.ok.setEnabled(count > 0)

    def read(self) -> None:
        """A list that is too long for the dialog moves on a page first, so that every line is seen."""
        bar = self.list.horizontalScrollBar()
        if bar.value() < bar.maximum():
            bar.triggerAction(bar.SliderAction.SliderPageStepAdd)
            raise InputError("There are more. Check these too, and then confirm.")

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.form.activate()
        if box := self.view.picture.box_of(self._facts):
            self.view.fit(Box.centred(box.centre, box.width + _MARGIN, box.height + _MARGIN))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """A second press of the Enter that opened this must not vouch for what nobody has read."""
        if event.key() not in ENTER:
            super().keyPressEvent(event)


def confirm_groups(diagram: DeskDiagram, title: str, groups: Sequence[Group]) -> None:
    desk = diagram.desk
    if (
        isinstance(desk.result, Verdict)
        and (dialog := GroupDialog(diagram, desk.result, title, groups)).ask()
    ):
        with recording(diagram, "Nothing was confirmed."):
            desk.change("confirm a group", with_confirmed(desk.entries, dialog.confirmed))
        # Lighting the group may have taken the view away from the movement.
        if path := desk.entries.path():
            diagram.bring_into_view(step.track for step in path.steps)
