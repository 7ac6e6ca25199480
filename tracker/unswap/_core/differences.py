"""How two trackings differ, as separate changes that can each be made without the others."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from unswap._core.links import NONE
from unswap.arrays import Bools, Floats, Ints


class Alternatives(NamedTuple):
    """Possible changes to a tracking, with their log odds. Step i cuts or makes a link of change `of[i]`."""

    log_odds: Floats
    of: Ints
    head: Ints
    tail: Ints
    joins: Bools


@dataclass(frozen=True)
class Differences:
    """The links that only one of two trackings has.

    Links that compete for a head or for a tail belong to one change: an alternating path or cycle of the two matchings.

    Attributes:
        head, tail: (links,) in order of head.
        is_new: (links,) whether the link is in the second tracking, rather than in the first.
        change: (links,) numbered from 0.
    """

    head: Ints
    tail: Ints
    is_new: Bools
    change: Ints

    @classmethod
    def between(cls, old: Ints, new: Ints) -> "Differences":
        """Both are given as successors."""
        both = np.column_stack([old, new])
        head, side = np.nonzero((old != new)[:, None] & (both != NONE))
        tail = both[head, side]
        return cls(head, tail, side == 1, grouped(2 * head, 2 * tail + 1))

    @property
    def count(self) -> int:
        return int(self.change.max(initial=-1)) + 1

    def any_of(self, marked: Bools) -> Bools:
        """(changes,) whether any link of each is `marked`."""
        return np.bincount(self.change, marked, self.count) > 0


def grouped(first: Ints, second: Ints) -> Ints:
    """The connected component of each edge between the nodes `first` and `second`, numbered from 0."""
    nodes, ends = np.unique(np.r_[first, second], return_inverse=True)
    graph = coo_array((np.ones(len(first), bool), tuple(ends.reshape(2, -1))), shape=(len(nodes),) * 2)
    return connected_components(graph, directed=False)[1][ends[: len(first)]].astype(np.int64)
