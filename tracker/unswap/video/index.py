"""What is learnt about a video once, so that any frame can be found again exactly."""

import json
import os
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import IO

import numpy as np
from numpy.typing import NDArray

from unswap.arrays import Ints
from unswap.errors import InputError

Progress = Callable[[float], object]
StrPath = str | os.PathLike[str]
Pixels = NDArray[np.uint8]

MAX_PIXELS = 64_000_000
MAX_FRAMES = 20_000_000

_VERSION = 2  # 1 had no channels or slices
_SCALARS = ("frame_count", "width", "height", "fps", "notes", "levels", "channels", "slices", "slice_spacing")


class MissingFrame(InputError):
    """The video has no such frame, or it cannot be decoded."""


@dataclass(frozen=True)
class Planes:
    """What to show of a microscope's frame. Both count from 0.

    Attributes:
        channel: One, in grey. None merges them all in colour.
        slices: The first and last, whose brightest values are shown. None takes them all.
    """

    channel: int | None = None
    slices: tuple[int, int] | None = None


ALL_PLANES = Planes()


@dataclass(frozen=True, eq=False, kw_only=True)
class VideoIndex:
    """Frame k is the k-th image that a decoder gives, from 0, whatever the timestamps say.

    Attributes:
        frame_count: How many frames there are.
        width, height: Their size in pixels, once turned upright.
        fps: The mean frame rate, or None for a set of images.
        notes: Damage that was found, in words for a user.
        channels, slices: How many a frame has. Colour is one channel.
        slice_spacing: From one slice to the next, in pixels, if the file says.

    The other attributes are the readers' own, and may change.
    """

    frame_count: int
    width: int
    height: int
    fps: float | None = None
    notes: tuple[str, ...] = ()
    channels: int = 1
    slices: int = 1
    slice_spacing: float | None = None
    # (frame_count,) the ordinal, in file order, of the packet that holds each frame.
    packets: Ints = field(default_factory=lambda: np.empty(0, np.int64))
    # (k, 5) a row for each place where decoding can start, laid out as `decoding.Keyframe`.
    keyframes: Ints = field(default_factory=lambda: np.empty((0, 5), np.int64))
    # The values shown as black and white, for each channel in turn, in images of more than 8 bits.
    levels: tuple[float, ...] = ()

    def check(self, planes: Planes) -> None:
        """Raises InputError if a frame has no such planes."""
        if planes.channel is not None and not 0 <= planes.channel < self.channels:
            raise InputError(f"channel must be from 0 to {self.channels - 1}.")
        if planes.slices is not None and not 0 <= planes.slices[0] <= planes.slices[1] < self.slices:
            raise InputError(f"slices must be a first and a last, from 0 to {self.slices - 1}.")

    def save(self, file: IO[bytes]) -> None:
        header = {"version": _VERSION} | {name: getattr(self, name) for name in _SCALARS}
        steps = np.diff(self.packets, prepend=0)  # These compress to almost nothing.
        np.savez_compressed(file, header=json.dumps(header), steps=steps, keyframes=self.keyframes)

    @classmethod
    def load(cls, file: StrPath | IO[bytes]) -> "VideoIndex":
        try:
            with np.load(file, allow_pickle=False) as arrays:
                header = json.loads(str(arrays["header"]))
                if header.pop("version") not in (1, _VERSION):
                    raise ValueError("another version of Unswap wrote it")
                header |= {"notes": tuple(header["notes"]), "levels": tuple(header["levels"])}
                return cls(**header, packets=np.cumsum(arrays["steps"]), keyframes=arrays["keyframes"])
        except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(f"The video's index cannot be used: {error}") from error


def check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(f"The pictures are {width} x {height} pixels; the limit is {MAX_PIXELS // 10**6} megapixels.")


def check_length(frames: int) -> None:
    if frames > MAX_FRAMES:
        raise InputError(f"The video has more than {MAX_FRAMES:,} frames, which is the limit.")
