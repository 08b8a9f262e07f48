"""Plays out an authorised movement: as it should go if it was permitted, and otherwise as it could have."""

from itertools import islice
from random import Random

from stationlimits.authority.verdict import Outcome, Verdict, judge, match_of, measures_of, risk_of
from stationlimits.engineering.figures import shipped_figures
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.knowledge.rules.rulebook import Risk
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Request, Situation
from stationlimits.railway.trainstops.trains import Driving, trip_assumption
from stationlimits.training.simulation.consequence import Consequence, Driver, Moment
from stationlimits.training.simulation.course import RESET_SECONDS, SIGNALLED_SPEED, TRAIN_METRES
from stationlimits.training.simulation.hand_points import HAND_POINTS_SECONDS
from stationlimits.training.simulation.hazards import RunSetup, objections, setup_of
from stationlimits.training.simulation.recorder import TOO_FAST, Manner, Recorder
from stationlimits.training.simulation.risks import risky_setups

_MOST_TRIED = 5
# Our assumption, in km/h, for a train sent on where no speed at all is slow enough.
_CREEPING = 10.0
# A train this near to a place has as good as reached it, as it stops a little short of its limit.
_NEAR_METRES = 8.0
_HEADINGS = {
    Outcome.PERMITTED: "Permitted by the rules checked: how the movement runs",
    Outcome.REFUSED: "One possibility, not a prediction: this movement should be refused",
    Outcome.UNDETERMINED: "One possibility, not a prediction: this movement rests on something not confirmed",
}


def play_out(
    analysis: LayoutAnalysis,
    situation: Situation,
    request: Request,
    seed: int = 0,
    driver: Driver = Driver.KEEPS_TO_SPEED,
) -> Consequence:
    """The run for a seed, which is always the same. Raises InputError if there is no verdict."""
    verdict, random = judge(analysis, situation, request), Random(seed)
    manner = _manner(verdict, driver, random)
    run = None
    for setup in islice(risky_setups(verdict, random), _MOST_TRIED):
        tried = _recorded(verdict, setup, manner)
        if tried.harm or run is None:
            run = tried
        if tried.harm:
            break
    run = run or _recorded(verdict, setup_of(verdict), manner)
    setup, ending = run.setup, _ending(verdict, run)
    in_doubt = verdict.outcome is not Outcome.PERMITTED or manner.too_fast
    signalled = _is_signalled(verdict) and not run.harm
    supposed = [Moment(0, "", words) for words in setup.suppose]
    return Consequence(
        outcome=verdict.outcome,
        situation=setup.situation,
        train=request.train,
        path=measures_of(verdict).path,
        courses=setup.courses,
        frames=tuple(run.frames),
        events=(*supposed, *run.events, Moment(run.now, "", ending, in_doubt)),
        harm=run.harm,
        harm_at=run.harm_at,
        obstructions=tuple(hazard.metres for hazard in setup.hazards if hazard.obstruction),
        heading="A signalled movement" if signalled else _HEADINGS[verdict.outcome],
        ending=ending,
        assumptions=(*_assumptions(verdict, manner), *run.simulation.record.assumptions),
    )


def _manner(verdict: Verdict, driver: Driver, random: Random) -> Manner:
    rulebook, train = rulebook_in_force(), measures_of(verdict).train
    return Manner(
        speed=measures_of(verdict).request.speed or verdict.max_speed or _CREEPING,
        restricted=rulebook.figure("restrictedSpeedCeiling"),
        braking=train.braking or rulebook.figure("assumedBraking"),
        reaction=rulebook.figure("assumedReaction") if train.reaction is None else train.reaction,
        too_fast=driver is Driver.TOO_FAST,
        lateness=random.uniform(0.3, 0.6),
    )


def _recorded(verdict: Verdict, setup: RunSetup, manner: Manner) -> Recorder:
    """A recorded run. If two trains would miss each other, the earlier one sets off later."""
    run = Recorder(verdict, setup, manner, {}).record_run()
    if run.harm or setup.rival is None:
        return run
    if not (setup.meeting or setup.fouling):
        return Recorder(verdict, setup, manner, {setup.rival: run.now}).record_run()
    arrivals = {}
    for id in (run.own, setup.rival):
        place = setup.fouling.stretches[id][0] if setup.fouling else setup.courses[id].to_node(setup.meeting)
        metres = (place or 0) - _NEAR_METRES
        arrivals[id] = next((f.seconds for f in run.frames if f.trains[id].front >= metres), 0)
    last = max(arrivals.values())
    return Recorder(verdict, setup, manner, {id: last - at for id, at in arrivals.items()}).record_run()


def _is_signalled(verdict: Verdict) -> bool:
    """Whether the movement is refused only because cleared signals already cover it."""
    shown, found = measures_of(verdict).situation.signal, objections(verdict)
    return bool(found) and all(
        risk_of(f) is Risk.NEEDLESS_AUTHORITY and shown(match_of(f).subject or "") is State.PROCEED
        for f in found
    )


def _ending(verdict: Verdict, run: Recorder) -> str:
    if verdict.outcome is Outcome.PERMITTED:
        if run.harm:
            return run.harm_words
        if run.manner.too_fast:
            return "The driver broke the speed given. That nothing was hit does not excuse it."
        return "The movement is completed as authorised."
    found = objections(verdict)
    more = f" There are {len(found)} findings against it in all." if len(found) > 1 else ""
    causes = (run.cause, run.setup.cause, *(f for f in found if risk_of(f) is Risk.OCCUPANCY), *found)
    cause = next(finding for finding in causes if finding and finding in found)
    why = f"{cause.message} ({cause.source}){more}"
    if run.harm:
        return f"This could have followed: {run.harm}. It should not have been authorised. {why}"
    if _is_signalled(verdict):
        fast = ", too fast" if run.manner.too_fast else ""
        return f"The train ran on its signals{fast}. To give it a verbal authority is a broken rule. {why}"
    if verdict.outcome is Outcome.UNDETERMINED:
        return f"Nothing is hit in this run, but only by chance: it was authorised without knowing. {why}"
    return f"The harm in this run is a broken rule. It should still not have been authorised. {why}"


def _assumptions(verdict: Verdict, manner: Manner) -> list[str]:
    measures = measures_of(verdict)
    found = [
        f"Trains start from a stand, gain {Driving.acceleration:g} m/s², and stop just short of "
        f"their limits. The authorised train brakes at {manner.braking:g} m/s².",
        f"Other trains run at {manner.restricted:g} km/h on a verbal authority, and otherwise at up to "
        f"{SIGNALLED_SPEED:g} km/h. A train with no length entered is about {TRAIN_METRES:g} m long.",
        trip_assumption(shipped_figures().braking),
        f"The driver resets, with authority to move on, {RESET_SECONDS:g} s after stopping.",
        "A verbal authority lowers no arm. Intermediate arms are timed only beyond a signal at PROCEED.",
    ]
    if any(measures.layout.nodes[passage.node].hand_worked for passage in measures.passages):
        found.append(f"The crew takes {HAND_POINTS_SECONDS:g} s to set and check each set of hand points.")
    if any(len(trains) > 1 for trains in measures.situation.trains_on.values()):
        found.append("Trains that share a track stand in their order, and share its spare length equally.")
    if any(risk_of(finding) is Risk.FOULING for finding in verdict.findings):
        found.append("Trains on the two legs of points touch if both are within the clearance.")
    if manner.too_fast:
        found.append(f"Every driver runs at up to {TOO_FAST:g} times the proper speed.")
    if verdict.outcome is not Outcome.PERMITTED:
        found.append("A driver who has been given the road may see something on it too late to stop.")
    return found
