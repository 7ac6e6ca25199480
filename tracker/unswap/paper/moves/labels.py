"""Reading and writing a chain's labels."""

from typing import cast

import numpy as np

from unswap._core.compiling import kernel, lean
from unswap.arrays import Ints

# NumPy integers, because Numba compiles a callee once more for each Python literal that it is passed.
CLUTTER = cast(int, np.int64(-1))
NO_ROW = cast(int, np.int64(-1))
UNDECIDED = cast(int, np.int64(-2))


@kernel
def tracks_between(labels: Ints, start: int, stop: int) -> Ints:
    """The tracks that have a detection in rows `start` to `stop`."""
    found = np.zeros(stop, np.bool_)
    tracks = np.empty(stop - start, np.int64)
    count = 0
    for row in range(start, stop):
        if labels[row] != CLUTTER and not found[labels[row]]:
            found[labels[row]] = True
            tracks[count] = labels[row]
            count += 1
    return tracks[:count]


@kernel
def births_between(labels: Ints, start: int, stop: int) -> Ints:
    """The tracks that begin in rows `start` to `stop`."""
    tracks = np.empty(stop - start, np.int64)
    count = 0
    for row in range(start, stop):
        if labels[row] == row:
            tracks[count] = row
            count += 1
    return tracks[:count]


@kernel
def rename(labels: Ints) -> None:
    """Name each track after its first row, in place. Until then, a name may be any row."""
    first = np.full(len(labels), NO_ROW)
    for row in range(len(labels)):
        if labels[row] != CLUTTER:
            if first[labels[row]] == NO_ROW:
                first[labels[row]] = row
            labels[row] = first[labels[row]]


@lean
def random_below(count: int, rng: np.random.Generator) -> int:
    return int(rng.random() * count)
