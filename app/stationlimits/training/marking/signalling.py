"""Which signals a trainee can clear, and whether they then give the movement."""

from dataclasses import replace

from stationlimits.authority.verdict import Finding, Verdict, judge, match_of, measures_of, risk_of, rule_of
from stationlimits.knowledge.rules.rulebook import Effect, Risk
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS
from stationlimits.railway.situation import Authority, Request, Situation

_UNSIGNALLED_MOVEMENTS = "rule-4011-4.2"


def is_about_unsignalled(finding: Finding) -> bool:
    """Whether a finding rests on the clause that sets the conditions for an unsignalled movement."""
    rule = rule_of(finding)
    return rule is not None and any(clause.id == _UNSIGNALLED_MOVEMENTS for clause in rule.clauses)


def with_signals_cleared(
    analysis: LayoutAnalysis, worked: Situation, left: Situation, request: Request
) -> Situation:
    """Add the signals that a trainee cleared, of those that the engine finds available to the movement."""
    cleared = {id for id, state in left.stated.items() - worked.stated.items() if state is State.PROCEED}
    if not cleared:
        return worked
    available = cleared & _usable_signals(judge(analysis, worked, request))
    return replace(worked, stated={**worked.stated, **dict.fromkeys(available, State.PROCEED)})


def is_signalled(verdict: Verdict) -> bool:
    """Whether signals at PROCEED cover the whole of a movement."""
    measures = measures_of(verdict)
    aspects = {measures.situation.signal(marker.id) for marker in measures.passed if marker.kind in SIGNALS}
    return aspects == {State.PROCEED} and bool(_usable_signals(verdict))


def bars_to_signalling(verdict: Verdict) -> list[Finding]:
    """The findings that stand against a movement even when it is made on signals."""
    measures = measures_of(verdict)
    # A block must still be kept between this train and another that is itself unsignalled.
    by_voice = any(t.movement and t.authority is not Authority.SIGNAL for t in measures.situation.trains)
    lifted = {Risk.LEAVING_LIMITS, Risk.OVERSPEED, *(() if by_voice else (Risk.MEETING_A_TRAIN,))}
    return [
        finding
        for finding in verdict.findings
        if finding.effect in (Effect.REFUSE, Effect.CONFIRM)
        and risk_of(finding) is not Risk.NEEDLESS_AUTHORITY
        and not (is_about_unsignalled(finding) and risk_of(finding) in lifted)
    ]


def _usable_signals(verdict: Verdict) -> set[str]:
    return {match_of(f).subject or "" for f in verdict.findings if risk_of(f) is Risk.NEEDLESS_AUTHORITY}
