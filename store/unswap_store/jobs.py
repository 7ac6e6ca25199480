"""A job's life: queued, then running, then succeeded, failed or cancelled.

Whoever changes a job's status holds the lock on its video. Each function works in the caller's transaction.
"""

from typing import Any, Literal, get_args

from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap_store.tables import Job, Media, Video, now

Kind = Literal["fit", "resample", "index", "appearance", "draw", "bundle"]
Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]

# Each queue has processes of its own, so that no job waits behind a long one that is less urgent.
QUEUE_OF: dict[str, str] = {kind: kind for kind in get_args(Kind)} | {"draw": "appearance", "bundle": "appearance"}
QUEUES: tuple[str, ...] = tuple(dict.fromkeys(QUEUE_OF.values()))
ACTIVE = ("queued", "running")

# The key in `Session.info` of the queues to wake after the commit.
TO_WAKE = "queues to wake"


def enqueue(db: Session, video: Video, kind: Kind, options: dict[str, Any] | None = None) -> Job:
    """Queue a job, or join the one that is already waiting: a job reads its inputs only when it starts."""
    job = next((job for job in find(db, video.id, kind, "queued") if job.options == options), None)
    if job is None:
        job = Job(video_id=video.id, kind=kind, options=options)
        db.add(job)
        db.flush()
    wake_after_commit(db, kind)
    return job


def find(db: Session, video_id: str, kind: str, *statuses: str) -> list[Job]:
    """Oldest first."""
    query = select(Job).where(Job.video_id == video_id, Job.kind == kind, Job.status.in_(statuses))
    return list(db.scalars(query.order_by(Job.created_at)))


def wake_after_commit(db: Session, kind: str) -> None:
    db.info.setdefault(TO_WAKE, set()).add(QUEUE_OF[kind])


def finish(db: Session, video: Video, job: Job, status: Status, error: str | None = None) -> None:
    """End a job. A worker that is still running it stops at its next heartbeat, and can write nothing more."""
    job.status, job.error, job.finished_at = status, error, now()
    job.claim = job.lease_ends_at = None
    if status == "succeeded":
        job.progress = 1.0
        if job.kind == "fit":
            wake_after_commit(db, "resample")
    elif not find(db, video.id, job.kind, *ACTIVE):
        _give_up_on_dependants(db, video, job, status)


def _give_up_on_dependants(db: Session, video: Video, job: Job, status: Status) -> None:
    if job.kind == "fit" and not video.resumable:
        for waiting in find(db, video.id, "resample", "queued"):
            finish(db, video, waiting, status, job.error)
    if job.kind == "index" and (media := db.get(Media, video.id)) and media.status == "indexing":
        media.status, media.error = "failed", job.error or "Reading the video was cancelled."
