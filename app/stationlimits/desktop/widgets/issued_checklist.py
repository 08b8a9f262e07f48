"""Showing an authority's checklist exactly as it was issued."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from stationlimits.authority.in_force import Status
from stationlimits.desktop.widgets.basic import run_dialog
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.register.storage.connection import RegisterConnection, reading
from stationlimits.support.errors import InputError

if TYPE_CHECKING:
    from stationlimits.register.reading.records import Record
    from stationlimits.register.storage.store import Reader

_LOOK_MS = 500
_RECORD_ONLY = "A record only: do not give these words."


def reprint(
    parent: QWidget,
    connection: RegisterConnection,
    number: int,
    folder: Path,
    which: int = -1,
    why_not: Callable[[], str] | None = None,
) -> None:
    """`which` picks among its checklists, if it was authorised more than once.

    While it is open it goes on asking whether its words may be given: of `why_not`, or else of the register.
    """
    from stationlimits.desktop.widgets.pdf_preview import Preview
    from stationlimits.register.reading.records import record

    def fetch(reader: "Reader") -> tuple[str, str, bytes]:
        found = record(reader, number)
        digest = found.checklists[which]
        return _against_using(reader, found, digest), digest, reader.document(digest)

    def warn(cause: str | InputError) -> None:
        if cause and isValid(preview):
            preview.withhold(f"{_RECORD_ONLY} {cause}")

    def look() -> None:
        if why_not:
            warn(why_not())
        elif connection.seconds_waiting is None:
            connection.later(reading(lambda r: _against_using(r, record(r, number), digest)), warn)

    with reporting(parent, "The checklist cannot be shown."):
        cause, digest, pdf = connection.read(fetch)
        preview = Preview(
            parent, f"Authority {number} as issued", lambda _: pdf, folder / f"authority-{number}.pdf"
        )
        warn(cause or (why_not and why_not()) or "")
        timer = QTimer(preview, interval=_LOOK_MS)
        timer.timeout.connect(look)
        timer.start()
        run_dialog(preview)


def _against_using(reader: "Reader", found: "Record", checklist: str) -> str:
    """Words a warning, since the page still says permitted whatever has happened since."""
    if found.status not in (Status.ISSUED, Status.READ_BACK):
        return f"Authority {found.number} has been {found.status}."
    if checklist != found.checklists[-1]:
        return f"Authority {found.number} has been authorised again since."
    in_force = (each for railway in reader.railways() for each in reader.latest(railway).state.in_force)
    alarm = next((each.alarm for each in in_force if each.number == found.number), "")
    return alarm and f"Authority {found.number} would no longer be permitted. {alarm}"
