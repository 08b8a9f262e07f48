"""Records each event's login and desk, has PostgreSQL check them, and stops the first release.

That release would drop speed restrictions, restraints and crews' reports. It looks at the schema version
only as it connects, so a column is renamed: a desk that is already running fails at its next read, connects
again, and is told to update. Earlier events have no login, so no hash changes.
"""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

# The trigger's arguments are the roles for controlling, commissioning and policy. With none, roles are off.
_CHECK_EVENT = r"""
CREATE OR REPLACE FUNCTION check_event() RETURNS trigger LANGUAGE plpgsql
SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    duty integer := 0;
    commissioning boolean;
    earlier text;
    refused text := '\\u(?!00[2-7])[0-9a-fA-F]{4}';
BEGIN
    -- The owner restores others' events, and could drop this trigger in any case.
    IF pg_has_role(session_user, (SELECT relowner FROM pg_class WHERE oid = TG_RELID), 'USAGE') THEN
        RETURN NEW;
    END IF;
    IF NEW.login IS DISTINCT FROM session_user::text THEN
        RAISE EXCEPTION USING ERRCODE = 'SL001', MESSAGE = format(
            'The login %s cannot record an entry under another login', session_user);
    END IF;
    IF TG_NARGS = 0 THEN
        RETURN NEW;
    END IF;
    IF NEW.kind IN ('layout', 'rules') THEN
        duty := 1;
    ELSIF NEW.kind IN ('policy', 'roles', 'restored') OR NEW.railway = '' THEN
        duty := 2;
    ELSIF NEW.kind IN ('alarm', 'alarm over', 'held', 'released', 'feed') THEN
        -- Commissioning tests what is in force again, and must be able to record what that finds.
        EXECUTE format(
            'SELECT count(*) > 0 FROM %s WHERE kind IN (''layout'', ''rules'') AND at = $1 AND login = $2',
            TG_RELID::regclass
        ) INTO commissioning USING NEW.at, NEW.login;
        duty := commissioning::integer;
    END IF;
    IF NOT EXISTS (
        SELECT FROM pg_roles WHERE rolname = TG_ARGV[duty] AND pg_has_role(session_user, oid, 'MEMBER')
    ) THEN
        RAISE EXCEPTION USING ERRCODE = 'SL001', MESSAGE = format(
            '%s is for members of the role %s, and the login %s is not one',
            (ARRAY['Controlling', 'Commissioning', 'Changing the policy'])[duty + 1],
            TG_ARGV[duty], session_user);
    END IF;
    -- Every event holds the whole desk, so one of another kind could otherwise commission a layout.
    IF duty <> 1 THEN
        EXECUTE format(
            'SELECT state FROM %s WHERE railway = $1 ORDER BY seq DESC LIMIT 1', TG_RELID::regclass
        ) INTO earlier USING NEW.railway;
        -- PostgreSQL's JSON refuses some valid escapes, so all but those of printable ASCII are blanked.
        IF coalesce(regexp_replace(NEW.state, refused, '\\u0020', 'g')::json ->> 'layout', '')
            <> coalesce(regexp_replace(earlier, refused, '\\u0020', 'g')::json ->> 'layout', '')
        THEN
            RAISE EXCEPTION USING ERRCODE = 'SL001',
                MESSAGE = 'Only commissioning can change the layout in service';
        END IF;
    END IF;
    RETURN NEW;
END $$
"""


def upgrade() -> None:
    op.execute("ALTER TABLE desk RENAME COLUMN railway TO railway_id")
    op.add_column("event", sa.Column("login", sa.Text))
    op.add_column("event", sa.Column("workstation", sa.Text))
    if op.get_bind().dialect.name == "postgresql":
        op.execute(_CHECK_EVENT)
        op.execute(
            "CREATE TRIGGER check_event BEFORE INSERT ON event FOR EACH ROW EXECUTE FUNCTION check_event()"
        )
