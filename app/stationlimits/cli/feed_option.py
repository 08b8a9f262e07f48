"""`--feed`, for the commands that judge one moment and end."""

import time
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from typing import Self

from stationlimits.feed.address import parse_address
from stationlimits.feed.broker import BrokerSource
from stationlimits.feed.following import Feed
from stationlimits.feed.receiver import Status
from stationlimits.formats.case import Case
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.known import with_indications
from stationlimits.railway.indications import Indications
from stationlimits.railway.kinds import Equipment
from stationlimits.railway.names import EQUIPMENT, STATION, TRACK, Names
from stationlimits.railway.situation import equipment_of
from stationlimits.support.errors import InputError

WAIT_SECONDS = 5.0
# Once one station is heard, each other that is alive will be within its 2 s.
_OTHERS_SECONDS = 2.5
# A gateway may send its states just behind its heartbeat.
_STATES_SECONDS = 0.2


class CommandFeed:
    """A broker, followed for the layout of each case in turn. Use it with `with`."""

    def __init__(self, address: str, *, live: bool) -> None:
        self._source, self._live = BrokerSource(parse_address(address)), live
        self._feed: Feed | None = None
        self._analysis: LayoutAnalysis | None = None
        self._read, self._status = Indications(), Status(False, "")
        self._disagreements: list[str] = []
        # Whether anything that was read came from a simulation.
        self.simulated = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._feed:
            self._feed.close()

    def listen(self, analysis: LayoutAnalysis, clock: Callable[[], float] = time.time) -> None:
        """Wait for heartbeats. A station that has none is unknown, which is not an error."""
        if analysis is not self._analysis:
            self.__exit__()
            self._analysis, self._feed = analysis, Feed(self._source, analysis, live=self._live, clock=clock)
            self._wait(self._feed)
        assert self._feed is not None
        self._feed.snapshot()
        if self._live and self._feed.freshest().simulated:
            raise InputError("The feed is simulated, so no authority can be issued from it.")

    def _wait(self, feed: Feed) -> None:
        give_up = time.monotonic() + WAIT_SECONDS
        while (now := time.monotonic()) < give_up:
            indications = feed.snapshot().indications
            if not indications.silent or (self._live and indications.simulated):
                give_up = min(give_up, now + _STATES_SECONDS)
            elif feed.status().following:
                give_up = min(give_up, now + _OTHERS_SECONDS)
            time.sleep(0.02)

    def freshest(self) -> Indications:
        """What is indicated now. It is what `words` and `as_json` then describe."""
        assert self._feed is not None
        self._read, self._status = self._feed.freshest(), self._feed.status()
        self.simulated |= self._read.simulated
        return self._read

    def laid_over(self, case: Case) -> Case:
        self.listen(case.analysis)
        self.freshest()
        return self.compared_with(case, time.time())

    def compared_with(self, case: Case, now: float) -> Case:
        """The case with what was last read laid over it. Where they disagree is noted for the output."""
        known = with_indications(case.analysis, case.situation, self._read, now)
        self._disagreements = [each.words for each in known.disagreements.values()]
        return replace(case, situation=known.situation)

    def words(self) -> str:
        unknown = "" if self._status.following else "Nothing is indicated."
        return " ".join(
            filter(None, (f"Feed {self._source.name}:", self._status.words, unknown, *self._disagreements))
        )

    def as_json(self) -> dict[str, object]:
        assert self._analysis is not None
        status = {"address": self._source.name, "status": self._status.words}
        return {**status, **_indicated(self._analysis, self._read), "disagreements": self._disagreements}


def _indicated(analysis: LayoutAnalysis, indications: Indications) -> dict[str, object]:
    """What was indicated, by the sections and names of a case file."""
    layout, names = analysis.layout, Names(analysis)
    states: dict[str, dict[str, object]] = {equipment.value: {} for equipment in Equipment}
    unknown: dict[str, dict[str, str]] = {}
    for id in sorted((*indications.states, *indications.doubts)):
        equipment = equipment_of(layout.thing(id))
        if equipment is None:
            unknown.setdefault("trains", {})[id.partition(" ")[2]] = indications.doubts[id]
        elif indication := indications.states.get(id):
            name = names.write(id, EQUIPMENT[equipment])
            states[equipment][name] = {"state": indication.state, "at": _when(indication.at)}
        else:
            unknown.setdefault(equipment, {})[names.write(id, EQUIPMENT[equipment])] = indications.doubts[id]
    trains = {
        name: {"tracks": [names.write(track, TRACK) for track in each.tracks], "at": _when(each.at)}
        for name, each in indications.trains.items()
    }
    return {
        "simulated": indications.simulated,
        "silent": {names.write(id, STATION): why for id, why in indications.silent.items()},
        "indicated": {**states, "trains": trains},
        "unknown": unknown,
    }


def _when(at: float) -> str:
    return datetime.fromtimestamp(at).astimezone().isoformat(timespec="seconds")
