"""`--feed`, for the commands that judge one moment and end."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from datetime import datetime

from stationlimits.cli.output import complain
from stationlimits.feed.address import FeedAddress
from stationlimits.feed.broker import BrokerSource
from stationlimits.feed.following import Feed
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.indications import Indications
from stationlimits.railway.kinds import Equipment
from stationlimits.railway.names import EQUIPMENT, STATION, TRACK, Names
from stationlimits.railway.situation import equipment_of

WAIT_SECONDS = 5.0
# Once one station is heard, each other that is alive will be within its 2 s.
_OTHERS_SECONDS = 2.5
# A gateway may send its states just behind its heartbeat.
_STATES_SECONDS = 0.2


@contextmanager
def following(
    address: FeedAddress, analysis: LayoutAnalysis, *, live: bool, clock: Callable[[], float] = time.time
) -> Iterator[Feed]:
    """A feed that has had time to be heard. If it has not been, that is said, and all of it is unknown."""
    with closing(Feed(BrokerSource(address), analysis, live=live, clock=clock)) as feed:
        give_up = time.monotonic() + WAIT_SECONDS
        while (now := time.monotonic()) < give_up:
            indications = feed.snapshot().indications
            if not indications.silent or (live and indications.simulated):
                give_up = min(give_up, now + _STATES_SECONDS)
            elif feed.status().following:
                give_up = min(give_up, now + _OTHERS_SECONDS)
            time.sleep(0.02)
        feed.snapshot()
        if not (status := feed.status()).following and not (live and feed.freshest().simulated):
            complain(f"Nothing is indicated by {address}. {status.words}")
        yield feed


def feed_json(address: FeedAddress, analysis: LayoutAnalysis, indications: Indications) -> dict[str, object]:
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
        "address": str(address),
        "simulated": indications.simulated,
        "silent": {names.write(id, STATION): why for id, why in indications.silent.items()},
        "indicated": {**states, "trains": trains},
        "unknown": unknown,
    }


def _when(at: float) -> str:
    return datetime.fromtimestamp(at).astimezone().isoformat(timespec="seconds")
