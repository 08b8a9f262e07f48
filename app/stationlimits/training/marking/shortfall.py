"""Whether a permitted authority is the one that was asked for."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from stationlimits.authority.verdict import Outcome, Verdict, judge, measures_of
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.situation import Request, Situation
from stationlimits.support.errors import InputError


def ends_alike(asked: Verdict, given: Verdict) -> bool:
    """Whether two movements end on one track, going the same way. Either may only draw up along it."""
    return measures_of(asked).path.run_over[-1] == measures_of(given).path.run_over[-1]


def shortfall(
    analysis: LayoutAnalysis, situations: Sequence[Situation], asked: Verdict, given: Verdict
) -> str:
    """How a permitted authority fails to answer the request. To stop short is to refuse the rest."""
    wish, request = measures_of(asked).request, measures_of(given).request
    wanted, path = measures_of(asked).path.tracks, measures_of(given).path.tracks
    if request.train == wish.train and ends_alike(asked, given):
        return ""
    same_way = request.journey.direction is wish.journey.direction
    if request.train != wish.train or not same_way or path != wanted[: len(path)]:
        return "it is not the movement that was asked for"
    if asked.outcome is Outcome.PERMITTED:
        return "it stops short needlessly: the whole movement is permitted"
    if any(_could_go_further(analysis, each, request, wish, wanted[len(path) :]) for each in situations):
        return "it stops short of where the train could have been sent"
    return ""


def _could_go_further(
    analysis: LayoutAnalysis, situation: Situation, given: Request, asked: Request, beyond: Sequence[str]
) -> bool:
    """Whether a longer movement would be permitted, so that creeping forward earns no marks."""
    more = [signal for signal in asked.passing if signal not in given.passing]
    for track, count in product(beyond, range(len(more) + 1)):
        journey, passing = replace(given.journey, to=track), (*given.passing, *more[:count])
        with suppress(InputError):
            further = judge(analysis, situation, replace(given, journey=journey, passing=passing))
            if further.outcome is Outcome.PERMITTED:
                return True
    return False
