"""What becomes of a shift once it is over."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.training.debrief.recording import recorded
from stationlimits.desktop.widgets.blocking import run_blocking
from stationlimits.training.marking.results import Attempt
from stationlimits.training.shifts.journal import discard
from stationlimits.training.shifts.marking import debrief_of
from stationlimits.training.shifts.review import Review
from stationlimits.training.shifts.run import Run

if TYPE_CHECKING:
    from stationlimits.training.records.records import Records


def hand_over(parent: QWidget, run: Run, records: Callable[[], "Records"]) -> tuple[Review, Attempt | None]:
    """Marks a run that is over, and closes it. An assessment's journal is kept until it is in the records."""
    journal = run.journal
    with closing(run):
        debrief = run_blocking("Marking the shift…", partial(debrief_of, run))
    review = Review(run.shift, debrief, tuple(run.pictures))
    attempt = recorded(parent, records, review, journal) if journal and run.assessment else None
    if journal and (attempt or not run.assessment):
        discard(journal)
    return review, attempt
