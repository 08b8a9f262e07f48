"""What a verdict adds to the diagram."""

from collections.abc import Iterable
from dataclasses import replace

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.plans.words import Line
from stationlimits.authority.verdict import Verdict, measures_of
from stationlimits.diagram.legs import DrawnLeg
from stationlimits.diagram.picture import Overlay
from stationlimits.railway.layout import Step
from stationlimits.railway.movements import Movement, Movements
from stationlimits.railway.paths import find_path
from stationlimits.railway.routes import route_of


def steps_of_others(movements: Movements, but: frozenset[str] = frozenset()) -> tuple[Step, ...]:
    others = (m for m in movements.stated if m.certain and m.made_by not in but)
    return tuple(sorted({step for movement in others for step in movement.steps}))


def overlay_of_others(movements: Movements, but: frozenset[str] = frozenset()) -> Overlay:
    """The other movements, with the steps that only automatic signals add told apart."""
    others = steps_of_others(movements, but)
    given = (_as_given(movements, m) for m in movements.stated if m.certain and m.made_by not in but)
    return Overlay(others=others, run_on=frozenset(others).difference(*given))


def steps_given_to_others(movements: Movements) -> tuple[Step, ...]:
    """The other movements without any running on, which a trainee has to work out."""
    at_stand = frozenset(train.id for train in movements.situation.trains if not train.movement)
    moving = overlay_of_others(movements, at_stand)
    return tuple(step for step in moving.others if step not in moving.run_on)


def _as_given(movements: Movements, movement: Movement) -> Iterable[Step]:
    """A movement's steps as far as its authority or its signal's route goes."""
    layout, situation = movements.layout, movements.situation
    if not movement.runs_past:
        return movement.steps
    if train := situation.trains_by_id.get(movement.made_by or ""):
        journey = train.movement
        return find_path(movements.analysis, situation, train, journey).steps if journey else movement.under
    route = route_of(layout, situation, layout.markers[movement.made_by or ""])
    return route.steps if route else ()


def drawn_legs(lines: Iterable[Line], chosen: int | None = None) -> tuple[DrawnLeg, ...]:
    """The legs among a plan's lines. `chosen` is the number of the one to stand out."""
    return tuple(
        DrawnLeg(
            line.number,
            line.path.steps[len(line.path.under) - 1 :],
            line.stops_short,
            line.number == chosen,
        )
        for line in lines
        if line.number and line.path
    )


def overlay_of(verdict: Verdict, now: Movements | None = None) -> Overlay:
    """`now` has the other movements, if a feed has changed some too far off to alter the verdict."""
    measures = measures_of(verdict)
    return replace(
        overlay_of_others(now or measures.movements, frozenset(route.signal.id for route in measures.routes)),
        train=measures.train.id,
        under=measures.path.under,
        path=measures.path.run_over,
        stops_short=measures.target is not None,
        held=tuple(Briefing(verdict).held),
    )
