# The one-folder bundle, for Linux and Windows. build.py runs this with the wheel installed.

import re
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from stationlimits import __version__
from stationlimits.support.licences import libraries

HERE = Path(SPECPATH)
sys.path.insert(0, str(HERE))
from bundle_contents import EXCLUDED_MODULES, is_wanted, linked_only
from notices import NoNotice, notices

datas = [
    *collect_data_files("stationlimits"),
    # Alembic reads its migrations as source files.
    *collect_data_files("stationlimits", include_py_files=True, includes=["**/migrations/**/*.py"]),
    *collect_data_files("font_roboto"),
    *collect_data_files("qtawesome", includes=["fonts/*"]),
    *copy_metadata("stationlimits"),
]
for library in libraries():
    datas += copy_metadata(library.name)
    # Some keep a licence among their modules, where About looks for it.
    for file in library.notices:
        inside = file.parts[len(file.parts) - file.parts[::-1].index("site-packages") : -1]
        datas.append((str(file), str(Path(*inside))))

analysis = Analysis(
    [str(HERE / "bundle_main.py")],
    datas=datas,
    hiddenimports=[
        *collect_submodules("stationlimits", filter=lambda name: "migrations" not in name),
        # These are found by name as the program runs.
        *(f"psycopg_binary.{name}" for name in ("_psycopg", "pq")),
        "qtawesome",
        "sqlalchemy.dialects.postgresql.psycopg",
        "sqlalchemy.dialects.sqlite.pysqlite",
    ],
    excludes=EXCLUDED_MODULES,
)
binaries = [entry for entry in analysis.binaries if is_wanted(entry[0])]
if sys.platform == "linux":
    binaries = linked_only(binaries)
dropped = {Path(entry[0]).name for entry in analysis.binaries} - {Path(entry[0]).name for entry in binaries}
datas = [entry for entry in analysis.datas if is_wanted(entry[0]) and Path(entry[0]).name not in dropped]

code = [(f"{name}.py", source, kind) for name, source, kind in (*analysis.scripts, *analysis.pure)]
taken = (*code, *binaries, *datas)
sources = {name.replace("\\", "/"): source for name, source, kind in taken if kind != "SYMLINK"}
try:
    Path(workpath, "NOTICES.txt").write_text(notices(sources), encoding="utf-8")
except NoNotice as error:
    sys.exit(str(error))


def version_resource(name):
    from PyInstaller.utils.win32 import versioninfo as info

    numbers = (*map(int, re.findall(r"\d+", __version__)[:3]), 0)
    words = {
        "FileDescription": "Station Limits",
        "FileVersion": __version__,
        "InternalName": name,
        "OriginalFilename": f"{name}.exe",
        "ProductName": "Station Limits",
        "ProductVersion": __version__,
    }
    # 0C09 is Australian English, and 04B0 is Unicode.
    table = info.StringTable("0C0904B0", [info.StringStruct(*pair) for pair in words.items()])
    return info.VSVersionInfo(
        ffi=info.FixedFileInfo(filevers=numbers, prodvers=numbers),
        kids=[info.StringFileInfo([table]), info.VarFileInfo([info.VarStruct("Translation", [0x0C09, 0x04B0])])],
    )


def program(name, console):
    on_windows = sys.platform == "win32"
    return EXE(
        modules,
        analysis.scripts,
        exclude_binaries=True,
        name=name,
        console=console,
        upx=False,
        icon=str(HERE / "launcher" / "stationlimits.ico") if on_windows else None,
        version=version_resource(name) if on_windows else None,
    )


modules = PYZ(analysis.pure)
COLLECT(
    program("stationlimits", console=True),
    program("stationlimits-desktop", console=False),
    binaries,
    datas,
    upx=False,
    name="stationlimits",
)
