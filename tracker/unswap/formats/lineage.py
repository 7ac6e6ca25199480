"""Tracks as links between entries, which may split and merge. Each unbranched stretch is an identity."""

from collections import Counter

import numpy as np

from unswap.arrays import Bools, Floats, Ints
from unswap.formats.found import Corrected
from unswap.formats.grouping import first_rows, previous_rows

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


def mother_entries(links: list[Link], codes: Ints) -> Ints:
    """For each entry, the one of another identity that its own begins from, or -1. One that merges has none."""
    arriving = Counter(b for _, b in links)
    of_code = np.full(codes.max(initial=-1) + 2, -1)
    ends = np.array([(a, b) for a, b in links if arriving[b] == 1], dtype=np.int64).reshape(-1, 2)
    start, end = ends[(codes[ends[:, 0]] != codes[ends[:, 1]]) & (codes[ends] >= 0).all(axis=1)].T
    of_code[codes[end]] = start
    return of_code[codes]


def births(codes: Ints, frame: Floats | Ints, mother: Ints) -> list[Link]:
    """From each `mother` entry to the first entry of the daughter that has her."""
    first = first_rows(np.where(mother >= 0, codes, -1), int(codes.max()) + 1, frame)[:-1]
    return [(int(mother[row]), row) for row in first[first >= 0].tolist()]


def relinked(old: list[Link], identity: Ints, frame: Floats | Ints, corrected: Corrected) -> list[Link]:
    """The links of a corrected file: along its identities, to daughters, and the `old` junctions that still fit."""
    codes, descent = corrected.codes, corrected.descent
    links = links_along(codes, frame) + (births(codes, frame, descent.mother) if descent else [])
    continuing, continued = {a for a, _ in links}, {b for _, b in links}
    # A junction outlives a removed entry, by moving along its branch.
    earlier, later = (past(corrected.removed, previous_rows(identity, time)) for time in (frame, -frame))
    only_children = {(a, b): (True, False) for a, b in old if identity[a] != identity[b]}
    for (start, end), (splits, merges) in (only_children | junctions(old)).items():
        a, b = int(earlier[start]), int(later[end])
        fits = (splits and b not in continued) or (merges and a not in continuing)
        if fits and min(a, b) >= 0 and (codes[a] != codes[b] or codes[a] < 0) and not (descent and descent.judged[end]):
            links.append((a, b))
    return links
