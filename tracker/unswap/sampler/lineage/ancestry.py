"""Walking along lineages, and making one of two."""

import numpy as np

from unswap._core import forest
from unswap._core.compiling import kernel
from unswap._core.forest import DESCENDANT, DIVIDES, SAME, UNRELATED
from unswap._core.links import NONE
from unswap.arrays import Bools, Ints


def relations(frame: Ints, origin: Ints, a: Ints, b: Ints) -> Ints:
    """What each of `b` is to the earlier `a`."""
    return _relations(frame, origin, forest.fates(origin), np.ascontiguousarray(a), np.ascontiguousarray(b))


def between(frame: Ints, origin: Ints, a: Ints, b: Ints) -> Bools:
    """(n,) each of `a` and `b`, and the ancestors of `b` since the frame of `a`: all that their relation rests on."""
    marked = np.zeros(len(origin), bool)
    _mark(frame, origin, np.ascontiguousarray(a), np.ascontiguousarray(b), marked)
    return marked


def grafted(origin: Ints, donor: Ints, where: Bools) -> Ints:
    """`origin`, with each independent difference from `donor` that touches the detections `where`."""
    tails = np.flatnonzero(origin != donor)
    old, new, where = origin[tails], donor[tails], np.append(where, False)  # the extra entry stands for NONE
    part = parts(old, new)
    chosen = tails[np.isin(part, part[where[tails] | where[old] | where[new]])]
    origin = origin.copy()
    origin[chosen] = donor[chosen]
    return origin


@kernel
def parts(old: Ints, new: Ints) -> Ints:
    """A label for each change from an `old` to a `new` origin. Those that share no origin can be made separately."""
    heads = np.concatenate((old, new))
    order, root = np.argsort(heads), np.arange(len(old))
    for at in range(1, len(order)):
        if heads[order[at]] == heads[order[at - 1]] != NONE:
            first, second = order[at] % len(old), order[at - 1] % len(old)
            while root[first] != first or root[second] != second:
                first, second = root[first], root[second]
            root[max(first, second)] = min(first, second)
    for at in range(len(root)):
        root[at] = root[root[at]]
    return root


@kernel
def _relations(frame: Ints, origin: Ints, fate: Ints, a: Ints, b: Ints) -> Ints:
    found = np.empty(len(a), np.int64)
    for pair in range(len(a)):
        d, relation = b[pair], SAME
        while d != NONE and frame[d] > frame[a[pair]]:
            d = origin[d]
            relation = DESCENDANT if fate[d] == DIVIDES else relation
        found[pair] = relation if d == a[pair] else UNRELATED
    return found


@kernel
def _mark(frame: Ints, origin: Ints, a: Ints, b: Ints, marked: Bools) -> None:
    for pair in range(len(a)):
        d, marked[a[pair]] = b[pair], True
        while d != NONE and frame[d] >= frame[a[pair]]:
            marked[d], d = True, origin[d]
