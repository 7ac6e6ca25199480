"""An object keeps its class, unless the file shows that its labels flicker."""

import numpy as np

from unswap._core import links
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Ints
from unswap.target.cues import FLOOR, LAGS, Cue
from unswap.target.evidence.appearance import likeness
from unswap.target.pairs import PairFactors

_NEVER = -1e4  # nats: more than any track gains by going on
_MOST_CLASSES = 16  # that are compared between tracklets


def cues(scene: Scene, sure: Ints) -> list[Cue]:
    category = scene.category
    if category is None or len(np.unique(category[category >= 0])) < 2:
        return []
    share = flicker(scene, sure)
    # A label that flickers has had more chances to change across a gap.
    lowest = np.log(np.minimum(share * 2.0 ** np.arange(LAGS) ** 0.5, 1)) if share else np.full(LAGS, _NEVER)
    # The weight is 0 for equal classes, whose squared difference is FLOOR, and `lowest` from a difference of 1.
    laws = np.column_stack([lowest, 2 * lowest / -np.log(FLOOR), lowest, np.zeros(LAGS)])
    code = np.unique(category, return_inverse=True)[1]
    return [Cue(np.where(category >= 0, code, np.nan)[:, None], laws)]


def pairs(scene: Scene, features: Features, tracking: Ints, tracklet: Ints) -> PairFactors:
    """A label that flickers says little of one link, but much of two whole tracklets."""
    if scene.category is None or not flicker(scene, tracking):
        return PairFactors()
    classes, counts = np.unique(scene.category[scene.category >= 0], return_counts=True)
    commonest = classes[np.argsort(-counts, kind="stable")[:_MOST_CLASSES]]
    shares = np.where(scene.category[:, None] >= 0, scene.category[:, None] == commonest, np.nan)
    return likeness(scene, features, shares, tracking, tracklet)


def flicker(scene: Scene, sure: Ints) -> float:
    """The share of links on which the class changes: on the file's tracks, or else on the links `sure`."""
    assert scene.category is not None
    given = (scene.given_links != NONE).any()
    successor = scene.given_links if given else sure
    heads = np.flatnonzero((successor != NONE) & (scene.category >= 0) & (scene.category[successor] >= 0))
    changes = np.bincount(links.components(successor)[heads], scene.category[heads] != scene.category[successor[heads]])
    # One change on an obvious tracklet may be one object taking another's place; flicker changes back.
    return float(changes[changes >= (1 if given else 2)].sum() / max(len(heads), 1))
