"""One way to read every kind of video: frames by number, whole or in part."""

import math
from typing import Self

import numpy as np
from PIL import Image

from unswap.video import scanning, stills
from unswap.video.decoding import Decoder
from unswap.video.index import ALL_PLANES, MissingFrame, Pixels, Planes, Progress, StrPath, VideoIndex

Region = tuple[float, float, float, float]

_PADDING = 24  # The shade of whatever lies beyond the picture.


def index_video(path: StrPath, progress: Progress | None = None) -> VideoIndex:
    """Read through a video, a zip of images or a TIFF stack. Raises InputError if it is none of them.

    `progress` is called often with the fraction done; raise in it to cancel.
    """
    return stills.scan(path) if stills.holds_stills(path) else scanning.scan(path, progress or (lambda _: None))


def picture_size(path: StrPath) -> tuple[int, int]:
    """The upright width and height, without reading the whole video. Raises InputError as `index_video` does."""
    if not stills.holds_stills(path):
        return scanning.picture_size(path)
    index = stills.scan(path)
    return index.width, index.height


class Video:
    """An open video, for one thread at a time. Frames count from 0, and are cheapest in rising order.

    Without an `index` from `index_video`, it makes one first.
    """

    def __init__(self, path: StrPath, index: VideoIndex | None = None) -> None:
        self.index = index or index_video(path)
        self._source = stills.Stills(path, self.index) if stills.holds_stills(path) else Decoder(path, self.index)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._source.close()

    def cost(self, number: int) -> float:
        """About how many frames must be decoded to get this one next."""
        return self._source.cost(number)

    def pixels(self, number: int, zoom: float = 1.0, planes: Planes = ALL_PLANES) -> Pixels:
        """A frame as (height, width, 3) RGB, with its sides multiplied by `zoom`."""
        if not 0 <= number < self.index.frame_count:
            raise MissingFrame(f"The video has {self.index.frame_count:,} images, so no image {number + 1:,}.")
        size = max(1, round(self.index.width * zoom)), max(1, round(self.index.height * zoom))
        self.index.check(planes)
        if isinstance(self._source, Decoder):
            return self._source.pixels(number, size)
        return self._source.pixels(number, size, planes)

    def image(
        self, number: int, region: Region | None = None, longest: int | None = None, planes: Planes = ALL_PLANES
    ) -> Image.Image:
        """A frame, or exactly the part between the pixel corners `region`, which may overhang the picture.

        The image is shrunk if a side would be more than `longest` pixels.
        """
        left, top, right, bottom = region or (0, 0, self.index.width, self.index.height)
        zoom = min(1.0, longest / max(right - left, bottom - top)) if longest else 1.0
        pixels = self.pixels(number, zoom, planes)
        across, down = pixels.shape[1] / self.index.width, pixels.shape[0] / self.index.height
        size = max(1, round((right - left) * zoom)), max(1, round((bottom - top) * zoom))
        if max(across, down) > 2 * zoom:  # The whole picture is less than a pixel of so large a region.
            return Image.new("RGB", size, (_PADDING,) * 3)
        return _cut(pixels, (left * across, top * down, right * across, bottom * down), size)


def _cut(pixels: Pixels, region: Region, size: tuple[int, int]) -> Image.Image:
    left, top, right, bottom = (round(edge, 6) for edge in region)
    x, y = math.floor(left), math.floor(top)
    width, height = max(1, math.ceil(right) - x), max(1, math.ceil(bottom) - y)
    part = pixels[max(y, 0) : max(y + height, 0), max(x, 0) : max(x + width, 0)]
    if part.shape[:2] != (height, width):
        padded = np.full((height, width, 3), _PADDING, np.uint8)
        padded[max(-y, 0) :, max(-x, 0) :][: part.shape[0], : part.shape[1]] = part
        part = padded
    # Pillow returns a plain copy when the box is the whole image and the size is unchanged.
    return Image.fromarray(part).resize(size, Image.Resampling.BILINEAR, (left - x, top - y, right - x, bottom - y))
