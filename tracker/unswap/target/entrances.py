"""Where objects come into view: a door, a hive's entrance, the end of a path.

If arrivals were taken to be spread evenly, each newcomer at a busy door would look like the last object to leave by it.
"""

import numpy as np
from scipy.spatial import cKDTree
from scipy.special import gamma

from unswap._core import links
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints

ABSENCE = 30  # ticks unseen, after which a return says as much about doors as an arrival does
SUBSTANTIAL = 8  # detections in a track that counts as an object
_NEIGHBOURS, _SEARCHED = 4, 8
_CONCENTRATION = 0.6  # the share of arrivals expected where others have been
_NARROWEST = 0.02  # a door's radius, as a share of the view


def entries(features: Features, successor: Ints) -> Ints:
    """The detections at which an object comes into view, after the start."""
    tick = features.tick
    present = np.where(tick[successor] - tick <= ABSENCE, successor, NONE)
    track = links.components(present)
    return np.flatnonzero(
        (links.predecessors(present) == NONE) & (np.bincount(track)[track] >= SUBSTANTIAL) & (tick > 2)
    )


def blend(scene: Scene, features: Features, seen: Ints, density: Floats) -> Floats:
    """`density` (n,), relative to an even spread, drawn towards that of the entries `seen`."""
    if len(seen) <= _NEIGHBOURS:
        return density
    low, high = np.quantile(scene.position, [0.001, 0.999], axis=0)
    places = scene.position / np.where(high > low, high - low, 1)
    distance, found = cKDTree(places[seen]).query(places, min(_SEARCHED, len(seen)))
    # An entry at about the same time may be this very one, and must not vouch for itself.
    distance[np.abs(features.tick[seen][found] - features.tick[:, None]) <= ABSENCE] = np.inf
    radius = np.maximum(np.sort(distance, axis=1)[:, _NEIGHBOURS - 1], _NARROWEST)
    dimensions = places.shape[1]
    volume = np.pi ** (dimensions / 2) / gamma(dimensions / 2 + 1) * radius**dimensions
    return (1 - _CONCENTRATION) * density + _CONCENTRATION * _NEIGHBOURS / len(seen) / volume
