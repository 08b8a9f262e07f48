"""The libraries that Station Limits runs on, and the licences that their metadata states."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.metadata import Distribution, PackageNotFoundError, distribution
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

_STANDARD_TEXTS = Path(__file__).parents[1] / "assets" / "licences"
# For a library that names its licence but carries no copy. The LGPL is a supplement to the GPL.
_TEXTS_FOR = {"LGPL-3.0": ("LGPL-3.0.txt", "GPL-3.0.txt"), "Apache-2.0": ("Apache-2.0.txt",)}
_NOTICE = re.compile(r"(LICEN[CS]E|COPYING|NOTICE)(?!.*\.pyc?$)", re.IGNORECASE)
_LONGEST_NAME = 60

LGPL_NOTICE = (
    "Qt and Qt for Python (copyright The Qt Company Ltd and others) and Psycopg are used unchanged under the "
    "GNU Lesser General Public License, version 3. You may replace them with your own builds."
)


@dataclass(frozen=True)
class Library:
    """An installed library and its licence."""

    name: str
    version: str
    licence: str
    addresses: tuple[str, ...]
    notices: tuple[Path, ...]

    def notice(self) -> str:
        """Everything that must go with a copy of the library."""
        heading = "\n".join((f"{self.name} {self.version}", f"Licence: {self.licence}", *self.addresses))
        texts = (file.read_text(encoding="utf-8", errors="replace").strip("\n") for file in self.notices)
        return "\n\n".join((heading, *dict.fromkeys(texts)))


@cache
def libraries() -> tuple[Library, ...]:
    """The libraries needed on this system, directly or not, by name."""
    found = {canonicalize_name(each.name) for each in _needed_by("stationlimits", "", set())}
    return tuple(map(library, sorted(found - {"stationlimits"})))


def _needed_by(name: str, extra: str, seen: set[tuple[str, str]]) -> Iterator[Distribution]:
    if (key := (canonicalize_name(name), extra)) in seen:
        return
    seen.add(key)
    try:
        yield (found := distribution(name))
    except PackageNotFoundError:
        return
    for needed in map(Requirement, found.requires or ()):
        if needed.marker is None or needed.marker.evaluate({"extra": extra}):
            for its_extra in ("", *needed.extras):
                yield from _needed_by(needed.name, its_extra, seen)


def library(name: str) -> Library:
    """An installed library, with the files that it declares as licences or that are named like one."""
    found = distribution(name)
    licence = _licence(found)
    named = (f for f in found.files or () if _NOTICE.match(f.name) or f.match("*.dist-info/licenses/*"))
    listed = (Path(str(file.locate())) for file in named)
    own = tuple(file for file in listed if file.is_file())
    standard = next((texts for key, texts in _TEXTS_FOR.items() if key in licence), ())
    pages = [f"Homepage, {page}" for page in found.metadata.get_all("Home-page", [])]
    addresses = (
        page.replace(", ", ": ", 1)
        for page in (*pages, *found.metadata.get_all("Project-URL", []))
        if re.match(r"(home|source|repository|code)", page, re.IGNORECASE)
    )
    notices = own or tuple(_STANDARD_TEXTS / text for text in standard)
    return Library(found.name, found.version, licence, tuple(dict.fromkeys(addresses)), notices)


def _licence(found: Distribution) -> str:
    """The licence's name. Some packages put its whole text in the same field."""
    fields = found.metadata
    for stated in (*fields.get_all("License-Expression", []), *fields.get_all("License", [])):
        if stated.strip() and len(stated) <= _LONGEST_NAME and "\n" not in stated:
            return str(stated).strip()
    classes = (each for each in fields.get_all("Classifier", []) if each.startswith("License ::"))
    return ", ".join(each.rpartition(":: ")[2] for each in classes) or "Not stated"
