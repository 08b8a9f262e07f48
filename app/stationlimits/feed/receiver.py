"""Taking a feed's messages, from any thread, and saying what they indicate."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from math import inf
from threading import RLock
from typing import NamedTuple

from stationlimits.feed.floods import MOST_A_SECOND, MOST_BYTES, MOST_TRAINS, Allowance
from stationlimits.feed.heartbeats import PERIOD, Heartbeats
from stationlimits.feed.mapping import MappingTable
from stationlimits.feed.message import Message
from stationlimits.feed.monitor import MOST_UNMAPPED, Arrivals, Monitor
from stationlimits.feed.reports import Report, Reports
from stationlimits.feed.snapshots import Snapshot
from stationlimits.feed.topics import ROOT, SIMULATED, About, Subject, Topics, train_name
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.mapping import ALIVE, meanings_for
from stationlimits.railway.situation import train_id
from stationlimits.support.errors import InputError, capital, quoted

FLOODED = f"the feed sent more than {MOST_A_SECOND:,} messages a second"
REFUSED = "the feed is simulated, and live working never follows a simulation"
_LONGEST_TOPIC = 512
# What a gateway's last will may say on its heartbeat's topic.
_FAREWELLS = frozenset({"stopped", "offline", "dead", "down", "lost", "false"})


class Status(NamedTuple):
    """Whether any station is being followed, and a sentence on how the feed is."""

    following: bool
    words: str


class Receiver:
    """What one layout's feed indicates. A `live` one refuses a simulated feed.

    Times given to it are by the source's clock, which must never go back. `clock` is the desk's, by which
    indications are dated. Without one, the source's clock is the desk's.
    A replay's are dated as they were recorded, from its `epoch`.
    """

    def __init__(
        self,
        analysis: LayoutAnalysis,
        *,
        live: bool,
        clock: Callable[[], float] | None = None,
        period: float = PERIOD,
        epoch: float | None = None,
    ) -> None:
        self._epoch = epoch
        layout = self._layout = analysis.layout
        self._analysis, self._live, self._clock, self._period = analysis, live, clock, period
        self._lock = RLock()
        self._topics, self._table = Topics(analysis), MappingTable(layout)
        self._heartbeats = Heartbeats(layout.stations, period)
        self._reports = Reports(layout, self._table, self._heartbeats)
        things = len(layout.tracks) + len(layout.nodes) + len(layout.markers) + len(layout.mapping)
        self._allowance = Allowance(things)
        most_topics = 2 * things + MOST_TRAINS
        self._subject = lru_cache(most_topics)(self._find_subject)
        self._arrived, self._unmapped = Arrivals(most_topics), Arrivals(MOST_UNMAPPED)
        self._mapped_stations = {id for row in layout.mapping if row.meaning == ALIVE for id in row.things}
        self._heard: set[str] = set()
        self._simulated, self._refused_until = False, -inf

    @property
    def subscriptions(self) -> list[str]:
        """All under each first level that is used, so that the monitor shows what is still to be mapped."""
        levels = {ROOT, *(topic.partition("/")[0] for topic in self._table.topics)}
        return sorted(f"{level}/#" for level in levels if not set(level) & set("+#\0"))

    def receive(self, message: Message, at: float) -> str:
        """Gives the reason if there is a flood. Every state must then be sent again."""
        with self._lock:
            self._reports.calm(at)
            allowed = message.retained or self._allowance.take(at)
            if not allowed or len(self._reports.trains) > MOST_TRAINS:
                flood = f"the feed described more than {MOST_TRAINS:,} trains" if allowed else FLOODED
                self.lose(flood)
                return flood
            text, doubt = _decoded(message.payload)
            stamp = self._clock() if self._clock and self._epoch is None else at + (self._epoch or 0)
            refusing = at < self._refused_until
            report = Report(message.topic, text, message.retained, (), at, stamp, doubt, stale=refusing)
            try:
                take = self._take_mapped if message.topic in self._table.topics else self._take_standard
                ids = take(report)
            except InputError as error:
                self._unmapped.add(message.topic, text, stamp, (), error.cause)
            else:
                self._arrived.add(message.topic, text, stamp, ids, report.doubt)
            return ""

    def lose(self, reason: str, outage: bool = True) -> None:
        """Void all that has arrived. It is no `outage` if the source is only starting."""
        with self._lock:
            stations = self._layout.stations
            # In a flood this is called for every message.
            unchanged = all(self._heartbeats.silent.get(id) == reason for id in stations)
            for id in stations:
                self._heartbeats.silence(id, reason, outage)
            if not unchanged or self._reports.any_fresh:
                self._reports.review(stations, stale_before=inf)
                self._reports.any_fresh = False

    def connected(self) -> None:
        """The source is delivering again, so any silence from now on is the gateway's."""
        self.lose("no heartbeat has arrived", outage=False)

    def snapshot(self, now: float, peek: bool = False) -> Snapshot:
        """A brief occupancy is shown in just one of these, so every other reader must `peek`."""
        desk_ahead = self._clock() - now if self._clock else 0
        with self._lock:
            self._reports.calm(now)
            if lapsed := self._heartbeats.expire(now):
                self._reports.review(lapsed)
            deadline = self._heartbeats.deadline
            good_until = 0 if deadline is None else deadline + desk_ahead
            read = self._reports.snapshots.peek if peek else self._reports.snapshots.take
            return read(self._heartbeats.silent, good_until, self._simulated)

    def status(self) -> Status:
        """As it was at the last snapshot or message."""
        with self._lock:
            silent, count = self._heartbeats.silent, len(self._layout.stations)
            if len(silent) == count:
                reasons = [reason for id, reason in silent.items() if id in self._heard] or [*silent.values()]
                return Status(False, capital(reasons[0] if reasons else "the layout has no station") + ".")
            which = f"{count - len(silent)} of {count} stations" if silent else "every station"
            which = self._layout.name_of(next(iter(self._layout.stations))) if count == 1 else which
            return Status(True, f"Following {'a simulation of ' if self._simulated else ''}{which}.")

    def monitor(self) -> Monitor:
        layout = self._layout
        with self._lock:
            things = [*layout.markers.values(), *layout.nodes.values(), *layout.tracks.values()]
            never_heard = [id for id in layout.stations if id not in self._heard]
            never_heard += [t.id for t in things if t.id not in self._reports.things and meanings_for(t)]
            arrived, unmapped = self._arrived.latest_first(), self._unmapped.latest_first()
            return Monitor(arrived, unmapped, never_heard, dict(self._reports.disagreements))

    def standing(self) -> list[Message]:
        """The reports in hand, as a broker would give them to a new subscriber."""
        with self._lock:
            silent = self._heartbeats.silent.keys()
            reports = {
                each.topic: each
                for each in self._reports.standing()
                if self._heard.isdisjoint(silent & set(each.stations))
            }
            return [Message(topic, report.text.encode(), True) for topic, report in reports.items()]

    def _find_subject(self, topic: str) -> Subject | str:
        try:
            return self._topics.subject(topic)
        except InputError as error:
            return error.cause

    def _take_standard(self, report: Report) -> tuple[str, ...]:
        subject = self._subject(report.topic) if len(report.topic) <= _LONGEST_TOPIC else "it is too long"
        if isinstance(subject, str):
            raise InputError(subject)
        about, station, name = subject
        report.stations = (station,)
        if about is About.HEARTBEAT:
            self._beat(station, report)
            return (station,)
        if about is About.TRAIN:
            if report.text.strip() and not report.doubt:
                report.tracks, report.doubt = self._topics.tracks(station, report.text)
            if not report.stale:
                self._reports.describe(name, station, report)
            return (train_id(name),)
        if name in self._table.equipment:
            raise InputError("the mapping table gives this equipment another topic")
        if not report.doubt:
            try:
                report.state = self._topics.state(name, report.text)
            except InputError as error:
                report.doubt = error.cause
        self._reports.add(name, station, report)
        return (name,)

    def _take_mapped(self, report: Report) -> tuple[str, ...]:
        table, topic, text = self._table, report.topic, report.text
        things, berth = table.things_of(topic), table.berths.get(topic, ())
        report.stations = self._resting_on((*things, *berth))
        for id in things:
            self._reports.add(id, topic, report)
        if berth and not report.stale:
            name, report.tracks = table.train_in(topic, text), berth
            try:
                name = name and train_name(name)
            except InputError as error:
                report.doubt = report.doubt or error.cause
            self._reports.show_in_berth(name, report)
        stations = table.heartbeats(topic, text)
        for station in stations:
            self._beat(station, report)
        if not report.doubt and not table.understands(topic, text):
            raise InputError(f"the payload {quoted(text)} is not in the mapping table")
        return tuple(dict.fromkeys((*things, *berth, *stations)))

    def _resting_on(self, things: tuple[str, ...]) -> tuple[str, ...]:
        """A mapped topic does not name its station, so it rests on each that may have sent it."""
        stations: list[str] = []
        for id in things:
            possible, thing = self._topics.stations_for(id), self._layout.thing(id)
            mapped = [station for station in possible if station in self._mapped_stations]
            stations += mapped or (thing and self._analysis.stations_of(thing)) or possible
        return tuple(dict.fromkeys(stations))

    def _set_mapping_aside(self) -> None:
        """The simulation speaks the standard topics, whatever the layout's gateway does."""
        self.connected()
        self._table = self._reports.table = MappingTable(replace(self._layout, mapping=()))

    def _beat(self, station: str, report: Report) -> None:
        heartbeats, word = self._heartbeats, report.text.strip().casefold()
        simulated = SIMULATED.decode() in word
        # A retained one from a simulation warns that the retained states are made up too.
        if (report.retained or report.doubt) and not (simulated and self._live):
            report.doubt = report.doubt or "a retained heartbeat counts for nothing"
            return
        self._heard.add(station)
        if simulated:
            self._simulated = True
            if self._live:
                self._refused_until = report.at + self._period
            elif self._table.topics and report.topic not in self._table.topics:
                self._set_mapping_aside()
        elif self._live and report.at >= self._refused_until:
            self._simulated = False
        if report.at < self._refused_until:
            self.lose(REFUSED)
        elif word in _FAREWELLS:
            heartbeats.silence(station, "its gateway has stopped")
            self._reports.review([station], stale_before=inf)
        else:
            heartbeats.expire(report.at, [station])
            was_silent = station in heartbeats.silent
            stale_before = heartbeats.beat(station, report.at)
            if was_silent:
                self._reports.review([station], -inf if stale_before is None else stale_before)


def _decoded(payload: bytes) -> tuple[str, str]:
    """A payload's text, or else the reason why it has none."""
    if len(payload) > MOST_BYTES:
        return "", f"its payload was longer than {MOST_BYTES:,} bytes"
    try:
        return payload.decode().removeprefix("\ufeff"), ""
    except UnicodeDecodeError:
        return payload.decode(errors="replace"), "its payload was garbled"
