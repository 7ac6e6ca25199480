"""Add reset links, invitations' labels, and the settings of each fit."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.create_table(
        "reset_links",
        sa.Column("user_id", sa.Text(), nullable=False),
        sa.Column("digest", sa.Text(), nullable=False),
        sa.Column("created_by", sa.Text(), nullable=False),
        sa.Column("expires_at", sa.DateTime(), nullable=False),
        sa.ForeignKeyConstraint(["created_by"], ["users.id"], name=op.f("fk_reset_links_created_by")),
        sa.ForeignKeyConstraint(["user_id"], ["users.id"], name=op.f("fk_reset_links_user_id")),
        sa.PrimaryKeyConstraint("user_id", name=op.f("pk_reset_links")),
        sa.UniqueConstraint("digest", name=op.f("uq_reset_links_digest")),
    )
    op.add_column("invitations", sa.Column("label", sa.Text(), nullable=True))
    op.add_column("videos", sa.Column("fit_settings", sa.JSON(none_as_null=True), nullable=True))
    _record_the_latest_fits()


def _record_the_latest_fits() -> None:
    """Changing these settings has always begun a generation, so the latest one has the video's."""
    known = "id", "generation", "objects", "use_appearance"
    videos = sa.table("videos", *map(sa.column, known), sa.column("fit_settings", sa.JSON()))
    connection = op.get_bind()
    for video in connection.execute(sa.select(videos).where(videos.c.generation > 0)).all():
        fits = {str(video.generation): {"objects": video.objects, "use_appearance": bool(video.use_appearance)}}
        connection.execute(videos.update().where(videos.c.id == video.id).values(fit_settings=fits))
