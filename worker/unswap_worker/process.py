"""One Celery worker process, which serves one queue."""

import os
import signal
import threading
import time
import warnings
from typing import NoReturn

from celery import signals
from celery.exceptions import SecurityWarning
from kombu.transport import sqlalchemy as sqlite_transport

from unswap_store import Store, housekeeping, leases, logs
from unswap_store.broker import TASK
from unswap_store.settings import Settings
from unswap_store.tables import Worker, now
from unswap_worker import parent
from unswap_worker.runner import Handler, drain
from unswap_worker.running import Running

# How often the SQLite broker is polled: eagerly while someone is annotating, and otherwise sparing a laptop's battery.
EAGER_POLL_SECONDS = 0.025
IDLE_POLL_SECONDS = 0.2
EAGER_FOR_SECONDS = 120
# On a machine that they share, requests go ahead of resampling, and resampling ahead of the rest.
RESAMPLE_NICENESS = 5
BACKGROUND_NICENESS = 10


def run(queue: str, worker_id: str) -> NoReturn:
    """Serve `queue` until standard input closes. The supervisor holds its other end, so no worker outlives it."""
    threading.Thread(target=_exit_with_parent, name="parent-watch", daemon=True).start()
    settings = Settings.load()
    logs.configure(settings, process=f"worker-{queue}")
    store = Store(settings)
    handler = _handler(queue, settings)
    # Only now, so that on Linux the thread that compiles keeps its priority: everyone waits for that.
    if hasattr(os, "nice"):
        os.nice(RESAMPLE_NICENESS if queue == "resample" else BACKGROUND_NICENESS)

    app = store.broker.celery
    poll = _Poll(eager=queue == "resample")
    signals.setup_logging.connect(_keep_our_logging)
    warnings.simplefilter("ignore", SecurityWarning)  # its advice is an option that `unswap` does not have

    @app.task(name=TASK)
    def work(_queue: str) -> None:
        poll.hurry()
        drain(store, queue, worker_id, handler)

    @signals.worker_ready.connect
    def ready(**_: object) -> None:
        # Celery would wait for a fit to end. Dying at once loses nothing: the supervisor hands the job back.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        housekeeping.every(settings.job_lease_seconds / 4, "announce", lambda: _announce(store, queue, worker_id))
        housekeeping.every(settings.sweep_seconds, "sweep", lambda: leases.sweep(store))
        housekeeping.every(EAGER_FOR_SECONDS / 4, "poll", poll.relax)
        store.broker.send_soon(queue)

    threaded = queue == "resample"
    app.Worker(
        hostname=f"{queue}@{worker_id}",
        queues=[queue],
        # Neither pool forks, so both work on every platform and share the compiled kernels.
        pool_cls="threads" if threaded else "solo",
        concurrency=settings.resample_threads if threaded else 1,
        # The thread pool acknowledges up to 2 s late, and any limit would hold back messages for that long.
        prefetch_multiplier=0 if threaded else 1,
        without_heartbeat=True,
        without_gossip=True,
        without_mingle=True,
        redirect_stdouts=False,
        quiet=True,
    ).start()
    os._exit(1)


class _Poll:
    """The interval is set on the transport's class, because as an option it would reach `create_engine`."""

    def __init__(self, *, eager: bool) -> None:
        self._eager, self._eager_until = eager, 0.0
        self.relax()

    def hurry(self) -> None:
        if self._eager:
            self._eager_until = time.monotonic() + EAGER_FOR_SECONDS
            sqlite_transport.Transport.polling_interval = EAGER_POLL_SECONDS

    def relax(self) -> None:
        if time.monotonic() >= self._eager_until:
            sqlite_transport.Transport.polling_interval = IDLE_POLL_SECONDS


def _handler(queue: str, settings: Settings) -> Handler:
    # Imported here so that each process loads only the libraries that it uses.
    if queue in ("index", "appearance"):
        return _without_sampler
    from unswap_worker import chains
    from unswap_worker.warming import warmed

    return warmed(chains.fit if queue == "fit" else chains.Resampler(settings.cached_videos), settings.cache_dir)


def _without_sampler(running: Running) -> None:
    from unswap_worker import bundling, drawing, media

    handlers = {"index": media.index, "appearance": media.appearance, "draw": drawing.draw, "bundle": bundling.bundle}
    handlers[running.job.kind](running)


def _keep_our_logging(**_: object) -> None:
    """Celery leaves logging alone if anything listens for `setup_logging`."""


def _exit_with_parent() -> None:
    parent.wait_until_gone()
    os._exit(0)


def _announce(store: Store, queue: str, worker_id: str) -> None:
    with store.write() as db:
        db.merge(Worker(id=worker_id, queue=queue, seen_at=now()))
