"""A railway's own procedures, made into rules. rules/occasions.ttl says when each applies."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache

from stationlimits.knowledge.rules.checks import Check, read_checks
from stationlimits.knowledge.rules.local.wording import (
    COMMON_FIELDS,
    check_template,
    check_text,
    templates_in_use,
)
from stationlimits.knowledge.rules.our_railway import OurRailway, Procedure, ProcedureStep
from stationlimits.knowledge.rules.rule_file import RuleFile
from stationlimits.knowledge.rules.rulebook import (
    Basis,
    Clause,
    Effect,
    Pack,
    Rule,
    Rulebook,
    shipped_rulebook,
)
from stationlimits.knowledge.rules.templates import fields_named, fill
from stationlimits.support.errors import InputError, listed, quoted

MOST_STEPS = 20
LONGEST_SOURCE = 40
LONGEST_TITLE = 60
# Steps come after the shipped instructions, Training's shipped boxes and the shipped assurances.
_RULE_ORDER, _LABEL_ORDER, _ASSURANCE_ORDER = 90, 900, 900


@dataclass(frozen=True)
class Stage:
    """One way in which an occasion arises. An occasion with only one gives it no id or label."""

    id: str
    label: str
    check: Check


@dataclass(frozen=True)
class Occasion:
    """A kind of movement for which a railway can enter its own steps."""

    id: str
    title: str
    order: int
    stages: tuple[Stage, ...]
    fields: tuple[str, ...]
    # A shipped rule that cites the procedure once it is entered, and its words then.
    stands_behind: str
    remedy: str
    paraphrase: str


@cache
def occasions() -> Mapping[str, Occasion]:
    document = RuleFile(shipped_rulebook().folder / "occasions.ttl")
    found = sorted((_occasion(document, n) for n in document.of_class("Occasion")), key=lambda o: o.order)
    return {occasion.id: occasion for occasion in found}


def _occasion(document: RuleFile, node: str) -> Occasion:
    ways = sorted(document.all(node, "arises"), key=lambda way: int(document.one(way, "order", "0")))
    return Occasion(
        document.one(node, "occasionId"),
        document.one(node, "label"),
        int(document.one(node, "order")),
        tuple(
            Stage(document.one(way, "stageId", ""), document.one(way, "label", ""), check)
            for way, check in zip(ways, read_checks(document, node, "arises"), strict=True)
        ),
        (*document.all(node, "offersField"), *COMMON_FIELDS),
        *(document.one(node, term, "") for term in ("standsBehind", "remedyOnceHeld", "paraphraseOnceHeld")),
    )


def check_step(occasion: Occasion, step: ProcedureStep) -> None:
    check_text(step.title, "The step's name", LONGEST_TITLE, needed=True)
    if {"{", "}"} & set(step.title):
        raise InputError("The step's name cannot have a field in it, or a brace.")
    if not (step.assurance or step.spoken):
        raise InputError("A step needs something to tick, something to say, or both.")
    if step.read_back and not step.spoken:
        raise InputError("A read-back needs something to be said first.")
    if step.stage not in ("", *(stage.id for stage in occasion.stages)):
        raise InputError(f"This occasion has no stage called {quoted(step.stage)}.")
    texts = {"The assurance": step.assurance, "The line": step.spoken, "The read-back": step.read_back}
    for what, template in texts.items():
        if template:
            check_template(template, what, occasion.fields)
    repeated = fields_named(step.read_back or step.spoken)
    if dropped := [f"{{{name}}}" for name in fields_named(step.spoken) if name not in repeated]:
        raise InputError(f"The read-back leaves out {listed(dropped)}.")


def check_procedure(occasion: Occasion, procedure: Procedure) -> None:
    sources = {"document": procedure.document, "clause": procedure.clause, "edition": procedure.edition}
    for what, text in sources.items():
        check_text(text, f"The {what}", LONGEST_SOURCE, needed=True)
        if {"{", "}"} & set(text):
            raise InputError(f"The {what} cannot have a brace in it.")
    if not procedure.steps:
        raise InputError("Add at least one step.")
    if len(procedure.steps) > MOST_STEPS:
        raise InputError(f"A procedure may have {MOST_STEPS} steps.")
    for number, step in enumerate(procedure.steps, 1):
        try:
            check_step(occasion, step)
        except InputError as error:
            raise InputError(f"Step {number}: {error.cause}") from error


def check_procedures(ours: OurRailway) -> None:
    said = {template for line, template in templates_in_use(ours.words) if line.is_spoken}
    for id, procedure in ours.procedures.items():
        if id not in occasions():
            raise InputError(f"It has a procedure for {quoted(id)}, which is not an occasion.")
        try:
            check_procedure(occasions()[id], procedure)
            # The two would be said as one, and Training could not tell that either was left out.
            for words in (w for step in procedure.steps for w in (step.spoken, step.read_back) if w in said):
                raise InputError(f"The call already has the line “{words}”")
        except InputError as error:
            raise InputError(f"In the procedure “{occasions()[id].title}”: {error.cause}") from error


def step_check(occasion: Occasion, stage: Stage, step: ProcedureStep, heading: str) -> Check:
    """A stage's query with a step's words. `heading` is what its assurance comes under."""
    return replace(
        stage.check,
        spoken=step.spoken,
        read_back=step.read_back or step.spoken,
        assurance=step.assurance,
        assurance_group=heading,
        assurance_order=_ASSURANCE_ORDER + occasion.order,
    )


def with_procedures(book: Rulebook, procedures: Mapping[str, Procedure], pack_name: str) -> Rulebook:
    """Each step is an instruction of its own, so that Training asks for it and marks it."""
    rules, clauses, documents = list(book.rules), dict(book.clauses), dict[str, Pack]()
    for occasion in (each for each in occasions().values() if each.id in procedures):
        procedure = procedures[occasion.id]
        clause = _clause(occasion, procedure)
        clauses[f"urn:stationlimits:procedure:{occasion.id}"] = clause
        documents[clause.pack.id] = clause.pack
        rules = [_citing(r, occasion, clause) if r.id == occasion.stands_behind else r for r in rules]
        rules += _step_rules(occasion, procedure, clause, pack_name)
    return replace(book, rules=tuple(rules), clauses=clauses, procedure_sources=tuple(documents.values()))


def clause_words(procedure: Procedure) -> str:
    """A clause's citation without a section sign, which would make it read as a shipped clause."""
    number = procedure.clause.lstrip("§ ")
    return f"clause {number}" if number[:1].isdigit() or len(number) == 1 else number


def _clause(occasion: Occasion, procedure: Procedure) -> Clause:
    edition, number = f"{procedure.document}, {procedure.edition}", clause_words(procedure)
    steps = " ".join(f"{n}. {step.title.rstrip('.')}." for n, step in enumerate(procedure.steps, 1))
    return Clause(
        Pack(f"procedure-{occasion.id}", procedure.document, edition, (), {}), number, steps, occasion.title
    )


def _citing(rule: Rule, occasion: Occasion, clause: Clause) -> Rule:
    cited = {"cited": [clause.citation]}
    checks = tuple(replace(check, remedy=fill(occasion.remedy, cited)) for check in rule.checks)
    return replace(
        rule, checks=checks, clauses=(*rule.clauses, clause), paraphrase=fill(occasion.paraphrase, cited)
    )


def _step_rules(occasion: Occasion, procedure: Procedure, clause: Clause, pack_name: str) -> Iterator[Rule]:
    for number, step in enumerate(procedure.steps, 1):
        title, place = step.title.rstrip("."), f"Step {number} of {len(procedure.steps)}"
        checks = (
            replace(
                step_check(occasion, stage, step, procedure.document),
                message=f"{title}.",
                remedy=f"{place} for {stage.check.message}.",
            )
            for stage in occasion.stages
            if step.stage in ("", stage.id)
        )
        yield Rule(
            id=f"{clause.pack.id}-{number:02}",
            title=title,
            effect=Effect.INSTRUCT,
            basis=Basis.STATED,
            paraphrase=f"{place} of the railway's procedure “{occasion.title}”.",
            order=_RULE_ORDER + occasion.order,
            clauses=(clause,),
            checks=tuple(checks),
            when_permitted=(),
            short_label=title,
            label_order=_LABEL_ORDER + occasion.order,
            only_where="",
            topic="",
            risk=None,
            about_the_request=False,
            tests=(),
            local=pack_name,
            is_step=True,
        )
