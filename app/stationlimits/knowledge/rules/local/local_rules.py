"""A railway's own rules. They can add restrictions and remove none."""

import hashlib
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import accumulate
from pathlib import Path
from typing import TypeVar

from stationlimits.knowledge.ontology.vocabulary import vocabulary
from stationlimits.knowledge.rules.checks import LineKind
from stationlimits.knowledge.rules.limited_query import rests_ended
from stationlimits.knowledge.rules.local.adapting import adapted, check_our_railway
from stationlimits.knowledge.rules.local.never_fires import why_never
from stationlimits.knowledge.rules.local.our_railway_file import (
    holds_our_railway,
    our_railway_text,
    read_our_railway,
)
from stationlimits.knowledge.rules.local.rule_form import form_of
from stationlimits.knowledge.rules.our_railway import Directions, OurRailway
from stationlimits.knowledge.rules.rule_file import RuleFile
from stationlimits.knowledge.rules.rulebook import (
    Clause,
    Effect,
    Pack,
    Rule,
    Rulebook,
    read_clauses,
    read_pack,
    read_rule,
    shipped_rulebook,
)
from stationlimits.railway.analysis import LayoutAnalysis, RuleTexts
from stationlimits.support.errors import InputError, listed
from stationlimits.support.files import data_folder
from stationlimits.support.text_files import read_text, without_controls

MAX_BYTES = 1024 * 1024
MAX_QUERY = 4000
MAX_NESTING = 24
_MOST_OPERATORS = 200
_LONGEST_CAUSE = 600
_TEXT = re.compile(r"""'[^'\n]*'|"[^"\n]*"|\#[^\n]*""")
_UNNAMED = Pack("local", "Local rules", "Local rules", (), {})
_RESTRICTING = (Effect.REFUSE, Effect.CONFIRM, Effect.INSTRUCT)
_LOCAL_LINES = {LineKind.INSTRUCTION, LineKind.FOLLOW_UP}
# Notepad adds ".txt" unasked, and a rule must not be passed over for that.
ENDINGS = (".ttl", ".ttl.txt")
# Each file with the time of its last change and its size.
_Listing = tuple[tuple[Path, int, int], ...]
_Source = TypeVar("_Source")


def local_folder() -> Path:
    return data_folder() / "local-rules"


def rulebook_in_force(commissioned: RuleTexts | None = None) -> Rulebook:
    """The shipped rules with the local ones: those `commissioned`, or else this workstation's files."""
    if commissioned is not None:
        return _loaded(_with_commissioned, commissioned) if commissioned else shipped_rulebook()
    try:
        listing = _own_listing()
    except InputError as error:
        book = shipped_rulebook()
        return replace(book, failures={**book.failures, local_folder().name: error.cause}, local=_UNNAMED)
    return _loaded(_with_own_files, listing) if listing else shipped_rulebook()


def _loaded(load: Callable[[_Source, int], Rulebook], source: _Source) -> Rulebook:
    """A busy machine may have stopped a sound query as it loaded, so that failure is not kept for ever."""
    book = load(source, 0)
    return load(source, rests_ended()) if book.failures else book


def directions_of(analysis: LayoutAnalysis) -> Directions:
    """What the directions are called under the rules that a layout is worked by."""
    return rulebook_in_force(analysis.local_rules).ours.directions


def own_rule_texts() -> RuleTexts:
    """This workstation's local rule files. Raises InputError if any cannot be read."""
    return _texts(_own_listing())


@lru_cache(maxsize=1)
def _texts(listing: _Listing) -> RuleTexts:
    return tuple((file.relative_to(local_folder()).as_posix(), _text_of(file)) for file, _, _ in listing)


def _text_of(file: Path) -> str:
    return read_text(file, "rule file", MAX_BYTES)


def _own_listing() -> _Listing:
    folder = local_folder()
    try:
        return _listing(folder) if os.path.lexists(folder) else ()
    except OSError as error:
        raise InputError(f"Its folder cannot be read: {error.strerror}.", folder) from error


def _listing(folder: Path) -> _Listing:
    found: list[tuple[Path, int, int]] = []
    for entry in sorted(folder.iterdir()):
        name = entry.name.casefold()
        if name.startswith(".") or name == "cases":
            continue
        if entry.is_dir():
            found += _listing(entry)
        elif name.endswith(ENDINGS):
            status = entry.stat()
            found.append((entry, status.st_mtime_ns, status.st_size))
    return tuple(found)


def stem_of(file: Path) -> str:
    return file.name.casefold().removesuffix(".txt").removesuffix(".ttl")


@lru_cache(maxsize=2)
def _with_own_files(listing: _Listing, _attempt: int) -> Rulebook:
    return _with_local_rules([file for file, _, _ in listing], _text_of)


@lru_cache(maxsize=8)
def _with_commissioned(commissioned: RuleTexts, _attempt: int) -> Rulebook:
    texts = {Path(name): text for name, text in commissioned}
    return _with_local_rules(list(texts), texts.__getitem__)


def _with_local_rules(files: Sequence[Path], text_of: Callable[[Path], str]) -> Rulebook:
    book = shipped_rulebook()
    pack, clauses, failures = _UNNAMED, dict(book.clauses), dict(book.failures)
    for file in (file for file in files if stem_of(file) == "pack"):
        try:
            if pack is not _UNNAMED:
                raise InputError("There can be only one local pack.", file)
            pack, own = _local_pack(opened(file, text_of(file)), book)
            clauses |= own
        except InputError as error:
            failures[file.name] = _words(error)
    documents, ours = [], None
    for file in (file for file in files if stem_of(file) != "pack"):
        try:
            if not holds_our_railway(document := opened(file, text_of(file))):
                documents.append(document)
            elif ours:
                raise InputError("Only one file can hold the railway's procedures, words and form.", file)
            else:
                ours = _checked(document)
        except InputError as error:
            failures[stem_of(file)] = _words(error)
    if ours:
        pack = replace(pack, name=ours.name or pack.name, edition=_edition(ours) or pack.edition)
        book = adapted(replace(book, clauses=clauses), ours, pack.name)
        clauses = dict(book.clauses)
    rules: dict[str, Rule] = {}
    for document in documents:
        file = document.file
        try:
            rule = _local_rule(document, clauses, book)
            if rule.id in rules:
                raise InputError(f"Another local rule has the id {rule.id}.", file)
            rules[rule.id] = replace(rule, local=pack.name or _UNNAMED.name)
        except InputError as error:
            failures[stem_of(file)] = _words(error)
    for id in (id for id in pack.required if _own_id(id, book) not in rules):
        failures.setdefault(id, f"Its file is missing from {pack.name}.")
    # The mark tells two printouts apart when the pack was changed and the edition was not.
    content = repr(sorted(map(_content, rules.values()))) + (our_railway_text(ours) if ours else "")
    mark = hashlib.sha256(content.encode()).hexdigest()[:8]
    return replace(
        book,
        rules=tuple(sorted((*book.rules, *rules.values()), key=lambda rule: (rule.order, rule.id))),
        failures=failures,
        clauses=clauses,
        local=replace(pack, edition=f"{pack.edition} (local, {mark})"),
    )


def our_railway_file(texts: RuleTexts) -> RuleFile | None:
    """The file with a pack's procedures, words and form. Raises InputError if it cannot be read."""
    documents = (opened(Path(name), text) for name, text in texts if "OurRailway" in text)
    return next(filter(holds_our_railway, documents), None)


def _checked(document: RuleFile) -> OurRailway:
    ours = read_our_railway(document)
    try:
        check_our_railway(ours)
    except InputError as error:
        raise InputError(error.cause, document.file) from error
    return ours


def _edition(ours: OurRailway) -> str:
    return ours.name and f"{ours.name}, {ours.edition}"


def opened(file: Path, text: str) -> RuleFile:
    """A local file, unless it is nested so deeply that Oxigraph's parsers would crash the program."""
    if text.count("<<") > MAX_NESTING:
        raise InputError("It holds statements about statements (<<), which no rule needs.", file)
    document = RuleFile(file, text)
    queries = [query.strip() for subject in document.said for query in document.all(subject, "query")]
    # The form's queries are our own, and are known to be quick.
    document.limited = () if form_of(document) else set(queries)
    for query in queries:
        code = " ".join(_TEXT.sub(" ", query).split())
        if len(code) > MAX_QUERY or sum(map(code.count, "+-*/!|&")) > _MOST_OPERATORS:
            raise InputError("A query is too long. Make it several checks.", file)
        if max(accumulate((c in "([{") - (c in ")]}") for c in code), default=0) > MAX_NESTING:
            raise InputError(f"A query is nested more than {MAX_NESTING} levels deep.", file)
    return document


def _words(error: InputError) -> str:
    """An error cut to one short line, since it may quote the whole file and goes on every verdict."""
    cause = " ".join(without_controls(error.cause[:_LONGEST_CAUSE]).split())
    return str(InputError(cause + "…" * (len(error.cause) > _LONGEST_CAUSE), error.file, error.line))


def _content(rule: Rule) -> tuple[str, ...]:
    words = [text for c in rule.checks for text in (c.query, c.message, c.remedy, c.spoken)]
    # The parts that a rule may leave out count only when given, so that its mark stays the same.
    for check in (*rule.checks, *rule.when_permitted):
        words += filter(
            None,
            [check.assurance, check.assumption, "holds" * check.holds_block, str(check.speed_limit or "")],
        )
        words += [check.assurance_group, str(check.assurance_order)] if check.assurance else []
        words += [check.line_kind.value] if check.line_kind is not LineKind.INSTRUCTION else []
        words += [check.read_back] if check.read_back != check.spoken else []
    words += [text for check in rule.when_permitted for text in (check.query, check.spoken)]
    words += [str(at) for at in (rule.period.start, rule.period.end) if rule.period]
    return (rule.id, rule.effect.value, *words)


def _local_pack(document: RuleFile, book: Rulebook) -> tuple[Pack, Mapping[str, Clause]]:
    pack = read_pack(document)
    clauses = read_clauses(document, pack)
    if pack.figures:
        cause = f"A local pack cannot change {listed(pack.figures)}. Write a rule that restricts instead."
    elif document.of_class("Rule") or pack.when_permitted:
        cause = "Each rule needs a file of its own."
    elif any(pack.id == each.id or pack.name == each.name for each in book.packs.values()):
        cause = "A local pack needs an id and a name of its own."
    elif clauses.keys() & book.clauses.keys():
        cause = "A local pack cannot reword another pack's clause."
    else:
        return pack, clauses
    raise InputError(cause, document.file)


def _local_rule(document: RuleFile, clauses: Mapping[str, Clause], book: Rulebook) -> Rule:
    rule = read_rule(document, clauses)
    used = {term for check in rule.checks for term in check.terms}
    used |= {t for check in rule.when_permitted for t in check.terms if vocabulary().part[t] != "permit"}
    unstated = sorted(used - stated_terms(book))
    kinds = {check.line_kind for check in (*rule.checks, *rule.when_permitted)}
    if rule.effect not in _RESTRICTING or any(check.concludes for check in rule.checks):
        # A concluded fact could switch another rule off.
        cause = "A local rule can only refuse, ask for confirmation or instruct. It cannot conclude facts."
    elif rule.risk or rule.about_the_request or not kinds <= _LOCAL_LINES:
        cause = (
            "A local rule cannot state sl:risk or sl:aboutTheRequest, and its spoken lines are instructions."
        )
    elif unstated:
        cause = f"It uses sl:{unstated[0]}, which is never stated about a movement, so it would find nothing."
    elif all(never := [why_never(check.query) for check in (*rule.checks, *rule.when_permitted)]):
        cause = f"It can never find anything, since {never[0]}."
    else:
        return replace(rule, id=_own_id(rule.id, book))
    raise InputError(cause, document.file)


def _own_id(id: str, book: Rulebook) -> str:
    """A local rule's id, changed if a new release ships a rule with that id, so that both apply."""
    return f"local-{id}" if id in (*book.failures, *(each.id for each in book.rules)) else id


def stated_terms(book: Rulebook) -> set[str]:
    """The terms that can occur in the facts about a movement."""
    used = {term for rule in book.rules for check in rule.checks for term in check.terms}
    return used | {
        term
        for term, part in vocabulary().part.items()
        if part == "operation" or (part == "infrastructure" and term[0].isupper())
    }
