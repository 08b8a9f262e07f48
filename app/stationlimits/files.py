"""Reading and writing users' files, and finding the product's own."""

import codecs
import getpass
import os
import shutil
import uuid
from pathlib import Path

from platformdirs import user_data_path

from stationlimits.errors import InputError

_PACKAGE = Path(__file__).parent
# A wheel carries the ontology and rules inside the package; a checkout has them at its top.
DATA = _PACKAGE / "_data" if (_PACKAGE / "_data" / "rules").is_dir() else _PACKAGE.parent.parent
EXAMPLES = DATA / "ontology" / "examples"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def data_folder() -> Path:
    return Path(os.environ.get("STATIONLIMITS_DATA") or user_data_path("stationlimits", appauthor=False))


def user_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown user"


def read_text(file: Path, kind: str, max_bytes: int) -> str:
    """The text of a file in any ordinary encoding, with plain line ends."""
    try:
        if not file.is_file():
            cause = "this is not a file" if file.exists() else "there is no such file"
            raise InputError(f"Cannot open the {kind}: {cause}.", file)
        with file.open("rb") as stream:
            data = stream.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot open the {kind}: {_reason(error)}.", file) from error
    if len(data) > max_bytes:
        raise InputError(f"The file is too large: a {kind} may be up to {max_bytes // 1024:,} kB.", file)
    text = _decode(data)
    if text is None or "\0" in text:
        raise InputError(f"This is not a {kind}: it is not a text file, or it is cut short.", file)
    if not text.strip():
        raise InputError(f"The file is empty, so it is not a {kind}.", file)
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str | None:
    encodings = [encoding for mark, encoding in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None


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
        raise InputError(f"Cannot save: {_reason(error)}. Nothing was overwritten.", file) from error


def _reason(error: Exception) -> str:
    reason = getattr(error, "strerror", None) or str(error)
    return reason[:1].lower() + reason[1:]
