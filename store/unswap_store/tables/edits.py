"""What people have ordered done to the tracks."""

from typing import Any

from sqlalchemy import UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from unswap_store.tables.base import Base, Created, Id, UserId, VideoId


class Edit(Base):
    """It stands from `revision` until `withdrawn_at`, so the log can be read as of any revision."""

    __tablename__ = "edits"
    __table_args__ = (UniqueConstraint("video_id", "revision"),)

    id: Mapped[Id]
    video_id: Mapped[VideoId]
    user_id: Mapped[UserId]
    act_id: Mapped[str] = mapped_column(index=True)  # the copy that an undo brings back keeps it
    place: Mapped[int]  # in the log: the number of its act
    revision: Mapped[int]
    job_id: Mapped[str]
    created_at: Mapped[Created]
    fingerprint: Mapped[str]  # of the request, to tell a retry from a reused key

    record: Mapped[dict[str, Any]] = mapped_column(deferred=True)  # an unswap.edits.Edit, on detection ids
    summary: Mapped[dict[str, Any]]  # an edits.Summary

    withdrawn_at: Mapped[int | None]  # a revision
    withdrawn_by: Mapped[str | None] = mapped_column(index=True)  # an act's id; None if an undo withdrew it
