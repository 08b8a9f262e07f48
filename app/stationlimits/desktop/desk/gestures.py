"""What the pointer and the keys do on a desk's diagram."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from stationlimits.desk.drafting import aiming_at, without_stray_ticks
from stationlimits.desk.roads import road_over
from stationlimits.desktop.desk.diagram import DeskDiagram
from stationlimits.desktop.desk.shunting import drop_into_order
from stationlimits.desktop.desk.trains import edit_train, move_train
from stationlimits.desktop.widgets.diagram_view import ARROWS, ENTER, Gesture
from stationlimits.diagram.shapes import Area, Box, Ink, Layer, Point, Shape, Text
from stationlimits.railway.names import is_destination
from stationlimits.railway.paths import marked_limit, train_steps
from stationlimits.railway.situation import Direction, Train, equipment_of


class Pointing(Gesture):
    """Points at one thing at a time, by the mouse or by the arrow keys."""

    # Whether pointing at a thing shows another verdict than the desk's own.
    previews = False

    def __init__(self, diagram: DeskDiagram) -> None:
        self.diagram, self.desk = diagram, diagram.desk
        self.at: str | None = None

    def accepts(self, id: str) -> bool:
        raise NotImplementedError

    def act_on(self, id: str) -> None:
        raise NotImplementedError

    def point_at(self, id: str | None) -> None:
        self.at = id
        self.diagram.show_pointer(id)

    def can_go_on(self) -> bool:
        """Whether it still makes sense now that a feed has changed the picture."""
        entries = self.desk.entries
        there = (
            self.at is None or entries.analysis.layout.thing(self.at) or self.at in entries.shown.trains_by_id
        )
        self.at = self.at if there else None
        return True

    def point_again(self) -> None:
        if self.at:
            self.point_at(self.at)
        else:
            self.diagram.light(self.diagram.selected)

    def thing_at(self, point: Point | None) -> str | None:
        id = None if point is None else self.diagram.picture.hit(point, self.diagram.slack)
        return id if id and self.accepts(id) else None

    def hover(self, point: Point | None) -> None:
        if (id := self.thing_at(point)) != self.at:
            self.point_at(id)

    def click(self, point: Point, extend: bool) -> None:
        if id := self.thing_at(point):
            self.act_on(id)

    def context_menu(self, point: Point) -> None:
        if id := self.diagram.picture.hit(point, self.diagram.slack):
            self.diagram.menu_wanted.emit(id)

    def double_click(self, point: Point) -> None:
        id = self.diagram.picture.hit(point, self.diagram.slack)
        if train := self.placed_by_hand(id):
            edit_train(self.diagram, self.desk, train)

    def placed_by_hand(self, id: str | None) -> Train | None:
        """A train that the controller may move. One that a feed is following is not."""
        entries = self.desk.entries
        shown = entries.whole.trains_by_id.get(id or "")
        return None if shown and shown.may_be_moving else entries.situation.trains_by_id.get(id or "")

    def key(self, event: QKeyEvent) -> bool:
        if event.key() in ARROWS:
            view = self.diagram
            start = self.at or self.diagram.last_pointed or self.desk.entries.draft.train
            if found := view.picture.next_from(start, ARROWS[Qt.Key(event.key())], view.shown, self.accepts):
                self.diagram.last_pointed = found
                self.point_at(found)
                view.bring_into_view([found])
        elif event.key() in ENTER and self.at:
            self.act_on(self.at)
        elif event.key() == Qt.Key.Key_Menu and self.at:
            self.diagram.menu_wanted.emit(self.at)
        else:
            return False
        return True


class SetStates(Pointing):
    """The usual gesture: a click opens a thing's menu or tests a train, and a drag moves a train."""

    hint = (
        "Click a signal, points, trainstop or track to set its state. "
        "Click a train to test a movement; drag it to move it; right-click it for more."
    )

    def __init__(self, diagram: DeskDiagram) -> None:
        super().__init__(diagram)
        if self.desk.entries.feed_view:
            self.hint = (
                "Point at anything to see where its state came from, and click it to enter a failure. "
                "Click a train to say that it is at a stand, and again to test a movement."
            )
        self._carried: tuple[Train, Point] | None = None

    def accepts(self, id: str) -> bool:
        entries = self.desk.entries
        thing = entries.analysis.layout.thing(id)
        limit = thing is not None and entries.train is not None and is_destination(thing)
        return id in entries.shown.trains_by_id or equipment_of(thing) is not None or limit

    def can_go_on(self) -> bool:
        carried = self._carried and self._carried[0]
        same = carried is None or self.placed_by_hand(carried.id) == carried
        return same and super().can_go_on()

    def act_on(self, id: str) -> None:
        train = self.desk.entries.whole.trains_by_id.get(id)
        if train and train.at_a_stand and not train.vehicles:
            start_choosing_limit(self.diagram, train)
        else:
            self.diagram.menu_wanted.emit(id)

    def takes_drag(self, start: Point, extend: bool) -> bool:
        train = self.placed_by_hand(self.thing_at(start))
        self._carried = (train, start) if train else None
        return train is not None

    def _track_at(self, point: Point) -> str | None:
        return self.diagram.picture.geometry.track_at(point, 2 * self.diagram.slack + 10)

    def drag(self, point: Point) -> None:
        if self._carried:
            self._carried = (self._carried[0], point)
            self.point_at(self._track_at(point))

    def drop(self, point: Point) -> None:
        carried, track = self._carried, self._track_at(point)
        self.cancel()
        if carried and track and track in carried[0].tracks:
            drop_into_order(self.diagram, carried[0], track, point)
        elif carried and track:
            move_train(self.diagram, self.desk, carried[0], track)

    def cancel(self) -> None:
        self._carried = None
        self.point_at(None)

    def shapes(self) -> Sequence[Shape]:
        plate = self.diagram.picture.plate(self._carried[0]) if self._carried else None
        if self._carried is None or plate is None:
            return ()
        train, point = self._carried
        outline = Box.centred(point, plate.width, plate.height).corners
        scale = self.diagram.picture.labels.scale
        name = Text(Layer.TRAIN, point, train.name, 14 * scale, Ink.TEXT)
        return Area(Layer.TRAIN, outline, Ink.BACKGROUND, Ink.TEXT, 1.5 * scale), name


class ChooseLimit(Pointing):
    """The gesture in which the path and the verdict follow the pointer until a limit is clicked."""

    cursor = Qt.CursorShape.CrossCursor
    previews = True

    def __init__(self, diagram: DeskDiagram, train: Train) -> None:
        super().__init__(diagram)
        self.entries, self.train = self.desk.entries.testing(train.id), train
        self.hint = (
            f"Point at a signal, sign, track or train to try it as the limit for {self.train.name}. "
            "Click to choose it. Esc cancels."
        )

    def can_go_on(self) -> bool:
        if self.desk.entries.whole.trains_by_id.get(self.train.id) != self.train:
            return False
        self.entries = self.desk.entries.testing(self.train.id)
        return super().can_go_on()

    def point_again(self) -> None:
        self.diagram.light([self.train.id])
        if self.at:
            self.point_at(self.at)

    def accepts(self, id: str) -> bool:
        thing = self.desk.entries.analysis.layout.thing(id)
        return is_destination(thing) if thing else id not in (self.train.id, *self.entries.unnamed_vehicles)

    def thing_at(self, point: Point | None) -> str | None:
        """On the train's own track, this is whatever it could draw up to at the nearer end."""
        id, layout = super().thing_at(point), self.entries.analysis.layout
        if point is None or id not in self.train.tracks:
            return id
        ends = (train_steps(layout, self.train, direction)[-1] for direction in Direction)
        line_of = self.diagram.picture.geometry.line_of
        return marked_limit(layout, min(ends, key=lambda end: abs(line_of(end)[-1] - point))) or id

    def point_at(self, id: str | None) -> None:
        self.at = id
        self.diagram.limit_tried.emit(aiming_at(self.entries, id) if id else None)
        self.diagram.light([id or self.train.id])

    def act_on(self, id: str) -> None:
        self.diagram.limit_chosen.emit(id, self.train.id)

    def click(self, point: Point, extend: bool) -> None:
        if id := self.thing_at(point):
            self.act_on(id)
        else:
            self.cancel()

    def cancel(self) -> None:
        self.desk.refresh()

    def lose_focus(self) -> None:
        self.cancel()


class ChooseRoad(Pointing):
    """The gesture in which the path bends to the track pointed at, until one is clicked."""

    cursor = Qt.CursorShape.CrossCursor
    previews = True
    hint = "Point at a track to try the road over it. Click to choose it. Esc cancels."

    def accepts(self, id: str) -> bool:
        return id in self.desk.entries.analysis.layout.tracks

    def point_at(self, id: str | None) -> None:
        self.at, entries = id, self.desk.entries
        via = road_over(entries, id) if id else None
        self.diagram.limit_tried.emit(None if via is None else without_stray_ticks(entries.drafting(via=via)))
        self.diagram.light([id] if id else ())
        if id and via is None:
            self.diagram.hint.say(f"No road to {entries.draft.to} runs over {entries.names.say(id)}.")
        else:
            self.diagram.hint.say(self.hint)

    def act_on(self, id: str) -> None:
        if (via := road_over(self.desk.entries, id)) is not None:
            self.desk.choose_road(via)
            self.cancel()

    def cancel(self) -> None:
        self.desk.refresh()

    def lose_focus(self) -> None:
        self.cancel()


def start_choosing_road(diagram: DeskDiagram) -> None:
    diagram.use(ChooseRoad(diagram))
    diagram.setFocus()


def start_shunt(diagram: DeskDiagram, train: Train) -> None:
    diagram.desk.choose_train(train.id)
    diagram.desk.mark_shunt(True)
    start_choosing_limit(diagram, train)


def start_choosing_limit(diagram: DeskDiagram, train: Train) -> None:
    """A movement already being tested is given up only once another's limit is clicked."""
    if not diagram.desk.entries.draft.to:
        diagram.desk.choose_train(train.id)
    diagram.use(ChooseLimit(diagram, train))
    diagram.setFocus()
    diagram.light([train.id])
