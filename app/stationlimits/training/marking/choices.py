"""The reasons and instructions that a trainee can tick."""

from typing import NamedTuple

from stationlimits.knowledge.rules.local.local_rules import rulebook_in_force
from stationlimits.knowledge.rules.rulebook import Effect, Risk
from stationlimits.railway.kinds import NodeKind
from stationlimits.railway.layout import CROSSINGS, SIGNALS, SWITCHES, TRAINSTOPS, Layout, Traffic


class Choice(NamedTuple):
    """A box to tick. Its id is that of a rule or a fact."""

    id: str
    title: str


def reason_choices(layout: Layout) -> tuple[Choice, ...]:
    """The reasons to refuse. They depend on the layout alone, so give nothing away about a question."""
    return _choices(layout, Effect.REFUSE)


def instruction_choices(layout: Layout) -> tuple[Choice, ...]:
    return _choices(layout, Effect.INSTRUCT)


def choice_words(id: str) -> str:
    return next((rule.short_label for rule in rulebook_in_force().rules if rule.id == id), id)


def _choices(layout: Layout, effect: Effect) -> tuple[Choice, ...]:
    lacking = _lacking(layout)
    return tuple(
        Choice(rule.id, rule.short_label)
        for rule in sorted(rulebook_in_force().rules, key=lambda rule: rule.label_order)
        # A signal named needlessly is the controller's own slip, and nothing to tell a driver.
        if rule.effect is effect and rule.only_where not in lacking and rule.risk is not Risk.NEEDLESS_SIGNAL
    )


def _lacking(layout: Layout) -> set[str]:
    """The terms that a rule's sl:onlyWhere can name, of which this layout has nothing."""
    tracks = layout.tracks.values()
    present = {
        "Signal": any(marker.kind in SIGNALS for marker in layout.markers.values()),
        # A diamond can be fouled as points can.
        "Points": any(node.kind in SWITCHES | CROSSINGS for node in layout.nodes.values()),
        "handWorked": any(node.hand_worked for node in layout.nodes.values()),
        "Trainstop": any(marker.kind in TRAINSTOPS for marker in layout.markers.values()),
        "LevelCrossing": any(node.kind is NodeKind.LEVEL_CROSSING for node in layout.nodes.values()),
        "traffic": any(track.traffic is not Traffic.BOTH for track in tracks),
        "gauge": any(track.gauges for track in tracks),
        "electrification": any(track.electrification for track in tracks),
    }
    return {term for term, has in present.items() if not has}
