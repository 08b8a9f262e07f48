"""packaging/run.py, with pip and ldd replaced so that nothing needs a network."""

import ast
import importlib.util
import os
import re
import shutil
import subprocess
import sys
import tomllib
import venv
from pathlib import Path
from types import SimpleNamespace

import pytest

ROOT = Path(__file__).resolve().parents[2]
SCRIPT = ROOT / "packaging" / "run.py"

# Loaded by path, because `packaging` is also a library's name.
_spec = importlib.util.spec_from_file_location("run_script", SCRIPT)
run = importlib.util.module_from_spec(_spec)
_spec.loader.exec_module(run)

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux has system libraries to check")

APP = "import sys; print(sys.argv[1:], sys.stdin.read()); sys.exit(3)"


def add_package(folder, name, main=""):
    package = next(folder.glob("[Ll]ib/**/site-packages")) / name
    package.mkdir(exist_ok=True)
    (package / "__init__.py").touch()
    (package / "__main__.py").write_text(main)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    """A checkout with a real virtual environment, where installing adds a stand-in app."""
    root = tmp_path.resolve() / "my checkout"
    (root / "packaging").mkdir(parents=True)
    (root / "pyproject.toml").write_text("[project]")
    (root / run.CONSTRAINTS).write_text("a==1")
    shutil.copy(SCRIPT, root / "packaging")
    state = SimpleNamespace(root=root, environment=run.Environment(root), steps=[], online=True)

    def create(folder, **options):
        state.steps.append("create")
        venv.EnvBuilder(**{**options, "with_pip": False}).create(folder)

    def pip(command, folder):
        assert command[-4:-1] == ["--constraint", run.CONSTRAINTS, "--editable"]
        state.steps.append(command[-1])
        if state.online:
            add_package(folder / ".venv", "stationlimits", APP)
        return state.online

    monkeypatch.delenv("PYTHONPATH", raising=False)  # It could bring in the real app.
    monkeypatch.setattr(venv, "create", create)
    monkeypatch.setattr(run, "succeeds", pip)
    return state


@pytest.fixture
def installed(checkout):
    checkout.environment.prepare(with_tests=False)
    assert checkout.steps == ["create", "."]
    checkout.steps.clear()
    return checkout


def test_nothing_is_installed_twice(installed):
    for with_tests in (False, True, True, False):
        installed.environment.prepare(with_tests)
    assert installed.steps == [".[test]"]


@pytest.mark.parametrize("name", ["pyproject.toml", run.CONSTRAINTS])
def test_changed_requirements_are_installed_with_the_same_extras(installed, name):
    installed.environment.prepare(with_tests=True)
    (installed.root / name).write_text("# changed")
    installed.environment.prepare(with_tests=False)
    assert installed.steps == [".[test]", ".[test]"]


def test_a_moved_checkout_gets_a_new_environment(installed):
    moved = installed.root.rename(installed.root.with_name("elsewhere"))
    run.Environment(moved).prepare(with_tests=False)
    assert installed.steps == ["create", "."]


@pytest.mark.parametrize(
    "damage",
    [
        lambda environment: environment.python.unlink(),
        lambda environment: (environment.folder / "pyvenv.cfg").unlink(),
        lambda environment: environment.record_file.unlink(),
        lambda environment: environment.record_file.write_text('{"check'),
        lambda environment: shutil.rmtree(environment.locate("stationlimits")),
    ],
    ids=["no python", "no configuration", "no record or pip", "truncated record", "no app"],
)
def test_a_damaged_environment_is_made_again(installed, damage):
    damage(installed.environment)
    installed.environment.prepare(with_tests=False)
    assert installed.steps == ["create", "."]


def test_an_environment_made_by_hand_is_kept(installed):
    installed.environment.record_file.unlink()
    add_package(installed.environment.folder, "pip")
    installed.environment.prepare(with_tests=False)
    assert installed.steps == ["."]


@linux_only
def test_a_linked_folder_is_never_emptied(checkout, tmp_path):
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "keep").touch()
    checkout.environment.folder.symlink_to(tmp_path / "other")
    with pytest.raises(run.SetupError, match="Remove the link"):
        checkout.environment.prepare(with_tests=False)
    assert (tmp_path / "other" / "keep").exists()


def test_a_failed_first_install_starts_again(checkout):
    checkout.online = False
    with pytest.raises(run.SetupError, match="The install failed"):
        checkout.environment.prepare(with_tests=False)
    checkout.online = True
    checkout.environment.prepare(with_tests=False)
    assert checkout.steps == ["create", ".", "create", "."]


def test_failing_to_add_the_test_tools_leaves_the_app_working(installed):
    installed.online = False
    with pytest.raises(run.SetupError):
        installed.environment.prepare(with_tests=True)
    installed.environment.prepare(with_tests=False)
    assert installed.steps == [".[test]"]


@pytest.mark.parametrize("module", ["venv", "ensurepip"])
def test_a_missing_venv_module_names_its_package(checkout, monkeypatch, module):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(run.SetupError, match=r"apt-get install python3\.\d+-venv"):
        checkout.environment.prepare(with_tests=False)


def test_arguments_input_and_exit_code_pass_through_from_any_folder(installed, tmp_path):
    (tmp_path / "stationlimits.py").write_text("print('not the app')")
    arguments = ["check", "my case.yaml", "--json"]
    command = [sys.executable, installed.root / "packaging" / "run.py", *arguments]
    result = subprocess.run(command, cwd=tmp_path, input="typed", capture_output=True, text=True)
    assert (result.returncode, result.stdout, result.stderr) == (3, f"{arguments} typed\n", "")


def test_install_chatter_goes_to_standard_error(capfd, tmp_path):
    assert run.succeeds([sys.executable, "-c", "print('Collecting')"], tmp_path)
    out, err = capfd.readouterr()
    assert (out, err.strip()) == ("", "Collecting")


def test_an_old_python_is_told_what_is_needed():
    ast.parse(SCRIPT.read_text(encoding="utf-8"), feature_version=(3, 7))
    script = "import runpy, sys; sys.version_info = (3, 10, 0); runpy.run_path(sys.argv[1])"
    result = subprocess.run([sys.executable, "-c", script, SCRIPT], capture_output=True, text=True)
    assert result.returncode == 2
    assert result.stderr.startswith("Station Limits needs Python 3.11 or newer")


@pytest.mark.parametrize(
    ("variables", "plugins"),
    [
        ({}, []),
        ({"DISPLAY": ":0", "QT_QPA_PLATFORM": ""}, ["xcb"]),
        ({"DISPLAY": ":0", "WAYLAND_DISPLAY": "wayland-0"}, ["wayland", "xcb"]),
        ({"XDG_SESSION_TYPE": "wayland"}, ["wayland"]),
        ({"DISPLAY": ":0", "QT_QPA_PLATFORM": "offscreen:configfile=a.json"}, ["offscreen"]),
        ({"QT_QPA_PLATFORM": "xcb;wayland"}, ["xcb", "wayland"]),
    ],
)
def test_the_plugin_checked_is_the_one_qt_will_use(variables, plugins):
    assert run.platform_plugins(variables) == plugins


@pytest.mark.parametrize(
    ("library", "package"),
    [
        ("libEGL.so.1", "libegl1"),
        ("libX11-xcb.so.1", "libx11-xcb1"),
        ("libdbus-1.so.3", "libdbus-1-3"),
        ("libgssapi_krb5.so.2", "libgssapi-krb5-2"),
        ("libgthread-2.0.so.0", "libglib2.0-0"),
        ("libxcb-cursor.so.0", "libxcb-cursor0"),
        ("libxkbcommon-x11.so.0", "libxkbcommon-x11-0"),
    ],
)
def test_a_library_leads_to_its_debian_package(library, package):
    assert run.debian_package(library) == package


@pytest.fixture
def computer(tmp_path, monkeypatch):
    """A computer with an X screen, whose ldd prints each file's text as its listing."""
    state = SimpleNamespace(command=None, variables=None)
    ldd = tmp_path / "ldd"
    ldd.write_text('#!/bin/sh\ncat "$@"\n')
    ldd.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    for name in ("CI", "QT_QPA_PLATFORM", "WAYLAND_DISPLAY", "XDG_SESSION_TYPE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("DISPLAY", ":0")

    def needs(name, *lacking):
        file = tmp_path / "Qt" / ("lib" if name.startswith("libQt6") else "plugins/platforms") / name
        file.parent.mkdir(parents=True, exist_ok=True)
        lines = [f"\t{library} => not found" for library in lacking]
        file.write_text("\n".join(["\tlibc.so.6 => /lib/libc.so.6 (0x1000)", *lines, ""]))

    def replace_process(command, variables, folder=None):
        state.command, state.variables = command[1:], variables
        return 0

    state.needs = needs
    monkeypatch.setattr(run, "replace_process", replace_process)
    monkeypatch.setattr(run.Environment, "prepare", lambda self, with_tests: None)
    monkeypatch.setattr(run.Environment, "locate", lambda self, package: tmp_path)
    return state


@linux_only
@pytest.mark.parametrize("arguments", [[], ["open"], ["case.yaml"], ["open", "case.yaml"]])
def test_the_window_names_every_lacking_library(computer, capsys, arguments):
    computer.needs("libQt6Gui.so.6", "libEGL.so.1")
    computer.needs("libqxcb.so", "libEGL.so.1", "libxcb-cursor.so.0")
    computer.needs("libqwayland.so", "libwayland-cursor.so.0")
    assert run.main(arguments) == 2
    assert computer.command is None
    assert capsys.readouterr().err == (
        "Qt needs system libraries that this computer lacks: libEGL.so.1, libxcb-cursor.so.0\n"
        "On Debian or Ubuntu:\n"
        "  sudo apt-get install libegl1 libxcb-cursor0\n"
    )


@linux_only
@pytest.mark.parametrize(
    "arguments", [["check", "a.yaml"], ["limits", "a.ttl"], ["--version"], ["open", "-h"]]
)
def test_commands_without_a_window_are_never_blocked(computer, monkeypatch, arguments):
    computer.needs("libQt6Gui.so.6", "libEGL.so.1")
    monkeypatch.delenv("DISPLAY")
    assert run.main(arguments) == 0
    assert computer.command == ["-P", "-m", "stationlimits", *arguments]


@linux_only
def test_one_working_plugin_is_enough(computer, monkeypatch):
    monkeypatch.setenv("WAYLAND_DISPLAY", "wayland-0")
    computer.needs("libqwayland.so", "libwayland-cursor.so.0")
    computer.needs("libqxcb.so")
    assert run.main([]) == 0


@linux_only
def test_no_screen_is_explained(computer, monkeypatch, capsys):
    monkeypatch.delenv("DISPLAY")
    assert run.main([]) == 2
    assert "no screen" in capsys.readouterr().err


@linux_only
def test_the_tests_run_off_screen_without_the_libraries_for_a_window(computer):
    computer.needs("libqxcb.so", "libxcb-cursor.so.0")
    assert run.main(["--test", "-k", "wandoo"]) == 0
    assert computer.command == ["-m", "pytest", "-k", "wandoo"]
    assert (computer.variables["QT_QPA_PLATFORM"], computer.variables["PYTHONUTF8"]) == ("offscreen", "1")


@linux_only
@pytest.mark.parametrize(
    ("arguments", "workers"),
    [([], True), (["-x", "tests/proof"], True), (["tests/test_a.py"], False), (["a.py::test_b[c]"], False)],
)
def test_the_tests_use_every_core_unless_a_file_is_named(computer, arguments, workers):
    assert run.main(["--test", *arguments]) == 0
    # The user's arguments come last, so that -n0 has the last word.
    assert computer.command == ["-m", "pytest", *(run.WORKERS if workers else []), *arguments]


@linux_only
def test_the_qt_tests_are_left_out_openly_when_qt_cannot_load(computer, capsys):
    computer.needs("libQt6Gui.so.6", "libEGL.so.1")
    assert run.main(["--test"]) == 0
    assert {"--ignore=tests/desktop", "no:pytest-qt"} <= set(computer.command)
    message = capsys.readouterr().err
    assert "apt-get install libegl1" in message
    assert "LEFT OUT" in message


@linux_only
def test_ci_never_leaves_the_qt_tests_out(computer, monkeypatch):
    computer.needs("libQt6Gui.so.6", "libEGL.so.1")
    monkeypatch.setenv("CI", "true")
    assert run.main(["--test"]) == 2
    assert computer.command is None


def test_every_requirement_is_pinned_to_a_plain_version():
    def name(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    lines = (ROOT / run.CONSTRAINTS).read_text(encoding="utf-8").splitlines()
    pins = [line for line in lines if line and not line.startswith("#")]
    assert [pin for pin in pins if not re.fullmatch(r"[\w.-]+==[\w.]+", pin)] == []
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    groups = [project["dependencies"], *project["optional-dependencies"].values()]
    assert {name(requirement) for group in groups for requirement in group} - set(map(name, pins)) == set()
