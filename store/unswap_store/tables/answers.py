"""What people have said. An answer is never edited: withdrawing it is a new fact."""

from datetime import datetime
from typing import Any

from sqlalchemy import ForeignKey, Index, UniqueConstraint
from sqlalchemy.orm import Mapped, mapped_column

from unswap_store.tables.base import Base, Created, Id, UserId, VideoId


class Act(Base):
    """One thing that a person did to a video, and that one undo takes back. What it stored carries its id."""

    __tablename__ = "acts"
    __table_args__ = (UniqueConstraint("video_id", "number"),)

    id: Mapped[Id]
    video_id: Mapped[VideoId]
    number: Mapped[int]  # orders the video's acts
    user_id: Mapped[UserId] = mapped_column(index=True)
    kind: Mapped[str]  # an acts.Kind
    batch: Mapped[str | None] = mapped_column(index=True)  # shared by the parts of an act on several videos
    subject_id: Mapped[str | None]  # the user whose answers were all withdrawn
    renaming: Mapped[dict[str, Any] | None]  # the name that it gave, and those that it removed
    idempotency_key: Mapped[str | None] = mapped_column(index=True)
    created_at: Mapped[Created]

    undone_by: Mapped[str | None]  # a user's id; None while the act is in force
    undo_key: Mapped[str | None] = mapped_column(index=True)
    undo_outcome: Mapped[dict[str, Any] | None]  # an acts.Reversal


class Answer(Base):
    __tablename__ = "answers"
    __table_args__ = (
        UniqueConstraint("video_id", "revision"),
        UniqueConstraint("video_id", "user_id", "idempotency_key"),
        Index(None, "video_id", "pair"),
    )

    id: Mapped[Id]
    video_id: Mapped[VideoId]
    user_id: Mapped[UserId] = mapped_column(index=True)
    a: Mapped[int]  # detection ids
    b: Mapped[int]
    pair: Mapped[str]  # the same whichever way round they were given
    answer: Mapped[str]
    source: Mapped[str]  # question, review, swap or import
    seconds: Mapped[float | None]
    revision: Mapped[int]
    job_id: Mapped[str]
    replaces: Mapped[str | None]
    act_id: Mapped[str | None] = mapped_column(index=True)  # the copy that an undo brings back keeps it
    is_second_opinion: Mapped[bool] = mapped_column(default=False, index=True)
    idempotency_key: Mapped[str | None]
    fingerprint: Mapped[str | None]  # of the request, to tell a retry from a reused key
    created_at: Mapped[Created]


class Withdrawal(Base):
    __tablename__ = "withdrawals"

    answer_id: Mapped[str] = mapped_column(ForeignKey("answers.id", ondelete="CASCADE"), primary_key=True)
    user_id: Mapped[UserId]
    revision: Mapped[int]
    job_id: Mapped[str]
    act_id: Mapped[str | None] = mapped_column(index=True)  # None if an undo withdrew it
    created_at: Mapped[Created]


class QuestionLease(Base):
    """A question that one person has been handed."""

    __tablename__ = "question_leases"

    video_id: Mapped[VideoId] = mapped_column(primary_key=True)
    pair: Mapped[str] = mapped_column(primary_key=True)
    user_id: Mapped[UserId] = mapped_column(index=True)
    question: Mapped[dict[str, Any]]  # a results.Candidate
    expires_at: Mapped[datetime]


class Repeat(Base):
    """A question that has been answered once and is waiting to be put to someone else."""

    __tablename__ = "repeats"

    video_id: Mapped[VideoId] = mapped_column(primary_key=True)
    pair: Mapped[str] = mapped_column(primary_key=True)
    answer_id: Mapped[str] = mapped_column(ForeignKey("answers.id", ondelete="CASCADE"), index=True)
    question: Mapped[dict[str, Any]]  # a results.Candidate


class TrackName(Base):
    """A name is tied to a detection, so it follows the animal when track numbers change."""

    __tablename__ = "track_names"

    video_id: Mapped[VideoId] = mapped_column(primary_key=True)
    detection: Mapped[int] = mapped_column(primary_key=True, autoincrement=False)
    name: Mapped[str]
    created_at: Mapped[Created]
