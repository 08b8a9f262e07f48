"""The parts of the checklist that are the railway's own. Each has a fixed place and a bounded size."""

from io import BytesIO

from reportlab.lib.enums import TA_RIGHT
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Image, Spacer

from stationlimits.documents.paper import BOXED, paragraph, table
from stationlimits.knowledge.rules.our_railway import Form, PaperSize

SIZES = {PaperSize.A4: A4, PaperSize.LETTER: LETTER}
_LOGO = (40 * mm, 11 * mm)
_NUMBER = 45 * mm
_MOST_ACROSS = 4


def letterhead(form: Form, width: float) -> list[Flowable]:
    if not (form.logo or form.heading or form.number):
        return []
    row: list[Flowable] = [
        paragraph(form.heading, 11, bold=True),
        paragraph(form.number, 9, alignment=TA_RIGHT),
    ]
    widths = [width - _NUMBER, _NUMBER]
    if form.logo:
        logo = Image(BytesIO(form.logo), *_LOGO, kind="proportional", hAlign="LEFT")
        taken = logo.wrap(*_LOGO)[0] + 3 * mm
        row, widths = [logo, *row], [taken, widths[0] - taken, _NUMBER]
    style = ("VALIGN", (0, 0), (-1, -1), "MIDDLE"), ("LINEBELOW", (0, 0), (-1, -1), 0.4, "black")
    return [table([row], widths, *style), Spacer(1, 2)]


def extra_fields(form: Form, width: float) -> list[Flowable]:
    """Makes the railway's extra boxes, which are filled in by hand."""
    half = -(-len(form.fields) // 2)
    rows = [form.fields[:half], form.fields[half:]] if len(form.fields) > _MOST_ACROSS else [form.fields]
    return [
        table(
            [[paragraph(label, 7.5) for label in row]],
            [width / len(row)] * len(row),
            *BOXED,
            minRowHeights=[9 * mm],
        )
        for row in rows
        if row
    ]


def footer_of(form: Form) -> str:
    """Returns the railway's footer with a full stop, since the tool's own words follow it."""
    return form.footer + "." * form.footer[-1:].isalnum()
