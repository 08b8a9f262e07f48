"""Which PostgreSQL roles have each duty. They are the arguments of the trigger that checks each event."""

from collections.abc import Mapping, Sequence

from sqlalchemy import Connection, text

from stationlimits.register.location import NotAllowed, RegisterError
from stationlimits.register.policy import Duty
from stationlimits.support.errors import quoted

# What a role needs to add to the record, and no more.
_GRANTS = {
    "SELECT": "alembic_version",
    "SELECT, INSERT": "event, document",
    "SELECT, UPDATE": "head",
    "SELECT, INSERT, UPDATE": "desk",
}


def roles_of(connection: Connection) -> dict[Duty, str]:
    """The role that has each duty. There are none on SQLite, or until roles are turned on."""
    if connection.dialect.name != "postgresql":
        return {}
    query = "SELECT tgargs FROM pg_trigger WHERE tgrelid = to_regclass('event') AND tgname = 'check_event'"
    names = bytes(connection.scalar(text(f"{query} AND tgenabled <> 'D'")) or b"").split(b"\0")[:-1]
    return dict(zip(Duty, (name.decode(errors="replace") for name in names), strict=False))


def owns_the_tables(connection: Connection) -> bool:
    tables = "to_regclass('head'), to_regclass('desk'), to_regclass('event')"
    query = f"SELECT bool_and(pg_has_role(relowner, 'USAGE')) FROM pg_class WHERE oid IN ({tables})"
    return bool(connection.scalar(text(query)))


def grants_of(connection: Connection, tables: Sequence[str]) -> list[str]:
    """The statements that would give the same privileges on new tables of these names."""
    query = (
        "SELECT relname, privilege_type, rolname FROM pg_class, aclexplode(relacl) AS given "
        "LEFT JOIN pg_roles ON pg_roles.oid = given.grantee "
        "WHERE relname = ANY(:tables) AND pg_table_is_visible(pg_class.oid)"
    )
    written = connection.dialect.identifier_preparer.quote_identifier
    return [
        f"GRANT {privilege} ON {table} TO {written(role) if role else 'PUBLIC'}"
        for table, privilege, role in connection.execute(text(query), {"tables": list(tables)})
    ]


def set_roles(connection: Connection, roles: Mapping[Duty, str]) -> None:
    """Gives each duty to a role, with the privileges that it needs. With none, any login may do all three."""
    if connection.dialect.name != "postgresql":
        raise RegisterError(
            "A SQLite file cannot enforce roles: whoever can write to it can do anything. Use PostgreSQL."
        )
    if not owns_the_tables(connection):
        raise NotAllowed("Only the role that owns the register's tables can change its roles.")
    names = [roles[duty] for duty in Duty] if roles else []
    for name in names:
        if not connection.scalar(text("SELECT 1 FROM pg_roles WHERE rolname = :name"), {"name": name}):
            raise RegisterError(f"The server has no role {quoted(name)}. Make it first, with CREATE ROLE.")
    # This doubles any percent sign too, as the driver needs.
    written = [connection.dialect.identifier_preparer.quote_identifier(name) for name in names]
    for role in written:
        for privileges, tables in _GRANTS.items():
            connection.exec_driver_sql(f"GRANT {privileges} ON {tables} TO {role}")
    connection.exec_driver_sql("DROP TRIGGER IF EXISTS check_event ON event")
    connection.exec_driver_sql(
        "CREATE TRIGGER check_event BEFORE INSERT ON event FOR EACH ROW "
        f"EXECUTE FUNCTION check_event({', '.join(written)})"
    )


def roles_words(roles: Mapping[Duty, str]) -> str:
    if not roles:
        return "Roles are off: any login that can write may control, commission and change the policy."
    return " ".join(f"{duty.capitalize()} is for members of {role}." for duty, role in roles.items())
