"""What every printout shares: text that is never read as markup, and numbered pages."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import datetime
from html import escape
from io import BytesIO
from typing import Any

from reportlab.graphics.shapes import Drawing
from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    PageBreak,
    PageTemplate,
    Paragraph,
    Spacer,
    Table,
)

from stationlimits.documents.typeface import BOLD, REGULAR, load_typeface, printable

BOXED = ("GRID", (0, 0), (-1, -1), 0.5, "black"), ("LEFTPADDING", (0, 0), (-1, -1), 5)
_MARGIN = 13 * mm
_FOOTER_BOTTOM = 9 * mm
_GAP = 3
_SMALLEST_SCALE = 0.86
_LONGEST_ZONE = 5
_Wider = Callable[[float], Sequence[Flowable]]
_TIGHT = [
    ("FONTNAME", (0, 0), (-1, -1), REGULAR),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LEFTPADDING", (0, 0), (-1, -1), 0),
    ("RIGHTPADDING", (0, 0), (-1, -1), 4),
    ("TOPPADDING", (0, 0), (-1, -1), 1.5),
    ("BOTTOMPADDING", (0, 0), (-1, -1), 1.5),
]


def paragraph(text: str, size: float = 9.5, bold: bool = False, lead: str = "", **style: Any) -> Paragraph:
    """Makes a paragraph of plain text, after an optional bold lead. Neither is ever read as markup."""
    markup = (f"<b>{escape(printable(lead), False)}</b> " if lead else "") + escape(printable(text), False)
    font = BOLD if bold else REGULAR
    return Paragraph(markup, ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.22, **style))


def table(rows: Sequence[Sequence[Any]], widths: Sequence[float], *style: Any, **options: Any) -> Table:
    """Makes a table with little padding. It is set left, or a page that is shrunk to fit would centre it."""
    return _Table(
        [list(row) for row in rows], list(widths), style=[*_TIGHT, *style], hAlign="LEFT", **options
    )


def page_heading(title: str, note: str, width: float, title_share: float = 0.7) -> list[Flowable]:
    """Makes the usual heading of a page: its title, and a note such as the date on the right."""
    row = [paragraph(title, 17, bold=True), paragraph(note, 10, alignment=TA_RIGHT)]
    return [table([row], [width * title_share, width * (1 - title_share)]), Spacer(1, 4)]


def subheading(words: str, size: float, room: float, before: float = 9, after: float = 2) -> list[Flowable]:
    """Makes a heading that starts a new page unless `room` is left, so that it never ends a page alone."""
    return [CondPageBreak(room), paragraph(words, size, bold=True, spaceBefore=before, spaceAfter=after)]


def kept_together(parts: Sequence[Flowable], width: float) -> list[Flowable]:
    """Starts a new page unless all the parts fit on this one."""
    whole = [part for part in parts if not isinstance(part, CondPageBreak)]
    height = sum(_height(part, width) for part in whole)
    return [CondPageBreak(min(height, A4[1] - 4 * _MARGIN)), *whole]


def signature_boxes(labels: Sequence[tuple[str, str]], width: float) -> list[Flowable]:
    """Makes a row of two boxes for each pair of labels. They stay on one page, with a line below them."""
    rows, height = [[paragraph(words, 8.5) for words in pair] for pair in labels], 13 * mm
    boxes = table(rows, [width / 2] * 2, *BOXED, minRowHeights=[height] * len(rows))
    return [CondPageBreak(height * (len(rows) + 1)), Spacer(1, 12), boxes]


def stamp(when: datetime) -> str:
    """Writes a date and time. Windows spells a zone's name out at length, so its offset is given instead."""
    zone, offset = when.tzname() or "", f"{when:%z}"
    if offset and not (zone.isalpha() and len(zone) <= _LONGEST_ZONE):
        zone = f"UTC{offset[:3]}:{offset[3:5]}"
    return f"{when.day} {when:%b %Y, %H:%M} {zone}"


class Paper:
    """A PDF of one or more documents. Each starts a new page and has its own page numbers."""

    def __init__(self, title: str, size: tuple[float, float] = A4) -> None:
        load_typeface()
        self.column = size[0] - 2 * _MARGIN
        self._buffer = BytesIO()
        about: dict[str, Any] = {"title": title, "creator": "Station Limits", "author": "", "subject": ""}
        self._pdf = BaseDocTemplate(
            self._buffer, pagesize=size, initialFontName=REGULAR, lang="en-AU", **about
        )
        self._story: list[Flowable] = []

    def add(
        self, story: Sequence[Flowable], heading: Sequence[Flowable], footer: str, wider: _Wider | None = None
    ) -> None:
        """Adds a document. The heading and the footer are repeated on each of its pages.

        `wider` makes the story again for a greater width, so that it still fills a page that is set smaller.
        """
        name = f"document{len(self._pdf.pageTemplates)}"
        page = _Page(name, self._pdf.pagesize, heading, footer)
        self._pdf.addPageTemplates(page)
        if self._story:
            self._story.append(PageBreak(name))
        self._story += _on_one_page_if_close(story, self.column, page.room, wider)

    def finish(self) -> bytes:
        self._pdf.build(self._story, canvasmaker=_NumberedCanvas)
        return self._buffer.getvalue()


class _Table(Table):
    def split(self, availWidth: float, availHeight: float) -> list[Any]:
        """ReportLab finds nothing to split in a row that overruns a page by no more than its padding."""
        return super().split(availWidth, availHeight) or super().split(availWidth, availHeight - 2 * mm)


class _Page(PageTemplate):
    """The page of one document: its heading, its footer, and a frame between them for the story."""

    def __init__(
        self, name: str, size: tuple[float, float], heading: Sequence[Flowable], footer: str
    ) -> None:
        self._heading, self._footer = heading, paragraph(footer, 7.5)
        self._column, self._top = size[0] - 2 * _MARGIN, size[1] - _MARGIN + _GAP
        self._rule = _FOOTER_BOTTOM + self._footer.wrap(self._column - 24 * mm, size[1])[1] + _GAP
        self.room = self._top - sum(_height(part, self._column) for part in heading) - self._rule - _GAP
        super().__init__(name, [Frame(_MARGIN, self._rule + _GAP, self._column, self.room, 0, 0, 0, 0)])

    def beforeDrawPage(self, canv: Any, doc: BaseDocTemplate) -> None:
        self._footer.drawOn(canv, _MARGIN, _FOOTER_BOTTOM)
        canv.setLineWidth(0.4)
        canv.line(_MARGIN, self._rule, _MARGIN + self._column, self._rule)
        canv.number_page(self.id)
        Frame(_MARGIN, 0, self._column, self._top, 0, 0, 0, 0).addFromList(list(self._heading), canv)


class _NumberedCanvas(Canvas):
    """A canvas that prints "Page n of m". Each page names a form, which is filled in once m is known."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self._right = options["pagesize"][0] - _MARGIN
        self._page_counts: Counter[str] = Counter()

    def number_page(self, document: str) -> None:
        self._page_counts[document] += 1
        self.doForm(f"{document}page{self._page_counts[document]}")

    def save(self) -> None:
        for document, count in self._page_counts.items():
            for number in range(1, count + 1):
                self.beginForm(f"{document}page{number}")
                self.setFont(BOLD, 8.5)
                self.drawRightString(self._right, _FOOTER_BOTTOM + mm, f"Page {number} of {count}")
                self.endForm()
        super().save()


def _height(part: Flowable, width: float) -> float:
    return part.wrap(width, A4[1])[1] + part.getSpaceBefore() + part.getSpaceAfter()


class _Smaller(Flowable):
    """A part of a story, set smaller."""

    def __init__(self, part: Flowable, scale: float) -> None:
        super().__init__()
        self._part, self._scale = part, scale
        self.spaceBefore, self.spaceAfter = part.getSpaceBefore() * scale, part.getSpaceAfter() * scale

    def wrap(self, aW: float, aH: float) -> tuple[float, float]:
        return aW, self._part.wrap(aW / self._scale, A4[1])[1] * self._scale

    def draw(self) -> None:
        self.canv.scale(self._scale, self._scale)
        self._part.drawOn(self.canv, 0, 0)


def _on_one_page_if_close(
    story: Sequence[Flowable], width: float, room: float, wider: _Wider | None
) -> Sequence[Flowable]:
    """A story that fits one page needs no breaks, and one that is only just too long is set smaller.

    A drawing keeps its size, since its type is already the smallest that can be read.
    """
    parts = [part for part in story if not isinstance(part, CondPageBreak)]
    drawn, words = sum(_height(part, width) for part in parts if isinstance(part, Drawing)), 0.0
    for part in (part for part in parts if not isinstance(part, Drawing)):
        words += _height(part, width)
        # Smaller type also takes fewer lines, and a wider story more columns.
        if drawn + words * _SMALLEST_SCALE ** (3 if wider else 2) > room:
            return story
    if drawn + words <= room:
        return parts
    enough = max(_SMALLEST_SCALE, (room - 1 - drawn) / words)
    for scale in dict.fromkeys([enough**0.5, enough, _SMALLEST_SCALE]):
        again = (
            part for part in (wider(width / scale) if wider else story) if not isinstance(part, CondPageBreak)
        )
        parts = [part if isinstance(part, Drawing) else _Smaller(part, scale) for part in again]
        if sum(_height(part, width) for part in parts) <= room:
            return parts
    return wider(width) if wider else story
