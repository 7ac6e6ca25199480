"""Dividing objects, such as cells: the parent's track ends and each daughter starts her own.

One detection followed by two lasting ones is a fork. Occlusions make forks too, but as many merges; only where forks
far outnumber merges are they taken for divisions.
"""

from dataclasses import dataclass, field

import numpy as np

from unswap._core import links
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.weights import FactorTable

_REACH = 15  # usual steps from the parent to a daughter
_LASTING = 4  # detections
_FEWEST, _EXCESS = 5, 4  # forks, and forks per merge


@dataclass(frozen=True)
class Divisions:
    """The forks in a scene, and how likely each is to be a division.

    Attributes:
        parents, daughters: The detections just before and just after each fork.
        share: Of forks that are divisions.
        log_nearby: The density of a place within reach of the parent, relative to anywhere.
    """

    parents: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    daughters: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    share: float = 0.0
    log_nearby: float = 0.0

    def apply(self, factors: FactorTable) -> None:
        if self.share:
            factors["log_depart"][self.parents] = np.log(self.share)
            factors["log_stay"][self.parents] += np.log1p(-self.share)
            factors["log_arrive"][self.daughters] = self.log_nearby


def find(scene: Scene, features: Features, obvious: Ints) -> Divisions:
    steps = scene.following[1][obvious != NONE, 0]
    if not steps.any():
        return Divisions()
    reach = _REACH * steps.mean()
    parents, daughters = _forks(features, scene.preceding, scene.following, reach)
    merges = len(_forks(features, scene.following, scene.preceding, reach)[0])
    if len(parents) < max(_FEWEST, _EXCESS * merges):
        return Divisions()
    log_nearby = float(np.log(np.maximum(np.ptp(scene.places, axis=0) / (reach / 2), 1)).sum())
    return Divisions(parents, daughters, 1 - (merges + 1) / (len(parents) + 2), log_nearby)


def _forks(
    features: Features, back: tuple[Ints, Floats], ahead: tuple[Ints, Floats], reach: float
) -> tuple[Ints, Ints]:
    """Detections that are the nearest origin of exactly two lasting others, and those others."""
    origin = np.where((back[1][:, 0] < reach) & (features.strength > 0.5), back[0][:, 0], NONE)
    mutual = (origin != NONE) & (ahead[0][origin, 0] == np.arange(len(origin)))
    onward = links.predecessors(np.where(mutual, origin, NONE))
    later = np.arange(len(origin))
    for _ in range(_LASTING):
        later = np.where(later != NONE, onward[later], NONE)
    children = np.flatnonzero((origin != NONE) & (later != NONE))
    is_fork = np.bincount(origin[children], minlength=len(origin)) == 2
    return np.flatnonzero(is_fork), children[is_fork[origin[children]]]
