"""The audit report: each station's findings, worst first, with their clauses."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from reportlab.lib.colors import black
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from stationlimits.authority.verdict import ADVICE
from stationlimits.documents.paper import Paper, RoomFor, paragraph, stamp, table
from stationlimits.engineering.audit.findings import HEADINGS, NOTHING_FOUND, Audit, AuditFinding

_SHARES = (0.14, 0.66, 0.2)


def audit_pdf(audit: Audit, when: datetime) -> bytes:
    paper = Paper("Trainstop audit")
    width = paper.column

    def heading() -> list[Flowable]:
        title = f"Trainstop audit: {audit.layout}" if audit.layout else "Trainstop audit"
        row = [paragraph(title, 17, bold=True), paragraph(stamp(when), 10, alignment=2)]
        return [table([row], [width * 0.7, width * 0.3]), Spacer(1, 4)]

    story: list[Flowable] = [paragraph(audit.summary, 11, bold=True, spaceAfter=3)]
    if audit.editions:
        story.append(paragraph(f"{'; '.join(audit.editions)}.", 9, lead="Rules:"))
        story.append(paragraph(f"{audit.braking}.", 9, lead="Distances:"))
    for title, findings in audit.by_station():
        story += [RoomFor(35 * mm), paragraph(title, 13, bold=True, spaceBefore=11)]
        story += _findings(findings, width) if findings else [paragraph(NOTHING_FOUND)]
    paper.add(story, heading, f"This report does not approve a design. {ADVICE}")
    return paper.finish()


def _findings(findings: Sequence[AuditFinding], width: float) -> Iterator[Flowable]:
    style = ("LINEABOVE", (0, 0), (-1, -1), 0.3, black), ("RIGHTPADDING", (1, 0), (1, -1), 12)
    for effect, words in HEADINGS.items():
        if found := [finding for finding in findings if finding.effect is effect]:
            yield RoomFor(24 * mm)
            yield paragraph(f"{words} ({len(found):,})", 10.5, bold=True, spaceBefore=6, spaceAfter=2)
        # A table to a finding, since one long table is laid out afresh at every page.
        for finding in found:
            said = [
                paragraph(finding.message, 9),
                *([paragraph(finding.remedy, 8.5)] if finding.remedy else []),
            ]
            row = [paragraph(finding.subject, 9, bold=True), said, paragraph(finding.source, 8.5)]
            yield table([row], [width * share for share in _SHARES], *style)
