"""Keeping one worker process alive for each queue."""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import structlog
from sqlalchemy import delete
from sqlalchemy.exc import SQLAlchemyError

from unswap_store import Store, jobs, leases
from unswap_store.tables import Worker, new_id

RESTART_SECONDS = 0.5
MAX_RESTART_SECONDS = 30

log = structlog.get_logger()


@contextmanager
def supervised(store: Store, queues: Iterable[str]) -> Iterator[None]:
    """Run workers for the length of the block. On leaving it they are gone, and their jobs are back in the queue."""
    store.broker.prepare(list(jobs.QUEUES))
    stopping = threading.Event()
    keepers = [threading.Thread(target=_keep, args=(store, queue, stopping), daemon=True) for queue in queues]
    for keeper in keepers:
        keeper.start()
    try:
        yield
    finally:
        stopping.set()
        for keeper in keepers:
            keeper.join(timeout=10)


def _keep(store: Store, queue: str, stopping: threading.Event) -> None:
    pause = RESTART_SECONDS
    while not stopping.is_set():
        worker_id, started = new_id(), time.monotonic()
        with _spawn(store, queue, worker_id) as process:
            while process.poll() is None and not stopping.wait(0.2):
                pass
            process.kill()
        # Ctrl-C reaches the children a moment before this process has begun to stop.
        crashed = not stopping.wait(RESTART_SECONDS)
        _forget(store, worker_id, crashed=crashed)
        if crashed:
            log.warning("a worker process died and will be restarted", queue=queue, exit_code=process.returncode)
            pause = RESTART_SECONDS if time.monotonic() - started > 10 else min(2 * pause, MAX_RESTART_SECONDS)
            stopping.wait(pause - RESTART_SECONDS)


def _spawn(store: Store, queue: str, worker_id: str) -> subprocess.Popen[bytes]:
    # The chains have their own threads, which a BLAS thread pool would only compete with.
    environment = {"OPENBLAS_NUM_THREADS": "1", **os.environ, "UNSWAP_DATA_DIR": str(store.settings.data_dir)}
    # -P keeps the current folder, which may hold anyone's files, off the import path.
    command = [sys.executable, "-P", "-m", "unswap_worker", queue, worker_id]
    return subprocess.Popen(command, stdin=subprocess.PIPE, env=environment)


def _forget(store: Store, worker_id: str, *, crashed: bool) -> None:
    try:
        leases.release_worker(store, worker_id, crashed=crashed)
        with store.write() as db:
            db.execute(delete(Worker).where(Worker.id == worker_id))
    except SQLAlchemyError as error:
        log.warning("a worker's jobs will be freed when their leases end", error=str(error))
