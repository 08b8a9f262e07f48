"""What a trainee is told on asking, so that an undetermined request can go on to be decided."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random
from typing import NamedTuple

from stationlimits.authority.verdict import Finding, Outcome, Verdict, judge, match_of, measures_of
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.clearance import length_of
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Request, Situation, Train
from stationlimits.railway.words import describe, state_words_for, states_for
from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.scenario import ScenarioStep, step_verdict

_MOST_REPORTS = 4
# Most doubts turn out well, but not so many that a trainee can count on it.
_TURNS_OUT_WELL = 0.6
_IN_DOUBT = (State.UNKNOWN, State.FAILED)


class _Report(NamedTuple):
    words: str
    situation: Situation
    request: Request


def found_out(analysis: LayoutAnalysis, step: ScenarioStep, random: Random) -> ScenarioStep | None:
    """The same request once its facts are known, if it was undetermined and reports can settle it."""
    verdict, told = step_verdict(analysis, step), list[_Report]()
    well = random.random() < _TURNS_OUT_WELL
    while verdict.outcome is Outcome.UNDETERMINED and len(told) < _MOST_REPORTS:
        settled = list(_settling(analysis, verdict))
        if not settled:
            return None
        liked = [each for each in settled if (each[1].outcome is not Outcome.REFUSED) is well]
        report, verdict = random.choice(liked or settled)
        told.append(report)
    if not told or verdict.outcome is Outcome.UNDETERMINED:
        return None
    words = " ".join(("You ask, and are told this.", *(each.words for each in told), "The request stands."))
    _, situation, request = told[-1]
    return replace(
        step, words=words, speaker="", situation=situation, request=request, expect=verdict.outcome
    )


def _settling(analysis: LayoutAnalysis, verdict: Verdict) -> Iterator[tuple[_Report, Verdict]]:
    """Each report that answers the first doubt, with the verdict that follows."""
    doubt = next(finding for finding in verdict.findings if finding.effect is Effect.CONFIRM)
    for report in (*_of_equipment(verdict, doubt), *_of_trains(verdict, doubt)):
        try:
            after = judge(analysis, report.situation, report.request)
        except InputError:
            continue
        if doubt not in after.findings:
            yield report, after


def _of_equipment(verdict: Verdict, doubt: Finding) -> Iterator[_Report]:
    measures, match = measures_of(verdict), match_of(doubt)
    layout, situation = measures.layout, measures.situation
    things = filter(None, map(layout.thing, (match.subject or "", *match.related)))
    if (thing := next((each for each in things if situation.state_of(each) in _IN_DOUBT), None)) is None:
        return
    was = situation.state_of(thing)
    states = states_for(thing, under_train=thing.id in situation.trains_on)
    if thing.id in layout.tracks:
        empty = State.FAILED_CLEAR if was is State.FAILED else State.CLEAR
        states = tuple(state for state in states if state in (empty, State.OCCUPIED))
    for state in (state for state in states if state not in (was, State.UNKNOWN)):
        known = situation.with_state(thing.id, state)
        if partner := layout.partner_of.get(thing.id):
            known = known.with_state(partner, state)
        words = state_words_for(thing, state)
        yield _Report(
            f"{describe(layout, thing.id, True)}: {words[0].lower()}{words[1:]}.", known, measures.request
        )


def _of_trains(verdict: Verdict, doubt: Finding) -> Iterator[_Report]:
    measures, match = measures_of(verdict), match_of(doubt)
    layout, situation, request = measures.layout, measures.situation, measures.request

    def report(words: str, train: Train) -> _Report:
        trains = tuple(train if each.id == train.id else each for each in situation.trains)
        return _Report(f"{train.name} {words}.", replace(situation, trains=trains), request)

    if request.propelling and not request.leading:
        yield _Report(
            "The shunter is at the leading end.", situation, replace(request, leading="the shunter")
        )
    for train in filter(None, map(situation.trains_by_id.get, (match.subject or "", *match.related))):
        if match.subject and match.subject in layout.nodes and match.subject not in train.clear_of:
            clear = replace(train, clear_of=(*train.clear_of, match.subject))
            yield report(f"stands clear of {describe(layout, match.subject)}", clear)
        if train.length and (room := length_of(layout, train.tracks)) and train.length > room // 2 > 0:
            yield report(f"is in fact {room // 2:g} m long", replace(train, length=room // 2))
        if situation.tripcock(train) is State.UNKNOWN:
            yield report("has a working tripcock", replace(train, tripcock=State.READY))
            yield report("has its tripcock isolated", replace(train, tripcock=State.ISOLATED))
        if train.gauge is None:
            for gauge in sorted({gauge for track in train.tracks for gauge in layout.tracks[track].gauges}):
                yield report(f"is of {gauge:g} mm gauge", replace(train, gauge=gauge))
        if train.supply is None:
            yield report("carries its own power", replace(train, supply="none"))
            if supply := layout.tracks[train.tracks[0]].electrification:
                yield report("draws its power from the line", replace(train, supply=supply))
