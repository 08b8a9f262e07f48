"""Entering several facts at once."""

from collections.abc import Iterable
from dataclasses import replace

from stationlimits.authority.to_confirm import Fact
from stationlimits.desk.entries import Entries
from stationlimits.railway.kinds import State
from stationlimits.support.errors import InputError


def with_confirmed(entries: Entries, facts: Iterable[Fact]) -> Entries:
    """Enters exactly these facts. It never replaces what has become known since they were offered."""
    situation, whole, facts = entries.situation, entries.whole, list(facts)
    for fact in facts:
        thing = entries.analysis.layout.thing(fact.thing)
        if (
            not thing
            or fact.thing in whole.trains_on
            or whole.state_of(thing) not in (State.UNKNOWN, fact.state)
        ):
            raise InputError(f"Another desk has just changed {fact.name}. Look again.")
        situation = situation.with_state(fact.thing, fact.state, at=entries.now)
    return replace(entries, situation=situation, just_entered=tuple(fact.thing for fact in facts))
