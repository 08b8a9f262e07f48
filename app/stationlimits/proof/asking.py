"""Asking the real engine for an authority."""

from dataclasses import replace

from stationlimits.authority.verdict import Outcome, Verdict, judge
from stationlimits.errors import InputError
from stationlimits.knowledge.rulebook import Effect, Rulebook
from stationlimits.proof.entering import Entering, train_name
from stationlimits.proof.invariants import Invariant
from stationlimits.proof.snapshot import Runner, Snapshot
from stationlimits.railway.paths import SeveralPaths
from stationlimits.railway.situation import (
    Request,
    Situation,
)
from stationlimits.railway.survey import Survey


class Engine:
    def __init__(self, survey: Survey, rulebook: Rulebook, entering: Entering) -> None:
        self._survey, self._rulebook, self._entering = survey, rulebook, entering
        self._latest: tuple[Snapshot | None, Situation] = None, Situation()
        # For each kind of danger, the rules that have refused it so far, as a rulebook of their own.
        self._usual: dict[Invariant, Rulebook] = {}

    def permits(self, state: Snapshot, wanted: Runner, danger: Invariant | None) -> bool:
        """Whether the train standing where `wanted` does may have its authority.

        `danger` only says which rules to try first. A refusal by some rules is a refusal by them all,
        and only the whole rulebook is ever taken to permit.
        """
        trains = [(train_name(index), train) for index, train in enumerate(state.trains)]
        if self._latest[0] is not state:
            self._latest = state, self._entering.situation(trains, state.thrown)
        name = trains[state.trains.index(wanted.stopped())][0]
        situation = self._latest[1]
        request = self._entering.request(name, wanted, trains, state.thrown)
        try:
            usual = self._usual.get(danger) if danger else None
            if usual and self._judge(situation, request, usual).outcome is Outcome.REFUSED:
                return False
            verdict = self._judge(situation, request, self._rulebook)
        except SeveralPaths:
            return False
        if danger and verdict.outcome is Outcome.REFUSED:
            self._learn(danger, verdict)
        # Round a balloon loop the same words can mean a longer path, which is asked about in its own turn.
        return verdict.outcome is Outcome.PERMITTED and self._same_path(verdict, wanted, state)

    def _judge(self, situation: Situation, request: Request, rulebook: Rulebook) -> Verdict:
        verdict = judge(self._survey, situation, request, rulebook)
        if failed := [finding for finding in verdict.findings if finding.rule == "rule-not-checked"]:
            raise InputError(f"Nothing can be proved. {failed[0].message}")
        return verdict

    def _learn(self, danger: Invariant, verdict: Verdict) -> None:
        known = {rule.id for rule in self._usual[danger].rules} if danger in self._usual else set()
        known.add(next(finding.rule for finding in verdict.findings if finding.effect is Effect.REFUSE))
        # A rule that concludes facts stays, since a refusal may rest on their absence.
        rules = (r for r in self._rulebook.rules if r.id in known or any(c.concludes for c in r.checks))
        self._usual[danger] = replace(self._rulebook, rules=tuple(rules))

    def _same_path(self, verdict: Verdict, wanted: Runner, state: Snapshot) -> bool:
        if verdict._measures.path.steps == wanted.steps:
            return True
        if self._entering.lies_for(wanted, state.thrown):
            name = self._survey.layout.name_of(wanted.ahead[-1].track)
            raise InputError(f"Nothing can be proved: the proof and the engine differ on the path to {name}.")
        return False
