"""Reading a user's text file, however it was saved."""

import codecs
from pathlib import Path

from stationlimits.errors import InputError, reason_for

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(file: Path, kind: str, max_bytes: int) -> str:
    """The text of a file in any ordinary encoding, with plain line ends."""
    try:
        if not file.is_file():
            cause = "this is not a file" if file.exists() else "there is no such file"
            raise InputError(f"Cannot open the {kind}: {cause}.", file)
        with file.open("rb") as stream:
            data = stream.read(max_bytes + 1)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot open the {kind}: {reason_for(error)}.", file) from error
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
