"""The breadth-first search of every state that the engine lets trains reach, with every lie of the points."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from stationlimits.proof.dangers import Danger, Trail
from stationlimits.proof.invariants import Invariant
from stationlimits.proof.model import Model
from stationlimits.proof.result import Progress, Stage
from stationlimits.proof.state import Move, MoveKind, SearchState

_REPORT_EVERY = 100
_Moves = tuple[Move, ...]
# The changes that the controller enters at the Desk without asking the engine.
_ENTERED = (MoveKind.SECTION, MoveKind.THROW, MoveKind.CLEAR, MoveKind.RELEASE, MoveKind.REPAIR)


class _Turn(NamedTuple):
    """The way from one explored state to the next: any preparations, one main move, and what then lapses."""

    start: SearchState
    moves: _Moves
    main: Move
    # The state in which the main move is made.
    prepared: SearchState
    end: SearchState


class Search:
    """One search. `reached` has each state with the moves that led to it, and `trails` what was broken."""

    def __init__(self, model: Model) -> None:
        self._model, self._moves, self._signalling = model, model.moves, model.signalling
        self._dangers, self._engine = model.dangers, model.engine
        self.reached: dict[SearchState, tuple[SearchState, _Moves] | None] = {SearchState(): None}
        self.trails: dict[Invariant, Trail] = {}
        self._ends_in_authority: set[Invariant] = set()

    def run(self, most_states: int, progress: Progress) -> bool:
        """Whether every state was explored. It ends with the first depth that has a breach."""
        level, explored = list(self.reached), 0
        while level and not self.trails:
            following: list[SearchState] = []
            # Whatever needs no authority goes first, since the engine need not be asked about a known state.
            for choices, counts in ((self._events, 0), (self._requests, 1)):
                for state in level:
                    if len(self.reached) > most_states:
                        return False
                    following += self._explore(state, choices(state))
                    explored += counts
                    if counts and explored % _REPORT_EVERY == 0:
                        words = f"Searching step by step, through {len(self.reached):,} states so far"
                        progress(Stage(words, explored / len(self.reached)))
            level = following
        return not self.trails

    def _events(self, state: SearchState) -> Iterator[_Moves]:
        return ((move,) for move in self._moves.events(state))

    def _requests(self, state: SearchState) -> Iterator[_Moves]:
        for move in self._model.requests.authorities(state):
            if move.after and not self._engine.refusals.cover(state, move.after):
                yield from ((*first, move) for first in self._model.requests.preparations(state, move))

    def _explore(self, state: SearchState, choices: Iterable[_Moves]) -> Iterator[SearchState]:
        """Each choice is a main move, after any that prepare for it."""
        for *first, main in choices:
            prepared = state.following(first)
            after = main.applied_to(prepared)
            lapses = self._moves.lapses(after)
            end = after.following(lapses)
            # A danger depends on the state alone, so a second way to a known one can show nothing new.
            if end in self.reached:
                continue
            if main.kind is MoveKind.SECTION and not self._signalling.allows(prepared, main):
                continue
            turn = _Turn(state, (*first, main, *lapses), main, prepared, end)
            if self._can_follow(turn):
                self.reached[end] = state, turn.moves
                yield end

    def _can_follow(self, turn: _Turn) -> bool:
        """Whether a turn can happen and is safe. One that can happen and is not safe is noted."""
        move = turn.main
        danger = next(self._dangers.of(turn.end), None)
        if danger and self._already_shown(danger.breach.invariant, move):
            return False
        if move.kind is MoveKind.AUTHORISE and move.after:
            if not self._engine.permits(
                turn.prepared, move.after, danger.breach.invariant if danger else None
            ):
                return False
        # A train that is entered as stopped may then run on the other way.
        elif danger and (move.kind in _ENTERED or (move.kind is MoveKind.STOP and danger.moves)):
            dangers = self._dangers.of(turn.end)
            danger = next((each for each in dangers if goes_unnoticed(self._model, turn.end, each)), None)
            if danger is None:
                return False
        if danger:
            self._note(turn, danger)
        return danger is None

    def _already_shown(self, invariant: Invariant, move: Move) -> bool:
        """Of two trails as short, one that ends in an authority is the better lesson."""
        return invariant in self.trails and (
            invariant in self._ends_in_authority or move.kind is not MoveKind.AUTHORISE
        )

    def _note(self, turn: _Turn, danger: Danger) -> None:
        invariant = danger.breach.invariant
        self.trails[invariant] = Trail(
            (*self._moves_to(turn.start), *turn.moves, *danger.moves), danger.breach
        )
        if turn.main.kind is MoveKind.AUTHORISE:
            self._ends_in_authority.add(invariant)

    def _moves_to(self, state: SearchState) -> list[Move]:
        moves: list[Move] = []
        while came := self.reached[state]:
            state, turn = came
            moves[:0] = turn
        return moves


def goes_unnoticed(model: Model, state: SearchState, danger: Danger) -> bool:
    """Whether the Desk would raise no alarm, when it judges each authority again after a change.

    It takes a train to be where it set off from, so one on its last track is tested a step earlier.
    """
    return all(
        model.requests.can_ask(train)
        and model.engine.permits(state.with_train(train, train.stopped()), train, danger.breach.invariant)
        for train in danger.trains
        if train.verbal
    )
