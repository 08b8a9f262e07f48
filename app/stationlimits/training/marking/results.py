"""What is kept of a trainee's attempts, as plain values, and what they add up to."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.knowledge.rules.rulebook import Clause
from stationlimits.railway.words import natural_order
from stationlimits.training.marking.marks import Mark, Result, result

# The author of the notes that no assessor wrote.
THE_APP = "Station Limits"


@dataclass(frozen=True)
class Trainee:
    """A person who is being trained."""

    id: int
    name: str
    class_name: str = ""


@dataclass(frozen=True)
class Note:
    """An assessor's comment, or an override whose `words` are the reason.

    An answer's override has `earned` and `critical`. A shift's has only `critical`, which fails it.
    """

    at: datetime
    assessor: str
    words: str
    earned: int | None = None
    critical: bool | None = None

    @property
    def heading(self) -> str:
        what = "Comment"
        if self.earned is not None:
            what = f"Mark changed to {self.earned}{', a critical error,' if self.critical else ''}"
        elif self.critical is not None:
            what = f"Result changed to {'failed' if self.critical else 'passed'}"
        return f"{what} by {self.assessor}, {day_and_time(self.at)}"


@dataclass(frozen=True)
class Marked:
    """One question. `index` is its place among the scenario's steps, and `original` the engine's mark."""

    index: int
    question: str
    given: str
    original: Mark
    notes: tuple[Note, ...] = ()

    @property
    def override(self) -> Note | None:
        return next((note for note in reversed(self.notes) if note.earned is not None), None)

    @property
    def mark(self) -> Mark:
        """The mark that counts."""
        if note := self.override:
            return replace(self.original, earned=note.earned or 0, critical=bool(note.critical))
        return self.original


@dataclass(frozen=True)
class Attempt:
    """One trainee's sitting of one scenario."""

    id: int
    trainee: Trainee
    title: str
    editions: str
    started: datetime
    finished: datetime | None
    questions: int
    pass_mark: int
    answers: tuple[Marked, ...]
    notes: tuple[Note, ...] = ()

    @property
    def breaks(self) -> list[Note]:
        """What the app itself noted, such as each time that the trainee left the assessment."""
        return [note for note in self.notes if note.assessor == THE_APP]

    @property
    def result(self) -> Result:
        return self._result(answer.mark for answer in self.answers)

    @property
    def original_result(self) -> Result:
        return self._result(answer.original for answer in self.answers)

    def _result(self, marks: Iterable[Mark]) -> Result:
        """Only an attempt that has finished, with every question answered, can pass."""
        found = result(marks, self.pass_mark)
        return found if self.finished and not self.abandoned else replace(found, passed=False)

    @property
    def abandoned(self) -> bool:
        return self.finished is not None and len(self.answers) < self.questions

    @property
    def overridden(self) -> bool:
        return any(answer.override for answer in self.answers)

    @property
    def outcome(self) -> str:
        if not self.finished:
            return "Not finished"
        if self.abandoned:
            return f"Failed: {len(self.answers)} of {self.questions} questions answered"
        if self.result.passed:
            return "Passed"
        if weak := self.result.weak_in:
            return f"Failed: weak in {weak}"
        return "Failed: critical error" if any(a.mark.critical for a in self.answers) else "Failed"

    @property
    def before_overrides(self) -> str:
        """A sentence giving the engine's own result, if the assessor has changed a mark."""
        if not self.overridden:
            return ""
        was = self.original_result
        word = "passed" if was.passed else "failed"
        return f"Before the assessor's changes: {word}, {was.earned} of {was.possible} marks."


@dataclass(frozen=True)
class ClauseResult:
    """The marks earned on the questions that turned on one clause."""

    clause: str
    citation: str
    title: str
    earned: int
    possible: int
    questions: int
    critical: int

    @property
    def percent(self) -> int:
        """Rounded down, so that 100 means every mark."""
        return 100 * self.earned // self.possible if self.possible else 0


def by_clause(attempts: Iterable[Attempt]) -> list[ClauseResult]:
    """Finished attempts only, weakest clause first. A question counts in full for each of its clauses."""
    marks: dict[str, list[Mark]] = {}
    for attempt in attempts:
        for answer in attempt.answers if attempt.finished else ():
            for clause in dict.fromkeys(answer.mark.clauses or ("",)):
                marks.setdefault(clause, []).append(answer.mark)
    found = [
        ClauseResult(
            id,
            citation(id),
            _title(id),
            sum(mark.earned for mark in each),
            sum(mark.possible for mark in each),
            len(each),
            sum(mark.critical for mark in each),
        )
        for id, each in marks.items()
    ]
    return sorted(found, key=lambda each: (each.percent, natural_order(each.citation)))


def citation(clause: str) -> str:
    """A clause's citation, or its id if it has since left the rule book."""
    found = _clause(clause)
    return found.citation if found else clause or "No clause"


def _title(clause: str) -> str:
    if found := _clause(clause):
        return found.title
    return "" if clause else "Good practice and the like"


def _clause(id: str) -> Clause | None:
    return next((clause for clause in rulebook_in_force().clauses.values() if clause.id == id), None)


def mark_words(mark: Mark) -> str:
    return f"{mark.earned} of {mark.possible}{', critical error' if mark.critical else ''}"


def day_and_time(when: datetime) -> str:
    local = when.astimezone()
    return f"{local.day} {local:%b %Y, %H:%M}"
