"""What Windows does differently, simulated."""

import io
import json
import shutil
import sqlite3
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path, PurePosixPath, PureWindowsPath

import pytest

from stationlimits.cli.main import main
from stationlimits.formats.case_reader import read_case
from stationlimits.formats.case_writer import case_text
from stationlimits.knowledge.rules.rulebook import load_rulebook, shipped_rulebook
from stationlimits.register.location import Location, parse_location
from stationlimits.register.storage.restoring import restore
from stationlimits.support import files
from stationlimits.support.errors import InputError
from stationlimits.support.files import EXAMPLES, sqlite_uri, write_whole
from stationlimits.training.scenarios.reader import id_from
from tests.helpers.desk import CASES, command

CASE = CASES / "wandoo-failed-home.yaml"


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    monkeypatch.setattr(files, "WINDOWS", True)
    monkeypatch.setattr(files, "_PAUSES", (0, 0, 0))


def hold_open(monkeypatch, file, attempts):
    replace, left = Path.replace, iter(range(attempts))

    def refusing(source, target):
        if file in (source, target) and next(left, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)


def test_a_file_that_is_open_for_a_moment_is_still_saved(tmp_path, monkeypatch):
    (file := tmp_path / "checklist.pdf").write_bytes(b"old")
    hold_open(monkeypatch, file, 3)
    write_whole(file, b"new")
    assert file.read_bytes() == b"new"


def test_a_file_that_stays_open_is_left_as_it_was(tmp_path, monkeypatch):
    (file := tmp_path / "checklist.pdf").write_bytes(b"old")
    hold_open(monkeypatch, file, 100)
    with pytest.raises(InputError, match=r"open in another program.*Nothing was overwritten"):
        write_whole(file, b"new")
    assert [(each, each.read_bytes()) for each in tmp_path.iterdir()] == [(file, b"old")]


def test_a_register_that_cannot_be_set_aside_keeps_its_journal(tmp_path, monkeypatch):
    backup, register = tmp_path / "backup.sqlite", tmp_path / "register.sqlite"
    assert command("issue", CASE, "--controller", "A", "--register", backup)[0] == 0
    register.write_bytes(b"damaged" * 100)
    (journal := tmp_path / "register.sqlite-journal").write_bytes(bytes(600))
    hold_open(monkeypatch, register, 100)
    with pytest.raises(InputError, match="could not be set aside: the file is open"):
        restore(Location(register), backup, "A", set_aside=True)
    assert sorted(tmp_path.glob("register*")) == [register, journal]


@pytest.mark.parametrize("name", ["CON", "aux.yaml", "Com1.a.ttl", "nul .pdf", "14:05.pdf", "a?.ttl", "a."])
def test_a_name_that_windows_bars_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="Windows does not allow"):
        write_whole(tmp_path / name, b"new")


@pytest.mark.parametrize("name", ["Conway.ttl", "com10.ttl", "a.con", "Wandoo é #1.ttl"])
def test_a_name_that_only_looks_barred_is_saved(tmp_path, name):
    write_whole(tmp_path / name, b"new")
    assert (tmp_path / name).read_bytes() == b"new"


def test_sqlite_is_given_a_drive_or_a_share_as_it_takes_them(tmp_path):
    assert sqlite_uri(PureWindowsPath(r"C:\My #1\r.db")) == "file:///C:/My%20%231/r.db?mode=rw"
    assert sqlite_uri(PureWindowsPath(r"\\server\share\r.db")) == "file:////server/share/r.db?mode=rw"
    # Two leading slashes reach the same file here, so SQLite's own reading of that form can be tried.
    if sys.platform != "win32":
        (file := tmp_path / "r.db").touch()
        share = PureWindowsPath(f"/{PurePosixPath(file)}")
        with closing(sqlite3.connect(sqlite_uri(share), uri=True)) as connection:
            connection.execute("CREATE TABLE t (a)")
        assert file.stat().st_size > 0


@pytest.mark.parametrize("path", [r"C:\Users\a@b\r.sqlite", "C:/Users/a@b/r.sqlite", r"\\server\share\r.db"])
def test_a_windows_path_is_not_taken_for_a_url(path):
    assert parse_location(path) == parse_location(f"sqlite:///{path}") == Location(Path(path))


def run_with_streams(monkeypatch, stream, *arguments):
    monkeypatch.setattr(sys, "argv", ["stationlimits", *map(str, arguments)])
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    with pytest.raises(SystemExit) as leaving:
        main()
    return leaving.value.code


def test_redirected_output_is_utf_8_whatever_the_code_page(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252")
    assert run_with_streams(monkeypatch, stream, "check", "Ōtaki.yaml", "--json") == 2
    row, complaint = stream.buffer.getvalue().splitlines()
    assert json.loads(row.decode("ascii"))["case"] == "Ōtaki.yaml"
    assert "Ōtaki.yaml" in complaint.decode("utf-8")


@pytest.mark.parametrize(("case", "code"), [(CASE, 0), ("missing.yaml", 2)])
def test_a_program_with_no_console_still_gives_its_exit_code(monkeypatch, case, code):
    assert run_with_streams(monkeypatch, None, "check", case) == code
    sys.stdout.close()
    sys.stderr.close()


def test_wildcards_are_expanded_and_one_that_matches_nothing_is_an_error():
    code, out, _ = command("check", CASES / "wandoo-speed-2?.yaml", CASES / "nothing*.yaml", "--json")
    assert [json.loads(line).get("verdict") for line in out.splitlines()] == ["permitted", "refused", None]
    assert code == 2


def test_files_with_crlf_line_ends_mean_the_same(tmp_path):
    rules = shutil.copytree(files.DATA / "rules", tmp_path / "rules")
    examples = shutil.copytree(EXAMPLES, tmp_path / "examples")
    for file in (*tmp_path.rglob("*.ttl"), *examples.rglob("*.yaml")):
        file.write_bytes(file.read_bytes().replace(b"\n", b"\r\n"))
    loaded = load_rulebook(rules)
    assert not loaded.failures
    assert loaded.editions == shipped_rulebook().editions
    ours, theirs = (
        json.loads(command("check", c, "--json")[1]) for c in (CASE, examples / "cases" / CASE.name)
    )
    assert ours | {"case": ""} == theirs | {"case": ""}


def test_every_shipped_file_can_be_checked_out_on_windows():
    folders = [
        files.DATA / name for name in ("app", "docs", "ontology", "packaging", "rules", "tests", "tools")
    ]
    paths = [path for folder in folders for path in folder.rglob("*") if "__pycache__" not in path.parts]
    assert [path for path in paths if files.BARRED_ON_WINDOWS.search(path.name)] == []
    assert len({str(path).casefold() for path in paths}) == len(paths)


def test_a_scenario_called_after_a_device_gets_a_name_that_can_be_saved():
    assert [id_from(title) for title in ("Aux", "Auxiliary")] == ["aux-scenario", "auxiliary"]


def test_a_case_is_not_saved_with_a_layout_that_it_could_not_reopen(monkeypatch, tmp_path):
    def between_drives(*_):
        raise ValueError

    monkeypatch.setattr("os.path.relpath", between_drives)
    case = read_case(CASE)
    assert f"{tmp_path.as_posix()}/a.ttl" in case_text(
        replace(case, layout_file=tmp_path / "a.ttl"), tmp_path
    )
    with pytest.raises(InputError, match="same share as its layout"):
        case_text(replace(case, layout_file=Path("//server/share/a.ttl")), tmp_path)
