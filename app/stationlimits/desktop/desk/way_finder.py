"""Ways forward from a refusal. On a busy railway they follow the verdict, so as not to delay it."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject

from stationlimits.authority.in_force import alarm
from stationlimits.authority.verdict import Outcome, Verdict
from stationlimits.authority.ways import Way, ways_forward
from stationlimits.desktop.background import Background, Pause
from stationlimits.desktop.desk.entries import Entries
from stationlimits.railway.situation import Situation

# Each way tried takes a verdict, and another for each authority in force.
_TRAINS_AT_ONCE = 6


class WayFinder(Background):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, "ways-forward")

    def find(self, entries: Entries, verdict: Verdict) -> list[Way] | None:
        """None if they are to be `produced` later, unless it is stopped first."""
        if verdict.outcome is not Outcome.REFUSED or len(entries.whole.trains) <= _TRAINS_AT_ONCE:
            return ways_of(entries, verdict)

        def work(pause: Pause) -> Iterator[list[Way]]:
            yield ways_of(entries, verdict, pause)

        self.give_way()
        self.begin(work)
        return None


def ways_of(entries: Entries, verdict: Verdict, pause: Pause = lambda: None) -> list[Way]:
    """Those that raise no new alarm."""
    survey, in_force = entries.survey, entries.in_force
    alarmed_already = partial(alarm, survey, entries.situation, in_force)

    def acceptable(situation: Situation) -> bool:
        changed = replace(entries.situation, stated=situation.stated)
        for authority in in_force:
            pause()
            if alarm(survey, changed, in_force, authority) and not alarmed_already(authority):
                return False
        return True

    return ways_forward(verdict, acceptable)
