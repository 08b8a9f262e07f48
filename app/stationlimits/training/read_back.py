"""A driver's read-back, made from the engine's script and checked against it."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from stationlimits.authority.briefing import Briefing
from stationlimits.authority.verdict import Verdict
from stationlimits.errors import InputError, quoted
from stationlimits.railway.survey import name_key

_PHONETIC_WORD = (
    "(?:Alpha|Bravo|Charlie|Delta|Echo|Foxtrot|Golf|Hotel|India|Juliet|Kilo|Lima|Mike|November|Oscar|Papa|"
    "Quebec|Romeo|Sierra|Tango|Uniform|Victor|Whiskey|X-ray|Yankee|Zulu|"
    "Zero|One|Two|Three|Four|Five|Six|Seven|Eight|Nine)"
)
# In order: what the controller says, and how the driver gives it back.
_TURNS = (
    (rf" \([^()]*\b{_PHONETIC_WORD}\b[^()]*\)", ""),
    (r", this is the Network Controller for .*", " reading back."),
    (r"^Repeat that back to me\.$", ""),
    (r"\b[Yy]ou are\b", "I am"),
    (r"\byour\b", "my"),
    (r"\bYour\b", "My"),
    (r"\bstop you\b", "stop me"),
    (r"\b[Yy]ou\b", "I"),
    (r"\b([Cc]all|[Tt]ell|to) me\b", r"\1 the controller"),
)


class Slip(NamedTuple):
    """Words that come back as others. With none in their place, their whole line is left out."""

    said: str
    heard: str = ""


def _turned(lines: Iterable[str]) -> list[str]:
    turned = []
    for line in lines:
        for said, back in _TURNS:
            line = re.sub(said, back, line)
        turned.append(line)
    return [line for line in turned if line.strip()]


def read_back(verdict: Verdict, slips: Sequence[Slip] = ()) -> tuple[str, ...]:
    """The driver's words: right, but for any slips."""
    lines = _turned(Briefing(verdict).script())
    if not lines:
        raise InputError(
            f"There is nothing to read back, because the movement is {verdict.outcome}. "
            f"{verdict.findings[0].message}"
        )
    for slip in slips:
        said = re.compile(rf"(?<!\w){re.escape(slip.said)}(?!\w)", re.IGNORECASE)
        if not slip.said or not any(map(said.search, lines)):
            raise InputError(f"{quoted(slip.said)} is not in the read-back, which is: {' '.join(lines)}")
        lines = [slip.heard.join(said.split(line)) for line in lines if slip.heard or not said.search(line)]
    return tuple(lines)


def faults_in(heard: Sequence[str], verdict: Verdict) -> list[str]:
    """Every sentence must come back, and no other. Letter case, commas and their order do not matter."""
    due, given = _sentences(read_back(verdict)), _sentences(_turned(heard))
    return [
        *(
            f"The driver said “{words}”, which was not given."
            for key, words in given.items()
            if key not in due
        ),
        *(f"The driver did not repeat “{words}”." for key, words in due.items() if key not in given),
    ]


def _sentences(lines: Iterable[str]) -> dict[str, str]:
    parts = (part.strip(" .") for line in lines for part in re.split(r"\.\s", line))
    return {name_key(part.replace(",", " ")): part for part in parts if part}
