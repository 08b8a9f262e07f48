"""Making a register's tables, and bringing an older register up to date."""

from datetime import UTC, datetime
from pathlib import Path

from sqlalchemy import Column, Connection, Index, MetaData, Table, inspect, text

from stationlimits.register.location import Damaged, Empty, Location, Missing, RegisterError, own_file
from stationlimits.register.storage import tables
from stationlimits.register.storage.database import Database
from stationlimits.register.storage.roles import owns_the_tables
from stationlimits.support.errors import quoted

MIGRATIONS = Path(__file__).parent / "migrations"
TABLES = ("alembic_version", "head", "desk", "document", "event")
_SCHEMA_LOCK = 4011
ROWS_AT_ONCE = 500


def version_of(database: Database, connection: Connection) -> str | None:
    """The schema version, or None for a database with no register in it."""
    names = set(inspect(connection).get_table_names())
    if "alembic_version" in names:
        version = connection.scalar(text("SELECT max(version_num) FROM alembic_version"))
        if version is None or (version == tables.SCHEMA and not names.issuperset(TABLES)):
            raise Damaged(f"The register at {database.location} has lost a table, or its schema version.")
        return str(version)
    if names & set(TABLES) or (names and not database.is_postgres):
        raise RegisterError(
            f"{database.location} holds something else, or is a damaged register. It was left as it is."
        )
    return None


def present_version(database: Database, required: bool = True) -> str | None:
    """Reads the schema version. If a register is `required`, it is an error that there is none."""
    if (file := database.location.file) and not file.is_file():
        raise Missing("There is no register here.", file)
    with database.transaction() as connection:
        version = version_of(database, connection)
    if version is None and required:
        raise Empty(f"There is no register in {database.location}: it is empty.")
    return version


def ensure_schema(database: Database, create: bool) -> bool:
    """Makes or upgrades the tables. Says whether the register had to be made."""
    if present_version(database, required=not create) == tables.SCHEMA:
        return False
    with database.transaction(write=True, long=True) as connection:
        lock_schema(database, connection)
        # Another process may have done it while this one waited for the lock.
        if (version := version_of(database, connection)) is None:
            make_tables(database, connection)
        elif version != tables.SCHEMA:
            _bring_up_to_date(database, connection, version)
    return version is None


def lock_schema(database: Database, connection: Connection) -> None:
    if database.is_postgres:
        connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_SCHEMA_LOCK})")


def make_tables(database: Database, connection: Connection) -> None:
    if (encoding := database.encoding(connection)) != "UTF8":
        raise RegisterError(
            f"No register was started at {database.location}: its encoding is {encoding}, which cannot "
            "handle every name. Make the database with ENCODING 'UTF8' TEMPLATE template0."
        )
    upgrade(connection, MIGRATIONS, tables.SCHEMA)


def _bring_up_to_date(database: Database, connection: Connection, version: str) -> None:
    refuse_if_newer(database, version)
    if database.is_postgres:
        # Or a workstation would write a backup, and then fail, each time that it tried to connect.
        if not owns_the_tables(connection):
            raise RegisterError(
                f"The register at {database.location} has schema {quoted(version)} and must be upgraded. "
                "Run “stationlimits register upgrade” on it once, as the role that owns its tables."
            )
        connection.exec_driver_sql("LOCK TABLE head IN EXCLUSIVE MODE")
    copy_to_file(connection, beside(database.location, f"before-{tables.SCHEMA}"))
    upgrade(connection, MIGRATIONS, tables.SCHEMA)


def refuse_if_newer(database: Database, version: str) -> None:
    if not is_known(version, MIGRATIONS):
        raise RegisterError(
            f"The register at {database.location} has schema {quoted(version)}, which is newer than "
            f"{tables.SCHEMA}, the latest that this release reads. Update Station Limits to use it."
        )


def is_known(version: str, migrations: Path) -> bool:
    from alembic.script import ScriptDirectory  # Slow to import, and seldom needed.

    return any(each.revision == version for each in ScriptDirectory(str(migrations)).walk_revisions())


def upgrade(connection: Connection, migrations: Path, schema: str) -> None:
    from alembic import command, config  # Slow to import, and seldom needed.

    settings = config.Config(attributes={"connection": connection})
    settings.set_main_option("script_location", str(migrations).replace("%", "%%"))
    command.upgrade(settings, schema)


def beside(location: Location, words: str) -> Path:
    """A name for a copy of a register that no file has yet."""
    file = location.file or own_file()
    return file.with_name(f"{file.stem}-{words}-{datetime.now(UTC):%Y%m%dT%H%M%S%f}.sqlite")


def copy_to_file(source: Connection, file: Path) -> None:
    """Copy a register of any schema, from either kind of database, to a new SQLite file."""
    theirs, ours = MetaData(), MetaData()
    theirs.reflect(source, only=lambda name, _: name in TABLES)
    for table in theirs.tables.values():
        columns = (
            Column(
                c.name,
                c.type.as_generic(),
                primary_key=c.primary_key,
                nullable=c.nullable,
                autoincrement=False,
            )
            for c in table.columns
        )
        indexes = (
            Index(index.name, *(c.name for c in index.columns), unique=index.unique)
            for index in table.indexes
        )
        Table(table.name, ours, *columns, *indexes)
    target = Database(Location(file))
    target.create_if_missing()
    with target.transaction(write=True) as copy:
        ours.create_all(copy)
        for name, table in theirs.tables.items():
            rows = source.execute(table.select().execution_options(yield_per=ROWS_AT_ONCE))
            for batch in rows.mappings().partitions():
                copy.execute(ours.tables[name].insert(), [dict(row) for row in batch])
