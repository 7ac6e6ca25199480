"""Jobs, and the workers that run them."""

from datetime import datetime
from typing import Any

from sqlalchemy import Index
from sqlalchemy.orm import Mapped, mapped_column

from unswap_store.tables.base import Base, Created, Id, VideoId


class Job(Base):
    __tablename__ = "jobs"
    __table_args__ = (Index(None, "video_id", "kind", "status"),)

    id: Mapped[Id]
    video_id: Mapped[VideoId]
    kind: Mapped[str]
    options: Mapped[dict[str, Any] | None]  # what it is to make, where the video alone does not say
    status: Mapped[str] = mapped_column(default="queued", index=True)
    progress: Mapped[float] = mapped_column(default=0.0)
    error: Mapped[str | None]
    attempts: Mapped[int] = mapped_column(default=0)
    claim: Mapped[str | None]  # new for each attempt; only its holder may write the job's results
    worker_id: Mapped[str | None]
    lease_ends_at: Mapped[datetime | None]
    due_at: Mapped[Created]  # put off after a failed attempt
    created_at: Mapped[Created]
    started_at: Mapped[datetime | None]
    finished_at: Mapped[datetime | None]


class Worker(Base):
    """A worker process's latest sign of life."""

    __tablename__ = "workers"

    id: Mapped[Id]
    queue: Mapped[str]
    seen_at: Mapped[Created]
