"""The file's own links and divisions, as a witness whose reliability is fitted for each kind of decision."""

import numpy as np

from unswap._core import forest, links
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.lineage.weights import Weights

_LINK, _BIRTH, _START, _BLANK = range(4)
KINDS = 4
_OVERCONFIDENCE = 1.75  # the truth differs from a draw this many times as often as another draw does
_PRIOR_DISPUTES, _LEAST_EXCESS = 5.0, 0.03
_AT_EVENS, _PER_LOG_ODDS = 2.5, 2.0  # nats, if the file is right in half of the disputes; and more, as it does better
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
        self._kind = np.where(self.named, _kinds(self.origin), _BLANK)
        self._says_forks = bool((self._kind == _BIRTH).any())
        self._judged = (scene.tick > 0) & ~scene.checked
        self._checked = scene.checked & ((self.origin == NONE) | scene.checked[self.origin])
        if dividing and not self._says_forks:  # whoever checked it had no way to name a mother
            self._checked &= self._kind != _START

    def trust(self, draw: Ints, other: Ints) -> Floats:
        """The nats for each kind of decision, from two draws that know nothing of the file.

        A tracker errs where motion is in doubt, so agreement elsewhere says nothing for it. A perfect file differs
        from a draw about as often as another draw does, and whatever it differs beyond that is its errors.
        """
        disputed = np.bincount(self._kind, (draw != self.origin) & self._judged, KINDS)
        kind = _kinds(other)[self._judged]
        usual = np.bincount(kind, (draw != other)[self._judged], KINDS) / np.bincount(kind, minlength=KINDS).clip(1)
        expected = _OVERCONFIDENCE * usual * np.bincount(self._kind, self._judged, KINDS) + _PRIOR_DISPUTES
        excess = np.maximum(disputed / expected - 1, 0) + _LEAST_EXCESS
        trust = np.maximum(_AT_EVENS - _PER_LOG_ODDS * np.log(excess), 0)
        trust = np.minimum(trust, trust[_LINK])  # a tracker that gets links wrong does no better at the rest
        # What the file had no way to say is no evidence.
        return trust * [1, 1, self._says_forks or not self._dividing, 0]

    def nats(self, trust: Floats) -> Floats:
        """(n,) for having the origin that the file gives."""
        return np.where(self._checked, _CHECKED, trust[self._kind])

    def on(self, weights: Weights, trust: Floats) -> Weights:
        log_given, log_fate = self.nats(trust), weights.log_fate.copy()
        log_fate[~self.named, forest.ENDS] = (log_given * self._checked)[~self.named]
        if not self._dividing and trust.any():  # while the file is being judged, a fork is none of its errors
            log_fate[self.origin[self._kind == _LINK], forest.DIVIDES] = -_CHECKED
        return weights._replace(given=self.origin, log_given=log_given, log_fate=log_fate)


def _kinds(origin: Ints) -> Ints:
    return np.select([origin == NONE, forest.newborn(origin)], [_START, _BIRTH], _LINK)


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
