"""What a railway makes its own, apart from rules: its procedures, its words and its form."""

import re
import string
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum

from stationlimits.railway.situation import Direction

_LETTERS = (
    "Alpha Bravo Charlie Delta Echo Foxtrot Golf Hotel India Juliet Kilo Lima Mike November Oscar Papa "
    "Quebec Romeo Sierra Tango Uniform Victor Whiskey X-ray Yankee Zulu"
)
_DIGITS = "Zero One Two Three Four Five Six Seven Eight Nine"
USUAL_ALPHABET: Mapping[str, str] = dict(
    zip(string.ascii_uppercase + string.digits, f"{_LETTERS} {_DIGITS}".split(), strict=True)
)
_END_OR_DIRECTION = re.compile(r"(?:(?<=the )|(?<=its ))(Up|Down)(?= (?:end|direction)\b)")


@dataclass(frozen=True)
class Directions:
    """What the two directions are called. Files and JSON values always have up and down."""

    up: str = "Up"
    down: str = "Down"

    def __getitem__(self, direction: Direction) -> str:
        return self.up if direction is Direction.UP else self.down

    def put_in(self, sentence: str) -> str:
        """A sentence that was made without the rule book, such as an error, with these names."""
        return _END_OR_DIRECTION.sub(lambda found: self[Direction(found[1].lower())], sentence)


@dataclass(frozen=True)
class Wording:
    """The template of one line. With no `read_back`, the driver repeats the same words."""

    words: str
    read_back: str = ""


@dataclass(frozen=True)
class ProcedureStep:
    """Something to tick, to say, or both. With a `stage`, it applies only when its occasion arises so."""

    title: str
    assurance: str = ""
    spoken: str = ""
    read_back: str = ""
    stage: str = ""


@dataclass(frozen=True)
class Procedure:
    """A railway's steps for one occasion, and where they are from."""

    document: str = ""
    clause: str = ""
    edition: str = ""
    steps: tuple[ProcedureStep, ...] = ()


class PaperSize(StrEnum):
    """The papers that a checklist can be set for."""

    A4 = "A4"
    LETTER = "Letter"


@dataclass(frozen=True)
class Form:
    """What a railway adds to the printed checklist. `logo` is a small PNG image, or empty."""

    heading: str = ""
    number: str = ""
    footer: str = ""
    fields: tuple[str, ...] = ()
    paper: PaperSize = PaperSize.A4
    logo: bytes = b""


@dataclass(frozen=True)
class OurRailway:
    """Holds only what differs from the product as shipped."""

    # The pack's name and edition, in place of any in its pack.ttl.
    name: str = ""
    edition: str = ""
    # By the id of the occasion, of the line, and by the letter or digit.
    procedures: Mapping[str, Procedure] = field(default_factory=dict)
    words: Mapping[str, Wording] = field(default_factory=dict)
    spelling: Mapping[str, str] = field(default_factory=dict)
    directions: Directions = Directions()
    form: Form = Form()

    @property
    def alphabet(self) -> Mapping[str, str]:
        return {**USUAL_ALPHABET, **self.spelling}
