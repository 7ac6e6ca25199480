"""Sparse, fallible reads of identity: barcodes, ear tags, shirt numbers, a classifier's output.

How often they are wrong is learnt from how often two reads of one sure stretch differ.
"""

import numpy as np

from unswap._core import links
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.evidence.sightings import Sightings
from unswap.target.pairs import PairFactors

_PRIOR_AGREEMENT, _PRIOR_PAIRS = 0.8, 5.0  # of two reads of one object, and the pairs that this expectation counts as
_CAUTION = 1.0  # standard errors taken off the agreement, so that reads at random come to nothing
_LEAST_ERROR = 0.005
_COMPARED = 4  # later reads with which each is compared, where the count of objects is unknown


def log_likelihood(tag: Ints, sightings: Sightings, identities: int) -> Floats:
    """(sightings, identities), where identity k wears the k-th commonest tag."""
    read, found = np.flatnonzero((tag >= 0) & (sightings.of >= 0)), np.zeros((len(sightings), identities + 1))
    rank = np.argsort(np.argsort(-np.bincount(tag[read]), kind="stable"))
    np.add.at(found, (sightings.of[read], np.minimum(rank[tag[read]], identities)), 1)
    # A reader that is wrong on one frame tends to be wrong on the next.
    return _log_odds(tag, sightings) * found[:, :-1] / np.sqrt(np.maximum(found.sum(axis=1, keepdims=True), 1))


def pairs(scene: Scene, features: Features, tracking: Ints, tracklet: Ints) -> PairFactors:
    """Each read with the next of its tag, and against the next others on its track."""
    if scene.tag is None or not (scene.tag >= 0).any():
        return PairFactors()
    tag, sightings, read = scene.tag, Sightings.along(tracklet), np.flatnonzero(scene.tag >= 0)
    read = np.sort(read[np.unique([sightings.of[read], tag[read]], axis=1, return_index=True)[1]])
    found = []
    for group in (tag[read] + 1, links.components(tracking)[read] + 1):
        later = following = links.from_labels(group, scene.frame[read])
        for _ in range(_COMPARED):
            found.append((read[later != NONE], read[later[later != NONE]]))
            later = np.where(later != NONE, following[later], NONE)
    a, b = links.distinct(found)
    return PairFactors(a, b, np.where(tag[a] == tag[b], 1, -1) * _log_odds(tag, sightings) / _COMPARED)


def _log_odds(tag: Ints, sightings: Sightings) -> float:
    """That a read is of its own object, rather than of any one other."""
    read = np.flatnonzero((tag >= 0) & (sightings.of >= 0))
    seen, first = np.unique(sightings.of[read], return_index=True)
    agree = (np.diff(tag[read[first]]) == 0)[np.diff(sightings.stretch[seen]) == 0]
    agreement = (agree.sum() + _PRIOR_AGREEMENT * _PRIOR_PAIRS) / (len(agree) + _PRIOR_PAIRS)
    agreement -= _CAUTION * np.sqrt(agreement * (1 - agreement) / (len(agree) + _PRIOR_PAIRS))
    tags = max(len(np.unique(tag[read])), 2)
    right = (1 + np.sqrt(max((tags * agreement - 1) * (tags - 1), 0))) / tags
    return float(np.log(right * (tags - 1) / max(1 - right, _LEAST_ERROR)))
