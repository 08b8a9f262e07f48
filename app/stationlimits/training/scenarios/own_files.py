"""Keeping a trainer's own scenarios and shifts among those that are shipped."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any, ClassVar, Generic, Protocol, TypeVar

from stationlimits.support.errors import InputError
from stationlimits.training.scenarios.reader import MAX_TITLE, id_from, yaml_files


class Titled(Protocol):
    """A scenario or a shift."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    @property
    def id(self) -> str: ...
    @property
    def title(self) -> str: ...


Written = TypeVar("Written", bound=Titled)


@dataclass(frozen=True)
class OwnFile:
    """One of the user's files, as it was when last read or written."""

    path: Path
    id: str
    content: bytes

    @property
    def unchanged(self) -> bool:
        try:
            return self.path.read_bytes() == self.content
        except OSError:
            return False


@dataclass(frozen=True)
class FileKind(Generic[Written]):
    """Where one kind of file is kept, and how it is read and written. A draft may be unfinished."""

    noun: str
    shipped: Path
    folder: Callable[[], Path]
    read: Callable[[Path], Written]
    read_draft: Callable[[Path], Written]
    text: Callable[[Written], str]
    write: Callable[[Written, Path], None]

    def _readable(self, *folders: Path) -> Iterator[tuple[Path, Written]]:
        for file in yaml_files(*folders):
            with suppress(InputError):
                yield file, self.read(file)

    def own_file_of(self, written: Written) -> OwnFile | None:
        for file, held in self._readable(self.folder()):
            if held.id == written.id and self.text(held) == self.text(written):
                with suppress(OSError):
                    return OwnFile(file, held.id, file.read_bytes())
        return None

    def save(self, written: Written, own: OwnFile | None) -> OwnFile:
        """Saves into the user's course, never replacing another file or changes made elsewhere."""
        folder = self.folder()
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"Cannot save: {error.strerror}.", folder) from error
        if own and own.unchanged:
            id, file = own.id, own.path
        else:
            taken = {each.id for _, each in self._readable(self.shipped, folder)}
            taken |= {file.stem.casefold() for file in yaml_files(self.shipped, folder)}
            ids = (id_from(written.title) + (f"-{number}" if number > 1 else "") for number in count(1))
            id = next(id for id in ids if id not in taken)
            file = folder / f"{id}.yaml"
        written = replace(written, id=id)
        self.write(written, file)
        return OwnFile(file, id, self.text(written).encode())


def as_a_copy(written: Written) -> Written:
    return replace(written, title=f"{written.title[: MAX_TITLE - 7]} (copy)", order=0)
