"""`stationlimits check`."""

from functools import cache
from pathlib import Path
from typing import Annotated

import typer

from stationlimits.authority.verdict import ADVICE, HEADLINES, Outcome, Verdict
from stationlimits.cli.output import BAD_INPUT, AsJson, complain, print_json
from stationlimits.errors import InputError
from stationlimits.files import write_whole
from stationlimits.formats.case_reader import open_layout, read_case

# Worst first.
EXIT_CODES = {None: BAD_INPUT, Outcome.REFUSED: 1, Outcome.UNDETERMINED: 3, Outcome.PERMITTED: 0}


def check(
    cases: Annotated[list[str], typer.Argument(metavar="CASE...", help="Case files.")],
    as_json: AsJson = False,
    pdf: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the checklists as one PDF.")] = None,
    training: Annotated[bool, typer.Option("--training", help="Mark the PDF as a training copy.")] = False,
) -> None:
    """Test the movement in each case.

    Exits 2 if any is an error, else 1 if any is refused, else 3 if any is undetermined, else 0.
    """
    if pdf and pdf.suffix.lower() in (".yaml", ".yml", ".ttl"):
        raise InputError("--pdf names the file to write, and this looks like a case or a layout.", pdf)
    layouts = cache(open_layout)
    verdicts: list[Verdict] = []
    outcomes: set[Outcome | None] = set()
    for name in cases:
        try:
            case = read_case(Path(name), layouts)
            verdict = case.verdict()
        except InputError as error:
            outcomes.add(None)
            if as_json:
                print_json(case=name, error=str(error))
            complain(error)
            continue
        verdicts.append(verdict)
        outcomes.add(verdict.outcome)
        if as_json:
            print_verdict_json(name, verdict)
        else:
            print_verdict(f"{name}: {case.title}" if case.title else name, verdict)
    if verdicts and not as_json:
        editions = dict.fromkeys(edition for verdict in verdicts for edition in verdict.editions)
        print(f"{ADVICE}\nRules: {'; '.join(editions)}.")
    if pdf and verdicts:
        from stationlimits.documents.checklist import checklist_pdf  # ReportLab is slow to import.

        write_whole(pdf, checklist_pdf(verdicts, training=training))
    raise typer.Exit(next(code for outcome, code in EXIT_CODES.items() if outcome in outcomes))


def print_verdict_json(case: str, verdict: Verdict) -> None:
    keys = ("rule", "effect", "subject", "source", "message", "remedy")
    print_json(
        case=case,
        verdict=verdict.outcome,
        path=verdict.path,
        max_speed=verdict.max_speed,
        findings=[{key: getattr(finding, key) for key in keys} for finding in verdict.findings],
        explanations=[finding.message for finding in verdict.explanations],
        assumptions=verdict.assumptions,
        editions=verdict.editions,
    )


def print_verdict(heading: str, verdict: Verdict) -> None:
    print(heading)
    print(f"  {HEADLINES[verdict.outcome].upper()}")
    print(f"  Path: {', '.join(verdict.path)}")
    for finding in (*verdict.findings, *verdict.explanations):
        sentences = " ".join(filter(None, (finding.message, finding.remedy)))
        print(f"  {finding.effect.capitalize() + ':':<10}{sentences} [{finding.source}]")
    for assumption in verdict.assumptions:
        print(f"  {'Assumed:':<10}{assumption}")
    print()
