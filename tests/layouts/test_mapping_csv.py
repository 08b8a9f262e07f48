"""A mapping table as spreadsheets save it."""

import csv
import io

import pytest

from stationlimits.layouts.editing.mapping_csv import mapping_csv
from stationlimits.support.errors import InputError
from tests.helpers.gateway import TABLE, mapped


@pytest.mark.parametrize(("separator", "encoding"), [(";", "cp1252"), ("\t", "utf-16"), (",", "utf-8-sig")])
def test_any_ordinary_form_gives_the_same_table(tmp_path, separator, encoding):
    rows = [[d.lower(), a, "a note", b, c.upper()] for a, b, c, d in csv.reader(io.StringIO(TABLE))]
    csv.writer(text := io.StringIO(), delimiter=separator).writerows([["Wandoo's gateway"], [], *rows, []])
    assert mapped(tmp_path, text.getvalue(), encoding).layout == mapped(tmp_path).layout


def test_a_saved_table_loads_whole_and_its_text_stays_text(tmp_path):
    analysis = mapped(tmp_path)
    text = mapping_csv(analysis).decode("utf-8-sig")
    assert "gw/MT,'=1,occupied" in text
    assert "gw/MT,'01,clear" in text
    assert mapped(tmp_path, text).layout == analysis.layout


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("gw/x,1,claer,MAIN", "Did you mean clear"),
        ("gw/x,1,clear,MIAN", "Did you mean MAIN"),
        ("gw/x,1,clear,WD2", "belongs to the signal"),
        ("gw/x,*,clear,MAIN", "the one payload that means clear"),
        ("gw/+,1,clear,MAIN", "no wildcard"),
        ("gw/x,1,clear,MAIN,WA", "more cells than"),
        ("gw/x,1,clear,", "Name the equipment"),
        ("gw/11T,DOWN,clear,11N", "already means occupied for track 11N"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, cause):
    with pytest.raises(InputError, match=f"Row 15: .*{cause}"):
        mapped(tmp_path, TABLE + row)


def test_a_missing_column_is_named(tmp_path):
    with pytest.raises(InputError, match="no Payload column"):
        mapped(tmp_path, TABLE.replace("Payload", "Bit"))
