"""What the register holds for one railway."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property
from hashlib import sha256

from stationlimits.authority.blocking import Blocking
from stationlimits.authority.in_force import InForce
from stationlimits.knowledge.ontology.layout_writer import layout_text
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.following.agreement import Disagreement
from stationlimits.railway.kinds import State
from stationlimits.railway.situation import Situation
from stationlimits.register.identity import Identity
from stationlimits.register.location import RegisterError
from stationlimits.register.model.pending import PendingCheck
from stationlimits.register.policy import Policy


@dataclass(frozen=True)
class Restraint:
    """The name of a train that had been told to stay, and the number of an authority issued on that."""

    train: str
    number: int


@dataclass(frozen=True)
class DeskState:
    """The layout in service, the situation, the blocking and the authorities that every desk shares."""

    # The digest of the layout in service, and the names of its stations.
    layout: str = ""
    stations: tuple[str, ...] = ()
    situation: Situation = field(default_factory=Situation)
    blocking: Mapping[str, Blocking] = field(default_factory=dict)
    in_force: tuple[InForce, ...] = ()
    restraints: tuple[Restraint, ...] = ()
    # Whether a person commissioned the layout, and the railways with like equipment that they said it is not.
    commissioned: bool = False
    separate_from: tuple[str, ...] = ()
    # The words of each threat to a blocked track that is on the record and has not ended.
    worksite_alarms: tuple[str, ...] = ()
    pending: tuple[PendingCheck, ...] = ()
    # The text of each plan in progress, by the id of its train.
    plans: Mapping[str, str] = field(default_factory=dict)
    # When "assume normal" was last confirmed. A handover takes that away.
    normal_confirmed: datetime | None = None
    # The situation in the last case that was tested here, for as long as an authority is in force.
    case: Situation | None = None
    # The tracks that were marked unknown because a train that went onto another may overhang them.
    behind_trains: tuple[str, ...] = ()
    # What a feed has contradicted, by the id of the thing or the train.
    disagreements: Mapping[str, Disagreement] = field(default_factory=dict)
    # Those of `worksite_alarms` that only indications gave, each with the things that it names.
    seen_threats: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def in_doubt(self) -> tuple[str, ...]:
        """Those of `behind_trains` that nobody has reported on since."""
        return tuple(t for t in self.behind_trains if self.situation.stated.get(t) is State.UNKNOWN)

    def authority(self, number: int) -> InForce:
        for authority in self.in_force:
            if authority.number == number:
                return authority
        raise Stale(f"Authority {number} is no longer in force. Another desk may have ended it.")


@dataclass(frozen=True)
class Latest:
    """One railway's state, with the event that last changed it."""

    state: DeskState
    seq: int = 0
    at: datetime | None = None
    actor: str = ""
    # The register's, which applies to all of its railways.
    policy: Policy = field(default_factory=Policy)
    # The login and desk that read it.
    read_by: Identity = field(default_factory=Identity)


class Stale(RegisterError):
    """A command rested on something that is no longer so, and nothing was recorded."""


class LayoutVersion:
    """A layout as the register knows it: by its railway, which edits keep, and by the digest of its text."""

    def __init__(
        self, analysis: LayoutAnalysis, digest: str = "", railway: str = "", rules: str | None = None
    ) -> None:
        """`rules` is the digest of the local rules that the analysis is under, if they are the register's."""
        self.analysis, self.rules = analysis, rules
        self.railway = railway or analysis.layout.id
        self._digest = digest

    @cached_property
    def text(self) -> bytes:
        return layout_text(self.analysis.layout).encode()

    @property
    def digest(self) -> str:
        self._digest = self._digest or sha256(self.text).hexdigest()
        return self._digest
