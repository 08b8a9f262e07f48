"""Reading what a person types as a property's value."""

import math
import re

from stationlimits.formats.yaml_tree import parse_number
from stationlimits.knowledge.ontology.layout_reader import MAX_NAME
from stationlimits.support.errors import InputError, quoted
from stationlimits.support.text_files import one_line

# In per cent. No railway is steeper.
STEEPEST = 15


def read_name(text: str) -> str:
    if len(text := one_line(text)) > MAX_NAME:
        raise InputError(f"{quoted(text)} is longer than {MAX_NAME} letters.")
    return text


def read_gradient(text: str) -> float:
    """Per cent, or as a railway writes it: "1 in 80" rises towards Down and "-1 in 80" falls."""
    figure = r"(\d+\.?\d*|\.\d+)"
    found = re.fullmatch(
        rf"([+-]?)\s*(?:1\s*(?:in|:)\s*{figure}|{figure}\s*%?)", text.strip().lower().replace("\u2212", "-")
    )
    size = math.inf
    if found:
        size = float(found[3]) if found[3] else 100 / float(found[2]) if float(found[2]) else math.inf
    if not found or size > STEEPEST:
        raise InputError(
            f"Give the gradient like 1.25 (per cent, up to {STEEPEST}) or 1 in 80, with a minus sign if it "
            f"falls towards the Down end. It is {quoted(text)}."
        )
    return round(-size if found[1] == "-" else size, 4)


def read_gauges(text: str) -> tuple[float, ...]:
    parts = re.split(r"\s*(?:\band\b|[/;&]|,\s)\s*", text.strip().lower())
    return tuple(sorted({parse_number(part, "the gauge", "mm") for part in parts}))
