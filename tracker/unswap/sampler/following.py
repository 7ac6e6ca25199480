"""Reading links back from labels."""

import numpy as np

from unswap._core.compiling import kernel
from unswap._core.links import NONE
from unswap.arrays import Ints


@kernel
def following(labels: Ints) -> Ints:
    """For `labels` (segments, draws), the next of these segments on the same track in each draw, or NONE."""
    after = np.full(labels.shape, NONE, np.int32)
    upcoming = np.full((labels.max() + 1 if labels.size else 1, labels.shape[1]), NONE, np.int32)
    for segment in range(len(labels) - 1, -1, -1):
        for draw in range(labels.shape[1]):
            if labels[segment, draw] > 0:
                after[segment, draw], upcoming[labels[segment, draw], draw] = (
                    upcoming[labels[segment, draw], draw],
                    segment,
                )
    return after
