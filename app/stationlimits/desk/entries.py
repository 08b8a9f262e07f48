"""What the controller has entered at a desk, and the verdict on it."""

import math
import time
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

from stationlimits.authority.bearing import NearbyRailway
from stationlimits.authority.blocking import consent_that_counts
from stationlimits.authority.confirmations import rules_named
from stationlimits.authority.in_force import judge_with
from stationlimits.authority.verdict import Verdict, confirmed_findings, measures_of
from stationlimits.desk.draft import Draft, number_text, typed_number
from stationlimits.desk.railway_picture import RailwayPicture
from stationlimits.desk.standing import names_at, open_direction
from stationlimits.desk.unrecorded import WITHHELD
from stationlimits.formats.case import Case
from stationlimits.formats.situation_reader import given_person, given_procedure
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.kinds import State
from stationlimits.railway.lapsing import no_longer_proved
from stationlimits.railway.names import DESTINATION, Names
from stationlimits.railway.paths import Path, find_path
from stationlimits.railway.situation import (
    DETECTED,
    Confirmation,
    Direction,
    Journey,
    Request,
    Situation,
    Train,
)
from stationlimits.railway.unnamed_vehicles import marked_under_trains, without_marks
from stationlimits.register.model.lapsing import proofs_ended
from stationlimits.register.model.order import order_after_change, with_order
from stationlimits.register.model.rakes import (
    refuse_if_unplaced,
    refuse_if_unplaced_beyond,
)
from stationlimits.support.errors import InputError

# A track has one state, so any other would replace the mark that says that vehicles are on it.
_KEEPING_VEHICLES = (State.OCCUPIED, State.BLOCKED)


@dataclass(frozen=True)
class Entries(RailwayPicture):
    """Everything on a desk at one moment: the railway, and the draft request."""

    draft: Draft = field(default_factory=Draft)

    def on_layout(self, analysis: LayoutAnalysis, situation: Situation) -> "Entries":
        """With another situation, perhaps on an edited layout. The draft keeps meaning the same things."""
        old, draft, layout = self, self.draft, analysis.layout
        train = situation.trains_by_id.get(draft.train or "")
        moved = replace(self, analysis=analysis, situation=situation).with_steps_lapsed(self.situation)
        if (
            train is None
            or not train.at_a_stand
            or train.vehicles
            or (old.train and old.train.tracks != train.tracks and analysis is old.analysis)
        ):
            return moved.choosing_train(None) if draft.train else moved
        if analysis is old.analysis:
            return moved
        moved = moved.drafting(
            via=tuple(track for track in draft.via if track in layout.tracks),
            passing=tuple(signal for signal in draft.passing if signal in layout.markers),
            consent=tuple((track, who) for track, who in draft.consent if track in layout.tracks),
            station=draft.station if draft.station in layout.stations else None,
        )
        try:
            to = old.names.find(draft.to, DESTINATION, old.situation.trains)
        except InputError:
            to = ""
        there = layout.thing(to) or to in situation.trains_by_id
        return moved.drafting(to=moved.names.write(to, DESTINATION, situation.trains) if there else "")

    @classmethod
    def of_case(cls, case: Case) -> "Entries":
        ago = time.time() - case.situation.now
        proved = {track: at + ago for track, at in case.situation.proved.items()}
        situation = without_marks(case.situation, marked_under_trains(case.situation))
        entries, asked = cls(case.analysis, replace(situation, proved=proved)), case.request
        if asked is None:
            return entries
        speed, visibility = (number_text(number) for number in (asked.speed, asked.visibility))
        journey = asked.journey
        entries = entries.drafting(
            train=asked.train,
            direction=journey.direction,
            via=journey.via,
            passing=asked.passing,
            speed=speed,
            visibility=visibility,
            procedure=asked.procedure,
            agreed=bool(asked.procedure),
            reason=asked.reason,
            station=asked.station,
        ).shunting_as(asked)
        entries = entries.drafting(to=entries.names.write(journey.to, DESTINATION, case.situation.trains))
        if not asked.confirmed:
            return entries
        rules_named(asked.confirmed, entries.rulebook)  # A misspelt rule is an error here too.
        with suppress(InputError):
            verdict = case.verdict()
            steps = measures_of(verdict).path.steps
            return entries.drafting(confirmed=confirmed_findings(verdict), confirmed_over=steps)
        return entries

    @property
    def train(self) -> Train | None:
        return self.situation.trains_by_id.get(self.draft.train or "")

    @property
    def names(self) -> Names:
        """A shared name means the one at the station where the train is."""
        train = self.train
        return (
            Names(self.analysis, self.draft.station) if self.draft.station else names_at(self.analysis, train)
        )

    def drafting(self, **changes: object) -> "Entries":
        draft = replace(self.draft, **changes)  # type: ignore[arg-type]
        lapsed = draft.confirmed and draft.movement != self.draft.movement
        return replace(self, draft=replace(draft, confirmed=()) if lapsed else draft)

    def with_steps_lapsed(self, before: Situation) -> "Entries":
        """Without the tick of each of the railway's own steps whose subject has since changed its state."""
        was, now, ticked = before.stated, self.situation.stated, self.draft.confirmed
        kept = tuple((rule, id, words) for rule, id, words in ticked if was.get(id) is now.get(id))
        return self if kept == ticked else self.drafting(confirmed=kept)

    def _confirmed(self, train: Train, journey: Journey) -> tuple[Confirmation, ...]:
        """The ticks do not count if the points have since put the movement on another road."""
        with suppress(InputError):
            if self.draft.confirmed:
                steps = find_path(self.analysis, self.whole, train, journey).steps
                return self.draft.confirmed if steps == self.draft.confirmed_over else ()
        return ()

    def shunting_as(self, asked: Request) -> "Entries":
        return self.drafting(
            shunt=asked.shunt, propelling=asked.propelling, leading=asked.leading, consent=asked.consent
        )

    def request(self) -> Request | None:
        """None until there is a train and a limit. Raises InputError for text that cannot be read."""
        draft = self.draft
        if self.train is None or not draft.to.strip():
            return None
        if self.train.id not in self.known.situation.trains_by_id:
            raise InputError(f"{self.train.name} has moved, and the feed does not show where it is.")
        to = self.names.find(draft.to, DESTINATION, self.whole.trains)
        consent = ((track, given_person(" ".join(who.split()))) for track, who in draft.consent)
        return Request(
            self.train.id,
            Journey(draft.direction, to, draft.via),
            draft.passing,
            typed_number(draft.speed, "the speed", "km/h"),
            typed_number(draft.visibility, "the visibility", "m", allow_zero=True),
            given_procedure(draft.procedure) if draft.agreed else "",
            " ".join(draft.reason.split()),
            draft.station,
            draft.shunt,
            draft.propelling,
            given_person(" ".join(draft.leading.split())) if draft.propelling else "",
            consent_that_counts((each for each in consent if each[1]), self.blocking, self.in_force),
            confirmed_findings=self._confirmed(self.train, Journey(draft.direction, to, draft.via)),
        )

    def result(self, nearby: NearbyRailway | None = None) -> Verdict | InputError | None:
        """A verdict on the `nearby` railway alone may hold the wrong blocks, so it must never be shown."""
        if self.feed_has_run_out:
            return self.as_of_now.result()
        try:
            request = self.request()
            if self.unreachable:
                raise InputError("Until the register is back, nothing can be tested or issued.")
            if self.unrecorded:
                raise InputError(WITHHELD)
            if self.barred:
                raise InputError(self.barred)
            if request is None:
                return None
            refuse_if_unplaced(self.analysis.layout, self.blocking, request)
            # The others are in `whole` already. One of the train's own makes the request an error.
            in_force = [a for a in self.in_force if name_key(a.train.id) == name_key(request.train)]
            situation = self.for_a_permit
            if nearby:
                known = replace(self.known.situation, now=self.now, assume_normal=situation.assume_normal)
                situation, in_force = nearby.of(known), nearby.among(self.in_force)
            verdict = judge_with(self.analysis, situation, in_force, request)
            refuse_if_unplaced_beyond(self.blocking, verdict)
            return verdict
        except InputError as error:
            return error

    def with_state(self, id: str, state: State | None) -> "Entries":
        """Paired points are detected together, unless the other end has failed or been secured."""
        if state is State.FAILED_CLEAR and (there := self.shown.trains_on.get(id)):
            name = self.analysis.layout.name_of(id)
            raise InputError(f"Track {name} cannot be proved clear while {there[0].name} is on it.")
        if state not in _KEEPING_VEHICLES and id in self.unnamed_vehicles.values():
            name = self.analysis.layout.name_of(id)
            raise InputError(
                f"That would lose the unnamed vehicles on {name}. Click them to place them first."
            )
        situation, entered = self.situation.with_state(id, state, at=self.now), (*self.just_entered, id)
        partner = self.analysis.layout.partner_of.get(id)
        if (
            partner
            and state in DETECTED
            and self.situation.stated.get(partner) in (None, State.UNKNOWN, *DETECTED)
        ):
            situation, entered = situation.with_state(partner, state), (*entered, partner)
        return replace(self, situation=situation, just_entered=entered)

    def with_train(self, train: Train | None, instead_of: str | None = None) -> "Entries":
        """Add, replace or remove a train."""
        old = self.situation.trains_by_id.get(instead_of or "")
        trains = [train if each is old else each for each in self.situation.trains] + ([] if old else [train])
        kept = [each for each in trains if each]
        for at, each in enumerate(kept):
            if each.movement and old and each.movement.to == old.id:
                if train is None:
                    raise InputError(f"{each.name} has authority up to {old.name}. Change that first.")
                kept[at] = replace(each, movement=replace(each.movement, to=train.id))
        under = train.tracks if train else ()
        stated = {id: s for id, s in self.situation.stated.items() if s is not State.CLEAR or id not in under}
        proved = {id: at for id, at in self.situation.proved.items() if id in stated}
        situation = replace(self.situation, stated=stated, trains=tuple(kept), proved=proved)
        situation = with_order(situation, order_after_change(situation.order, old, train), self.in_force)
        ended = proofs_ended(self.analysis, self.whole, self.in_force, old, train)
        entries = replace(self, situation=no_longer_proved(situation, ended))
        if old and self.draft.train == old.id:
            if train is None or not train.at_a_stand or train.vehicles:
                return entries.choosing_train(None)
            same_place = train.tracks == old.tracks
            return entries.drafting(train=train.id) if same_place else entries.choosing_train(train.id)
        return entries

    def choosing_train(self, id: str | None) -> "Entries":
        """Start a new request. Only the visibility carries over, since the weather has not changed."""
        train = self.situation.trains_by_id.get(id or "")
        direction = (
            open_direction(self.analysis.layout, train, self.draft.direction) if train else Direction.DOWN
        )
        return replace(self, draft=Draft(id, direction, visibility=self.draft.visibility))

    def testing(self, train: str | None) -> "Entries":
        """Starts a new request for a train, unless it is the one being tested or is None."""
        return self if train in (None, self.draft.train) else self.choosing_train(train)

    def path(self) -> Path | None:
        """The drafted path, if there is one."""
        return self._path

    @cached_property
    def _path(self) -> Path | None:
        try:
            request = self.drafting(speed="", visibility="").request()
            if request is None or self.train is None:
                return None
            return find_path(self.analysis, self.whole, self.train, request.journey)
        except InputError:
            return None


def check_restriction(speed: float) -> None:
    if not 1 <= speed < math.inf:
        raise InputError("A speed restriction must be at least 1 km/h. To close a track, block it.")
