"""Drawing which track takes which detection, with chance in proportion to the product of their weights.

The paper lists all k! permutations. Summing over the sets of tracks already taken gives the same law in k 2^k steps.
"""

import numpy as np

from unswap._core.compiling import lean
from unswap.arrays import Floats, Ints
from unswap.paper.moves.labels import UNDECIDED

# No choice is less likely than this beside a detection's best, so that a product of seven cannot underflow.
_LOG_FLOOR = -90.0


@lean
def assign(weights: Floats, slots: Ints, onward: Floats, rng: np.random.Generator) -> float:
    """The log chance of giving detection i to track `slots[i]`. Draws the slots that are `UNDECIDED`.

    `weights` arrives holding log weights, (detections, tracks), and is overwritten. So is `onward`, of 2^tracks.
    """
    count, tracks = len(slots), weights.shape[1]
    for i in range(count):
        best = -np.inf
        for slot in range(tracks):
            best = max(best, weights[i, slot])
        for slot in range(tracks):
            weights[i, slot] = np.exp(max(weights[i, slot] - best, _LOG_FLOOR))
    _sum_onward(weights, count, onward)
    taken, product = 0, 1.0
    for i in range(count):
        if slots[i] == UNDECIDED:
            left = rng.random() * onward[taken]
            for slot in range(tracks):
                if left >= 0 and not (taken >> slot) & 1:
                    slots[i] = slot
                    left -= weights[i, slot] * onward[taken | 1 << slot]
        taken |= 1 << slots[i]
        product *= weights[i, slots[i]]
    return np.log(product / onward[0])


@lean
def _sum_onward(weights: Floats, count: int, onward: Floats) -> None:
    """For each set of tracks taken by the first detections, the total weight of all ways to place the rest."""
    tracks = weights.shape[1]
    for taken in range(len(onward) - 1, -1, -1):
        placed = 0
        for slot in range(tracks):
            placed += (taken >> slot) & 1
        onward[taken] = 1.0 if placed >= count else 0.0
        for slot in range(tracks):
            if placed < count and not (taken >> slot) & 1:
                onward[taken] += weights[placed, slot] * onward[taken | 1 << slot]
