"""Names for the array types used in annotations, and helpers that NumPy lacks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
# A structured array. Compiled code reads its fields as attributes, which the type checker cannot follow.
Records = NDArray[Any]


def distinct_values(values: Ints) -> Ints:
    """As `np.unique`, whose hashing is many times slower than sorting on large integer arrays."""
    ordered = np.sort(values, axis=None)
    return ordered[np.diff(ordered, prepend=ordered[:1] - 1) != 0]


def within(values: Floats | Ints, low: float, high: float) -> Bools:
    """False for NaN. Unlike np.abs, it makes no copy of the values."""
    return (values >= low) & (values <= high)


def compact(labels: Ints) -> tuple[Ints, Ints]:
    """The distinct labels from 0 up, and each label's place among them."""
    if labels.max(initial=0) > labels.size:  # a file's numbers can be far larger than any table of them should be
        known = distinct_values(np.append(labels, 0))
        return known, np.searchsorted(known, labels).astype(np.int32)
    present = np.zeros(labels.max(initial=0) + 1, bool)
    present[labels] = present[0] = True
    return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[labels]
