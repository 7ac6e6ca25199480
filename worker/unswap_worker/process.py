"""One Celery worker process, which serves one queue."""

import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from celery import signals
from celery.exceptions import SecurityWarning
from kombu.transport import sqlalchemy as sqlite_transport

import unswap
from unswap_store import Store, housekeeping, leases, logs
from unswap_store.broker import TASK
from unswap_store.settings import Settings
from unswap_store.tables import Worker, now
from unswap_worker.runner import Handler, drain
from unswap_worker.running import Running

# How often the SQLite broker is polled. Someone is waiting for each resampling.
POLL_SECONDS = {"resample": 0.025, "fit": 0.2, "index": 0.2}
BACKGROUND_NICENESS = 5


def run(queue: str, worker_id: str) -> NoReturn:
    """Serve `queue` until standard input closes. The supervisor holds its other end, so no worker outlives it."""
    threading.Thread(target=_exit_with_parent, name="parent-watch", daemon=True).start()
    if queue != "resample" and hasattr(os, "nice"):
        os.nice(BACKGROUND_NICENESS)
    settings = Settings.load()
    logs.configure(settings, process=f"worker-{queue}")
    store = Store(settings)
    handlers = _handlers(queue, settings)
    if queue != "index":
        threading.Thread(target=_warm_up, args=(queue, settings.cache_dir), name="warm-up", daemon=True).start()

    app = store.broker.celery
    sqlite_transport.Transport.polling_interval = POLL_SECONDS[queue]  # as an option it would reach create_engine
    signals.setup_logging.connect(_keep_our_logging)
    warnings.simplefilter("ignore", SecurityWarning)  # its advice is an option that `unswap` does not have

    @app.task(name=TASK)
    def work(_queue: str) -> None:
        drain(store, queue, worker_id, handlers)

    @signals.worker_ready.connect
    def ready(**_: object) -> None:
        # Celery would wait for a fit to end. Dying at once loses nothing: the supervisor hands the job back.
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        housekeeping.every(settings.job_lease_seconds / 4, "announce", lambda: _announce(store, queue, worker_id))
        housekeeping.every(settings.sweep_seconds, "sweep", lambda: leases.sweep(store))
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


def _handlers(queue: str, settings: Settings) -> dict[str, Handler]:
    # Imported here so that each process loads only the libraries that it uses.
    if queue == "index":
        return {"index": _index}
    from unswap_worker import chains

    if queue == "resample":
        return {"resample": chains.Resampler(settings.cached_videos)}
    return {"fit": chains.fit, "appearance": _appearance}


def _index(running: Running) -> None:
    from unswap_worker import media

    media.index(running)


def _appearance(running: Running) -> None:
    from unswap_worker import media

    media.appearance(running)


def _keep_our_logging(**_: object) -> None:
    """Celery leaves logging alone if anything listens for `setup_logging`."""


def _exit_with_parent() -> None:
    with suppress(OSError):
        while os.read(sys.stdin.fileno(), 1024):
            pass
    os._exit(0)


def _announce(store: Store, queue: str, worker_id: str) -> None:
    with store.write() as db:
        db.merge(Worker(id=worker_id, queue=queue, seen_at=now()))


def _warm_up(queue: str, folder: Path) -> None:
    if queue == "resample":
        time.sleep(1)  # the fitting process needs the kernels first; this one then loads what it compiled
    with _one_at_a_time(folder / "compiling.lock"):
        unswap.warm_up()


@contextmanager
def _one_at_a_time(path: Path) -> Iterator[None]:
    """Only saves work, so it does nothing where file locks are missing."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        with suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX)
        yield
