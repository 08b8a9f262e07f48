"""Describing a step, a trainee's answer to it, and the engine's view of it."""

from collections.abc import Iterator

from stationlimits.knowledge.rules.local.local_rules import directions_of
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import Node, Thing, Track
from stationlimits.railway.names import Names
from stationlimits.railway.paths import destination_name
from stationlimits.railway.situation import CIRCUIT_FAILED, DETECTED, Journey, Request, Situation, Train
from stationlimits.railway.words import describe, kind_word
from stationlimits.support.errors import listed
from stationlimits.training.known_facts import order_facts
from stationlimits.training.marking.answer import Answer
from stationlimits.training.marking.choices import choice_words
from stationlimits.training.marking.facts import fact_words
from stationlimits.training.scenarios.scenario import (
    ScenarioStep,
    StepKind,
    heard_at,
    mismatch_at,
    read_back_faults,
    step_verdict,
)


def situation_words(analysis: LayoutAnalysis, situation: Situation) -> str:
    say = Names(analysis).say
    sentences = [", ".join(_train(analysis, situation, train)) for train in situation.trains]
    for id, state in sorted(situation.stated.items()):
        if thing := analysis.layout.thing(id):
            proved = situation.proved.get(id)
            ago = "" if proved is None else f", proved {(situation.now - proved) / 60:.0f} min ago"
            sentences.append(f"{kind_word(thing).capitalize()} {say(id)}: {_state(thing, state)}{ago}")
    for id, speed in sorted(situation.speed_limits.items()):
        sentences.append(f"Track {say(id)}: restricted to {speed:g} km/h")
    sentences += (sentence.removesuffix(".") for sentence in order_facts(analysis, situation))
    return ". ".join([*sentences, f"All else is {'normal' if situation.assume_normal else 'unknown'}."])


def request_words(analysis: LayoutAnalysis, situation: Situation, request: Request) -> str:
    parts = [f"{situation.trains_by_id[request.train].name} {_journey(analysis, situation, request.journey)}"]
    if request.shunt:
        parts.append("as a shunt")
    if request.propelling:
        parts.append(f"propelling, with {request.leading} leading" if request.leading else "propelling")
    parts += (f"with the consent of {who} for {Names(analysis).say(track)}" for track, who in request.consent)
    if request.passing:
        parts.append(f"passing {listed(map(Names(analysis).say, request.passing))} at STOP")
    if request.speed is not None:
        parts.append(f"at {request.speed:g} km/h")
    if request.visibility is not None:
        parts.append(f"with visibility of {request.visibility:g} m")
    if request.procedure:
        parts.append(f"under the agreed procedure: {request.procedure.rstrip('.')}")
    return ", ".join(parts) + "."


def answer_words(analysis: LayoutAnalysis, step: ScenarioStep, answer: Answer) -> str:
    """The answer in a sentence, so that reading a record needs neither its scenario nor the engine."""
    if step.kind is StepKind.READ_BACK:
        return "Accepted the read-back." if answer.authorised else "Rejected the read-back."
    if answer.by_signal:
        return "Sent the train on the signals."
    reasons = "; ".join(map(choice_words, answer.reasons))
    asked = " ".join(fact_words(analysis.layout, step.situation, fact) for fact in answer.facts)
    why = (reasons and f"Refused: {reasons}.", asked and f"Asked first: {asked}")
    return " ".join(filter(None, (_authority_words(analysis, step, answer), *why))) or "Did not authorise."


def _authority_words(analysis: LayoutAnalysis, step: ScenarioStep, answer: Answer) -> str:
    if not answer.authorised:
        return ""
    if answer.request is None:
        return "Authorised."
    limit = destination_name(analysis.layout, answer.situation, answer.request.journey.to)
    before = {train.id for train in step.situation.trains if train.restrained}
    told = [train.name for train in answer.situation.trains if train.restrained and train.id not in before]
    request = answer.request
    passing = (
        f", passing {listed(map(Names(analysis).say, request.passing))} at STOP" if request.passing else ""
    )
    speed = "" if request.speed is None else f", at {request.speed:g} km/h"
    start = f"Told {listed(told)} to stay, and authorised" if told else "Authorised"
    return f"{start} the movement to {limit}{passing}{speed}."


def author_note(analysis: LayoutAnalysis, step: ScenarioStep) -> str:
    if (mismatch := mismatch_at(analysis, step)) or step.request is None:
        return mismatch
    if step.kind is StepKind.READ_BACK:
        judged = "wrong" if read_back_faults(analysis, step) else "right"
        return f"A {judged} read-back: {' '.join(heard_at(analysis, step))}"
    outcome = step_verdict(analysis, step).outcome
    return f"{request_words(analysis, step.situation, step.request)} The verdict is {outcome}."


def _state(thing: Thing, state: State) -> str:
    if isinstance(thing, Track) and state in CIRCUIT_FAILED:
        return Equipment.TRACKS.info.states[state].lower()
    reported = isinstance(thing, Node) and thing.hand_worked and state in DETECTED
    return f"reported {state}" if reported else state.replace("-", " ")


def _journey(analysis: LayoutAnalysis, situation: Situation, journey: Journey) -> str:
    via = f" by way of {listed(map(Names(analysis).say, journey.via))}" if journey.via else ""
    way = directions_of(analysis)[journey.direction]
    return f"{way} to {destination_name(analysis.layout, situation, journey.to)}{via}"


def _train(analysis: LayoutAnalysis, situation: Situation, train: Train) -> Iterator[str]:
    tracks = listed(map(Names(analysis).say, train.tracks))
    name = f"{train.name}, a rake with no driver," if train.vehicles else train.name
    yield f"{name} {'is' if train.movement else 'stands'} on {tracks}"
    if train.movement:
        authority = f" ({train.authority})" if train.authority else ""
        yield f"with authority{authority} {_journey(analysis, situation, train.movement)}"
    if train.restrained:
        yield "told to go no further"
    if train.clear_of:
        yield f"reported clear of {listed(describe(analysis.layout, id) for id in train.clear_of)}"
    if train.heading:
        yield f"last moved {directions_of(analysis)[train.heading]}"
    yield from (
        f"{name} {word}" for name, word in (("tripcock", train.tripcock), ("supply", train.supply)) if word
    )
    figures = (
        ("length", train.length, "m"),
        ("gauge", train.gauge, "mm"),
        ("braking", train.braking, "m/s²"),
        ("reaction", train.reaction, "s"),
    )
    yield from (f"{name} {value:g} {unit}" for name, value, unit in figures if value is not None)
