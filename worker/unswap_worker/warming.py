"""Compiling the kernels when a worker starts, in one process at a time, so that the others load them from the cache."""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import unswap
from unswap_worker.runner import Handler
from unswap_worker.running import Running

# After this a job compiles for itself, in case the process that had the turn is stuck.
PATIENCE_SECONDS = 300


def warmed(handler: Handler, folder: Path) -> Handler:
    """Start warming up in the background. The handler returned waits for that, rather than compile it all again."""

    def warm_up() -> None:
        with _one_at_a_time(folder / "compiling.lock"):
            unswap.warm_up()

    def handle(running: Running) -> None:
        warming.join(max(0, deadline - time.monotonic()))
        handler(running)

    deadline = time.monotonic() + PATIENCE_SECONDS
    warming = threading.Thread(target=warm_up, name="warm-up", daemon=True)
    warming.start()
    return handle


@contextmanager
def _one_at_a_time(path: Path) -> Iterator[None]:
    """Only saves work, so it does nothing where file locks are missing."""
    with ExitStack() as held:
        with suppress(ImportError, OSError):
            import fcntl

            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(held.enter_context(path.open("a")), fcntl.LOCK_EX)
        yield
