"""The last report of each thing from each of its sources, and what those amount to."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import inf

from stationlimits.feed.floods import MOST_A_SECOND_OF_ONE_THING, Chatter
from stationlimits.feed.heartbeats import Heartbeats
from stationlimits.feed.mapping import MappingTable
from stationlimits.feed.snapshots import Snapshots, StateOrDoubt
from stationlimits.railway.analysis import name_key
from stationlimits.railway.graph import reach
from stationlimits.railway.indications import SAID_UNKNOWN, Description, Indication
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Layout
from stationlimits.railway.situation import train_id
from stationlimits.support.errors import listed

_NOT_SENT_AGAIN = "it has not been sent again since the feed was interrupted"
_CHATTERING = f"it is being sent more than {MOST_A_SECOND_OF_ONE_THING} times a second"


@dataclass(slots=True)
class Report:
    """One message's word on one thing or train. It counts only while all its `stations` are alive."""

    topic: str
    text: str
    retained: bool
    stations: tuple[str, ...]
    # When it arrived by the source's clock, and by the desk's.
    at: float
    stamp: float
    doubt: str = ""
    state: State = State.UNKNOWN
    tracks: tuple[str, ...] = ()
    stale: bool = False


class Reports:
    """Keeps `snapshots` up to date with the reports that count. A source is a station or a mapped topic."""

    def __init__(self, layout: Layout, table: MappingTable, heartbeats: Heartbeats) -> None:
        self._layout, self.table, self._silent = layout, table, heartbeats.silent
        self.snapshots = Snapshots()
        self._chatter = Chatter()
        self.things: dict[str, dict[str, Report]] = {}
        self.trains: dict[str, dict[str, Report]] = {}
        self.disagreements: dict[str, str] = {}
        # Whether anything has arrived since everything was last made stale.
        self.any_fresh = False
        self._things_at: defaultdict[str, set[str]] = defaultdict(set)
        # Each train's name as it was first spelt, and the train in each berth.
        self._spelt: dict[str, str] = {}
        self._in_berth: dict[str, str] = {}
        # For each train whose description is in doubt, the tracks that it may be on.
        self._may_be_on: dict[str, tuple[str, ...]] = {}
        self._may_hold: dict[str, set[str]] = {}

    def add(self, id: str, source: str, report: Report) -> None:
        self.any_fresh = True
        sources = self.things.setdefault(id, {})
        sources[source] = _against_other_spelling(report, sources.get(source))
        for station in report.stations:
            self._things_at[station].add(id)
        self._chatter.count(id)
        self._resolve(id)

    def describe(self, name: str, source: str, report: Report) -> None:
        """A report with neither tracks nor a doubt withdraws this source's description."""
        self.any_fresh = True
        name = self._spelt.setdefault(name_key(name), name)
        sources = self.trains.setdefault(name, {})
        before = sources.pop(source, None)
        report = _against_other_spelling(report, before)
        if report.doubt and before:
            report.tracks = tuple(dict.fromkeys((*before.tracks, *report.tracks)))
        if report.tracks or report.doubt:
            sources[source] = report
        self._resolve_train(name)

    def show_in_berth(self, name: str, report: Report) -> None:
        """A berth that cannot be read keeps its train, in doubt."""
        before = self._in_berth.pop(report.topic, "")
        name = before if report.doubt else name
        if name:
            self._in_berth[report.topic] = name
            self.describe(name, report.topic, report)
        if before and name_key(before) != name_key(name):
            self.describe(before, report.topic, replace(report, tracks=()))

    def calm(self, now: float) -> None:
        for id in self._chatter.calmed(now):
            self._resolve(id)

    def review(self, stations: Iterable[str], stale_before: float = -inf) -> None:
        """Resolve all that rests on these stations again. Stale reports never count again."""
        affected = set(stations)
        for id in {id for station in affected for id in self._things_at[station]}:
            for report in self.things[id].values():
                if report.at < stale_before and not affected.isdisjoint(report.stations):
                    report.stale = True
            self._resolve(id)
        for name, sources in list(self.trains.items()):
            if theirs := [key for key, report in sources.items() if not affected.isdisjoint(report.stations)]:
                for key in theirs:
                    if sources[key].at < stale_before:
                        del sources[key]
                        self._in_berth.pop(key, None)
                self._resolve_train(name)

    def standing(self) -> Iterator[Report]:
        """Every report that is not stale."""
        every = (*self.things.values(), *self.trains.values())
        return (report for sources in every for report in sources.values() if not report.stale)

    def _set_aside(self, report: Report) -> str:
        for station in report.stations:
            if station in self._silent:
                return self._silent[station]
        return _NOT_SENT_AGAIN if report.stale else ""

    def _resolve(self, id: str) -> None:
        self.disagreements.pop(id, None)
        reports = self.things.get(id, {}).values()
        counted = [report for report in reports if not self._set_aside(report)]
        if not counted:
            self.snapshots.put(id, next(map(self._set_aside, reports), None), outage=bool(reports))
            return
        known = self._known(id, counted)
        if len(counted) < len(reports) and isinstance(known, Indication):
            known = self._overruled(id, known.state, max(report.at for report in counted)) or known
        if isinstance(known, Indication) and known.state is not State.OCCUPIED and id in self._may_hold:
            known = f"train {min(self._may_hold[id])} may be on it, and its description is in doubt"
        self.snapshots.put(id, _CHATTERING if id in self._chatter.things else known)

    def _overruled(self, id: str, state: State, at: float) -> str:
        """One station's word is out of date if the other said something else later, and then fell silent."""
        if state is State.OCCUPIED or id in self.table.equipment:
            return ""
        later = (each for each in self.things[id].values() if each.at >= at and each.state is not state)
        return next(filter(None, map(self._set_aside, later)), "")

    def _known(self, id: str, counted: list[Report]) -> StateOrDoubt:
        stamp = max(report.stamp for report in counted)
        doubts = [report.doubt for report in counted if report.doubt]
        doubt = min(doubts, key=lambda each: each == SAID_UNKNOWN, default="")
        if id in self.table.equipment:
            state, why = self.table.state_of(
                id, {each.topic: each.text for each in counted if not each.doubt}
            )
            if state is State.UNKNOWN:
                return doubt or next(filter(None, map(self._set_aside, self.things[id].values())), why)
            return Indication(state, stamp)
        states = {report.state for report in counted}
        if len(states) > 1:
            said = (f"{self._layout.name_of(each.stations[0])} says {each.state}" for each in counted)
            self.disagreements[id] = listed(said)
        if State.OCCUPIED in states:
            return Indication(State.OCCUPIED, stamp)
        if doubt == SAID_UNKNOWN and id in self.disagreements:
            return self.disagreements[id]
        return doubt or self.disagreements.get(id) or Indication(states.pop(), stamp)

    def _resolve_train(self, name: str) -> None:
        counted = [report for report in self.trains[name].values() if not self._set_aside(report)]
        if not self.trains[name]:
            del self.trains[name], self._spelt[name_key(name)]
        # Each station, or each berth, may know only its own part of a train.
        tracks = tuple(dict.fromkeys(track for report in counted for track in report.tracks))
        doubt = next((report.doubt for report in counted if report.doubt), "")
        joined = reach(tracks[:1], lambda track: (t for t in self._layout.neighbours(track) if t in tracks))
        if not doubt and len(joined) < len(tracks):
            doubt = f"it is shown on {listed(map(self._layout.name_of, tracks))}, which do not join"
        stamp = max((report.stamp for report in counted), default=0)
        self.snapshots.put_train(name, Description(tracks, stamp) if tracks and not doubt else None)
        self.snapshots.put(train_id(name), doubt or None)
        self._doubt_tracks(name, tracks if doubt else ())

    def _doubt_tracks(self, name: str, tracks: tuple[str, ...]) -> None:
        before = self._may_be_on.pop(name, ())
        for track in before:
            self._may_hold[track].remove(name)
            if not self._may_hold[track]:
                del self._may_hold[track]
        for track in tracks:
            self._may_be_on[name] = tracks
            self._may_hold.setdefault(track, set()).add(name)
        for track in {*before, *tracks}:
            self._resolve(track)


def _against_other_spelling(report: Report, before: Report | None) -> Report:
    """A broker retains each spelling of a topic apart, and does not say which of them is the later."""
    if not (before and report.retained and not before.stale and before.topic != report.topic):
        return report
    if not before.doubt and (before.state, before.tracks) == (report.state, report.tracks):
        return report
    doubt = "it is retained under two spellings of its topic, which disagree"
    return replace(report, state=State.UNKNOWN, doubt=doubt)
