"""Cells as a spreadsheet puts them on the clipboard, and numbers as its user writes them."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence

from stationlimits.support.errors import InputError, quoted

_FORMULA_STARTS = ("=", "+", "-", "@", "\uff1d", "\uff0b", "\uff0d", "\uff20")
# A spreadsheet would make 010 into 10, 1.10 into 1.1 and 1-2 into a date.
_LOOKS_LIKE_A_NUMBER = re.compile(r"0\d+|\d+([.,/:eE-]\d+)+")
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?")
_FIGURE = re.compile(r"([+-]?)\s*([.,]?\d[\d.,' ]*?)\s*([^\d.,' ]\D*)?")
_GROUPED = r"[1-9]\d{{0,2}}({}\d{{3}})+"
# Each unit, the one that it is stored in, and how many of those it is.
_UNITS = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), ("m", 1.0)),
    **dict.fromkeys(("km/h", "kmh", "kph"), ("km/h", 1.0)),
    **{"km": ("m", 1000.0), "mm": ("m", 0.001), "%": ("%", 1.0), "‰": ("%", 0.1)},
    **{"s": ("s", 1.0), "min": ("s", 60.0)},
}


def _needs_guard(text: str) -> bool:
    return text.lstrip(' "').startswith(_FORMULA_STARTS) or bool(_LOOKS_LIKE_A_NUMBER.fullmatch(text))


def text_cell(text: str) -> str:
    """Text that a spreadsheet will keep as text, and never run as a formula."""
    return f"'{text}" if _needs_guard(text) else text


def unguarded(cell: str) -> str:
    """The text that `text_cell` was given."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else cell


def number_cell(text: str, decimal: str) -> str:
    return text.replace(".", decimal) if _PLAIN_NUMBER.fullmatch(text) else text_cell(text)


def write_cells(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, csv.excel_tab, lineterminator="\n").writerows(rows)
    return text.getvalue()


def read_cells(text: str) -> list[list[str]]:
    """An empty row stays, so that the rows after it keep their places."""
    lines = io.StringIO(text.lstrip("\ufeff").rstrip("\r\n"), newline=None)
    try:
        rows = list(csv.reader(lines, csv.excel_tab, strict=True))
    except csv.Error:
        raise InputError("The clipboard does not hold rows of a table.") from None
    return [[unguarded(" ".join(cell.split())) for cell in row] for row in rows]


def decimal_mark(cells: Iterable[str], usual: str) -> str:
    """Whether these figures have a decimal comma or point. It is `usual` if none of them shows."""
    shown = set()
    for figure in (found[2] for cell in cells if (found := _FIGURE.fullmatch(_tidy(cell)))):
        last = re.findall(r"[.,]", figure)[-1:]
        if last and not re.fullmatch(_GROUPED.format(re.escape(last[0])), figure):
            shown.add(last[0])
    return shown.pop() if len(shown) == 1 else usual


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("\u2019", "'").strip().lower()


def is_figure(text: str) -> bool:
    return bool(_FIGURE.fullmatch(_tidy(text)))


def read_figure(text: str, unit: str, decimal: str, headed: str = "") -> float:
    """A figure, converted to `unit` from its own, or else from the one that its column is `headed`."""
    found = _FIGURE.fullmatch(_tidy(text))
    if not found:
        raise InputError(f"{quoted(text)} is not a number.")
    given = found[3] or _tidy(headed) or unit
    if given != unit and (given not in _UNITS or _UNITS[given][0] != _UNITS.get(unit, ("",))[0]):
        raise InputError(f"{quoted(text)} is in {given}. Give it in {unit}.")
    digits = found[2]
    # Kilometres are given to the metre, so 1,250 km is never over a thousand of them.
    mark = decimal_mark([digits], "".join(re.findall(r"[.,]", digits)[:1]) if given == "km" else decimal)
    whole, _, part = digits.partition(mark or ".")
    if not re.fullmatch(r"\d*|" + _GROUPED.format("[.,' ]"), whole) or not re.fullmatch(r"\d*", part):
        raise InputError(f"{quoted(text)} is not a number.")
    value = float(f"{found[1]}{re.sub(r'[^0-9]', '', whole) or 0}.{part or 0}")
    return value if given == unit else round(value * _UNITS[given][1] / _UNITS[unit][1], 6)


def read_kilometrage(text: str, headed: str = "km") -> float:
    """Metres from the datum, from 12.345, 12,345 km, 12+345, 12 km 345 m or 12345 m."""
    tidy = _tidy(text).removeprefix("km").strip()
    if both := re.fullmatch(r"(\d+) ?(?:\+|km) ?(\d{1,3}(?:[.,]\d+)?) ?m?", tidy):
        return int(both[1]) * 1000 + float(both[2].replace(",", "."))
    return read_figure(tidy, "m", ".", headed)
