"""The functions that the top package exports."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from stationlimits.authority.verdict import Verdict
from stationlimits.formats.case_reader import open_layout, read_case
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.support.files import write_whole

if TYPE_CHECKING:
    from rdflib import Graph


@dataclass(frozen=True)
class Limits:
    """One station's limits, by name. They can be relied on only if `problems` is empty."""

    station: str
    markers: tuple[str, ...]
    tracks: tuple[str, ...]
    reasons: tuple[str, ...]
    problems: tuple[str, ...]


def check(case: str | PathLike[str]) -> Verdict:
    """Test the movement in a case file. Raises InputError if the case or its layout cannot be used."""
    return read_case(Path(case)).verdict()


def station_limits(layout: str | PathLike[str]) -> list[Limits]:
    """The limits of each station in a layout file. Raises InputError if it cannot be read."""
    return limits_of(open_layout(Path(layout)))


def limits_of(analysis: LayoutAnalysis) -> list[Limits]:
    name_of = analysis.layout.name_of
    found = []
    for station, limits in analysis.limits.items():
        reasons = {end.marker: end.reason for end in sorted(limits.ends, key=lambda end: name_of(end.marker))}
        found.append(
            Limits(
                name_of(station),
                tuple(map(name_of, reasons)),
                tuple(sorted(map(name_of, limits.tracks))),
                tuple(reasons.values()),
                tuple(fault.message for fault in analysis.limit_faults(station)),
            )
        )
    return found


def rdf_graph(file: str | PathLike[str]) -> "Graph":
    """A layout, or a case with its facts, verdict and clauses. Raises InputError if it cannot be used."""
    from rdflib import Graph  # Slow to import, and no verdict needs it.

    from stationlimits.layouts.editing.exporting import file_turtle

    return Graph().parse(data=file_turtle(Path(file)), format="turtle")


def save_checklist(verdict: Verdict, file: str | PathLike[str], *, training: bool = False) -> None:
    """Write a verdict's checklist as an A4 PDF. Raises InputError if the file cannot be written."""
    from stationlimits.documents.checklist import checklist_pdf  # ReportLab is slow to import.

    write_whole(Path(file), checklist_pdf([verdict], training=training))
