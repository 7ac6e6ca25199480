"""Keep the options that each upload was read with. The server fills them in for earlier videos when it starts."""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.add_column("videos", sa.Column("read_options", sa.JSON(none_as_null=True), nullable=True))
