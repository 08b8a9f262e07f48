"""Choosing, reading and writing the files of cases and layouts, and telling the user if that fails."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.widgets.basic import ask, choose_file, file_name, show_message
from stationlimits.desktop.widgets.blocking import run_blocking, run_cancellable
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.diagram.geometry import Geometry
from stationlimits.formats.case import Case
from stationlimits.formats.case_reader import read_case
from stationlimits.formats.case_writer import write_case
from stationlimits.formats.layout_file import ChangedElsewhere, LayoutFile
from stationlimits.knowledge.ontology.layout_reader import read_layout
from stationlimits.knowledge.ontology.syntaxes import LAYOUT_PATTERNS, Syntax, is_layout_file
from stationlimits.layouts.editing.exporting import without_derived
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError

_KINDS = f"Cases and layouts (*.yaml *.yml {LAYOUT_PATTERNS});;All files (*)"


def choose_file_to_open(window: QWidget, folder: Path) -> Path | None:
    return choose_file(window, "Open a case or a layout", folder, _KINDS)


def read_file(window: QWidget, file: Path) -> tuple[Case, LayoutFile, Geometry] | None:
    """A layout is read as a case with nothing entered. Gives None if reading fails or is cancelled."""
    sources: list[LayoutFile] = []

    def layouts(path: Path) -> LayoutAnalysis:
        sources.append(LayoutFile.as_it_is(path))
        return LayoutAnalysis(without_derived(read_layout(path)))

    def read() -> tuple[Case, LayoutFile, Geometry]:
        case = Case(layouts(file), file) if is_layout_file(file) else read_case(file, layouts)
        return case, sources[0], Geometry(case.analysis.layout)

    with reporting(window, "The file was not opened."):
        return run_cancellable(window, f"Opening {file.name}…", read)
    return None


def write_layout_file(
    window: QWidget, layout: Layout, own: LayoutFile | None, folder: Path, choose: bool
) -> LayoutFile | None:
    """Saves over the layout's `own` file, or asks where. Gives None if it was not saved."""
    if own and not choose and (syntax := own.syntax) is not Syntax.TURTLE:
        detail = (
            f"{own.path.name} is {syntax}, and a layout is saved as Turtle, which ontology editors "
            "also open. That file will be left as it is, and so will any case that names it."
        )
        if not ask(window, "Save it under another name?", detail, ["Save as Turtle…"]):
            return None
        choose = True
    target = own if own and not choose else _choose_layout_file(window, layout, own, folder)
    if target is None:
        return None
    try:
        return run_blocking(f"Saving {target.path.name}…", partial(target.save, layout))
    except InputError as error:
        advice = " Their file has been left as it is." if isinstance(error, ChangedElsewhere) else ""
        again = ask(window, "The layout was not saved.", f"{error}{advice}", ["Save somewhere else…"])
        return write_layout_file(window, layout, own, folder, choose=True) if again else None


def _choose_layout_file(
    window: QWidget, layout: Layout, own: LayoutFile | None, folder: Path
) -> LayoutFile | None:
    start = own.path.with_suffix(".ttl") if own else folder / f"{file_name(layout.name)}.ttl"
    if (path := choose_file(window, "Save the layout", start, "Layouts (*.ttl)", "ttl")) is None:
        return None
    # A layout is known by its ending when it is opened.
    if path.suffix.lower() != ".ttl" and (path := path.with_name(f"{path.name}.ttl")).exists():
        show_message(window, "The layout was not saved.", f"A layout's name ends in .ttl, and {path} exists.")
        return None
    return own if own and path.resolve() == own.path.resolve() else LayoutFile.as_it_is(path)


def write_case_file(window: QWidget, case: Case, own: Path | None, folder: Path, choose: bool) -> Path | None:
    """Saves over the case's `own` file, or asks where. Gives None if cancelled, and may raise InputError."""
    start = own or folder / f"{file_name(case.analysis.layout.name)}.yaml"
    file = None if choose else own
    if file := file or choose_file(window, "Save the case", start, "Cases (*.yaml *.yml)", "yaml"):
        if is_layout_file(file):
            raise InputError(
                f"A name that ends in {file.suffix} is a layout's. A case's ends in .yaml.", file
            )
        write_case(case, file)
    return file
