"""Let a job say what it is to make."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.add_column("jobs", sa.Column("options", sa.JSON(none_as_null=True), nullable=True))
