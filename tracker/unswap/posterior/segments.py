"""The draws in their smallest form: labels on segments, the groups of detections that no draw separates."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap.arrays import Bools, Ints
from unswap.draws import on_one_track
from unswap.sampler.particles import Particles

_ANCHOR_SIZES, _ANCHOR_COVER = (4, 3, 2), 0.6


@dataclass(frozen=True)
class Segments:
    """The draws, as a track for each segment.

    Attributes:
        of: (n,) the segment of each detection. Segments are numbered in order of first detection. All the detections
            that no draw tracks are one segment, as they can be half of a detector's output.
        labels: (segments, draws) track numbers within each draw; 0 for clutter.
    """

    of: Ints
    labels: Ints

    @classmethod
    def from_draws(cls, particles: Particles) -> "Segments":
        rows = particles.links.reshape(-1, particles.links.shape[2])
        segment = links.components(np.where((rows == rows[0]).all(axis=0), rows[0], NONE))
        labels = particles.labels()
        never_tracked = np.flatnonzero(~labels.any(axis=0))
        segment[never_tracked] = segment[never_tracked[:1]]
        _, first_tracklet, segment = np.unique(segment, return_index=True, return_inverse=True)
        return cls(segment[particles.tracklets.of], np.ascontiguousarray(labels.take(first_tracklet, axis=1).T))

    def divided_by(self, tracks: Ints) -> "Segments":
        """So that each lies on one of `tracks` (n,)."""
        if (tracks == tracks[self.first][self.of]).all():
            return self
        _, first, part = np.unique((self.of.astype(np.int64) << 32) + tracks, return_index=True, return_inverse=True)
        return Segments(np.argsort(np.argsort(first))[part], self.labels[self.of[np.sort(first)]])

    @cached_property
    def size(self) -> Ints:
        return np.bincount(self.of)

    @cached_property
    def members(self) -> Ints:
        """(n,) detections grouped by segment; segment p begins at `offset[p]`."""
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
        """The segments that identity is judged by: mostly tracked, and longer than the scraps inside a crossing."""
        tracked = (self.labels > 0).mean(axis=1) >= 0.5
        for size in _ANCHOR_SIZES:
            if self.size[tracked & (self.size >= size)].sum() >= _ANCHOR_COVER * self.size[tracked].sum():
                return tracked & (self.size >= size)
        return tracked

    def detections(self, segment: int) -> Ints:
        return self.members[self.offset[segment] : self.offset[segment + 1]]

    def together(self, first: Ints, second: Ints) -> Bools:
        """(pairs, draws) whether two segments are on one track."""
        return on_one_track(self.labels[first], self.labels[second])
