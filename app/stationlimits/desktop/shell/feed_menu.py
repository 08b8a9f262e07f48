"""The commands that start and stop a feed. Nothing else of the feed is loaded until one is used."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu

from stationlimits.desktop.shell.pauses import pace_collections
from stationlimits.desktop.shell.session import Session
from stationlimits.desktop.widgets.basic import ask, choose_file, file_name, show_message
from stationlimits.desktop.widgets.blocking import load_modules, run_blocking, run_cancellable
from stationlimits.desktop.widgets.commands import Command, Commands
from stationlimits.desktop.widgets.reporting import recording, reporting
from stationlimits.railway.layout import MappingRow
from stationlimits.support.errors import InputError

if TYPE_CHECKING:
    from stationlimits.desktop.desk.feed.bar import FeedBar
    from stationlimits.desktop.desk.feed.monitor_dialog import MonitorDialog
    from stationlimits.feed.address import FeedAddress
    from stationlimits.feed.monitor import Arrival
    from stationlimits.feed.source import Source

_RECORDINGS = "Recordings of a feed (*.feed)"
_ONLY_IN_PRACTICE = (
    "A live Desk follows only the real railway. To practise, first open an example or a saved case."
)
_HERE, _FOR_GOOD = "Only at this desk", "The railway has no feed now"
_WITHOUT = (
    "This desk will raise no alarm from indications. While the railway has a feed, whatever is not entered "
    "stays unknown here. If it has none now, every train must be entered by hand, and any desk may assume "
    "normal again."
)


class FeedMenu(QObject):
    """A broker is remembered with the layout that it was followed for, and followed again when that opens."""

    wants_desk = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._window, self._settings = session, session.window, session.settings
        self._desk, self.following = session.desk, session.desk_view.following
        self.bar: FeedBar | None = None
        self.monitor: MonitorDialog | None = None
        # The last broker of this run, with its password.
        self._address: FeedAddress | None = None
        self._awaits_layout = False
        self.commands = Commands(
            self._window,
            [
                Command("connect", "Feed", "&Connect to a broker…", self._ask_to_connect),
                Command("disconnect", "Feed", "&Disconnect", self._disconnect),
                Command("monitor", "Feed", "&Monitor…", self._open_monitor),
                Command("record", "Feed", "&Record to a file…", self._record),
                Command("stop-recording", "Feed", "&Stop recording", self._stop_recording),
                Command("replay", "Feed", "Re&play a recording…", self._replay),
                Command("demonstration", "Help", "&Demonstration of a feed", self._demonstrate),
            ],
        )
        self.menu = QMenu("Fee&d of indications", self._window)
        self.menu.addActions(self.commands.of_menu("Feed"))
        self.following.changed.connect(lambda: pace_collections(self.following.feed is not None))
        self.menu.aboutToShow.connect(self._enable)

    def start(self, given: "FeedAddress | None") -> None:
        """Call this once the first layout is open, with any address from the command line."""
        if given:
            self._connect(given)
        else:
            self._follow_what_is_open()
        self._session.opened.connect(self._follow_what_is_open)

    def _enable(self) -> None:
        feed = self.following.feed
        self.commands["monitor"].setEnabled(feed is not None)
        self.commands["record"].setEnabled(feed is not None and feed.replay is None)
        self.commands["disconnect"].setEnabled(feed is not None or self._desk.entries.situation.followed)
        self.commands["record"].setVisible(not (feed and feed.recording))
        self.commands["stop-recording"].setVisible(bool(feed and feed.recording))

    def _follow_what_is_open(self) -> None:
        session, (stored, layout), feed = self._session, self._settings.feed, self.following.feed
        if not (opened := session.editor.drawing.id):
            return  # The register's own copy is still being read.
        if self._awaits_layout:
            self._awaits_layout, self._settings.feed = False, (stored, layout := opened)
        if not (stored and layout == opened and session.case.file is None):
            with self._replacing_the_feed():
                self.following.stop()
        elif not (feed and feed.source.real):
            with self._replacing_the_feed():
                self.following.stop()
            address = self._last_address()
            if address and (address.password or not address.user):
                self._connect(address)
            elif address:
                self._ask_to_connect()

    @contextmanager
    def _replacing_the_feed(self) -> Iterator[None]:
        file = self.following.feed.recording if self.following.feed else None
        yield
        if file:
            detail = f"The Desk no longer follows that feed. All until now is in {file.name}."
            show_message(self._window, "The recording has ended.", detail, warning=False)

    def _last_address(self) -> "FeedAddress | None":
        from stationlimits.feed.address import parse_address

        try:
            return self._address or parse_address(self._settings.feed[0])
        except InputError:
            return None

    def _ask_to_connect(self) -> None:
        from stationlimits.desktop.desk.feed.connect_dialog import ConnectDialog

        dialog = ConnectDialog(self._window, self._last_address())
        if dialog.ask():
            self._connect(dialog.address)

    def _connect(self, address: "FeedAddress") -> None:
        load_modules("feed.connection", "feed.following")
        from stationlimits.feed.broker import BrokerSource

        with reporting(self._window, "The feed was not connected."):
            self._follow(BrokerSource(address))
            self._address, self._settings.feed = address, (str(address), self._session.editor.drawing.id)
            self._awaits_layout = not self._session.editor.drawing.id

    def _follow(self, source: "Source") -> None:
        from stationlimits.desktop.desk.feed.bar import FeedBar

        if self.bar is None:
            self.bar = FeedBar(self.following, self._open_monitor, self._stop, self._seek)
            self._session.desk_view.feed_place.addWidget(self.bar)
        with self._replacing_the_feed():
            self.following.start(source)
            self.wants_desk.emit()

    def _disconnect(self) -> None:
        feed = self.following.feed
        answer: str | None = _FOR_GOOD
        if self._desk.sync.live:
            answers = [_HERE, _FOR_GOOD] if feed else [_FOR_GOOD]
            answer = ask(self._window, "Work without the feed?", _WITHOUT, answers, careful=True)
        if answer is None:
            return
        if feed and feed.source.real:
            self._settings.feed = (self._settings.feed[0], "")
        self._stop(for_good=answer == _FOR_GOOD)

    def _stop(self, for_good: bool = True) -> None:
        self.following.stop()
        if for_good and self._desk.entries.situation.followed:
            with recording(self._window, "The railway is still taken to have a feed."):
                self._desk.feed.stop_following_railway()

    def _start_practice(self, source: "Source") -> None:
        with recording(self._window):
            self._clear_entries()
            self._follow(source)

    def _seek(self, seconds: int) -> None:
        with recording(self._window):
            self._clear_entries()
            self.following.seek(seconds)

    def _clear_entries(self) -> None:
        """What was entered is of another time, and would only disagree. Undo brings it back."""
        entered = self._desk.entries.situation
        if entered.stated or entered.trains:
            self._desk.clear_situation()
            self._desk.assume_normal(entered.assume_normal)

    def _refuses(self, what: str) -> bool:
        if self._desk.sync.live:
            show_message(self._window, f"A live Desk refuses {what}.", _ONLY_IN_PRACTICE)
        return self._desk.sync.live

    def _replay(self) -> None:
        from stationlimits.feed.replay import Replay

        if self._refuses("a replay"):
            return
        if file := choose_file(self._window, "Replay a recording", self._settings.folder, _RECORDINGS):
            self.wants_desk.emit()
            with reporting(self._window, "The recording cannot be replayed."):
                if replay := run_cancellable(self._window, f"Opening {file.name}…", partial(Replay, file)):
                    self._start_practice(replay)

    def _demonstrate(self) -> None:
        if self._refuses("a simulated feed"):
            return
        load_modules("training.simulation.running.feed")
        from stationlimits.training.simulation.running.feed import demonstration

        self.wants_desk.emit()
        with reporting(self._window, "There is no demonstration for this layout."):
            make = partial(demonstration, self._desk.entries.analysis)
            self._start_practice(run_blocking("Starting the railway…", make))

    def _record(self) -> None:
        name = file_name(self._desk.entries.analysis.layout.name, f"{datetime.now():%Y%m%d %H%M}")
        start = self._settings.folder / f"{name}.feed"
        file = choose_file(self._window, "Record the feed", start, _RECORDINGS, "feed")
        if file and (feed := self.following.feed):
            with reporting(self._window, "The feed is not being recorded."):
                feed.record(file)

    def _stop_recording(self) -> None:
        if feed := self.following.feed:
            feed.stop_recording()

    def _open_monitor(self) -> None:
        from stationlimits.desktop.desk.feed.monitor_dialog import MonitorDialog

        self.monitor = self.monitor or MonitorDialog(self._window, self.following, self._map, self._show)
        self.monitor.show()
        self.monitor.refresh()
        self.monitor.raise_()
        self.monitor.activateWindow()

    def _show(self, ids: tuple[str, ...]) -> None:
        self.wants_desk.emit()
        self._session.desk_view.view.show_things(ids)

    def _map(self, arrival: "Arrival") -> None:
        """The row goes into the layout that is open in Layout, like any other edit."""
        from stationlimits.desktop.layout.mapping_dialog import RowDialog

        session, parent = self._session, self.monitor or self._window
        things = next(
            (row.things for row in session.editor.drawing.mapping if row.topic == arrival.topic), ()
        )
        if RowDialog(
            parent, session.editor.model, MappingRow(arrival.topic, arrival.payload, "", things)
        ).ask():
            session.bring_desk_up_to_date()
            if self._desk.sync.live:
                detail = "A live Desk uses it once the layout is commissioned."
                show_message(parent, "The row is in the layout's mapping table.", detail, warning=False)
