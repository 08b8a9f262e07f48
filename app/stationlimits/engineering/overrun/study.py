"""A site with the trainstops being tried on it, and the results as words for screen and paper."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

from stationlimits.engineering.overrun.approach import Approach, SpeedCheck, Trainstop
from stationlimits.engineering.overrun.measuring import Site
from stationlimits.engineering.overrun.proposal import LOWEST_TIMING_SPEED, propose, room_lacking
from stationlimits.engineering.overrun.trial import Trial, simulate
from stationlimits.engineering.overrun.trips import ApproachTrips, Conditions, Trip, assess, severity
from stationlimits.railway.trip_braking import BeyondTable, Braking
from stationlimits.support.errors import InputError

COLUMNS = (
    "Trainstop",
    "Before hazard (m)",
    "Timing speed (km/h)",
    "Timing length (m)",
    "Timer (s)",
    "Advisory (km/h)",
    "Tripped at (km/h)",
    "At hazard (km/h)",
    "Protection",
)


class Protection(StrEnum):
    """Whether the trainstops keep trains from the hazard. Partly means from all but the run-up."""

    PROTECTED = "Protected"
    PARTLY = "Partly protected"
    NOT_PROTECTED = "Not protected"
    UNDETERMINED = "Undetermined"


def conditions_at(site: Site, braking: Braking | None = None) -> Conditions:
    """Gives a site's conditions. It is taken as underground, the harder case, unless stated not to be."""
    station, figures = site.station, site.figures
    underground = station is None or station.underground is not False
    braking, interlocking = braking or figures.braking, figures.interlocking_at(station)
    return Conditions(braking, underground, figures.acceleration, interlocking, figures=figures)


@dataclass(frozen=True)
class Study:
    """A site with the intermediate trainstops being tried on it. `only` limits it to one approach."""

    site: Site
    conditions: Conditions
    trainstops: tuple[Trainstop, ...]
    only: Approach | None = None

    @property
    def approaches(self) -> tuple[Approach, ...]:
        return (self.only,) if self.only else self.site.approaches

    @cached_property
    def outcomes(self) -> tuple[ApproachTrips, ...]:
        return tuple(assess(approach, self.trainstops, self.conditions) for approach in self.approaches)

    @property
    def worst(self) -> ApproachTrips | None:
        def rank(outcome: ApproachTrips) -> tuple[float, ...]:
            run_up = outcome.open_run_up if outcome.protected else None
            trip = run_up or outcome.worst
            return outcome.worst.fails, not outcome.protected, *severity(trip), outcome.approach.line_speed

        return max(self.outcomes, key=rank, default=None)

    @property
    def result(self) -> Protection:
        if any(outcome.worst.fails for outcome in self.outcomes):
            return Protection.NOT_PROTECTED
        complete = self.only or (self.outcomes and not self.site.missing)
        if not complete or not all(outcome.protected for outcome in self.outcomes):
            return Protection.UNDETERMINED
        return Protection.PARTLY if any(each.open_run_up for each in self.outcomes) else Protection.PROTECTED

    @property
    def changes(self) -> tuple[Trainstop, ...]:
        """The trainstops that the layout lacks, or has somewhere else or otherwise timed."""
        return tuple(each for each in self.trainstops if each not in self.site.trainstops)

    @cached_property
    def trials(self) -> tuple[Trial, ...]:
        return tuple(simulate(approach, self.trainstops, self.conditions) for approach in self.approaches)

    def proposed(self, steps: int = 1, run_up: bool = False) -> "Study":
        """Returns the study with a new proposal in place of any earlier one for these approaches.

        With `run_up` it also covers a train that starts from rest, if any arrangement does.
        """
        if run_up:
            with suppress(InputError):
                return self._proposed_under(self.conditions.under_power, steps)
        return self._proposed_under(self.conditions, steps)

    def _proposed_under(self, conditions: Conditions, steps: int) -> "Study":
        kept = (
            each
            for each in self.trainstops
            if not each.proposed or all(approach.position(each) is None for approach in self.approaches)
        )
        study = replace(self, trainstops=propose(self.approaches, kept, conditions, steps))
        for trial, outcome in zip(study.trials, study.outcomes, strict=True):
            if any(train.speed or not outcome.open_run_up for train in trial.overruns):
                raise InputError(
                    "A simulated train overran the arrangement that was found, so none is proposed."
                )
        return study

    def with_trainstop(self, new: Trainstop) -> "Study":
        return replace(self, trainstops=tuple(new if each.id == new.id else each for each in self.trainstops))

    def moved(self, trainstop: Trainstop, approach: Approach, to: float) -> "Study":
        """Moves a trainstop to the nearest whole metre that fits, or to its own place if that is near."""
        drawn = next((each for each in self.site.trainstops if each.id == trainstop.id), None)
        home = approach.position(drawn) if drawn else None
        if drawn and home is not None and abs(home - to) < 0.75:
            return self.with_trainstop(replace(trainstop, step=drawn.step, along=drawn.along))
        now = approach.position(trainstop) or 0
        metres = range(math.floor(approach.first), math.ceil(approach.stop))
        # Only places on the side that it was moved towards, so that a key steps it over a joint.
        for at in sorted((at for at in metres if (at - now) * (to - now) >= 0), key=lambda at: abs(at - to)):
            moves = at != now or abs(at - to) < 0.75
            if moves and (there := approach.placed(trainstop, at, self.trainstops)):
                return self.with_trainstop(there) if abs(at - now) <= abs(to - now) + 3 else self
        return self

    def retimed(self, trainstop: Trainstop, speed: float) -> "Study":
        old = trainstop.timing
        assert old is not None
        lag = 0 if old.arm_down else self.conditions.lag(trainstop.electro_pneumatic)
        timer = max(old.timer, self.site.figures.timer)
        timing = replace(SpeedCheck.for_speed(speed, lag, timer), arm_down=old.arm_down)
        return self.with_trainstop(replace(trainstop, timing=timing))

    def headline(self) -> str:
        if self.worst is None or (self.worst.protected and self.result is Protection.UNDETERMINED):
            return "The layout lacks what is needed to work out every approach."
        return outcome_words(self.worst)

    def simulation_words(self) -> str:
        try:
            trials = self.trials
        except BeyondTable:
            return "No trains were simulated, because the braking table does not reach far enough."
        trains, overruns = (
            [t for each in trials for t in each.trains],
            [t for each in trials for t in each.overruns],
        )
        standing = sum(not train.speed for train in trains)
        ran = f"Simulated {len(trains) - standing} running trains and {standing} starting from rest"
        if not overruns:
            return f"{ran}: none overran."
        which = "" if any(train.speed for train in overruns) else " from rest"
        fastest = speed_words(max(each.at_hazard for each in overruns))
        return f"{ran}: {len(overruns)}{which} overran, the fastest at {fastest} km/h."

    def cautions(self) -> list[str]:
        """What was assumed or left out here, and whatever would trip a driver who keeps to the boards."""
        station, conditions = self.site.station, self.conditions
        words = list(self.site.notes)
        if conditions.underground and (station is None or station.underground is None):
            words.append("The layout does not say whether this is underground, so it is taken to be.")
        if station and station.underground and not conditions.underground:
            words.append("The layout says that this is underground, but no acceleration is allowed for.")
        if conditions.checked_speed:
            words.append(
                f"Every train is taken to have been checked at {conditions.checked_speed:g} km/h in rear. "
                "The layout does not show that."
            )
        for outcome in self.outcomes:
            approach, spacing = outcome.approach, conditions.figures.spacing
            if outcome.protected and (run_up := outcome.open_run_up):
                words.append(_run_up_advice(approach, run_up, conditions))
            words += [
                f"{one.name} and {other.name} are closer than the {spacing:g} m that we assume is the least."
                for one, other in approach.too_close(self.trainstops, spacing)
            ]
            for _, each in approach.in_order(self.trainstops):
                if (timing := each.timing) is None:
                    continue
                if each.signal:
                    words.append(
                        f"Signal {each.name} is taken to clear only for a train timed at "
                        f"{speed_words(timing.speed)} km/h or less. That checks no train without a working "
                        "tripcock (RailCorp §4)."
                    )
                sure = timing.sure_speed(conditions.lag(each.electro_pneumatic))
                if (timing.advisory_speed or 0) > sure + 1e-6:
                    words.append(
                        f"A train at the advisory speed of {each.name} may be tripped: its arm is sure to "
                        f"be down only up to {math.floor(sure)} km/h."
                    )
                if each.proposed and timing.speed <= LOWEST_TIMING_SPEED + 1e-6:
                    words.append(
                        f"A timing speed of {LOWEST_TIMING_SPEED:g} km/h is hard to drive to. More room "
                        "beyond the stop may serve better (RailCorp §5.1, §7.6)."
                    )
                if timing.arm_down:
                    setback = math.ceil(conditions.timing_setback(approach, timing))
                    words.append(
                        f"The arm of {each.name} must have time to rise, so its timing is taken to end "
                        f"{setback} m before it (RailCorp §7.4.2)."
                    )
        return list(dict.fromkeys(words))


def speed_words(speed: float) -> str:
    """A speed is rounded up, so that one over a limit never reads as on it."""
    return f"{math.ceil(speed * 10 - 1e-5) / 10:g}"


def metres(distance: float) -> str:
    return f"{abs(round(distance, 1)):g}"


def _run_up_advice(approach: Approach, run_up: Trip, conditions: Conditions) -> str:
    if run_up.from_rest == approach.early_arm:
        return "A train can stand between the signal and its arm. Move the arm up to the signal."
    if why := room_lacking(approach, conditions.under_power):
        return f"No trainstop can cover the run-up: {why}"
    if approach.to_catchpoints:
        return "Trainstops just beyond where trains stand cut the run-up to catchpoints (RailCorp §5.2)."
    return (
        "Above ground it is usual not to design for the run-up (RailCorp §7.1). "
        "If trains stand here, assess it or propose trainstops for it."
    )


def trip_words(trip: Trip, approach: Approach) -> str:
    """What becomes of one train that reaches the hazard, or why that is not known."""
    train = "A train"
    if trip.from_rest is not None:
        train += f" starting from rest {-trip.from_rest:.0f} m before the hazard"
    if trip.at_hazard is None:
        return (
            trip.unknown_because if trip.from_rest is None else f"{train} may overrun. {trip.unknown_because}"
        )
    if trip.trainstop is None:
        train += " that no trainstop trips" if trip.from_rest is None else " is not tripped, and"
    else:
        tripped = f"tripped by {trip.trainstop.name} at {speed_words(trip.speed)} km/h"
        train += f" {tripped}" if trip.from_rest is None else f" is {tripped}, and"
    return f"{train} reaches {approach.hazard} at {speed_words(trip.at_hazard)} km/h."


def outcome_words(outcome: ApproachTrips) -> str:
    approach, run_up = outcome.approach, outcome.open_run_up
    rated = f" It is rated for {approach.allowed_speed:g} km/h." if approach.allowed_speed else ""
    if not outcome.protected:
        return trip_words(outcome.worst, approach) + (rated if outcome.worst.fails else "")
    speed = max(trip.at_hazard or 0 for trip in (outcome.trips if run_up else outcome.shown))
    if run_up:
        running = f"slowed to {speed_words(speed)} km/h or less" if speed else "stopped"
        return f"A running train is {running}. {trip_words(run_up, approach)}{rated}"
    train = "A train with a working tripcock, running in or starting from rest on the approach,"
    if speed:
        return f"{train} reaches {approach.hazard} at {speed_words(speed)} km/h at worst.{rated}"
    return f"{train} is stopped before it passes {approach.hazard}."


def trip_name(trip: Trip) -> str:
    name = trip.trainstop.name if trip.trainstop else "Not tripped"
    return name if trip.from_rest is None else f"{name}, from rest"


def cells(trip: Trip) -> tuple[str, ...]:
    """Describes a trip, with one cell for each of `COLUMNS`."""
    each, timing = trip.trainstop, trip.trainstop.timing if trip.trainstop else None
    timed = ("Raised" if each else "", "", "", "")
    if trip.from_rest is not None:
        timed = ("",) * 4
    elif timing:
        advisory = f"{timing.advisory_speed:g}" if timing.advisory_speed else "None"
        timer = f"{round(timing.timer, 1):g}"
        timed = (speed_words(timing.speed), metres(timing.length_to_build), timer, advisory)
    result = "Overruns" if trip.fails else "Absorbed" if trip.at_hazard else "Stops"
    ending = ("Unknown", "Unknown") if trip.at_hazard is None else (speed_words(trip.at_hazard), result)
    if each is None:
        return (trip_name(trip), "", *timed, "", *ending)
    return (trip_name(trip), metres(trip.position), *timed, speed_words(trip.speed), *ending)
