"""Asks the engine that the Desk uses whether it would permit an authority."""

from contextlib import suppress
from dataclasses import replace

from stationlimits.authority.verdict import Outcome, Verdict, judge, measures_of, rule_of
from stationlimits.knowledge.rules.rulebook import Effect, Rulebook
from stationlimits.proof.case_builder import CaseBuilder
from stationlimits.proof.invariants import Invariant
from stationlimits.proof.refusals import Refusals
from stationlimits.proof.state import SearchState, SearchTrain
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.paths import SeveralPaths
from stationlimits.railway.situation import Request, Situation
from stationlimits.support.errors import InputError


class Engine:
    """The engine, with short cuts that find a refusal sooner. Only the whole rulebook is taken to permit."""

    def __init__(
        self, analysis: LayoutAnalysis, rulebook: Rulebook, cases: CaseBuilder, refusals: Refusals
    ) -> None:
        self._analysis, self._rulebook, self._cases = analysis, rulebook, cases
        self.refusals = refusals
        # For each kind of doubt about a request, a rulebook of the rules that have refused it so far.
        self._tried_first: dict[str, Rulebook] = {}
        self._occupancy_rulebook = self._only(self.refusals.occupancy_rules)
        self._answers: dict[tuple[SearchState, SearchTrain], bool] = {}

    def forget(self) -> None:
        """Drops the answers about the requests so far, to save memory."""
        self.refusals.forget_requests()
        self._answers.clear()

    def permits(self, state: SearchState, wanted: SearchTrain, danger: Invariant | None) -> bool:
        """Whether the train that stands where `wanted` does may have its authority.

        `danger` is what the authority would break. It only says which rules to try first.
        """
        if self.refusals.cover(state, wanted):
            return False
        if (state, wanted) not in self._answers:
            self._answers[state, wanted] = self._ask(state, wanted, danger)
        return self._answers[state, wanted]

    def ask_of_each(self, state: SearchState, wanted: SearchTrain) -> None:
        """Asks once which of many trains, each on a track of its own, occupy the blocks of a request."""
        with suppress(SeveralPaths):
            verdict = self._judge(*self._cases.case(state, wanted), self._occupancy_rulebook)
            if measures_of(verdict).path.steps == wanted.steps:
                self.refusals.note_each_named(verdict, state, wanted)

    def _ask(self, state: SearchState, wanted: SearchTrain, danger: Invariant | None) -> bool:
        situation, request = self._cases.case(state, wanted)
        # A safe request is often refused too, if a cleared signal covers it and so it passes none at STOP.
        doubt = danger or ("signalled" if state.cleared and not request.passing else "")
        try:
            verdict = self._verdict(situation, request, doubt)
        except SeveralPaths:
            self.refusals.note_road(state, wanted)
            return False
        if measures_of(verdict).path.steps != wanted.steps:
            if self._cases.lies_for(wanted, state.thrown):
                name = self._analysis.layout.name_of(wanted.steps[-1].track)
                raise InputError(f"Nothing can be proved: the engine finds another path to {name}.")
            # Round a balloon loop the same words can mean a longer path, which is asked for in its turn.
            self.refusals.note_road(state, wanted)
            return False
        self.refusals.note(verdict, state, wanted)
        return verdict.outcome is Outcome.PERMITTED

    def _verdict(self, situation: Situation, request: Request, doubt: str) -> Verdict:
        """The verdict of a few rules. If they do not permit a request, nor does the whole rulebook."""
        if doubt in self._tried_first:
            verdict = self._judge(situation, request, self._tried_first[doubt])
            if verdict.outcome is not Outcome.PERMITTED:
                return verdict
        verdict = self._judge(situation, request, self._rulebook)
        if doubt and verdict.outcome is not Outcome.PERMITTED:
            self._learn(doubt, verdict)
        return verdict

    def _judge(self, situation: Situation, request: Request, rulebook: Rulebook) -> Verdict:
        verdict = judge(self._analysis, situation, request, rulebook)
        if failed := [finding for finding in verdict.findings if rule_of(finding) is None]:
            raise InputError(f"Nothing can be proved. {failed[0].message}")
        return verdict

    def _learn(self, doubt: str, verdict: Verdict) -> None:
        tried = self._tried_first.get(doubt)
        known = {rule.id for rule in tried.rules} if tried else set()
        effect = Effect.REFUSE if verdict.outcome is Outcome.REFUSED else Effect.CONFIRM
        refusing = [finding.rule for finding in verdict.findings if finding.effect is effect]
        road, occupancy = self.refusals.road_rules, self.refusals.occupancy_rules
        known.add(min(refusing, key=lambda id: (id not in road, id not in occupancy)))
        self._tried_first[doubt] = self._only(known)

    def _only(self, ids: set[str]) -> Rulebook:
        """These rules, with those that conclude facts if a refusal may rest on their absence."""
        rules = self._rulebook.rules
        concluded = {check.concludes for rule in rules for check in rule.checks if check.concludes}
        needed = any(r.local or c.terms & concluded for r in rules if r.id in ids for c in r.checks)
        kept = (r for r in rules if r.id in ids or (needed and any(c.concludes for c in r.checks)))
        return replace(self._rulebook, rules=tuple(kept))
