"""Making the debrief of a shift, by setting it beside the faultless controller's."""

from dataclasses import replace
from itertools import groupby, takewhile

from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.debrief import Debrief, Delay, Grade, Moment, Spoken
from stationlimits.training.shifts.faultless import worked
from stationlimits.training.shifts.run import Run

_ISSUED = "Issued"
_NOT_TESTED = "No verbal authority was given, so this shift has not shown that the trainee can give one."


def debrief_of(run: Run, faultless: Run | None = None) -> Debrief:
    """Unless it is given the `faultless` run, this works the whole shift again, which takes some seconds."""
    shift, scene = run.shift, run.scene
    failures = [each for each in run.actions if isinstance(each.action, act.Fail | act.Mend)]
    faultless = faultless or worked(shift, failures, run.day)
    decisions = tuple(moment for moment in faultless.scene.moments if moment.grade is Grade.RIGHT)
    undone = (
        f"{job}. A faultless controller had this done by {shift.time_of(at)}."
        for job, at in faultless.scene.done.items()
        if job not in scene.done
    )
    least = _delays(faultless)
    moments = [_compared(faultless, moment, decisions) for moment in scene.moments]
    if not run.jobs_left and needs_an_authority(faultless) and not needs_an_authority(run):
        moments.append(Moment(run.now, Grade.NOTE, _NOT_TESTED))
    return Debrief(
        shift.id,
        shift.title,
        run.trainee,
        run.assessment,
        shift.seed,
        shift.starts,
        run.now,
        tuple(moments),
        tuple(undone),
        tuple(Delay(party, minutes, least[party]) for party, minutes in _delays(run).items()),
        decisions,
        tuple(Spoken(said.at, said.speaker, said.words) for said in run.transcript),
        run.rewinds,
    )


def _delays(run: Run) -> dict[str, float]:
    crews = (crew for crew in run.crews.values() if crew.service.moves)
    seconds = {crew.name: crew.delay for crew in crews} | {gang.party.name: gang.delay for gang in run.gangs}
    return {party: round(lost / 60, 1) for party, lost in seconds.items()}


def _compared(faultless: Run, moment: Moment, decisions: tuple[Moment, ...]) -> Moment:
    """A decision, with the nearest like it that the faultless controller took."""
    if moment.faultless or moment.grade not in (Grade.RIGHT, Grade.UNSAFE):
        return moment
    verb = moment.what.split()[0]
    subject = (moment.party, moment.things[:1] * (not moment.party))
    alike = [
        each
        for each in decisions
        if each.what.split()[0] == verb and (each.party, each.things[:1] * (not each.party)) == subject
    ]
    if moment.grade is Grade.RIGHT and not moment.party:
        # Setting the same points the other way, for another train, is not a better choice.
        alike = [each for each in alike if each.what == moment.what]
    if nearest := min(alike, key=lambda each: abs(each.at - moment.at), default=None):
        steps = _steps_before(faultless, nearest) if moment.grade is Grade.UNSAFE else []
        by_minute = groupby((*steps, nearest), key=lambda each: faultless.shift.time_of(each.at))
        words = (f"At {time}: {' '.join(each.what for each in group)}" for time, group in by_minute)
        return replace(moment, faultless=" ".join(words))
    return replace(moment, faultless="Had no need to do this.")


def _steps_before(faultless: Run, decision: Moment) -> list[Moment]:
    """What was set, tried, asked and told to make ready for an authority, since the one before it."""
    layout, moments = faultless.scene.layout, faultless.scene.moments
    if not decision.what.startswith(_ISSUED):
        return []
    earlier = takewhile(
        lambda each: not each.what.startswith(_ISSUED), moments[: moments.index(decision)][::-1]
    )
    nodes = {end for track in decision.things for end in layout.tracks[track].ends}
    markers = (marker.id for node in nodes for marker in layout.markers_at.get(node, ()))
    bearing = {*decision.things, *nodes, *markers, *faultless.crews}
    steps = (each for each in earlier if each.grade is Grade.RIGHT or each.what.startswith("Asked"))
    # A signal that it cleared was for some other movement.
    return [each for each in steps if bearing & set(each.things[:1]) and not each.what.startswith("Cleared")][
        ::-1
    ]


def faults_of(faultless: Run) -> list[str]:
    """Why a shift cannot be worked as it is written, if it cannot."""
    shift, scene = faultless.shift, faultless.scene
    bad = (moment for moment in scene.moments if moment.grade in (Grade.UNSAFE, Grade.HARM))
    faults = [" ".join((f"{shift.time_of(each.at)}: {each.what}", *each.why)) for each in bad]
    faults += [f"Not done by the end: {job}." for job in faultless.jobs_left]
    if not (scene.done or faults):
        faults.append("There is no work in it, so doing nothing would pass.")
    return faults


def needs_an_authority(run: Run) -> bool:
    """Whether any train was moved by a verbal authority."""
    return any(isinstance(action, act.Confirm) for _, action in run.actions)
