"""Build the wheel, and a bundle for this system that needs no Python, and try each way of installing.

python packaging/build.py

They are left in dist/. The tools go into build/, at the versions in constraints.txt.
The wheel, the last commit as a git URL and the archive are then installed in a temporary folder for smoke.py.
"""

import os
import platform
import shutil
import subprocess
import sys
import tarfile
import venv
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from smoke import ordinary_user

HERE = Path(__file__).resolve().parent
WORK, DIST = HERE.parent / "build", HERE.parent / "dist"
WINDOWS = sys.platform == "win32"
BIN = "Scripts" if WINDOWS else "bin"
PROGRAMS = WORK / "venv" / BIN
BUNDLE = DIST / "stationlimits"


def run(*command: str | Path) -> None:
    # A PYTHONPATH could bring the checkout in, in place of the wheel.
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(command, cwd=WORK, env=variables, stdin=subprocess.DEVNULL, check=True)


def pip(action: str, *arguments: str | Path, programs: Path = PROGRAMS) -> None:
    options = ("--quiet", "--disable-pip-version-check", "--constraint", HERE / "constraints.txt")
    run(programs / "python", "-m", "pip", action, *options, *arguments)


def build_wheel() -> Path:
    pip("install", "hatchling")
    pip("wheel", "--no-deps", "--no-build-isolation", "--wheel-dir", DIST, HERE.parent)
    (wheel,) = DIST.glob("*.whl")
    return wheel


def build_bundle(wheel: Path) -> Path:
    """From the wheel, so that the two cannot differ."""
    pip("install", f"{wheel}[bundle]")
    folders = ("--distpath", DIST, "--workpath", WORK)
    run(PROGRAMS / "python", "-m", "PyInstaller", "--log-level=WARN", *folders, HERE / "stationlimits.spec")
    shutil.copy(WORK / "stationlimits" / "NOTICES.txt", BUNDLE)
    for name in () if WINDOWS else ("add-to-menu.sh", "stationlimits.desktop", "stationlimits.svg"):
        shutil.copy(HERE / "launcher" / name, BUNDLE)
    version = wheel.name.split("-")[1]
    name = f"stationlimits-{version}-{platform.system()}-{platform.machine()}".lower()
    if WINDOWS:
        return Path(shutil.make_archive(str(DIST / name), "zip", DIST, BUNDLE.name))
    # shutil's level of compression takes several times as long.
    with tarfile.open(file := DIST / f"{name}.tar.gz", "w:gz", compresslevel=4) as archive:
        archive.add(BUNDLE, BUNDLE.name)
    return file


def python_for_smoke_test() -> str:
    """Under root the smoke test runs as nobody, who cannot use a Python that is in root's home."""
    for python in (os.path.realpath(sys.executable), "/usr/bin/python3"):
        with suppress(OSError):
            asked = (python, "-I", "-c", "import ensurepip, sys; sys.exit(sys.version_info < (3, 11))")
            if subprocess.run(asked, capture_output=True, check=False, **ordinary_user()).returncode == 0:
                return python
    raise OSError("The user nobody can run no Python 3.11 with venv. Install python3-venv.")


def try_each_install(wheel: Path, archive: Path) -> None:
    smoke = (sys.executable, HERE / "smoke.py")
    with TemporaryDirectory(prefix="stationlimits-", ignore_cleanup_errors=True) as name:
        folder, programs = Path(name), Path(name, "venv", BIN)
        folder.chmod(0o755)
        print("Installing the bundle", flush=True)
        shutil.unpack_archive(archive, folder)
        run(*smoke, folder / BUNDLE.name)
        print("Installing the wheel", flush=True)
        run(python_for_smoke_test(), "-m", "venv", programs.parent)
        pip("install", wheel, programs=programs)
        run(*smoke, programs)
        if not (shutil.which("git") and (HERE.parent / ".git").exists()):
            print("A git URL is not tried, as this is not a git checkout.")
            return
        print("Installing the last commit from a git URL", flush=True)
        pip("install", "--force-reinstall", "--no-deps", f"git+{HERE.parent.as_uri()}", programs=programs)
        run(*smoke, programs)


def main() -> int:
    if sys.argv[1:]:
        print(__doc__)
        return 0 if sys.argv[1] in ("-h", "--help") else 2
    try:
        for folder in (WORK, DIST):
            if folder.exists():
                shutil.rmtree(folder)
        print("Building the wheel", flush=True)
        venv.create(WORK / "venv", symlinks=not WINDOWS, with_pip=True)
        wheel = build_wheel()
        print("Building the bundle", flush=True)
        archive = build_bundle(wheel)
        try_each_install(wheel, archive)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"The build failed: {error}", file=sys.stderr)
        return 1
    for file in (wheel, archive):
        print(f"Built {file} ({file.stat().st_size / 1e6:.1f} MB)")
    return 0


if __name__ == "__main__":
    sys.exit(main())
