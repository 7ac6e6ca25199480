"""Factors beyond motion, on pairs of detections and on single ones."""

from dataclasses import dataclass, field

import numpy as np

from unswap.arrays import Bools, Floats, Ints


@dataclass(frozen=True)
class PairFactors:
    """The weight gains exp(log_same[i]) when detections a[i] and b[i] are on one track.

    A detection paired with itself is "on one track" when it is not clutter.
    """

    a: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    b: Ints = field(default_factory=lambda: np.zeros(0, np.int64))
    log_same: Floats = field(default_factory=lambda: np.zeros(0))

    def __add__(self, other: "PairFactors") -> "PairFactors":
        return PairFactors(np.r_[self.a, other.a], np.r_[self.b, other.b], np.r_[self.log_same, other.log_same])

    def __getitem__(self, chosen: Bools) -> "PairFactors":
        return PairFactors(self.a[chosen], self.b[chosen], self.log_same[chosen])

    def weighted(self, log_same: Floats) -> "PairFactors":
        return PairFactors(self.a, self.b, log_same)
