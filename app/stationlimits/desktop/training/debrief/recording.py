"""Putting a shift that is over into its trainee's record."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.training.assessment_dialogs import CandidateDialog
from stationlimits.desktop.widgets.basic import label, show_message
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.support.errors import InputError
from stationlimits.training.marking.results import Attempt
from stationlimits.training.records.location import trainee_names
from stationlimits.training.shifts.journal import began
from stationlimits.training.shifts.review import Review

if TYPE_CHECKING:
    from stationlimits.training.records.records import Records

_KEPT = "The shift is kept. Resume it from the course to record it."


def recorded(
    parent: QWidget, records: Callable[[], "Records"], review: Review, journal: Path
) -> Attempt | None:
    """Gives None, and says why, if it could not be recorded."""
    try:
        opened = records()
        trainee = _whose(parent, opened, review.debrief.trainee)
        add = partial(opened.add_shift, trainee, review, journal.stem, began(journal))
        return run_blocking("Recording the shift…", add)
    except InputError as error:
        show_message(parent, "The shift is not in the records yet.", f"{error}\n\n{_KEPT}")
        return None


def _whose(parent: QWidget, records: "Records", name: str) -> int:
    """Asks if the trainee has been renamed or deleted since the shift began."""
    if len(found := [id for id, known in trainee_names().items() if known == name]) == 1:
        return found[0]
    dialog = CandidateDialog(parent, records, f"This shift was worked by {name}.")
    dialog.setWindowTitle("Whose record is it for?")
    dialog.form.addRow(label("The records do not show who that is now.", "muted", wrap=True))
    dialog.add_buttons("Record it")
    if not dialog.ask():
        raise InputError("No trainee was chosen.")
    return dialog.trainee
