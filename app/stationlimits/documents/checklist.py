"""The unsignalled movement checklist."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import accumulate, groupby

from reportlab.graphics.shapes import Drawing, Polygon, PolyLine
from reportlab.lib.colors import black, grey, white
from reportlab.lib.enums import TA_CENTER, TA_RIGHT
from reportlab.lib.units import mm
from reportlab.platypus import CondPageBreak, Flowable, Spacer, Table

from stationlimits.authority.briefing import Assurance, Briefing, cancelling_words
from stationlimits.authority.indicated import indicated_words
from stationlimits.authority.path_words import path_words
from stationlimits.authority.permit_facts import sets_back
from stationlimits.authority.to_confirm import to_confirm
from stationlimits.authority.verdict import ADVICE, HEADLINES, Outcome, Verdict, measures_of, rulebook_of
from stationlimits.diagram.geometry import Geometry
from stationlimits.diagram.labels import Labels
from stationlimits.diagram.overlay import overlay_of
from stationlimits.diagram.picture import Picture
from stationlimits.documents.own_form import SIZES, extra_fields, footer_of, letterhead
from stationlimits.documents.paper import Paper, paragraph, stamp, table
from stationlimits.documents.strips import Strips
from stationlimits.documents.typeface import REGULAR, text_length
from stationlimits.knowledge.rules.our_railway import Form
from stationlimits.knowledge.rules.rulebook import Effect
from stationlimits.support.errors import listed

_PADDED = [(side + "PADDING", (0, 0), (-1, -1), 6) for side in ("LEFT", "RIGHT")]
_CLOSE = [(side + "PADDING", (0, 0), (-1, -1), 1) for side in ("TOP", "BOTTOM")]
_INDICATED = "Brackets say which states a feed showed, and when they arrived. Each assurance is still yours."
_TICK = 5.5 * mm
_HEADING = 26 * mm
_ASSURANCE_SIZE = 9
_MOST_IN_ONE_COLUMN = 23
# Letters. Columns cannot run on to another page, as a longer call might need to.
_MOST_SAID_IN_COLUMNS = 2500


@dataclass(frozen=True)
class Issue:
    """What the register adds to a checklist. `ticked` is whether its assurances were ticked on screen."""

    number: int
    controller: str
    checked_by: str
    ticked: bool
    # The register has a driver's name only once the authority has been read back.
    driver: str = ""


def checklist_pdf(
    verdicts: Sequence[Verdict],
    *,
    training: bool = False,
    when: datetime | None = None,
    fictional: bool = False,
    issue: Issue | None = None,
) -> bytes:
    form = rulebook_of(verdicts[0]).ours.form if verdicts else Form()
    paper = Paper("Unsignalled movement checklist", SIZES[form.paper])
    when = when or datetime.now().astimezone()
    for verdict in verdicts:
        sheet = _Checklist(verdict, paper.column, training, when, fictional, issue)
        footer = f"{footer_of(sheet.form)} {ADVICE} Rules: {'; '.join(verdict.editions)}.".lstrip()
        paper.add(sheet.story(paper.column), sheet.heading(), footer, sheet.story)
    return paper.finish()


def _tick_box(ticked: bool = False) -> Drawing:
    box = Drawing(11, 11, initialFontName=REGULAR)
    box.add(Polygon([0.5, 0, 11, 0, 11, 10.5, 0.5, 10.5], fillColor=None, strokeColor=black, strokeWidth=0.9))
    if ticked:
        box.add(PolyLine([2.5, 5.5, 5, 2.5, 9.5, 9], strokeWidth=1.5))
    return box


def _size_to_fit(text: str, largest: float, width: float) -> float:
    return max(12, min(largest, width / (0.68 * max(1, len(text)))))


@dataclass
class _Checklist:
    """The parts of one verdict's checklist, or of its sheet of reasons if it is not permitted."""

    verdict: Verdict
    width: float
    training: bool
    when: datetime
    fictional: bool
    issue: Issue | None

    def __post_init__(self) -> None:
        self.briefing = Briefing(self.verdict, self.issue.number if self.issue else None)
        self.form = self.briefing.ours.form
        self.permitted = self.verdict.outcome is Outcome.PERMITTED
        self.checklist, self.script = self.briefing.checklist(), self.briefing.script()
        # A tick box in a second column is easier to miss, so columns are only for a page that needs them.
        self.crowded = len(self.checklist) + len(self.script) > _MOST_IN_ONE_COLUMN
        self.diagram = list(self._diagram())

    def heading(self) -> list[Flowable]:
        """The banners are on every page, so that a loose sheet cannot be mistaken for an authority."""
        briefing = self.briefing
        title = "Unsignalled movement checklist" if self.permitted else "Unsignalled movement: reasons"
        title = f"Authority {self.issue.number}: unsignalled movement" if self.issue else title
        station = briefing.station + (" (fictional example)" if self.fictional else "")
        where = paragraph(f"{station}, train {briefing.train}", 10, bold=True, alignment=TA_RIGHT)
        row = [paragraph(title, 15, bold=True), [where, paragraph(stamp(self.when), 9, alignment=TA_RIGHT)]]
        parts = letterhead(self.form, self.width)
        parts += [table([row], [self.width * 0.55, self.width * 0.45]), Spacer(1, 3)]
        if self.training:
            parts += [self._banner("TRAINING COPY: NOT AN AUTHORITY FOR A REAL MOVEMENT", 14), Spacer(1, 3)]
        if not self.permitted:
            parts += [self._banner(f"{self.verdict.outcome.upper()}: NOT AN AUTHORITY", 24), Spacer(1, 3)]
        return parts

    def _banner(self, words: str, size: float) -> Table:
        text = paragraph(words, size, bold=True, alignment=TA_CENTER, textColor=white)
        room = [(side + "PADDING", (0, 0), (-1, -1), size / 3) for side in ("TOP", "BOTTOM")]
        return table([[text]], [self.width], ("BACKGROUND", (0, 0), (-1, -1), black), *room)

    def story(self, width: float) -> list[Flowable]:
        self.width = width
        return list(self._parts())

    def _parts(self) -> Iterator[Flowable]:
        if self.permitted:
            yield self._train_and_limit()
        else:
            yield paragraph(f"{self.briefing.movement}.", 11, lead="Movement tested:", spaceBefore=3)
            yield paragraph("Do not authorise this movement.", 11, bold=True)
        yield from self._particulars()
        yield from self.diagram
        if self.permitted:
            yield from self._section("1. Confirm and tick each assurance", self._assurances())
            yield from self._section("2. Say", self._script(), self._said_in_columns)
            yield from self._section("3. Read-back", self._read_back())
            yield from extra_fields(self.form, self.width)
            yield self._cancelling()
        else:
            yield from self._reasons()

    def _train_and_limit(self) -> Table:
        briefing = self.briefing
        widths = (self.width * 0.38, self.width * 0.62)
        passing = ", ".join(briefing.name(signal.id) for signal in briefing.passed_at_stop)
        way = f"SET BACK, {briefing.direction}" if sets_back(briefing.measures) else briefing.direction
        rows = [
            [paragraph("TRAIN", 11, bold=True), paragraph(briefing.limit_kind, 11, lead="LIMIT:")],
            [
                paragraph(briefing.train, _size_to_fit(briefing.train, 38, widths[0] - 14), bold=True),
                paragraph(
                    briefing.limit_name, _size_to_fit(briefing.limit_name, 46, widths[1] - 14), bold=True
                ),
            ],
            [
                paragraph(f"from {briefing.start}", 10, lead=f"{way} direction"),
                paragraph(
                    f"Pass at STOP: {passing or 'no signal'}. No faster than {briefing.speed}.", 10, True
                ),
            ],
        ]
        frame = [("BOX", (0, 0), (-1, -1), 2, black), ("LINEAFTER", (0, 0), (0, -1), 2, black)]
        room = [("TOPPADDING", (0, 0), (-1, 0), 4), ("BOTTOMPADDING", (0, -1), (-1, -1), 4)]
        room += [("TOPPADDING", (0, 1), (-1, 1), -4), ("BOTTOMPADDING", (0, 1), (-1, 1), 0)]
        return table(rows, widths, *_PADDED, *frame, *room, ("VALIGN", (0, 1), (-1, 1), "MIDDLE"))

    def _particulars(self) -> Iterator[Flowable]:
        verdict, request = self.verdict, self.briefing.measures.request
        path = f"{path_words(verdict)}.{' A shunt.' * request.shunt}{' Propelling.' * request.propelling}"
        yield Spacer(1, 4)
        if self.permitted:
            yield paragraph(f"Path: {path}", 9, lead=f"{HEADLINES[verdict.outcome]}.")
        else:
            yield paragraph(path, 9, lead="Path:")
        if request.reason or self.permitted:
            yield paragraph(
                request.reason or "_" * 100, 9, lead="Reason:", spaceBefore=0 if request.reason else 5
            )
        given = [f"visibility {request.visibility:g} m"] if request.visibility is not None else []
        given += [f"speed {request.speed:g} km/h"] if request.speed is not None else []
        given += [f"procedure “{request.procedure}”"] if request.procedure else []
        if given:
            yield paragraph("; ".join(given) + ".", 9, lead="Entered:")
        if verdict.explanations:
            yield paragraph(" ".join(finding.message for finding in verdict.explanations), 9, lead="Note:")
        if verdict.not_checked and self.permitted:
            yield paragraph(f"{listed(verdict.not_checked)}.", 8, lead="Not checked, for want of data:")
        if self.permitted and self.briefing.measures.situation.indicated:
            yield paragraph(_INDICATED, 8, lead="Indicated:")
        if verdict.assumptions:
            yield paragraph(" ".join(verdict.assumptions), 8, lead="Assumed:")

    def _diagram(self) -> Iterator[Flowable]:
        measures, overlay = measures_of(self.verdict), overlay_of(self.verdict)
        # An automatic signal that is to be passed at STOP is drawn so, as the call says.
        at_stop = {signal.id: measures.situation.signal(signal.id) for signal in self.briefing.passed_at_stop}
        picture = Picture(
            measures.analysis,
            replace(measures.situation, stated={**measures.situation.stated, **at_stop}),
            Labels(Geometry(measures.layout), ends=self.briefing.ours.directions),
        )
        height = (42 if self.permitted else 60) * mm
        overlay = replace(overlay, named=() if measures.target else (measures.request.journey.to,))
        strips = Strips(picture, overlay, self.briefing.things_named, self.width, height)
        for drawing in strips.drawings:
            drawing.hAlign = "CENTER"
            yield from (Spacer(1, 4), drawing)
        yield paragraph(strips.key, 7.5, alignment=TA_CENTER, spaceBefore=2)

    def _section(self, title: str, body: Table, whole: bool = False) -> Iterator[Flowable]:
        """A body that stays `whole` takes its heading with it to the next page."""
        yield CondPageBreak(body.wrap(self.width, 1000)[1] + 10 * mm if whole else 28 * mm)
        yield Spacer(1, 4)
        rule = ("LINEBELOW", (0, 0), (-1, 0), 0.8, black)
        yield table([[paragraph(title, 11, bold=True)]], [self.width], rule)
        yield Spacer(1, 2)
        yield body

    def _assurances(self) -> Table:
        """Each group's heading stands in the margin, beside its first line."""
        rows: list[list[object]] = []
        rules = []
        for group, assurances in groupby(self.checklist, lambda assurance: assurance.group):
            rules += [("LINEABOVE", (0, len(rows)), (-1, len(rows)), 0.25, grey)] if rows else []
            for n, line in enumerate(self._lines(list(map(self._marked, assurances)))):
                rows.append(["" if n else paragraph(group, 8.5, bold=True), line])
        tight = [*_CLOSE, *((side + "PADDING", (1, 0), (1, -1), 0) for side in ("TOP", "BOTTOM"))]
        return table(rows, [_HEADING, self.width - _HEADING], *rules, *tight, splitInRow=1)

    def _marked(self, assurance: Assurance) -> str:
        mark = indicated_words(self.verdict, assurance)
        return f"{assurance.text} [{mark}]" if mark else assurance.text

    def _lines(self, assurances: list[str]) -> Iterator[Table]:
        """One assurance to a line, except that short ones share lines on a crowded page."""
        width, ticked = self.width - _HEADING, bool(self.issue and self.issue.ticked)

        def fitting(words: str) -> int:
            return int(width // (text_length(words, _ASSURANCE_SIZE) + _TICK + 5))

        for short, each in groupby(assurances, lambda words: fitting(words) > 1):
            run = list(each)
            columns = min(3, len(run), *map(fitting, run)) if short and self.crowded else 1
            depth = -(-len(run) // columns)
            for row in range(depth):
                cells = [(_tick_box(ticked), paragraph(words, _ASSURANCE_SIZE)) for words in run[row::depth]]
                widths = [_TICK, width / columns - _TICK] * len(cells)
                yield table([[part for cell in cells for part in cell]], widths, *_CLOSE, splitInRow=1)

    def _cancelling(self) -> Flowable:
        briefing = self.briefing
        number = self.issue.number if self.issue else None
        words = cancelling_words(rulebook_of(self.verdict), briefing.train, briefing.station, number)
        return paragraph(" ".join(f"“{line}”" for line in words), 7.5, lead="To cancel, say:", spaceBefore=2)

    @property
    def _said_in_columns(self) -> bool:
        return self.crowded and len(self.script) > 1 and sum(map(len, self.script)) <= _MOST_SAID_IN_COLUMNS

    def _script(self) -> Table:
        script, limit = self.script, self.briefing.limit_line
        size = 9 if self.crowded else 10
        rows = [
            [paragraph(f"{n}.", size), paragraph(line, size, line == limit)]
            for n, line in enumerate(script, 1)
        ]
        number = _TICK + 4
        if not self._said_in_columns:
            return table(rows, [number, self.width - number], *_CLOSE, splitInRow=1)
        widths = [number, self.width / 2 - number - 4]
        heights = list(accumulate(words.wrap(widths[1] - 4, 1000)[1] + 2 for _, words in rows))
        half = min(range(1, len(rows)), key=lambda n: abs(heights[n - 1] - heights[-1] / 2 - 1))
        columns = [table(column, widths, *_CLOSE) for column in (rows[:half], rows[half:])]
        return table([columns], [self.width / 2] * 2, *_CLOSE)

    def _read_back(self) -> Table:
        correct = paragraph("The driver repeated it correctly and I confirmed it. Nobody moves before that.")
        blanks = {"Number": 9, "Time given": 11, "Driver": 20, "Network Controller": 20, "Signature": 21}
        blanks["Fulfilled or cancelled at"] = 100 - sum(blanks.values())
        filled = {}
        if issue := self.issue:
            names = issue.controller + (f", checked by {issue.checked_by}" if issue.checked_by else "")
            filled = {
                "Number": str(issue.number),
                "Time given": f"{self.when:%H:%M}",
                "Driver": issue.driver,
                "Network Controller": names,
            }
        lines = table(
            [[[paragraph(words, 7.5), paragraph(filled.get(words, ""), 9.5, bold=True)] for words in blanks]],
            [self.width * share / 100 for share in blanks.values()],
            ("GRID", (0, 0), (-1, -1), 0.5, black),
            *_PADDED,
            minRowHeights=[10 * mm],
        )
        return table(
            [[_tick_box(), correct], [lines, ""]], [_TICK, self.width - _TICK], ("SPAN", (0, 1), (1, 1))
        )

    def _reasons(self) -> Iterator[Flowable]:
        alone, groups = to_confirm(self.verdict)
        refusals = [
            (f.message, f.remedy, f.source) for f in self.verdict.findings if f.effect is Effect.REFUSE
        ]
        unknowns = [(f.message, f.remedy, f.source) for f in alone]
        unknowns += [(f"{group.place}.", group.words, group.source) for group in groups]
        for title, reasons in (("Why it is refused", refusals), ("What must be confirmed", unknowns)):
            if reasons:
                rows = [
                    [paragraph(words, 10, lead=lead), paragraph(source, 8.5, alignment=TA_RIGHT)]
                    for lead, words, source in reasons
                ]
                lines = ("LINEBELOW", (0, 0), (-1, -1), 0.25, black)
                yield from self._section(
                    title, table(rows, [self.width * 0.78, self.width * 0.22], lines, splitInRow=1)
                )
