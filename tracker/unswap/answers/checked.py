"""Identities that a person checked before the file came here count as answers that were given then."""

from itertools import combinations

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.target.pairs import PairFactors

_LOG_ODDS = 6.0  # a third of an answer's, so that an answer wins where they disagree
_MOST_COMPARED = 40  # identities that are told apart pair by pair


def pairs(scene: Scene, too_many: bool) -> PairFactors:
    """Between checked detections that the file does not link directly.

    With `too_many` identities for the objects, some of them must be one, so none is said to differ from another.
    """
    identity = np.where(scene.checked, scene.number, 0)
    following = links.from_labels(identity, scene.frame)
    heads = np.flatnonzero((following != NONE) & ((following != scene.given_links) | _passes_blanks(scene, following)))
    firsts = np.unique(identity, return_index=True)[1]
    firsts = np.sort(firsts[identity[firsts] > 0])[: 0 if too_many or scene.checked.all() else _MOST_COMPARED]
    a, b = np.array(list(combinations(firsts, 2)), np.int64).reshape(-1, 2).T
    same = PairFactors(heads, following[heads], np.full(len(heads), _LOG_ODDS))
    return same + PairFactors(a, b, np.full(len(a), -_LOG_ODDS))


def _passes_blanks(scene: Scene, following: np.ndarray) -> np.ndarray:
    so_far = np.cumsum(np.bincount(scene.slot, (scene.number == 0) & ~scene.checked))
    return so_far[scene.slot[following] - 1] > so_far[scene.slot]
