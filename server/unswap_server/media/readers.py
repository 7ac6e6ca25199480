"""Open videos, kept where they last stopped, so that the next frame of a clip costs one frame's decoding."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from unswap.video import Video

# A decoder holds some tens of megabytes for 1080p.
_MOST_IDLE = 8
# Enough for a question's two stills, its clip and someone's playback not to keep moving each other's place.
_MOST_PER_FILE = 3
_NEARBY_FRAMES = 40
_IN_USE_SECONDS = 5
# An open file keeps its disk space after it is deleted.
_IDLE_SECONDS, _SWEEP_SECONDS = 120, 30


@dataclass(eq=False)
class _Idle:
    key: str
    video: Video
    since: float


class Readers:
    """Thread-safe. A reader is lent for one frame at a time, so a client that stalls or leaves holds nothing."""

    def __init__(self) -> None:
        self._idle: list[_Idle] = []  # Longest idle first.
        self._lock = threading.Lock()
        self._sweeping = False

    @contextmanager
    def nearest(self, key: str, number: int, open_new: Callable[[], Video]) -> Iterator[Video]:
        """The reader of file `key` that has least to decode before frame `number`."""
        video = self._take(key, number) or open_new()
        try:
            yield video
        except BaseException:
            video.close()
            raise
        self._give_back(key, video)

    def close(self, prefix: str) -> None:
        """Close the idle readers of the files whose keys start with `prefix`."""
        with self._lock:
            for idle in [idle for idle in self._idle if idle.key.startswith(prefix)]:
                self._idle.remove(idle)
                idle.video.close()

    def _take(self, key: str, number: int) -> Video | None:
        with self._lock:
            own = [idle for idle in self._idle if idle.key == key]
            best = min(own, key=lambda idle: idle.video.cost(number), default=None)
            if best is None:
                return None
            # Sending a reader far away would cost whoever is playing from it as much again to come back.
            in_use = best.since > time.monotonic() - _IN_USE_SECONDS
            if in_use and best.video.cost(number) > _NEARBY_FRAMES:
                if len(own) < _MOST_PER_FILE:
                    return None
                # The one used last is the likeliest to be in the middle of a clip.
                best = min(own[:-1], key=lambda idle: idle.video.cost(number))
            self._idle.remove(best)
            return best.video

    def _give_back(self, key: str, video: Video) -> None:
        with self._lock:
            self._idle.append(_Idle(key, video, time.monotonic()))
            while len(self._idle) > _MOST_IDLE:
                self._idle.pop(0).video.close()
            if not self._sweeping:
                self._sweeping = True
                threading.Thread(target=self._sweep, name="close-idle-videos", daemon=True).start()

    def _sweep(self) -> None:
        while True:
            time.sleep(_SWEEP_SECONDS)
            with self._lock:
                while self._idle and self._idle[0].since < time.monotonic() - _IDLE_SECONDS:
                    self._idle.pop(0).video.close()
                if not self._idle:
                    self._sweeping = False
                    return
