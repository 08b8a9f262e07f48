"""Set up Station Limits in the checkout's .venv, then run it or its tests.

python packaging/run.py [ARGUMENTS]           run the app
python packaging/run.py --test [ARGUMENTS]    run pytest, on every core unless given a file, -k or -n0
"""

import hashlib
import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

# Exit codes 1 and 3 are verdicts of `check`, so a failed set-up must not use them.
CANNOT_START = 2

# Python parses the whole file before it gets here, so keep to syntax and imports that 3.6 knows.
if sys.version_info < (3, 11):  # noqa: UP036
    sys.stderr.write(
        f"Station Limits needs Python 3.11 or newer, and this is Python {sys.version.split()[0]}.\n"
        "Install a newer Python and run this again with it.\n"
    )
    sys.exit(CANNOT_START)

ROOT = Path(__file__).resolve().parent.parent
CONSTRAINTS = "packaging/constraints.txt"
QT_TESTS = "tests/desktop"
# xdist's "auto" counts only physical cores, and a virtual machine often has two threads on one.
WORKERS = ["--numprocesses=logical", "--maxprocesses=8", "--dist=worksteal"]
QT_LIBRARIES = ("Core", "DBus", "Gui", "Network", "Pdf", "PdfWidgets", "PrintSupport", "Widgets")

# Debian names a library's package after it (libxcb-icccm.so.4 is in libxcb-icccm4), except for these.
IRREGULAR_PACKAGES = {
    "libbrotlicommon.so.1": "libbrotli1",
    "libbrotlidec.so.1": "libbrotli1",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libz.so.1": "zlib1g",
}


class SetupError(Exception):
    """Something the user has to put right before the app can start."""


class InstallRecord(NamedTuple):
    """What is installed in .venv. An empty digest means that the first install never finished."""

    checkout: str
    digest: str
    with_tests: bool


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(command: list[str], folder: Path) -> bool:
    """Run a set-up step, leaving standard input and output for the app."""
    return subprocess.call(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=sys.stderr) == 0


class Environment:
    """A checkout's virtual environment."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.folder = root / ".venv"
        self.python = self.folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
        self.record_file = self.folder / "stationlimits.json"

    def prepare(self, with_tests: bool) -> None:
        record = self.read_record()
        digest = self.digest()
        if not self.is_usable(record):
            self.create()
        elif record:
            if record.digest == digest and (record.with_tests or not with_tests):
                return
            with_tests = with_tests or record.with_tests
        self.install(with_tests)
        self.write_record(digest, with_tests)

    def digest(self) -> str:
        files = ("pyproject.toml", CONSTRAINTS)
        return hashlib.sha256(b"\0".join((self.root / name).read_bytes() for name in files)).hexdigest()

    def read_record(self) -> InstallRecord | None:
        try:
            return InstallRecord(**json.loads(self.record_file.read_bytes()))
        except FileNotFoundError:
            return None
        except (ValueError, TypeError):
            return InstallRecord(str(self.root), "", False)

    def write_record(self, digest: str, with_tests: bool) -> None:
        record = InstallRecord(str(self.root), digest, with_tests)
        self.record_file.write_text(json.dumps(record._asdict()), encoding="utf-8")

    def is_usable(self, record: InstallRecord | None) -> bool:
        if record is None:
            # Someone may have made it by hand, so keep it if it can be installed into.
            return self.locate("pip") is not None
        if not record.digest or record.checkout != str(self.root):
            return False
        return self.locate("stationlimits") is not None

    def locate(self, package: str) -> Path | None:
        """A package's folder, or None if it is absent or the environment does not work."""
        script = (
            "import importlib.util, json, sys\n"
            "assert sys.version_info >= (3, 11) and sys.prefix != sys.base_prefix\n"
            "print(json.dumps(importlib.util.find_spec(sys.argv[1]).origin))"
        )
        command = [str(self.python), "-I", "-c", script, package]
        try:
            found = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=True)
            return Path(json.loads(found.stdout)).parent
        except (OSError, subprocess.CalledProcessError, ValueError, TypeError):
            return None

    def create(self) -> None:
        if not all(importlib.util.find_spec(module) for module in ("venv", "ensurepip")):
            raise SetupError(
                "This Python cannot make a virtual environment: its venv or ensurepip module is missing.\n"
                "On Debian or Ubuntu:\n"
                f"  sudo apt-get install python3.{sys.version_info.minor}-venv"
            )
        if self.folder.is_symlink():
            raise SetupError(f"{self.folder} links to an environment that cannot be used. Remove the link.")
        if self.folder.exists():
            say(f"{self.folder} is unfinished, damaged or has been moved. Making it again.")
        else:
            say(f"Making a virtual environment in {self.folder}")
        import venv

        # In this process, because sys.executable may be inside the folder that is being cleared.
        try:
            venv.create(self.folder, clear=True, symlinks=sys.platform != "win32", with_pip=True)
        except (OSError, ValueError, subprocess.CalledProcessError) as error:
            raise SetupError(f"Cannot make a virtual environment in {self.folder}: {error}") from error
        self.write_record("", False)

    def install(self, with_tests: bool) -> None:
        say("Installing Station Limits and its libraries. This can take a few minutes.")
        pip = [str(self.python), "-I", "-m", "pip", "install", "--disable-pip-version-check"]
        project = ".[test]" if with_tests else "."
        if not succeeds([*pip, "--constraint", CONSTRAINTS, "--editable", project], self.root):
            raise SetupError(
                "The install failed, for the reason that pip gives above. It needs a network connection,\n"
                "and a system and Python that Qt supports (see docs/installing.md). Run this again to retry."
            )


def opens_window(arguments: list[str]) -> bool:
    if not arguments:
        return True
    first = arguments[0]
    if first.startswith("-") or {"-h", "--help"} & set(arguments):
        return False
    return first == "open" or bool(Path(first).suffix)


def platform_plugins(variables: Mapping[str, str]) -> list[str]:
    """The plugins that Qt tries on Linux, in its order. There are none if there is no screen."""
    chosen = variables.get("QT_QPA_PLATFORM")
    if chosen:
        return [entry.partition(":")[0].lower() for entry in chosen.split(";") if entry]
    plugins = []
    if variables.get("WAYLAND_DISPLAY") or variables.get("XDG_SESSION_TYPE") == "wayland":
        plugins.append("wayland")
    if variables.get("DISPLAY"):
        plugins.append("xcb")
    return plugins


def unresolved(files: Iterable[Path]) -> set[str]:
    """The shared libraries that these files need and the system lacks."""
    present = [str(file) for file in files if file.is_file()]
    ldd = shutil.which("ldd")
    if not ldd or not present:
        return set()
    listing = subprocess.run([ldd, *present], capture_output=True, env={**os.environ, "LC_ALL": "C"})
    return set(re.findall(r"(\S+) => not found", listing.stdout.decode(errors="replace")))


def lacking_libraries(qt: Path, plugins: list[str]) -> list[str]:
    lacking = unresolved(qt / "lib" / f"libQt6{name}.so.6" for name in QT_LIBRARIES)
    files = [qt / "plugins" / "platforms" / f"libq{plugin}.so" for plugin in plugins]
    by_plugin = [unresolved([file]) - lacking for file in files if file.is_file()]
    # Qt falls back from one plugin to the next, so one that loads is enough.
    if by_plugin and all(by_plugin):
        lacking |= by_plugin[0]
    return sorted(lacking)


def debian_package(library: str) -> str:
    if library in IRREGULAR_PACKAGES:
        return IRREGULAR_PACKAGES[library]
    name, _, version = library.lower().replace("_", "-").partition(".so.")
    return f"{name}-{version}" if name[-1].isdigit() else name + version


def missing_libraries_message(environment: Environment, variables: Mapping[str, str]) -> str:
    """What to tell the user about Qt's system libraries; empty if none is lacking."""
    # Elsewhere, Qt's wheels need only what comes with the system.
    pyside = environment.locate("PySide6") if sys.platform == "linux" else None
    lacking = lacking_libraries(pyside / "Qt", platform_plugins(variables)) if pyside else []
    if not lacking:
        return ""
    packages = sorted({debian_package(library) for library in lacking})
    return (
        f"Qt needs system libraries that this computer lacks: {', '.join(lacking)}\n"
        "On Debian or Ubuntu:\n"
        f"  sudo apt-get install {' '.join(packages)}"
    )


def replace_process(command: list[str], variables: Mapping[str, str], folder: Path | None = None) -> int:
    if folder:
        os.chdir(folder)
    # An exec lets signals reach the app, but on Windows it returns at once and loses the exit code.
    if sys.platform != "win32":
        os.execve(command[0], command, variables)
    return subprocess.call(command, env=variables)


def run_app(environment: Environment, arguments: list[str]) -> int:
    environment.prepare(with_tests=False)
    if opens_window(arguments):
        missing = missing_libraries_message(environment, os.environ)
        if missing:
            raise SetupError(missing)
        if sys.platform == "linux" and not platform_plugins(os.environ):
            raise SetupError(
                "There is no screen to open the window on: neither DISPLAY nor WAYLAND_DISPLAY is set.\n"
                "The other commands work without one: add --help to list them."
            )
    # -P: a stray yaml.py in the working folder must not stand in for the library.
    return replace_process([str(environment.python), "-P", "-m", "stationlimits", *arguments], os.environ)


def picks_a_few_tests(arguments: list[str]) -> bool:
    """Whether pytest is given a file or a name, for which starting workers would cost more than it saves."""
    return any(each.startswith("-k") or each.partition("::")[0].endswith(".py") for each in arguments)


def run_tests(environment: Environment, arguments: list[str]) -> int:
    environment.prepare(with_tests=True)
    variables = {**os.environ, "QT_QPA_PLATFORM": os.environ.get("QT_QPA_PLATFORM") or "offscreen"}
    variables["PYTHONUTF8"] = "1"  # The tests' own files are UTF-8, whatever Windows' code page is.
    command = [str(environment.python), "-m", "pytest", *([] if picks_a_few_tests(arguments) else WORKERS)]
    missing = missing_libraries_message(environment, variables)
    if missing:
        if variables.get("CI"):
            raise SetupError(f"{missing}\nCI is set, so the Qt tests may not be left out.")
        say(f"{missing}\nThe Qt tests ({QT_TESTS}) are LEFT OUT of this run, and pytest-qt is disabled.")
        command += [f"--ignore={QT_TESTS}", "-p", "no:pytest-qt"]
        command += ["-W", "ignore:Unknown config option:pytest.PytestConfigWarning"]  # pytest-qt's qt_api
    return replace_process([*command, *arguments], variables, environment.root)


def main(arguments: list[str]) -> int:
    environment = Environment(ROOT)
    try:
        if arguments[:1] == ["--test"]:
            return run_tests(environment, arguments[1:])
        return run_app(environment, arguments)
    except SetupError as error:
        say(str(error))
    except OSError as error:
        say(f"Cannot set up Station Limits in {ROOT}: {error}")
    except KeyboardInterrupt:
        return 130
    return CANNOT_START


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
