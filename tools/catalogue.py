"""Write docs/rule-catalogue.md from the rule book's triples.

python -m tools.catalogue
"""

from collections.abc import Iterable, Iterator
from pathlib import Path

from stationlimits.knowledge.catalogue import BASIS_WORDS, Catalogue, Kind
from stationlimits.knowledge.rulebook import Clause, Rule, shipped_rulebook

PAGE = Path(__file__).parent.parent / "docs" / "rule-catalogue.md"
_INTRODUCTION = """# Rule catalogue

`python -m tools.catalogue` writes this page from the files in `rules/`. `stationlimits rules` and the
Rule book show the same. The words are ours, not the standards'. A clause has the first status that fits:

| Status | Meaning |
|---|---|
| checked | A rule tests movements or layouts against it. |
| instructed | A rule tells the controller or the designer what it asks. |
| simulated | The model of the equipment behaves as it says. |
| calculated | It is worked out from the layout. |
| reference | Software cannot act on it, for the reason given. |

A heading stands for the clauses under it. A status may rest on only a part of its clause."""


def _table(heading: str, columns: str, rows: Iterable[Iterable[str]]) -> str:
    lines = ["| " + " | ".join(cell.replace("|", "\\|") for cell in row) + " |" for row in rows]
    return "\n".join((f"## {heading}", "", f"| {columns} |", "|---" * (columns.count("|") + 1) + "|", *lines))


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _cited(clauses: Iterable[Clause]) -> str:
    return "; ".join(clause.citation for clause in clauses)


def _rule_cells(rule: Rule) -> tuple[str, ...]:
    return (
        _code([rule.id]),
        rule.effect,
        rule.paraphrase,
        f"{BASIS_WORDS[rule.basis]} {_cited(rule.clauses)}".strip(),
    )


def _sections(catalogue: Catalogue) -> Iterator[str]:
    book = catalogue.book
    yield _INTRODUCTION
    for pack in catalogue.packs:
        rows = (
            (
                f"{each.clause.number} {each.clause.title}",
                each.clause.paraphrase
                + (f" *Our reading:* {each.clause.reading}" if each.clause.reading else ""),
                each.status,
                each.why_reference or _code((*(r.id for r in each.rules), *(m.id for m in each.methods))),
            )
            for each in catalogue.coverage
            if each.clause.pack is pack
        )
        yield _table(pack.edition, "Clause | What it says | Status | By what, or why not", rows)
    columns = "Rule | Effect | What it tests | Basis"
    yield _table("Rules for a movement", columns, map(_rule_cells, book.rules))
    yield "`tests/engine/test_case_files.py` shows, for each of these, a case that fails without it."
    yield _table(
        "Rules for a layout",
        f"{columns} | Test",
        ((*_rule_cells(r), _code(r.tests)) for r in book.audit_rules),
    )
    yield _table(
        "Simulations and calculations",
        "Method | What it does | Code | Test",
        (
            (_code([m.id]), m.paraphrase, _code(m.code), _code(m.tests))
            for m in catalogue.of_kind(Kind.SIMULATION, Kind.CALCULATION)
        ),
    )
    yield _table(
        "Where the documents differ",
        "Matter | The difference | Clauses",
        ((each.title, each.paraphrase, _cited(each.clauses)) for each in catalogue.of_kind(Kind.DIFFERENCE)),
    )


def page() -> str:
    return "\n\n".join(_sections(Catalogue(shipped_rulebook()))) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
