"""Whether a video's objects look as if they divide.

One detection followed by two lasting ones is a fork. Occlusions make forks too, but as many merges.
"""

import numpy as np

from unswap._core import links
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints

_REACH = 15  # usual steps from the mother to a daughter
_LASTING = 4  # detections
_FEWEST, _EXCESS = 5, 4  # forks, and forks per merge


def are_likely(scene: Scene, features: Features) -> bool:
    if scene.keypoints is not None or scene.tag is not None:  # animals
        return False
    steps = scene.following[1][(scene.obvious_links != NONE) & (features.strength > 0.5), 0]
    if not steps.any():
        return False
    reach = _REACH * steps.mean()
    forks = len(_forks(features, scene.preceding, scene.following, reach))
    return forks >= max(_FEWEST, _EXCESS * len(_forks(features, scene.following, scene.preceding, reach)))


def _forks(features: Features, back: tuple[Ints, Floats], ahead: tuple[Ints, Floats], reach: float) -> Ints:
    """Detections that are the nearest origin of exactly two lasting others."""
    origin = np.where((back[1][:, 0] < reach) & (features.strength > 0.5), back[0][:, 0], NONE)
    mutual = (origin != NONE) & (ahead[0][origin, 0] == np.arange(len(origin)))
    onward = links.predecessors(np.where(mutual, origin, NONE))
    later = np.arange(len(origin))
    for _ in range(_LASTING):
        later = np.where(later != NONE, onward[later], NONE)
    return np.flatnonzero(np.bincount(origin[(origin != NONE) & (later != NONE)], minlength=len(origin)) == 2)
