"""Build the wheel, and a bundle for this system that needs no Python, then run both through the main job.

python packaging/build.py

They are left in dist/. The tools go into build/, at the versions in constraints.txt.
"""

import os
import platform
import shutil
import subprocess
import sys
import tarfile
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
WORK, DIST = HERE.parent / "build", HERE.parent / "dist"
WINDOWS = sys.platform == "win32"
PROGRAMS = WORK / "venv" / ("Scripts" if WINDOWS else "bin")
BUNDLE = DIST / "stationlimits"


def run(*command: str | Path) -> None:
    # A PYTHONPATH could bring the checkout in, in place of the wheel.
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    subprocess.run(command, cwd=WORK, env=variables, stdin=subprocess.DEVNULL, check=True)


def pip(action: str, *arguments: str | Path) -> None:
    options = ("--quiet", "--disable-pip-version-check", "--constraint", HERE / "constraints.txt")
    run(PROGRAMS / "python", "-m", "pip", action, *options, *arguments)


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
        for folder in (PROGRAMS, BUNDLE):
            run(sys.executable, HERE / "smoke.py", folder)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"The build failed: {error}", file=sys.stderr)
        return 1
    for file in (wheel, archive):
        print(f"Built {file} ({file.stat().st_size / 1e6:.1f} MB)")
    return 0


if __name__ == "__main__":
    sys.exit(main())
