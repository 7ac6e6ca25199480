"""Factors beyond motion, on pairs of detections and on single ones, and the target that includes them."""

from dataclasses import dataclass, field

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.sampler.segments import Segments
from unswap.sampler.state import PAIR, Target
from unswap.sampler.weights import Weights


@dataclass(frozen=True)
class Evidence:
    """The weight gains exp(log_same[i]) when detections a[i] and b[i] are on one track.

    A detection paired with itself is "on one track" when it is not clutter.
    """

    a: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    b: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    log_same: Floats = field(default_factory=lambda: np.zeros(0))

    def __add__(self, other: "Evidence") -> "Evidence":
        return Evidence(np.r_[self.a, other.a], np.r_[self.b, other.b], np.r_[self.log_same, other.log_same])

    def weighted(self, log_same: Floats) -> "Evidence":
        return Evidence(self.a, self.b, log_same)


def build_target(weights: Weights, segments: Segments, evidence: Evidence, most_tracks: int) -> Target:
    a, b, count = segments.of[evidence.a], segments.of[evidence.b], len(segments.table)
    inside = a == b
    log_tracked = np.bincount(a[inside], evidence.log_same[inside], minlength=count).astype(np.float64)
    owners = np.concatenate([a[~inside], b[~inside]])
    pairs = np.zeros(len(owners), PAIR)
    pairs["owner"] = owners
    pairs["other"], pairs["log_same"] = np.r_[b[~inside], a[~inside]], np.tile(evidence.log_same[~inside], 2)
    pairs_from = np.concatenate([[0], np.cumsum(np.bincount(owners, minlength=count))])
    pairs = pairs[np.argsort(owners, kind="stable")]
    return Target(weights, segments.table, segments.members, log_tracked, pairs, pairs_from, most_tracks)
