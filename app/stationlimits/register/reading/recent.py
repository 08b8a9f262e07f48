"""The latest authorities, each with the layout and the situation on which it was issued."""

import json
from dataclasses import replace
from functools import cache

from sqlmodel import col, select

from stationlimits.authority.in_force import Status
from stationlimits.authority.trials import Trial
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.situation import Situation
from stationlimits.register.reading.in_service import layout_of
from stationlimits.register.storage.store import Reader
from stationlimits.register.storage.stored_form import from_plain, read_state
from stationlimits.register.storage.tables import Event
from stationlimits.support.errors import InputError

_MOST = 50


def recent_authorities(reader: Reader) -> list[Trial]:
    """The latest authorities, newest first. One whose record cannot be read is left out."""
    analysis = cache(lambda digest: LayoutAnalysis(layout_of(reader, digest)))
    issued = select(Event).where(Event.kind == Status.ISSUED.value).order_by(col(Event.seq).desc())
    trials = []
    for event in reader.session.exec(issued.limit(_MOST)).all():
        try:
            state, detail = read_state(event.state), json.loads(event.detail)
            authority = state.authority(event.number or 0)
            # The register keeps the speed that was given, which nobody asked for if it was the highest.
            asked = authority.request
            asked = replace(asked, speed=None) if asked.speed == detail["max_speed"] else asked
            title = f"Authority {authority.number}: {authority.movement}"
            situation = from_plain(Situation, detail["situation"])
            trials.append(Trial(title, analysis(state.layout), situation, asked))
        except (InputError, ValueError, LookupError, TypeError):
            continue
    return trials
