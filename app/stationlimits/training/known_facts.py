"""The facts of a question that cannot be read from the diagram.

They are chosen from the request and the situation, never from the verdict, so they give no hint of it.
"""

from collections.abc import Callable, Iterator

from stationlimits.authority.measures import Measures
from stationlimits.authority.suitability import supply_key
from stationlimits.knowledge.rules.local.local_rules import directions_of, rulebook_in_force
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.clearance import clearance_of, length_of
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Step, Track
from stationlimits.railway.movements import Movements
from stationlimits.railway.names import Names
from stationlimits.railway.sharing import trains_in_order
from stationlimits.railway.situation import Situation, Train
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError, listed
from stationlimits.training.scenarios.scenario import ScenarioStep


def is_slow(track: Track) -> bool:
    """Whether a track's line speed is low enough to matter to an unsignalled movement."""
    ceiling = rulebook_in_force().figure("restrictedSpeedCeiling")
    return track.line_speed is not None and track.line_speed < ceiling


def known_facts(analysis: LayoutAnalysis, step: ScenarioStep) -> list[str]:
    """Sentences about the trains, any speed restrictions, and the layout along the path."""
    measures = _measures(analysis, step)
    return [*_situation(measures), *_layout(measures)] if measures else []


def layout_facts(analysis: LayoutAnalysis, step: ScenarioStep) -> list[str]:
    """Only the sentences about the layout, for a page that gives the whole situation in words."""
    measures = _measures(analysis, step)
    return list(_layout(measures)) if measures else []


def _measures(analysis: LayoutAnalysis, step: ScenarioStep) -> Measures | None:
    if step.request is None:
        return None
    try:
        movements = Movements(analysis, step.situation, step.request.train)
        return Measures(movements, step.request, rulebook_in_force().figure("usualClearance"))
    except InputError:
        return None


def _situation(measures: Measures) -> Iterator[str]:
    situation, say = measures.situation, measures.say
    for train in situation.trains:
        if facts := list(_train(measures, train)):
            yield f"{train.name} {listed(facts)}."
    yield from order_facts(measures.analysis, situation)
    yield from _shunting(measures)
    for track in measures.train.tracks:
        if (state := situation.track(track)) in (State.BLOCKED, State.UNKNOWN):
            yield f"Track {say(track)}, under {measures.train.name}, is entered as {state}."
    for track, speed in sorted(situation.speed_limits.items()):
        yield f"Track {say(track)} is restricted to {speed:g} km/h."


def order_facts(analysis: LayoutAnalysis, situation: Situation) -> Iterator[str]:
    """A sentence for each track that has more than one train on it."""
    for track in sorted(track for track, trains in situation.trains_on.items() if len(trains) > 1):
        name, trains = Names(analysis).say(track), trains_in_order(situation, Step(track, True))
        if trains is None:
            yield f"The order of the trains on {name} is not known."
        else:
            up = directions_of(analysis).up
            yield f"From the {up} end of {name}: {', then '.join(train.name for train in trains)}."


def _shunting(measures: Measures) -> Iterator[str]:
    request = measures.request
    if request.propelling and request.leading:
        yield f"At the leading end of {measures.train.name}: {request.leading.rstrip('.')}."
    for track, who in request.consent:
        yield f"Consent to use {measures.say(track)} is given by {who.rstrip('.')}."


def _train(measures: Measures, train: Train) -> Iterator[str]:
    if train.vehicles:
        yield "is a rake with no driver"
    if train.length:
        yield f"is {train.length:g} m long"
    if train.gauge:
        yield f"is of {train.gauge:g} mm gauge"
    if train.supply:
        yield (
            "carries its own power"
            if supply_key(train.supply) == "NONE"
            else f"needs {supply_words(train.supply)}"
        )
    if train.clear_of:
        places = listed(describe(measures.layout, id) for id in train.clear_of)
        yield f"is reported by its crew to be clear of {places}"
    if train.restrained:
        yield "has been told to go no further, which its driver has read back"


def _layout(measures: Measures) -> Iterator[str]:
    layout, say, train = measures.layout, measures.say, measures.train
    tracks = [layout.tracks[step.track] for step in measures.path.steps]
    for each in measures.situation.trains:
        if each.length and (room := length_of(layout, each.tracks)):
            verb = "is" if len(each.tracks) == 1 else "are together"
            yield f"{listed(map(say, each.tracks))} {verb} {room:g} m long."
    for speed, names in _grouped(
        measures, tracks, lambda t: f"{t.line_speed:g}" if is_slow(t) else ""
    ).items():
        yield f"The line speed is {speed} km/h on {names}."
    gauges = _grouped(measures, tracks, lambda t: listed(f"{gauge:g} mm" for gauge in sorted(t.gauges)))
    supplies = _grouped(measures, tracks, lambda t: supply_words(t.electrification or ""))
    for what, offered, stated in (
        ("Gauge", gauges, train.gauge),
        ("Traction supply", supplies, train.supply),
    ):
        if len(offered) > 1 or (offered and stated):
            yield f"{what}: {'; '.join(f'{each} on {names}' for each, names in offered.items())}."
    points = [layout.nodes[passage.node] for passage in measures.passages if passage.lie]
    if by_hand := [say(node.id) for node in points if node.hand_worked]:
        yield f"{listed(by_hand)} are hand points."
    pairs = (sorted(map(say, (p.id, layout.partner_of[p.id]))) for p in points if p.id in layout.partner_of)
    yield from dict.fromkeys(f"{listed(pair)} are worked as a pair." for pair in pairs)
    yield from dict.fromkeys(_clearances(measures))


def supply_words(supply: str) -> str:
    """One spelling for each traction supply, as it is usually written."""
    return supply_key(supply).replace("NONE", "none").replace(" KV", " kV").replace("HZ", "Hz")


def _grouped(measures: Measures, tracks: list[Track], words_for: Callable[[Track], str]) -> dict[str, str]:
    """The names of the tracks that have each value, leaving out those with none."""
    found: dict[str, list[str]] = {}
    for track in tracks:
        found.setdefault(words_for(track), []).append(measures.say(track.id))
    return {words: listed(names) for words, names in found.items() if words}


def _clearances(measures: Measures) -> Iterator[str]:
    """Which tracks are close to points without touching them, if anything is on or next to the other leg."""
    layout, situation, own = measures.layout, measures.situation, measures.extent.own.tracks
    busy = {*situation.trains_on, *measures.movements.on_track}
    for leg in measures.other_legs:
        near = {each for track in leg.tracks for each in (track, *layout.neighbours(track))}
        if not any(t in busy or situation.may_hide_train(t) for t in near - own):
            continue
        points = layout.nodes[leg.points]
        legs = (
            clearance_of(layout, points, t, leg.metres)
            for t in layout.tracks_at[points.id]
            if t != points.toe
        )
        further = [
            f"{measures.say(step.track)} begins {begins:g} m"
            for each in legs
            for step, begins in list(each.steps.items())[1:]
        ]
        if further:
            basis = "is" if points.clearance else "is assumed to be"
            clearance = f"whose clearance {basis} {leg.metres:g} m"
            yield f"{listed(further)} from {measures.say(points.id)}, {clearance}."
