"""The file's own links and divisions, as a witness whose reliability is fitted for each kind of decision."""

import numpy as np
from scipy.special import logit

from unswap._core import forest, links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.lineage.weights import Weights

_LINK, _BIRTH, _START, _BLANK = range(4)
_PRIOR, _PRIOR_COUNT = np.array([0.98, 0.9, 0.5, 0.3]), 10.0  # the chance that a decision of each kind is right
_LOG_WAYS = np.array([1.5, 1.5, 0.0, 0.0])  # of naming a wrong origin
_CHECKED = 60.0  # nats: more than motion can weigh against a link, and less than an answer


class Witness:
    """`parent` (n,) is the file's, if it has any. With `dividing` off, a track that the file continues does not fork.

    Attributes:
        origin: (n,) the file's lineage.
    """

    def __init__(self, scene: Scene, parent: Ints | None, dividing: bool) -> None:
        assert scene.identity is not None
        self.named, self._dividing = scene.identity > 0, dividing
        self.origin = _lineage(scene, scene.identity, parent)
        self._kind = np.select(
            [~self.named, self.origin == NONE, forest.newborn(self.origin)], [_BLANK, _START, _BIRTH], _LINK
        )
        self._says_forks = bool((self._kind == _BIRTH).any())
        self._judged = (scene.tick > 0) & ~scene.checked
        self._checked = scene.checked & ((self.origin == NONE) | scene.checked[self.origin])
        if dividing and not self._says_forks:  # whoever checked it had no way to name a mother
            self._checked &= self._kind != _START

    def trust(self, origin: Ints | None = None) -> Floats:
        """The nats for each kind of decision, from how often the lineage `origin` agrees."""
        kind = self._kind[self._judged & (origin is not None)]
        agreed = np.bincount(kind, None if origin is None else (origin == self.origin)[self._judged], 4)
        right = (agreed + _PRIOR * _PRIOR_COUNT) / (np.bincount(kind, minlength=4) + _PRIOR_COUNT)
        return np.maximum(logit(right) + _LOG_WAYS, 0)

    def nats(self, trust: Floats) -> Floats:
        """(n,) for having the origin that the file gives."""
        return np.where(self._checked, _CHECKED, trust[self._kind])

    def on(self, weights: Weights, trust: Floats) -> Weights:
        log_given, log_fate = self.nats(trust), weights.log_fate.copy()
        log_fate[~self.named, forest.ENDS] = (log_given * self._checked)[~self.named]
        if not self._dividing:
            log_fate[self.origin[self._kind == _LINK], forest.DIVIDES] = -_CHECKED
        return weights._replace(given=self.origin, log_given=log_given, log_fate=log_fate)


def _lineage(scene: Scene, identity: Ints, parent: Ints | None) -> Ints:
    """A daughter follows her mother's last detection before her own first. Beyond two, daughters are left out."""
    origin = links.predecessors(scene.given_links)
    if parent is None:
        return origin
    order, fate = np.argsort(identity, kind="stable"), forest.fates(origin)
    born = np.flatnonzero((origin == NONE) & (identity > 0) & (parent > 0) & (parent != identity))
    bounds = (np.searchsorted(identity[order], parent[born], side).tolist() for side in ("left", "right"))
    for daughter, low, high in zip(born.tolist(), *bounds, strict=True):
        earlier = order[low:high][scene.frame[order[low:high]] < scene.frame[daughter]]
        if len(earlier) and fate[earlier[-1]] < forest.DIVIDES:
            origin[daughter] = earlier[-1]
            fate[earlier[-1]] += 1
    return origin
