"""Let a video's objects divide, and line a stack's slices up with their z."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.add_column("videos", sa.Column("divisions", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("results", sa.Column("divisions", sa.BigInteger(), nullable=True))
    op.add_column("results", sa.Column("seems_to_divide", sa.Boolean(), nullable=False, server_default=sa.false()))
    op.add_column("media", sa.Column("z_scale", sa.Double(), nullable=True))
