"""Loading rule packs. A rule that does not load is recorded as a failure, which bars every permit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache, cached_property
from pathlib import Path

from stationlimits.knowledge.ontology.vocabulary import vocabulary
from stationlimits.knowledge.rules.checks import Check, read_checks, read_when_permitted
from stationlimits.knowledge.rules.our_railway import OurRailway
from stationlimits.knowledge.rules.period import Period, read_period
from stationlimits.knowledge.rules.rule_file import RuleFile
from stationlimits.railway.layout import PACKS
from stationlimits.support.digests import changed_files
from stationlimits.support.errors import InputError
from stationlimits.support.files import BUILT, DATA

# The id of the finding for a rule that did not load or run.
NOT_CHECKED = "rule-not-checked"


class Effect(StrEnum):
    """What a finding does to the verdict."""

    REFUSE = "refuse"
    CONFIRM = "confirm"
    INSTRUCT = "instruct"
    EXPLAIN = "explain"
    DERIVE = "derive"


class Basis(StrEnum):
    """How closely a rule follows its document."""

    STATED = "Stated"
    OUR_READING = "OurReading"
    GOOD_PRACTICE = "GoodPractice"


class Risk(StrEnum):
    """What a rule guards against. Training plays it out, and ways forward avoid it."""

    WRONG_LIE = "wrong-lie"
    LOOSE_POINTS = "loose-points"
    ROAD_TRAFFIC = "road-traffic"
    OBSTRUCTION = "obstruction"
    OCCUPANCY = "occupancy"
    CHANGE_OF_GAUGE = "change-of-gauge"
    LOSS_OF_POWER = "loss-of-power"
    LEAVING_LIMITS = "leaving-limits"
    PASSING_AT_STOP = "passing-at-stop"
    ENTERING_HELD_BLOCK = "entering-held-block"
    MEETING_A_TRAIN = "meeting-a-train"
    OVERSPEED = "overspeed"
    FOULING = "fouling"
    TAIL_FOUL = "tail-foul"
    UNWATCHED_END = "unwatched-end"
    NEEDLESS_AUTHORITY = "needless-authority"
    NEEDLESS_SIGNAL = "needless-signal"


@dataclass(frozen=True)
class Pack:
    """The edition, figures and required rules of one document."""

    id: str
    name: str
    edition: str
    required: tuple[str, ...]
    figures: Mapping[str, float]
    when_permitted: tuple[Check, ...] = ()


@dataclass(frozen=True)
class Clause:
    """A numbered part of a document, in our own words."""

    pack: Pack
    number: str
    paraphrase: str
    title: str = ""
    reading: str = ""
    why_reference: str = ""

    @property
    def id(self) -> str:
        return f"{self.pack.id}-{self.number}"

    @property
    def citation(self) -> str:
        return f"{self.pack.name} {self.mark}"

    @property
    def mark(self) -> str:
        if self.number[:1].isdigit():
            return f"§{self.number}"
        return f"appendix {self.number}" if len(self.number) == 1 else self.number


@dataclass(frozen=True)
class Rule:
    """One rule file. ontology/rulebook.ttl defines each of its parts."""

    id: str
    title: str
    effect: Effect
    basis: Basis
    paraphrase: str
    order: int
    clauses: tuple[Clause, ...]
    checks: tuple[Check, ...]
    when_permitted: tuple[Check, ...]
    short_label: str
    label_order: int
    only_where: str
    topic: str
    risk: Risk | None
    about_the_request: bool
    tests: tuple[str, ...]
    # The name of the railway's own pack, if the rule is from there.
    local: str = ""
    # It was made from a step of the railway's procedure, and has no file.
    is_step: bool = False
    period: Period = field(default_factory=Period)

    def cited(self, packs: Iterable[str]) -> list[Clause]:
        """The clauses of the station's own standards, or all of them if it has none; and any local ones."""
        own = set(packs)
        shipped = [clause for clause in self.clauses if clause.pack.id in PACKS]
        chosen = [clause for clause in shipped if clause.pack.id in own] or shipped
        return [clause for clause in self.clauses if clause in chosen or clause not in shipped]

    def source(self, packs: Iterable[str]) -> str:
        marks: dict[str, list[str]] = {}
        for clause in self.cited(packs):
            marks.setdefault(clause.pack.name, []).append(clause.mark)
        cited = "; ".join(f"{name} {', '.join(numbers)}" for name, numbers in marks.items())
        if self.local and not self.is_step:
            return cited if self.local in marks else "; ".join(filter(None, (self.local, cited)))
        return cited or ("Good practice" if self.basis is Basis.GOOD_PRACTICE else "Our own rule")


@dataclass(frozen=True)
class Rulebook:
    """Every pack and rule that a verdict is judged by."""

    packs: Mapping[str, Pack]
    rules: tuple[Rule, ...]
    # Why each rule that should be here is not, by its id.
    failures: Mapping[str, str]
    clauses: Mapping[str, Clause]
    folder: Path
    local: Pack | None = None
    # The failures that are files changed since the build.
    damage: Mapping[str, str] = field(default_factory=dict)
    ours: OurRailway = field(default_factory=OurRailway)
    # The document that each of the railway's own procedures is from.
    procedure_sources: tuple[Pack, ...] = ()

    @property
    def editions(self) -> list[str]:
        packs = (*self.packs.values(), *self.procedure_sources, self.local)
        return list({pack.edition: None for pack in packs if pack})

    @property
    def when_permitted(self) -> list[tuple[str, Check]]:
        """What is added to the call and the checklist of a permit, each with the id of its pack or rule."""
        owners: list[Pack | Rule] = [*self.packs.values(), *self.rules, *filter(None, [self.local])]
        return [(owner.id, check) for owner in owners for check in owner.when_permitted]

    @cached_property
    def has_handwritten_checks(self) -> bool:
        """Whether the railway wrote any check's query itself, and not through the form."""
        return any(check.limited for rule in self.rules for check in rule.checks)

    @property
    def audit_rules(self) -> tuple[Rule, ...]:
        return self._audit[0]

    @property
    def audit_failures(self) -> Mapping[str, str]:
        return {**self._audit[1], **self.damage}

    @cached_property
    def _audit(self) -> tuple[tuple[Rule, ...], dict[str, str]]:
        """The audit's rules and failures. They are read on first use, since no verdict needs them."""
        return _read_rules([self.folder / id / "audit" for id in PACKS], self.clauses)

    def figure(self, term: str) -> float:
        """A figure that one of the shipped packs states. It is an error if none does, or two do."""
        found = [pack.figures[term] for pack in self.packs.values() if term in pack.figures]
        if len(found) != 1 or not found[0] > 0:
            raise InputError(f"The rule packs give no figure for {term}. Reinstall Station Limits.")
        return found[0]

    def without(self, id: str) -> "Rulebook":
        """The rule book with one rule left out, to show what that rule catches."""
        return replace(self, rules=tuple(rule for rule in self.rules if rule.id != id))


@cache
def shipped_rulebook() -> Rulebook:
    """The rules that came with the product. A checkout has no digests, so that they can be edited there."""
    book = load_rulebook(DATA / "rules")
    return with_damage(book, changed_files(DATA)) if BUILT else book


def with_damage(book: Rulebook, changed: Iterable[str]) -> Rulebook:
    """A rule book that bars every permit and clean audit, if any of its files is not as it was built."""
    damage = dict.fromkeys(changed, "It is not as it was when Station Limits was built.")
    return replace(book, failures={**book.failures, **damage}, damage=damage)


def load_rulebook(folder: Path) -> Rulebook:
    packs: dict[str, Pack] = {}
    clauses: dict[str, Clause] = {}
    for id in PACKS:
        document = RuleFile(folder / id / "pack.ttl")
        packs[id] = read_pack(document)
        clauses |= read_clauses(document, packs[id])
    rules, failures = _read_rules([folder / id for id in PACKS], clauses)
    loaded = {rule.id for rule in rules}
    for pack in packs.values():
        for id in (id for id in pack.required if id not in loaded):
            failures.setdefault(id, f"Its file is missing from the pack {pack.id}.")
    return Rulebook(packs, rules, failures, clauses, folder)


def _read_rules(
    folders: Iterable[Path], clauses: Mapping[str, Clause]
) -> tuple[tuple[Rule, ...], dict[str, str]]:
    rules: dict[str, Rule] = {}
    failures: dict[str, str] = {}
    for file in (file for folder in folders for file in sorted(folder.glob("*.ttl")) if file.stem != "pack"):
        try:
            rule = read_rule(RuleFile(file), clauses)
            if rule.id != file.stem or rule.id in rules:
                raise InputError("A rule's id must be its file's name, and no other rule's.", file)
            rules[rule.id] = rule
        except InputError as error:
            failures[file.stem] = str(error)
    return tuple(sorted(rules.values(), key=lambda rule: (rule.order, rule.id))), failures


def read_clauses(document: RuleFile, pack: Pack) -> dict[str, Clause]:
    return {
        clause: Clause(
            pack,
            document.one(clause, "number"),
            document.one(clause, "paraphrase"),
            *(document.one(clause, term, "") for term in ("label", "reading", "whyReference")),
        )
        for clause in document.of_class("Clause")
    }


def read_pack(document: RuleFile) -> Pack:
    pack = document.only("RulePack")
    terms = [term for term in document.terms_of(pack) if term in vocabulary().figures]
    try:
        figures = {term: float(document.one(pack, term)) for term in terms}
    except ValueError as error:
        raise InputError(f"A figure is not a number: {error}.", document.file) from error
    if document.all(pack, "speedLimit"):
        raise InputError("An sl:speedLimit belongs to a rule, not to a pack.", document.file)
    try:
        when_permitted = read_when_permitted(document, pack)
    except (SyntaxError, ValueError, RuntimeError) as error:
        raise InputError(f"It cannot be read: {error}.", document.file) from error
    id, name, edition = (document.one(pack, term) for term in ("packId", "label", "edition"))
    return Pack(id, name, edition, tuple(document.all(pack, "requiresRule")), figures, when_permitted)


def read_rule(document: RuleFile, clauses: Mapping[str, Clause]) -> Rule:
    rule = document.only("Rule")
    try:
        title, risk = document.one(rule, "label"), document.one(rule, "risk", "")
        return Rule(
            id=document.one(rule, "ruleId"),
            title=title,
            effect=Effect(document.one(rule, "effect").lower()),
            basis=Basis(document.one(rule, "basis")),
            paraphrase=document.one(rule, "paraphrase"),
            order=int(document.one(rule, "order", "100")),
            clauses=tuple(clauses[cited] for cited in document.all(rule, "cites")),
            checks=read_checks(document, rule),
            when_permitted=read_when_permitted(document, rule),
            short_label=document.one(rule, "shortLabel", title),
            label_order=int(document.one(rule, "labelOrder", "1000")),
            only_where=document.one(rule, "onlyWhere", ""),
            topic=document.one(rule, "topic", ""),
            risk=Risk(risk) if risk else None,
            about_the_request=document.flag(rule, "aboutTheRequest"),
            tests=tuple(document.all(rule, "test")),
            period=read_period(document, rule),
        )
    except KeyError as error:
        raise InputError(f"It cites {error}, which is in no pack.", document.file) from error
    except (SyntaxError, ValueError, RuntimeError) as error:
        raise InputError(f"It cannot be read: {error}.", document.file) from error
