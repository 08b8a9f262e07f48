"""What can stand against a decision, and the grade that follows."""

from collections.abc import Sequence
from typing import NamedTuple

from stationlimits.authority.verdict import Verdict
from stationlimits.support.errors import listed
from stationlimits.training.marking.marks import due_findings, signals_past_limit, vital_instructions
from stationlimits.training.marking.ticks import tally
from stationlimits.training.shifts.debrief import Grade, Moment
from stationlimits.training.shifts.scene import Scene
from stationlimits.training.shifts.wording import is_spoken

GOOD_PRACTICE = "Good practice"


class Objection(NamedTuple):
    """Why something is unsafe, with its clause and the id of what it is about."""

    words: str
    clause: str = GOOD_PRACTICE
    thing: str = ""


def judged(
    scene: Scene, what: str, party: str, against: Sequence[Objection], took: int | None = None
) -> Moment:
    """A decision, which is right unless something stands against it."""
    return Moment(
        scene.now,
        Grade.UNSAFE if against else Grade.RIGHT,
        what,
        party,
        tuple(each.words for each in against),
        tuple(dict.fromkeys(each.clause for each in against)),
        took,
        things=tuple(dict.fromkeys(each.thing for each in against if each.thing)),
    )


def faults_in_words(
    real: Verdict, given: Verdict, ticked: Sequence[str] | None
) -> tuple[list[Objection], tuple[str, ...]]:
    """What is unsafe in the words of a permitted authority, as a lesson would mark them, and lesser slips."""
    told = [
        *(finding.rule for finding in real.findings if not is_spoken(finding)),
        *((finding.rule for finding in given.findings) if ticked is None else ticked),
    ]
    against = [
        Objection(f"You left out this instruction: {finding.message}", finding.source)
        for finding in vital_instructions(real)
        if finding.rule not in told
    ]
    if beyond := signals_past_limit(real):
        against.append(Objection(f"To pass {listed(beyond)} at STOP would take the train beyond its limit."))
    if ticked is None:
        return against, ()
    ticks = tally(real, due_findings(real), told)
    if not (against or ticks.sound):
        against = [*map(Objection, ("Too much of what you told the driver is wrong.", *ticks.comments))]
    return against, ticks.comments
