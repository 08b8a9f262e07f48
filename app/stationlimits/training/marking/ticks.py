"""Comparing the boxes that a trainee ticked with the findings of a verdict."""

from collections.abc import Sequence
from dataclasses import dataclass

from stationlimits.authority.verdict import Finding, Verdict, measures_of
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.training.marking.choices import choice_words
from stationlimits.training.marking.facts import fact_words, facts_that_settle

_LEFT_OUT = {
    Effect.REFUSE: "You left out this reason",
    Effect.CONFIRM: "You did not ask about this",
    Effect.INSTRUCT: "You left out this instruction",
}


@dataclass(frozen=True)
class Tally:
    """How many ticks were right, left out and wrong, with a comment on each fault."""

    right: int
    left_out: int
    wrong: int
    comments: tuple[str, ...]

    def __add__(self, other: "Tally") -> "Tally":
        return Tally(
            self.right + other.right,
            self.left_out + other.left_out,
            self.wrong + other.wrong,
            self.comments + other.comments,
        )

    @property
    def sound(self) -> bool:
        """Whether the right ticks outnumber the wrong ones, which ticking blindly does not achieve."""
        return self.right > self.wrong

    def share_of(self, marks: int) -> int:
        return marks * self.right // (self.right + self.left_out)


def boxes_for(verdict: Verdict, finding: Finding) -> tuple[str, ...]:
    """The box that answers a finding, and then any that would do as well."""
    return facts_that_settle(verdict, finding) if finding.effect is Effect.CONFIRM else (finding.rule,)


def tally(
    verdict: Verdict, due: Sequence[Finding], ticked: Sequence[str], facts: Sequence[str] = ()
) -> Tally:
    """A box that is true but not due, such as an unknown behind a refusal, counts neither way."""
    measures, given = measures_of(verdict), {*ticked, *facts}
    true = {box for finding in verdict.findings for box in boxes_for(verdict, finding)}
    boxes = [boxes_for(verdict, finding) for finding in due]
    missed = [finding for finding, each in zip(due, boxes, strict=True) if given.isdisjoint(each)]
    left_out = {boxes_for(verdict, finding)[0] for finding in missed}
    wrong = [f"This does not apply: {choice_words(id)}." for id in dict.fromkeys(ticked) if id not in true]
    wrong += (
        f"You had no need to ask: {fact_words(measures.layout, measures.situation, id)}"
        for id in dict.fromkeys(facts)
        if id not in true
    )
    comments = (*(f"{_LEFT_OUT[finding.effect]}: {finding.message}" for finding in missed), *wrong)
    return Tally(len({each[0] for each in boxes} - left_out), len(left_out), len(wrong), comments)
