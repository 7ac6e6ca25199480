"""Reading links back from labels."""

from typing import Any

import numpy as np

from unswap.arrays import Ints
from unswap.compiling import kernel
from unswap.scene import NONE


@kernel
def following(labels: Any) -> Ints:
    """For `labels` (pieces, draws), the next of these pieces on the same track in each draw, or NONE."""
    after = np.full(labels.shape, NONE, np.int32)
    upcoming = np.full((labels.max() + 1 if labels.size else 1, labels.shape[1]), NONE, np.int32)
    for piece in range(len(labels) - 1, -1, -1):
        for draw in range(labels.shape[1]):
            if labels[piece, draw] > 0:
                after[piece, draw], upcoming[labels[piece, draw], draw] = upcoming[labels[piece, draw], draw], piece
    return after
