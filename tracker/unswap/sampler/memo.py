"""Caches behind the weight of a link, valid for as long as the weights are. Each slot holds the last key put in it."""

from typing import NamedTuple

import numpy as np

from unswap.arrays import Floats, Records
from unswap.target.weights import Weights, belief_size

JOIN = np.dtype([("key", np.int64), ("log_join", np.float64)])
# `filtered` counts the detections that the slot's belief has taken in.
SIDE = np.dtype([("key", np.int64), ("filtered", np.int64)])
_JOINS, _SIDES = 1 << 17, 1 << 12


class Memo(NamedTuple):
    """A link's head is the stretch of track up to it, and its tail the stretch after it.

    Attributes:
        joins: JOIN, the weights of links, by head and tail.
        heads, head_beliefs: SIDE, and the filter at the end of that head.
        tails, tail_beliefs: SIDE, and the filter part of the way along that tail, as a track by itself.
        tail_densities: (slots, memory) the log density of each of the tail's detections so far.
    """

    joins: Records
    heads: Records
    head_beliefs: Floats
    tails: Records
    tail_beliefs: Floats
    tail_densities: Floats


def new_memo(weights: Weights) -> Memo:
    heads, tails = np.zeros((2, _SIDES), SIDE)
    head_beliefs, tail_beliefs = np.zeros((2, _SIDES, belief_size(weights)))
    densities = np.zeros((_SIDES, weights.memory))
    return Memo(np.zeros(_JOINS, JOIN), heads, head_beliefs, tails, tail_beliefs, densities)
