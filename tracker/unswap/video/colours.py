"""Describe detections by their colours, and roughly where those are.

1. Weigh the pixels around a detection by how likely they are to be the object (`patches`).
2. Sort them into a palette learnt from this video's objects, so that it suits grey mice as well as football shirts.
3. Count the palette in zones: stripes for upright figures, rings for anything that can turn. Take square roots, which
   makes the distance Hellinger's.
4. Shrink the directions in which one object varies as it moves (`invariance`).
"""

from collections.abc import Iterator
from typing import Self

import numpy as np
from scipy.cluster.vq import vq

from unswap.arrays import Floats, Ints
from unswap.video import patches
from unswap.video.index import Pixels
from unswap.video.invariance import steady
from unswap.video.reader import Video

_COLOURS = 48
_STRIPES, _RINGS = 6, 3
_PALETTE_FRAMES, _PALETTE_PIXELS = 24, 20_000
_CHROMA = 2.5
_LEAST_SPACING = 1.6  # The palette of plain objects would otherwise tell apart the tints of compression.
_SOFT = 0.5  # How far a count spreads to similar colours, in palette spacings.


class Colours:
    """The palette of one video's objects, and which of their differences in it matter."""

    def __init__(
        self, boxes: patches.Boxes, background: patches.Background | None, zoom: float, palette: tuple[Ints, Floats]
    ) -> None:
        self.zoom, self._boxes, self._background = zoom, boxes, background
        self._nearest, self._blur = palette

    @classmethod
    def of(cls, video: Video, boxes: patches.Boxes) -> Self | None:
        """None if the video shows no detection."""
        # Shrink frames until a typical box has about the pixels of a patch, which also averages away noise.
        typical = np.median(boxes.size, axis=0) * (video.index.width, video.index.height)
        zoom = min(1.0, 1.5 * float(np.max((patches.COLUMNS, patches.ROWS) / typical)))
        solid = boxes.by_image(video.index.frame_count, solid_only=True) or boxes.by_image(video.index.frame_count)
        background = patches.find_background(video, boxes, solid)
        examples = [
            patches.cut(pixels, boxes, rows, background)
            for rows, pixels in patches.pictures(video, boxes.image, patches.spread(solid, _PALETTE_FRAMES), zoom)
        ]
        if not any(weight.any() for _, weight in examples):
            return None
        return cls(boxes, background, zoom, _palette(*(np.concatenate(part) for part in zip(*examples, strict=True))))

    def measure(self, pictures: Iterator[tuple[Ints, Pixels]]) -> Iterator[tuple[Ints, Floats]]:
        zones = _zones(self._boxes.upright)
        for rows, pixels in pictures:
            cut, weight = patches.cut(pixels, self._boxes, rows, self._background)
            yield rows, _count(self._nearest[_cell(cut)], weight, zones, self._blur).astype(np.float16)

    def learn(self, rows: Ints, measured: Floats) -> None:
        self._mean, self._projection = steady(rows, measured, self._boxes)

    def describe(self, measured: Floats) -> Floats:
        """Of length 1, or NaN."""
        descriptors = (measured - self._mean) @ self._projection
        return descriptors / np.maximum(np.linalg.norm(descriptors, axis=1, keepdims=True), 1e-9)


def _cell(rgb: Pixels) -> Ints:
    """Which of 64 x 64 x 64 cells each colour falls in."""
    return (rgb >> 2).astype(np.intp) @ np.array([4096, 64, 1])


def _opponent(rgb: np.ndarray) -> Floats:
    """Lightness, red-green and yellow-blue. Hue counts for more, since it changes less with the light."""
    red, green, blue = np.sqrt(rgb.astype(np.float32) + 8).T
    return np.column_stack([(red + green + blue) / 3, _CHROMA * (red - green), _CHROMA * ((red + green) / 2 - blue)])


def _palette(examples: Pixels, weight: Floats) -> tuple[Ints, Floats]:
    """By k-means: the nearest palette colour to each cell, and how each colour's count is shared with similar ones."""
    random = np.random.default_rng(0)
    chance = weight.ravel().astype(np.float64)
    colours = _opponent(examples.reshape(-1, 3)[random.choice(len(chance), _PALETTE_PIXELS, p=chance / chance.sum())])
    palette = colours[:_COLOURS].copy()
    for _ in range(20):
        members = np.eye(_COLOURS, dtype=np.float32)[vq(colours, palette)[0]]
        used = members.any(axis=0)
        palette[used] = (members.T @ colours)[used] / members.sum(axis=0)[used, None]
    distance = np.linalg.norm(palette[:, None] - palette, axis=-1)
    spacing = max(float(np.median(np.sort(distance, axis=1)[:, 1])), _LEAST_SPACING)
    blur = np.exp(-0.5 * (distance / (_SOFT * spacing)) ** 2)
    cells = np.indices((64, 64, 64)).reshape(3, -1).T * 4 + 2
    return vq(_opponent(cells), palette)[0], blur / blur.sum(axis=1, keepdims=True)


def _zones(upright: bool) -> Floats:
    """(zones, pixels): each pixel's share in each zone. Zones overlap, so that a small shift changes little."""
    down, across = np.meshgrid(patches.DOWN, patches.ACROSS, indexing="ij")
    place, count = (down + 0.5, _STRIPES) if upright else (2 * np.hypot(down, across), _RINGS)
    return np.maximum(0, 1 - np.abs(place.ravel() * count - 0.5 - np.arange(count)[:, None])).astype(np.float32)


def _count(colour: Ints, weight: Floats, zones: Floats, blur: Floats) -> Floats:
    """Square-rooted histograms, one a zone. NaN for a patch that is nearly all outside the picture."""
    count = len(colour)
    votes = np.zeros((count, zones.shape[1], _COLOURS), np.float32)
    np.put_along_axis(votes, colour.reshape(count, -1, 1), weight.reshape(count, -1, 1), axis=2)
    counts = zones @ votes @ blur
    # A zone that is hidden or empty borrows from the rest of the object.
    counts += 0.02 * counts.mean(axis=1, keepdims=True) + 1e-12
    histograms = np.sqrt(counts / counts.sum(axis=2, keepdims=True) / len(zones)).reshape(count, -1)
    histograms[(weight > 0).mean(axis=(1, 2)) < 0.1] = np.nan
    return histograms
