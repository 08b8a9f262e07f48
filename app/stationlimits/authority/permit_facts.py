"""The further facts that the call and the checklist of a permitted movement are worded from."""

from collections.abc import Iterable, Sequence

from stationlimits.authority.measures import Measures
from stationlimits.authority.movement_facts import MovementFacts
from stationlimits.authority.reliance import Reliance
from stationlimits.knowledge.rules.facts import Facts
from stationlimits.knowledge.rules.rulebook import Rulebook
from stationlimits.railway.block_words import block_extent
from stationlimits.railway.sharing import trains_in_order


def permit_facts(measures: Measures, max_speed: int, rulebook: Rulebook, held: Sequence[str]) -> Facts:
    """The facts of a movement, with those of ontology/permit.ttl. `held` is the blocks that it holds."""
    stated = MovementFacts(measures, max_speed)
    stated.link("travelsOver", [passage.node for passage in measures.passages])
    stated.link("byWayOf", _road(measures))
    stated.link("startsAt", [marker.id for marker in measures.layout.facing(measures.path.under[-1])])
    stated.facts.add(stated.request, "setsBack", sets_back(measures))
    stated.facts.add(stated.request, "endsAtTrackEnd", measures.request.journey.to in measures.layout.tracks)
    _state_reliance(stated, Reliance(measures), held)
    for rule in (rule for rule in rulebook.rules if any(check.concludes for check in rule.checks)):
        stated.facts.run(rule)
    return stated.facts


def _road(measures: Measures) -> list[str]:
    """The tracks that name the road: the longest of the path, and the longest past its last facing points."""
    layout, steps = measures.layout, measures.path.steps
    if not measures.path.ahead:
        return [steps[-1].track]
    forks = [at + 1 for at, step in enumerate(steps[:-1]) if len(layout.ways(step)) > 1]
    starts = (len(measures.path.under), max([len(measures.path.under), *forks]))
    parts = ([step.track for step in reversed(steps[start:])] for start in starts)
    return [max(tracks, key=lambda id: layout.tracks[id].length or 0) for tracks in parts]


def sets_back(measures: Measures) -> bool:
    """Whether the train reverses. If its last direction is not known, a one-way line under it shows that."""
    if measures.train.heading:
        return measures.train.heading is not measures.request.journey.direction
    return any(not measures.layout.tracks[s.track].signalled_for(s.down) for s in measures.path.under)


def _state_reliance(stated: MovementFacts, relied: Reliance, held: Sequence[str]) -> None:
    measures, layout, situation = stated.measures, stated.layout, stated.situation

    def link_blocks(name: str, blocks: Iterable[str | None]) -> None:
        for block in dict.fromkeys(filter(None, blocks)):
            stated.link(name, [block])
            extent = block_extent(layout, block, measures.say, measures.path.tracks_run_over)
            stated.facts.add(stated.thing(block), "trackList", extent)

    link_blocks("pathBlock", (layout.tracks[track].block for track in measures.path.tracks_run_over))
    link_blocks("keepsClear", held)
    link_blocks("clearAhead", (block for block in relied.clear_blocks_ahead if block not in held))
    stated.link("openAhead", relied.open_tracks_ahead)
    stated.link("edgeAhead", relied.edges_ahead)
    for signal in relied.automatic_signals:
        stated.link("emptyBehind", relied.tracks_behind(signal), stated.thing(signal.id))
    failed = relied.failed_automatic_signals
    stated.link("keepsFailed", failed)
    stated.link("keepsAtStop", [id for id in relied.signals_to_keep_at_stop if id not in failed])
    stated.link("keepsLying", [*relied.points_to_keep, *relied.catchpoints_to_keep_open])
    stated.link("opposedBy", relied.opposing)
    for train in filter(None, map(situation.trains_by_id.get, relied.opposing)):
        stated.link("sentTo", [train.movement.to] if train.movement else [], stated.thing(train.id))
    for train in relied.trains_to_stay:
        stated.link("reliesOnTrain", [train.id])
        stated.link("standsOn", train.tracks, stated.thing(train.id))
    for step in measures.path.steps:
        if len(there := trains_in_order(situation, step) or ()) > 1:
            names = (train.name for train in (there if step.down else reversed(there)))
            stated.facts.add(stated.thing(step.track), "orderFromUpEnd", ", ".join(names))
    stated.link("keepsAway", relied.kept_away)
