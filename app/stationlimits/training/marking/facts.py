"""The facts that a trainee can ask to have confirmed."""

from collections.abc import Iterator

from stationlimits.authority.confirmations import can_be_confirmed
from stationlimits.authority.verdict import (
    Finding,
    Verdict,
    match_of,
    measures_of,
    risk_of,
    rule_of,
    rulebook_of,
)
from stationlimits.knowledge.rules.rulebook import Effect, Risk
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import CROSSINGS, SWITCHES, Layout, Node
from stationlimits.railway.situation import Situation, equipment_of
from stationlimits.railway.words import describe, natural_order
from stationlimits.training.marking.choices import Choice, choice_words

# A fact's id is one of these, and then the id of a thing, a train or a railway's own rule.
_STATE, _FOULING, _STEP = "state", "foul", "step"
_EQUIPMENT, _EXTENT, _LEADING = "equipment", "extent", "leading"
_LAYOUT = "layout"
_ASPECTS = {Risk.FOULING: _EXTENT, Risk.UNWATCHED_END: _LEADING}
_QUESTIONS = {
    Equipment.TRACKS: "Is {} clear?",
    Equipment.POINTS: "How do {} lie?",
    Equipment.CATCHPOINTS: "Are {} open or closed?",
    Equipment.SIGNALS: "What does {} show?",
    Equipment.TRAINSTOPS: "Is the arm of {} up?",
    Equipment.CROSSINGS: "Is {} protected?",
}
_OF_A_TRAIN = {
    _EQUIPMENT: "What tripcock, gauge or supply has {}?",
    _EXTENT: "How far does {} reach?",
    _LEADING: "Who is at the leading end of {}?",
}


def facts_that_settle(verdict: Verdict, finding: Finding) -> tuple[str, ...]:
    """The fact that a finding asks for, and then any that would do as well."""
    measures, match = measures_of(verdict), match_of(finding)
    layout, situation, subject = measures.layout, measures.situation, match.subject or ""
    risk = risk_of(finding)
    if can_be_confirmed(rule_of(finding)):
        return (f"{_STEP} {finding.rule}",)
    if subject in situation.trains_by_id:
        return (f"{_ASPECTS.get(risk, _EQUIPMENT) if risk else _EQUIPMENT} {subject}",)
    if risk is Risk.FOULING and subject in layout.nodes:
        near = (id for id in match.related if id in layout.tracks and situation.may_hide_train(id))
        trains = (f"{_EXTENT} {id}" for id in match.related if id in situation.trains_by_id)
        return (f"{_FOULING} {subject}", *(f"{_STATE} {id}" for id in near), *trains)
    if equipment_of(layout.thing(subject)):
        return tuple(f"{_STATE} {id}" for id in (subject, layout.partner_of.get(subject)) if id)
    return (_LAYOUT,)


def fact_choices(verdict: Verdict) -> list[Choice]:
    """All that can be asked about the movement and what is near it, whether it matters or not."""
    measures = measures_of(verdict)
    layout, situation = measures.layout, measures.situation
    asking = (finding for finding in verdict.findings if finding.effect is Effect.CONFIRM)
    ids = {*_facts_near(verdict), *(facts_that_settle(verdict, finding)[0] for finding in asking), _LAYOUT}
    choices = (Choice(id, fact_words(layout, situation, id)) for id in ids)
    return sorted(choices, key=lambda choice: (choice.id == _LAYOUT, natural_order(choice.title)))


def fact_words(layout: Layout, situation: Situation, fact: str) -> str:
    aspect, _, id = fact.partition(" ")
    if aspect == _STEP:
        return choice_words(id)
    if aspect in _OF_A_TRAIN and id in situation.trains_by_id:
        return _OF_A_TRAIN[aspect].format(situation.trains_by_id[id].name)
    if aspect == _FOULING:
        return f"Does anything stand foul of {describe(layout, id)}?"
    if aspect == _STATE and (equipment := equipment_of(layout.thing(id))):
        return _QUESTIONS.get(equipment, "What is the state of {}?").format(describe(layout, id))
    return "Is the layout right?"


def _facts_near(verdict: Verdict) -> Iterator[str]:
    measures = measures_of(verdict)
    layout, situation = measures.layout, measures.situation
    path = {*measures.train.tracks, *measures.path.tracks}
    nodes = {end for track in path for end in layout.tracks[track].ends}
    things = {
        *(each for track in path for each in (track, *layout.neighbours(track))),
        *nodes,
        *(marker.id for node in nodes for marker in layout.markers_at.get(node, ())),
        *(id for id, state in situation.stated.items() if state in (State.UNKNOWN, State.FAILED)),
    }
    for thing in filter(None, map(layout.thing, things)):
        if equipment_of(thing):
            yield f"{_STATE} {thing.id}"
        if isinstance(thing, Node) and thing.kind in SWITCHES | CROSSINGS:
            yield f"{_FOULING} {thing.id}"
    yield from (f"{aspect} {measures.train.id}" for aspect in _OF_A_TRAIN)
    yield from (f"{_EXTENT} {train.id}" for train in situation.trains)
    yield from (f"{_STEP} {rule.id}" for rule in rulebook_of(verdict).rules if can_be_confirmed(rule))
