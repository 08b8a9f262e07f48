"""Sentences about what is on a desk."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.verdict import Finding, Verdict, match_of
from stationlimits.desk.entries import Entries
from stationlimits.desk.source_words import source_words
from stationlimits.railway.layout import Marker
from stationlimits.railway.order_words import order_words
from stationlimits.railway.paths import destination_name
from stationlimits.railway.situation import Train
from stationlimits.railway.trainstops.indication import indication_words
from stationlimits.railway.unnamed_vehicles import UNNAMED, is_unnamed
from stationlimits.railway.words import describe, state_words_for
from stationlimits.support.errors import listed

# An assumption: "assume normal" is warned of for the last quarter of its period, and no longer than this.
_WARNING_SECONDS = 15 * 60


def normal_due_words(entries: Entries, period_minutes: int) -> str:
    """Says that "assume normal" has lapsed, or soon will. Otherwise it is empty."""
    if (due := entries.normal_due) is None:
        return ""
    if entries.normal_has_lapsed:
        return "“ASSUME NORMAL” IS NOT CONFIRMED. Until it is, no new permit rests on it."
    if due - entries.now <= min(_WARNING_SECONDS, 60 * period_minutes / 4):
        return f"“Assume normal” falls due at {datetime.fromtimestamp(due):%H:%M}. Check the railway."
    return ""


def train_words(train: Train) -> str:
    return (
        UNNAMED.capitalize() if is_unnamed(train) else f"{'Rake' if train.vehicles else 'Train'} {train.name}"
    )


def about(entries: Entries, id: str, explaining: bool = True) -> str:
    return " ".join(_about(entries, id, explaining))


def _about(entries: Entries, id: str, explaining: bool) -> Iterator[str]:
    layout, situation = entries.analysis.layout, entries.whole
    names = entries.rulebook.ours.directions
    if authority := entries.authority_of(id):
        yield f"Authority {authority.number}: {authority.movement}. Click for more."
    elif unplaced := entries.unnamed_vehicles.get(id):
        yield f"Vehicles with no name are on {layout.name_of(unplaced)}. Click to say where they are."
    elif (rake := situation.trains_by_id.get(id)) and rake.vehicles:
        yield f"{rake.name}, vehicles with no driver, on {listed(map(layout.name_of, rake.tracks))}."
        yield from order_words(layout, situation, rake.tracks, names.up)
        yield "Drag to move them, or click for more."
    elif train := situation.trains_by_id.get(id):
        yield f"Train {train.name} on {listed(map(layout.name_of, train.tracks))}"
        if moving := train.movement:
            to = destination_name(layout, situation, moving.to)
            yield f"has authority {names[moving.direction]} to {to}."
        else:
            yield "is at a stand." if train.at_a_stand else "may be moving either way."
        yield from filter(None, [source_words(entries, id)])
        yield from order_words(layout, situation, train.tracks, names.up)
        if train.restrained:
            yield "Told to stay."
        if train.clear_of:
            yield f"Reported clear of {listed(map(layout.name_of, train.clear_of))}."
        yield (
            "Click for more."
            if not train.at_a_stand
            else "Click to test a movement, drag to move it, or right-click for more."
        )
    elif thing := layout.thing(id):
        state, track = situation.state_of(thing), layout.tracks.get(id)
        block = f", in block {layout.name_of(track.block)}" if track else ""
        yield describe(layout, id, True) + block + (":" if state else ".")
        if state:
            assumed = id not in situation.stated and id not in entries.situation.stated
            yield f"{state_words_for(thing, state, assumed)}."
            yield from filter(None, [source_words(entries, id)])
            if blocking := entries.blocking.get(id):
                yield f"{'OVERDUE. ' * blocking.is_overdue(entries.now)}{blocking.words}"
            if limit := situation.speed_limits.get(id):
                yield f"Speed restricted to {limit:g} km/h."
            if explaining and id in layout.arms_of and isinstance(thing, Marker):
                yield from filter(None, [indication_words(layout, situation, thing)])
            yield "Click to change."


def next_step(entries: Entries) -> str:
    if entries.train:
        return "Click the train, then its limit; or type the limit."
    standing = any(train.at_a_stand and not train.vehicles for train in entries.known.entered.trains)
    if entries.feed_view and not standing:
        return "When a driver calls, click the train or its occupied track."
    return "Click a train at a stand." if standing else "Click a track to place a train."


def says_the_same(result: object, verdict: Verdict) -> bool:
    """Whether the findings, the assurances and the words are the same. Traffic may reorder the first two."""
    if not isinstance(result, Verdict) or _in_any_order(result) != _in_any_order(verdict):
        return False
    now, then = Briefing(result), Briefing(verdict)
    return (set(now.assurances()), now.script()) == (set(then.assurances()), then.script())


def _in_any_order(verdict: Verdict) -> object:
    def what_it_says(finding: Finding) -> object:
        named = frozenset(
            (each.check, frozenset((name, value) for name, values in each.values.items() for value in values))
            for each in match_of(finding).found
        )
        return finding.rule, finding.effect, finding.subject, finding.source, named or finding.message

    findings = set(map(what_it_says, (*verdict.findings, *verdict.explanations)))
    return replace(verdict, findings=(), explanations=()), findings
