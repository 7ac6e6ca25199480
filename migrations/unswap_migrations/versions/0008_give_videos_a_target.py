"""Give each video the accuracy at which it is done."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("videos", sa.Column("target", sa.Double(), nullable=False, server_default="0.95"))
