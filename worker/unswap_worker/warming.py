"""Compiling the kernels when a worker starts, in one process at a time, so that the others load them from the cache."""

import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from unswap.tracker import Schedule
from unswap.warming import uncompiled, warm_up
from unswap_store.tables import Video
from unswap_worker.runner import Handler
from unswap_worker.running import Running

# After this a job compiles for itself, in case the process that had the turn is stuck.
PATIENCE_SECONDS = 300
# Of a job that has to wait for kernels: compiling takes far longer than most first videos do.
COMPILING_SHARE = 0.9
_LOOK_SECONDS = 0.5


def warmed(handler: Handler, folder: Path) -> Handler:
    """Start warming up in the background. The handler returned waits for that, rather than compile it all again."""
    usual, papers = _Warming("default", folder), _Warming("paper", folder)

    def handle(running: Running) -> None:
        with running.store.read() as db:
            video = db.get(Video, running.video_id)
        _wait_for([usual, papers] if video and video.schedule == "paper" else [usual], running)
        handler(running)

    usual.start()
    return handle


class _Warming:
    def __init__(self, schedule: Schedule, folder: Path) -> None:
        self.schedule, self._folder = schedule, folder
        self._thread = threading.Thread(target=self._compile, name="warm-up", daemon=True)
        self._deadline, self._guard = 0.0, threading.Lock()

    def start(self) -> None:
        with self._guard:
            if self._thread.ident is None:
                self._deadline = time.monotonic() + PATIENCE_SECONDS
                self._thread.start()

    def is_over(self, within: float) -> bool:
        self.start()
        self._thread.join(min(within, max(0, self._deadline - time.monotonic())))
        return not self._thread.is_alive() or time.monotonic() >= self._deadline

    @property
    def has_ended(self) -> bool:
        return self._thread.ident is not None and self.is_over(0)

    def _compile(self) -> None:
        with _one_at_a_time(self._folder / "compiling.lock"):
            warm_up(self.schedule)


def _wait_for(warmings: list[_Warming], running: Running) -> None:
    """Progress is the share of the missing kernels that have appeared, whichever process is compiling them."""
    awaited = [each for each in warmings if not each.has_ended]
    missing = sum(uncompiled(each.schedule) for each in awaited)
    for warming in awaited:
        while not warming.is_over(_LOOK_SECONDS):
            left = sum(uncompiled(each.schedule) for each in awaited)
            running.progress(COMPILING_SHARE * (missing - left) / max(missing, 1))
    running.begin_the_rest()


@contextmanager
def _one_at_a_time(path: Path) -> Iterator[None]:
    """Only saves work, so it does nothing where file locks are missing."""
    with ExitStack() as held:
        with suppress(ImportError, OSError):
            import fcntl

            path.parent.mkdir(parents=True, exist_ok=True)
            fcntl.flock(held.enter_context(path.open("a")), fcntl.LOCK_EX)
        yield
