"""A request as the controller has typed it so far."""

from dataclasses import dataclass

from stationlimits.formats.yaml_tree import parse_number
from stationlimits.railway.layout import Step
from stationlimits.railway.situation import (
    Confirmation,
    Direction,
)


@dataclass(frozen=True)
class Draft:
    """A request as typed. Text that cannot be read gives no verdict, never the last good one."""

    train: str | None = None
    direction: Direction = Direction.DOWN
    to: str = ""
    via: tuple[str, ...] = ()
    passing: tuple[str, ...] = ()
    speed: str = ""
    visibility: str = ""
    procedure: str = ""
    agreed: bool = False
    reason: str = ""
    station: str | None = None
    shunt: bool = False
    propelling: bool = False
    leading: str = ""
    # Each blocked track that is to be used, with whoever has consented to that.
    consent: tuple[tuple[str, str], ...] = ()
    # The ticked steps of the railway's own rules, and the path for which they were ticked.
    confirmed: tuple[Confirmation, ...] = ()
    confirmed_over: tuple[Step, ...] = ()

    @property
    def movement(self) -> tuple[object, ...]:
        return self.train, self.direction, self.to, self.via, self.shunt, self.propelling, self.station


def number_text(number: float | None) -> str:
    return "" if number is None else f"{number:.15g}"


def typed_number(text: str, what: str, unit: str, allow_zero: bool = False) -> float | None:
    return parse_number(text, what, unit, allow_zero) if text.strip() else None
