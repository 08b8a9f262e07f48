"""Puts each movement to the engine wherever it would be dangerous, alone and with other trains.

It does not ask how a state came about, so one movement can be checked without knowing of any other.

That is enough because a state first becomes dangerous by a step. A run past a signal already counts as part
of the danger, and advancing or leaving only gives up track. What remains is a request, or a change after
which the Desk judges each authority again, and both ask whether the engine permits a movement in a state.
Only the step-by-step search checks that advancing and leaving bring no danger, so tests compare the two.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, product

from stationlimits.proof.dangers import Danger, Trail
from stationlimits.proof.head_on import HeadOnRefusals, head_on
from stationlimits.proof.meeting import Clearing, Lies, Outlook, Outlooks
from stationlimits.proof.model import Model
from stationlimits.proof.search import goes_unnoticed
from stationlimits.proof.settings import Setting, each_setting
from stationlimits.proof.state import Move, MoveKind, SearchState, SearchTrain

_Trains = tuple[SearchTrain, ...]


class GroupCheck:
    """Checks movements against a list of trains. `trail` is the first violation found."""

    def __init__(self, model: Model, trains: Sequence[SearchTrain]) -> None:
        self._model, self._engine, self._track_map = model, model.engine, model.track_map
        self._outlooks = Outlooks(model)
        self._others = {train: self._outlooks.of(train) for train in trains if self._can_be_in_force(train)}
        self._standing = [train for train in trains if not train.authority and len(train.under) == 1]
        self._refused: set[Hashable] = set()
        self._head_on = HeadOnRefusals()
        self.trail: Trail | None = None
        # How often the engine permitted something dangerous in a state that may not be able to arise.
        self.doubts = 0
        self.permitted = 0

    def _can_be_in_force(self, train: SearchTrain) -> bool:
        lies = self._outlooks.lies(self._track_map.needs(train.steps) if train.authority else ())
        return not any(self._model.invariants.breaches(SearchState((train,), lies.thrown)))

    def check(self, wanted: SearchTrain) -> Iterator[_Trains]:
        """Checks one movement, giving each group of other trains once it has been tried with them."""
        self._engine.forget()
        self._refused.clear()
        self._head_on.forget_requests()
        if not (wanted.ahead or self._model.shunts):
            return
        self._alone(wanted)
        yield ()
        if (own := self._others.get(wanted)) is None:
            return
        self._with_its_blocks_full(own)
        # A train that needs the points another way leaves the movement as it is alone, with them against it.
        others = [other for other in self._others.values() if own.lies.agree(other.lies)]
        for count in range(1, self._model.claim.group_size):
            meeting = others if count > 1 else filter(own.meets, others)
            for group in combinations_with_replacement(meeting, count):
                if self.trail:
                    return
                if not any(self._engine.refusals.conflict(wanted, other.train) for other in group):
                    self._with_others(own, group)
                yield tuple(other.train for other in group)

    def _alone(self, wanted: SearchTrain) -> None:
        """Checks a movement with no other train: with its road set, then with each lever set wrongly."""
        needs = list(self._track_map.needs(wanted.steps))
        thrown = self._outlooks.lies(needs).thrown | self._outlooks.lies(needs, by_hand=True).thrown
        failed = frozenset(self._model.signalling.automatic_passed(wanted))
        # Beyond the limits, the points make no difference.
        levers = dict.fromkeys(self._track_map.lever(points) for points, _ in needs if wanted in self._others)
        for form in filter(self._model.requests.can_ask, self._model.requests.forms(wanted, ())):
            for lies in (thrown, *(thrown ^ lever for lever in levers)):
                before = SearchState((form.stopped(),), lies, failed)
                danger = next(self._model.dangers.of(before._replace(trains=(form,))), None)
                if self._engine.permits(before, form, danger.breach.invariant if danger else None):
                    self.permitted += 1
                    if danger:
                        self._trace(before, form, danger)
                elif danger and not self._engine.refusals.cover(before, form):
                    # Only a refusal for the road itself is sure to stand when other trains are there.
                    self.doubts += 1

    def _with_its_blocks_full(self, own: Outlook) -> None:
        """Asks once with a train on every other track of the blocks, instead of once for each track."""
        wanted, footprints = own.train, self._model.invariants.footprints
        blocks, under = footprints[wanted].bound_for, {step.track for step in wanted.under}
        standing = [
            t
            for t in self._standing
            if t.under[0].track not in under and footprints[t].bound_for[0] in blocks
        ]
        if wanted.ahead and len(standing) > 1 and self._model.claim.trains > 1:
            self._engine.ask_of_each(SearchState((wanted.stopped(), *standing), own.lies.thrown), wanted)

    def _with_others(self, own: Outlook, group: tuple[Outlook, ...]) -> None:
        lies = own.lies
        for other in group:
            if not lies.agree(other.lies):
                return
            lies = lies.and_also(other.lies)
        refusals = self._engine.refusals
        clearings = [
            clearing
            for clearing in self._clearings(own, group)
            if clearing.lies.agree(lies)
            and not refusals.cleared_against(own.train, clearing.signal, clearing.needs)
        ]
        if not clearings:
            return
        trains = (own.train, *(other.train for other in group))
        by_hand = (
            self._outlooks.lies(self._track_map.needs(own.train.steps), by_hand=True).thrown
            if self._track_map.hand_points
            else frozenset()
        )
        failed = frozenset(s for t in trains if t.verbal for s in self._model.signalling.automatic_passed(t))
        for wanted, *others in self._versions(trains):
            after = SearchState(tuple(sorted((wanted, *others))), lies.thrown | by_hand, failed)
            before = after.with_train(wanted, wanted.stopped())
            if refusals.cover(before, wanted) or not self._could_arise(before, wanted):
                continue
            for signal, _, route, _ in clearings:
                if self.trail or refusals.cover(before, wanted):
                    break
                start = after._replace(thrown=after.thrown | route.thrown, cleared=signal)
                settled = frozenset().union(*lies, *route)
                for setting in each_setting(self._track_map, start, settled, self._dangers):
                    if setting.answer:
                        self._ask(wanted, setting)

    def _could_arise(self, before: SearchState, wanted: SearchTrain) -> bool:
        """False if another train has a path that it could not have been given with this one where it is."""
        breaches, standing = self._model.invariants.breaches(before), wanted.stopped()
        if any(breach.train.verbal and breach.other == standing for breach in breaches):
            return False
        return self._model.signalling.could_arise(before)

    def _clearings(self, own: Outlook, group: tuple[Outlook, ...]) -> Iterable[Clearing]:
        """No signal cleared, and each route that may be cleared, if the trains can meet then."""
        if len(group) > 1 or own.reach.meets(group[0].reach):
            found = (clearing for each in (own, *group) for clearing in each.clearings)
            return Clearing("", (), Lies(), own.reach), *{(c.signal, c.lies): c for c in found}.values()
        pairs = (own, group[0]), (group[0], own)
        return (c for one, other in pairs for c in one.clearings if c.reach.meets(other.reach))

    def _versions(self, trains: _Trains) -> Iterator[_Trains]:
        """These trains in each order, and with each kind of authority, report and restraint."""
        shunts, requests = self._model.shunts, self._model.requests
        for placed in shunts.arrangements(trains) if shunts else (trains,):
            forms = [
                requests.forms(train, placed[:at] + placed[at + 1 :]) if train.verbal else (train,)
                for at, train in enumerate(placed)
            ]
            for formed in product(*forms):
                if self._model.requests.can_ask(formed[0]):
                    yield from product(*(self._with_words(at, formed) for at in range(len(formed))))

    def _with_words(self, at: int, trains: _Trains) -> list[SearchTrain]:
        requests, train = self._model.requests, trains[at]
        moving = [other for other in trains[:at] + trains[at + 1 :] if other.authority]
        reports = dict.fromkeys(filter(None, (requests.report(train, other) for other in moving)))
        if len(reports) > 1:
            reports[tuple(sorted({points for report in reports for points in report}))] = None
        found = [train, *(train._replace(clear_of=points) for points in reports)]
        runs_on = self._model.signalling.may_run_on(train)
        if any(requests.may_restrain(train, other, runs_on) for other in moving):
            found += [each._replace(restrained=True) for each in found]
        return found

    def _dangers(self, state: SearchState) -> list[Danger]:
        """Every danger, and not just the first, so that all points that bear on a train are looked up."""
        signalling = self._model.signalling
        if state.cleared and not any(signalling.would_clear(state, t, state.cleared) for t in state.trains):
            return []
        return list(self._model.dangers.of(state))

    def _ask(self, wanted: SearchTrain, setting: Setting[list[Danger]]) -> None:
        state, dangers = setting.state, setting.answer
        opposing = head_on(self._model, wanted, state, dangers)
        if opposing and self._head_on.cover(opposing):
            return
        before = state.with_train(wanted, wanted.stopped())
        # Lies that lead to just the same dangers, by the same roads, are one case.
        case = wanted, state.trains, state.failed, state.cleared, frozenset(dangers)
        if case in self._refused or not self._engine.permits(before, wanted, dangers[0].breach.invariant):
            self._refused.add(case)
            if opposing and self._engine.refusals.were_opposed(before, wanted):
                self._head_on.note(opposing)
            return
        # It is a violation if the request brings the danger. If that was there already, the Desk must see it.
        earlier = each_setting(
            self._track_map, before, setting.settled, lambda s: any(self._model.dangers.of(s))
        )
        if safe := next((each.state for each in earlier if not each.answer), None):
            self._trace(safe, wanted, dangers[0])
        elif any(goes_unnoticed(self._model, state, danger) for danger in dangers):
            self.doubts += 1

    def _trace(self, before: SearchState, wanted: SearchTrain, danger: Danger) -> None:
        """Notes a trail to a danger, if the engine gives each authority on the way."""
        levers = dict.fromkeys(map(self._track_map.lever, sorted(before.thrown)))
        moves = [Move(MoveKind.THROW, points=lever) for lever in levers]
        moves += [Move(MoveKind.FAIL, signal=signal) for signal in sorted(before.failed)]
        for train in before.trains:
            moves += _coming(train.stopped() if train.verbal else train)
        moves += [Move(MoveKind.AUTHORISE, train.stopped(), train) for train in before.trains if train.verbal]
        moves += [Move(MoveKind.CLEAR, signal=before.cleared)] if before.cleared else []
        moves.append(Move(MoveKind.AUTHORISE, wanted.stopped(), wanted))
        for at, move in enumerate(moves):
            if move.kind is MoveKind.AUTHORISE and move.after:
                state = SearchState().following(moves[:at])
                if not (
                    self._model.requests.can_ask(move.after) and self._engine.permits(state, move.after, None)
                ):
                    self.doubts += 1
                    return
        self.trail = self.trail or Trail((*moves, *danger.moves), danger.breach)


def _coming(train: SearchTrain) -> Iterator[Move]:
    """The moves that put a train in an opening scene."""
    bare, reported = train._replace(clear_of=(), restrained=False), train._replace(restrained=False)
    yield Move(MoveKind.SECTION if train.authority else MoveKind.APPEAR, None, bare)
    if train.clear_of:
        yield Move(MoveKind.REPORT, bare, reported)
    if train.restrained:
        yield Move(MoveKind.RESTRAIN, reported, train)
