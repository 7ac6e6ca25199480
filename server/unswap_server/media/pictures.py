"""Frames as JPEG images, singly or in packs.

A browser's own video player lands on neighbouring frames and lacks many codecs, so it is given images instead. They are
made when asked for and kept only in memory: a video of any length takes no more disk than its file and its index.
"""

import io
import os
import struct
import threading
from collections import OrderedDict
from collections.abc import AsyncIterator, Hashable, Iterable
from dataclasses import dataclass

import anyio
from anyio.lowlevel import RunVar

from unswap.errors import InputError
from unswap.video import MissingFrame, Planes, Video
from unswap.video.reader import Region
from unswap_server.media.readers import Readers
from unswap_store import videos
from unswap_store.files import Files
from unswap_store.media import Footage

MAX_SIDE = 4096
CACHE_BYTES = 128 * 2**20
STILL_QUALITY, PACK_QUALITY = 90, 80

_RECORD_HEADER = struct.Struct("<dI")


@dataclass(frozen=True)
class View:
    """How frames are to be shown: a region in pixels, the image's longest side, its JPEG quality, and the planes."""

    region: Region
    longest: int
    quality: int
    planes: Planes

    @classmethod
    def of(cls, footage: Footage, corners: str | None, width: int, quality: int, planes: Planes) -> "View":
        left, top, right, bottom = region = _region(footage, corners)
        longest = min(MAX_SIDE, round(width * max(1.0, (bottom - top) / (right - left))))
        footage.index.check(planes)
        return cls(region, longest, quality, planes)


def _region(footage: Footage, corners: str | None) -> Region:
    if corners is None:
        return 0, 0, footage.index.width, footage.index.height
    try:
        left, top, right, bottom = (float(value) * footage.scale for value in corners.split(","))
    except ValueError:
        raise InputError("region must be four numbers: left,top,right,bottom.") from None
    if not (all(abs(edge) < 2**50 for edge in (left, top, right, bottom)) and min(right - left, bottom - top) >= 0.5):
        raise InputError("region must be at least a pixel wide and high, and not far from the picture.")
    return left, top, right, bottom


class _Recent:
    """The images used last, up to a total size."""

    def __init__(self) -> None:
        self._images: OrderedDict[Hashable, bytes] = OrderedDict()
        self._bytes = 0
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> bytes | None:
        with self._lock:
            if key in self._images:
                self._images.move_to_end(key)
            return self._images.get(key)

    def put(self, key: Hashable, image: bytes) -> None:
        with self._lock:
            self._bytes += len(image) - len(self._images.pop(key, b""))
            self._images[key] = image
            while self._bytes > CACHE_BYTES:
                self._bytes -= len(self._images.popitem(last=False)[1])


_recent, _readers = _Recent(), Readers()
_turns: RunVar[anyio.CapacityLimiter] = RunVar("turns at decoding")


async def still(files: Files, footage: Footage, frame: int, view: View) -> bytes:
    """Raises MissingFrame if the footage cannot show the frame."""
    number = frame - footage.first_frame
    key = footage.file_key, number, view
    if (image := _recent.get(key)) is None:
        image = await anyio.to_thread.run_sync(_render, files, footage, number, view, limiter=_limiter())
        _recent.put(key, image)
    return image


async def pack(files: Files, footage: Footage, frames: Iterable[int], view: View) -> AsyncIterator[bytes]:
    """A record for each frame that can be shown. Each waits its own turn, so stills never queue behind a clip."""
    for frame in filter(footage.shows, frames):
        try:
            image = await still(files, footage, frame, view)
        except MissingFrame:
            continue
        yield _RECORD_HEADER.pack(frame, len(image)) + image


def close_files(video_id: str) -> None:
    """Call before deleting a video's footage: Windows cannot delete an open file, and others keep its space."""
    _readers.close(f"{videos.folder(video_id)}/")


def _limiter() -> anyio.CapacityLimiter:
    """Decoding has threads of its own, so that however much is asked for, answers still get through."""
    if _turns.get(None) is None:
        _turns.set(anyio.CapacityLimiter(min(8, max(2, os.cpu_count() or 2))))
    return _turns.get()


def _render(files: Files, footage: Footage, number: int, view: View) -> bytes:
    key = footage.file_key
    with _readers.nearest(key, number, lambda: Video(files.local_path(key), footage.index)) as video:
        image = video.image(number, view.region, view.longest, view.planes)
    file = io.BytesIO()
    image.save(file, "JPEG", quality=view.quality)
    return file.getvalue()
