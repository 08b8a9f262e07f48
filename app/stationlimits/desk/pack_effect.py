"""What a local pack would change, worked out before it is commissioned."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache

from stationlimits.authority.trials import Difference, Trial, change_in
from stationlimits.formats.case_reader import open_layout, read_case
from stationlimits.knowledge.rules.dates import as_if_begun, in_force_at
from stationlimits.knowledge.rules.local.local_pack import LocalPack
from stationlimits.knowledge.rules.local.pack_rules import missing_from, rules_in
from stationlimits.railway.analysis import RuleTexts
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError, listed
from stationlimits.support.files import EXAMPLES

RECENT, LESSONS, CASES = "Recent authorities", "Decisions in lessons", "Example cases"
AS_IF_BEGUN = "Rules that have yet to come into force are counted as if they had."


@dataclass(frozen=True)
class PackEffect:
    """The changes among one kind of movement, with those to a verdict or a speed first."""

    kind: str
    tried: int
    changes: tuple[Difference, ...]

    @property
    def summary(self) -> str:
        if not self.tried:
            return f"{self.kind}: there are none."
        serious = sum(change.serious for change in self.changes)
        of_them = f", {serious or 'none'} in verdict or speed" if self.changes else ""
        return f"{self.kind}: {len(self.changes) or 'none'} of {self.tried} would change{of_them}."


@cache
def example_trials() -> list[Trial]:
    layouts, trials = cache(open_layout), []
    for file in sorted(EXAMPLES.glob("*/*.yaml")):
        with suppress(InputError):  # Some show an error.
            if (case := read_case(file, layouts)).request:
                trials.append(Trial(case.title or file.stem, case.analysis, case.situation, case.request))
    return trials


def has_rules_to_come(texts: RuleTexts) -> bool:
    book, now = LocalPack(texts).rulebook, time.time()
    return len(as_if_begun(book, now).rules) != len(in_force_at(book, now).rules)


def effects_of(
    before: RuleTexts,
    after: RuleTexts,
    recent: Sequence[Trial],
    lessons: Callable[[], Sequence[Trial]],
    pause: Callable[[], None] = lambda: None,
) -> Iterator[PackEffect]:
    """Each kind in turn. This takes seconds, so `pause` is called before each movement."""
    old, new = (as_if_begun(LocalPack(texts).rulebook, time.time()) for texts in (before, after))
    for kind, trials in ((RECENT, recent), (LESSONS, lessons()), (CASES, example_trials())):
        changes: list[Difference] = []
        for trial in trials:
            pause()
            changes += filter(None, [change_in(trial, old, new)])
        yield PackEffect(kind, len(trials), tuple(sorted(changes, key=lambda change: not change.serious)))


def names_not_found(texts: RuleTexts, layouts: Sequence[Layout], had: Sequence[Layout] = ()) -> Iterator[str]:
    """Warns of each rule from the form that names what the layouts lack. `had` is those that they replace."""
    for form in (each.form for each in rules_in(LocalPack(texts)) if each.form):
        never_there = missing_from(had, form) if had else []
        missing = [name for name in missing_from(layouts, form) if name not in never_there]
        if missing and not form.period.has_ended(time.time()):
            where = "this version does not have" if had else "no layout in service has"
            yield f"The rule “{form.title}” names {listed(missing)}, which {where}. It will not apply there."
