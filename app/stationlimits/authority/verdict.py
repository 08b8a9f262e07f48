"""The verdict: the one value that the screen, the printout and the command line all show."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum

from stationlimits.authority.confirmations import (
    as_done,
    confirmation_of,
    is_confirmed,
    rules_named,
    with_assurances,
)
from stationlimits.authority.measures import Measures
from stationlimits.authority.movement_facts import MovementFacts
from stationlimits.authority.permit_facts import permit_facts
from stationlimits.authority.suitability import not_checked
from stationlimits.knowledge.rules.checks import Check
from stationlimits.knowledge.rules.dates import in_force_at
from stationlimits.knowledge.rules.facts import Found, Match
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.knowledge.rules.rulebook import NOT_CHECKED, Effect, Risk, Rule, Rulebook
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.braking import highest_speed
from stationlimits.railway.layout import ALWAYS_PACKS, PACKS
from stationlimits.railway.movements import Movements
from stationlimits.railway.situation import Confirmation, Request, Situation
from stationlimits.support.errors import InputError

ADVICE = "This tool advises. It is not an interlocking and sees only what was entered or indicated."
NORMAL_ASSUMED = "Everything not stated was assumed to be normal."
NORMAL_ASSUMED_WITH_A_FEED = (
    "Trainstops and tripcocks that were neither indicated nor stated were assumed to be normal."
)
_EFFECTS = tuple(Effect)
# What each check of a railway's own rule adds to a permit, by the rule's id and the check.
LocalWords = Mapping[tuple[str, Check], list[Found]]


class Outcome(StrEnum):
    """The three verdicts. Each compares equal to its word."""

    PERMITTED = "permitted"
    REFUSED = "refused"
    UNDETERMINED = "undetermined"


HEADLINES = {
    Outcome.PERMITTED: "Permitted by the rules checked",
    Outcome.REFUSED: "Refused",
    Outcome.UNDETERMINED: "Undetermined",
}


@dataclass(frozen=True)
class Finding:
    """What one rule found about one subject. `subject` is empty if it is the movement as a whole."""

    rule: str
    effect: Effect
    subject: str
    source: str
    message: str
    remedy: str
    _match: Match = field(repr=False, compare=False)
    _rule: Rule | None = field(repr=False, compare=False)


@dataclass(frozen=True)
class Verdict:
    """The result of testing one movement."""

    outcome: Outcome
    path: tuple[str, ...]
    max_speed: int
    findings: tuple[Finding, ...]
    explanations: tuple[Finding, ...]
    assumptions: tuple[str, ...]
    editions: tuple[str, ...]
    not_checked: tuple[str, ...]
    _measures: Measures = field(repr=False, compare=False)
    _rulebook: Rulebook = field(repr=False, compare=False)
    _local_words: LocalWords = field(default_factory=dict, repr=False, compare=False)


# Finding and Verdict are public, so the package reaches their internals only through these functions.


def measures_of(verdict: Verdict) -> Measures:
    """The layout, situation, request and geometry that a verdict was reached from."""
    return verdict._measures


def rulebook_of(verdict: Verdict) -> Rulebook:
    """The rules that a verdict was judged by."""
    return verdict._rulebook


def local_words_of(verdict: Verdict) -> LocalWords:
    return verdict._local_words


def match_of(finding: Finding) -> Match:
    """The ids of the things that a finding names, and the checks that found them."""
    return finding._match


def rule_of(finding: Finding) -> Rule | None:
    """The rule behind a finding, or None if the finding says that a rule could not be checked."""
    return finding._rule


def risk_of(finding: Finding) -> Risk | None:
    return finding._rule.risk if finding._rule else None


def held_blocks(verdict: Verdict) -> list[tuple[str, str]]:
    """Each block that a verdict holds, with the id of a train or signal that it is held against."""
    return _held(verdict.findings)


def confirmed_findings(verdict: Verdict) -> tuple[Confirmation, ...]:
    request = verdict._measures.request
    found = ((finding._rule, finding._match) for finding in verdict.findings if finding._rule)
    return tuple(confirmation_of(rule, match) for rule, match in found if is_confirmed(rule, match, request))


def _held(findings: Iterable[Finding]) -> list[tuple[str, str]]:
    holding = (found for f in findings for found in f._match.found if found.check.holds_block)
    return [
        (found.subject, other.id)
        for found in holding
        for other in found.values["other"]
        if found.subject and other.id
    ]


def judge(
    analysis: LayoutAnalysis, situation: Situation, request: Request, rulebook: Rulebook | None = None
) -> Verdict:
    """Test a request. Raises InputError if it has no path, or the layout is at fault nearby."""
    rulebook = rulebook or rulebook_in_force(analysis.local_rules)
    if request.confirmed:
        request = replace(request, confirmed=rules_named(request.confirmed, rulebook))
    rulebook = in_force_at(rulebook, situation.now)
    try:
        measures = Measures(
            Movements(analysis, situation, request.train), request, rulebook.figure("usualClearance")
        )
    except InputError as error:
        error.cause = rulebook.ours.directions.put_in(error.cause)
        raise
    layout, station = analysis.layout, measures.station
    packs = (*ALWAYS_PACKS, *(station.packs if station else ()))
    max_speed, assumptions = _restricted_speed(measures, rulebook)
    max_speed = int(min([max_speed, *measures.speed_limits.values()]))
    found = _findings(measures, rulebook, packs, max_speed)
    # A rule that lowers the speed changes a fact that other rules read.
    while (lowest := _lowest_speed(found, max_speed)) < max_speed:
        max_speed = lowest
        found = _findings(measures, rulebook, packs, max_speed)
    local_words, failures = _local_words(measures, rulebook, max_speed, found)
    found += failures
    rules = {finding.rule: finding._rule for finding in found}.values()
    cited = {clause.pack.id for rule in rules if rule for clause in rule.cited(packs)}
    assumptions += _clearance_assumed(measures)
    assumptions += {
        each.check.assumption: None for f in found for each in f._match.found if each.check.assumption
    }
    found.sort(key=lambda finding: _EFFECTS.index(finding.effect))
    normal = NORMAL_ASSUMED_WITH_A_FEED if situation.followed else NORMAL_ASSUMED
    return Verdict(
        outcome=_outcome({finding.effect for finding in found}),
        path=tuple(map(layout.name_of, measures.path.tracks)),
        max_speed=max_speed,
        findings=tuple(finding for finding in found if finding.effect is not Effect.EXPLAIN),
        explanations=tuple(finding for finding in found if finding.effect is Effect.EXPLAIN),
        assumptions=(*([normal] if situation.assume_normal else []), *assumptions),
        editions=(
            *(rulebook.packs[id].edition for id in PACKS if id in packs or id in cited),
            *{pack.edition: None for pack in rulebook.procedure_sources if pack.id in cited},
            *([rulebook.local.edition] if rulebook.local else []),
        ),
        not_checked=tuple(not_checked(measures)),
        _measures=measures,
        _rulebook=rulebook,
        _local_words=local_words,
    )


def _findings(measures: Measures, rulebook: Rulebook, packs: Sequence[str], max_speed: int) -> list[Finding]:
    facts = MovementFacts(measures, max_speed).facts
    found = [_failure(id, cause) for id, cause in rulebook.failures.items()]
    for rule in sorted(rulebook.rules, key=lambda rule: rule.effect not in (Effect.EXPLAIN, Effect.DERIVE)):
        try:
            matches = facts.run(rule)
            _require_blocks_held(measures, matches)
        except Exception as error:  # Whatever went wrong, the rule has not passed.
            found.append(_failure(rule.id, f"It failed to run: {error}."))
            continue
        if matches and rule.effect is not Effect.DERIVE:
            source = rule.source(packs)
            found += [_finding(measures, rule, source, match) for match in matches]
    return found


def _finding(measures: Measures, rule: Rule, source: str, match: Match) -> Finding:
    subject = measures.name_of(match.subject or "")
    if is_confirmed(rule, match, measures.request):
        done, remedy = as_done(match.message), "This is confirmed, and is on the checklist."
        return Finding(rule.id, Effect.INSTRUCT, subject, source, done, remedy, with_assurances(match), rule)
    return Finding(rule.id, rule.effect, subject, source, match.message, match.remedy, match, rule)


def _local_words(
    measures: Measures, rulebook: Rulebook, max_speed: int, findings: list[Finding]
) -> tuple[LocalWords, list[Finding]]:
    """What the railway's own rules add to a permit, and a finding for each that fails to run.

    The shipped rules' words are made later. These are found now, so that a failure bars the permit.
    """
    checks = [(rule.id, check) for rule in rulebook.rules if rule.local for check in rule.when_permitted]
    if not checks or _outcome({finding.effect for finding in findings}) is not Outcome.PERMITTED:
        return {}, []
    facts = permit_facts(measures, max_speed, rulebook, [id for id, _ in _held(findings)])
    words, failures = {}, []
    for id, check in checks:
        try:
            words[id, check] = facts.find(id, check)
        except Exception as error:
            failures.append(_failure(id, f"It failed to run: {error}."))
    return words, failures


def _lowest_speed(findings: list[Finding], max_speed: int) -> int:
    limits = (found.check.speed_limit for finding in findings for found in finding._match.found)
    return int(min([max_speed, *filter(None, limits)]))


def _clearance_assumed(measures: Measures) -> list[str]:
    """The assumption is stated only if a train or a movement is on, or next to, a leg that it measures."""
    layout, situation, used = measures.layout, measures.situation, measures.movements.on_track
    for leg in (leg for leg in measures.other_legs if leg.metres != layout.nodes[leg.points].clearance):
        near = {beside for track in leg.tracks for beside in (track, *layout.neighbours(track))}
        if any(track in situation.trains_on or track in used for track in near - measures.extent.own.tracks):
            return [
                f"A clearance of {leg.metres:g} m at points is our assumption, not a figure from the rules."
            ]
    return []


def _require_blocks_held(measures: Measures, matches: list[Match]) -> None:
    for found in (found for match in matches for found in match.found if found.check.holds_block):
        others = [other.id for other in found.values["other"]]
        if found.subject not in measures.layout.tracks_of or not (others and all(others)):
            raise ValueError("to hold a block, ?subject must be a block and ?other a train or a signal")


def _outcome(effects: set[Effect]) -> Outcome:
    if Effect.REFUSE in effects:
        return Outcome.REFUSED
    return Outcome.UNDETERMINED if Effect.CONFIRM in effects else Outcome.PERMITTED


def _failure(id: str, cause: str) -> Finding:
    message = f"The rule {id} could not be checked. {cause}"
    remedy = "Do not rely on this result. Correct or restore the rule's file, or reinstall Station Limits."
    match = Match(None, (), message, remedy)
    return Finding(NOT_CHECKED, Effect.CONFIRM, id, "Our own rule", message, remedy, match, None)


def _restricted_speed(measures: Measures, rulebook: Rulebook) -> tuple[int, list[str]]:
    ceiling, visibility = rulebook.figure("restrictedSpeedCeiling"), measures.request.visibility
    if visibility is None:
        return int(ceiling), []
    train = measures.train
    braking = rulebook.figure("assumedBraking") if train.braking is None else train.braking
    reaction = rulebook.figure("assumedReaction") if train.reaction is None else train.reaction

    def assumed() -> Iterator[str]:
        if train.braking is None:
            yield f"Braking of {braking:g} m/s² is our assumption, not a figure from the rules."
        if train.reaction is None:
            yield f"A reaction time of {reaction:g} s is our assumption, not a figure from the rules."

    distance = visibility * rulebook.figure("shareOfVisibleTrack")
    return highest_speed(ceiling, distance, braking, reaction), list(assumed())
