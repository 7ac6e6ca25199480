"""Handing jobs to workers, and taking them back from workers that have gone silent."""

from datetime import timedelta

from sqlalchemy import Select, exists, or_, select, update
from sqlalchemy.orm import Session, aliased

from unswap_store import jobs, videos
from unswap_store.store import Store
from unswap_store.tables import Job, Video, new_id, now


def claim_next(store: Store, queue: str, worker_id: str) -> Job | None:
    """Start the most urgent job that can run now."""
    while True:
        with store.read() as db:
            candidate = db.scalar(_runnable(queue))
        if candidate is None:
            return None
        with store.write() as db:
            # Another worker may have been quicker, so look again under the lock.
            if videos.try_lock(db, candidate.video_id) and (
                job := db.scalar(_runnable(queue).where(Job.id == candidate.id))
            ):
                job.status, job.claim, job.worker_id = "running", new_id(), worker_id
                job.attempts, job.progress, job.started_at = job.attempts + 1, 0.0, now()
                job.lease_ends_at = now() + timedelta(seconds=store.settings.job_lease_seconds)
                return job


def heartbeat(store: Store, job: Job, progress: float) -> bool:
    """Extend a lease. False if the job has been cancelled, deleted or given to another worker."""
    lease_ends_at = now() + timedelta(seconds=store.settings.job_lease_seconds)
    renewal = update(Job).where(Job.id == job.id, Job.claim == job.claim)
    with store.write() as db:
        # Counted, because SQLite before 3.35 has no RETURNING.
        return db.connection().execute(renewal.values(lease_ends_at=lease_ends_at, progress=progress)).rowcount > 0


def hold(db: Session, claimed: Job) -> tuple[Video, Job] | None:
    """Lock the job's video, and return both if the claim still stands."""
    video = videos.try_lock(db, claimed.video_id)
    job = db.scalar(select(Job).where(Job.id == claimed.id, Job.claim == claimed.claim))
    return (video, job) if video and job else None


def hand_back(db: Session, job: Job) -> None:
    """Queue a job again through no fault of its own, so that the attempt does not count."""
    job.attempts -= 1
    _requeue(db, job, delay=0)


def retry_or_fail(store: Store, db: Session, video: Video, job: Job, error: str, delay: float = 0) -> None:
    if job.attempts >= store.settings.job_max_attempts:
        jobs.finish(db, video, job, "failed", f"Gave up after {job.attempts} attempts. {error}")
    else:
        _requeue(db, job, delay)


def release_worker(store: Store, worker_id: str, *, crashed: bool) -> None:
    """Free the jobs of a worker that is known to be gone, without waiting for their leases to end."""
    with store.read() as db:
        held = db.scalars(select(Job).where(Job.status == "running", Job.worker_id == worker_id)).all()
    for claimed in held:
        with store.write() as db:
            if found := hold(db, claimed):
                if crashed:
                    retry_or_fail(store, db, *found, _WORKER_LOST)
                else:
                    hand_back(db, found[1])


def sweep(store: Store) -> None:
    """Take back jobs whose lease has ended, and wake workers for jobs whose message may have been lost."""
    with store.read() as db:
        expired = db.scalars(select(Job).where(Job.status == "running", Job.lease_ends_at < now())).all()
        waited = Job.due_at < now() - timedelta(seconds=store.settings.sweep_seconds / 2)
        idle = [queue for queue in jobs.QUEUES if db.scalar(_runnable(queue).where(waited))]
    for claimed in expired:
        with store.write() as db:
            found = hold(db, claimed)
            if found and found[1].lease_ends_at == claimed.lease_ends_at:
                retry_or_fail(store, db, *found, _WORKER_LOST)
    for queue in idle:
        store.broker.remind(queue)


_WORKER_LOST = "The worker stopped while running this job; it may have run out of memory."


def _requeue(db: Session, job: Job, delay: float) -> None:
    job.status, job.progress, job.due_at = "queued", 0.0, now() + timedelta(seconds=delay)
    job.claim = job.worker_id = job.lease_ends_at = None
    jobs.wake_after_commit(db, job.kind)


def _runnable(queue: str) -> Select[Job]:
    kinds, other = [kind for kind, its_queue in jobs.QUEUE_OF.items() if its_queue == queue], aliased(Job)
    twin_running = exists().where(other.video_id == Job.video_id, other.kind == Job.kind, other.status == "running")
    fit_pending = exists().where(other.video_id == Job.video_id, other.kind == "fit", other.status.in_(jobs.ACTIVE))
    # Such a fit holds up someone's answers, so it goes ahead of a batch of uploads.
    awaited = exists().where(other.video_id == Job.video_id, other.kind == "resample", other.status == "queued")
    return (
        select(Job)
        .join(Video)
        .where(Job.status == "queued", Job.kind.in_(kinds), Job.due_at <= now(), ~twin_running)
        .where(or_(Job.kind != "resample", Video.resumable, ~fit_pending))
        .order_by(awaited.desc(), Job.created_at)
        .limit(1)
    )
