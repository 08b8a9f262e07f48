"""The audit of a layout: the one value that the tab, the report and the command line all show."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache

from pyoxigraph import Literal

from stationlimits.engineering.audit.nearest_station import things_by_station
from stationlimits.engineering.audit.station_facts import StationFacts
from stationlimits.knowledge.ontology.vocabulary import read_turtle, vocabulary
from stationlimits.knowledge.rules.rulebook import NOT_CHECKED, Effect, Rule, Rulebook, shipped_rulebook
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.kinds import NodeKind
from stationlimits.railway.layout import ALWAYS_PACKS, PACKS, Marker, Node, Placed, Station
from stationlimits.railway.names import Names
from stationlimits.railway.trainstops.figures import TrainstopFigures
from stationlimits.railway.trainstops.suppression import Suppression, suppressions
from stationlimits.railway.trip_braking import AssumedBraking, Braking
from stationlimits.railway.words import describe, natural_order
from stationlimits.support.errors import InputError, listed

HEADINGS = {Effect.REFUSE: "Does not comply", Effect.CONFIRM: "To enter or assess", Effect.INSTRUCT: "Advice"}
NOTHING_FOUND = "The rules checked found nothing."
_OURS = "Our own rule"
_HAZARDS = (NodeKind.BUFFER_STOP, *(kind for kind in NodeKind if kind.derails))


@dataclass(frozen=True)
class AuditFinding:
    """One finding. `subject` is a name and `thing` its id; for the whole layout, both are empty."""

    rule: str
    effect: Effect
    subject: str
    source: str
    message: str
    remedy: str = ""
    station: str = ""
    thing: str = ""

    @property
    def is_from_a_pack(self) -> bool:
        return self.source != _OURS


@dataclass(frozen=True)
class Audit:
    """The findings on one layout, with the standards and the braking that they rest on."""

    layout: str
    # Worst first.
    findings: tuple[AuditFinding, ...]
    # Each station's name, with the names of the standards that it was audited under.
    stations: tuple[tuple[str, tuple[str, ...]], ...]
    editions: tuple[str, ...]
    braking: str

    @property
    def summary(self) -> str:
        counts = Counter(finding.effect for finding in self.findings)
        parts = [f"{words}: {counts[effect]:,}." for effect, words in HEADINGS.items() if counts[effect]]
        return " ".join(parts) or NOTHING_FOUND

    def by_station(self) -> list[tuple[str, list[AuditFinding]]]:
        """Headings with their findings. A station with none still has its heading."""
        found: dict[str, list[AuditFinding]] = {}
        for finding in self.findings:
            found.setdefault(finding.station, []).append(finding)
        groups = [("The whole layout", found.pop(""))] if "" in found else []
        for name, standards in self.stations:
            groups.append((f"{name}, under {listed(standards)}" if standards else name, found.pop(name, [])))
        return groups


def audit_layout(
    analysis: LayoutAnalysis,
    braking: Braking | None = None,
    rulebook: Rulebook | None = None,
    pause: Callable[[], None] = lambda: None,
) -> Audit:
    """`pause` is called between signals and stations, so that an audit in the background can give way."""
    auditor = _Auditor(analysis, braking, rulebook or shipped_rulebook(), pause)
    layout, packs = analysis.layout, auditor.rulebook.packs
    stations = sorted(layout.stations.values(), key=lambda station: natural_order(station.name))
    found: dict[tuple[str, str, str], AuditFinding] = {}
    for station in stations:
        pause()
        for finding in auditor.at(station):
            # A thing midway between two stations is audited at both, and reported once.
            found.setdefault((finding.rule, finding.thing, finding.message), finding)
    findings = sorted([*auditor.overall(), *found.values()], key=lambda f: list(Effect).index(f.effect))
    used = {pack for station in stations for pack in _standards(station)}
    return Audit(
        layout.name,
        tuple(findings),
        tuple((layout.name_of(s.id), tuple(packs[id].name for id in _standards(s))) for s in stations),
        tuple(packs[id].edition for id in PACKS if id in used),
        auditor.braking.description,
    )


def _standards(station: Station) -> list[str]:
    return [pack for pack in PACKS if pack in station.packs and pack not in ALWAYS_PACKS]


def _applies(rule: Rule, standards: list[str]) -> bool:
    """A rule belongs to the standards that it cites. One that cites none applies with any of them."""
    cited = {clause.pack.id for clause in rule.clauses}.difference(ALWAYS_PACKS)
    return not cited or not cited.isdisjoint(standards)


def _failures(rulebook: Rulebook) -> dict[str, str]:
    """Gives the cause for each audit rule that is missing or did not load."""
    failures, loaded = dict(rulebook.audit_failures), {rule.id for rule in rulebook.audit_rules}
    for pack in (pack for pack in PACKS if pack != "rule-4011"):  # It says nothing of design.
        try:
            quads = read_turtle(rulebook.folder / pack / "audit" / "pack.ttl", "list of audit rules")
        except InputError as error:
            failures[f"list of {pack}"] = str(error)
            continue
        for id in (quad.object.value for quad in quads if isinstance(quad.object, Literal)):
            if id not in loaded:
                failures.setdefault(id, f"Its file is missing from the pack {pack}.")
    return failures


def _not_checked(rule: str, cause: str) -> AuditFinding:
    message = f"The audit rule {rule} could not be checked. {cause}"
    remedy = "Do not rely on this audit. Restore the rule's file, or reinstall Station Limits."
    return AuditFinding(NOT_CHECKED, Effect.CONFIRM, rule, _OURS, message, remedy)


class _Auditor:
    def __init__(
        self, analysis: LayoutAnalysis, braking: Braking | None, rulebook: Rulebook, pause: Callable[[], None]
    ) -> None:
        self.analysis, self.layout, self.rulebook = analysis, analysis.layout, rulebook
        self.braking = braking or TrainstopFigures.read(rulebook.figure).braking
        terms = sorted(term for term in vocabulary().figures if vocabulary().part[term] == "audit")
        self.figures = {term: rulebook.figure(term) for term in terms}
        self.audited = any(map(_standards, self.layout.stations.values()))
        self.braking_used = False
        self.faults = {problem.subject: problem for problem in analysis.problems if problem.fault}
        self.things: dict[str | None, list[Placed]] = things_by_station(analysis) if self.audited else {}
        self.suppressions: dict[str, list[Suppression]] = {}
        for suppression in suppressions(self.layout, pause) if self.audited else ():
            self.suppressions.setdefault(suppression.trainstop, []).append(suppression)

    def _ours(self, rule: str, thing: str, message: str, station: str = "") -> AuditFinding:
        subject = self.layout.name_of(thing) if thing else ""
        return AuditFinding(rule, Effect.CONFIRM, subject, _OURS, message, station=station, thing=thing)

    def overall(self) -> Iterator[AuditFinding]:
        """Reports what was not audited, so that having no findings is not taken for a pass."""
        if not self.layout.stations:
            yield self._ours(
                "nothing-audited", "", "Nothing was audited: the layout has no station. Add one."
            )
        if not self.audited:
            return
        for id, cause in _failures(self.rulebook).items():
            yield _not_checked(id, cause)
        for problem in self.analysis.problems:
            if problem.fault:
                thing = problem.subject if self.layout.thing(problem.subject) else ""
                message = f"{problem.message} Until this is mended, the audit may be wrong or incomplete."
                yield self._ours("layout-fault", thing, message)
        for each in self.things.get(None, ()):
            if isinstance(each, Marker) or (isinstance(each, Node) and each.kind in _HAZARDS):
                words = describe(self.layout, each.id, capital=True)
                yield self._ours("nothing-audited", each.id, f"{words} was not audited. Enter its station.")
        if self.braking_used and isinstance(self.braking, AssumedBraking):
            message = f"{self.braking.description}. Load the railway's own braking table before relying on "
            yield self._ours("braking-assumed", "", message + "any distance here, or on any that passed.")

    def at(self, station: Station) -> Iterator[AuditFinding]:
        name = self.layout.name_of(station.id)
        if not (standards := _standards(station)):
            message = (
                f"Nothing was audited at {name}, as it works under no trainstop standard. "
                "Enter those that it works under in its properties."
            )
            yield self._ours("nothing-audited", station.id, message, name)
            return
        rules = [rule for rule in self.rulebook.audit_rules if _applies(rule, standards)]
        say = cache(Names(self.analysis, station.id).say)
        stated = StationFacts(self.layout, station, say, self.braking, self.figures, self.suppressions)
        for thing in self.things.get(station.id, ()):
            stated.state(thing)
        self.braking_used |= stated.braking_used
        last = [rule for rule in rules if any("WorstCaseOverrun" in check.terms for check in rule.checks)]
        found = [pair for rule in rules if rule not in last for pair in self._run(rule, stated, station)]
        yield from (finding for finding, _ in found)
        # The worst case is measured wherever no rule has found fault. A finding on a signal's timing
        # or name says nothing of its overlap, so it does not count.
        flagged = {
            finding.thing
            for finding, measured in found
            if finding.effect is not Effect.INSTRUCT and (measured or finding.thing in self.layout.nodes)
        }
        for thing in (thing for thing in self.things.get(station.id, ()) if thing.id not in flagged):
            stated.state_worst_case(thing, self.faults)
        for finding, _ in (pair for rule in last for pair in self._run(rule, stated, station)):
            self.braking_used = True
            yield finding

    def _run(self, rule: Rule, stated: StationFacts, station: Station) -> list[tuple[AuditFinding, bool]]:
        """Each finding, and whether it is about a measurement."""
        name = self.layout.name_of(station.id)
        try:
            matches = stated.facts.run(rule)
        except Exception as error:  # Whatever went wrong, the rule has not passed.
            return [(replace(_not_checked(rule.id, f"It failed to run: {error}."), station=name), False)]
        found = []
        for match in matches:
            id = stated.about(subject := match.subject or station.id)
            words = self.layout.name_of(id), rule.source(station.packs), match.message, match.remedy
            finding = AuditFinding(rule.id, rule.effect, *words, name, id)
            found.append((finding, id != subject))
        return sorted(found, key=lambda pair: natural_order(pair[0].subject))
