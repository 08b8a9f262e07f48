"""What a controller learns by radio: a driver will stay, a train stands clear, a failed track is empty."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from stationlimits.authority.verdict import Finding, match_of
from stationlimits.desk.entries import Entries
from stationlimits.desk.standing import nearby_tracks
from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.railway.analysis import name_key
from stationlimits.railway.automatic_signals import AutomaticSignals, clears_itself
from stationlimits.railway.clearance import clearance_of, legs_left
from stationlimits.railway.kinds import State
from stationlimits.railway.layout import CROSSINGS, SWITCHES, Layout
from stationlimits.railway.paths import find_path, train_steps
from stationlimits.railway.situation import Direction, Train
from stationlimits.railway.words import describe, natural_order
from stationlimits.support.errors import InputError


@dataclass(frozen=True)
class Restrained:
    """A driver has been told to go no further, and has read that back."""

    train: Train

    def words(self, layout: Layout) -> str:
        place = " than its limit" if self.train.movement else ""
        return (
            f"The driver of {self.train.name} has been told to go no further{place}, and has read that back."
        )

    def entered(self, entries: Entries) -> Entries:
        return _with_changed(entries, self.train, replace(self.train, restrained=True))


@dataclass(frozen=True)
class StandsClear:
    """A crew reports that its train stands clear of some points."""

    train: Train
    points: str

    def words(self, layout: Layout) -> str:
        return (
            f"The crew of {self.train.name} reports that it stands clear of {describe(layout, self.points)}."
        )

    def entered(self, entries: Entries) -> Entries:
        reported = replace(self.train, clear_of=(*self.train.clear_of, self.points))
        return _with_changed(entries, self.train, reported)


@dataclass(frozen=True)
class ProvedClear:
    """A track whose circuit has failed has been proved empty."""

    track: str

    def words(self, layout: Layout) -> str:
        return f"Track {layout.name_of(self.track)} has been proved clear since the last movement over it."

    def entered(self, entries: Entries) -> Entries:
        if entries.whole.stated.get(self.track) is not State.FAILED:
            name = entries.analysis.layout.name_of(self.track)
            raise InputError(f"Another desk has just changed track {name}. Look again.")
        return entries.with_state(self.track, State.FAILED_CLEAR)


Report = Restrained | StandsClear | ProvedClear


def _with_changed(entries: Entries, was: Train, train: Train) -> Entries:
    if entries.situation.trains_by_id.get(was.id) != was:
        raise InputError(f"Another desk has just changed {was.name}. Look again.")
    return entries.with_train(train, was.id)


def may_run_on(entries: Entries, train: Train) -> bool:
    """Whether an automatic signal could let a train go further, now or once the trains ahead have gone."""
    analysis, holds = entries.analysis, (hold for each in entries.in_force for hold in each.holds)
    if any(hold.runs_past and name_key(hold.against) == name_key(train.id) for hold in holds):
        return True
    ends = [train_steps(analysis.layout, train, direction)[-1] for direction in Direction]
    if train.movement:
        with suppress(InputError):
            ends = [find_path(analysis, entries.whole, train, train.movement).steps[-1]]
    return bool(AutomaticSignals(analysis, entries.whole, held=()).run_on(ends).signals)


def may_be_told_to_stay(entries: Entries, train: Train) -> bool:
    """Whether it could matter: the train may run on, or a shunt may come into its block."""
    if train.vehicles:
        return False
    layout, on = entries.analysis.layout, entries.whole.trains_on
    blocks = (layout.tracks[track].block or "" for track in train.tracks)
    near = (
        other for block in blocks for track in layout.tracks_of.get(block, ()) for other in on.get(track, ())
    )
    shunting = entries.draft.shunt and entries.draft.train != train.id
    return shunting or any(t.id != train.id and not t.vehicles for t in near) or may_run_on(entries, train)


def points_to_report(layout: Layout, train: Train) -> list[str]:
    """The points and diamonds that a train may foul without being over them, or is reported clear of."""
    metres = rulebook_in_force().figure("usualClearance")
    ends = {end for track in nearby_tracks(layout, train.tracks) for end in layout.tracks[track].ends}
    found = set(train.clear_of)
    for node in (
        layout.nodes[id]
        for id in ends
        if id in layout.nodes and layout.nodes[id].kind in SWITCHES | CROSSINGS
    ):
        tracks = layout.tracks_at[node.id]
        near = (clearance_of(layout, node, leg, metres).tracks for leg in tracks if leg != node.toe)
        if sum(t in train.tracks for t in tracks) < 2 and any(t in train.tracks for leg in near for t in leg):
            found.add(node.id)
    return sorted(found, key=lambda id: natural_order(layout.name_of(id)))


def report_asked_for(entries: Entries, finding: Finding) -> Report | None:
    """The report that would answer a finding, going by the things that the finding names."""
    return next(_reports(entries, finding), None)


def _heads_away(entries: Entries, train: Train, points: str) -> bool:
    layout, metres = entries.analysis.layout, rulebook_in_force().figure("usualClearance")
    leading = train_steps(layout, train, entries.draft.direction)[-1]
    return any(leg.points == points for leg in legs_left(layout, train, leading, metres))


def _reports(entries: Entries, finding: Finding) -> Iterator[Report]:
    layout, situation, match = entries.analysis.layout, entries.situation, match_of(finding)
    subject, others = match.subject or "", situation.trains_by_id.keys() - {entries.draft.train}
    if finding.effect is Effect.REFUSE and subject in others:
        train, signals = situation.trains_by_id[subject], filter(None, map(layout.markers.get, match.related))
        if not train.restrained and any(clears_itself(situation, signal) for signal in signals):
            yield Restrained(train)
    if finding.effect is Effect.REFUSE and subject in layout.blocks and entries.draft.shunt:
        # A shunt may share a block with a train that is off its path, once that will stay.
        on_path = {step.track for step in path.steps} if (path := entries.path()) else None
        for train in (situation.trains_by_id[id] for id in match.related if id in others):
            could_move = not (train.vehicles or train.restrained or train.movement)
            if could_move and on_path and on_path.isdisjoint(train.tracks):
                yield Restrained(train)
    if finding.effect is Effect.CONFIRM:
        # The requesting train's own report will do if it is heading away from the points.
        named = [situation.trains_by_id[id] for id in match.related if id in others]
        own = (
            [entries.train]
            if entries.train and subject in layout.nodes and _heads_away(entries, entries.train, subject)
            else []
        )
        for train in (*(train for train in named if not train.movement), *own, *named):
            if subject in layout.nodes and subject not in train.clear_of:
                yield from (StandsClear(train, id) for id in points_to_report(layout, train) if id == subject)
        known = entries.whole.stated  # A feed may be what says that the circuit has failed.
        failed = (id for id in match.related if id in layout.tracks and known.get(id) is State.FAILED)
        for track in (track for track in failed if track not in entries.whole.trains_on):
            yield ProvedClear(track)
