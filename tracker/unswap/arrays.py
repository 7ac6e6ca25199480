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
