"""What the bundle leaves out."""

import re
import subprocess
from pathlib import Path

# PyInstaller's: the name in the bundle, the source, and the kind.
Entry = tuple[str, str, str]

# Libraries import these only if they are there. readline is under the GPL.
EXCLUDED_MODULES = [
    *(
        "_curses",
        "curses",
        "readline",
        "tkinter",
        "lib2to3",
        "pydoc_data",
        "setuptools",
        "pkg_resources",
        "pip",
    ),
    *("PIL._avif", "PIL._imagingtk", "PIL.ImageQt", "PIL.ImageTk", "pygments", "rich", "sqlalchemy.testing"),
    *("PySide6.QtQml", "PySide6.QtQuick", "PySide6.QtSql", "PySide6.QtTest", "PySide6.QtUiTools"),
    # Only a font of QtAwesome's is used. Its code would bring in the rest of Qt.
    "qtpy",
]
_UNWANTED = re.compile(
    r"""
      ^PySide6/(Qt/)?translations/
    | ^PySide6/(Qt/)?plugins/(egldeviceintegrations|generic|networkinformation|tls)/
    | ^PySide6/(Qt/)?plugins/.*q(eglfs|linuxfb|minimal|vkkhrdisplay|vnc|gtk3|tvirtualkeyboard|icns|tga|wbmp)
    | ^PySide6/opengl32sw  # Nothing is drawn with OpenGL.
    | ^font_roboto/files/Roboto-(?!Regular|Bold\.)
    | ^qtawesome/fonts/(?!materialdesignicons6)
    | ^stationlimits/_data/docs/development/
    | ^reportlab/fonts/DarkGarden
    | /direct_url\.json$  # It names a folder on the computer that made the bundle.
    # The system's graphics drivers, fonts and printers work only with the system's own copies of these.
    | ^lib(stdc\+\+|gcc_s|fontconfig|freetype|X11|X11-xcb|g(lib|thread|io|object|module)-2\.0|dbus-1|cups)\.so
    """,
    re.VERBOSE,
)


def is_wanted(name: str) -> bool:
    return not _UNWANTED.search(name.replace("\\", "/"))


def linked_only(binaries: list[Entry]) -> list[Entry]:
    """On Linux, without the libraries that only something left out had needed."""
    sources = {Path(name).name: source for name, source, kind in binaries if kind != "SYMLINK"}
    waiting = [
        Path(name).name
        for name, _, kind in binaries
        if kind == "EXTENSION" or "/plugins/" in name or name.startswith("libpython")
    ]
    needed = set()
    while waiting:
        if (name := waiting.pop()) in sources and name not in needed:
            needed.add(name)
            waiting += re.findall(r"NEEDED\s+(\S+)", _output("objdump", "-p", sources[name]))
    return [entry for entry in binaries if Path(entry[0]).name in needed]


def _output(*command: str) -> str:
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=False).stdout
