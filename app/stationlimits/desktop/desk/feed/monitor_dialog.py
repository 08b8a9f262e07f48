"""The monitor: what has arrived from a feed, what is unmapped, and what has never been heard from."""

from collections.abc import Callable, Sequence
from datetime import datetime
from operator import attrgetter
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialog, QTabWidget, QWidget

from stationlimits.desktop.desk.feed.following import Following
from stationlimits.desktop.widgets.basic import HintLine, button, line_edit
from stationlimits.desktop.widgets.boxes import STRETCH, hbox, vbox
from stationlimits.desktop.widgets.long_table import LongTable
from stationlimits.feed.monitor import Arrival, Monitor
from stationlimits.railway.words import kind_word
from stationlimits.support.errors import capital

_REFRESH_MS = 1000
_TITLES = ("&Arrived", "&Unmapped", "&Never heard from")


class MonitorDialog(QDialog):
    """Stays open beside the Desk. Its rows are in order of name, so that they stay still."""

    def __init__(
        self,
        parent: QWidget,
        following: Following,
        map_it: Callable[[Arrival], object],
        show_thing: Callable[[tuple[str, ...]], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Feed monitor")
        self.resize(980, 480)
        self._following, self._map_it, self._show_thing = following, map_it, show_thing
        self._monitor = Monitor([], [], [], {})
        columns = {"Topic": 300, "Payload": 110, "Last": 75, "Messages": 80}
        topic = attrgetter("topic")
        self.arrived = LongTable[Arrival]("Arrived", {**columns, "About": 0}, self._cells, topic)
        self.unmapped = LongTable[Arrival]("Unmapped", {**columns, "Why": 0}, self._cells, topic)
        self.never = LongTable[str](
            "Never heard from", {"Name": 200, "Kind": 200, "Station": 0}, self._thing, str
        )
        self.tabs = QTabWidget()
        self.tabs.tabBar().setAccessibleName("Lists")
        for table in (self.arrived, self.unmapped, self.never):
            self.tabs.addTab(table, "")
            table.activated.connect(self._act)
            table.selectionModel().selectionChanged.connect(self._enable)
        self.status, self.filter = HintLine("muted"), line_edit("Filter", "Show only rows with these words")
        self.act, close = button("", self._act), button("Close", self.close)
        for each in (self.act, close):
            each.setAutoDefault(False)
        vbox(self.status, self.filter, (self.tabs, 1), hbox(self.act, STRETCH, close), on=self)
        self.filter.textChanged.connect(self.refresh)
        self.tabs.currentChanged.connect(self.refresh)
        timer = QTimer(self, interval=_REFRESH_MS)
        timer.timeout.connect(lambda: self.refresh() if self.isVisible() else None)
        timer.start()

    def _cells(self, row: Arrival) -> Sequence[str]:
        names, told = self._following.desk.entries.names, self._monitor.disagreements
        about = ", ".join(names.say(id) for id in row.ids)
        problem = capital(row.problem or next((told[id] for id in row.ids if id in told), ""))
        last = f"{datetime.fromtimestamp(row.at):%H:%M:%S}"
        return row.topic, row.payload, last, f"{row.messages:,}", ". ".join(filter(None, (about, problem)))

    def _thing(self, id: str) -> Sequence[str]:
        analysis = self._following.desk.entries.analysis
        layout = analysis.layout
        if (thing := layout.thing(id)) is None or id in layout.stations:
            return layout.name_of(id), "Heartbeat", layout.name_of(id)
        return (
            thing.name,
            capital(kind_word(thing)),
            ", ".join(map(layout.name_of, analysis.stations_of(thing))),
        )

    def refresh(self) -> None:
        if (feed := self._following.feed) is None:
            self.close()
            return
        status, self._monitor = feed.status(), feed.monitor()
        self.status.say(status.words, not status.following)
        lists = (self._monitor.arrived, self._monitor.unmapped)
        counts = (*map(len, lists), len(self._monitor.never_heard))
        for at, title in enumerate(_TITLES):
            self.tabs.setTabText(at, f"{title} ({counts[at]:,})")
        if (table := self.tabs.currentWidget()) is self.never:
            self.never.show_rows(self._filtered(self._monitor.never_heard, self._thing))
        elif isinstance(table, LongTable):
            table.show_rows(self._filtered(sorted(lists[table is self.unmapped]), self._cells))
        self._enable()

    def _filtered(self, rows: list[Any], cells: Callable[[Any], Sequence[str]]) -> list[Any]:
        if not (words := self.filter.text().casefold().split()):
            return rows
        return [row for row in rows if all(word in " ".join(cells(row)).casefold() for word in words)]

    def _action(self) -> tuple[str, Callable[[], object] | None]:
        if self.tabs.currentWidget() is self.unmapped:
            rows = self.unmapped.chosen
            return "&Map it…", (lambda: self._map_it(rows[0])) if rows else None
        arrived = (id for row in self.arrived.chosen for id in row.ids)
        ids = tuple(self.never.chosen if self.tabs.currentWidget() is self.never else arrived)
        return "&Show it on the diagram", (lambda: self._show_thing(ids)) if ids else None

    def _enable(self) -> None:
        words, run = self._action()
        self.act.setText(words)
        self.act.setEnabled(run is not None)

    def _act(self) -> None:
        if run := self._action()[1]:
            run()
