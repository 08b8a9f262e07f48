"""Saying in what order trains stand along a track."""

from collections.abc import Iterable, Iterator

from stationlimits.railway.layout import Layout, Step
from stationlimits.railway.sharing import trains_in_order
from stationlimits.railway.situation import Situation


def order_words(layout: Layout, situation: Situation, tracks: Iterable[str], up: str = "Up") -> Iterator[str]:
    """A sentence for each of these tracks that is shared. `up` is what that direction is called."""
    for track in (track for track in tracks if len(situation.trains_on.get(track, ())) > 1):
        name, trains = layout.name_of(track), trains_in_order(situation, Step(track, True))
        if trains:
            yield f"From the {up} end of {name}, the order is {', '.join(train.name for train in trains)}."
        else:
            yield f"The order on {name} is not known."
