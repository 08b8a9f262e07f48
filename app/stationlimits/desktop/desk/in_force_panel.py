"""The list of what is in force: authorities, held blocks, disagreements, blocking and speed restrictions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from stationlimits.authority.blocking import worksite_words, worksites_of
from stationlimits.authority.in_force import Status
from stationlimits.desk.desk import Desk
from stationlimits.desktop.desk.actions import Actions
from stationlimits.desktop.desk.authorising import Authorising
from stationlimits.desktop.desk.dialogs.speed_dialog import ask_restriction, lift_restriction
from stationlimits.desktop.desk.feed.reports import confirm_dealt_with, settling_actions
from stationlimits.desktop.desk.worksites import worksite_actions
from stationlimits.desktop.widgets.basic import button, menu_text, tooltip
from stationlimits.desktop.widgets.boxes import NO_MARGINS, STRETCH, hbox, vbox
from stationlimits.desktop.widgets.findings_list import FindingsList, Row
from stationlimits.diagram.shapes import Ink
from stationlimits.support.errors import listed

_MARKS = {
    Status.ISSUED: ("timer-sand", Ink.DOUBT, "Waiting for the read-back."),
    Status.READ_BACK: ("arrow-right-bold-circle", Ink.OTHER, "Read-back confirmed."),
    Status.SUSPENDED: ("pause-circle", Ink.DOUBT, "SUSPENDED: the train must not move."),
}
_ROWS_SHOWN, _MOST_BUTTONS = 3, 4


class InForcePanel(QWidget):
    """Lists what is in force, with buttons for what can be done to the selected row."""

    def __init__(self, desk: Desk, authorising: Authorising) -> None:
        super().__init__()
        self._desk, self._authorising = desk, authorising
        self.list = FindingsList("In force")
        self._actions: list[Actions] = []
        self._keys: list[object] = []
        self._of_feed: object = None
        self.buttons = [button("", partial(self._press, at)) for at in range(_MOST_BUTTONS)]
        self._beside = vbox(hbox(*self.buttons, spacing=6), STRETCH, spacing=0)
        hbox((self.list, 1), self._beside, on=self, margins=NO_MARGINS)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.list.verticalScrollBar().valueChanged.connect(self._place_buttons)
        self.list.viewport().installEventFilter(self)
        self.list.currentRowChanged.connect(self._show_buttons)
        authorising.reading_back.connect(self._choose)
        desk.changed.listen(self._show_rows)
        desk.feed.changed.listen(self._follow_feed)
        desk.alarms.changed.listen(self._show_rows)

    def _rows(self) -> Iterator[tuple[object, Row, Actions]]:
        """Each row, with a key that stays the same when other rows come and go."""
        entries, authorising = self._desk.entries, self._authorising
        name_of = entries.analysis.layout.name_of
        feed = self._desk.feed
        arrived = feed.arrived
        for authority in entries.in_force:
            number, (mark, ink, status) = authority.number, _MARKS[authority.status]
            if authority.reported_on:
                status = f"SUSPENDED on {listed(map(name_of, authority.reported_on))}."
            if number in arrived:
                mark, ink = "flag-checkered", Ink.PROCEED
                status = "It is indicated at its limit. Fulfil once the driver reports it at a stand."
            if number in self._desk.alarms.causes:
                mark, ink, status = "bell-ring", Ink.STOP, "NO LONGER PERMITTED."
            row = Row(
                mark,
                ink,
                f"Authority {number}: {authority.movement}. {status}",
                things=authority.path or authority.train.tracks,
            )
            yield number, row, authorising.actions_for(authority)
            if entries.whole.followed and (incidents := feed.incidents(number)):
                alarm = Row(
                    "bell-ring", Ink.STOP, f"ALARM {number}: {' '.join(incidents)}", things=row.things
                )
                dealt_with = partial(confirm_dealt_with, self, self._desk, number)
                yield ("incidents", number), alarm, [("Dealt with…", dealt_with)]
            for hold in authority.holds:
                words = f"Block {hold.block} is held against {hold.against_name}, for {authority.name}."
                train = entries.train_held_against(hold)
                release = "told to stay" if train and not train.movement else "has stopped"
                action = (f"{hold.against_name[:20]} {release}…", partial(authorising.has_stopped, hold))
                yield (number, hold), Row("lock-outline", Ink.PATH, words, things=hold.tracks), [action]
        for id, found in entries.known.disagreements.items():
            row = Row("alert", Ink.STOP, f"DISAGREEMENT: {found.words}", things=(id,))
            yield ("disagreement", id), row, settling_actions(self, self._desk, id)
        yield from self._worksite_rows()
        for track, limit in entries.situation.speed_limits.items():
            words = f"Track {name_of(track)} has a speed restriction of {limit:g} km/h."
            actions: Actions = [
                ("Change…", partial(ask_restriction, self, self._desk, track)),
                ("Lift the restriction…", partial(lift_restriction, self, self._desk, track)),
            ]
            yield ("speed", track), Row("speedometer-slow", Ink.LIMIT, words, things=(track,)), actions

    def _worksite_rows(self) -> Iterator[tuple[object, Row, Actions]]:
        entries, layout = self._desk.entries, self._desk.entries.analysis.layout
        for site in worksites_of(entries.blocking):
            words = f"Tracks {site.name(layout)} are" if site.tracks[1:] else f"Track {site.name(layout)} is"
            words += f" blocked: {site.blocking.reason.rstrip('.')}. {site.blocking.terms}"
            about = tooltip(worksite_words(layout, entries.blocking, site))
            row = Row("cancel", Ink.BLOCKED, words, tooltip=about, things=site.tracks)
            if site.blocking.is_overdue(entries.now):
                row = replace(row, icon="clock-alert-outline", ink=Ink.STOP, message=f"OVERDUE. {words}")
            yield site.tracks, row, worksite_actions(self, self._desk, site)
        for alarm in self._desk.alarms.at_worksites:
            yield alarm, Row("bell-ring", Ink.STOP, f"ALARM: {alarm.words}", things=alarm.things), []

    def _from_the_feed(self) -> object:
        """All that a feed can change in the rows, other than the alarms."""
        entries = self._desk.entries
        held_against = [entries.train_held_against(hold) for each in entries.in_force for hold in each.holds]
        return self._desk.feed.arrived, entries.known.disagreements, entries.whole.followed, held_against

    def _follow_feed(self) -> None:
        if self._from_the_feed() != self._of_feed:
            self._show_rows()

    def _show_rows(self) -> None:
        self._of_feed = self._from_the_feed() if self._desk.entries.feed_view else None
        found = list(self._rows())
        # The buttons must go on meaning the same thing when another desk adds a row.
        chosen = self._keys[self.list.currentRow()] if self.list.chosen else None
        self._keys, self._actions = [key for key, _, _ in found], [actions for _, _, actions in found]
        self.list.show_rows([row for _, row, _ in found])
        self.list.setCurrentRow(self._keys.index(chosen) if chosen in self._keys else 0)
        self._show_buttons()
        self.setVisible(bool(found))
        self._fit_rows()

    def _fit_rows(self) -> None:
        self.list.fit_rows(_ROWS_SHOWN)
        self._place_buttons()

    def _place_buttons(self) -> None:
        """Keeps the buttons level with the row that they act on."""
        top = self.list.visualRect(self.list.currentIndex()).top()
        room = self.list.maximumHeight() - self.buttons[0].sizeHint().height()
        self._beside.setContentsMargins(0, max(0, min(top, room)), 0, 0)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QResizeEvent) and event.size().width() != event.oldSize().width():
            QTimer.singleShot(0, self, self._fit_rows)  # The rows wrap once the list has its new width.
        return False

    def _choose(self, number: int) -> None:
        if number in self._keys:
            self.list.setCurrentRow(self._keys.index(number))

    def _chosen_actions(self) -> Actions:
        row = self.list.currentRow()
        return self._actions[row] if 0 <= row < len(self._actions) else []

    def _show_buttons(self) -> None:
        actions = self._chosen_actions()
        for at, each in enumerate(self.buttons):
            each.setVisible(at < len(actions))
            each.setText(menu_text(actions[at][0]) if at < len(actions) else "")
        self._place_buttons()

    def _press(self, at: int) -> None:
        self._chosen_actions()[at][1]()
