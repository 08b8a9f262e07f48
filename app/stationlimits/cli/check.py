"""`stationlimits check`."""

from collections.abc import Callable, Iterable
from functools import cache
from pathlib import Path
from typing import Annotated, Protocol, TypeVar

import typer

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.path_words import path_words
from stationlimits.authority.to_confirm import to_confirm
from stationlimits.authority.verdict import ADVICE, HEADLINES, Finding, Outcome, Verdict
from stationlimits.authority.ways_forward import ways_forward
from stationlimits.cli.output import BAD_INPUT, AsJson, FeedOption, complain, print_json
from stationlimits.formats.case import Case
from stationlimits.formats.case_reader import open_layout, read_case
from stationlimits.knowledge.ontology.syntaxes import LAYOUT_SUFFIXES
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.support.errors import InputError, listed
from stationlimits.support.files import write_whole

FINDING_KEYS = ("rule", "effect", "subject", "source", "message", "remedy")
# Worst first.
EXIT_CODES = {None: BAD_INPUT, Outcome.REFUSED: 1, Outcome.UNDETERMINED: 3, Outcome.PERMITTED: 0}


class _Tested(Protocol):
    """A verdict, or a tested plan."""

    @property
    def outcome(self) -> Outcome: ...


_T = TypeVar("_T", bound=_Tested)


def check(
    cases: Annotated[list[str], typer.Argument(metavar="CASE...", help="Case files.")],
    as_json: AsJson = False,
    pdf: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the checklists as one PDF.")] = None,
    training: Annotated[bool, typer.Option("--training", help="Mark the PDF as a training copy.")] = False,
    feed: FeedOption = None,
) -> None:
    """Test the movement in each case.

    The exit code is that of the worst: 2 error, 1 refused, 3 undetermined, 0 permitted.
    """
    refuse_as_pdf(pdf)
    if feed is None:
        verdicts, code = each_case(
            cases, as_json, Case.verdict, print_verdict_json if as_json else print_verdict
        )
    else:
        verdicts, code, simulated = _each_case_with_feed(cases, as_json, feed)
        training = training or simulated
    if verdicts and not as_json:
        print_advice(verdicts)
    if pdf and verdicts:
        from stationlimits.documents.checklist import checklist_pdf  # ReportLab is slow to import.

        write_whole(pdf, checklist_pdf(verdicts, training=training))
    raise typer.Exit(code)


def _each_case_with_feed(cases: list[str], as_json: bool, address: str) -> tuple[list[Verdict], int, bool]:
    """Also gives whether the feed was simulated."""
    from stationlimits.cli.feed_option import CommandFeed  # Slow to import.

    with CommandFeed(address, live=False) as feed:

        def show(name: str, verdict: Verdict) -> None:
            if as_json:
                print_verdict_json(name, verdict, feed=feed.as_json())
            else:
                print_verdict(f"{name}\n  {feed.words()}", verdict)

        return *each_case(cases, as_json, lambda case: feed.laid_over(case).verdict(), show), feed.simulated


def each_case(
    cases: Iterable[str], as_json: bool, test: Callable[[Case], _T], show: Callable[[str, _T], None]
) -> tuple[list[_T], int]:
    """Tests and shows each case, going on past any that is in error. Gives the results and the exit code."""
    layouts = cache(open_layout)
    results: list[_T] = []
    outcomes: set[Outcome | None] = set()
    for name in cases:
        try:
            case = read_case(Path(name), layouts)
            result = test(case)
        except InputError as error:
            outcomes.add(None)
            if as_json:
                print_json(case=name, error=str(error))
            complain(error)
            continue
        results.append(result)
        outcomes.add(result.outcome)
        show(f"{name}: {case.title}" if case.title and not as_json else name, result)
    return results, next(code for outcome, code in EXIT_CODES.items() if outcome in outcomes)


def refuse_as_pdf(pdf: Path | None) -> None:
    if pdf and pdf.suffix.lower() in (".yaml", ".yml", *LAYOUT_SUFFIXES, ".sqlite", ".db"):
        raise InputError("--pdf names the file to write, and this looks like one of your own files.", pdf)


def print_advice(verdicts: list[Verdict]) -> None:
    editions = dict.fromkeys(edition for verdict in verdicts for edition in verdict.editions)
    print(f"{ADVICE}\nRules: {'; '.join(editions)}.")


def print_verdict_json(case: str, verdict: Verdict, **more: object) -> None:
    print_json(**verdict_json(case, verdict, **more))


def verdict_json(case: str, verdict: Verdict, **more: object) -> dict[str, object]:
    briefing = Briefing(verdict, number if isinstance(number := more.get("number"), int) else None)
    return dict(
        case=case,
        verdict=verdict.outcome,
        path=verdict.path,
        max_speed=verdict.max_speed,
        findings=[{key: getattr(finding, key) for key in FINDING_KEYS} for finding in verdict.findings],
        script=briefing.script(),
        assurances=[
            {"text": each.text, "subjects": briefing.subject_names(each), "group": each.group}
            for each in briefing.checklist()
        ],
        explanations=[finding.message for finding in verdict.explanations],
        assumptions=verdict.assumptions,
        not_checked=verdict.not_checked,
        editions=verdict.editions,
        **more,
    )


def _print_findings(findings: list[Finding]) -> None:
    for finding in findings:
        sentences = " ".join(filter(None, (finding.message, finding.remedy)))
        print(f"  {finding.effect.capitalize() + ':':<10}{sentences} [{finding.source}]")


def print_verdict(heading: str, verdict: Verdict, ways: bool = True) -> None:
    print(heading)
    print(f"  {HEADLINES[verdict.outcome].upper()}")
    print(f"  Path: {path_words(verdict)}")
    alone, groups = to_confirm(verdict)
    _print_findings([*(f for f in verdict.findings if f.effect is Effect.REFUSE), *alone])
    for group in groups:
        print(f"  {'Confirm:':<10}{group.place}. {group.words} [{group.source}]")
    _print_findings([*(f for f in verdict.findings if f.effect is Effect.INSTRUCT), *verdict.explanations])
    for way in ways_forward(verdict) if ways else ():
        print(f"  {'Instead:':<10}{way.words}")
    if verdict.not_checked:
        print(f"  Not checked, for want of data: {listed(verdict.not_checked)}.")
    for assumption in verdict.assumptions:
        print(f"  {'Assumed:':<10}{assumption}")
    print()
