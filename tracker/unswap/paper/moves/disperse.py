"""Disperse (the paper's algorithm 3): turn a track that lies within a window into clutter. Gather undoes it.

Forth: one in the number of tracks that begin in the window. Back: the chance of growing that track again.
"""

import numpy as np

from unswap._core.compiling import kernel
from unswap.arrays import Ints
from unswap.paper.moves.growing import current_picks, grow
from unswap.paper.moves.labels import CLUTTER, births_between, random_below
from unswap.paper.moves.target import Target, Window


@kernel
def propose(target: Target, labels: Ints, window: Window, rng: np.random.Generator) -> tuple[Ints, float]:
    start, stop = target.starts[window.start], target.starts[window.stop]
    born = births_between(labels, start, stop)
    if len(born) == 0:
        return labels, -np.inf
    track = born[random_below(len(born), rng)]
    proposed = labels.copy()
    for row in range(track, len(labels)):
        if labels[row] == track:
            if row >= stop:
                return labels, -np.inf
            proposed[row] = CLUTTER
    log_back = grow(target, proposed, CLUTTER, window, current_picks(target, labels, track, window), rng)
    return proposed, log_back + np.log(len(born))
