"""How each identity looks over the whole video: a Gaussian around its prototype, in any descriptor.

A stretch is always judged by prototypes that it did not help to make. The evidence is then calibrated on what is
certain whatever the tracks are: stretches seen at the same time are different objects. Looks that cannot tell those
apart count for nothing, as do those that the answers go against.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.special import softmax

from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.target.evidence import places
from unswap.target.evidence.sightings import Sightings
from unswap.target.pairs import PairFactors

_MOST_DIMENSIONS = 32
_HALF_SEEN = 6.0  # clear detections that make a sighting worth half as much as a long one
_FEWEST_REPEATS = 8  # sightings beyond the first of their stretch, from which the noise is learnt
_POWERS = np.geomspace(0.05, 1.6, 11)
_SATURATIONS = (np.inf, 8.0, 2.0)  # sightings of one stretch, beyond which more add little
_CONVINCING, _REFUTED = 6.0, -3.0  # nats against a blind guess: on stretches seen at once, and on the answers
_MISTAKES = 0.05  # of answers
_MOST_RIVALS = 20_000  # pairs of stretches


class Judgement(NamedTuple):
    """What looks say, once calibrated.

    Attributes:
        log_likelihood: (sightings, identities)
        accuracy: The chance that they alone name a stretch rightly.
    """

    log_likelihood: Floats
    accuracy: float


class Looks:
    """Each sighting's descriptor, in coordinates where the noise is white and identities vary along the axes.

    `track` labels the sightings that motion takes for one object.
    """

    def __init__(self, scene: Scene, embedding: Floats, clarity: Floats, sightings: Sightings, track: Ints) -> None:
        seen = np.flatnonzero(np.isfinite(embedding).all(axis=1) & (sightings.of >= 0))
        summing = csr_array((clarity[seen] + 0.02, (sightings.of[seen], seen)), (len(sightings), len(scene)))
        total = summing.sum(axis=1)
        self._weight = total / (total + _HALF_SEEN)
        self._stretch = np.unique(sightings.stretch, return_inverse=True)[1]
        self._rivals = _seen_together(scene.slot[sightings.first], scene.slot[sightings.last], self._stretch)
        self._summing = csr_array((self._weight, (self._stretch, np.arange(len(sightings)))))
        self.repeats = np.count_nonzero(total) - np.count_nonzero(self._summing.sum(axis=1))
        self.usable = bool(self.repeats >= _FEWEST_REPEATS and self._rivals.size)
        if self.usable:
            mean = summing @ np.nan_to_num(embedding, posinf=0, neginf=0) / np.maximum(total, 1e-9)[:, None]
            place = summing @ places.bumps(scene.position) / np.maximum(total, 1e-9)[:, None]
            self._x, self._between = self._whitened(places.unexplained(mean, place, self._weight))
            order, telling = np.lexsort((sightings.middle, track)), np.sqrt(self._between / (1 + self._between))
            position = scene.position[sightings.middle[order]]
            self.usable = places.travel(self._x[order] * telling, self._weight[order], position, track[order])

    def log_likelihood(self, identity: Ints, identities: int, held_out: bool = True) -> Floats:
        """(sightings, identities), from the sightings whose `identity` is known; the rest have -1."""
        known, x = np.flatnonzero(identity >= 0), self._x
        summing = csr_array((self._weight[known], (identity[known], known)), (identities, len(x)))
        sums, counts = summing @ x, summing.sum(axis=1)
        mean, variance = self._predictive(sums, counts)
        found = x @ (mean / variance).T - (x**2 @ (1 / variance).T + (mean**2 / variance + np.log(variance)).sum(1)) / 2
        if held_out:
            own, stretch = identity[known], self._stretch[known]
            others = sums[own] - (self._summing @ x)[stretch], counts[own] - self._summing.sum(axis=1)[stretch]
            mean, variance = self._predictive(*others)
            found[known, own] = -((x[known] - mean) ** 2 / variance + np.log(variance)).sum(axis=1) / 2
        return (found - found.max(axis=1, keepdims=True)) * self._weight[:, None]

    def explained(self, identity: Ints) -> float:
        """The nats that a prototype for each identity gains over one for all."""
        summing = csr_array((self._weight, (identity, np.arange(len(identity)))))
        return float(((summing @ self._x) ** 2).sum(axis=1) @ (0.5 / (summing.sum(axis=1) + 1)))

    def judge(self, identity: Ints, identities: int, answers: PairFactors) -> Judgement | None:
        """None if the looks tell nothing. `answers` are on pairs of sightings."""
        found, seen = self.log_likelihood(identity, identities), self._summing.sum(axis=1)
        by_stretch = (self._summing > 0) @ found

        def chances(scale: Floats) -> Floats:
            return softmax(by_stretch * scale[:, None], axis=1)

        def support(scale: Floats) -> float:
            first, second = chances(scale)[self._rivals]
            return float(np.log((1 - (first * second).sum(axis=1) + 1e-3) / (1 - 1 / identities + 1e-3)).sum())

        best = max((power / (1 + seen / most) for power in _POWERS for most in _SATURATIONS), key=support)
        same = (chances(best)[self._stretch[answers.a]] * chances(best)[self._stretch[answers.b]]).sum(axis=1)
        said_same = answers.log_same > 0
        foreseen = (_log_chance(said_same, same) - _log_chance(said_same, 1 / identities)).sum()
        if support(best) < _CONVINCING or foreseen < _REFUTED:
            return None
        accuracy = float(np.average(chances(best).max(axis=1), weights=seen))
        return Judgement(found * best[self._stretch, None], accuracy)

    def _predictive(self, sums: Floats, counts: Floats) -> tuple[Floats, Floats]:
        doubt = self._between / (1 + self._between * np.maximum(counts, 0)[:, None])
        return sums * doubt, 1 + doubt

    def _within(self, x: Floats) -> Floats:
        return x - (self._summing @ x / np.maximum(self._summing.sum(axis=1), 1e-9)[:, None])[self._stretch]

    def _whitened(self, x: Floats) -> tuple[Floats, Floats]:
        """The coordinates, and the variance between identities along each."""
        weighted = x.T * self._weight
        x = x @ np.linalg.eigh(weighted @ x)[1][:, -min(_MOST_DIMENSIONS, int(self.repeats) // 2) :]
        off = self._within(x)
        noise = (off.T * self._weight) @ off / self.repeats
        noise += np.eye(len(noise)) * (np.trace(noise) / self.repeats + 1e-4 * x.var() + 1e-12)
        x = np.linalg.solve(np.linalg.cholesky(noise), x.T).T
        variance, axes = np.linalg.eigh((x.T * self._weight) @ x / np.count_nonzero(self._weight))
        return x @ axes, np.maximum(variance - 1, 1e-6) / self._weight[self._weight > 0].mean()


def _log_chance(said_same: Bools, p_same: Floats | float) -> Floats:
    return np.log(_MISTAKES + (1 - 2 * _MISTAKES) * np.where(said_same, p_same, 1 - p_same))


def _seen_together(first: Ints, last: Ints, stretch: Ints) -> Ints:
    """(2, pairs) stretches that overlap in time, from the `first` and `last` frames of their sightings."""
    bounds = np.flatnonzero(np.diff(stretch, prepend=-1))
    start, end = np.minimum.reduceat(first, bounds), np.maximum.reduceat(last, bounds)
    order = np.argsort(start, kind="stable")
    later = np.searchsorted(start[order], end[order], side="right") - np.arange(len(order)) - 1
    one = np.repeat(np.arange(len(order)), later)
    other = one + 1 + np.arange(len(one)) - np.repeat(np.cumsum(later) - later, later)
    return order[np.array([one, other])[:, :: len(one) // _MOST_RIVALS + 1]]
