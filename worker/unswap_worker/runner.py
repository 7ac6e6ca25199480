"""Claiming jobs, running them and recording how they ended."""

import time
from collections.abc import Callable

import structlog
from sqlalchemy.exc import SQLAlchemyError

from unswap.errors import InputError
from unswap_store import Store, healing, jobs, leases, space, videos
from unswap_store.errors import Lost
from unswap_store.files import Unusable
from unswap_store.tables import Job, Video
from unswap_worker.running import Running, Stopped

Handler = Callable[[Running], None]

log = structlog.get_logger()


def drain(store: Store, queue: str, worker_id: str, handler: Handler) -> None:
    """Run the queue's jobs until none is left that can run now."""
    while job := leases.claim_next(store, queue, worker_id):
        with structlog.contextvars.bound_contextvars(job=job.id, kind=job.kind, video=job.video_id):
            run(store, job, handler)


def run(store: Store, job: Job, handler: Handler) -> None:
    running = Running(store, job)
    started = time.monotonic()
    failure: Exception | None = None
    try:
        with running.heartbeats():
            handler(running)
    except Exception as error:
        failure = _after_repair(store, error) if isinstance(error, Unusable) else error
    _record(store, job, failure)
    log.info("job ended", attempt=job.attempts, seconds=round(time.monotonic() - started, 3), ok=failure is None)


def _after_repair(store: Store, unusable: Unusable) -> Exception:
    """The next attempt finds the file made again, unless it is lost for good."""
    try:
        healing.repair(store, unusable)
    except Exception as error:
        return error
    return unusable


def _record(store: Store, claimed: Job, failure: Exception | None) -> None:
    """If this cannot be written either, the lease runs out and the sweeper takes over."""
    with store.write() as db:
        deleted = db.get(Video, claimed.video_id) is None
        if held := leases.hold(db, claimed):
            if failure is None:
                jobs.finish(db, *held, "succeeded")
            elif isinstance(failure, InputError | Lost):
                jobs.finish(db, *held, "failed", str(failure))
            else:
                delay = store.settings.sweep_seconds * claimed.attempts**2
                leases.retry_or_fail(store, db, *held, _explain(failure), delay)
    if deleted:  # whatever the job wrote after the deletion
        store.files.delete_all(videos.folder(claimed.video_id))
    elif failure is not None and not isinstance(failure, InputError | Lost | Stopped | Unusable):
        log.error("job raised an error", exc_info=failure)


def _explain(failure: Exception) -> str:
    if isinstance(failure, MemoryError):
        return "The worker ran out of memory."
    if space.is_full(failure):
        return "The disk is full."
    if isinstance(failure, OSError):
        return f"A file could not be read or written: {failure.strerror or 'the storage failed'}."
    if isinstance(failure, SQLAlchemyError):
        return "The database could not be reached or written."
    return f"The worker met an unexpected {type(failure).__name__}; its log has the details."
