"""Where objects come into view and where they leave it: a door, a hive's entrance, the end of a path.

If arrivals were taken to be spread evenly, each newcomer at a busy door would look like the last object to leave by it.
Densities here are relative to the even spread at which the motion filter begins a track.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import gamma

from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.motion.fitting import Space

ABSENCE = 30  # ticks unseen, after which a return says as much about doors as an arrival does
NEIGHBOURS = 6
_NARROWEST = 0.02  # a door's radius, as a share of the view
_SAMPLED = 1000  # detections that show where things usually are
_EVEN = 0.2  # the share of objects expected anywhere at all
_LIKE_SIZE = 0.3  # the variance of sizes at one door, as a share of that of all sizes
_FREEDOM = 4


class Around(NamedTuple):
    """A weighted sum over the nearest sources to each of some detections: both are (detections, neighbours)."""

    source: Ints
    weight: Floats

    def total(self, values: Floats) -> Floats:
        return (values[self.source] * self.weight).sum(axis=1)


class View:
    """Where things are seen, and how large they are there.

    Attributes:
        usual: (n,) the density of each detection, among those at other times.
    """

    def __init__(self, scene: Scene, space: Space) -> None:
        even = scene.position / (space.extent * space.step)[: space.scaling]
        spread = np.maximum(even.std(axis=0), _NARROWEST)
        self._tick, self._places, self._unit = scene.tick, even / spread, spread.prod() * space.zoom**2
        self._sizes = space.points[:, space.scaling :] - np.log(space.zoom)[:, None] / space.step[space.scaling :]
        self._size_extent = space.extent[space.scaling :].prod()
        # What is nearer the camera is larger.
        trend = np.column_stack([self._places, np.ones(len(scene))])
        self._sizes -= trend @ np.linalg.lstsq(trend, self._sizes)[0]
        self._scatter = self._sizes.T @ self._sizes / len(scene)
        sample = np.arange(len(scene))[:: len(scene) // _SAMPLED + 1]
        around, volume = self._nearest(sample, slice(None))
        # Those left out for being at the same time count as spread evenly: in a short clip, that is all of them.
        left_out = np.diff(np.searchsorted(scene.tick, [scene.tick - ABSENCE, scene.tick + ABSENCE + 1]), axis=0)[0]
        known = around.weight.sum(axis=1) / len(sample) / volume + left_out / len(scene) / space.zoom**2
        placed = _EVEN / space.zoom**2 + (1 - _EVEN) * known
        self.usual = placed * self._of_sizes(self._sizes, 1.0)

    def near(self, sources: Ints, detections: Ints | slice) -> Around:
        """Counts the `sources` around each of `detections`."""
        return self._nearest(sources, detections)[0]

    def density(self, sources: Ints, detections: Ints | slice) -> Around:
        """Gives the density of the `sources` at each of `detections`."""
        (source, weight), volume = self._nearest(sources, detections)
        for column in range(source.shape[1]):
            unlike = self._sizes[detections] - self._sizes[sources[source[:, column]]]
            weight[:, column] *= self._of_sizes(unlike, _LIKE_SIZE) / volume
        return Around(source, weight)

    def _nearest(self, sources: Ints, detections: Ints | slice) -> tuple[Around, Floats]:
        """With the volume that holds them."""
        places = self._places[detections]
        count, dimensions = places.shape
        if len(sources) <= NEIGHBOURS:
            return Around(np.zeros((count, 0), np.int64), np.zeros((count, 0))), np.ones(count)
        distance, found = cKDTree(self._places[sources]).query(places, NEIGHBOURS + 1)
        # A source at about the same time may be the detection's own, and must not vouch for it.
        apart = np.abs(self._tick[sources][found[:, :-1]] - self._tick[detections, None]) > ABSENCE
        radius = np.maximum(distance[:, -1], _NARROWEST * 12**0.5)
        ball = np.pi ** (dimensions / 2) / gamma(dimensions / 2 + 1) * radius**dimensions
        return Around(found[:, :-1], apart.astype(np.float64)), ball * self._unit[detections]

    def _of_sizes(self, errors: Floats, share: float) -> Floats:
        """Student's t, no narrower than a step of size; 1 for points."""
        if not errors.shape[1]:
            return np.ones(len(errors))
        scatter = share * self._scatter + np.eye(2)
        surprise = (errors @ np.linalg.inv(scatter) * errors).sum(axis=1)
        peak = self._size_extent / (2 * np.pi * np.sqrt(np.linalg.det(scatter)))
        return peak * (1 + surprise / _FREEDOM) ** -(_FREEDOM / 2 + 1)
