"""Which answers were to movements that were permitted. Earlier answers are not regraded."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("answer", sa.Column("to_authorise", sa.Boolean, nullable=False, server_default=sa.false()))
