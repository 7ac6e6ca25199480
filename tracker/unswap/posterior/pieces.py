"""The draws in their smallest form: labels on pieces, the runs of detections that no draw separates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from unswap import links
from unswap.arrays import Bools, Ints
from unswap.draws import on_one_track
from unswap.sampler.population import Population
from unswap.scene import NONE

_ANCHOR_SIZES, _ANCHOR_COVER = (4, 3, 2), 0.6


@dataclass(frozen=True)
class Pieces:
    """Attributes:
    of: (n,) the piece of each detection. Pieces are numbered in order of first detection. All the detections
        that no draw tracks are one piece, as they can be half of a detector's output.
    labels: (pieces, draws) track numbers within each draw; 0 for clutter.
    """

    of: Ints
    labels: Ints

    @classmethod
    def from_draws(cls, population: Population) -> "Pieces":
        rows = population.links.reshape(-1, population.links.shape[2])
        piece = links.runs(np.where((rows == rows[0]).all(axis=0), rows[0], NONE))
        labels = population.labels()
        never_tracked = np.flatnonzero(~labels.any(axis=0))
        piece[never_tracked] = piece[never_tracked[:1]]
        _, first_segment, piece = np.unique(piece, return_index=True, return_inverse=True)
        return cls(piece[population.segments.of], np.ascontiguousarray(labels.take(first_segment, axis=1).T))

    @cached_property
    def size(self) -> Ints:
        return np.bincount(self.of)

    @cached_property
    def members(self) -> Ints:
        """(n,) detections grouped by piece; piece p begins at `offset[p]`."""
        return np.argsort(self.of, kind="stable")

    @cached_property
    def offset(self) -> Ints:
        return np.concatenate([[0], np.cumsum(self.size)])

    @cached_property
    def first(self) -> Ints:
        return self.members[self.offset[:-1]]

    @cached_property
    def last(self) -> Ints:
        return self.members[self.offset[1:] - 1]

    @cached_property
    def is_anchor(self) -> Bools:
        """The pieces that identity is judged by: mostly tracked, and longer than the scraps inside a crossing."""
        tracked = (self.labels > 0).mean(axis=1) >= 0.5
        for size in _ANCHOR_SIZES:
            if self.size[tracked & (self.size >= size)].sum() >= _ANCHOR_COVER * self.size[tracked].sum():
                return tracked & (self.size >= size)
        return tracked

    def detections(self, piece: int) -> Ints:
        return self.members[self.offset[piece] : self.offset[piece + 1]]

    def together(self, first: Ints, second: Ints) -> Bools:
        """(pairs, draws) whether two pieces are on one track."""
        return on_one_track(self.labels[first], self.labels[second])
