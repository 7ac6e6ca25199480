"""A lineage as links: `origin[d]` is the detection that d follows, or NONE. One that two others follow has divided."""

import numpy as np

from unswap._core import links
from unswap._core.links import NONE
from unswap.arrays import Bools, Ints

SAME, DESCENDANT, UNRELATED = range(3)  # what a later detection is to an earlier one
ENDS, GOES_ON, DIVIDES = range(3)  # a detection's fate, which is also how many follow it


def fates(origin: Ints) -> Ints:
    return np.bincount(origin[origin != NONE], minlength=len(origin))


def newborn(origin: Ints) -> Bools:
    return (origin != NONE) & (fates(origin)[origin] == DIVIDES)


def successors(origin: Ints) -> Ints:
    """The links within tracks."""
    return links.predecessors(np.where(newborn(origin), NONE, origin))


def divisions(origin: Ints) -> Ints:
    """(k, 3) each mother's last detection, and her daughters' first."""
    born = np.flatnonzero(newborn(origin))
    pairs = born[np.argsort(origin[born], kind="stable")].reshape(-1, 2)
    return np.column_stack([origin[pairs[:, 0]], pairs])


def from_tracks(successor: Ints, found: Ints) -> Ints:
    """From the links within tracks, and the divisions `found` between them."""
    origin = links.predecessors(successor)
    origin[found[:, 1:]] = found[:, :1]
    return origin
