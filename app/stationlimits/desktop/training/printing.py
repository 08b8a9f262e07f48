"""Showing Training's printouts. ReportLab and the preview are slow to import, so each is imported late."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.widgets.basic import file_name
from stationlimits.desktop.widgets.blocking import load_modules, run_blocking
from stationlimits.training.marking.results import Attempt
from stationlimits.training.scenarios.scenario import Scenario
from stationlimits.training.shifts.review import Review


def print_worksheet(parent: QWidget, scenario: Scenario, answers: bool, folder: Path) -> None:
    load_modules("training.printouts.worksheet")
    from stationlimits.training.printouts.worksheet import answer_key_pdf, worksheet_pdf

    title, make = ("Answer key", answer_key_pdf) if answers else ("Worksheet", worksheet_pdf)
    _show(parent, title, partial(make, scenario), folder, file_name(scenario.title, title))


def print_assessment(parent: QWidget, attempt: Attempt) -> None:
    load_modules("training.printouts.assessment")
    from stationlimits.training.printouts.assessment import assessment_pdf

    make = partial(assessment_pdf, attempt, datetime.now().astimezone())
    name = file_name("assessment", attempt.trainee.name, str(attempt.id))
    _show(parent, "Assessment record", make, Path.home(), name)


def print_debrief(parent: QWidget, review: Review, attempt: Attempt | None) -> None:
    load_modules("training.printouts.debrief")
    from stationlimits.training.printouts.debrief import debrief_pdf

    make = partial(debrief_pdf, review, attempt, datetime.now().astimezone())
    whose = (attempt.trainee.name, str(attempt.id)) if attempt else (review.shift.title,)
    _show(parent, "Shift debrief", make, Path.home(), file_name("debrief", *whose))


def _show(parent: QWidget, title: str, make: Callable[[], bytes], folder: Path, name: str) -> None:
    from stationlimits.desktop.widgets.pdf_preview import show_pdf

    show_pdf(parent, title, run_blocking("Making the printout…", make), folder / f"{name}.pdf")
