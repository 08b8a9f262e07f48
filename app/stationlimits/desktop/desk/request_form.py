"""The form in which a movement is typed."""

from collections.abc import Callable, Iterator
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QFrame, QGridLayout, QScrollArea, QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desk.drafting import roads_to_limit, signals_at_stop, signals_met
from stationlimits.desk.roads import road_needs
from stationlimits.desk.shunting import may_be_a_shunt
from stationlimits.desk.standing import destination_names
from stationlimits.desktop.widgets.basic import NameEdit, combo, label, line_edit, menu_text, pair, show_text
from stationlimits.desktop.widgets.boxes import STRETCH, hbox
from stationlimits.formats.situation_reader import MAX_TEXT
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import Direction

_TYPED = ("to", "speed", "visibility", "procedure", "reason", "leading")
_WIDEST_LIST = 900


def _offer(box: QComboBox, choices: list[tuple[str, str | None]], current: int) -> None:
    """Leaves alone what has not changed, since the list may be open."""
    if choices != [(box.itemText(at), box.itemData(at)) for at in range(box.count())]:
        box.hidePopup()  # The row under the pointer may now be another.
        box.clear()
        for words, value in choices:
            box.addItem(words, value)
    if box.currentIndex() != current:
        box.setCurrentIndex(current)


def show_roads(
    box: QComboBox,
    layout: Layout,
    roads: list[tuple[str, ...]],
    chosen: tuple[str, ...],
    needs: Callable[[tuple[str, ...]], str] = lambda _: "",
    last: str = "",
) -> list[tuple[str, ...]]:
    """Fill a Via box, and give the road of each of its rows. `needs` names the points in a road's way."""
    rows = list(dict.fromkeys([(), *roads, chosen]))
    unchosen = "As the points lie" if len(rows) > 1 else "No choice of road"
    named = ((via, ", ".join(map(layout.name_of, via))) for via in rows)
    words = [": ".join(filter(None, (names, needs(via)))) if via else unchosen for via, names in named]
    _offer(box, [(each, None) for each in (*words, *filter(None, [last]))], rows.index(chosen))
    # The list may be wider than the box, so that no two roads are cut down to the same words.
    box.view().setMinimumWidth(min(_WIDEST_LIST, box.view().sizeHintForColumn(0) + 24))
    box.setEnabled(len(rows) > 1)
    return rows


class RequestForm(QWidget):
    """Shows a desk's draft request, and sends the desk each change to it."""

    road_wanted = Signal()

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self._roads: list[tuple[str, ...]] = []
        self.ticks: dict[str, QCheckBox] = {}
        self.train = combo("Train")
        self.train.setPlaceholderText("Choose")
        self.direction = combo("Direction", [(f"Going {d.capitalize()}", d.value) for d in Direction])
        self.to = NameEdit("Limit of the movement", "Signal, sign, track or train", self._destinations)
        self.via = combo("Via")
        self.shunt, self.propelling = QCheckBox("Sh&unt"), QCheckBox("Pr&opelling")
        self.shunt.setToolTip("A shunt may draw up along its own track, and share a block with vehicles.")
        self.propelling.setToolTip("The driver is not at the leading end.")
        self.leading = line_edit("Who is at the leading end", "Who is riding or walking there", MAX_TEXT)
        self.speed = line_edit("Speed in km/h", "if given", 20)
        self.visibility = line_edit("Visibility in metres", "if given", 20)
        self.procedure = line_edit("Procedure without a tripcock", "For having no tripcock", MAX_TEXT)
        self.agreed = QCheckBox("Agreed")
        self.agreed.setToolTip("The train operator has agreed this procedure, and it is in place.")
        self.reason = line_edit("Reason", "Printed on the checklist", MAX_TEXT)
        self._ticks = QGridLayout()
        self._no_ticks = label("None on this path", "muted")
        self._ticks.addWidget(self._no_ticks, 0, 0)

        self._form = form = QFormLayout(self)
        form.setContentsMargins(0, 0, 4, 0)
        form.setVerticalSpacing(4)
        form.addRow(label("MOVEMENT", "heading"))
        form.addRow("&Train", pair(self.train, "", self.direction))
        form.addRow("&Limit", self.to)
        form.addRow("Via", self.via)
        form.addRow("Pass at STOP", self._ticks)
        self._shunting_row = hbox(self.shunt, self.propelling, STRETCH)
        form.addRow("Shunting", self._shunting_row)
        form.addRow("Leading end", self.leading)
        form.addRow("Speed, km/h", pair(self.speed, "Visibility, m", self.visibility))
        self._procedure_row = hbox(self.procedure, self.agreed)
        form.addRow("Procedure", self._procedure_row)
        form.addRow("&Reason", self.reason)

        self.train.activated.connect(lambda: desk.choose_train(self.train.currentData()))
        self.direction.activated.connect(
            lambda: desk.choose_direction(Direction(self.direction.currentData()))
        )
        self.via.activated.connect(self._choose_road)
        self.agreed.clicked.connect(lambda agreed: desk.agree_procedure(agreed))
        self.shunt.clicked.connect(lambda shunt: desk.mark_shunt(shunt))
        self.propelling.clicked.connect(self._mark_propelling)
        # Not textEdited: a completion changes the text without it, and the verdict must follow what is shown.
        for name in _TYPED:
            getattr(self, name).textChanged.connect(partial(desk.type_in, name))
            getattr(self, name).installEventFilter(self)

    def in_scroll_area(self, width: int) -> QScrollArea:
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(self)
        area.setFixedWidth(width)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return area

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Undo in a field is the Desk's undo, not the field's own."""
        keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
        override = isinstance(event, QKeyEvent) and event.type() is QEvent.Type.ShortcutOverride
        return override and isinstance(event, QKeyEvent) and any(map(event.matches, keys))

    def _destinations(self) -> Iterator[str]:
        entries = self._desk.entries
        return destination_names(entries.names, entries.whole, entries.train)

    def _choose_road(self, row: int) -> None:
        if row < len(self._roads):
            self._desk.choose_road(self._roads[row])
        else:
            self.via.setCurrentIndex(self._roads.index(self._desk.entries.draft.via))
            self.road_wanted.emit()

    def _mark_propelling(self, propelling: bool) -> None:
        self._desk.mark_propelling(propelling)
        if propelling:
            self.leading.setFocus()

    def _tick(self) -> None:
        self._desk.tick_signals(id for id, box in self.ticks.items() if box.isChecked())

    def show_entries(self, every_signal: bool) -> None:
        """A trainee must pick out the signals to be passed, so is offered `every_signal` on the path."""
        entries = self._desk.entries
        draft, train = entries.draft, entries.train
        trains = [
            t
            for t in entries.known.entered.trains
            if (t.at_a_stand and not t.vehicles) or t.id == draft.train
        ]
        chosen = next((at for at, each in enumerate(trains) if each.id == draft.train), -1)
        _offer(self.train, [(each.name, each.id) for each in trains], chosen)
        names = entries.rulebook.ours.directions
        for at, way in enumerate(Direction):
            self.direction.setItemText(at, f"Going {names[way]}")
        if self.direction.currentData() != draft.direction.value:
            self.direction.setCurrentIndex(self.direction.findData(draft.direction.value))
        for name in _TYPED:
            show_text(getattr(self, name), getattr(draft, name))
            getattr(self, name).setEnabled(train is not None)
        self.direction.setEnabled(train is not None)
        self.agreed.setChecked(draft.agreed)
        roads, layout = roads_to_limit(entries), entries.analysis.layout
        point = "Point at a road on the diagram…" * bool(roads)
        self._roads = show_roads(self.via, layout, roads, draft.via, partial(road_needs, entries), point)
        self._form.setRowVisible(self.via, len(self._roads) > 1)
        self.shunt.setChecked(draft.shunt)
        self.propelling.setChecked(draft.propelling)
        in_use = train is not None and (self.shunt.hasFocus() or self.propelling.hasFocus())
        self._form.setRowVisible(self._shunting_row, in_use or may_be_a_shunt(entries))
        self._form.setRowVisible(self.leading, draft.propelling)
        no_tripcock = train is not None and train.tripcock in (State.ISOLATED, State.NONE)
        self._form.setRowVisible(
            self._procedure_row, no_tripcock or bool(draft.procedure) or self.procedure.hasFocus()
        )
        self._show_ticks(signals_met(entries, True) if every_signal else signals_at_stop(entries))

    def _show_ticks(self, at_stop: list[str] | None) -> None:
        entries = self._desk.entries
        signals = list(dict.fromkeys([*(at_stop or ()), *entries.draft.passing]))
        if signals != list(self.ticks):
            for box in self.ticks.values():
                self._ticks.removeWidget(box)
                box.hide()
                box.deleteLater()
            self.ticks = {id: QCheckBox(self) for id in signals}
            before: QWidget = self.via
            for at, box in enumerate(self.ticks.values()):
                box.clicked.connect(self._tick)
                self._ticks.addWidget(box, at // 3, at % 3, Qt.AlignmentFlag.AlignLeft)
                self.setTabOrder(before, box)
                before = box
        for id, box in self.ticks.items():
            name = entries.names.say(id)
            box.setText(menu_text(name))
            box.setAccessibleName(f"Pass {name} at STOP")
            box.setChecked(id in entries.draft.passing)
        self._no_ticks.setText("Choose a limit first" if at_stop is None else "None on this path")
        self._no_ticks.setVisible(not signals)
