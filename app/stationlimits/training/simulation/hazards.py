"""The trains, paths and hazards of one simulated run, made from the findings of a verdict."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from stationlimits.authority.verdict import Finding, Verdict, match_of, measures_of, risk_of
from stationlimits.knowledge.rules.rulebook import Effect, Risk
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import Step
from stationlimits.railway.paths import Path, find_path, train_steps
from stationlimits.railway.sharing import trains_in_order
from stationlimits.railway.situation import Direction, Situation, Train
from stationlimits.railway.words import describe
from stationlimits.training.simulation.consequence import Harm
from stationlimits.training.simulation.course import Course

# How far along a wrong road a train is followed, in tracks.
_WRONG_ROAD = 4


@dataclass(frozen=True)
class Hazard:
    """What happens when the authorised train reaches a place. With `ends`, the run is over there."""

    metres: float
    subject: str
    words: str
    harm: Harm | None = None
    ends: bool = True
    # Whether it is something on the line, which the driver sees and brakes for.
    obstruction: bool = False
    cause: Finding | None = None
    # What must be supposed for it to happen.
    suppose: str = ""


@dataclass(frozen=True)
class Fouling:
    """Points at which two trains touch, with the stretch of each course that is in their clearance."""

    points: str
    stretches: Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class RunSetup:
    """The start of a run. `rival` is a train timed to reach the node `meeting` with the authorised one."""

    situation: Situation
    courses: Mapping[str, Course]
    hazards: tuple[Hazard, ...] = ()
    suppose: tuple[str, ...] = ()
    rival: str | None = None
    meeting: str = ""
    # If it is given, the two are timed to be on the two legs of these points instead.
    fouling: Fouling | None = None
    # A train that fails to stop at its limit, with the metres to that limit.
    overruns: Mapping[str, float] = field(default_factory=dict)
    # Whether the driver reacts to an obstruction as soon as the visibility allows.
    alert: bool = False
    # Whether nobody is looking where the train is going, so that it never brakes for an obstruction.
    unwatched: bool = False
    cause: Finding | None = None


def objections(verdict: Verdict) -> list[Finding]:
    return [finding for finding in verdict.findings if finding.effect in (Effect.REFUSE, Effect.CONFIRM)]


def setup_of(verdict: Verdict) -> RunSetup:
    """The run as things stand, with a hazard for each refusal that puts something on the path."""
    measures = measures_of(verdict)
    layout, train = measures.layout, measures.train
    situation, suppose = _worst_order(verdict)
    courses = {t.id: Course.of(layout, situation, t, _path_of(verdict, t)) for t in situation.trains}
    own = courses[train.id]
    hazards = [
        replace(hazard, cause=f) for f in objections(verdict) for hazard in _hazards_of(verdict, own, f)
    ]
    hazards.sort(key=lambda hazard: hazard.metres)
    if turn := next((hazard for hazard in hazards if hazard.harm is Harm.WRONG_WAY), None):
        own = courses[train.id] = Course.of(layout, situation, train, _wrong_road(verdict, turn.subject))
        hazards = [hazard for hazard in hazards if hazard.metres <= turn.metres]
        hazards += _on_wrong_road(verdict, own, turn.metres)
    suppose += tuple(hazard.suppose for hazard in hazards if hazard.suppose)
    return RunSetup(situation, courses, tuple(hazards), suppose)


def _worst_order(verdict: Verdict) -> tuple[Situation, tuple[str, ...]]:
    """Where the order on a track is not known, supposes something ahead of the train or before its limit."""
    measures = measures_of(verdict)
    situation, path, suppose = measures.situation, measures.path, []
    limit = situation.trains_by_id.get(measures.request.journey.to)
    for train, step in ((measures.train, path.under[-1]), (limit, path.steps[-1])):
        if train is None or trains_in_order(situation, step) is not None:
            continue
        others = [other for other in situation.trains_on[step.track] if other.id != train.id]
        met, place = (
            ([*others, train], "nearer than") if train is limit else ([train, *others], "in front of")
        )
        ids = tuple(each.id for each in met)[:: 1 if step.down else -1]
        situation = replace(situation, order={**situation.order, step.track: ids})
        suppose.append(unconfirmed(f"{others[0].name} is {place} {train.name}"))
    return situation, tuple(suppose)


def unconfirmed(words: str) -> str:
    return f"Suppose that {words}. Nobody had confirmed otherwise."


def _path_of(verdict: Verdict, train: Train) -> Path:
    measures = measures_of(verdict)
    if train.id == measures.train.id:
        return measures.path
    if train.movement is None:
        return Path(train_steps(measures.layout, train, Direction.DOWN), ())
    path = find_path(measures.analysis, measures.situation, train, train.movement)
    # Another train waits at open catchpoints: its authority is not the one on trial.
    steps = path.steps[len(path.under) - 1 :]
    stop = next((at for at, step in enumerate(steps) if not measures.movements.project(step)), len(steps))
    return Path(path.under, path.ahead[:stop])


def _hazards_of(verdict: Verdict, own: Course, finding: Finding) -> Iterator[Hazard]:
    layout = measures_of(verdict).layout
    risk, subject = risk_of(finding), match_of(finding).subject or ""
    tracks = [id for id in match_of(finding).related if id in layout.tracks]
    if risk is Risk.ENTERING_HELD_BLOCK:
        tracks = list(layout.tracks_of.get(subject, ()))
    first = min(((at, id) for id in tracks if (at := own.to_track(id)) is not None), default=None)
    if risk in (Risk.WRONG_LIE, Risk.LOOSE_POINTS):
        yield at_points(verdict, own, subject, risk is Risk.LOOSE_POINTS)
    elif risk is Risk.ROAD_TRAFFIC and (at := own.to_node(subject)) is not None:
        words = f"strikes a road vehicle on {describe(layout, subject)}"
        yield Hazard(at, subject, words, Harm.COLLISION, obstruction=True)
    elif risk in (Risk.OBSTRUCTION, Risk.OCCUPANCY):
        if first and risk is Risk.OBSTRUCTION:
            words = f"enters {describe(layout, first[1])}, which is blocked and where people may be at work"
            yield Hazard(*first, words, ends=False)
        yield from filter(None, (_on_track(verdict, own, track) for track in tracks))
    elif risk is Risk.CHANGE_OF_GAUGE and first:
        yield Hazard(*first, f"is derailed by the gauge of {describe(layout, first[1])}", Harm.DERAILMENT)
    elif risk is Risk.LOSS_OF_POWER and first:
        at = own.to_track(first[1], 0.5) or 0
        yield Hazard(at, first[1], f"loses power on {describe(layout, first[1])}", Harm.STRANDED, ends=False)
    elif risk is Risk.LEAVING_LIMITS and first:
        words = f"leaves station limits on {describe(layout, first[1])}, where this authority cannot apply"
        yield Hazard(*first, words, ends=False)
    elif risk is Risk.PASSING_AT_STOP and (at := own.to_node(layout.markers[subject].at or "")) is not None:
        yield Hazard(at, subject, f"passes {describe(layout, subject)} at STOP without authority", ends=False)
    elif risk is Risk.ENTERING_HELD_BLOCK and first:
        yield Hazard(*first, f"enters {describe(layout, subject)}, which was to be held clear", ends=False)
    elif risk is Risk.OVERSPEED:
        for track, limit in measures_of(verdict).speed_limits.items():
            if limit < (measures_of(verdict).request.speed or 0):
                words = f"is not keeping to the {limit:g} km/h limit on {describe(layout, track)}"
                yield Hazard(own.to_track(track) or own.just_ahead, track, words, ends=False)


def at_points(verdict: Verdict, own: Course, id: str, failed: bool) -> Hazard:
    layout, at = measures_of(verdict).layout, own.to_node(id)
    name, node = describe(layout, id), layout.nodes[id]
    if at is None:
        # They are under the train, so the harm comes as soon as it moves.
        return Hazard(own.just_ahead, id, f"is derailed on {name}, which are under it", Harm.DERAILMENT)
    arriving = own.path.steps[own.nodes.index(id)]
    if failed:
        return Hazard(at, id, f"is derailed as the blades of {name} move under it", Harm.DERAILMENT)
    if node.kind.derails and node.approach == arriving.track:
        return Hazard(at, id, f"is derailed at {name}, which are open", Harm.DERAILMENT)
    if len(layout.ways(arriving)) > 1:
        return Hazard(at, id, f"takes the wrong road at {name}", Harm.WRONG_WAY, ends=False)
    return Hazard(at, id, f"runs through {name}, which lie against it, and damages them", Harm.RUN_THROUGH)


def _on_track(verdict: Verdict, own: Course, track: str) -> Hazard | None:
    """The hazard of a track that is not clear. A named train on the path is in the run already."""
    layout, situation = measures_of(verdict).layout, measures_of(verdict).situation
    name, trains = describe(layout, track), situation.trains_on.get(track, [])
    blocked = situation.track(track) is State.BLOCKED
    what = "an obstruction" if blocked else trains[0].name if trains else "vehicles that nobody had named"
    if (at := own.to_track(track, 0.5)) is not None:
        words = f"runs into {what} on {name}"
        return Hazard(at, track, words, Harm.COLLISION, obstruction=True) if blocked or not trains else None
    if blocked and track in measures_of(verdict).train.tracks:
        return Hazard(own.just_ahead, track, f"moves on {name}, where people may be at work", ends=False)
    ends = [end for end in layout.tracks[track].ends if len(layout.tracks_at[end]) > 2]
    fouled = [(at, end) for end in ends if (at := own.to_node(end)) is not None and at < own.end]
    if not fouled or any(train.movement or set(train.tracks) & {*own.path.tracks} for train in trains):
        return None
    at, node = min(fouled)
    hazard = Hazard(at, track, f"strikes {what}, foul on {name}", Harm.COLLISION, obstruction=True)
    if not trains or node not in trains[0].clear_of:
        return hazard
    # It is reported clear, so it can be struck only if it moves.
    moves = f"Suppose that {what} moves up to {describe(layout, node)}. Nobody had told it to stay."
    return None if trains[0].vehicles or trains[0].restrained else replace(hazard, suppose=moves)


def _wrong_road(verdict: Verdict, points: str) -> Path:
    """The train follows the points as they lie, as far as a signal or anything that would turn it again."""
    measures = measures_of(verdict)
    layout, path = measures.layout, measures.path
    at = next(n for n, step in enumerate(path.steps) if layout.node_ahead(step) == points)
    steps: list[Step] = list(path.steps[: at + 1])
    for count in range(_WRONG_ROAD):
        onward = measures.movements.project(steps[-1])
        if len(onward) != 1 or onward[0].track in {step.track for step in steps}:
            break
        way = next(way for way in layout.ways(steps[-1]) if way.step == onward[0])
        against = way.lie not in (None, measures.situation.lie(layout, layout.node_ahead(steps[-1])))
        if count and (against or layout.facing(steps[-1])):
            break
        steps += onward
    return Path(path.under, tuple(steps[len(path.under) :]))


def _on_wrong_road(verdict: Verdict, own: Course, after: float) -> Iterator[Hazard]:
    for track in own.path.tracks:
        fouled = measures_of(verdict).situation.track(track) in (State.BLOCKED, State.OCCUPIED)
        if fouled and (hazard := _on_track(verdict, own, track)) and hazard.metres > after:
            yield hazard


def supposing(setup: RunSetup, *sentences: str) -> RunSetup:
    return replace(setup, suppose=(*sentences, *setup.suppose))
