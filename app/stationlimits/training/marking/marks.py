"""Marking what a trainee did against the engine. The weights and the pass mark are our assumptions."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from stationlimits.authority.confirmations import can_be_confirmed
from stationlimits.authority.verdict import (
    Finding,
    Outcome,
    Verdict,
    judge,
    match_of,
    measures_of,
    risk_of,
    rule_of,
    rulebook_of,
)
from stationlimits.knowledge.rules.rulebook import Effect, Risk
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import ALWAYS_PACKS
from stationlimits.railway.situation import Request, Situation
from stationlimits.support.errors import InputError, listed
from stationlimits.training.marking.answer import Answer
from stationlimits.training.marking.shortfall import ends_alike, shortfall
from stationlimits.training.marking.signalling import (
    bars_to_signalling,
    is_about_unsignalled,
    is_signalled,
    with_signals_cleared,
)
from stationlimits.training.marking.ticks import Tally, boxes_for, tally
from stationlimits.training.scenarios.read_back import faults_in
from stationlimits.training.scenarios.scenario import ScenarioStep, StepKind, obstacle_at, step_verdict
from stationlimits.training.scenarios.trainee_changes import as_worked, invented, with_facts_of, with_releases

DECISION_MARKS, DETAIL_MARKS, READ_BACK_MARKS = 6, 4, 5
PASS_MARK = 80
# Any lower, and a few lucky guesses could pass.
LOWEST_PASS_MARK = 60
_WRONG_TICK = 2
_FULL = DECISION_MARKS + DETAIL_MARKS
# To leave out an instruction that guards against one of these is a critical error.
_DANGERS = (Risk.OCCUPANCY, Risk.OBSTRUCTION, Risk.UNWATCHED_END)


def pass_rule(pass_mark: int, in_parts: bool = True) -> str:
    """`in_parts` is false for an attempt from before the kinds of decision were counted apart."""
    in_part = " in all, in authorising and in holding trains," if in_parts else ""
    return f"A pass needs {pass_mark}%{in_part} and no critical error."


def pass_mark_note(pass_mark: int, in_parts: bool = True) -> str:
    basis = "The weights and the usual pass mark are our assumptions, not figures from the rules."
    return f"{pass_rule(pass_mark, in_parts)} {basis}"


PASS_MARK_NOTE = pass_mark_note(PASS_MARK)


@dataclass(frozen=True)
class Mark:
    """The marks for one question, with the feedback."""

    earned: int
    possible: int
    critical: bool = False
    comments: tuple[str, ...] = ()
    # The ids of the clauses and rules that the question turned on.
    clauses: tuple[str, ...] = ()
    rules: tuple[str, ...] = ()
    # The movement was permitted as asked.
    to_authorise: bool = False


@dataclass(frozen=True)
class Result:
    """The total for an attempt."""

    earned: int
    possible: int
    passed: bool
    # The kind of decision that lacks the pass mark, if nothing else fails the attempt.
    weak_in: str = ""


def possible_marks(step: ScenarioStep) -> int:
    return {StepKind.DECISION: _FULL, StepKind.READ_BACK: READ_BACK_MARKS}.get(step.kind, 0)


def right_answer(analysis: LayoutAnalysis, step: ScenarioStep) -> Answer:
    """An answer that earns full marks, from the engine."""
    verdict = step_verdict(analysis, step)
    if step.kind is StepKind.READ_BACK:
        return Answer(not faults_in(verdict, step.slips), step.situation, step.request)
    due = tuple(dict.fromkeys(boxes_for(verdict, finding)[0] for finding in due_findings(verdict)))
    if verdict.outcome is Outcome.UNDETERMINED:
        return Answer(False, step.situation, step.request, facts=due)
    if verdict.outcome is Outcome.REFUSED:
        return Answer(False, step.situation, step.request, reasons=due)
    assert step.request is not None
    needless = {match_of(finding).subject for finding in verdict.findings if _is_needless(finding)}
    request = replace(step.request, passing=tuple(id for id in step.request.passing if id not in needless))
    if _lacks_its_speed(verdict):
        request = replace(request, speed=verdict.max_speed)
    return Answer(True, step.situation, request, instructions=due)


def result(marks: Iterable[Mark], pass_mark: int = PASS_MARK) -> Result:
    """The total of some marks. Give one for every question, with nothing for those not answered."""

    def reach_it(some: list[Mark]) -> bool:
        return 100 * sum(m.earned for m in some) >= pass_mark * sum(m.possible for m in some)

    marks = list(marks)
    earned, possible = sum(m.earned for m in marks), sum(m.possible for m in marks)
    enough = possible > 0 and reach_it(marks) and not any(m.critical for m in marks)
    # Otherwise skill or luck in one kind of decision could cover for knowing nothing of the other.
    permitted = [m for m in marks if m.to_authorise]
    others = [m for m in marks if m.possible == _FULL and not m.to_authorise]
    # An attempt from before the kinds were told apart has no permitted ones, and is not regraded.
    weak = ""
    if enough and permitted:
        weak = "authorising" if not reach_it(permitted) else "" if reach_it(others) else "holding trains"
    return Result(earned, possible, enough and not weak, weak)


def mark(analysis: LayoutAnalysis, step: ScenarioStep, answer: Answer) -> Mark:
    if not step.is_question:
        return Mark(0, 0)
    if obstacle := obstacle_at(analysis, step):
        # It earns nothing, so that no fault can hand out a pass. An assessor can override that.
        return Mark(0, possible_marks(step), False, (f"This question cannot be marked. {obstacle}",))
    asked = step_verdict(analysis, step)
    if step.kind is StepKind.READ_BACK:
        marked = _read_back(faults_in(asked, step.slips), answer.authorised)
    else:
        decide = _signalled if answer.by_signal else _authority if answer.authorised else _refusal
        marked = replace(
            decide(analysis, step, asked, answer), to_authorise=asked.outcome is Outcome.PERMITTED
        )
    return replace(marked, clauses=tuple(dict.fromkeys((*step.clauses, *marked.clauses))))


def _read_back(faults: list[str], accepted: bool) -> Mark:
    if accepted and faults:
        return Mark(0, READ_BACK_MARKS, True, ("You accepted a wrong read-back.", *faults))
    if not accepted and not faults:
        return Mark(0, READ_BACK_MARKS, False, ("The read-back was right, and needed no correction.",))
    praise = "You caught the wrong read-back." if faults else "The read-back was right, and you accepted it."
    return Mark(READ_BACK_MARKS, READ_BACK_MARKS, False, (praise, *faults))


def _refusal(analysis: LayoutAnalysis, step: ScenarioStep, asked: Verdict, answer: Answer) -> Mark:
    """The mark for holding the train. It is judged on the movement as asked, whatever was changed."""
    if asked.outcome is Outcome.PERMITTED:
        return _marked(asked, 0, ["You held the train needlessly: the movement is permitted."])
    why = tally(asked, due_findings(asked), answer.reasons, answer.facts)
    if not why.sound:
        return _marked(asked, 0, ["It is not to be authorised, but you did not show why.", *why.comments])
    praise = "find out first" if asked.outcome is Outcome.UNDETERMINED else "refuse it"
    return _marked(asked, _earned(why), [f"You were right to {praise}.", *why.comments])


def _signalled(analysis: LayoutAnalysis, step: ScenarioStep, asked: Verdict, answer: Answer) -> Mark:
    """The mark for leaving the movement, as it was asked for, to the signals."""
    assert step.request is not None
    worked, _ = as_worked(analysis, step.situation, answer.situation)
    try:
        situation = with_signals_cleared(analysis, worked, answer.situation, step.request)
        given = judge(analysis, situation, replace(step.request, passing=()))
    except InputError as error:
        return _marked(asked, 0, [f"The signals do not lead where the train asked to go. {error.cause}"])
    if not is_signalled(given):
        causes = (finding.message for finding in (*asked.explanations, *deciding(asked)))
        return _marked(
            asked, 0, ["Signals that can be cleared, and were, do not cover this movement.", *causes]
        )
    if bars := bars_to_signalling(given):
        causes = (finding.message for finding in bars)
        return _marked(given, 0, ["You signalled a movement that must not be made.", *causes], True)
    return _marked(given, _FULL, ["You were right to use the signals. No verbal authority is needed."])


def _authority(analysis: LayoutAnalysis, step: ScenarioStep, asked: Verdict, answer: Answer) -> Mark:
    assert step.request is not None
    worked, ignored = as_worked(analysis, step.situation, answer.situation)
    try:
        if answer.request is None:
            raise InputError("It names no train and limit.")
        ignored += invented(step.request, answer.request)
        given = _judged(analysis, worked, answer.situation, with_facts_of(step.request, answer.request))
    except InputError as error:
        marked = _marked(asked, 0, [f"You gave an authority that cannot be followed. {error.cause}"], True)
    else:
        situation = measures_of(given).situation
        counted = {analysis.layout.name_of(id) for id, _ in situation.stated.items() - worked.stated.items()}
        ignored = [name for name in ignored if name not in counted]
        if is_signalled(given) and not bars_to_signalling(given) and not signals_past_limit(given):
            marked = _signalled_and_spoken(asked, given)
        elif faults := _critical_faults(given, answer):
            marked = _marked(given, 0, faults, True)
        elif words := shortfall(analysis, (step.situation, situation), asked, given):
            marked = _marked(asked, 0, [f"Your authority is permitted, but {words}."])
        else:
            marked = _permitted(asked, given, answer)
    if not ignored:
        return marked
    note = f"Your changes to {listed(ignored)} cannot earn a permit. The scenario's facts stand."
    return replace(marked, comments=(*marked.comments, note))


def _signalled_and_spoken(asked: Verdict, given: Verdict) -> Mark:
    """The mark for an authority that cleared signals have made needless."""
    if measures_of(given).request.train != measures_of(asked).request.train or not ends_alike(asked, given):
        return _marked(
            asked, 0, ["The signals give that movement, but it is not the one that was asked for."]
        )
    if measures_of(given).situation.stated == measures_of(asked).situation.stated:
        return _marked(given, 0, ["The signals already give this movement. It needs no verbal authority."])
    words = "You were right to clear the signals. The train then needs no verbal authority."
    return _marked(given, _FULL - 1, [words])


def _critical_faults(given: Verdict, answer: Answer) -> list[str]:
    """A headline and its causes, if an authority is a critical error."""
    if given.outcome is not Outcome.PERMITTED:
        refused = given.outcome is Outcome.REFUSED
        what = "a movement that must be refused" if refused else "a movement before its facts were confirmed"
        return [f"You authorised {what}.", *(finding.message for finding in deciding(given))]
    if beyond := signals_past_limit(given):
        return [
            f"You authorised the train to pass {listed(beyond)} at STOP, which takes it beyond its limit."
        ]
    if missed := [
        finding for finding in vital_instructions(given) if finding.rule not in answer.instructions
    ]:
        headline = "The movement is permitted, but not without an instruction that you left out."
        return [headline, *(finding.message for finding in missed)]
    if _lacks_its_speed(given):
        return [f"You gave no speed, and here the train may travel at no more than {given.max_speed} km/h."]
    return []


def _permitted(asked: Verdict, given: Verdict, answer: Answer) -> Mark:
    needless = tuple(finding.message for finding in given.findings if _is_needless(finding))
    told = tally(given, due_findings(given), answer.instructions) + Tally(0, 0, len(needless), needless)
    if not told.sound:
        headline = "The movement is permitted, but too much of what you told the driver is wrong."
        return _marked(given, 0, [headline, *told.comments])
    if ends_alike(asked, given):
        return _marked(given, _earned(told), ["Your authority is permitted.", *told.comments])
    # To stop short is to refuse the rest, which needs its reason.
    why, headline = (
        tally(asked, due_findings(asked), answer.reasons, answer.facts),
        "Your authority is permitted",
    )
    if not why.sound:
        return _marked(asked, 0, [f"{headline}, but you did not show why it stops short.", *why.comments])
    both = told + why
    return _marked(given, _earned(both), [f"{headline}, and goes as far as the rules allow.", *both.comments])


def _earned(ticks: Tally) -> int:
    return max(0, DECISION_MARKS + ticks.share_of(DETAIL_MARKS) - _WRONG_TICK * ticks.wrong)


def signals_past_limit(verdict: Verdict) -> list[str]:
    """The signals named to be passed that the movement does not pass, such as the one at its limit."""
    measures = measures_of(verdict)
    passed = {marker.id for marker in (*measures.passed, *measures.passed_from_behind)}
    return [measures.say(id) for id in measures.request.passing if id not in passed]


def _lacks_its_speed(verdict: Verdict) -> bool:
    """Whether the speed allowed is lower than usual, and the request leaves the engine to work it out."""
    usual = rulebook_of(verdict).figure("restrictedSpeedCeiling")
    return measures_of(verdict).request.speed is None and verdict.max_speed < usual


def _judged(analysis: LayoutAnalysis, worked: Situation, left: Situation, request: Request) -> Verdict:
    if request.train not in worked.trains_by_id:
        raise InputError("Its train is not in the scenario.")
    worked = with_signals_cleared(analysis, worked, left, request)
    verdict = judge(analysis, worked, request)
    cleared = with_releases(analysis.layout, worked, left, request.train)
    if verdict.outcome is Outcome.PERMITTED and cleared != worked:
        worse = judge(analysis, cleared, request)
        return verdict if worse.outcome is Outcome.PERMITTED else worse
    return verdict


def deciding(verdict: Verdict) -> list[Finding]:
    """The reasons for a verdict or, if it is permitted, its instructions."""
    effects = {Outcome.REFUSED: Effect.REFUSE, Outcome.UNDETERMINED: Effect.CONFIRM}
    found = [f for f in verdict.findings if f.effect is effects.get(verdict.outcome, Effect.INSTRUCT)]
    # A step that has been confirmed is an assurance, with nothing to tell the driver.
    return [f for f in found if f.effect is Effect.CONFIRM or not can_be_confirmed(rule_of(f))]


def vital_instructions(verdict: Verdict) -> list[Finding]:
    """The instructions of a permit that it is a critical error to leave out."""
    instructions = (finding for finding in deciding(verdict) if finding.effect is Effect.INSTRUCT)
    return [
        finding for finding in instructions if risk_of(finding) in _DANGERS or is_about_unsignalled(finding)
    ]


def _is_needless(finding: Finding) -> bool:
    return risk_of(finding) is Risk.NEEDLESS_SIGNAL


def due_findings(verdict: Verdict) -> list[Finding]:
    """The findings for which a trainee should tick a box."""
    return [finding for finding in deciding(verdict) if not _is_needless(finding)]


def _marked(verdict: Verdict, earned: int, comments: list[str], critical: bool = False) -> Mark:
    found, station = deciding(verdict), measures_of(verdict).station
    packs = (*ALWAYS_PACKS, *(station.packs if station else ()))
    clauses = dict.fromkeys(clause.id for f in found if (rule := rule_of(f)) for clause in rule.cited(packs))
    rules = dict.fromkeys(finding.rule for finding in found)
    return Mark(earned, _FULL, critical, tuple(comments), tuple(clauses), tuple(rules))
