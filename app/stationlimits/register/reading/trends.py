"""Authorities and failures counted by place and month, and the list of trainstop and tripcock failures."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date, datetime

from stationlimits.railway.words import natural_order, state_words
from stationlimits.register.reading.history import TRAINSTOP, TRIPCOCK, Failure, History
from stationlimits.register.reading.records import Filter, zoned

FAILURE_HEADINGS = ("First recorded", "Place", "Equipment", "Name or train", "State", "Recorded by", "Until")


@dataclass(frozen=True)
class Trends:
    """Counts of authorities and failures, by place and by the first day of the month in local time."""

    authorities: Mapping[tuple[str, date], int]
    failures: Mapping[tuple[str, date], int]
    places: tuple[str, ...]
    # From the first month with anything in it to the last, with no gaps.
    months: tuple[date, ...]
    # Those of trainstops and tripcocks, the latest first.
    reportable: tuple[Failure, ...]

    def figures(self) -> Iterator[tuple[object, ...]]:
        yield "Place", "Month", "Authorities", "Failures"
        for key in ((place, month) for place in self.places for month in self.months):
            yield key[0], f"{key[1]:%Y-%m}", self.authorities.get(key, 0), self.failures.get(key, 0)

    def failure_rows(self) -> Iterator[tuple[str, ...]]:
        for each in self.reportable:
            states = ", then ".join(
                state_words(state).replace("-", " ") for state in each.states
            ).capitalize()
            until = zoned(each.until) if each.until else "Still recorded"
            what = (each.equipment.capitalize(), each.name, states)
            yield zoned(each.at), each.place, *what, each.recorded_by, until


def trends_in(history: History, wanted: Filter) -> Trends:
    """Counts a history. Only the filter's words and dates apply."""
    words = wanted.words.casefold().split()

    def is_wanted(at: datetime, *said: str) -> bool:
        within = (wanted.since or at) <= at and (wanted.until is None or at < wanted.until)
        return within and all(word in " ".join(said).casefold() for word in words)

    failed = [f for f in history.failures if is_wanted(f.at, f.place, f.equipment, f.name, f.recorded_by)]
    issued = (a for a in history.authorities.values() if is_wanted(a.at, a.place, a.movement, a.controller))
    authorities = Counter((each.place, _month(each.at)) for each in issued)
    failures = Counter((each.place, _month(each.at)) for each in failed)
    keys = {*authorities, *failures}
    numbers = [month.year * 12 + month.month - 1 for _, month in keys]
    months = range(min(numbers), max(numbers) + 1) if numbers else ()
    return Trends(
        authorities,
        failures,
        tuple(sorted({place for place, _ in keys}, key=natural_order)),
        tuple(date(number // 12, number % 12 + 1, 1) for number in months),
        tuple(each for each in reversed(failed) if each.equipment in (TRAINSTOP, TRIPCOCK)),
    )


def _month(at: datetime) -> date:
    return at.astimezone().date().replace(day=1)
