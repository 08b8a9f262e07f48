"""Why each finding on the Desk was made: the facts that matched, lit on the diagram."""

import re
from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.verdict import HEADLINES, Finding, Verdict, match_of, measures_of, rule_of
from stationlimits.authority.why import VerdictFacts
from stationlimits.desktop.widgets.basic import label
from stationlimits.desktop.widgets.boxes import above_and_below, hbox, vbox
from stationlimits.desktop.widgets.citation_links import rule_address, why_address
from stationlimits.desktop.widgets.diagram_view import DiagramView
from stationlimits.desktop.widgets.finding_marks import MARKS
from stationlimits.desktop.widgets.findings_list import FindingsList, Row
from stationlimits.diagram.overlay import overlay_of
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Ink
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout

_NO_MOVEMENT = "Test a movement on the Desk. Its findings are then explained here."
_ABSENT = "The rule also tests that certain facts are absent."
_TESTS_ABSENCE = re.compile(r"NOT\s+EXISTS|MINUS", re.IGNORECASE)


class WhyPanel(QWidget):
    """Explains the findings of the verdict that `verdict` currently gives."""

    def __init__(self, verdict: Callable[[], Verdict | None]) -> None:
        super().__init__()
        self._verdict = verdict
        self._shown: Verdict | None = None
        self._facts: VerdictFacts | None = None
        self._found: list[Finding] = []
        self.movement = label(_NO_MOVEMENT, wrap=True)
        self.movement.setMargin(8)
        self.diagram = DiagramView()
        self.diagram.setAccessibleName("The things that the finding rests on")
        self.findings, self.facts = (
            FindingsList("Findings on the Desk"),
            FindingsList("The facts that matched"),
        )
        left = vbox(label("FINDINGS ON THE DESK", "heading"), (self.findings, 1))
        right = vbox(label("THE RULE, AND THE FACTS THAT MATCHED", "heading"), (self.facts, 1))
        above_and_below(self, [self.movement, (self.diagram, 1)], hbox((left, 1), (right, 1)), 0.55)
        self.setFocusProxy(self.findings)
        self.findings.currentRowChanged.connect(self._explain)
        self.facts.chosen_by_user.connect(lambda row: self._light(row.things))

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def refresh(self) -> None:
        if (verdict := self._verdict()) is self._shown:
            return
        chosen = self.findings.chosen
        self.findings.show_rows([])
        self._shown, self._facts = verdict, VerdictFacts(verdict) if verdict else None
        self._found = [*verdict.findings, *verdict.explanations] if verdict else []
        self.findings.show_rows([_row(finding) for finding in self._found])
        if verdict is None:
            self.movement.setText(_NO_MOVEMENT)
            self.diagram.show_picture(Picture(LayoutAnalysis(Layout("")), None), Overlay())
            return
        measures = measures_of(verdict)
        self.movement.setText(f"{HEADLINES[verdict.outcome]}: {Briefing(verdict).movement}.")
        picture = Picture(measures.analysis, measures.situation)
        self.diagram.show_picture(picture, overlay_of(verdict))
        QTimer.singleShot(0, self, lambda: self.diagram.fit(picture.home(measures.path.tracks_run_over)))
        rows = self.findings.rows
        self.findings.setCurrentRow(rows.index(chosen) if chosen in rows else 0)

    def open(self, address: str) -> None:
        self.refresh()
        addresses = [why_address(finding.rule, match_of(finding).subject) for finding in self._found]
        if address in addresses:
            self.findings.setCurrentRow(addresses.index(address))
        self.findings.setFocus()

    def _explain(self, at: int) -> None:
        if at < 0 or self._facts is None:
            self.facts.show_rows([])
            return
        finding = self._found[at]
        if (rule := rule_of(finding)) is None:
            rows = [Row("book-open-variant", Ink.TEXT, "The rule did not run.", finding.remedy)]
        else:
            about = f"{rule.paraphrase} {rule.period.words} [{finding.source}]"
            rows = [Row("book-open-variant", Ink.TEXT, rule.title, about, rule=rule_address(rule.id))]
            rows += [
                Row("arrow-right-bottom", Ink.PATH, each.thing, "\n".join(each.facts), things=each.things)
                for each in self._facts.behind(finding)
            ]
            if any(_TESTS_ABSENCE.search(found.check.query) for found in match_of(finding).found):
                rows.append(Row("information-outline", Ink.MUTED, _ABSENT))
        self.facts.show_rows(rows)
        self._light([*match_of(finding).related, *(id for row in rows for id in row.things)])

    def _light(self, ids: Iterable[str]) -> None:
        if picture := self.diagram.picture:
            lit = frozenset(ids)
            self.diagram.show_picture(picture, replace(self.diagram.overlay, lit=lit))
            if box := picture.box_of(lit):
                self.diagram.reveal(box)


def _row(finding: Finding) -> Row:
    return Row(*MARKS[finding.effect], finding.message, things=match_of(finding).related)
