"""Printing the limits diagram, and exporting it or the layout."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from stationlimits.desktop.patience import patiently
from stationlimits.desktop.widgets import choose_file, file_name, tell
from stationlimits.editing.exporting import json_ld_with_limits, turtle_with_limits
from stationlimits.errors import InputError
from stationlimits.files import write_whole
from stationlimits.railway.survey import Survey

if TYPE_CHECKING:
    from stationlimits.desktop.editor.editor import Editor


def _pdf(survey: Survey) -> bytes:
    from stationlimits.documents.limits_diagram import limits_pdf  # ReportLab is slow to import.

    return limits_pdf(survey)


def _svg(survey: Survey) -> bytes:
    from stationlimits.documents.limits_diagram import limits_svg

    return limits_svg(survey)


# By the ending of the file's name.
_FORMATS: dict[str, tuple[str, Callable[[Survey], bytes]]] = {
    "svg": ("SVG", _svg),
    "ttl": ("Turtle", lambda survey: turtle_with_limits(survey).encode()),
    "jsonld": ("JSON-LD", json_ld_with_limits),
}


def _suggested(editor: "Editor", suffix: str) -> Path:
    return editor.folder / f"{file_name(editor.drawing.name, 'limits')}.{suffix}"


def export(editor: "Editor", suffix: str) -> None:
    editor.commit()
    name, make = _FORMATS[suffix]
    file = choose_file(
        editor, f"Export as {name}", _suggested(editor, suffix), f"{name} (*.{suffix})", suffix
    )
    if file is None:
        return
    survey = editor.survey
    try:
        patiently(f"Exporting {file.name}…", lambda: write_whole(file, make(survey)))
    except InputError as error:
        tell(editor, "Nothing was exported.", error)
    else:
        editor.say(f"Exported to {file}.")


def print_limits(editor: "Editor") -> None:
    from stationlimits.desktop.preview import show_pdf  # Not needed at start-up.

    editor.commit()
    try:
        pdf = patiently("Drawing the limits diagram…", partial(_pdf, editor.survey))
    except InputError as error:
        tell(editor, "There is nothing to print.", error)
    else:
        show_pdf(editor, "Station limits diagram", pdf, _suggested(editor, "pdf"))
