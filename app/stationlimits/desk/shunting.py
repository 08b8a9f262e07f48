"""A desk's commands for trains that share a track: divide, join, put in order, and name vehicles."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

from stationlimits.desk.entries import Entries
from stationlimits.desk.register_sync import RegisterSync
from stationlimits.desk.unrecorded import with_change
from stationlimits.knowledge.rules.our_railway import Directions
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import TrackKind
from stationlimits.railway.paths import train_steps
from stationlimits.railway.sharing import check_order
from stationlimits.railway.shunting import Part, are_next_to, divided, joined
from stationlimits.railway.situation import Direction, Situation, Train
from stationlimits.railway.unnamed_vehicles import free_name, is_unnamed, without_marks
from stationlimits.register.changes import desk_changes
from stationlimits.register.model.order import with_holders, with_order, without_holders
from stationlimits.register.model.rakes import Rake, blocked_with_vehicles, with_rake
from stationlimits.register.model.regrouping import refuse_if_depended_on
from stationlimits.support.errors import InputError, listed


class Shunting:
    """Each command is one undo step, and is recorded like any other change to the situation."""

    def __init__(
        self, sync: RegisterSync, change: Callable[[str, Entries, desk_changes.Check | None], None]
    ) -> None:
        self._sync, self._change = sync, change

    def divide(self, id: str, parts: Sequence[Part]) -> None:
        """Divides a train into parts, named from its Up end. The first with a driver is then chosen."""
        entries, train = self._sync.entries, self._free(id, "divided")
        situation = divided(entries.analysis.layout, self._everything, train, parts)
        made = (each for part in parts for each in situation.trains if each.name == part.name)
        chosen = next((t.id for t in made if not t.vehicles), None)
        self._enter(
            f"divide {train.name}", situation, chosen, partial(refuse_if_depended_on, [train], "divided")
        )

    def join(self, ids: Sequence[str], name: str, length: float | None = None) -> None:
        """Makes one train of some that are next to each other, and chooses it if it has a driver.

        With no `length`, theirs are added up.
        """
        trains = [self._free(id, "joined") for id in ids]
        braking = shipped_rulebook().figure("assumedBraking")
        situation = joined(self._sync.entries.analysis.layout, self._everything, trains, name, braking)
        whole = next(train for train in situation.trains if train.name == name)
        if length and length != whole.length:
            measured = replace(whole, length=length, may_be_shorter=False)
            situation = replace(
                situation, trains=tuple(measured if t == whole else t for t in situation.trains)
            )
        words, chosen = f"join {listed(t.name for t in trains)}", None if whole.vehicles else whole.id
        self._enter(words, situation, chosen, partial(refuse_if_depended_on, trains, "joined"))

    def why_not(self, id: str, done: str) -> str:
        """Why a train cannot be "divided" or "joined" just now, if there is a cause."""
        try:
            self._free(id, done)
        except InputError as error:
            return error.cause
        return ""

    def neighbours(self, id: str) -> list[Train]:
        """The trains at a stand that are known to be next to one."""
        layout, situation = self._sync.entries.analysis.layout, self._everything
        train = self._train(id)
        near = {*train.tracks, *(each for track in train.tracks for each in layout.neighbours(track))}
        others = (t for t in situation.trains if t != train and not t.movement and near & set(t.tracks))
        return [other for other in others if are_next_to(layout, situation, train, other)]

    def set_order(self, track: str, ids: Sequence[str]) -> None:
        """Gives the order of all that is on a track, from its Up end. With no ids, it is not known."""
        entries = self._sync.entries
        situation = ordered(entries, track, ids)
        words = f"set the order on {entries.analysis.layout.name_of(track)}"
        self._change(words, replace(entries, situation=situation), None)

    def account_for_vehicles(self, track: str, rake: Rake | None) -> None:
        """Makes a rake of the unnamed vehicles on a track or, with no rake, says that there are none."""
        entries, layout = self._sync.entries, self._sync.entries.analysis.layout
        if rake and track not in rake.tracks:
            raise InputError(f"These are the vehicles on {layout.name_of(track)}, so tick that track.")
        before, after = entries.situation, without_marks(entries.situation, [track])
        after = with_rake(layout, after, entries.in_force, rake) if rake else after
        if track in blocked_with_vehicles(entries.blocking):
            self._sync.enter(
                f"The unnamed vehicles on {layout.name_of(track)} are accounted for.",
                lambda w, v: desk_changes.account_for_vehicles(w, v, before, after, track),
                partial(with_change, before, after),
            )
        elif before.stated.get(track) is State.OCCUPIED:
            self._change("account for vehicles", replace(entries, situation=after), None)
        else:
            raise InputError(f"Another desk has just changed {layout.name_of(track)}. Look again.")

    @property
    def _everything(self) -> Situation:
        return with_holders(self._sync.entries.situation, self._sync.entries.in_force)

    def _train(self, id: str) -> Train:
        if train := self._everything.trains_by_id.get(id):
            return train
        raise InputError("That train is no longer on the Desk. Look again.")

    def _free(self, id: str, done: str) -> Train:
        """A train on which no movement depends."""
        entries, train = self._sync.entries, self._train(id)
        state = replace(self._sync.recorded, situation=entries.situation, in_force=entries.in_force)
        refuse_if_depended_on([train], done, entries.analysis, state)
        for track in (t for t in entries.unnamed_vehicles.values() if t in train.tracks):
            name = entries.analysis.layout.name_of(track)
            raise InputError(
                f"{train.name} cannot be {done} until the unnamed vehicles on {name} have been placed."
            )
        return train

    def _enter(self, words: str, situation: Situation, chosen: str | None, check: desk_changes.Check) -> None:
        entries = self._sync.entries
        changed = replace(entries, situation=without_holders(situation, entries.in_force))
        self._change(words, changed.choosing_train(chosen), check)


def usual_parts(entries: Entries, train: Train) -> list[Part]:
    """From the Up end: a locomotive that keeps the train's number, at the end that led, and the rest."""
    rest = Part(rake_name(entries), vehicles=True)
    parts = [rest, Part(train.name, train.vehicles)]
    return parts[::-1] if train.heading is Direction.UP else parts


def rake_name(entries: Entries, others: Sequence[Train] = ()) -> str:
    return free_name("WAGONS", [*entries.whole.trains, *others])


def sides_to_choose(
    trains: Sequence[Train], tracks: Collection[str], names: Directions
) -> dict[str, tuple[Direction | None, str | None]]:
    """The words for each place that a rake on these tracks could have, with its `side` and `beside`."""
    there = (train for train in trains if set(tracks) & set(train.tracks) and not is_unnamed(train))
    sides = {f"Next to {t.name}, on its {names[d]} side": (d, t.id) for t in there for d in Direction}
    return {**sides, "Not known": (None, None)} if sides else {}


def shared_tracks(entries: Entries, train: Train) -> list[str]:
    """A track for each group of trains that one stands among, unless some vehicles there are unplaced."""
    on = entries.shown.trains_on
    groups = {tuple(on[track]): track for track in reversed(train.tracks) if len(on.get(track, ())) > 1}
    return [track for trains, track in groups.items() if not any(map(is_unnamed, trains))]


def may_be_a_shunt(entries: Entries) -> bool:
    """Whether the draft is worth asking about: it is among vehicles, in a siding, draws up or sets back."""
    train, draft, layout = entries.train, entries.draft, entries.analysis.layout
    if train is None or draft.shunt or draft.propelling:
        return train is not None
    if (path := entries.path()) is None:
        return bool(shared_tracks(entries, train))
    on, tracks = entries.whole.trains_on, [layout.tracks[step.track] for step in path.steps]
    blocks = (id for track in tracks for id in layout.tracks_of.get(track.block or "", ()))
    return (
        not path.ahead
        or train.heading is draft.direction.opposite
        or any(track.kind is TrackKind.SIDING for track in tracks)
        or any(other != train and not other.movement for id in blocks for other in on.get(id, ()))
    )


def ordered(entries: Entries, track: str, ids: Sequence[str]) -> Situation:
    """With an order on a track, and the same on any other that holds just the same trains."""
    layout, situation = entries.analysis.layout, with_holders(entries.situation, entries.in_force)
    there = situation.trains_on.get(track, [])
    if ids and (left_out := [train.name for train in there if train.id not in ids]):
        raise InputError(f"The order on {layout.name_of(track)} leaves out {listed(left_out)}.")
    order = {**situation.order, track: tuple(ids)}
    steps = train_steps(layout, there[0], Direction.DOWN) if there else ()
    for own in (step for step in steps if step.track == track):
        for step in (step for step in steps if situation.trains_on[step.track] == there):
            order[step.track] = tuple(ids)[:: 1 if step.down == own.down else -1]
    check_order(layout, replace(situation, order=order))
    return with_order(entries.situation, order, entries.in_force)
