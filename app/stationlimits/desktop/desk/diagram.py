"""A desk's diagram, with the hint line under it."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import QPoint, QTimer, Signal

from stationlimits.authority.blocking import worksites_of
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.desk.describing import about
from stationlimits.desk.desk import Desk
from stationlimits.desk.entries import Entries
from stationlimits.desktop.desk.actions import Action
from stationlimits.desktop.widgets.basic import HintLine
from stationlimits.desktop.widgets.diagram_view import DiagramView, Gesture
from stationlimits.diagram.geometry import Geometry
from stationlimits.diagram.labels import Labels
from stationlimits.diagram.legs import DrawnLeg
from stationlimits.diagram.notes import OUT_OF_SEQUENCE, worksite_notes
from stationlimits.diagram.overlay import overlay_of, overlay_of_others, steps_given_to_others
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.railway.layout import Step
from stationlimits.railway.movements import Movements
from stationlimits.railway.situation import Train
from stationlimits.support.errors import InputError

_POINTER_RESTS_MS = 80


class DeskDiagram(DiagramView):
    """Draws a desk's entries and verdict. Its gestures use its signals for whatever needs another widget."""

    picture: Picture
    menu_wanted = Signal(str)
    # Carries the Entries with a limit that is pointed at, or None once none is.
    limit_tried = Signal(object)
    # Carries the ids of the limit and of its train.
    limit_chosen = Signal(str, str)

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk, self.hint = desk, HintLine()
        self.picture = Picture(desk.entries.analysis, desk.entries.situation)
        # While this is off, nothing is shown that would give a trainee the answer.
        self.explains = True
        # The arrow keys carry on from here after a change.
        self.last_pointed: str | None = None
        # The subjects of the selected finding, which are lit while nothing is pointed at.
        self.selected: tuple[str, ...] = ()
        # What a train's menu offers for a plan, where the desk can have one.
        self.plan_actions: Callable[[Train], Iterable[Action]] = lambda _: ()
        self._legs: tuple[DrawnLeg, ...] = ()
        self._followed: tuple[Step, ...] = ()
        self._to_light: tuple[str, ...] = ()
        self._lighting = QTimer(self, singleShot=True, interval=_POINTER_RESTS_MS)
        self._lighting.timeout.connect(lambda: self.light(self._to_light))
        desk.alarms.changed.listen(self._show_alarms)

    def use(self, gesture: Gesture) -> None:
        super().use(gesture)
        self.hint.say(gesture.hint)

    def use_geometry(self, entries: Entries, geometry: Geometry) -> None:
        """Takes a geometry that has been made already, for entries that are about to be shown."""
        self.picture = Picture(
            entries.analysis, entries.shown, Labels(geometry, ends=entries.rulebook.ours.directions)
        )

    def show_verdict(self, verdict: Verdict | None) -> None:
        """Draws the desk's entries, with the path of a verdict if there is one."""
        entries, picture = self.desk.entries, self.picture
        layout, same_layout = entries.analysis.layout, entries.analysis is picture.analysis
        ends = entries.rulebook.ours.directions
        drawn = (picture.situation, picture.labels.ends, picture.hints)
        if not same_layout or drawn != (entries.shown, ends, self.explains):
            labels = picture.labels if same_layout else Labels(Geometry(layout, picture.geometry), ends=ends)
            labels = labels if labels.ends == ends else Labels(labels.geometry, labels.scale, ends)
            picture = Picture(entries.analysis, entries.shown, labels, self.explains)
        overlay = _overlay_with(entries, verdict) if verdict else _overlay_at_rest(entries, self.explains)
        held = (layout.tracks[track].block or "" for held in entries.whole.held for track in held.tracks)
        arrived = self.desk.feed.arrived
        limits = tuple(
            (each.steps[-1], f"{'SUSPENDED' if each.reported_on else limit} {each.number}")
            for each in entries.in_force
            for limit in ["AT LIMIT" if each.number in arrived else "LIMIT"]
        )
        notes = ((s.tracks, worksite_notes(s.blocking, entries.now)) for s in worksites_of(entries.blocking))
        odd, disputed = entries.known.out_of_sequence, frozenset(entries.known.disagreements)
        odd_notes = (((track,), (OUT_OF_SEQUENCE,)) for track in sorted(odd))
        overlay = replace(overlay, notes=(*notes, *odd_notes), out_of_sequence=odd, faulty=disputed)
        self._legs = self._legs if same_layout else ()
        overlay = replace(overlay, legs=self._legs, alarms=self._alarms())
        self.show_picture(picture, replace(overlay, held=tuple({*overlay.held, *held}), limits=limits))

    def _alarms(self) -> tuple[tuple[tuple[str, ...], str], ...]:
        if not self.explains:
            return ()
        entries, alarms = self.desk.entries, self.desk.alarms
        tracks = entries.analysis.layout.tracks
        alarmed = (each for each in entries.in_force if each.number in alarms.causes)
        threatened = (tuple(id for id in each.things if id in tracks) for each in alarms.at_worksites)
        return (
            *((tuple(step.track for step in each.steps), f"ALARM {each.number}") for each in alarmed),
            *((each, "ALARM") for each in dict.fromkeys(threatened)),
        )

    def _show_alarms(self) -> None:
        self.show_picture(self.picture, replace(self.overlay, alarms=self._alarms()))

    def show_legs(self, legs: tuple[DrawnLeg, ...]) -> None:
        if legs != self._legs:
            self._legs = legs
            self.show_picture(self.picture, replace(self.overlay, legs=legs))

    def go_to_train(self, *, only_if_readable: bool = False) -> None:
        """`only_if_readable` keeps a view of the railway, rather than take in trains that are far apart."""
        home = self.picture.home(tracks_of_interest(self.desk.entries, self.overlay))
        if not only_if_readable or self.picture.is_readable(home) or not self.shown.meets(home):
            self.fit(home)

    def follow_movement(self, verdict: Verdict | None) -> None:
        """Brings a movement into view if it was chosen elsewhere. It never shifts under the pointer."""
        if verdict is None:
            return
        steps = (*self.overlay.under, *self.overlay.path)
        if steps != self._followed and not (self.hasFocus() or self.underMouse()):
            box = self.picture.geometry.box_of((step.track for step in steps), 0)
            if box and not self.shown.contains(box):
                self.go_to_train()
        self._followed = steps

    def light(self, ids: Iterable[str]) -> None:
        self._lighting.stop()
        if (lit := frozenset(ids)) != self.overlay.lit:
            self.show_picture(self.picture, replace(self.overlay, lit=lit))

    def bring_into_view(self, ids: Iterable[str]) -> None:
        if box := self.picture.box_of(ids):
            self.reveal(box)

    def show_things(self, things: tuple[str, ...]) -> None:
        self.light(things)
        self.bring_into_view(things[:1])

    def show_pointer(self, id: str | None) -> None:
        self._to_light = (id,) if id else self.selected
        if self.picture.labels.distant:  # That is slow to draw, and the pointer crosses a thing at each move.
            self._lighting.start()
        else:
            self.light(self._to_light)
        words = about(self.desk.entries, id, self.explains) if id else self.gesture.hint
        self.hint.say(words)
        self.setAccessibleDescription(words)

    def place_for_menu(self, id: str) -> QPoint:
        """On the screen, beside the pointer if that is on the thing, and otherwise beside the thing."""
        box, pointer = self.picture.box_of([id]), self.viewport().mapFromGlobal(self.cursor().pos())
        on_it = self.picture.hit(self.point_at(pointer), self.slack) == id
        pixel = pointer if on_it or box is None else self.pixel_at(box.centre)
        return self.viewport().mapToGlobal(pixel + QPoint(10, 12))


def tracks_of_interest(entries: Entries, overlay: Overlay) -> list[str]:
    """The movement being tested, or else whatever is in force, or else where the trains are."""
    legs = (step for leg in overlay.legs for step in leg.steps)
    steps = (*overlay.under, *overlay.path, *legs) or [s for each in entries.in_force for s in each.steps]
    return (
        [step.track for step in steps]
        or list(entries.train.tracks if entries.train else ())
        or list(entries.blocking)
        or [track for train in entries.situation.trains for track in train.tracks]
    )


def _overlay_with(entries: Entries, verdict: Verdict) -> Overlay:
    if entries.feed_view:
        with suppress(InputError):
            train = measures_of(verdict).train.id
            return overlay_of(verdict, Movements(entries.analysis, entries.whole, train, certain_only=True))
    return overlay_of(verdict)


def _overlay_at_rest(entries: Entries, explains: bool) -> Overlay:
    try:
        movements = Movements(entries.analysis, entries.whole, certain_only=True)
    except InputError:
        return Overlay(train=entries.draft.train)
    moving = overlay_of_others(movements) if explains else Overlay(others=steps_given_to_others(movements))
    return replace(moving, train=entries.draft.train)
