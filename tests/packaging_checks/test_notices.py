import runpy
from importlib.metadata import files
from pathlib import Path
from types import SimpleNamespace

import pytest

from stationlimits.support.licences import library

notices = SimpleNamespace(**runpy.run_path(Path(__file__).parents[2] / "packaging" / "notices.py"))


def parts_of(name):
    groups, _ = notices.covering({name: "taken from a wheel"})
    return {part["name"] for group in groups for part in group.get("parts", ())}


@pytest.mark.parametrize(
    ("name", "part"),
    [
        ("PySide6/Qt/lib/libQt6Pdf.so.6", "PDFium"),
        ("PySide6/Qt6Pdf.dll", "PDFium"),
        ("PySide6/Qt/lib/libQt6Gui.so.6", "HarfBuzz"),
        ("PySide6/Qt/lib/libicudata.so.73", "ICU"),
        ("PySide6/plugins/imageformats/qjpeg.dll", "libjpeg-turbo"),
        ("psycopg_binary.libs/libldap-fb847fea.so.2.0.200", "OpenLDAP"),
        ("qtawesome/fonts/materialdesignicons6-webfont-6.9.96.ttf", "Material Design Icons"),
    ],
)
def test_a_binary_brings_the_notices_of_what_is_built_into_it(name, part):
    assert part in parts_of(name)


@pytest.mark.parametrize(
    "name",
    [
        "PySide6/Qt/lib/libQt6Quick.so.6",
        "PySide6/Qt/plugins/sqldrivers/libqsqlite.so",
        "pillow.libs/libimagequant-0a1b2c3d.so.0",
        "psycopg_binary.libs/libnew-0a1b2c3d.dll",
        "reportlab/fonts/Vera.ttf",
        "libmystery.so.1",
    ],
)
def test_a_binary_or_font_with_no_notice_stops_the_build(name):
    with pytest.raises(notices.NoNotice, match=name):
        notices.covering({name: f"/usr/lib/{name}", "stationlimits/_data/docs/installing.md": "the wheel"})


def test_another_series_of_qt_stops_the_build(monkeypatch):
    monkeypatch.setitem(notices.covering.__globals__, "version", lambda name: "6.120.0")
    with pytest.raises(notices.NoNotice, match=r"Qt Core 6\.12, but this is 6\.120\.0"):
        parts_of("PySide6/Qt6Core.dll")


def test_a_module_from_a_package_that_is_not_a_dependency_stops_the_build():
    module = next(str(file.locate()) for file in files("pytest") if file.name == "__init__.py")
    notices.require_known_packages({"pytest": module}, ["pytest"])
    with pytest.raises(notices.NoNotice, match="pytest"):
        notices.require_known_packages({"pytest": module}, ["typer"])


def test_the_crates_in_a_wheel_are_listed_with_their_licences():
    crates = {crate["name"].split()[0]: crate for crate in notices.crates_in("pydantic-core")}
    assert "autocfg" not in crates
    assert notices.licences_in([crates["serde"]["licence"], "(Zlib AND LicenseRef-Own)"]) == [
        *("Apache-2.0", "MIT", "Zlib")
    ]


def test_a_licence_file_is_found_whatever_it_is_called():
    assert {"edl-v10", "epl-v20"} <= {file.name for file in library("paho-mqtt").notices}
