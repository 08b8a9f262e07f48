"""The Desk's diagram and form in a shift, where a click also works the signals and points."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QMenu, QWidget

from stationlimits.desktop.desk.controls import DeskControls
from stationlimits.desktop.desk.gestures import SetStates
from stationlimits.desktop.desk.menus import ThingMenu
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.training.shift.offer_menu import act, offer_items
from stationlimits.desktop.widgets.basic import HintLine
from stationlimits.desktop.widgets.mnemonics import give_mnemonics
from stationlimits.training.shifts.actions import Action, Signalling
from stationlimits.training.shifts.offers import offers_for_thing
from stationlimits.training.shifts.run import Run

_HINT = (
    "Click a signal to clear it, or points to move them. "
    "Click a train to give it an authority, or right-click it to call its driver."
)
_REFUSAL_MS = 12_000
# The commonest items keep their letters, whatever the equipment is called.
_LETTERS = {
    "Clear the": "C",
    "Set normal": "n",
    "Set reverse": "r",
    "Set closed": "c",
    "Set open": "o",
    "Enter on": "E",
}


class ShiftControls(DeskControls):
    """Puts the railway's own controls first in each menu, and what is only entered on the Desk after them."""

    def __init__(self, parent: QWidget, run: Run, settings: Settings) -> None:
        super().__init__(parent, run.desk, settings, training=True)
        self._run = run
        self.diagram.explains = not run.assessment
        # It stands in for the hint line, which the pointer would overwrite at its next move.
        self.refusal = HintLine()
        self.refusal.setAccessibleName("Refusal")
        self.refusal.hide()
        self._refused = QTimer(self, singleShot=True, interval=_REFUSAL_MS)
        self._refused.timeout.connect(lambda: self._show_refusal(False))
        self.refreshed.connect(self._give_hint)

    def _give_hint(self) -> None:
        if isinstance(gesture := self.diagram.gesture, SetStates) and gesture.hint != _HINT:
            gesture.hint = _HINT
            self.diagram.hint.say(_HINT)

    def do(self, action: Action) -> bool:
        done = act(self._run, self.refusal, action)
        waits = done and self._run.paused and isinstance(action, Signalling)
        if waits:
            self.refusal.say("The clock is paused. The diagram will show that once it goes on.")
        self._show_refusal(waits or not done)
        return done

    def complain(self, words: str) -> None:
        self.refusal.say(words, error=True)
        self._show_refusal(True)

    def _show_refusal(self, shown: bool) -> None:
        self.diagram.hint.setVisible(not shown)
        self.refusal.setVisible(shown)
        if shown:
            self._refused.start()

    def open_menu(self, id: str) -> None:
        entering = menu = ThingMenu(self.diagram, id, self.actions_for)
        offers = offers_for_thing(self._run, id)
        if id in self.desk.entries.shown.trains_by_id or not offers:
            menu.addSeparator()
            menu.addActions(offer_items(menu, offers, self.do))
            self.refreshed.connect(menu.close_if_stale)
            menu.popup(self.diagram.place_for_menu(id))
            return
        working = QMenu(self.diagram)
        working.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        working.addAction(entering.actions()[0].text()).setEnabled(False)
        working.addSeparator()
        working.addActions(offer_items(working, offers, self.do))
        working.addSeparator()
        entering.setParent(working, entering.windowFlags())
        entering.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose, False)
        entering.setTitle("Enter on the Desk")
        working.addMenu(entering)
        give_mnemonics(working, _LETTERS)
        working.popup(self.diagram.place_for_menu(id))
