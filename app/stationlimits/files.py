"""Finding and writing users' files, and finding the product's own."""

import getpass
import os
import shutil
import uuid
from pathlib import Path

from platformdirs import user_data_path

from stationlimits.errors import InputError, reason_for

_PACKAGE = Path(__file__).parent
# A wheel carries the ontology and rules inside the package; a checkout has them at its top.
DATA = _PACKAGE / "_data" if (_PACKAGE / "_data" / "rules").is_dir() else _PACKAGE.parent.parent
EXAMPLES = DATA / "ontology" / "examples"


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
    target = file.resolve()
    draft = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("Cannot save: the file is read-only. Save it under another name.", file)
        try:
            with draft.open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot save: {reason_for(error)}. Nothing was overwritten.", file) from error
