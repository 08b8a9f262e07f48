"""Restoring a register from a backup. What was there is added to, or set aside, but never removed."""

from contextlib import closing, suppress
from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Connection, inspect
from sqlmodel import Session, select

from stationlimits.register.location import Empty, Location, Missing, NotAllowed, RegisterError
from stationlimits.register.policy import RESTORED
from stationlimits.register.storage.backup import events_of, opened_to_read, verify
from stationlimits.register.storage.database import Busy, Database
from stationlimits.register.storage.roles import grants_of, owns_the_tables, roles_of, set_roles
from stationlimits.register.storage.schema import ROWS_AT_ONCE, TABLES, beside, lock_schema, make_tables
from stationlimits.register.storage.store import Reader, Register, Writer, unpacked
from stationlimits.register.storage.tables import Desk, Document, Event
from stationlimits.support.files import move_into_place

_OWNER_ONLY = "Only the role that owns the register's tables can restore it."


class CannotExtend(RegisterError):
    """A backup cannot be added to the register, which is damaged or has events that the backup lacks."""


def restore(location: Location, backup: Path, actor: str, set_aside: bool = False) -> str:
    """Add whatever a register lacks from a backup, and say what was done.

    If the register is damaged, or has events that the backup lacks, it is replaced only with `set_aside`,
    and is kept under another name. No desk ever sees an empty register in between.
    """
    if not backup.is_file():
        raise RegisterError("There is no such backup.", backup)
    with opened_to_read(Location(backup)) as source, source.reading(long=True) as reader:
        verified = verify(reader)
        if verified.faults or not verified.events:
            raise RegisterError(f"The backup cannot be used. {(*verified.faults, 'It is empty.')[0]}", backup)
        try:
            with closing(Register(location, create=False)) as target, target.writing(actor, True) as writer:
                return _extend(writer, reader)
        except (Missing, Empty):
            set_aside = False
        except (NotAllowed, Busy):
            raise
        except RegisterError as error:
            if not set_aside:
                raise CannotExtend(error.cause) from None
        if location.file:
            return _replace_file(location.file, reader, actor, set_aside)
        return _replace_tables(location, reader, actor, set_aside)


def _extend(writer: Writer, backup: Reader) -> str:
    head, theirs = writer.head(), backup.head()
    shared = backup.session.get(Event, head.seq)
    if writer.database.is_postgres and not owns_the_tables(writer.session.connection()):
        raise NotAllowed(_OWNER_ONLY)
    if verify(writer).faults:
        raise RegisterError("The register is damaged, so the backup cannot be added to it.")
    if head.seq and (shared is None or shared.hash != head.hash):
        raise RegisterError("The register has events that are not in the backup.")
    words = f"{theirs.seq - head.seq:,} events were restored from a backup."
    for document in backup.session.exec(select(Document).execution_options(yield_per=20)):
        writer.keep(unpacked(document) or b"")
    for event in events_of(backup, after=head.seq):
        writer.session.add(Event(**event.model_dump()))
        if event.seq % ROWS_AT_ONCE == 0:
            writer.session.flush()
    for desk in backup.session.exec(select(Desk)):
        writer.session.merge(Desk(**desk.model_dump()))
    head.seq, head.number, head.hash = theirs.seq, theirs.number, theirs.hash
    writer.note(RESTORED, words)
    return words


def _replace_file(file: Path, backup: Reader, actor: str, set_aside: bool) -> str:
    draft, kept = beside(Location(file), "partial"), beside(Location(file), "set-aside")
    try:
        with closing(Register(Location(draft))) as target, target.writing(actor) as writer:
            words = _extend(writer, backup)
        # A journal that has outlived its file would be played back into the new one.
        _move_with_journal(file, kept, set_aside or (file.is_file() and file.stat().st_size > 0))
        move_into_place(draft, file)
    except OSError as error:
        raise RegisterError(f"The register could not be set aside: {error.strerror}.", file) from None
    finally:
        with suppress(OSError):
            draft.unlink()
    return words + (f" The register that was there is kept as {kept}." if kept.exists() else "")


def _move_with_journal(file: Path, to: Path, keep_file: bool) -> None:
    """Moves a file and its journal together, since a database without it may be left half written."""
    journal, moved = Path(f"{file}-journal"), Path(f"{to}-journal")
    if journal.exists():
        move_into_place(journal, moved)
    try:
        if keep_file:
            move_into_place(file, to)
    except OSError:
        if moved.exists():
            move_into_place(moved, journal)
        raise


def _replace_tables(location: Location, backup: Reader, actor: str, set_aside: bool) -> str:
    """Replaces the tables in one transaction. The new ones get the privileges and the roles of the old."""
    with closing(Database(location)) as database:
        database.create_if_missing()
        with database.transaction(write=True, long=True) as connection, Session(connection) as session:
            lock_schema(database, connection)
            grants, roles = grants_of(connection, TABLES), roles_of(connection)
            kept = _set_tables_aside(connection) if set_aside else ""
            make_tables(database, connection)
            for grant in grants:
                connection.exec_driver_sql(grant)
            if roles:
                set_roles(connection, roles)
            words = _extend(Writer(session, database, actor), backup)
            session.flush()
    return words + (f" The tables that were there are kept in the schema {kept}." if kept else "")


def _set_tables_aside(connection: Connection) -> str:
    """Moving a table reads none of its rows, so it works however they are damaged."""
    found = [table for table in TABLES if table in inspect(connection).get_table_names()]
    if not {"head", "desk"} & {*found} or not found[1:]:
        raise RegisterError("That database holds something other than a register. It was left as it is.")
    if not owns_the_tables(connection):
        raise NotAllowed(_OWNER_ONLY)
    schema = f"set_aside_{datetime.now(UTC):%Y%m%d_%H%M%S_%f}"
    connection.exec_driver_sql(f"CREATE SCHEMA {schema}")
    for table in found:
        connection.exec_driver_sql(f"ALTER TABLE {table} SET SCHEMA {schema}")
    return schema
