"""The station limits diagram, with its table of limits, as PDF and SVG."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from math import ceil
from textwrap import wrap
from xml.etree.ElementTree import Element, SubElement, tostring

from reportlab.lib.colors import black
from reportlab.lib.enums import TA_CENTER
from reportlab.lib.pagesizes import A4, landscape
from reportlab.lib.units import mm
from reportlab.platypus import Flowable, Spacer

from stationlimits.authority.verdict import ADVICE
from stationlimits.diagram.picture import Overlay, Picture
from stationlimits.diagram.shapes import Area, Box, Disc, Ink, Layer, Line, Shape, Text
from stationlimits.documents.figure import closed_up, cropped, grey_of, least_zoom, shows_in, view
from stationlimits.documents.paper import Paper, page_heading, paragraph, stamp, subheading, table
from stationlimits.knowledge.rules.rulebook import shipped_rulebook
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.words import TERRITORY_WORDS, describe, natural_order
from stationlimits.support.errors import InputError, capital

_HEADINGS = ("Limit", "Why it is there", "Track outside")
_HEIGHT = 120 * mm
_MOST_PARTS, _OVERLAP = 8, 0.05
_KEY = "Shaded: station limits. Dashed line: a limit. Points are drawn normal. Not to scale."


@dataclass(frozen=True)
class _Sheet:
    """What the PDF and the SVG both show of one station."""

    title: str
    picture: Picture
    overlay: Overlay
    box: Box
    rows: list[tuple[str, str, str]]
    notes: list[tuple[str, str]]


def _sheets(analysis: LayoutAnalysis, width: float = 0) -> Iterator[_Sheet]:
    """Makes each station's sheet. `width` is the page's room in points, or 0 for full size."""
    layout, whole = analysis.layout, Picture(analysis, None)
    if not layout.stations:
        raise InputError("The layout has no station, so it has no limits to show.")
    for station in layout.stations.values():
        tracks = analysis.limits[station.id].tracks
        picture = closed_up(whole, tracks, width, _HEIGHT) if width else whole
        own = picture.station_box(station.id) if len(layout.stations) > 1 else None
        box = (own or picture.geometry.bounds).grown(20, 60)
        faults = analysis.limit_faults(station.id)
        limits = analysis.limits[station.id]
        named = tuple(end.marker for end in limits.ends)
        overlay = Overlay(faulty=frozenset(fault.subject for fault in faults), named=named)
        notes = [("Not to be relied on:", problem.message) for problem in faults]
        notes += [("Note:", problem.message) for problem in limits.problems if not problem.fault]
        inside = ", ".join(sorted(map(layout.name_of, limits.tracks), key=natural_order))
        notes.append(("Tracks inside:", inside or "none"))
        rows = [
            (describe(layout, end.marker, True), capital(end.reason), layout.name_of(end.outside))
            for end in limits.ends
        ]
        territory = TERRITORY_WORDS[station.territory] if station.territory else "territory not given"
        name = re.sub(r" station$", "", station.name, flags=re.IGNORECASE)
        title = f"{name} station limits ({territory})" + (": NOT TO BE RELIED ON" if faults else "")
        yield _Sheet(title, picture, overlay, box, rows, notes)


def _footer() -> str:
    edition = shipped_rulebook().packs["rule-4011"].edition
    return (
        f"Derived from the layout as drawn, by {edition}. This is not an approved signalling plan. {ADVICE}"
    )


def limits_pdf(analysis: LayoutAnalysis) -> bytes:
    paper = Paper("Station limits diagram", landscape(A4))
    for sheet in _sheets(analysis, paper.column):
        _add_sheet(paper, sheet)
    return paper.finish()


def _parts(sheet: _Sheet, width: float) -> Iterator[Flowable]:
    """The diagram, in overlapping parts if it is too wide to read in one."""
    whole, picture = sheet.box, sheet.picture
    zoom = min(least_zoom(picture), _HEIGHT / whole.height)
    count = min(_MOST_PARTS, ceil(whole.width * zoom / width))
    part = whole.width / count
    for at in range(count):
        box = whole._replace(left=whole.left + at * part, right=whole.left + (at + 1) * part)
        drawing = view(picture, sheet.overlay, box.grown(part * _OVERLAP, 0), width, _HEIGHT)
        if count > 1:
            words = f"Part {at + 1} of {count}, from left to right. The parts overlap."
            yield from subheading(words, 9, drawing.height + 20, before=3)
        yield drawing


def _add_sheet(paper: Paper, sheet: _Sheet) -> None:
    width, when = paper.column, stamp(datetime.now().astimezone())

    rows = [
        [paragraph(words, 10, bold=row is _HEADINGS) for words in row] for row in (_HEADINGS, *sheet.rows)
    ]
    lines = ("LINEBELOW", (0, 0), (-1, -1), 0.4, black)
    story: list[Flowable] = [
        *_parts(sheet, width),
        paragraph(_KEY, 8, alignment=TA_CENTER),
        Spacer(1, 8),
    ]
    if sheet.rows:
        story.append(table(rows, [width * 0.3, width * 0.5, width * 0.2], lines, repeatRows=1))
    story += [paragraph(words, 10, lead=lead, spaceBefore=5) for lead, words in sheet.notes]
    paper.add(story, [*page_heading(sheet.title, when, width, 0.8), Spacer(1, 4)], _footer())


def limits_svg(analysis: LayoutAnalysis) -> bytes:
    """Draws every station in one picture, each under the last."""
    sheets = list(_sheets(analysis))
    width, top = max(1000, *(sheet.box.width for sheet in sheets)), 0.0
    svg = Element("svg", {"xmlns": "http://www.w3.org/2000/svg", "font-family": "Roboto, Arial, sans-serif"})
    SubElement(svg, "rect", width="100%", height="100%", fill="white")

    def write(words: str, x: float, size: float = 15, bold: bool = False) -> None:
        _svg_shape(svg, Text(Layer.LABEL, complex(x, top), words, size, Ink.TEXT, bold), anchor="start")

    for number, sheet in enumerate(sheets):
        top += 36
        write(sheet.title, 20, 24, bold=True)
        shapes = sheet.picture.shapes(sheet.box, sheet.overlay, titles=False)
        box = cropped(shapes, sheet.box)
        # A group, not a nested picture, which simple SVG readers skip. They skip the clip too.
        clip = SubElement(svg, "clipPath", id=f"station{number}")
        SubElement(clip, "polygon", points=" ".join(_numbers(p.real, p.imag) for p in box.corners))
        place = {
            "transform": f"translate({_numbers(20 - box.left, top + 30 - box.top)})",
            "clip-path": f"url(#{clip.get('id')})",
        }
        inner = SubElement(svg, "g", place)
        for shape in (shape for shape in shapes if shows_in(shape, box)):
            _svg_shape(inner, shape)
        top += box.height + 50
        write(_KEY, 20, 13)
        top += 10
        for row in (_HEADINGS, *sheet.rows) if sheet.rows else ():
            cells = [
                wrap(words, int(width * share / 9)) for words, share in zip(row, (0.3, 0.5, 0.2), strict=True)
            ]
            for at in range(max(map(len, cells))):
                top += 22
                for lines, start in zip(cells, (0, 0.3, 0.8), strict=True):
                    write("".join(lines[at : at + 1]), 20 + width * start, bold=row is _HEADINGS)
        top += 10
        for note in (*map(" ".join, sheet.notes), _footer()):
            for line in wrap(note, int(width / 9)):
                top += 22
                write(line, 20)
        top += 20
    svg.attrib |= {
        "viewBox": _numbers(0, 0, width + 40, top),
        "width": _numbers(width + 40),
        "height": _numbers(top),
    }
    return bytes(tostring(svg, encoding="utf-8", xml_declaration=True))


def _numbers(*values: float) -> str:
    return " ".join(f"{value:.1f}".removesuffix(".0") for value in values)


def _paint(ink: Ink | None) -> str:
    return "none" if ink is None else "#" + f"{round(grey_of(ink) * 255):02x}" * 3


def _svg_shape(parent: Element, shape: Shape, anchor: str = "middle") -> None:
    if isinstance(shape, Text):
        place = {"x": _numbers(shape.centre.real), "y": _numbers(shape.centre.imag + shape.size * 0.36)}
        style = {"font-size": _numbers(shape.size), "font-weight": "bold" if shape.bold else "normal"}
        text = SubElement(parent, "text", {**place, **style, "text-anchor": anchor}, fill=_paint(shape.ink))
        text.text = "".join(letter if letter.isprintable() else " " for letter in shape.text)
        return
    if isinstance(shape, Line):
        paint = {"fill": "none", "stroke": _paint(shape.ink), "stroke-width": _numbers(shape.width)}
        paint |= {"stroke-dasharray": _numbers(shape.dash, shape.dash * 0.7)} if shape.dash else {}
    else:
        paint = {
            "fill": _paint(shape.fill),
            "stroke": _paint(shape.outline),
            "stroke-width": f"{shape.outline_width:g}",
        }
    if isinstance(shape, Disc):
        x, y = _numbers(shape.centre.real), _numbers(shape.centre.imag)
        SubElement(parent, "circle", paint, cx=x, cy=y, r=_numbers(shape.radius))
    else:
        points = " ".join(_numbers(point.real, point.imag) for point in shape.points)
        SubElement(parent, "polygon" if isinstance(shape, Area) else "polyline", paint, points=points)
