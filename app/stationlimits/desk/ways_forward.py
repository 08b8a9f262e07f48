"""Ways forward from a refusal at a desk that has authorities in force."""

from collections.abc import Callable
from dataclasses import replace

from stationlimits.authority.verdict import Outcome, Verdict, measures_of
from stationlimits.authority.watching import Watch
from stationlimits.authority.ways_forward import WayForward, ways_forward
from stationlimits.desk.drafting import signals_at_stop
from stationlimits.desk.entries import Entries
from stationlimits.railway.situation import Situation

# Each way tried takes a verdict, and another for each authority in force.
_TRAINS_AT_ONCE = 6
# Each verdict takes longer the more tracks are near, and a throat has many roads to try.
_TRACKS_AT_ONCE = 60


def is_slow_to_search(entries: Entries, verdict: Verdict) -> bool:
    trains, tracks = entries.whole.trains, measures_of(verdict).extent.near.tracks
    busy = len(trains) > _TRAINS_AT_ONCE or len(tracks) > _TRACKS_AT_ONCE
    return verdict.outcome is Outcome.REFUSED and busy


def ways_of(entries: Entries, verdict: Verdict, pause: Callable[[], None] = lambda: None) -> list[WayForward]:
    """The ways forward that raise no new alarm. `pause` is called between verdicts."""
    return [*_as_a_shunt(entries, verdict), *ways_forward(verdict, raises_no_alarm(entries, pause))]


def raises_no_alarm(
    entries: Entries, pause: Callable[[], None] = lambda: None
) -> Callable[[Situation], bool]:
    """A test of whether another situation's states and restraints leave each authority in force as it is."""
    in_force, known = entries.in_force, entries.known.situation
    watches = [Watch(entries.known, in_force, authority, entries.now) for authority in in_force]

    def acceptable(situation: Situation) -> bool:
        told = {train.id for train in situation.trains if train.restrained}
        if any(authority.train.id in told for authority in in_force):
            return False  # A train that holds an authority is told to stay only once that has ended.
        trains = tuple(replace(train, restrained=train.id in told) for train in known.trains)
        changed = replace(known, stated=situation.stated, trains=trains)
        for watch in watches:
            pause()
            if watch.objections_in(changed) and not (watch.objections or watch.authority.case_alarm):
                return False
        return True

    return acceptable


def _as_a_shunt(entries: Entries, verdict: Verdict) -> list[WayForward]:
    """The same movement, if all that refuses it is that it is not a shunt, or has signals still to tick."""
    measures = measures_of(verdict)
    local_rule = measures.station and measures.station.shunt_past_departure
    if verdict.outcome is not Outcome.REFUSED or entries.draft.shunt:
        return []
    if not (local_rule or measures.trains_off_the_path):
        return []
    shunt = entries.drafting(shunt=True, passing=tuple(signals_at_stop(entries) or ())).result()
    if not (isinstance(shunt, Verdict) and shunt.outcome is Outcome.PERMITTED):
        return []
    return [WayForward("Mark it as a shunt, if it is one.", replace(measures.request, shunt=True), (), None)]
