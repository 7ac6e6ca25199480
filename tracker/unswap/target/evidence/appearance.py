"""Appearance as evidence that two tracklets are, or are not, one object.

Its strength is learnt from a first tracking: how unlike a track is to itself later on, against how unlike it is to
the others. Where objects look alike the two are the same, and the evidence is nil.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.sparse import csr_array
from scipy.special import expit

from unswap._core import links
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.pairs import PairFactors

_CHUNK, _SMALLEST = 30, 3  # detections whose descriptors are averaged
_LAGS = (1, 2, 3, 5, 8, 13)  # chunks apart, for learning
_FEWEST_EXAMPLES = 12
_LEAST_GAIN = 0.025  # nats an example that likeness must add; the other predictors alone would make factors of nothing
_SOONEST, _MOST_ALIKE, _WINDOW = 16, 6, 300  # later tracklets that each tracklet is compared with, and searched
_STRONGEST = (-4.0, 2.0)  # nats: strangers can look alike more easily than an object can change
_HALVED_AT = (30, 250)  # ticks, for likeness and for unlikeness
_EMPHASIS = 4.0  # makes up for those discounts, and for motion that is surer of itself than it should be


class _Looks:
    """The mean descriptor of each group of detections, and how well the group was seen, from 0 to 1."""

    def __init__(self, scene: Scene, embedding: Floats, group: Ints, clarity: Floats) -> None:
        weight = np.where(np.isfinite(embedding).all(axis=1), clarity + 0.02, 0)
        summing = csr_array((weight, (group, np.arange(len(group)))))
        seen = summing.sum(axis=1)
        _, first, size = np.unique(group, return_index=True, return_counts=True)
        last = len(group) - 1 - np.unique(group[::-1], return_index=True)[1]
        kept = np.flatnonzero((seen > 0) & (size >= _SMALLEST))
        kept = kept[np.argsort(first[kept])]
        self.first, self.last, self.quality = first[kept], last[kept], seen[kept] / (seen[kept] + 5)
        self.start, self.end = scene.tick[self.first], scene.tick[self.last]
        self.place = (summing @ scene.places)[kept] / seen[kept, None]
        self.mean = (summing @ np.nan_to_num(embedding, posinf=0, neginf=0))[kept] / seen[kept, None]

    def distance(self, earlier: Ints, later: Ints) -> Floats:
        return np.linalg.norm(self.place[earlier] - self.place[later], axis=1)

    def compare(self, earlier: Ints, later: Ints) -> Floats:
        """(pairs, 4) the predictors of being one object."""
        unlike = np.log(np.linalg.norm(self.mean[earlier] - self.mean[later], axis=1) + 1e-6)
        apart = np.log1p(np.maximum(self.start[later] - self.end[earlier], 0) / _CHUNK)
        return np.column_stack([np.ones(len(unlike)), unlike, apart, self.quality[earlier] * self.quality[later]])


def pairs(scene: Scene, features: Features, tracking: Ints, tracklet: Ints) -> PairFactors:
    if scene.embedding is None or not scene.embedding.size:
        return PairFactors()
    return likeness(scene, features, scene.embedding, tracking, tracklet)


def likeness(scene: Scene, features: Features, embedding: Floats, tracking: Ints, tracklet: Ints) -> PairFactors:
    """Factors between tracklets, from any descriptor of each detection, with their strength learnt from `tracking`."""
    track, clarity = links.track_labels(tracking), features.clarity
    coefficients = _learn(scene, embedding, clarity, track)
    looks = _Looks(scene, embedding, tracklet, clarity)
    if coefficients is None or len(looks.first) < 2:
        return PairFactors()
    earlier, later = _pairs_to_compare(looks)
    predictors = looks.compare(earlier, later)
    log_same = np.clip(predictors @ coefficients, *_STRONGEST) * predictors[:, 3] * _EMPHASIS
    # Two long tracks share many pairs, which would add up to certainty that lookalikes are one.
    gap = looks.start[later] - looks.end[earlier]
    log_same *= 1 / (1 + (gap / np.where(log_same > 0, *_HALVED_AT)) ** 2)
    telling = np.abs(log_same) > 0.1
    return PairFactors(looks.last[earlier[telling]], looks.first[later[telling]], log_same[telling])


def _learn(scene: Scene, embedding: Floats, clarity: Floats, track: Ints) -> Floats | None:
    """Logistic regression on as many pairs from one track as from two."""
    order = np.argsort(track, kind="stable")
    chunk = np.empty(len(track), np.int64)
    place = np.arange(len(track)) - np.searchsorted(track[order], track[order])
    chunk[order] = np.cumsum((place % (_CHUNK // 2) == 0) | (track[order] == 0)) - 1
    looks = _Looks(scene, embedding, chunk, clarity)
    owner, rng = track[looks.first], np.random.default_rng(0)
    by_track = np.argsort(owner, kind="stable")
    found = np.hstack([[by_track[:-lag], by_track[lag:]] for lag in _LAGS])
    earlier, later = found[:, owner[found[0]] == owner[found[1]]]
    # The stranger is seen at about the same time as the later chunk, so that both kinds of pair have the same gaps.
    stranger = np.clip(later + rng.choice([-3, -2, -1, 1, 2, 3], len(later)), 0, len(owner) - 1)
    usable = owner[stranger] != owner[earlier]
    if usable.sum() < _FEWEST_EXAMPLES:
        return None
    earlier, later, stranger = earlier[usable], later[usable], stranger[usable]
    # Motion knows the distance already, so looks get credit only for what they add: a corner can be darker.
    same, different = (
        np.column_stack([looks.compare(earlier, other), np.log(looks.distance(earlier, other) + 1e-3)])
        for other in (later, stranger)
    )
    centre = np.r_[0, np.vstack([same, different])[:, 1:].mean(axis=0)]
    signed = np.vstack([same - centre, centre - different])

    coefficients, loss = _logistic(signed)
    gain = _logistic(np.delete(signed, 1, axis=1))[1] - loss
    if coefficients[1] >= 0 or gain < _LEAST_GAIN * len(signed):
        return None
    coefficients = coefficients[:-1]
    coefficients[0] -= centre[:-1] @ coefficients
    return coefficients


def _logistic(signed: Floats) -> tuple[Floats, float]:
    """The coefficients that best give every row a positive margin, and their loss in nats."""

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        margin = signed @ coefficients
        return np.logaddexp(0, -margin).sum() + coefficients @ coefficients, 2 * coefficients - expit(-margin) @ signed

    best = minimize(loss, np.zeros(signed.shape[1]), jac=True, method="L-BFGS-B")
    return best.x, float(best.fun)


def _pairs_to_compare(looks: _Looks) -> tuple[Ints, Ints]:
    """Each tracklet with those that start soonest after it ends, and with the most alike of many more."""
    count = len(looks.first)
    chosen = np.full((count, _SOONEST + _MOST_ALIKE), NONE)
    for tracklet, soonest in enumerate(np.searchsorted(looks.start, looks.end, side="right")):
        later = np.arange(soonest, min(soonest + _WINDOW, count))
        unlike = np.linalg.norm(looks.mean[later] - looks.mean[tracklet], axis=1) / looks.quality[later]
        unlike[:_SOONEST] = -1
        best = later[np.argsort(unlike, kind="stable")[: chosen.shape[1]]]
        chosen[tracklet, : len(best)] = best
    return links.pairs(np.arange(count), chosen)
