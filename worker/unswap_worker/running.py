"""A job while this worker holds its lease."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import structlog
from sqlalchemy.orm import Session

from unswap_store import Store, jobs, leases
from unswap_store.tables import Job, Video

# A heartbeat also carries the progress and finds out about cancellation, so it comes far more often than leases need.
HEARTBEAT_SECONDS = 0.5

log = structlog.get_logger()


class Stopped(Exception):
    """The job was cancelled, its video deleted, or its lease given to another worker."""


class Running:
    def __init__(self, store: Store, job: Job) -> None:
        self.store = store
        self.job = job
        self.job_id = job.id
        self.video_id = job.video_id
        self._progress = self._before = 0.0
        self._lost = False

    def progress(self, fraction: float) -> None:
        """Note how far the job has got. Raises `Stopped` if it should not go on."""
        if self._lost:
            raise Stopped
        self._progress = max(self._progress, min(self._before + (1 - self._before) * float(fraction), 1.0))

    def begin_the_rest(self) -> None:
        """From now on, `progress` is given the share of what is left."""
        self._before = self._progress

    @contextmanager
    def write(self) -> Iterator[tuple[Session, Video]]:
        """A transaction with the video locked. Raises `Stopped` if the job is no longer this worker's."""
        with self.store.write() as db:
            held = leases.hold(db, self.job)
            if held is None:
                raise Stopped
            yield db, held[0]

    def succeed(self, db: Session, video: Video) -> None:
        """End the job inside `write`, so that whoever sees it has ended also sees its result."""
        jobs.finish(db, video, db.get_one(Job, self.job_id), "succeeded")

    @contextmanager
    def heartbeats(self) -> Iterator[None]:
        done = threading.Event()
        threading.Thread(target=self._beat_until, args=(done,), name="heartbeat", daemon=True).start()
        try:
            yield
        finally:
            done.set()

    def _beat_until(self, done: threading.Event) -> None:
        interval = min(HEARTBEAT_SECONDS, self.store.settings.job_lease_seconds / 4)
        while not self._lost and not done.wait(interval):
            try:
                self._lost = not leases.heartbeat(self.store, self.job, self._progress)
            except Exception as error:  # the database may be back before the lease ends
                log.warning("a heartbeat failed", job=self.job_id, error=str(error))
