"""What the controller confirms and then says, worked out from a verdict. The words are in the rule files."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property, partial

from stationlimits.authority.call import CallLine, call_lines
from stationlimits.authority.permit_facts import permit_facts
from stationlimits.authority.speech import sayable, spoken
from stationlimits.authority.verdict import (
    Outcome,
    Verdict,
    held_blocks,
    local_words_of,
    match_of,
    measures_of,
    rulebook_of,
)
from stationlimits.knowledge.rules.checks import LineKind
from stationlimits.knowledge.rules.facts import Found
from stationlimits.knowledge.rules.rulebook import Rulebook
from stationlimits.knowledge.rules.templates import fill, placeholders
from stationlimits.railway.layout import SIGNALS, Marker, Track
from stationlimits.railway.situation import AT_STOP
from stationlimits.railway.words import kind_word, natural_order
from stationlimits.support.errors import listed

NUMBER_BLANK = "......"


@dataclass(frozen=True)
class Assurance:
    """One line of the checklist. `subjects` has the ids of the things that it vouches for."""

    text: str
    subjects: tuple[str, ...]
    group: str
    # Those of its subjects that its words name.
    named: tuple[str, ...] = field(default=(), compare=False)


class Briefing:
    """The particulars of a movement in words, with its checklist and its call if it is permitted."""

    def __init__(self, verdict: Verdict, number: int | None = None) -> None:
        """`number` is the authority's. Until it is issued, the call has a blank for that."""
        self.number = str(number or NUMBER_BLANK)
        self.verdict = verdict
        self.measures = measures = measures_of(verdict)
        self.layout = measures.layout
        self.name = measures.say
        self.train = measures.train.name
        self.station = measures.station.name if measures.station else self.layout.name
        self.ours = rulebook_of(verdict).ours
        self.direction = self.ours.directions[measures.request.journey.direction]
        self.start = listed(map(self.name, measures.train.tracks))
        asked = measures.request.speed
        self.speed = f"{min(verdict.max_speed, verdict.max_speed if asked is None else asked):g} km/h"
        self.limit_kind, self.limit_name = self._limit()
        self.passed_at_stop = [
            marker
            for marker in measures.passed
            if marker.kind in SIGNALS and measures.situation.signal(marker.id) in AT_STOP
        ]
        self.held = list(dict.fromkeys(block for block, _ in held_blocks(verdict)))

    def place(self, id: str) -> tuple[str, str]:
        """The kind and the name of a thing or a train, as a limit."""
        thing, train = self.layout.thing(id), self.measures.situation.trains_by_id.get(id)
        kind = kind_word(thing) if thing else "rake" if train and train.vehicles else "train"
        return "the far end of track" if isinstance(thing, Track) else kind, self.name(id)

    def _limit(self) -> tuple[str, str]:
        measures, to = self.measures, self.measures.request.journey.to
        (kind, name), thing = self.place(to), self.layout.thing(to)
        if isinstance(thing, Marker) and thing.kind in SIGNALS and thing not in measures.at_limit:
            # The driver will not see its aspect, and must not wait for one.
            kind = f"the back of {kind}" if thing.approach not in measures.path.tracks_run_over else kind
        return kind, name

    @property
    def limit(self) -> str:
        return f"{self.limit_kind} {self.limit_name}"

    @property
    def movement(self) -> str:
        return f"{self.train}, {self.direction} from {self.start} to {self.limit}"

    @property
    def limit_line(self) -> str:
        return next((line.words for line in self.call() if line.kind is LineKind.LIMIT), "")

    @cached_property
    def found(self) -> list[Found]:
        """All that the rules add to the call and the checklist. Only a permitted movement has any."""
        if self.verdict.outcome is not Outcome.PERMITTED:
            return []
        rulebook = rulebook_of(self.verdict)
        facts = permit_facts(self.measures, self.verdict.max_speed, rulebook, self.held)
        found = [each for finding in self.verdict.findings for each in match_of(finding).found]
        own = local_words_of(self.verdict)
        for key in rulebook.when_permitted:
            found += own[key] if own and key in own else facts.find(*key)
        return found

    def fields(self, found: Found, say: Callable[[str], str] = str) -> dict[str, list[str]]:
        """The particulars that any template can name. `say` gives the form in which a name is put."""
        fields = {
            "train": say(self.train),
            "station": self.station,
            "start": self.start,
            "direction": self.direction,
            "up": self.ours.directions.up,
            "down": self.ours.directions.down,
            "limit": f"{self.limit_kind} {say(self.limit_name)}",
            "limit_name": say(self.limit_name),
            "number": self.number,
            "speed": self.speed,
            "procedure": self.measures.request.procedure.rstrip("."),
            "kind": kind_word(thing) if (thing := self.layout.thing(found.subject)) else "train",
        }
        return {name: [words] for name, words in fields.items()}

    def checklist(self) -> list[Assurance]:
        """The assurances in the order that the rules give, and otherwise as they come along the path."""
        measures = self.measures
        along = [passage.node for passage in measures.passages]
        along += [
            marker.id for marker in (*measures.passed, *measures.at_limit, *measures.passed_from_behind)
        ]
        along += [self.layout.tracks[track].block or "" for track in measures.path.tracks_run_over]
        along += self.held
        # A heading's lines stay together, wherever a railway's own rule puts one of them.
        first: dict[str, int] = {}
        for check in sorted((each.check for each in self.found), key=lambda check: check.assurance_order):
            first.setdefault(check.assurance_group if check.assurance else "", len(first))

        def position(found: Found) -> tuple[int, int, int]:
            at = along.index(found.subject) if found.subject in along else len(along)
            return first.get(found.check.assurance_group, 0), found.check.assurance_order, at

        assurances = (
            Assurance(
                fill(each.check.assurance, {**self.fields(each), **_in_order(each)}),
                each.things,
                each.check.assurance_group,
                _named_in(each, each.check.assurance),
            )
            for each in sorted(self.found, key=position)
            if each.check.assurance
        )
        return list(dict.fromkeys(assurances))

    @property
    def things_named(self) -> list[str]:
        """The ids of what the assurances name, or else of what the findings do. Trains come first."""
        found = self.found or [each for finding in self.verdict.findings for each in match_of(finding).found]
        ids = {
            id: None
            for each in found
            for id in _named_in(each, each.check.assurance if self.found else each.check.message)
        }
        return sorted(
            ids, key=lambda id: (id not in self.measures.situation.trains_by_id, id not in self.held)
        )

    def assurances(self) -> list[str]:
        return [assurance.text for assurance in self.checklist()]

    def call(self) -> list[CallLine]:
        say = partial(spoken, alphabet=self.ours.alphabet)
        return call_lines(self.found, partial(self.fields, say=say), say)

    def subject_names(self, assurance: Assurance) -> list[str]:
        return list(dict.fromkeys(map(self.name, assurance.subjects)))

    def script(self) -> list[str]:
        return [line.words for line in self.call()]


def _named_in(found: Found, template: str) -> tuple[str, ...]:
    values = (value for name in placeholders(template) for value in found.values.get(name, ()))
    return tuple(value.id for value in values if value.id)


def _in_order(found: Found) -> dict[str, list[str]]:
    """The names found, sorted as a controller would look for them."""
    return {name: sorted(names, key=natural_order) for name, names in found.words.items()}


def cancelling_words(rulebook: Rulebook, train: str, station: str, number: int | None) -> list[str]:
    """What the controller says to withdraw an authority, whether or not it is still permitted."""
    fields = {
        "train": [spoken(train, rulebook.ours.alphabet)],
        "station": [sayable(station)],
        "number": [str(number or NUMBER_BLANK)],
    }
    checks = (check for _, check in rulebook.when_permitted)
    return [fill(check.spoken, fields) for check in checks if check.line_kind is LineKind.CANCELLING]
