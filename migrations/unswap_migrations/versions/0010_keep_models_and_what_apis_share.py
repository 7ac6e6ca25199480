"""Give a video the paper's model and schedule, and keep here what each API process kept in its memory."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.add_column("videos", sa.Column("model", sa.JSON(none_as_null=True), nullable=True))
    op.add_column("videos", sa.Column("schedule", sa.Text(), nullable=False, server_default="default"))
    op.create_table(
        "password_attempts",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("address", sa.Text(), nullable=False),
        sa.Column("account", sa.Text(), nullable=False),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_password_attempts"),
    )
    op.create_index("ix_password_attempts_address", "password_attempts", ["address"])
    op.create_index("ix_password_attempts_account", "password_attempts", ["account"])
    op.create_table(
        "request_timings",
        sa.Column("operation", sa.Text(), nullable=False),
        sa.Column("status", sa.BigInteger(), nullable=False),
        sa.Column("bound", sa.Text(), nullable=False),
        sa.Column("requests", sa.BigInteger(), nullable=False),
        sa.Column("seconds", sa.Double(), nullable=False),
        sa.PrimaryKeyConstraint("operation", "status", "bound", name="pk_request_timings"),
    )
