"""Showing an authority's checklist exactly as it was issued."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.link import Link
from stationlimits.desktop.widgets import tell
from stationlimits.errors import InputError

if TYPE_CHECKING:
    from stationlimits.register.store import Reader


def reprint(parent: QWidget, link: Link, number: int, folder: Path, which: int = -1) -> None:
    """`which` picks among its checklists, if it was authorised more than once."""
    from stationlimits.desktop.preview import show_pdf
    from stationlimits.register.records import record

    def fetch(reader: "Reader") -> tuple[str, bytes]:
        found = record(reader, number)
        return found.status, reader.document(found.checklists[which])

    try:
        status, pdf = link.read(fetch)
    except InputError as error:
        tell(parent, "The checklist cannot be shown.", error)
        return
    show_pdf(
        parent, f"Authority {number} as issued. It is now {status}.", pdf, folder / f"authority-{number}.pdf"
    )
