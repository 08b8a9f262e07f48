"""A mapping table as a spreadsheet's CSV."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from stationlimits.layouts.editing.mapping import SEPARATORS, TableBuilder, typed_row, written_things
from stationlimits.layouts.editing.sheet_text import text_cell, unguarded
from stationlimits.railway.analysis import LayoutAnalysis, name_key
from stationlimits.railway.layout import Layout, MappingRow
from stationlimits.railway.names import STATION, Names
from stationlimits.support.errors import InputError, listed
from stationlimits.support.text_files import read_text

_MAX_BYTES = 8 * 1024 * 1024
_NEEDED = ("Topic", "Payload", "Means", "Equipment")
_STATION, _TO_CHECK = "Station", "To check"
# A table without this column is version 1, so that one from a spreadsheet needs none.
_VERSION = "Format version"
_HEADINGS = {
    **{name_key(heading): heading for heading in (*_NEEDED, _STATION, _TO_CHECK, _VERSION)},
    **{"value": "Payload", "meaning": "Means", "state": "Means", "name": "Equipment"},
}


def mapping_csv(analysis: LayoutAnalysis) -> bytes:
    """The byte-order mark tells a spreadsheet that this is UTF-8."""
    text, names = io.StringIO(), Names(analysis)
    writer = csv.writer(text)
    writer.writerow((*_NEEDED, _TO_CHECK))
    for row in analysis.layout.mapping:
        written = written_things(names, row)
        for things in written if any(map(SEPARATORS.search, written)) else [", ".join(written)]:
            writer.writerow(
                map(text_cell, (row.topic, row.payload, row.meaning, things, "yes" * row.to_check))
            )
    return text.getvalue().encode("utf-8-sig")


def with_mapping_from(file: Path, analysis: LayoutAnalysis) -> Layout:
    """The layout with a file's table in place of its own."""
    if file.suffix.lower() in (".xlsx", ".xlsm", ".xls", ".ods", ".numbers"):
        raise InputError("This is a workbook. Save the sheet as CSV, and load that.", file)
    text, table = read_text(file, "mapping table", _MAX_BYTES), TableBuilder(analysis.layout)
    try:
        lines, start = _lines(text)
    except InputError as error:
        raise error.located(file) from None
    headings = lines[start]
    for number, cells in enumerate(lines[start + 1 :], start + 2):
        note = cells and cells[0].startswith("#") and not any(cells[1:])
        if any(cells) and cells != headings and not note:
            try:
                table.add(_row(analysis, headings, cells))
            except InputError as error:
                raise InputError(f"Row {number}: {error.cause}", file) from None
    return table.layout()


def _heading(cell: str) -> str:
    return _HEADINGS.get(name_key(cell.replace("_", " ")), "")


def _lines(text: str) -> tuple[list[list[str]], int]:
    """Every row, and which of them holds the headings."""
    best: set[str] = set()
    for separator in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        try:
            lines = [[unguarded(cell.strip()) for cell in cells] for cells in reader]
        except csv.Error:
            raise InputError("This is not CSV: a cell is far too long.", line=reader.line_num) from None
        for at, cells in enumerate(lines):
            found = [*filter(None, map(_heading, cells))]
            if set(found).issuperset(_NEEDED):
                if twice := sorted({heading for heading in found if found.count(heading) > 1}):
                    raise InputError(f"Row {at + 1}: More than one column could be {twice[0]}. Keep one.")
                return lines, at
            best = max(best, set(found), key=len)
    missing = listed([heading for heading in _NEEDED if heading not in best], "or")
    raise InputError(f"There is no {missing} column. A mapping table has the headings {listed(_NEEDED)}.")


def _row(analysis: LayoutAnalysis, headings: Sequence[str], cells: Sequence[str]) -> MappingRow:
    if any(cells[max(at for at, heading in enumerate(headings) if heading) + 1 :]):
        raise InputError("It has more cells than there are headings. Put a list of tracks in quotes.")
    said = dict(zip(map(_heading, headings), cells, strict=False))
    if said.get(_VERSION, "") not in ("", "1"):
        raise InputError("Its format version is not 1. If it is newer, update Station Limits to open it.")
    home = Names(analysis).find(said[_STATION], STATION) if said.get(_STATION) else None
    row = typed_row(Names(analysis, home), *(said.get(heading, "") for heading in _NEEDED))
    return replace(row, to_check=name_key(said.get(_TO_CHECK, "")) not in ("", "no", "n", "false", "0"))
