"""An entry that a live desk keeps until the register has taken it, or the controller withdraws it."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import TYPE_CHECKING
from uuid import uuid4

from stationlimits.railway.kinds import State
from stationlimits.railway.situation import KNOWN_EMPTY, Situation
from stationlimits.register.model.order import with_order
from stationlimits.register.model.state import DeskState, LayoutVersion, Stale
from stationlimits.support.merging import laid_over

if TYPE_CHECKING:
    from stationlimits.register.storage.store import Writer

Work = Callable[["Writer", LayoutVersion], object]
# Gives a state as it would be with an entry, as far as that can be shown without the register.
Picture = Callable[[DeskState], DeskState]
_MOST_TOLD = 3
_STILL_CLASHES = "It was tried again, and still does not fit. Withdraw it, and enter what is so."
_CLEAR_AND_LATE = "It says that a track is clear, and more has been recorded since. Check that it is."
_UNDONE_AND_LATE = "It is an undo or a redo, and more has been recorded since. Check that it is still right."
WITHHELD = "An entry is not recorded. Nothing is permitted until it is recorded or withdrawn."


@dataclass(eq=False)
class Unrecorded:
    """What was entered, by whom and when, and why it is not in the register."""

    words: str
    work: Work
    picture: Picture | None
    # Whether it says that a track is clear, which must not be recorded late over other desks' work.
    clears: bool
    actor: str
    at: float
    # The digest of the layout, and the railway's last event, when it was entered.
    layout: str
    since: int
    cause: str = ""
    # Whether it no longer fits what the register holds. Only the controller then tries it again.
    clashes: bool = False
    withdrawn: bool = False
    # For an entry that is not waited for: whether it is an undo or a redo, what would take it back,
    # and whether the register has taken it.
    from_history: bool = False
    reverse: Picture | None = None
    recorded: bool = False
    receipt: str = field(default_factory=lambda: uuid4().hex)

    @property
    def time(self) -> str:
        return f"{datetime.fromtimestamp(self.at):%H:%M:%S}"

    def write(self, version: LayoutVersion, asked: bool, writer: "Writer") -> None:
        """Records it, unless an earlier try did so and only its answer was lost."""
        late = f"(Entered at {self.time}, when it could not be recorded.)" if self.cause else ""
        if not writer.begin_entry(self.receipt, self.since, late):
            return
        if version.digest != self.layout:
            raise Stale("Another version of this layout has been put in service. Enter it again.")
        if not asked and writer.latest(version.railway).seq != self.since:
            if self.clears:
                raise Stale(_CLEAR_AND_LATE)
            if self.from_history:
                raise Stale(_UNDONE_AND_LATE)
        try:
            self.work(writer, version)
        except Stale as error:
            if not self.cause:
                raise
            cause = _STILL_CLASHES if asked else error
            raise Stale(f"{cause}{_recorded_since(writer, version, self.since)}") from None
        if self.withdrawn:
            raise Stale("It was withdrawn.")


def _recorded_since(writer: "Writer", version: LayoutVersion, seq: int) -> str:
    from stationlimits.register.reading.records import entries_since  # SQLModel is slow to import.

    latest = [each for each in entries_since(writer, version.railway, seq) if each.summary][-_MOST_TOLD:]
    return "".join(f" {each.actor} recorded: {each.summary}" for each in latest)


def with_change(before: Situation, after: Situation, state: DeskState) -> DeskState:
    """With this desk's change laid over whatever other desks have recorded. Their blocking stays."""
    now = state.situation
    stated = laid_over(now.stated, before.stated, after.stated) | dict.fromkeys(state.blocking, State.BLOCKED)
    assume = now.assume_normal if before.assume_normal == after.assume_normal else after.assume_normal
    situation = replace(
        now,
        assume_normal=assume,
        stated=stated,
        trains=tuple(laid_over(now.trains_by_id, before.trains_by_id, after.trains_by_id).values()),
        proved=laid_over(now.proved, before.proved, after.proved),
        speed_limits=laid_over(now.speed_limits, before.speed_limits, after.speed_limits),
    )
    order = laid_over(now.order, before.order, after.order)
    return replace(state, situation=with_order(situation, order, state.in_force))


def clears_a_track(before: Situation, after: Situation) -> bool:
    """Taking off a mark of occupied counts too, and so does beginning to assume normal."""
    proved = (track for track, state in after.stated.items() if state in KNOWN_EMPTY)
    return (
        any(before.stated.get(track) is not after.stated[track] for track in proved)
        or any(
            state is State.OCCUPIED and track not in after.stated for track, state in before.stated.items()
        )
        or (after.assume_normal and not before.assume_normal)
    )
