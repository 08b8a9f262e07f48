"""A driver's call from a signal that will not clear: what to offer the controller, and what it enters."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from stationlimits.authority.verdict import Verdict, match_of
from stationlimits.desk.entries import Entries
from stationlimits.knowledge.ontology.layout_reader import MAX_NAME
from stationlimits.railway.analysis import name_key
from stationlimits.railway.graph import cheapest
from stationlimits.railway.kinds import Equipment, MarkerKind, State
from stationlimits.railway.layout import RUNNING_SIGNALS, SIGNALS, Marker, Step
from stationlimits.railway.names import DESTINATION, is_destination
from stationlimits.railway.paths import Passage, lies_against, needs_words, passages, train_steps, via_for
from stationlimits.railway.routes import next_signals, route_of
from stationlimits.railway.situation import AT_STOP, Direction, Journey, Train, equipment_of
from stationlimits.railway.words import describe, state_words_for
from stationlimits.register.model.lapsing import with_reports_lapsed
from stationlimits.support.errors import InputError, listed

# In the search for a road, points that must be moved outweigh any number of tracks.
_POINTS_AGAINST = 1000
_VISIBLE = SIGNALS | {MarkerKind.SIGN}


@dataclass(frozen=True)
class Limit:
    """Something that a driver can see to stop at, with the road to it from the signal."""

    to: str
    ahead: tuple[Step, ...]
    words: str
    wrong_running: bool


@dataclass(frozen=True)
class Cause:
    """Why a signal will not clear. `failed` is what is to be entered as failed, if anything is."""

    reason: str
    failed: str | None = None


def may_be_called_from(entries: Entries, marker: Marker) -> bool:
    """Whether it is a signal of a station. An automatic signal out in the section is not."""
    outside = marker.kind is MarkerKind.AUTOMATIC and not entries.analysis.within.get(marker.approach or "")
    return marker.kind in SIGNALS and not outside


class StoppedAt:
    """What can be offered for a train that is stopped at one signal."""

    def __init__(self, entries: Entries, signal: Marker) -> None:
        self.entries, self.signal, self.layout = entries, signal, entries.analysis.layout
        if (step := self.layout.step_to(signal)) is None:
            raise InputError(f"The layout does not say which way {describe(self.layout, signal.id)} faces.")
        self.step, self.name = step, self.layout.name_of(signal.id)

    # The train

    def train_there(self) -> Train | None:
        """The train that the Desk has at a stand at the signal, if it has just one."""
        on_approach = self.entries.known.situation.trains_on.get(self.step.track, ())
        there = [t for t in on_approach if not (t.movement or t.vehicles) and self._direction(t)]
        return there[0] if len(there) == 1 else None

    def train_called(self, name: str) -> Train | None:
        return next((t for t in self.entries.whole.trains if name_key(t.name) == name_key(name)), None)

    def tracks_for(self, name: str) -> tuple[str, ...]:
        """Where a train of this name is taken to stand, until the controller says otherwise."""
        train = self.train_called(name)
        return train.tracks if train and self._direction(train) else (self.step.track,)

    def _direction(self, train: Train) -> Direction | None:
        """The way that a train goes to pass the signal, if one end of it is at the signal."""
        return next((d for d in Direction if train_steps(self.layout, train, d)[-1] == self.step), None)

    # The limit

    def limits(self) -> list[Limit]:
        """The first thing to stop at on each road within station limits, likeliest first."""
        found: dict[str, Limit] = {}
        for steps in cheapest(self.step, self._onward):
            for to in self._things_to_stop_at(steps[-1]) if steps[1:] else ():
                found.setdefault(to, self._limit(to, steps))
        return sorted(found.values(), key=self._drawbacks)

    def _limit(self, to: str, steps: tuple[Step, ...]) -> Limit:
        layout, whole, track = self.layout, self.entries.whole, steps[-1].track
        train, marker = whole.trains_by_id.get(to), layout.markers.get(to)
        place = f"Up to {train.name}" if train else describe(layout, to, True)
        if marker and marker.approach != track:
            place = f"The back of {describe(layout, to)}"
        wrong = any(not layout.tracks[step.track].signalled_for(step.down) for step in steps[1:])
        notes = ", ".join(filter(None, ("wrong running" * wrong, needs_words(layout, whole, steps))))
        return Limit(to, steps[1:], f"{place}, on {layout.name_of(track)}{notes and ': '}{notes}", wrong)

    def _inside(self, step: Step) -> bool:
        return bool(self.entries.analysis.within.get(step.track))

    def _onward(self, step: Step) -> Iterator[tuple[Step, float]]:
        layout, whole = self.layout, self.entries.whole
        if step == self.step or not (
            next_signals(layout, self.signal, step) or step.track in whole.trains_on
        ):
            for way in (way for way in layout.ways(step) if self._inside(way.step)):
                against = lies_against(layout, whole, Passage(step, layout.node_ahead(step), *way))
                yield way.step, 1 + _POINTS_AGAINST * against

    def _things_to_stop_at(self, step: Step) -> list[str]:
        layout, node = self.layout, self.layout.nodes[self.layout.node_ahead(step)]
        if trains := self.entries.whole.trains_on.get(step.track):
            named = (t for t in trains if t.id in self.entries.situation.trains_by_id)
            return [train.id for train in named if not train.movement]
        if is_destination(node):
            return [node.id]
        # At the edge of the limits, the back of a signal will do.
        at_the_edge = not any(self._inside(way.step) for way in layout.ways(step))
        markers = layout.facing(step) or (layout.markers_at.get(node.id, ()) if at_the_edge else ())
        return [marker.id for marker in markers if marker.kind in _VISIBLE][:1]

    def _drawbacks(self, limit: Limit) -> tuple[int, ...]:
        """What counts against a limit, worst first."""
        layout, whole, marker = self.layout, self.entries.whole, self.layout.markers.get(limit.to)
        steps = (self.step, *limit.ahead)
        passed = (m for step in steps[1:-1] for m in layout.facing(step) if m.kind in SIGNALS)
        reserved = {track for authority in self.entries.in_force for track in authority.reserved}
        return (
            limit.wrong_running,
            any(whole.track(step.track) in (State.OCCUPIED, State.BLOCKED) for step in steps[1:]),
            sum(step.track in reserved for step in limit.ahead),
            sum(lies_against(layout, whole, passage) for passage in passages(layout, steps)),
            sum(whole.signal(signal.id) is not State.PROCEED for signal in passed),
            marker is not None and marker.kind not in RUNNING_SIGNALS,
        )

    # The cause

    def signal_failed(self) -> Cause:
        return Cause(f"Signal {self.name} has failed at STOP.", self.signal.id)

    def cause_entered(self, limit: Limit | None) -> Cause | None:
        """Why the signal cannot clear, if what is on the Desk already shows that."""
        if self.entries.whole.signal(self.signal.id) is State.FAILED:
            return replace(self.signal_failed(), failed=None)
        name = there.name if (there := self.train_there()) else "?"
        try:
            verdict = self.entered(name, self.tracks_for(name), limit, Cause("")).result()
        except InputError:
            return None
        for finding in verdict.explanations if isinstance(verdict, Verdict) else ():
            match = match_of(finding)
            if match.subject == self.signal.id and any(found.check.concludes for found in match.found):
                return Cause(finding.message)
        return None

    def failures(self, limit: Limit | None, equipment: Equipment) -> dict[str, Cause]:
        """The track circuits, or the points, on the signal's route that could be the cause, by name."""
        layout, whole = self.layout, self.entries.whole
        route = route_of(
            layout, whole, self.signal, dict(pairwise((self.step, *(limit.ahead if limit else ()))))
        )
        steps = route.steps if route else ()
        if equipment is Equipment.TRACKS:
            ids = [s.track for s in steps if whole.track(s.track) in (State.CLEAR, State.UNKNOWN)]
            ids, words = [id for id in ids if id not in whole.trains_on], "the track circuit of {} has failed"
        else:
            nodes = (layout.nodes[layout.node_ahead(step.reversed())] for step in steps)
            ids = [node.id for node in nodes if equipment_of(node) is equipment and not node.hand_worked]
            words = "points {} have failed"
        names = {self.entries.names.say(id): id for id in ids}
        return {
            name: Cause(f"Signal {self.name} cannot clear: {words.format(name)}.", id)
            for name, id in names.items()
        }

    # What is entered

    def entered(self, name: str, tracks: tuple[str, ...], limit: Limit | None, cause: Cause) -> Entries:
        """The Desk with the train at the signal, the cause marked, and the movement drafted."""
        train = self._standing(" ".join(name.split())[:MAX_NAME], tracks)
        if (direction := self._direction(train)) is None:
            approach = self.layout.name_of(self.step.track)
            raise InputError(f"A train stopped at {self.name} has its leading end on {approach}.")
        entries = self.entries.with_train(train, train.id)
        if cause.failed:
            entries = entries.with_state(cause.failed, State.FAILED)
        if entries.whole.signal(self.signal.id) not in AT_STOP:
            entries = entries.with_state(self.signal.id, State.STOP)
        entries = entries.choosing_train(train.id)
        entries = entries.drafting(direction=direction, passing=(self.signal.id,), reason=cause.reason)
        if limit is None:
            return entries
        via = via_for(entries.analysis, entries.whole, train, Journey(direction, limit.to), limit.ahead)
        return entries.drafting(to=entries.names.write(limit.to, DESTINATION, entries.whole.trains), via=via)

    def _standing(self, name: str, tracks: tuple[str, ...]) -> Train:
        if not name:
            raise InputError("Enter the train's number.")
        if (old := self.train_called(name)) is None:
            return Train(name, tracks)
        if authority := self.entries.authority_of(old.id):
            raise InputError(f"{old.name} holds authority {authority.number}. Fulfil or cancel that first.")
        if old.vehicles:
            raise InputError(f"{old.name} is a rake of vehicles, with no driver to authorise.")
        stopped = with_reports_lapsed(
            old, replace(old, tracks=tracks, movement=None, authority=None, may_be_moving=False)
        )
        # An authority may rely on the driver having been told to stay, so that is never lifted in passing.
        return replace(stopped, restrained=old.restrained)

    def changes(self, after: Entries) -> list[str]:
        """Each thing that `after` enters, in words."""
        layout, before, train = self.layout, self.entries.situation, after.train
        said = []
        if train and train != (old := before.trains_by_id.get(train.id)):
            said.append(f"{train.name} is at a stand on {listed(map(layout.name_of, train.tracks))}.")
            if old and old.movement:
                said.append("Its earlier movement has ended.")
            elif old:
                said.append(f"It is no longer on {listed(map(layout.name_of, old.tracks))}.")
        for id, state in after.situation.stated.items():
            if before.stated.get(id) is not state:
                said.append(f"{describe(layout, id, True)}: {state_words_for(layout.thing(id), state)}.")
        return said
