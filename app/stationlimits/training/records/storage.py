"""The file that holds the training records."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from sqlalchemy import Connection, inspect, text
from sqlmodel import Session

from stationlimits.register.location import Location, RegisterError
from stationlimits.register.storage.database import Database
from stationlimits.register.storage.schema import is_known, upgrade
from stationlimits.support.errors import InputError, quoted
from stationlimits.support.files import sqlite_uri
from stationlimits.training.records.tables import SCHEMA, VERSION_TABLE

MIGRATIONS = Path(__file__).parent / "migrations"


class Storage:
    """Creates the file, upgrades it and opens transactions on it."""

    def __init__(self, file: Path) -> None:
        self.file = file
        self._database = Database(Location(file))
        with self._reworded_errors():
            self._database.create_if_missing()
        with self.session() as session:
            version = self._version(session.connection())
        if version != SCHEMA:
            with self.session(write=True) as session:
                self._upgrade(session.connection())

    @contextmanager
    def session(self, write: bool = False) -> Iterator[Session]:
        """A transaction, which is on disk when the block ends."""
        with self._reworded_errors(), self._database.transaction(write) as connection:
            connection.exec_driver_sql("PRAGMA secure_delete = ON")
            with Session(connection) as session:
                yield session
                session.flush()

    def compact(self) -> None:
        """Write the file afresh, so that no trace of a deleted row is left in it."""
        try:
            name = sqlite_uri(self.file.resolve())
            with closing(sqlite3.connect(name, isolation_level=None, uri=True)) as connection:
                connection.execute("VACUUM")
        except sqlite3.Error as error:
            raise InputError(
                f"The records were deleted, but traces may remain until the next deletion: {error}.",
                self.file,
            ) from None

    @contextmanager
    def _reworded_errors(self) -> Iterator[None]:
        try:
            yield
        except RegisterError as error:
            cause = error.cause.replace(f" at {self.file}", "")
            raise InputError(cause.replace("The register", "The training records", 1), self.file) from None

    def _version(self, connection: Connection) -> str | None:
        """The schema's version, or None for an empty file."""
        names = inspect(connection).get_table_names()
        if not names:
            return None
        query = text(f"SELECT max(version_num) FROM {VERSION_TABLE}")
        if VERSION_TABLE not in names or (version := connection.scalar(query)) is None:
            raise InputError("This is not a file of training records. It was left as it is.", self.file)
        return str(version)

    def _upgrade(self, connection: Connection) -> None:
        """Upgrade in one transaction, with no backup that would outlive a deleted trainee."""
        if (version := self._version(connection)) is not None and not is_known(version, MIGRATIONS):
            raise InputError(
                f"The training records have schema {quoted(version)}, which is newer than {SCHEMA}, the "
                "latest that this release reads. Update Station Limits to use them.",
                self.file,
            )
        upgrade(connection, MIGRATIONS, SCHEMA)
