"""Which answers were to movements that were permitted, and shifts. Nothing earlier is regraded."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("answer", sa.Column("to_authorise", sa.Boolean, nullable=False, server_default=sa.false()))
    op.create_table(
        "shift",
        sa.Column("attempt", sa.Integer, primary_key=True),
        sa.Column("sitting", sa.Text, nullable=False),
        sa.Column("passed", sa.Boolean, nullable=False),
        sa.Column("debrief", sa.Text, nullable=False),
        sa.Column("pictures", sa.LargeBinary, nullable=False),
    )
