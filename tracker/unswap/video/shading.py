"""From an image's values to the 8-bit colours that are shown."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from unswap.arrays import Floats
from unswap.video.index import Pixels

# Green and magenta first, as microscopists merge channels. All are light, so that no channel is hard to see.
_TINTS = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 1], [1, 1, 0], [1, 0.5, 0], [1, 1, 1]], np.float32)
_EXTREMES = [0.05, 99.95]  # Percentiles, which a few hot or dead pixels do not move.


@dataclass(frozen=True)
class Picture:
    """An image as it is stored.

    Attributes:
        channels: (channels, height, width, 1 or 3), each grey or RGB.
        inverted: Whether the lowest value is white.
        slices, slice_spacing: Those of the stack that it was projected from, as in `VideoIndex`.
    """

    channels: NDArray[np.generic]
    inverted: bool = False
    slices: int = 1
    slice_spacing: float | None = None

    @property
    def size(self) -> tuple[int, int]:
        return self.channels.shape[2], self.channels.shape[1]

    @property
    def is_deep(self) -> bool:
        return self.channels.dtype != np.uint8

    def extremes(self) -> Floats:
        """(channels, 2): the darkest and brightest values of each channel."""
        finite = (channel[np.isfinite(channel)] for channel in self.channels)
        return np.array([np.percentile(values, _EXTREMES) if values.size else [np.nan] * 2 for values in finite])

    def shown(self, levels: tuple[float, ...], channel: int | None = None) -> Pixels:
        """(height, width, 1 or 3). `levels` are the values shown as black and white, for each channel in turn."""
        chosen = slice(None) if channel is None else [min(channel, len(self.channels) - 1)]
        shades = self.channels[chosen]
        if self.is_deep:
            ranges = np.resize(levels or (0, 65535), (len(self.channels), 2))[chosen].T[..., None, None, None]
            black, white = ranges.astype(np.result_type(shades.dtype, np.float32))
            with np.errstate(all="ignore"):
                shades = np.nan_to_num((shades - black) * (255 / (white - black))).clip(0, 255)
        grey = shades.astype(np.uint8, copy=False)
        grey = 255 - grey if self.inverted else grey
        if len(grey) == 1:
            return np.asarray(grey[0])
        merged = np.zeros((*grey.shape[1:3], 3), np.uint8)
        for shade, tint in zip(grey, np.resize(_TINTS, (len(grey), 3)), strict=True):
            np.maximum(merged, (shade * tint).astype(np.uint8), out=merged)
        return merged


def shared_levels(extremes: list[Floats]) -> tuple[float, ...]:
    """One range a channel for the whole video, so that brightness can be compared between frames."""
    alike = [values for values in extremes if values.shape == extremes[0].shape]
    if not alike:
        return ()
    black = np.nan_to_num(np.fmin.reduce(alike)[:, 0])
    white = np.nan_to_num(np.fmax.reduce(alike)[:, 1])
    return tuple(np.column_stack([black, np.where(white > black, white, black + 1)]).ravel().tolist())
