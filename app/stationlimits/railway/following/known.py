"""Entries and indications laid together, as the one situation that is judged."""

from collections.abc import Container, Iterator, Mapping
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import NamedTuple

from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.following.agreement import PERSONS_WORD, Disagreement
from stationlimits.railway.following.feed_view import FeedView, as_moving
from stationlimits.railway.following.tracking import Entered, advance
from stationlimits.railway.indications import NO_DETECTION, SAID_UNKNOWN, Indications
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import SIGNALS, TRAINSTOPS
from stationlimits.railway.paths import tracks_in_order
from stationlimits.railway.situation import Situation, Train, train_id
from stationlimits.support.errors import InputError

OUT_OF_SEQUENCE = "It became occupied out of sequence, with no train next to it. Its circuit may have failed."
_NO_HEARTBEAT = "the feed has no heartbeat"


class Origin(NamedTuple):
    """Whether a state or a train's place was indicated, when it arrived if so, and any doubt about it."""

    indicated: bool = False
    at: float | None = None
    note: str = ""


class KnownRailway:
    """What a desk knows. With no feed that is the entries, less any that another desk's feed disputes."""

    def __init__(self, entered: Entered, feed_view: FeedView | None = None) -> None:
        self.analysis, self.feed_view, self.given = entered.analysis, feed_view, entered
        self.entered = feed_view.still_true(entered.situation) if feed_view else entered.situation
        found = {**entered.recorded, **(feed_view.disagreements if feed_view else {})}
        self.disagreements: Mapping[str, Disagreement] = {
            id: each for id, each in found.items() if each.stands(entered.situation)
        }
        self.out_of_sequence = feed_view.out_of_sequence if feed_view else frozenset()
        # Where each train with an authority, or with a name that the controller gave it, has got to.
        self.places = {id: place.tracks for id, place in feed_view.places.items()} if feed_view else {}

    @cached_property
    def situation(self) -> Situation:
        entered, feed_view = self.entered, self.feed_view or FeedView()
        if not (self.feed_view or self.disagreements or any(train.may_be_moving for train in entered.trains)):
            return entered
        trains, stated = list(self._trains()), dict(feed_view.states)
        # At a desk, a mark of occupied under a train would mean vehicles as well.
        under = {track for train in trains for track in train.tracks}
        named = {train.id for train in entered.trains if train.may_be_moving}
        under.update(track for id, tracks in self.places.items() if id not in named for track in tracks)
        stated.update((track, State.CLEAR) for track in under if stated.get(track) is State.OCCUPIED)
        for track in (t for tracks in feed_view.described.values() for t in tracks if t not in under):
            stated[track] = State.OCCUPIED
        unknown = {
            *feed_view.doubts,
            *self.signals_in_doubt,
            *(id for id in feed_view.lost if self.is_a(id, TRAINSTOPS)),
        }
        counted = {id: state for id, state in entered.stated.items() if self._entry_counts(id, state)}
        stated.update(counted)
        unknown.difference_update(counted)
        for id in self.disagreements:
            train = entered.trains_by_id.get(id)
            unknown.update(
                (t for t in train.tracks if feed_view.states.get(t) is State.CLEAR) if train else [id]
            )
        for id in unknown:
            blocked = entered.stated.get(id) is State.BLOCKED
            # Neither a blocking nor a train that is known of may hide what else may be on a track.
            if id in self.disagreements if id in under else blocked:
                trains.append(
                    Train(f"something on {self.analysis.layout.name_of(id)}", (id,), may_be_moving=True)
                )
            if blocked:
                stated[id] = State.BLOCKED
            elif id in self.signals_in_doubt:
                stated.pop(id, None)  # One that is stated to be unknown is asked about however far off it is.
            else:
                stated[id] = State.UNKNOWN
        return replace(
            entered,
            stated=stated,
            trains=tuple(trains),
            proved={id: at for id, at in entered.proved.items() if id in counted and id not in unknown},
            followed=entered.followed or self.feed_view is not None,
            indicated=self._times(trains, {*unknown, *counted}),
        )

    def _times(self, trains: list[Train], overruled: set[str]) -> dict[str, float]:
        indications = self.feed_view.indications if self.feed_view else Indications()
        times = {id: each.at for id, each in indications.states.items()}
        # A track that a train has reached on its path is judged as part of its movement, not as occupied.
        under = {track for train in trains for track in train.tracks}
        for id in overruled.union(t for tracks in self.places.values() for t in tracks if t not in under):
            times.pop(id, None)
        described = (t for t in trains if t.may_be_moving and t.name in indications.trains)
        return times | {train.id: indications.trains[train.name].at for train in described}

    @cached_property
    def signals_in_doubt(self) -> frozenset[str]:
        """Those on a followed railway that are disputed, or that the feed cannot make out."""
        feed_view, stated = self.feed_view or FeedView(), self.entered.stated
        unknown = State.UNKNOWN
        unread = (*feed_view.doubts, *(id for id, state in feed_view.states.items() if state is unknown))
        ids = (id for id in unread if not (id in stated and self._entry_counts(id, stated[id])))
        found = frozenset(id for id in (*ids, *self.disagreements) if self.is_a(id, SIGNALS))
        return found if self.feed_view or self.entered.followed else frozenset()

    def until(self, good_until: float) -> "KnownRailway":
        """The same after another heartbeat, with nothing to work out again."""
        assert self.feed_view is not None
        later = copy(self)
        later.feed_view = replace(
            self.feed_view, indications=replace(self.feed_view.indications, good_until=good_until)
        )
        return later

    def is_a(self, id: str, kinds: Container[object]) -> bool:
        marker = self.analysis.layout.markers.get(id)
        return marker is not None and marker.kind in kinds

    def _entry_counts(self, id: str, state: State) -> bool:
        """An entry that a feed could have overtaken counts only if it was made since the feed fell silent."""
        feed_view = self.feed_view
        if feed_view is None:
            return True
        indicated, vouched = feed_view.states.get(id), feed_view.vouched.get(id) is state
        if id in feed_view.doubts:
            return vouched or (state in PERSONS_WORD and feed_view.doubts[id] in (SAID_UNKNOWN, NO_DETECTION))
        if state in PERSONS_WORD or (state is State.CLEAR and id in feed_view.beside_trains):
            return True
        if indicated:
            return vouched and indicated is State.UNKNOWN
        node = self.analysis.layout.nodes.get(id)
        return vouched or bool(node and node.hand_worked) or not feed_view.is_silent(self.analysis, id)

    def _trains(self) -> Iterator[Train]:
        feed_view = self.feed_view or FeedView()
        expected = {name_key(id): place.basis for id, place in feed_view.places.items()}
        for train in self.entered.trains:
            key = name_key(train.id)
            if train.may_be_moving and (self.feed_view or self._can_be_left_out(train)):
                tracks = expected[key] = self.places.get(train.id, ())
                if tracks:
                    yield replace(train, tracks=_moving(self.analysis, train.name, tracks).tracks)
                continue
            expected.setdefault(key, train.tracks)
            disputed = train.id in self.disagreements and not train.movement
            yield replace(as_moving(train), vehicles=False) if disputed else train
        for id, tracks in feed_view.described.items():
            name, known = id.removeprefix(train_id("")), expected.get(name_key(id))
            if known is None:
                yield _moving(self.analysis, name, tracks)
            elif any(track not in known for track in tracks):
                yield _moving(self.analysis, f"{name} as indicated", tracks)

    def _can_be_left_out(self, train: Train) -> bool:
        """Whether a desk with no feed can leave out a moving train, since its tracks will show as unknown."""
        states = {self.entered.stated.get(track) for track in train.tracks}
        return self.entered.followed and states.isdisjoint((State.BLOCKED, State.FAILED_CLEAR))

    def as_indicated(self, train: Train) -> Train:
        """A train with a movement, on the tracks that it has reached and with the rest of its path."""
        place = self.feed_view.places.get(train.id) if self.feed_view else None
        if not (train.movement and place and place.tracks) or set(place.tracks) == set(train.tracks):
            return train
        tracks = _moving(self.analysis, train.name, place.tracks).tracks
        rest = place.basis[place.basis.index(place.tracks[-1]) + 1 :]
        return replace(train, tracks=tracks, movement=replace(train.movement, via=rest))

    def source(self, id: str) -> Origin:
        """Where the state of a thing, or the place of a train, has come from."""
        if found := self.disagreements.get(id):
            return Origin(False, found.at, found.words)
        if (feed_view := self.feed_view) is None:
            return Origin()
        indications, entry = feed_view.indications, self.entered.stated.get(id)
        if entry and self._entry_counts(id, entry):
            return Origin(at=feed_view.entered_at.get((id, entry)))
        if indication := indications.states.get(id):
            return Origin(True, indication.at, OUT_OF_SEQUENCE * (id in self.out_of_sequence))
        if id in feed_view.doubts or id in feed_view.lost:
            why = feed_view.doubts.get(id) or indications.doubts.get(id) or _NO_HEARTBEAT
            return Origin(note=f"It is unknown, because {why}.")
        train = self.entered.trains_by_id.get(id)
        if (described := indications.trains.get(id.removeprefix(train_id("")))) and id in feed_view.described:
            return Origin(True, described.at) if train is None or train.may_be_moving else Origin()
        return Origin(bool(train and train.may_be_moving))


@lru_cache(maxsize=2048)  # Few trains move between one snapshot and the next.
def _moving(analysis: LayoutAnalysis, name: str, tracks: tuple[str, ...]) -> Train:
    """If its tracks are not one line, it is put on the first, and the others count as occupied."""
    with suppress(InputError):
        return Train(name, tracks_in_order(analysis.layout, tracks), may_be_moving=True)
    return Train(name, tracks[:1], may_be_moving=True)


def with_case(feed_view: FeedView, case: Situation) -> FeedView:
    """A case is as fresh as can be, but it does not overrule an indication that cannot be read."""
    unheard = case.stated.keys() - feed_view.doubts.keys() - feed_view.states.keys()
    return feed_view.vouching({id: case.stated[id] for id in unheard})


def with_indications(
    analysis: LayoutAnalysis, case: Situation, indications: Indications, now: float
) -> KnownRailway:
    """A case's situation with one snapshot, where there is no desk to remember any other."""
    entered = Entered(analysis, case)
    return KnownRailway(entered, with_case(advance(FeedView(), indications, entered, now), case))
