"""Saying where a state has come from, at a desk that follows a feed."""

from stationlimits.desk.entries import Entries
from stationlimits.railway.kinds import State

_UNDATED = " before this desk was following"


def ago(seconds: float) -> str:
    minutes = int(seconds // 60)
    if minutes < 1:
        return f"{max(0, int(seconds))} s ago"
    return f"{minutes} min ago" if minutes < 60 else f"{minutes // 60} h {minutes % 60} min ago"


def source_words(entries: Entries, id: str) -> str:
    """Whether a thing or a train was indicated or entered, when, and any doubt. Empty with no feed."""
    known, thing = entries.known, entries.analysis.layout.thing(id)
    source = known.source(id)
    replay_clock = known.feed_view.indications.replay_clock if known.feed_view and source.indicated else None
    now = replay_clock() if replay_clock else entries.now
    when = "" if source.at is None else f" {ago(now - source.at)}"
    if id in known.disagreements:
        return f"Disagreement{when}: {source.note}"
    if known.feed_view is None:
        return ""
    if source.indicated:
        return f"Indicated{when}. {source.note}".strip()
    if source.note and (id in known.feed_view.doubts or not known.feed_view.indications.silent):
        return source.note
    entered = entries.situation.stated.get(id)
    if thing is None or (entered and entered is known.situation.stated.get(id) and not source.note):
        return f"Entered{when or _UNDATED * (thing is not None)}, not indicated."
    if entries.whole.state_of(thing) is not State.UNKNOWN and not source.note:
        return "Not indicated."
    silent = known.feed_view.indications.silent
    why = next((silent[station] for station in entries.analysis.stations_of(thing) if station in silent), "")
    if why:
        return f"It is unknown, because {why}."
    return source.note or "It is unknown, because the feed has never reported it."
