"""Describe animals by their build and markings, learnt from what is certain.

1. Lay each body straight (`bodies`), and turn all heads the same way.
2. Keep the directions in which stretches of plain links differ most from each other and least within themselves:
   Fisher's discriminant. It never sees the tracker's guesses, so it cannot learn their mistakes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import ndimage
from scipy.linalg import eigh
from scipy.sparse import csr_array

from unswap._core import links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.detections import Detections
from unswap.video import patches
from unswap.video.bodies import ACROSS, ALONG, SECTIONS, Bodies, Ground, Windows
from unswap.video.index import Pixels
from unswap.video.reader import Video

_SURVEY_FRAMES, _SURVEY_BODIES, _SURVEY_SIDE = 12, 30, 32  # the last two: a frame, and pixels a box
_FEWEST_EXAMPLES = 200
_LEAST_CONTRAST = 16  # 8-bit levels
_LEAST_CLEAR = 0.6  # the share of bodies that must be alone, and of the usual size
_LEAST_SLENDER = 1.4  # length over width; a rounder body has no axis to turn by
_SHORTEST, _LONGEST = 3.0, 15.0  # pixels, as standard deviations: about a quarter of the body. Longer ones are shrunk.
_AREAS = (0.4, 1.75)  # times the usual; beyond them it is a part of one animal, or two
_BATCH = 1_000_000  # pixels
_SHORTEST_STRETCH = 5
_SHRINKAGE = 0.1
_LOPSIDED = 0.4  # the weight of differences between left and right, most of which are posture
_SPARE_DIMENSIONS, _MOST_DIMENSIONS = 4, 48  # beyond one for each animal


@dataclass(frozen=True)
class _Usual:
    """The median body."""

    contrast: float
    area: float
    length: float
    width: float

    def is_clear(self, bodies: Bodies) -> Bools:
        return bodies.alone & (bodies.area > _AREAS[0] * self.area) & (bodies.area < _AREAS[1] * self.area)


class Markings:
    """How one video's animals are built, and what tells them apart."""

    def __init__(
        self, detections: Detections, boxes: patches.Boxes, ground: Ground, usual: _Usual, zoom: float
    ) -> None:
        self.zoom, self._detections, self._boxes, self._ground, self._usual = zoom, detections, boxes, ground, usual

    @classmethod
    def of(cls, video: Video, boxes: patches.Boxes, detections: Detections) -> Self | None:
        """None unless most detections are slender bodies of one size, apart from each other, on a still ground."""
        groups = boxes.by_image(video.index.frame_count, solid_only=True)
        if boxes.upright or sum(map(len, groups)) < _FEWEST_EXAMPLES:
            return None
        # A point's box is measured mostly across the body, and a resting animal's tail must not become ground.
        reach = 1.2 if detections.size is not None else 2.2
        background = patches.find_background(video, replace(boxes, size=boxes.size * reach), groups)
        if background is None:
            return None
        empty = background.filled()
        side = reach * float(np.median((boxes.size * (video.index.width, video.index.height)).max(axis=1)))
        zoom = min(1.0, 2 * _SURVEY_SIDE / side)
        ground = Ground(empty, int(1.5 * side * zoom) + 2)
        parts = [
            ground.windows(pixels, boxes.centre[rows[:_SURVEY_BODIES]], boxes.solid[rows[:_SURVEY_BODIES]])
            for rows, pixels in patches.pictures(video, boxes.image, patches.spread(groups, _SURVEY_FRAMES), zoom)
        ]
        if not parts or (contrast := (windows := Windows.joined(parts)).usual_contrast()) < _LEAST_CONTRAST:
            return None
        bodies = Bodies(windows, contrast)
        if not bodies.alone.any():
            return None
        sizes = bodies.area, bodies.length, bodies.width, np.linalg.norm(bodies.centre, axis=1)
        area, length, width, offset = (float(np.median(each[bodies.alone])) for each in sizes)
        is_clear = _Usual(contrast, area, length, width).is_clear(bodies)
        if is_clear.mean() < _LEAST_CLEAR or length < max(_LEAST_SLENDER * width, _SHORTEST * zoom):
            return None
        by = min(1 / zoom, _LONGEST / length)
        usual = _Usual(contrast, area * by**2, length * by, width * by)
        return cls(detections, boxes, Ground(empty, int((3.3 * length + offset) * by) + 2), usual, zoom * by)

    def measure(self, pictures: Iterator[tuple[Ints, Pixels]]) -> Iterator[tuple[Ints, Floats]]:
        batch, size = [], 0
        for rows, pixels in pictures:
            batch.append((rows, self._ground.windows(pixels, self._boxes.centre[rows], self._boxes.solid[rows])))
            if (size := size + batch[-1][1].contrast.size) > _BATCH:
                yield self._measure(batch)
                batch, size = [], 0
        if batch:
            yield self._measure(batch)

    def _measure(self, batch: list[tuple[Ints, Windows]]) -> tuple[Ints, Floats]:
        windows, usual = Windows.joined([part for _, part in batch]), self._usual
        bodies = Bodies(windows, usual.contrast)
        shades = ndimage.gaussian_filter(bodies.straightened(usual.length, usual.width), (0, 0.7, 0.5))
        measured = np.hstack([part.reshape(len(part), -1) for part in (shades, bodies.tints())], dtype=np.float32)
        measured[~usual.is_clear(bodies)] = np.nan
        return np.concatenate([rows for rows, _ in batch]), measured

    def learn(self, rows: Ints, measured: Floats) -> None:
        seen = np.isfinite(measured[:, 0])
        stretch, measured = _stretches(self._detections, rows[~seen])[rows[seen]], measured[seen]
        self._head = _head(measured[:, : ALONG * ACROSS])
        looks = self._head_first(measured).astype(np.float64)
        animals = int(np.percentile(np.unique(self._boxes.image, return_counts=True)[1], 90))
        self._mean = looks.mean(axis=0)
        directions = _discriminant(looks - self._mean, stretch)
        self._projection = directions[:, : min(animals + _SPARE_DIMENSIONS, _MOST_DIMENSIONS)]

    def describe(self, measured: Floats) -> Floats:
        return (self._head_first(measured) - self._mean) @ self._projection

    def _head_first(self, measured: Floats) -> Floats:
        shades, tints = np.split(measured, [ALONG * ACROSS], axis=1)
        turned = (shades @ self._head < 0)[:, None, None]
        shades, tints = shades.reshape(-1, ALONG, ACROSS), tints.reshape(-1, SECTIONS, 2)
        shades, tints = np.where(turned, shades[:, ::-1, ::-1], shades), np.where(turned, tints[:, ::-1], tints)
        left, right = shades[..., : ACROSS // 2], shades[..., ::-1][..., : ACROSS // 2]
        return np.hstack([part.reshape(len(part), -1) for part in (left + right, _LOPSIDED * (left - right), tints)])


def _head(shades: Floats) -> Floats:
    """The pattern whose sign best tells a body from itself turned end to end: Kwak's (2008) first L1 component."""
    uneven = shades - shades[:, ::-1]
    pattern = eigh(uneven.T @ uneven)[1][:, -1]
    for _ in range(10):
        pattern = np.sign(uneven @ pattern) @ uneven
    return pattern


def _stretches(detections: Detections, unseen: Ints) -> Ints:
    """A label for each row, shared along obvious links. They end wherever an animal is not clearly seen."""
    scene = Scene(Detections(frame=detections.frame, position=detections.position))
    successor, hidden = scene.obvious_links, np.isin(scene.rows, unseen)
    broken = hidden | hidden[successor] | (scene.tick[successor] > scene.tick + 1)
    return links.components(np.where(broken, NONE, successor))[scene.index]


def _discriminant(looks: Floats, stretch: Ints) -> Floats:
    """(d, d) directions, the most telling first, along each of which one animal varies by about 1."""
    _, stretch, sizes = np.unique(stretch, return_inverse=True, return_counts=True)
    means = csr_array((1 / sizes[stretch], (stretch, np.arange(len(stretch))))) @ looks
    # With no stretch to learn from, this leaves the principal components.
    long = sizes >= min(_SHORTEST_STRETCH, sizes.max())
    residuals = (looks - means[stretch])[long[stretch]]
    within = residuals.T @ residuals / len(residuals)
    between = (means[long].T * sizes[long]) @ means[long] / len(residuals)
    floor = (_SHRINKAGE * np.trace(within) + 1e-3 * np.trace(between)) / len(within) + 1e-9
    return eigh(between, within + floor * np.eye(len(within)))[1][:, ::-1]
