"""What the register knows while one desk holds its lock, and what it keeps of that desk's feed."""

from dataclasses import replace
from typing import TYPE_CHECKING

from stationlimits.authority.watching import entered_with, incidents_of
from stationlimits.railway.following.agreement import Disagreement
from stationlimits.railway.following.changes import LATE_SECONDS
from stationlimits.railway.following.known import KnownRailway, with_case
from stationlimits.railway.following.tracking import advance
from stationlimits.railway.situation import Situation
from stationlimits.railway.words import describe
from stationlimits.register.model.reconciling import as_known
from stationlimits.register.model.state import DeskState, LayoutVersion

if TYPE_CHECKING:  # Every desk imports this module, and SQLModel is slow to import.
    from stationlimits.register.storage.store import Writer

FEED = "feed"


def known_without_a_feed(version: LayoutVersion, state: DeskState) -> KnownRailway:
    """What the record alone says of a railway."""
    return KnownRailway(
        entered_with(version.analysis, as_known(state), state.in_force, state.blocking, state.disagreements)
    )


def known_to(
    writer: "Writer",
    version: LayoutVersion,
    state: DeskState,
    situation: Situation | None = None,
    case: Situation | None = None,
) -> KnownRailway:
    """A state's situation, or another that stands for it, with the writer's freshest indications."""
    entered = entered_with(
        version.analysis, situation or state.situation, state.in_force, state.blocking, state.disagreements
    )
    if writer.feed is None:
        return KnownRailway(entered)
    feed_view, indications, now = writer.feed
    feed_view = advance(feed_view, indications, entered, now)
    return KnownRailway(entered, with_case(feed_view, case) if case else feed_view)


def to_record(known: KnownRailway, now: float) -> dict[str, Disagreement]:
    """A train that has only just vanished may yet be seen on the next track."""
    lasting = (
        each for each in known.disagreements.values() if not each.vanished or now - each.at >= LATE_SECONDS
    )
    return {each.id: each for each in lasting}


def with_feed_recorded(writer: "Writer", version: LayoutVersion, state: DeskState) -> DeskState:
    """Records what outlasts an indication, and what every other desk must know. Nothing else is written."""
    if writer.feed is None and not state.disagreements:
        return state
    known, was = known_to(writer, version, state), state.situation
    begins = bool(known.feed_view and known.feed_view.states) and not was.followed
    words = ["The railway is followed by a feed, so equipment is no longer assumed to be normal."] * begins
    for train in was.trains:
        if (now := known.entered.trains_by_id.get(train.id)) != train:
            words.append(f"{train.name} {'has moved, and is no longer at a stand' if now else 'has left'}.")
    words += [
        f"{describe(version.analysis.layout, id, True)} has changed since it was entered."
        for id in was.stated
        if id not in known.entered.stated
    ]
    found = to_record(known, writer.feed.now) if writer.feed else dict(known.disagreements)
    found |= {id: each for id, each in state.disagreements.items() if id in known.disagreements}
    words += [each.words for id, each in found.items() if state.disagreements.get(id) != each]
    words += [f"Settled: {each.words}" for id, each in state.disagreements.items() if id not in found]
    after = replace(
        state,
        situation=replace(known.entered, followed=was.followed or begins),
        disagreements=found,
        in_force=tuple(replace(each, incidents=incidents_of(known, each)) for each in state.in_force),
    )
    if words:
        writer.append(FEED, version.railway, after, " ".join(words))
    return after
