"""The verdict and its findings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.to_confirm import Group, claims, to_confirm
from stationlimits.authority.verdict import HEADLINES, Finding, Outcome, Verdict, match_of, rule_of
from stationlimits.authority.ways_forward import WayForward
from stationlimits.desk.local_steps import LocalStep, step_of
from stationlimits.desk.reports import Report
from stationlimits.desk.worksites import Consent
from stationlimits.desktop.desk.bars.verdict_banner import VerdictBanner
from stationlimits.desktop.widgets.basic import tooltip
from stationlimits.desktop.widgets.boxes import NO_MARGINS, vbox
from stationlimits.desktop.widgets.citation_links import rule_address, why_address
from stationlimits.desktop.widgets.finding_marks import MARKS
from stationlimits.desktop.widgets.findings_list import FindingsList, Row
from stationlimits.diagram.shapes import Ink
from stationlimits.knowledge.rules.catalogue import BASIS_WORDS
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.support.errors import InputError, listed

_BEFORE_THE_WAYS = 2
_BLOCKS_LISTED_BEYOND = 3
_FEW_ENOUGH_FOR_ONE_ACT = 40
_LOOKING = Row("timer-sand", Ink.MUTED, "Looking for a way forward…")
_BANNERS = {
    Outcome.PERMITTED: ("check-circle", Ink.PROCEED),
    Outcome.REFUSED: MARKS[Effect.REFUSE],
    Outcome.UNDETERMINED: MARKS[Effect.CONFIRM],
}


def _row(finding: Finding, enterable: bool = False) -> Row:
    rule, match = rule_of(finding), match_of(finding)
    about = tooltip(rule.title, rule.paraphrase, BASIS_WORDS[rule.basis]) if rule else ""
    source = "; ".join(part.replace(" ", "\u00a0") for part in finding.source.split("; "))
    detail = f"{finding.remedy}{' Double-click to enter it.' * enterable}  [{source}]".strip()
    things = tuple(dict.fromkeys(filter(None, (match.subject, *match.related))))
    return Row(
        *MARKS[finding.effect],
        finding.message,
        detail,
        about,
        things,
        rule_address(rule.id if rule else finding.subject),
        why_address(finding.rule, match.subject),
    )


def _step_row(finding: Finding, step: LocalStep) -> Row:
    """A step of the railway's own rule, with a box to tick."""
    offer = "Double-click to take the tick back." if step.done else "Double-click to tick it."
    row = _row(replace(finding, remedy=f"{finding.remedy} {offer}".strip()))
    return replace(row, icon="checkbox-marked-outline" if step.done else "checkbox-blank-outline")


def _way_row(way: WayForward) -> Row:
    detail = "This would be permitted." + ("" if way.waits_for else " Double-click to take it up.")
    things = (
        *(change.thing for change in way.changes),
        *filter(None, [way.waits_for]),
        way.request.journey.to,
    )
    return Row("directions-fork", Ink.PROCEED, f"Way forward: {way.words}", detail, things=things)


def _group_rows(groups: Sequence[Group], preview: bool) -> dict[Row, tuple[str, Sequence[Group]]]:
    """A row for the whole path, for each of its blocks, and for what lies around it, with their titles."""
    path, around = [g for g in groups if g.on_path], [g for g in groups if not g.on_path]
    near, far = around[:_BLOCKS_LISTED_BEYOND], around[_BLOCKS_LISTED_BEYOND:]
    asked = [("The whole path", path)] if path[1:] else []
    if not path and around[1:] and sum(len(group.facts) for group in around) <= _FEW_ENOUGH_FOR_ONE_ACT:
        asked, near, far = [("Around the path", around)], around, []
    asked += [(group.title, [group]) for group in (*path, *near)]
    asked += [("Further out" if far[1:] else far[0].title, far)] if far else []
    rows: dict[Row, tuple[str, Sequence[Group]]] = {}
    for title, some in asked:
        facts = [fact for group in some for fact in group.facts]
        if not some[1:]:
            detail = f"Confirm that {claims(facts)}."
        elif some is path:
            detail = f"They are in {len(some)} blocks. Start here: it may settle much of the rest."
        elif some is around:
            detail = "They are listed below, nearest first."
        else:
            detail = f"They are in {len(some)} blocks, and may stop mattering once the above are known."
        source = "; ".join(dict.fromkeys(source for group in some for source in group.sources))
        row = Row(
            *MARKS[Effect.CONFIRM],
            f"{title}: {len(facts)} {'things are' if facts[1:] else 'thing is'} not known.",
            f"{detail}{' Double-click to confirm.' * (not preview)}  [{source}]",
            things=tuple(fact.thing for fact in facts),
        )
        rows[row] = (title, some)
    return rows


class VerdictPanel(QWidget):
    """A banner with the verdict, over its findings and any ways forward."""

    def __init__(self, explained: bool = True) -> None:
        """The Rule book explains only the findings of the main Desk."""
        super().__init__()
        self._explained = explained
        self.steps: dict[Row, LocalStep] = {}
        self.banner = VerdictBanner()
        self.headline, self.summary = self.banner.headline, self.banner.summary
        self.findings = FindingsList("Findings")
        self.ways: dict[Row, WayForward] = {}
        self._ways_at = 0
        self.reports: dict[Row, Report] = {}
        self.consents: dict[Row, Consent] = {}
        self.groups: dict[Row, tuple[str, Sequence[Group]]] = {}
        vbox(self.banner, (self.findings, 1), on=self, margins=NO_MARGINS)

    def show_no_verdict(self, error: InputError | None, next_step: str) -> None:
        self.ways, self.reports, self.consents, self.groups, self.steps = {}, {}, {}, {}, {}
        if error:
            advice = "There is no verdict until this is corrected."
            self.banner.say("alert-outline", Ink.MUTED, "This movement cannot be tested", advice)
        else:
            self.banner.say("train", Ink.MUTED, "No movement yet", next_step)
        self.findings.show_rows([Row("alert-outline", Ink.DOUBT, error.cause)] if error else [])

    def show_verdict(
        self,
        result: Verdict,
        wanting_ticks: list[str],
        ways: list[WayForward] | None,
        preview: bool,
        report_for: Callable[[Finding], Report | None],
        consents: Mapping[str, Consent],
        on_signals: bool = False,
    ) -> None:
        """With `ways` None, they are still being looked for. `on_signals` is for such a leg of a plan."""
        (mark, ink), headline = _BANNERS[result.outcome], HEADLINES[result.outcome]
        if on_signals:
            mark, ink, headline = "traffic-light-outline", Ink.MUTED, "Refused: this leg goes on signals"
        elif wanting_ticks:
            mark, ink = "checkbox-blank-outline", Ink.DOUBT
            headline = f"Refused until you tick {listed(wanting_ticks)}"
        headline = f"Preview: {headline}" if preview else headline
        self.banner.say(mark, ink, headline, f"{Briefing(result).movement}.", hollow=preview)
        alone, groups = to_confirm(result)
        barring = [*(finding for finding in result.findings if finding.effect is Effect.REFUSE), *alone]
        barred = result.outcome is not Outcome.PERMITTED
        instructions = [finding for finding in result.findings if finding.effect is Effect.INSTRUCT]
        self.ways = {_way_row(way): way for way in ways or ()}
        offered = [_LOOKING] if ways is None else self.ways
        steps = {f: step for f in result.findings if not preview and (step := step_of(f))}
        ticks = {finding: self._here(_step_row(finding, step)) for finding, step in steps.items()}
        self.steps = {ticks[finding]: step for finding, step in steps.items()}
        asked = [None if preview or finding in steps else report_for(finding) for finding in barring]
        rows = [
            ticks.get(finding) or self._here(_row(finding, report is not None))
            for finding, report in zip(barring, asked, strict=True)
        ]
        self.reports = {row: report for row, report in zip(rows, asked, strict=True) if report}
        self.consents = {}
        for at, finding in enumerate(() if preview else barring):
            if finding not in steps and (consent := consents.get(match_of(finding).subject or "")):
                rows[at] = self._here(_row(replace(finding, remedy=f"{finding.remedy} {consent.offer}")))
                if not consent.hidden:
                    self.consents[rows[at]] = consent
        group_rows = _group_rows(groups, preview)
        self.groups = {} if preview else group_rows
        rows += group_rows
        self._ways_at = min(len(rows), _BEFORE_THE_WAYS)
        rows[_BEFORE_THE_WAYS:_BEFORE_THE_WAYS] = offered
        rows += [self._here(_row(finding)) for finding in result.explanations]
        rows += [ticks[finding] for finding in instructions if finding in steps]
        if barred:
            rows.append(Row("dots-horizontal", Ink.MUTED, "", "If it becomes permitted, these will apply:"))
        told = (self._here(_row(finding)) for finding in instructions if finding not in steps)
        rows += [replace(row, ink=Ink.MUTED) if barred else row for row in told]
        rows += [Row("alert-circle-outline", Ink.MUTED, assumption) for assumption in result.assumptions]
        if result.not_checked and not barred:
            missing = f"Not checked, for want of data: {listed(result.not_checked)}."
            rows.append(Row("alert-circle-outline", Ink.MUTED, missing))
        self.findings.show_rows(rows)

    def _here(self, row: Row) -> Row:
        return row if self._explained else replace(row, why="")

    @property
    def is_looking(self) -> bool:
        return _LOOKING in self.findings.rows

    def show_ways(self, ways: list[WayForward]) -> None:
        """They take the place of any that the verdict on show had."""
        rows, chosen, at = self.findings.rows, self.findings.chosen, self._ways_at
        after = at + (self.is_looking or len(self.ways))
        self.ways = {_way_row(way): way for way in ways}
        self.findings.show_rows(rows := [*rows[:at], *self.ways, *rows[after:]])
        if chosen in rows:
            self.findings.setCurrentRow(rows.index(chosen))

    def withdraw(self) -> None:
        """Takes the verdict off the screen, wherever it is repeated."""
        for widget in (self, *self.banner.repeaters):
            widget.hide()
