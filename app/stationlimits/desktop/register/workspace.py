"""The Register workspace: every authority and its history."""

from datetime import datetime, timedelta
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QDate, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QDateEdit, QTabWidget, QWidget

from stationlimits.authority.in_force import ISSUING
from stationlimits.desk.as_rdf import history_in
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.desktop.register.shown_register import ShownRegister
from stationlimits.desktop.settings import Settings
from stationlimits.desktop.widgets.basic import HintLine, button, combo, label, line_edit
from stationlimits.desktop.widgets.blocking import load_modules
from stationlimits.desktop.widgets.boxes import hbox, panel, split, vbox
from stationlimits.desktop.widgets.commands import Command, Commands
from stationlimits.desktop.widgets.findings_list import FindingsList, Row
from stationlimits.desktop.widgets.graph_file import save_graph
from stationlimits.desktop.widgets.issued_checklist import reprint
from stationlimits.desktop.widgets.text_table import TextTable
from stationlimits.diagram.shapes import Ink
from stationlimits.register.location import Location
from stationlimits.register.storage.connection import reading
from stationlimits.support.errors import InputError

# These are imported inside the functions that use them, which spares the launch SQLModel and ReportLab.
if TYPE_CHECKING:
    from stationlimits.desktop.register.backup_actions import BackupActions
    from stationlimits.desktop.register.trend_pages import TrendPages
    from stationlimits.register.reading.records import Entry, Filter, Record
    from stationlimits.register.storage.store import Reader

_MOST_SHOWN = 300
# Windows has no local time before 1970 or after 3000.
_DATES = (QDate(2000, 1, 1), QDate(2999, 12, 31))
_AUTHORITY_COLUMNS = {
    "No.": 50,
    "Issued": 205,
    "Status": 85,
    "Station": 110,
    "Train": 80,
    "Limit": 150,
    "Controller": 100,
}
_EVENT_COLUMNS = {"Time": 205, "Event": 120, "By": 110, "Login": 110, "Desk": 110, "What": 300}
_BUTTONS = {"handover": "Shift handover…", "csv": "Export CSV…", "verify": "Verify", "backup": "Back up…"}
_STATUSES = (
    ("Any status", ""),
    ("In force", "in force"),
    ("Fulfilled", "fulfilled"),
    ("Cancelled", "cancelled"),
)


class RegisterView(QWidget):
    """Lists and searches the authorities and events of a register."""

    title = "Register"
    icon = "book-clock-outline"
    refreshed = Signal()

    def __init__(self, settings: Settings, sync: RegisterSync, location: Location) -> None:
        super().__init__()
        self.settings, self.sync, self.shown = settings, sync, ShownRegister(self, location)
        self.records: list[Record] = []
        self._last_read: object = None
        self.which = combo("Which register", [("Live register", None), ("This practice", None)])
        self.which.setMinimumContentsLength(12)
        self.words = line_edit("Search", "Search by number, train, station, limit, controller or login")
        self.state = combo("Status", _STATUSES)
        self.state.setMinimumContentsLength(10)
        self.dated = QCheckBox("&Only from")
        self.since, self.until = QDateEdit(QDate.currentDate()), QDateEdit(QDate.currentDate())
        self.authorities = TextTable("Authorities", _AUTHORITY_COLUMNS)
        self.events = TextTable("Events", _EVENT_COLUMNS)
        self.history = FindingsList("History of the authority")
        self.reprint = button("Reprint its &checklist…", self._reprint)
        self.status = HintLine()
        self._trend_pages = (QWidget(), QWidget())
        self.commands = Commands(self, self._commands())
        self._arrange()

        self.shown.timer.timeout.connect(self._poll)
        self.shown.stale.connect(self.refresh)
        self.tabs.currentChanged.connect(self._read_trends)
        self.which.activated.connect(lambda at: self.shown.show(self._practice if at else None))
        self.authorities.itemSelectionChanged.connect(self._show_history)
        for signal in (
            self.words.textChanged,
            self.state.activated,
            self.dated.toggled,
            self.since.dateChanged,
            self.until.dateChanged,
        ):
            signal.connect(self._poll)
            signal.connect(self._read_trends)

    @cached_property
    def _actions(self) -> "BackupActions":
        load_modules("desktop.register.backup_actions")
        from stationlimits.desktop.register.backup_actions import BackupActions

        return BackupActions(self, self.status, self.shown, self.sync, self.settings)

    @cached_property
    def trends(self) -> "TrendPages":
        from stationlimits.desktop.register.trend_pages import TrendPages

        return TrendPages(*self._trend_pages, lambda: self.settings.folder)

    def _read_trends(self) -> None:
        """Reads the trends only while they are on show, since that takes in the whole register."""
        on_show = self.tabs.currentWidget() in self._trend_pages
        self.state.setEnabled(not on_show)
        if on_show:
            self.trends.read(self.shown.connection.location, self.filter())

    def _export_rdf(self) -> None:
        turtle = partial(history_in, self.shown.connection.location)
        save_graph(self, "Export the register as RDF", self.settings.folder / "register.ttl", turtle)

    def start_own(self) -> None:
        """Offers to start the register that this workstation would use."""
        self._actions.start_register()

    def _commands(self) -> list[Command]:
        return [
            Command(
                "handover",
                "File",
                "&Print the shift handover…",
                lambda: self._actions.handover(),
                "Ctrl+P",
                "printer",
            ),
            Command(
                "csv",
                "File",
                "Export these authorities as &CSV…",
                lambda: self._actions.export(self.filter()),
            ),
            Command("rdf", "File", "Export the whole register as RD&F…", self._export_rdf),
            Command("find", "Edit", "&Search", self.words.setFocus, "Ctrl+F", "magnify"),
            Command(
                "name",
                "Register",
                "Change the controller's &name…",
                lambda: self._actions.change_controller(),
            ),
            Command(
                "policy",
                "Register",
                "The register's name and &policy…",
                lambda: self._actions.change_policy(),
            ),
            Command("verify", "Register", "&Verify the record", lambda: self._actions.verify()),
            Command("backup", "Register", "&Back up…", lambda: self._actions.back_up()),
            Command("restore", "Register", "&Restore from a backup…", lambda: self._actions.restore()),
            Command("connect", "Register", "&Choose the register…", lambda: self._actions.choose_register()),
        ]

    def _arrange(self) -> None:
        bar = hbox(self.which, (self.words, 1), self.state, self.dated, self.since, label("to"), self.until)
        for name, date in (("First day", self.since), ("Last day", self.until)):
            date.setAccessibleName(name)
            date.setDateRange(*_DATES)
            date.setCalendarPopup(True)
            date.setDisplayFormat("d MMM yyyy")
            date.setEnabled(False)
            self.dated.toggled.connect(date.setEnabled)
        side = vbox(label("HISTORY", "heading"), self.history, self.reprint, margins=(6, 0, 0, 0))
        self.tabs = QTabWidget()
        self.tabs.addTab(split(self.authorities, panel(side), 0.36), "&Authorities")
        self.tabs.addTab(self.events, "Every eve&nt")
        self.tabs.addTab(self._trend_pages[0], "By &place and month")
        self.tabs.addTab(self._trend_pages[1], "&Trainstop and tripcock failures")
        buttons = (button(words, self.commands[key].trigger) for key, words in _BUTTONS.items())
        vbox(bar, (self.tabs, 1), hbox(*buttons, (self.status, 1)), on=self)
        self.setFocusProxy(self.words)

    @property
    def _practice(self) -> Location | None:
        return self.sync.connection.location if self.sync.connection and not self.sync.live else None

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.which.setVisible(self._practice is not None)
            self.shown.show(self._practice)
        self.shown.timer.start()

    def hideEvent(self, event: QHideEvent) -> None:
        self.shown.timer.stop()

    def filter(self) -> "Filter":
        from stationlimits.register.reading.records import Filter

        first, last = (datetime(d.year(), d.month(), d.day()) for d in (self.since.date(), self.until.date()))
        days = (
            (first.astimezone(), (last + timedelta(days=1)).astimezone())
            if self.dated.isChecked()
            else (None, None)
        )
        return Filter(self.words.text(), self.state.currentData(), *days)

    def refresh(self) -> None:
        self._last_read = None
        self.which.setCurrentIndex(self.shown.practising)
        if self.isVisible():
            self._poll()

    def _poll(self) -> None:
        from stationlimits.register.reading.records import log, records

        if self.shown.connection.seconds_waiting is not None:
            return
        wanted, shown = self.filter(), self._last_read

        def look(reader: "Reader") -> "tuple[object, list[Record], list[Entry], str] | None":
            if (key := (reader.head().hash, wanted)) == shown:
                return None
            found = list(records(reader, wanted, _MOST_SHOWN))
            return key, found, log(reader, wanted, _MOST_SHOWN), reader.name

        self.shown.connection.later(reading(look), self._show)

    def _show(self, seen: "tuple[object, list[Record], list[Entry], str] | InputError | None") -> None:
        from stationlimits.register.reading.records import zoned

        if seen:
            self._read_trends()
        if isinstance(seen, InputError):
            self._last_read = None
            self.records = []
            for table in (self.authorities, self.events):
                table.setRowCount(0)
            self._show_history()
            unused = self.settings.has_no_register(self.shown.location)
            never = "There is no register yet. Go live, at the Desk, joins one or starts one."
            self.status.say(never if unused else str(seen), error=not unused)
        elif seen:
            chosen = self.chosen
            self._last_read, self.records, events, name = seen
            rows = [
                (
                    r.number,
                    zoned(r.issued_at),
                    r.status.capitalize(),
                    r.station,
                    r.train,
                    r.limit,
                    r.controller,
                )
                for r in self.records
            ]
            self.authorities.fill(rows)
            self.events.fill(
                [(zoned(e.at), e.kind.capitalize(), e.actor, e.login, e.desk, e.summary) for e in events]
            )
            numbers = [record.number for record in self.records]
            self.authorities.selectRow(
                numbers.index(chosen.number) if chosen and chosen.number in numbers else 0
            )
            self._show_history()
            count = (
                f"The latest {_MOST_SHOWN}"
                if len(numbers) == _MOST_SHOWN
                else f"Authorities found: {len(numbers)},"
            )
            location = self.shown.location
            where = "this practice, which is not kept" if self.shown.practising else f"{name} ({location})"
            self.status.say(f"{count} in {where}. Times are local, with their offset from UTC.")
        # The filter may have been typed on while this was being read.
        if isinstance(self._last_read, tuple) and self._last_read[1] != self.filter():
            self._poll()

    @property
    def chosen(self) -> "Record | None":
        rows = [index.row() for index in self.authorities.selectionModel().selectedRows()]
        return self.records[rows[0]] if rows and rows[0] < len(self.records) else None

    def _show_history(self) -> None:
        from stationlimits.register.reading.records import zoned

        history = self.chosen.history if self.chosen else ()
        self.history.show_rows(
            [
                Row("circle-small", Ink.PATH, f"{zoned(e.at)}  {e.kind.capitalize()}, {e.signed}", e.summary)
                for e in history
            ]
        )
        self.reprint.setEnabled(bool(history))

    def _reprint(self) -> None:
        """Reprints the latest checklist, or the one current at the selected line of history."""
        if record := self.chosen:
            so_far = record.history[: self.history.currentRow() + 1]
            which = max(0, sum(entry.kind in ISSUING for entry in so_far) - 1) if so_far else -1
            reprint(self, self.shown.connection, record.number, self.settings.folder, which)
