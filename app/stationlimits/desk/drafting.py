"""Drafting a request: aiming it at a limit, and the roads and signals that it meets on the way."""

from collections.abc import Sequence
from itertools import pairwise

from stationlimits.authority.verdict import Outcome, Verdict, rule_of
from stationlimits.desk.draft import number_text
from stationlimits.desk.entries import Entries
from stationlimits.desk.standing import roads_to
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.railway.kinds import MarkerKind
from stationlimits.railway.layout import SIGNALS, Step
from stationlimits.railway.names import DESTINATION
from stationlimits.railway.paths import SeveralPaths, find_path
from stationlimits.railway.sharing import comes_before
from stationlimits.railway.situation import AT_STOP, Direction, Journey, Request
from stationlimits.support.errors import InputError


def asking(entries: Entries, request: Request) -> Entries:
    """The draft changed to another movement. Signals stay for the controller to tick."""
    journey = request.journey
    to = entries.names.write(journey.to, DESTINATION, entries.whole.trains)
    asked = entries.drafting(to=to, direction=journey.direction, via=(), speed=number_text(request.speed))
    asked = asked.shunting_as(request)
    roads = [road for road in roads_to_limit(asked) if set(road) <= set(journey.via)]
    return asked.drafting(via=roads[0] if roads and journey.via else ())


def aiming_at(entries: Entries, to: str) -> Entries:
    """The draft with a limit pointed at. For a track, that is any signal or sign facing its far end.

    A limit on the train's own track makes it a shunt, until another limit is pointed at.
    """
    layout = entries.analysis.layout
    aimed = _towards(entries.drafting(shunt=False) if _draws_up(entries) else entries, to)
    if to not in layout.tracks and _draws_up(aimed):
        return aimed.drafting(shunt=True)
    if to in layout.tracks and (path := aimed.path()) and path.ahead:
        facing = layout.facing(path.ahead[-1])
        for marker in (m for m in facing if m.kind in SIGNALS or m.kind is MarkerKind.SIGN):
            named = aimed.drafting(to=entries.names.write(marker.id, DESTINATION, entries.whole.trains))
            if named.path() == path:
                return named
            for via in roads_to_limit(named):
                if (same_road := named.drafting(via=via)).path() == path:
                    return same_road
    return aimed


def _towards(entries: Entries, to: str) -> Entries:
    """The draft with a limit, whichever way that lies, by the road that the points lead to."""
    aimed = entries.drafting(to=entries.names.write(to, DESTINATION, entries.whole.trains), via=())
    if (train := entries.train) is None:
        return aimed
    for direction in sorted(Direction, key=lambda d: d is not entries.draft.direction):
        try:
            path = find_path(entries.analysis, entries.whole, train, Journey(direction, to))
        except SeveralPaths as several:
            roads = zip(several.choices, several.paths, strict=True)
            via, _ = min(roads, key=lambda road: _lie_against(entries, road[1].steps))
            return without_stray_ticks(aimed.drafting(direction=direction, via=via))
        except InputError:
            continue
        if (other := entries.whole.trains_by_id.get(to)) and comes_before(
            entries.whole, path.under, other, train
        ):
            continue
        return without_stray_ticks(aimed.drafting(direction=direction))
    return aimed


def _lie_against(entries: Entries, steps: Sequence[Step]) -> list[bool]:
    layout = entries.analysis.layout
    return [b not in entries.whole.as_points_lie(layout, a) for a, b in pairwise(steps)]


def signals_at_stop(entries: Entries) -> list[str] | None:
    """The signals at STOP that the drafted path passes, if there is a path."""
    passed = signals_met(entries, with_limit=False)
    return None if passed is None else [id for id in passed if entries.whole.signal(id) in AT_STOP]


def _draws_up(entries: Entries) -> bool:
    """Whether the drafted limit is on the train's own track, or at the end of it."""
    return (path := entries.path()) is not None and not path.ahead


def signals_met(entries: Entries, with_limit: bool) -> list[str] | None:
    """The signals that face the drafted movement, whatever they show, if there is a path."""
    if (path := entries.path()) is None:
        return None
    steps = path.steps[len(path.under) - 1 : None if with_limit else -1]
    passed = (marker for step in steps for marker in entries.analysis.layout.facing(step))
    return [m.id for m in passed if m.kind in SIGNALS]


def wanting_ticks(entries: Entries, verdict: Verdict) -> list[str]:
    """The signals not yet ticked, if that is all that stands between a verdict and a permit."""
    barring = (rule_of(finding) for finding in verdict.findings if finding.effect is not Effect.INSTRUCT)
    # Trying the ticks takes a second verdict, which is wasted if anything else bars the movement.
    worth_trying = all(rule and (rule.about_the_request or rule.local) for rule in barring)
    at_stop = signals_at_stop(entries) if verdict.outcome is Outcome.REFUSED and worth_trying else None
    if unticked := [id for id in at_stop or () if id not in entries.draft.passing]:
        ticked = entries.drafting(passing=(*entries.draft.passing, *unticked)).result()
        if isinstance(ticked, Verdict) and ticked.outcome is Outcome.PERMITTED:
            return [entries.analysis.layout.name_of(id) for id in unticked]
    return []


def without_stray_ticks(entries: Entries) -> Entries:
    at_stop = signals_at_stop(entries) if entries.draft.passing else None
    return (
        entries
        if at_stop is None
        else entries.drafting(passing=tuple(s for s in entries.draft.passing if s in at_stop))
    )


def roads_to_limit(entries: Entries) -> list[tuple[str, ...]]:
    """A `via` for each path to the drafted limit, if there are several."""
    try:
        to = (
            entries.names.find(entries.draft.to, DESTINATION, entries.whole.trains)
            if entries.draft.to
            else None
        )
    except InputError:
        return []
    if entries.train is None or to is None:
        return []
    return roads_to(entries.analysis, entries.whole, entries.train, Journey(entries.draft.direction, to))
