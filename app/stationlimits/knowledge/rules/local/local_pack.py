"""The local pack as a value: the texts of its folder's files, to be read, changed and saved."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from stationlimits.knowledge.rules.local.adapting import check_our_railway
from stationlimits.knowledge.rules.local.local_rules import (
    local_folder,
    our_railway_file,
    own_rule_texts,
    rulebook_in_force,
)
from stationlimits.knowledge.rules.local.our_railway_file import (
    our_railway_text,
    read_our_railway,
)
from stationlimits.knowledge.rules.our_railway import OurRailway
from stationlimits.knowledge.rules.rule_file import RuleFile
from stationlimits.knowledge.rules.rulebook import Rulebook, shipped_rulebook
from stationlimits.railway.analysis import RuleTexts
from stationlimits.support.errors import InputError, reason_for
from stationlimits.support.files import write_whole


@dataclass(frozen=True)
class LocalPack:
    """Each file's name within the folder, with its text. A change makes a new value."""

    texts: RuleTexts = ()

    @classmethod
    def read(cls) -> "LocalPack":
        """This workstation's pack. Raises InputError if a file cannot be read."""
        return cls(own_rule_texts())

    @property
    def rulebook(self) -> Rulebook:
        return rulebook_in_force(self.texts)

    @property
    def failures(self) -> dict[str, str]:
        """The reason for each part of the pack that does not load."""
        shipped = shipped_rulebook().failures
        return {id: cause for id, cause in self.rulebook.failures.items() if id not in shipped}

    @cached_property
    def ours(self) -> OurRailway:
        """The procedures, words and form as written, even if they do not load. Raises InputError."""
        return read_our_railway(self._our_file) if self._our_file else OurRailway()

    @cached_property
    def _our_file(self) -> RuleFile | None:
        return our_railway_file(self.texts)

    def with_ours(self, ours: OurRailway) -> "LocalPack":
        """Raises InputError if they cannot be used. One fault of several can be mended at a time."""
        if ours == self.ours:
            return self
        if (fault := _fault(ours)) and not _fault(self.ours):
            raise InputError(fault)
        if self._our_file:
            name = self._our_file.file.as_posix()
        else:
            taken = {name.casefold() for name, _ in self.texts}
            names = (f"our-railway{f'-{n}' * bool(n)}.ttl" for n in range(len(taken) + 1))
            name = next(name for name in names if name not in taken)
        return (
            self.without_file(name) if ours == OurRailway() else self.with_file(name, our_railway_text(ours))
        )

    def with_file(self, name: str, text: str) -> "LocalPack":
        files = {**dict(self.texts), name: text}
        return LocalPack(tuple(sorted(files.items(), key=lambda file: Path(file[0]))))

    def without_file(self, name: str) -> "LocalPack":
        return LocalPack(tuple(file for file in self.texts if file[0] != name))

    def save(self, over: "LocalPack") -> None:
        """Write the files that differ from `over`, the pack that this was made from, or none of them."""
        if LocalPack.read() != over:
            raise InputError("The pack's folder was changed by something else. Look again, and then save.")
        if new := [cause for id, cause in self.failures.items() if id not in over.failures]:
            raise InputError(" ".join(new))
        before, after, folder = dict(over.texts), dict(self.texts), local_folder()
        earlier: dict[Path, bytes | None] = {}
        try:
            for name in (name for name in {**after, **before} if before.get(name) != after.get(name)):
                file = folder / name
                kept = file.read_bytes() if file.exists() else None
                _put(file, after[name].encode() if name in after else None)
                earlier[file] = kept
        except (OSError, InputError) as error:
            for file, kept in earlier.items():
                with suppress(OSError, InputError):
                    _put(file, kept)
            if isinstance(error, InputError):
                raise
            raise InputError(f"Cannot save: {reason_for(error)}.", folder) from error


def _fault(ours: OurRailway) -> str:
    try:
        check_our_railway(ours)
    except InputError as error:
        return error.cause
    return ""


def _put(file: Path, data: bytes | None) -> None:
    if data is None:
        file.unlink(missing_ok=True)
    else:
        file.parent.mkdir(parents=True, exist_ok=True)
        write_whole(file, data)
