"""Finding and writing users' files, and finding the product's own."""

import getpass
import os
import re
import shutil
import sys
import time
import uuid
from contextlib import suppress
from pathlib import Path, PurePath

from platformdirs import user_data_path

from stationlimits.support.errors import InputError, reason_for

PACKAGE = Path(__file__).parents[1]
# A wheel carries the ontology and rules inside the package; a checkout has them at its top.
BUILT = (PACKAGE / "_data" / "rules").is_dir()
DATA = PACKAGE / "_data" if BUILT else PACKAGE.parent.parent
EXAMPLES = DATA / "ontology" / "examples"
WINDOWS = sys.platform == "win32"

# A device's name is barred whatever its ending. A colon would make a hidden stream of another file.
BARRED_ON_WINDOWS = re.compile(r'[<>:"|?*\x00-\x1f]|[. ]$|^(CON|PRN|AUX|NUL|(COM|LPT)[1-9]) *(\.|$)', re.I)
_PAUSES = (0.01, 0.03, 0.06, 0.1, 0.3, 0.5)
_IN_USE = "the file is open in another program, or is protected. Close it there, or use another name"


def data_folder() -> Path:
    return Path(os.environ.get("STATIONLIMITS_DATA") or user_data_path("stationlimits", appauthor=False))


def user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown user"


def find_relative(folder: Path, written: str) -> Path:
    """The file that a path means, though written with Windows' slashes or letter case."""
    written = written.strip().replace("\\", "/")
    if written.startswith("//") or "://" in written:
        raise InputError("A file may not name a network address. Give a path relative to this file.")
    exact = folder / written
    try:
        if exact.exists():
            return exact
        found = folder
        for part in Path(written).parts:
            if (found / part).exists():
                found /= part
                continue
            (found,) = (entry for entry in found.iterdir() if entry.name.casefold() == part.casefold())
    except (OSError, ValueError):
        return exact
    return found


def write_whole(file: Path, data: bytes) -> None:
    """Replace a file in one step, so that a failure leaves the old one as it was."""
    if WINDOWS and BARRED_ON_WINDOWS.search(file.name):
        raise InputError("Cannot save: Windows does not allow this name for a file. Choose another.", file)
    try:
        target = file.resolve()
        draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("Cannot save: the file is read-only. Save it under another name.", file)
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            move_into_place(draft, target)
        finally:
            with suppress(OSError):
                draft.unlink()
    except (OSError, ValueError, RuntimeError) as error:  # The last is a loop of links.
        raise InputError(f"Cannot save: {reason_for(error)}. Nothing was overwritten.", file) from error


def move_into_place(source: Path, target: Path) -> None:
    """Rename a file, waiting on Windows while a virus scanner or an indexer has it open."""
    for pause in (*_PAUSES, None):
        try:
            source.replace(target)
            break
        except PermissionError as error:
            if not WINDOWS:
                raise
            if pause is None:
                raise PermissionError(error.errno, _IN_USE) from error
            time.sleep(pause)
    if not WINDOWS:
        # The new name outlasts a power cut only once the folder is on disk. Some file systems cannot say.
        with suppress(OSError):
            folder = os.open(target.parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def sqlite_uri(file: PurePath) -> str:
    """For a file that exists, by its full path.

    A mapped drive resolves to a server's name, which SQLite takes only as part of the path.
    """
    address = file.as_uri().removeprefix("file:")
    return f"file:{'' if address.startswith('///') else '//'}{address}?mode=rw"
