"""The menu of a thing on a desk's diagram."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from textwrap import wrap

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from stationlimits.authority.blocking import worksite_on
from stationlimits.authority.in_force import InForce
from stationlimits.desk.choices import state_choices, trains_extended_onto
from stationlimits.desk.describing import train_words
from stationlimits.desk.reports import Restrained, StandsClear, may_be_told_to_stay, points_to_report
from stationlimits.desk.roads import other_road_over
from stationlimits.desk.source_words import source_words
from stationlimits.desk.stopped_train import may_be_called_from
from stationlimits.desktop.desk.actions import Action, Actions
from stationlimits.desktop.desk.diagram import DeskDiagram
from stationlimits.desktop.desk.dialogs.speed_dialog import ask_restriction, lift_restriction
from stationlimits.desktop.desk.dialogs.stopped_train_dialog import take_call
from stationlimits.desktop.desk.feed.reports import confirm_stand, name_occupancy, settling_actions
from stationlimits.desktop.desk.gestures import start_choosing_limit, start_shunt
from stationlimits.desktop.desk.shunting import shunting_actions, vehicles_actions
from stationlimits.desktop.desk.trains import (
    confirm_report,
    edit_train,
    remove_train,
    replace_train,
    stop_train,
)
from stationlimits.desktop.desk.worksites import block_tracks, leaving_actions, worksite_actions
from stationlimits.desktop.widgets.basic import menu_text
from stationlimits.desktop.widgets.mnemonics import give_mnemonics
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Marker, Thing, Track
from stationlimits.railway.names import is_destination
from stationlimits.railway.situation import Train
from stationlimits.railway.words import describe
from stationlimits.register.model.restraints import reliance_words

_LONGEST_LINE = 56
# By their opening words, the items of a train's menu that keep their letter whatever else is offered.
_LETTERS = {
    "Test a movement": "T",
    "Test a shunt": "s",
    "Has stopped": "H",
    "Change or move": "C",
    "Remove": "v",
    "Divide": "D",
    "Join": "J",
    "Run round": "R",
    "Told to stay": "y",
    "No longer told": "y",
    "Consent to leave": "l",
    "Withdraw consent": "W",
    "Make this the limit": "M",
}


class ThingMenu(QMenu):
    """Offers what can be done to one train, track or piece of equipment."""

    def __init__(self, diagram: DeskDiagram, id: str, actions_for: Callable[[InForce], Actions]) -> None:
        super().__init__(diagram)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._diagram, self._desk, entries = diagram, diagram.desk, diagram.desk.entries
        self._id, layout = id, entries.analysis.layout
        self._as_opened = self._trains_concerned(), self._indicated()
        train, thing = entries.whole.trains_by_id.get(id), layout.thing(id)
        train = train or entries.shown.trains_by_id.get(id)
        heading = train_words(train) if train else describe(layout, id, True)
        self.addAction(menu_text(heading)).setEnabled(False)
        for line in wrap(source_words(entries, id), _LONGEST_LINE):
            self.addAction(menu_text(line)).setEnabled(False)
        self._add_all(settling_actions(diagram, self._desk, id))
        self.addSeparator()
        if authority := entries.authority_of(id):
            self._add_all(actions_for(authority))
        elif track := entries.unnamed_vehicles.get(id):
            self._add_all(vehicles_actions(diagram, self._desk, track))
            return
        elif train and train.may_be_moving:
            self._add("Is at a stand…", partial(confirm_stand, diagram, self._desk, train))
            if train.id in entries.situation.trains_by_id:
                self._add("Remove", partial(remove_train, diagram, self._desk, train))
        elif train:
            self._add_train_items(train)
        elif thing:
            named = entries.shown.trains_on.keys() - entries.blocking.keys()
            # A trainee must work out the limit and the signals to be passed.
            if isinstance(thing, Marker) and diagram.explains and may_be_called_from(entries, thing):
                call = self._add("", partial(_take_call, diagram, thing))
                call.setText("A &train is stopped here and it will not clear…")
                self.addSeparator()
            if entries.feed_view and entries.feed_view.states.get(id) is State.OCCUPIED and id not in named:
                self._add("Name this occupancy…", partial(name_occupancy, diagram, self._desk, id))
                self.addSeparator()
            self._add_blocking_or_states(thing)
            if isinstance(thing, Track):
                self._add_track_items(thing)
        if (tested := entries.train) and (id != tested.id if train else thing and is_destination(thing)):
            self.addSeparator()
            self._add(
                f"Make this the limit for {tested.name}", partial(diagram.limit_chosen.emit, id, tested.id)
            )
        if isinstance(thing, Track) and tested and (via := other_road_over(entries, id)) is not None:
            self._add(f"Take {tested.name} over this track", partial(self._desk.choose_road, via))
        if train:
            give_mnemonics(self, _LETTERS)

    def close_if_stale(self) -> None:
        """It holds trains and an indication, so it closes if another desk or a feed changes one."""
        if self.isVisible() and (self._trains_concerned(), self._indicated()) != self._as_opened:
            self.close()

    def _indicated(self) -> State | None:
        feed_view = self._desk.entries.feed_view
        return feed_view.states.get(self._id) if feed_view else None

    def _trains_concerned(self) -> list[Train]:
        entries, id = self._desk.entries, self._id
        layout, trains = entries.analysis.layout, entries.whole.trains
        if not entries.whole.followed:
            return list(trains)
        near = {id, *(layout.neighbours(id) if id in layout.tracks else ())}
        return [t for t in trains if t.id in (id, entries.draft.train) or near.intersection(t.tracks)]

    def _add(self, text: str, run: Callable[[], object]) -> QAction:
        action = self.addAction(menu_text(text))
        action.triggered.connect(lambda: run())
        return action

    def _add_all(self, actions: Iterable[Action]) -> None:
        for words, action in actions:
            self._add(words, action)

    def _add_train_items(self, train: Train) -> None:
        diagram, desk = self._diagram, self._desk
        if train.movement:
            self._add("Has stopped…", partial(stop_train, diagram, desk, train))
        elif not train.vehicles:
            self._add("Test a movement", partial(start_choosing_limit, diagram, train))
            self._add("Test a shunt", partial(start_shunt, diagram, train))
        self._add("Change or move…", partial(edit_train, diagram, desk, train))
        relying = desk.relying_on(train)
        self._add("Remove", partial(remove_train, diagram, desk, train)).setEnabled(not relying)
        self.addSeparator()
        self._add_all(shunting_actions(diagram, train))
        self._add_all(diagram.plan_actions(train))
        self.addSeparator()
        self._add_reports(train, relying)
        self._add_all(leaving_actions(diagram, desk, train))

    def _add_reports(self, train: Train, relying: list[InForce]) -> None:
        diagram, desk, layout = self._diagram, self._desk, self._desk.entries.analysis.layout
        if relying:
            self.addAction(menu_text(f"Told to stay: {reliance_words(relying)}")).setEnabled(False)
        elif train.restrained:
            lifted = replace(train, restrained=False)
            self._add("No longer told to stay", partial(replace_train, diagram, desk, lifted))
        elif may_be_told_to_stay(desk.entries, train):
            self._add("Told to stay…", partial(confirm_report, diagram, desk, Restrained(train)))
        for points in points_to_report(layout, train):
            name = layout.name_of(points)
            if points in train.clear_of:
                withdrawn = replace(train, clear_of=tuple(id for id in train.clear_of if id != points))
                self._add(
                    f"No longer reported clear of {name}", partial(replace_train, diagram, desk, withdrawn)
                )
            elif not train.movement:
                self._add(
                    f"Reported clear of {name}…",
                    partial(confirm_report, diagram, desk, StandsClear(train, points)),
                )

    def _add_blocking_or_states(self, thing: Thing) -> None:
        diagram, desk = self._diagram, self._desk
        if site := worksite_on(desk.entries.blocking, thing.id):
            held = f"Blocked, and held by {site.blocking.holder}" if site.blocking.holder else "Blocked"
            self.addAction(menu_text(held)).setEnabled(False)
            self._add_all(worksite_actions(diagram, desk, site))
            return
        self._add_states(thing)
        if isinstance(thing, Track):
            self._add("Block for a worksite…", partial(block_tracks, diagram, desk, thing.id))

    def _add_states(self, thing: Thing) -> None:
        for choice in state_choices(self._desk.entries, thing, self._desk.sync.connection is not None):
            action = self._add(choice.words, partial(_set_state, self._diagram, thing.id, choice.state))
            action.setCheckable(choice.current or choice.state is not None)
            action.setChecked(choice.current)
            action.setEnabled(choice.possible)

    def _add_track_items(self, track: Track) -> None:
        diagram, desk = self._diagram, self._desk
        self.addSeparator()
        if limit := desk.entries.situation.speed_limits.get(track.id):
            self._add("Change the speed restriction…", partial(ask_restriction, diagram, desk, track.id))
            self._add(
                f"Lift the {limit:g} km/h restriction…", partial(lift_restriction, diagram, desk, track.id)
            )
        else:
            self._add("Restrict the speed…", partial(ask_restriction, diagram, desk, track.id))
        if desk.entries.situation.stated.get(track.id) is State.OCCUPIED:
            self._add(*next(vehicles_actions(diagram, desk, track.id)))
        self._add("Place a train here…", partial(edit_train, diagram, desk, Train("", (track.id,))))
        for train in trains_extended_onto(desk.entries, track.id):
            self._add(f"{train.name} also stands on this track", partial(replace_train, diagram, desk, train))


def _take_call(diagram: DeskDiagram, signal: Marker) -> None:
    if take_call(diagram, diagram.desk, signal) and (path := diagram.desk.entries.path()):
        diagram.bring_into_view(step.track for step in path.steps)


def _set_state(diagram: DeskDiagram, id: str, state: State | None) -> None:
    with recording(diagram):
        diagram.desk.set_state(id, state)
