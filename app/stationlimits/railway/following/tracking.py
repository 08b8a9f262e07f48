"""Taking in the next snapshot of a feed."""

from collections.abc import Collection, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field, replace

from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.following.agreement import PERSONS_WORD, Disagreement, agrees, entry_for
from stationlimits.railway.following.authorised_trains import (
    incidents,
    off_its_path,
    place_on_path,
    with_leaving,
)
from stationlimits.railway.following.changes import FeedChanges
from stationlimits.railway.following.feed_view import AuthorisedTrain, FeedView, Incident, Place
from stationlimits.railway.following.sequence import TrackSequence
from stationlimits.railway.graph import reach
from stationlimits.railway.indications import Indication, Indications
from stationlimits.railway.kinds import State
from stationlimits.railway.movements import either_way
from stationlimits.railway.paths import find_path
from stationlimits.railway.situation import CIRCUIT_FAILED, Situation, Train, train_id
from stationlimits.railway.words import describe, state_words_for
from stationlimits.support.errors import InputError, listed

_NO_LONGER = "it is no longer indicated"


@dataclass(frozen=True)
class Entered:
    """All that people have said, which the indications are set beside."""

    analysis: LayoutAnalysis
    situation: Situation
    authorised_trains: Sequence[AuthorisedTrain] = ()
    # The blocked tracks that are known to show occupied, for vehicles or a failed circuit.
    accounted_for: Collection[str] = ()
    # The disagreements that a register holds.
    recorded: Mapping[str, Disagreement] = field(default_factory=dict)


def advance(feed_view: FeedView, indications: Indications, entered: Entered, now: float) -> FeedView:
    """The view after a snapshot, or after a change to the entries. The same again changes nothing."""
    if lapsed := now >= indications.good_until:
        indications = replace(indications, states={}, trains={}, doubts={})
    old, new = feed_view.indications.states, indications.states
    changed = [] if old is new else [id for id, each in new.items() if old.get(id) is not each]
    if blips := {id: before for id in changed if (before := _missed(old.get(id), new[id]))}:
        between = {**new, **{id: Indication(state, new[id].at) for id, state in blips.items()}}
        feed_view = _stepped(feed_view, replace(indications, states=between), lapsed, changed, entered, now)
        changed = list(blips)
    return _stepped(feed_view, indications, lapsed, changed, entered, now)


def _missed(old: Indication | None, new: Indication) -> State | None:
    """A state that came and went between two snapshots."""
    return new.before if old and old != new and new.before not in (old.state, new.state) else None


def _stepped(
    old: FeedView, indications: Indications, lapsed: bool, changed: list[str], entered: Entered, now: float
) -> FeedView:
    analysis, states = entered.analysis, old.states
    if indications.states is not old.indications.states:
        changed = [id for id in changed if states.get(id) is not indications.states[id].state]
        states = {**states, **{id: indications.states[id].state for id in changed}}
        if len(states) != len(indications.states):
            changed += [id for id in states if id not in indications.states]
            states = {id: state for id, state in states.items() if id in indications.states}
    tracks = analysis.layout.tracks
    new = replace(
        old,
        indications=indications,
        lapsed=lapsed,
        states=states,
        described={
            train_id(name): known
            for name, each in indications.trains.items()
            if (known := tuple(track for track in each.tracks if track in tracks))
        },
    )
    missing = {*old.lost, *old.doubts, *indications.doubts, *changed}.difference(states)
    lost = frozenset(id for id in missing if new.is_silent(analysis, id))
    doubts = {id: indications.doubts.get(id, _NO_LONGER) for id in missing - lost}
    overtaken = {*changed, *(doubts.keys() - old.doubts.keys())}
    vouched = {id: state for id, state in old.vouched.items() if id not in overtaken}
    new = replace(new, lost=lost, doubts=doubts, vouched=vouched)
    return _Tracking(FeedChanges(analysis, old, new, changed, entered.situation, now), entered).feed_view()


class _Tracking:
    """Follows each train through one set of changes, and finds what disagrees with the entries."""

    def __init__(self, changes: FeedChanges, entered: Entered) -> None:
        self._changes, self._entered, self._now = changes, entered, changes.time
        self._situation, self._layout, self._old = entered.situation, changes.layout, changes.old
        self._places: dict[str, Place] = {}
        self._standing: dict[str, tuple[str, ...]] = {}
        self._moved: dict[str, tuple[str, ...]] = {}
        self._gone: dict[str, tuple[str, ...]] = {}
        self._borne_out: dict[str, State] = {}
        self._overtaken: dict[str, State] = {}
        self._disagreements = {
            id: each
            for id, each in self._old.disagreements.items()
            if each.stands(self._situation) and not self._is_recorded(id)
        }

    def _is_recorded(self, id: str) -> bool:
        recorded = self._entered.recorded.get(id)
        return recorded is not None and recorded.stands(self._situation)

    def feed_view(self) -> FeedView:
        changes, trains = self._changes, self._situation.trains
        authorised_trains = [
            *self._entered.authorised_trains,
            *(self._as_authorised(train) for train in trains if train.movement),
        ]
        happened = list(self._old.incidents)
        self._places = {
            authorised.train.id: place_on_path(changes, authorised) for authorised in authorised_trains
        }
        reached = {track for place in self._places.values() for track in place.tracks}
        covered = set(changes.circuits(reached))
        for authorised in authorised_trains:
            place = self._places[authorised.train.id]
            if authorised.number:
                beyond = off_its_path(changes, authorised, place, covered)
                self._places[authorised.train.id] = with_leaving(changes, authorised, place, beyond)
                happened += [
                    Incident(authorised.number, w) for w in incidents(changes, authorised, place, beyond)
                ]
            else:
                self._check_movement(authorised.train, place)
        for train in (train for train in trains if not (train.movement or train.vehicles)):
            if not train.may_be_moving:
                self._check_stand(train, covered)
            if train.may_be_moving or train.id in self._moved:
                self._follow(train, reached)
        for rake in (train for train in trains if train.vehicles):
            self._check_description(rake, rake.tracks)
        fixed = {track for t in trains if t.at_a_stand and t.id not in self._moved for track in t.tracks}
        under = reached.union(track for track in fixed if changes.now(track) is State.OCCUPIED)
        beside_trains = {t for t in changes.circuits(under) if changes.now(t) is State.OCCUPIED} - under
        fixed.update(self._entered.accounted_for)
        self._check_states(reached, fixed, beside_trains)
        fixed.update(id for id, s in self._situation.stated.items() if s in (State.OCCUPIED, *CIRCUIT_FAILED))
        self._check_descriptions_lost(fixed | reached)
        sequence = TrackSequence(changes, self._disagreements)
        sequence.follow_occupied()
        sequence.follow_cleared(
            fixed, [self._places[authorised.train.id].basis for authorised in authorised_trains]
        )
        recorded = {authorised.number: authorised.incidents for authorised in authorised_trains}
        unique = (each for each in dict.fromkeys(happened) if each.number in recorded)
        return replace(
            changes.new,
            out_of_sequence=frozenset(sequence.out_of_sequence - reached - fixed),
            borne_out=self._borne_out,
            overtaken=self._overtaken,
            beside_trains=frozenset(beside_trains),
            come_in=frozenset(sequence.come_in),
            places=self._places,
            standing=self._standing,
            moved=self._moved,
            gone=self._gone,
            disagreements=self._disagreements,
            incidents=tuple(each for each in unique if each.words not in recorded[each.number]),
        )

    def _as_authorised(self, train: Train) -> AuthorisedTrain:
        assert train.movement is not None
        lying = replace(self._situation, stated={**self._changes.new.states, **self._situation.stated})
        with suppress(InputError):
            return AuthorisedTrain(
                train, find_path(self._entered.analysis, lying, train, train.movement).steps
            )
        return AuthorisedTrain(train, ())

    def _disagree(self, id: str, words: str) -> None:
        if id not in self._disagreements and not self._is_recorded(id):
            self._disagreements[id] = Disagreement(id, words, self._now, entry_for(self._situation, id))

    def _names(self, tracks: Collection[str]) -> str:
        return listed(map(self._layout.name_of, tracks))

    def _check_description(self, train: Train, expected: Collection[str]) -> bool:
        described = self._changes.description(train.id)
        if elsewhere := any(track not in expected for track in described):
            entered = f"{train.name} is entered on {self._names(train.tracks)}"
            self._disagree(train.id, f"{entered}, and indicated on {self._names(described)}.")
        return elsewhere

    def _check_movement(self, train: Train, place: Place) -> None:
        if self._check_description(train, place.basis or train.tracks) or self._changes.description(train.id):
            return
        if place.tracks and all(map(self._changes.shows_clear, place.tracks)):
            self._disagree(train.id, f"{train.name} is entered as moving, and its path is indicated clear.")

    def _check_stand(self, train: Train, reached: Collection[str]) -> None:
        """A train that was seen where it was entered may move off. One that never was is a disagreement."""
        changes, id, tracks = self._changes, train.id, train.tracks
        described, clear = changes.description(id), [track for track in tracks if changes.shows_clear(track)]
        seen = self._old.standing.get(id) == tracks
        moved = any(track not in tracks for track in described) or 0 < len(clear) < len(tracks)
        moved = moved or (bool(clear or not described) and self._stirs(train, reached))
        if self._old.moved.get(id) == tracks or (seen and moved):
            self._moved[id] = tracks
            return
        if not self._check_description(train, tracks) and clear:
            self._disagree(id, f"{train.name} is entered on {self._names(clear)}, which is indicated clear.")
        there = described or any(changes.now(track) is State.OCCUPIED for track in tracks)
        if seen or (there and id not in self._disagreements and not self._is_recorded(id)):
            self._standing[id] = tracks

    def _stirs(self, train: Train, reached: Collection[str]) -> bool:
        """Whether a track beside a train has become occupied, with nothing else near to explain that."""
        changes = self._changes
        own = changes.circuits(train.tracks)

        def is_signalled_onto(track: str) -> bool:
            steps = (step for step in either_way(own) if track in changes.onward(step))
            return any(changes.was(m.id) is State.PROCEED for s in steps for m in self._layout.facing(s))

        return any(
            track in changes.occupied
            and track not in reached
            and not changes.shows_another(track, train.id)
            and (is_signalled_onto(track) or not changes.may_be_another(track, own))
            for track in changes.around(own)
        )

    def _follow(self, train: Train, reached: Collection[str]) -> None:
        """With no describer, a name goes with its occupancy for as long as the feed is unbroken."""
        changes, known = self._changes, self._old.places.get(train.id)
        known = known if known and known.basis == train.tracks else None
        before = known.tracks if known else train.tracks

        def onto(track: str) -> list[str]:
            new = (t for t in changes.beside(track) if t in changes.occupied and t not in reached)
            return [t for t in new if not changes.shows_another(t, train.id)]

        tracks = changes.description(train.id) or tuple(
            track for track in reach(before, onto) if changes.now(track) is State.OCCUPIED
        )
        self._places[train.id] = Place(tracks, train.tracks)
        has_left = known and before and all(map(changes.shows_clear, before))
        if not tracks and (has_left or self._old.gone.get(train.id) == train.tracks):
            self._gone[train.id] = train.tracks

    def _check_descriptions_lost(self, explained: Collection[str]) -> None:
        """On a track that shows occupied for something else, a train that loses its description is unseen."""
        changes = self._changes
        known = {name_key(id) for id in (*self._places, *self._situation.trains_by_id)}
        for id in self._old.described.keys() - changes.new.described.keys():
            if name_key(id) not in known and not changes.description(id):
                for track in (t for t in self._old.described[id] if t in explained):
                    shown = f"{id.removeprefix(train_id(''))} was indicated on {self._names([track])}"
                    self._disagree(track, f"{shown}, and may still be there.")

    def _is_overtaken(self, id: str, entered: State) -> bool:
        """An entry that the feed once bore out was right then, so a later change is no disagreement."""
        old, indicated = self._old, self._changes.now(id)
        changed = indicated not in (None, entered, State.UNKNOWN) or id in self._changes.described_on
        if old.overtaken.get(id) is entered or (changed and old.borne_out.get(id) is entered):
            self._overtaken[id] = entered
        elif not changed and entered in (indicated, old.borne_out.get(id)):
            self._borne_out[id] = entered
        return id in self._overtaken

    def _check_states(self, reached: Set[str], fixed: Set[str], beside_trains: Set[str]) -> None:
        changes, on = self._changes, self._situation.trains_on
        for id, entered in self._situation.stated.items():
            disputed = id in self._disagreements or self._is_recorded(id)
            if not (entered in PERSONS_WORD or disputed) and self._is_overtaken(id, entered):
                continue
            indicated, train = changes.now(id), changes.described_on.get(id)
            if entered is State.CLEAR and id in beside_trains:
                indicated = None
            if id in reached or (id in fixed and entered is State.BLOCKED and indicated is not State.CLEAR):
                indicated = None
            known_there = id in reached or any(id in changes.description(t.id) for t in on.get(id, ()))
            if train and not known_there and entered in (State.CLEAR, State.FAILED_CLEAR, State.BLOCKED):
                shown = f"{train.removeprefix(train_id(''))} is indicated on it"
            elif indicated and not agrees(entered, indicated):
                shown = f"the feed shows “{state_words_for(self._layout.thing(id), indicated)}”"
            else:
                continue
            words = state_words_for(self._layout.thing(id), entered)
            self._disagree(id, f"The entry for {describe(self._layout, id)} is “{words}”, but {shown}.")
