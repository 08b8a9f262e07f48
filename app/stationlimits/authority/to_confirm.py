"""The unknowns that hold up a verdict, gathered into groups that can each be confirmed at once."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from stationlimits.authority.measures import Measures
from stationlimits.authority.verdict import Finding, Verdict, match_of, measures_of, rule_of
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.railway.block_words import block_extent
from stationlimits.railway.graph import cheapest
from stationlimits.railway.kinds import Equipment, State
from stationlimits.railway.layout import Layout, Marker, Node
from stationlimits.railway.situation import DETECTED, STATES, equipment_of
from stationlimits.railway.words import natural_order
from stationlimits.support.errors import listed

# Up to this many findings are read more easily as they are.
_FEW = 3
_MOST_TRACKS = 3000
# What is said of one thing, and of several, in each state that may be asked about.
_CLAIMS = {
    State.CLEAR: ("track {} is clear", "tracks {} are clear"),
    State.STOP: ("signal {} is at STOP and working", "signals {} are at STOP and working"),
    State.NORMAL: ("points {} are normal and detected",) * 2,
    State.REVERSE: ("points {} are reverse and detected",) * 2,
    State.OPEN: ("catchpoints {} are open",) * 2,
    State.CLOSED: ("catchpoints {} are closed",) * 2,
    State.RAISED: ("trainstop {} is raised", "trainstops {} are raised"),
    State.PROTECTED: ("level crossing {} is protected", "level crossings {} are protected"),
}


@dataclass(frozen=True)
class Fact:
    """A thing whose state is unknown, with the state that the controller is asked to confirm."""

    thing: str
    name: str
    state: State


@dataclass(frozen=True)
class Group:
    """The facts to confirm in one block, or of the signals around the movement."""

    title: str
    # The title with how far the block reaches, for a reader who has no diagram to light.
    place: str
    facts: tuple[Fact, ...]
    # The path's blocks are needed whatever else is found. The others may stop mattering.
    on_path: bool
    sources: tuple[str, ...]

    @property
    def words(self) -> str:
        return f"Confirm that {claims(self.facts)}."

    @property
    def source(self) -> str:
        return "; ".join(self.sources)


def claims(facts: Iterable[Fact]) -> str:
    names: dict[State, list[str]] = {}
    for fact in facts:
        names.setdefault(fact.state, []).append(fact.name)
    return "; ".join(_CLAIMS[state][len(each) > 1].format(listed(each)) for state, each in names.items())


def to_confirm(verdict: Verdict) -> tuple[list[Finding], list[Group]]:
    """The findings that must each be answered alone, and groups for the rest, in the order to ask them."""
    asking = [finding for finding in verdict.findings if finding.effect is Effect.CONFIRM]
    if len(asking) <= _FEW:
        return asking, []
    measures, alone = measures_of(verdict), []
    likely = _LikelyStates(measures)
    places: dict[str | None, dict[str, State]] = {}
    sources: dict[str | None, dict[str, None]] = {}
    seen: set[str] = set()
    for finding in asking:
        states = likely.asked_by(finding)
        if not states:
            alone.append(finding)
        for thing in (thing for thing in states if thing not in seen):
            block = _block_of(measures, thing)
            places.setdefault(block, {})[thing] = states[thing]
            sources.setdefault(block, {})[finding.source] = None
        seen.update(states)
    layout = measures.layout
    path = list(dict.fromkeys(layout.tracks[step.track].block or "" for step in measures.path.steps))
    nearest = _nearest_first(layout, measures.path.tracks_run_over, {b for b in places if b} - set(path))
    groups = []
    for block in (block for block in dict.fromkeys((*path, None, *nearest, *places)) if block in places):
        facts = (Fact(thing, measures.say(thing), state) for thing, state in places[block].items())
        in_order = sorted(facts, key=lambda f: (list(_CLAIMS).index(f.state), natural_order(f.name)))
        title = "Signals around the movement" if block is None else f"Block {measures.say(block)}"
        extent = block_extent(layout, block, measures.say, measures.path.tracks_run_over) if block else ""
        place = f"{title} ({extent})" if extent else title
        groups.append(Group(title, place, tuple(in_order), block in path, tuple(sources[block])))
    return alone, groups


class _LikelyStates:
    """The state to ask about for each unknown: what the path needs of it, or else its normal state."""

    def __init__(self, measures: Measures) -> None:
        self._layout = layout = measures.layout
        self._situation = measures.situation
        self._needed: dict[str, State] = {}
        for passage in measures.passages:
            equipment = equipment_of(layout.nodes[passage.node])
            if passage.lie:
                self._needed[passage.node] = State(passage.lie)
                self._needed.setdefault(layout.partner_of.get(passage.node, ""), State(passage.lie))
            elif equipment is Equipment.CATCHPOINTS:
                self._needed[passage.node] = State.CLOSED
        # Whether a signal to be passed has failed or works decides the verdict, so neither is suggested.
        self._passed = {m.id for m in measures.passed if equipment_of(m) is Equipment.SIGNALS}

    def asked_by(self, finding: Finding) -> dict[str, State]:
        """The things that a finding asks about, if all of them can be confirmed in a group."""
        rule, match = rule_of(finding), match_of(finding)
        if rule is None or rule.local or match.subject is None:
            return {}
        tracks = [id for id in match.related if id in self._layout.tracks and id != match.subject]
        about_a_train = not self._situation.trains_by_id.keys().isdisjoint((match.subject, *match.related))
        if about_a_train or not all(map(self._of, tracks)):
            return {}
        if not (tracks or self._of(match.subject)):
            return {}
        # Paired points are detected together, so the other end is asked about too.
        things = tracks or (match.subject, self._layout.partner_of.get(match.subject, ""))
        return {id: state for id in things if (state := self._of(id))}

    def _of(self, id: str) -> State | None:
        thing = self._layout.thing(id)
        equipment = equipment_of(thing)
        if not (thing and equipment) or self._situation.state_of(thing) is not State.UNKNOWN:
            return None
        if (
            id in self._passed
            or id in self._situation.trains_on
            or (isinstance(thing, Node) and thing.hand_worked)
        ):
            return None
        if equipment is Equipment.CROSSINGS:
            return State.PROTECTED
        other_end = self._situation.stated.get(self._layout.partner_of.get(id, ""))
        state = other_end if other_end in DETECTED else self._needed.get(id, STATES[equipment][0])
        return state if state in _CLAIMS else None


def _block_of(measures: Measures, id: str) -> str | None:
    """The block under which a thing is asked about, or None for a signal or trainstop."""
    layout = measures.layout
    if isinstance(layout.thing(id), Marker):
        return None
    ends = (id, layout.partner_of.get(id))
    on_path = next((p.leaving.track for p in measures.passages if p.node in ends), None)
    # A track that could foul points on the path is asked about with them.
    fouled = next((leg.points for leg in measures.other_legs if id in leg.tracks), None)
    if fouled and id not in measures.path.tracks:
        return _block_of(measures, fouled)
    return layout.tracks[on_path or layout.tracks_at.get(id, (id,))[0]].block or ""


def _nearest_first(layout: Layout, tracks: Sequence[str], blocks: set[str]) -> Iterator[str]:
    def onward(track: str) -> Iterator[tuple[str, float]]:
        return ((other, 1) for other in (layout.neighbours(track) if track else tracks))

    left = set(blocks)
    for way in islice(cheapest("", onward), 1, _MOST_TRACKS):
        if not left:
            return
        if (block := layout.tracks[way[-1]].block) in left:
            left.remove(block)
            yield block
