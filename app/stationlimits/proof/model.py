"""One station as the proof sees it, with the engine that is put to the test there."""

from functools import reduce

from stationlimits.knowledge.rules.rulebook import Rulebook
from stationlimits.proof.case_builder import CaseBuilder
from stationlimits.proof.clearances import Clearances
from stationlimits.proof.dangers import Dangers
from stationlimits.proof.engine import Engine
from stationlimits.proof.invariants import Invariants
from stationlimits.proof.limits import tracks_within_limits
from stationlimits.proof.moves import Moves, with_approaches
from stationlimits.proof.refusals import Refusals
from stationlimits.proof.requests import Requests
from stationlimits.proof.result import Claim
from stationlimits.proof.shunts import Shunts
from stationlimits.proof.signalling import Signalling
from stationlimits.proof.track_map import TrackMap
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Placed, Problem
from stationlimits.railway.words import describe
from stationlimits.support.errors import InputError, quoted, suggest


class Model:
    """All the parts of one proof. Raises InputError if the layout or the rules are in no state for it."""

    def __init__(self, analysis: LayoutAnalysis, claim: Claim, rulebook: Rulebook) -> None:
        self.analysis, self.claim, self.rulebook = analysis, claim, rulebook
        tested = _rules_to_test(rulebook, claim.without)
        self.station = station = analysis.layout.stations[claim.station]
        _refuse_faults(station.name, analysis.limit_faults(station.id))
        self.track_map = track_map = TrackMap(analysis.layout)
        self.inside = inside = tracks_within_limits(track_map, station)
        if not inside:
            raise InputError(
                f"Nothing can be proved at {station.name}. No track was found within its limits."
            )
        self.clearances = Clearances(track_map, rulebook.figure("usualClearance"))
        self.invariants = Invariants(track_map, inside, self.clearances)
        self.signalling = signalling = Signalling(
            track_map, self.invariants, inside, with_approaches(track_map, inside)
        )
        self.shunts = Shunts(signalling, bool(station.shunt_past_departure)) if claim.shunting else None
        self.moves = moves = Moves(
            track_map, inside, self.clearances, signalling, claim.trains, claim.long_trains, self.shunts
        )
        _refuse_faults(station.name, [*analysis.faults_near(moves.tracks), *_undecided(analysis, moves)])
        self.requests = Requests(
            track_map, self.clearances, self.invariants.footprints, signalling, moves, self.shunts
        )
        self.dangers = Dangers(self.invariants, signalling, moves)
        self.cases = CaseBuilder(track_map, signalling, station.id, moves.nodes)
        refusals = Refusals(tested, track_map, self.invariants.footprints, signalling)
        self.engine = Engine(analysis, tested, self.cases, refusals)


def _rules_to_test(rulebook: Rulebook, without: tuple[str, ...]) -> Rulebook:
    for id, cause in rulebook.failures.items():
        raise InputError(f"Nothing can be proved while the rule {id} cannot be checked. {cause}")
    known = [rule.id for rule in rulebook.rules]
    for id in (id for id in without if id not in known):
        raise InputError(f"There is no rule {quoted(id)} to leave out.{suggest(id, known)}")
    return reduce(Rulebook.without, without, rulebook)


def _refuse_faults(station: str, faults: list[Problem]) -> None:
    if faults:
        raise InputError(
            f"Nothing can be proved at {station} until the layout is mended. {faults[0].message}"
        )


def _undecided(analysis: LayoutAnalysis, moves: Moves) -> list[Problem]:
    """The engine permits nothing near an undecided thing, which would leave that part untested."""
    layout = analysis.layout
    things: list[Placed] = [layout.tracks[id] for id in moves.tracks]
    things += [layout.nodes[id] for id in moves.nodes if id in layout.nodes]
    things += [marker for id in moves.nodes for marker in layout.markers_at.get(id, ())]
    return [
        Problem(thing.id, f"There is still a question to decide about {describe(layout, thing.id)}.")
        for thing in things
        if thing.undecided
    ]
