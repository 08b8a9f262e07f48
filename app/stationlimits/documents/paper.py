"""What every printout shares: the typeface, safe text, and pages that know how many they are."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache
from html import escape
from io import BytesIO
from typing import Any

import font_roboto
from reportlab.lib.pagesizes import A4
from reportlab.lib.styles import ParagraphStyle
from reportlab.lib.units import mm
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Flowable, Frame, KeepInFrame, Paragraph, Table
from reportlab.platypus.doctemplate import LayoutError

REGULAR, BOLD = "Roboto", "Roboto-Bold"
MARGIN = 13 * mm
_SMALLEST_SCALE = 0.88
_LONGEST_ZONE = 5
_TIGHT = [
    ("FONTNAME", (0, 0), (-1, -1), REGULAR),
    ("VALIGN", (0, 0), (-1, -1), "TOP"),
    ("LEFTPADDING", (0, 0), (-1, -1), 0),
    ("RIGHTPADDING", (0, 0), (-1, -1), 4),
    ("TOPPADDING", (0, 0), (-1, -1), 1.5),
    ("BOTTOMPADDING", (0, 0), (-1, -1), 1.5),
]


@cache
def _letters() -> frozenset[int]:
    font = TTFont(REGULAR, font_roboto.font_files["Roboto"])
    pdfmetrics.registerFont(font)
    pdfmetrics.registerFont(TTFont(BOLD, font_roboto.font_files["RobotoBold"]))
    pdfmetrics.registerFontFamily(REGULAR, normal=REGULAR, bold=BOLD, italic=REGULAR, boldItalic=BOLD)
    return frozenset(font.face.charToGlyph)


def printable(text: str) -> str:
    """A letter that the typeface lacks prints as its code, so that it is never silently lost."""
    letters = _letters()
    return "".join(c if ord(c) in letters and c.isprintable() else f"[U+{ord(c):04X}]" for c in text)


def paragraph(text: str, size: float = 9.5, bold: bool = False, lead: str = "", **style: Any) -> Paragraph:
    """Plain text, after an optional bold lead. Neither is ever read as markup."""
    markup = (f"<b>{escape(printable(lead), False)}</b> " if lead else "") + escape(printable(text), False)
    font = BOLD if bold else REGULAR
    return Paragraph(markup, ParagraphStyle("", fontName=font, fontSize=size, leading=size * 1.22, **style))


def table(rows: Sequence[Sequence[Any]], widths: Sequence[float], *style: Any, **options: Any) -> Table:
    return Table([list(row) for row in rows], list(widths), style=[*_TIGHT, *style], **options)


def stamp(when: datetime) -> str:
    """Windows spells a zone's name out, too long for a heading, so its offset is given instead."""
    zone, offset = when.tzname() or "", f"{when:%z}"
    if offset and not (zone.isalpha() and len(zone) <= _LONGEST_ZONE):
        zone = f"UTC{offset[:3]}:{offset[3:5]}"
    return f"{when.day} {when:%b %Y, %H:%M} {zone}"


class RoomFor(Flowable):
    """Starts a new page unless this much is left, so that a heading never ends a page alone."""

    def __init__(self, needed: float) -> None:
        super().__init__()
        self.needed = self.left = needed

    def split(self, width: float, height: float) -> list[Flowable]:
        self.left = height
        return []


class Paper:
    """A PDF of one or more documents, each with its own page numbers."""

    def __init__(self, title: str, size: tuple[float, float] = A4) -> None:
        _letters()
        self.width, self.height = size
        self.column = self.width - 2 * MARGIN
        self._buffer = BytesIO()
        options: dict[str, Any] = {"initialFontName": REGULAR, "lang": "en-AU"}
        self.canvas = Canvas(self._buffer, pagesize=size, **options)
        self.canvas.setTitle(title)
        self.canvas.setCreator("Station Limits")
        self.canvas.setAuthor("")
        self.canvas.setSubject("")
        self._documents = 0

    def add(self, story: Sequence[Flowable], heading: Callable[[], Sequence[Flowable]], footer: str) -> None:
        """Set a story on as many pages as it needs, under a heading that each page repeats."""
        self._documents += 1
        waiting, page = list(story), 0
        while waiting:
            page += 1
            note = paragraph(footer, 7.5)
            note_height = note.wrap(self.column - 24 * mm, self.height)[1]
            bottom = MARGIN - 4 * mm
            note.drawOn(self.canvas, MARGIN, bottom)
            self.canvas.setLineWidth(0.4)
            rule = bottom + note_height + 3
            self.canvas.line(MARGIN, rule, self.width - MARGIN, rule)
            self.canvas.doForm(f"page{self._documents}x{page}")
            frame = Frame(MARGIN, rule + 3, self.column, self.height - MARGIN - rule, 0, 0, 0, 0)
            for flowable in heading():
                frame.add(flowable, self.canvas)
            if page == 1:
                waiting = self._squeezed(frame, waiting)
            self._fill(frame, waiting)
            self.canvas.showPage()
        # Each page names a form for its number, which is drawn now that the total is known.
        for number in range(1, page + 1):
            self.canvas.beginForm(f"page{self._documents}x{number}")
            self.canvas.setFont(BOLD, 8.5)
            self.canvas.drawRightString(self.width - MARGIN, MARGIN - 3 * mm, f"Page {number} of {page}")
            self.canvas.endForm()

    def _squeezed(self, frame: Frame, story: list[Flowable]) -> list[Flowable]:
        """A story that is only just too long for one page is set a little smaller."""
        room, parts = RoomFor(0), [part for part in story if not isinstance(part, RoomFor)]
        frame.split(room, self.canvas)
        heights = (
            p.wrapOn(self.canvas, self.column, self.height)[1] + p.getSpaceBefore() + p.getSpaceAfter()
            for p in parts
        )
        height = 0.0
        for each in heights:
            height += each
            if height * _SMALLEST_SCALE > room.left:
                return story
        return (
            parts if height <= room.left else [KeepInFrame(self.column, room.left - 1, parts, mode="shrink")]
        )

    def _fill(self, frame: Frame, waiting: list[Flowable]) -> None:
        placed = 0
        while waiting:
            if isinstance(room := waiting[0], RoomFor):
                # The frame has no public way to ask how much is left; trying to split tells it.
                frame.split(room, self.canvas)
                if placed and room.left < room.needed:
                    return
            elif not frame.add(waiting[0], self.canvas):
                parts = frame.split(waiting[0], self.canvas)
                if not parts or not frame.add(parts[0], self.canvas):
                    if not placed:
                        raise LayoutError("Something is too large for a page.")
                    return
                waiting[0:1] = parts
            del waiting[0]
            placed += 1

    def finish(self) -> bytes:
        self.canvas.save()
        return self._buffer.getvalue()
