"""Putting a named rake in its place: one that a train leaves behind, or vehicles that had no name."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

from stationlimits.authority.blocking import Blocking
from stationlimits.authority.in_force import InForce
from stationlimits.authority.verdict import Outcome, Verdict, measures_of
from stationlimits.railway.analysis import name_key
from stationlimits.railway.kinds import State
from stationlimits.railway.lapsing import no_longer_proved
from stationlimits.railway.layout import Layout
from stationlimits.railway.paths import train_steps
from stationlimits.railway.sharing import trains_in_order
from stationlimits.railway.situation import Direction, Request, Situation, Train
from stationlimits.register.model.order import with_holders, with_order
from stationlimits.support.errors import InputError


@dataclass(frozen=True)
class Rake:
    """Vehicles to be placed. With no `side`, their order among the trains on their tracks is not known."""

    name: str
    tracks: tuple[str, ...]
    side: Direction | None = None
    # The id of the train on whose `side` they stand. With none, they are on that side of all that is there.
    beside: str | None = None
    length: float | None = None


def check_rake_name(name: str, trains: Sequence[Train]) -> None:
    if not name.strip():
        raise InputError("Give the vehicles a name.")
    if any(name_key(train.name) == name_key(name) for train in trains):
        raise InputError(f"There is already a train {name}.")


def with_rake(layout: Layout, situation: Situation, in_force: Sequence[InForce], rake: Rake) -> Situation:
    others, train = with_holders(situation, in_force), Train(rake.name, rake.tracks, length=rake.length)
    check_rake_name(rake.name, others.trains)
    steps, order = train_steps(layout, train, rake.side or Direction.DOWN), dict(situation.order)
    for step in steps if rake.side else ():
        there = [other.id for other in trains_in_order(others, step) or ()]
        if there and rake.beside in (None, *there):
            there.insert(there.index(rake.beside or there[-1]) + 1, train.id)
            order[step.track] = tuple(there)[:: 1 if step.down else -1]
    for track in (track for track in rake.tracks if situation.stated.get(track) is State.CLEAR):
        situation = situation.with_state(track, None)
    situation = replace(situation, trains=(*situation.trains, replace(train, vehicles=True)))
    return with_order(no_longer_proved(situation, rake.tracks), order, in_force)


def case_rakes_met(case: Situation, desk: Situation, train: Train, limit: str) -> list[Train]:
    """The rakes that share a train's track or its limit's, in a case, and that the Desk does not know."""
    tracks = {*train.tracks, *(target.tracks if (target := case.trains_by_id.get(limit)) else ())}
    known = {name_key(each.name) for each in desk.trains}
    rakes = (each for each in case.trains if each.vehicles and name_key(each.name) not in known)
    return [rake for rake in rakes if not tracks.isdisjoint(rake.tracks)]


def blocked_with_vehicles(blocking: Mapping[str, Blocking]) -> Collection[str]:
    return [track for track, each in blocking.items() if each.vehicles]


def refuse_if_unplaced(layout: Layout, blocking: Mapping[str, Blocking], request: Request) -> None:
    """Consent opens a blocked track, but not while nobody has said where the vehicles on it are."""
    for track in (track for track, _ in request.consent if track in blocked_with_vehicles(blocking)):
        raise InputError(
            f"Vehicles with no name are left on {layout.name_of(track)}. Click them to say where they are."
        )


def refuse_if_unplaced_beyond(blocking: Mapping[str, Blocking], verdict: Verdict) -> None:
    """What occupies a track past the limit may be a train that is coming, blocked track or not."""
    measures, doubtful = measures_of(verdict), blocked_with_vehicles(blocking)
    if verdict.outcome is Outcome.PERMITTED:
        for track in (track for track in measures.extent.unprotected if track in doubtful):
            raise InputError(
                f"Something with no name is on blocked track {measures.name_of(track)}, with no clear block "
                "between it and this movement. Click the vehicles there to say what they are."
            )
