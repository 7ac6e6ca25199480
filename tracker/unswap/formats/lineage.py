"""Tracks as links between entries, which may split and merge. Each unbranched stretch is an identity."""

from collections import Counter

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.formats.grouping import previous_rows

Link = tuple[int, int]


def links_along(codes: Ints, frame: Floats | Ints) -> list[Link]:
    """Each detection and the next of its identity."""
    order = np.lexsort((frame, codes))
    return [(a, b) for a, b in zip(previous_rows(codes, frame)[order].tolist(), order.tolist(), strict=True) if a >= 0]


def components(links: list[Link], count: int) -> Ints:
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends = np.array(links, dtype=np.int32).reshape(-1, 2).T
    return connected_components(coo_array((np.ones(len(links)), tuple(ends)), shape=(count, count)), directed=False)[1]


def junctions(links: list[Link]) -> dict[Link, tuple[bool, bool]]:
    """The links that split or merge, and which of the two each does."""
    leaving, arriving = Counter(a for a, _ in links), Counter(b for _, b in links)
    return {(a, b): (leaving[a] > 1, arriving[b] > 1) for a, b in links if leaving[a] > 1 or arriving[b] > 1}


def branches(links: list[Link], count: int) -> Ints:
    """A code for the stretch that each entry is on, or -1 if it has no link."""
    forks = junctions(links)
    branch = components([link for link in links if link not in forks], count)
    linked, codes = np.unique(np.array(links, dtype=np.int64)), np.full(count, -1)
    codes[linked] = np.unique(branch[linked], return_inverse=True)[1]
    return codes


def past(removed: Bools, neighbour: Ints) -> Ints:
    """Each entry, or if it is removed the first of its chain of `neighbour`s that is not, or -1."""
    target = np.append(np.where(removed, neighbour, np.arange(len(removed))), -1)
    for _ in range(len(removed).bit_length() if removed.any() else 0):
        target = target[target]
    return target
