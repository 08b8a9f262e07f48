"""How far a trainee has got with each lesson of the course."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from stationlimits.training.marking.results import Attempt


@dataclass(frozen=True)
class Standing:
    """A trainee's result at one lesson."""

    passed: bool
    words: str


def standings(attempts: Iterable[Attempt], lessons: Mapping[int, str]) -> dict[str, Standing]:
    """By the id of each lesson tried, its latest finished attempt, or else the one under way.

    `lessons` gives the id of each attempt's lesson.
    """
    tried: dict[str, list[Attempt]] = {}
    for attempt in sorted(attempts, key=lambda each: (each.finished is not None, each.id)):
        tried.setdefault(lessons.get(attempt.id, ""), []).append(attempt)
    return {id: _standing(each[-1], len(each)) for id, each in tried.items() if id}


def _standing(latest: Attempt, count: int) -> Standing:
    day = latest.started.astimezone()
    tries = f", {count} attempts" if count > 1 else ""
    return Standing(latest.result.passed, f"{latest.outcome}, {day.day} {day:%b %Y}{tries}")
