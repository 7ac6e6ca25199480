"""Divisions read off a tracking: a track that ends as the nearest origin of two that start."""

import numpy as np

from unswap._core import families
from unswap._core.scene import Scene
from unswap.arrays import Ints


def parents(scene: Scene, tracks: Ints) -> Ints:
    first, last = families.ends(scene.frame, tracks)
    ends, origin, found = set(last.values()), scene.preceding[0][:, 0], np.zeros(len(tracks), np.int64)
    for row in first.values():
        found[row] = tracks[origin[row]] if origin[row] in ends else 0
    return families.parents_of(scene.frame, tracks, families.divisions_of(scene.frame, tracks, found))
