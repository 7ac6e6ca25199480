"""A colour for each track, such that no two tracks that come near each other share one."""

from collections import defaultdict
from itertools import count

import numpy as np

from unswap.arrays import Ints

PALETTE = 8  # the colours that are easiest to tell apart, and so are used first


def colours(tracks: Ints, neighbours: Ints, numbers: list[int]) -> dict[int, int]:
    """`neighbours` are (m, 2) rows. A track has its number's colour unless a neighbour with a lower number has."""
    one, other = tracks[neighbours].T.astype(np.uint64)
    lower: dict[int, list[int]] = defaultdict(list)
    for pair in np.unique((np.maximum(one, other) << 32) + np.minimum(one, other)).tolist():
        lower[pair >> 32].append(pair & 0xFFFFFFFF)
    chosen: dict[int, int] = {}
    for track in sorted(numbers):
        taken = {chosen.get(neighbour) for neighbour in lower[track]}
        choices = (step if step >= PALETTE else (track - 1 + step) % PALETTE for step in count())
        chosen[track] = next(colour for colour in choices if colour not in taken)
    return chosen
