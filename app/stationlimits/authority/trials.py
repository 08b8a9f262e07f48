"""Trying movements under two sets of rules, to see what a change of the rules would do."""

from collections.abc import Iterator
from dataclasses import dataclass

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.verdict import Outcome, Verdict, judge
from stationlimits.knowledge.rules.rulebook import Effect, Rulebook
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.situation import Request, Situation
from stationlimits.support.errors import InputError


@dataclass(frozen=True)
class Trial:
    """A movement to be judged again."""

    title: str
    analysis: LayoutAnalysis
    situation: Situation
    request: Request

    def under(self, book: Rulebook) -> Verdict | InputError:
        try:
            return judge(self.analysis, self.situation, self.request, book)
        except InputError as error:
            return error


@dataclass(frozen=True)
class Difference:
    """How one movement's result would differ. It is `serious` if the verdict or the speed would."""

    title: str
    words: str
    serious: bool


def change_in(trial: Trial, before: Rulebook, after: Rulebook) -> Difference | None:
    old, new = trial.under(before), trial.under(after)
    if isinstance(new, InputError):
        words = f"It could no longer be tested. {new.cause}"
        return None if isinstance(old, InputError) else Difference(trial.title, words, True)
    if isinstance(old, InputError):
        return Difference(trial.title, f"It could not be tested, and would be {new.outcome}.", True)
    serious = list(_decided(old, new))
    words = " ".join((*serious, *_said(old, new)))
    return Difference(trial.title, words, bool(serious)) if words else None


def _barring(verdict: Verdict) -> list[str]:
    return [finding.message for finding in verdict.findings if finding.effect is not Effect.INSTRUCT]


def _decided(old: Verdict, new: Verdict) -> Iterator[str]:
    if old.outcome is not new.outcome:
        yield f"It was {old.outcome}, and would be {new.outcome}."
    elif new.outcome is Outcome.PERMITTED and old.max_speed != new.max_speed:
        yield f"Its speed was {old.max_speed} km/h, and would be {new.max_speed} km/h."


def _said(old: Verdict, new: Verdict) -> Iterator[str]:
    yield from _differing("Found", "No longer found", _barring(old), _barring(new))
    if old.outcome is new.outcome is Outcome.PERMITTED:
        was, now = Briefing(old), Briefing(new)
        yield from _differing("Said", "No longer said", was.script(), now.script())
        yield from _differing("Ticked", "No longer ticked", was.assurances(), now.assurances())


def _differing(gained: str, lost: str, old: list[str], new: list[str]) -> Iterator[str]:
    added, gone = [line for line in new if line not in old], [line for line in old if line not in new]
    # A line that is only reworded is shown once, in its new words.
    for heading, lines in ((gained, added), (lost, gone if len(gone) > len(added) else [])):
        if lines:
            more = f" and {len(lines) - 2} more." if lines[2:] else ""
            yield f"{heading}: {' '.join(f'“{line}”' for line in lines[:2])}{more}"
