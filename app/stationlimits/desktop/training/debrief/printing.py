"""Showing a debrief's PDF."""

from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.widgets.basic import file_name
from stationlimits.desktop.widgets.blocking import load_modules, run_blocking
from stationlimits.training.marking.results import Attempt
from stationlimits.training.shifts.review import Review


def print_debrief(parent: QWidget, review: Review, attempt: Attempt | None) -> None:
    load_modules("training.printouts.debrief")
    from stationlimits.desktop.widgets.pdf_preview import show_pdf  # These are slow to import.
    from stationlimits.training.printouts.debrief import debrief_pdf

    pdf = run_blocking(
        "Making the printout…", partial(debrief_pdf, review, attempt, datetime.now().astimezone())
    )
    whose = (attempt.trainee.name, str(attempt.id)) if attempt else (review.shift.title,)
    show_pdf(parent, "Shift debrief", pdf, Path.home() / f"{file_name('debrief', *whose)}.pdf")
