"""Log what people do, for undo. Each stored answer, or batch of them, becomes an act."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "acts",
        sa.Column("id", sa.Text(), nullable=False),
        sa.Column("video_id", sa.Text(), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("batch", sa.Text(), nullable=True),
        sa.Column("subject_id", sa.Text(), nullable=True),
        sa.Column("idempotency_key", sa.Text(), nullable=True),
        sa.Column("created_at", sa.DateTime(), nullable=False),
        sa.Column("undone_by", sa.Text(), nullable=True),
        sa.Column("undo_key", sa.Text(), nullable=True),
        sa.Column("undo_outcome", sa.JSON(none_as_null=True), nullable=True),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_acts_user_id")),
        sa.ForeignKeyConstraint(["video_id"], ["videos.id"], name=op.f("fk_acts_video_id"), ondelete="CASCADE"),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_acts")),
        sa.UniqueConstraint("video_id", "number", name=op.f("uq_acts_video_id_number")),
    )
    for column in ("user_id", "batch", "idempotency_key", "undo_key"):
        op.create_index(op.f(f"ix_acts_{column}"), "acts", [column])

    op.execute("ALTER TABLE answers RENAME COLUMN batch TO act_id")
    op.drop_index(op.f("ix_withdrawals_idempotency_key"), "withdrawals")
    with op.batch_alter_table("withdrawals") as withdrawals:
        withdrawals.drop_column("idempotency_key")
        withdrawals.add_column(sa.Column("act_id", sa.Text(), nullable=True))
    for table in ("answers", "withdrawals"):
        op.create_index(op.f(f"ix_{table}_act_id"), table, ["act_id"])

    op.execute("UPDATE answers SET act_id = id WHERE act_id IS NULL")
    op.execute(
        """
        INSERT INTO acts (id, video_id, number, user_id, kind, idempotency_key, created_at)
        SELECT act_id, video_id, min(revision), user_id,
            CASE WHEN count(replaces) > 0 THEN 'change'
                WHEN min(source) IN ('swap', 'import') THEN min(source) ELSE 'answer' END,
            min(idempotency_key), min(created_at)
        FROM answers GROUP BY act_id, video_id, user_id
        """
    )
    # An answer replaces all that were withdrawn together with the one that it names. Of its copies, the last counts.
    op.execute(
        """
        UPDATE withdrawals SET act_id = (
            SELECT newer.act_id
            FROM answers AS older
            JOIN answers AS newer ON newer.video_id = older.video_id AND newer.pair = older.pair
            JOIN withdrawals AS named ON named.answer_id = newer.replaces
            WHERE older.id = withdrawals.answer_id AND named.revision = withdrawals.revision
            ORDER BY newer.revision DESC LIMIT 1
        )
        """
    )
