"""Connections and transactions, alike on SQLite and PostgreSQL."""

import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sqlalchemy import Connection, Engine, NullPool, create_engine
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from stationlimits.register.identity import system_login
from stationlimits.register.location import Damaged, Location, Missing, NotAllowed, RegisterError, Unreachable
from stationlimits.support.files import sqlite_uri

_LOCK_WAIT_SECONDS = 20
_LONG_SECONDS = 600
# A workstation that hangs must not hold the lock, and a commit must not return before it is on disk.
_POSTGRES_WRITE = (
    f"SET LOCAL lock_timeout = '{_LOCK_WAIT_SECONDS}s'; "
    "SET LOCAL idle_in_transaction_session_timeout = '{idle}s'; "
    "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'"
)
_SERVER_TIME = "SELECT extract(epoch FROM clock_timestamp())"
# The driver repeats the address and "failed" before it gives the cause.
_NO_CONNECTION = re.compile(r"^connection failed: connection to server .*? failed: (?:FATAL: )?(.+)")
# PostgreSQL's codes for what the register's trigger raises, a character that the database's encoding lacks,
# and damage on its disk.
_REFUSED, _NO_SUCH_CHARACTER, _CORRUPT = "SL001", "22P05", ("XX001", "XX002")
_LOCK_NOT_AVAILABLE = "55P03"
TO_UTF8 = "Back it up, and restore that into a database made with ENCODING 'UTF8'."


class Busy(Unreachable):
    """Another connection has held the register's lock for too long. That is no sign of damage."""


def _sqlite(file: Path) -> Engine:
    def connect() -> sqlite3.Connection:
        # The driver's own transactions start late and leave out DDL, so they are turned off.
        name = sqlite_uri(file.resolve())
        made = sqlite3.connect(name, timeout=_LOCK_WAIT_SECONDS, isolation_level=None, uri=True)
        made.text_factory = lambda data: data.decode(errors="replace")
        made.execute("PRAGMA synchronous = EXTRA")
        made.execute("PRAGMA fullfsync = ON")  # Without it, macOS leaves a commit in the drive's cache.
        return made

    # The file is not held open between uses, so that it can be set aside on Windows.
    return create_engine("sqlite://", creator=connect, poolclass=NullPool)


def _allow(connection: Connection, seconds: float | None) -> float:
    """Sets how long each of PostgreSQL's answers may take, or leaves it as for a read, and gives that."""
    driver: Any = connection.connection.driver_connection
    driver.seconds_allowed = seconds or driver.seconds_allowed
    return float(driver.seconds_allowed)


class Database:
    """A SQLite file or a PostgreSQL database, whose failures are raised as RegisterError."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self.is_postgres = bool(location.url)
        # The seconds by which the register's clock is ahead of this machine's.
        self.clock_offset = 0.0
        self._engine = self._postgres() if self.is_postgres else _sqlite(location.file or Path())

    def _postgres(self, database: str | None = None, **options: Any) -> Engine:
        from stationlimits.register.storage.postgres import postgres_engine  # psycopg is slow to import.

        return postgres_engine(self.location, database, **options)

    def create_if_missing(self) -> None:
        if file := self.location.file:
            try:
                file.parent.mkdir(parents=True, exist_ok=True)
                if not file.exists():
                    sqlite3.connect(file).close()
            except (OSError, ValueError, sqlite3.Error) as error:
                raise RegisterError(f"The register cannot be made here: {error}.", file) from None
        elif self.is_postgres:
            with self._errors():
                try:
                    self._engine.connect().close()
                except DBAPIError as error:
                    if f'"{self._engine.url.database}"' not in str(error.orig):
                        raise
                    self._create_database()

    def _create_database(self) -> None:
        """If another workstation has just made it, or this role may not, connecting will tell."""
        server = self._postgres("postgres", isolation_level="AUTOCOMMIT", poolclass=NullPool)
        name = server.dialect.identifier_preparer.quote_identifier(self._engine.url.database or "")
        # The server's own locale may not suit UTF-8, and "C" suits any encoding.
        for locale in ("", "LC_COLLATE 'C' LC_CTYPE 'C'"):
            with suppress(DBAPIError), server.connect() as connection:
                _allow(connection, _LONG_SECONDS)
                connection.exec_driver_sql(
                    f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8' {locale}"
                )
                return

    @contextmanager
    def transaction(self, write: bool = False, long: bool = False) -> Iterator[Connection]:
        """A reader sees one moment throughout. It is committed, and on disk, when the block ends.

        Each of PostgreSQL's answers has a deadline, which `long` extends for work on the whole record.
        """
        with self._errors(), self._engine.connect() as connection:
            if not self.is_postgres:
                connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
            elif write:
                _allow(connection, _LONG_SECONDS if long else _LOCK_WAIT_SECONDS + 5)
                connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL READ COMMITTED")
                connection.exec_driver_sql(_POSTGRES_WRITE.format(idle=_LONG_SECONDS if long else 15))
            else:
                # The server gives up too, or each new connection would leave one more waiting there.
                limit = round(1000 * _allow(connection, _LONG_SECONDS if long else None))
                connection.exec_driver_sql(
                    "SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY; "
                    f"SET LOCAL statement_timeout = {limit}"
                )
                self.now(connection)
            yield connection
            connection.commit()

    def now(self, connection: Connection) -> datetime:
        """The time by the register's clock: the server's, or this machine's for a file."""
        if not self.is_postgres:
            return datetime.now(UTC)
        asked = time.time()
        theirs = float(connection.exec_driver_sql(_SERVER_TIME).scalar_one())
        # A slow answer says little about the clocks, so the offset moves only as far as it must.
        self.clock_offset = min(max(self.clock_offset, theirs - time.time()), theirs - asked)
        return datetime.fromtimestamp(theirs, UTC)

    def login(self, connection: Connection) -> str:
        if not self.is_postgres:
            return system_login()
        if "login" not in connection.info:
            connection.info["login"] = connection.exec_driver_sql("SELECT session_user").scalar_one()
        return str(connection.info["login"])

    def encoding(self, connection: Connection) -> str:
        if self.is_postgres:
            return str(connection.exec_driver_sql("SHOW server_encoding").scalar_one())
        return "UTF8"

    def cautions(self, connection: Connection) -> Iterator[str]:
        """What is wrong with the server's settings, which a desk cannot put right."""
        if (encoding := self.encoding(connection)) != "UTF8":
            yield f"The database's encoding is {encoding}, which cannot handle every name. {TO_UTF8}"
        for setting in ("fsync", "full_page_writes") if self.is_postgres else ():
            if connection.exec_driver_sql(f"SHOW {setting}").scalar_one() == "off":
                yield f"The server has {setting} off, so a power cut can lose or damage the record."

    @contextmanager
    def long_read(self) -> Iterator[Connection]:
        """On SQLite a reader keeps writers out, so a long read is made on a quick copy."""
        if self.is_postgres:
            with self.transaction(long=True) as connection:
                yield connection
            return
        with TemporaryDirectory(ignore_cleanup_errors=True) as folder:
            self.copy_file(file := Path(folder) / "copy.sqlite")
            with self._errors(), _sqlite(file).connect() as connection:
                yield connection

    def copy_file(self, to: Path) -> None:
        """Copies a SQLite database as it is at one moment, page for page."""
        with self.transaction() as source:
            driver = source.connection.driver_connection
            assert isinstance(driver, sqlite3.Connection)
            try:
                with closing(sqlite3.connect(to)) as target:
                    driver.backup(target)
            except sqlite3.Error as error:
                raise Unreachable(f"The register at {self.location} cannot be copied: {error}.") from None

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except SQLAlchemyError as error:
            raise self._explained(getattr(error, "orig", None) or error) from None

    def _explained(self, error: BaseException) -> RegisterError:
        cause = self.location.without_secrets(" ".join(str(error).split("\n")[0].split())).rstrip(".")
        code, it = getattr(error, "sqlstate", None), f"The register at {self.location}"
        if code == _REFUSED:
            return NotAllowed(f"{cause}.")
        if code == _NO_SUCH_CHARACTER:
            return RegisterError(f"{it} cannot hold one of those letters: {cause}. {TO_UTF8}")
        if self.is_postgres and code is None and "password" in cause:
            advice = "Give it under Register > Choose the register, or in PGPASSWORD."
            return Unreachable(f"{it} needs the right password. {advice}")
        if self.is_postgres and re.search(r'database ".*" does not exist', cause):
            return Missing(f"There is no register at {self.location}: the server has no such database.")
        if code == _LOCK_NOT_AVAILABLE or getattr(error, "sqlite_errorname", "").startswith("SQLITE_BUSY"):
            return Busy(f"{it} cannot be used: {cause}.")
        if self.is_postgres and (unanswered := _NO_CONNECTION.search(cause)):
            return Unreachable(f"{it} cannot be reached: {unanswered[1]}.")
        kind = Damaged if "malformed" in cause or code in _CORRUPT else Unreachable
        return kind(f"{it} cannot be used: {cause}.")

    def close(self) -> None:
        self._engine.dispose()
