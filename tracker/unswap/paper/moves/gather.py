"""Gather (the paper's algorithm 2): make a new track from the clutter in a window. Disperse undoes it.

Forth: the chance of growing that track. Back: one in the number of tracks that then begin in the window.
"""

import numpy as np

from unswap._core.compiling import kernel
from unswap.arrays import Ints
from unswap.paper.moves.growing import first_pick, grow, with_picks
from unswap.paper.moves.labels import CLUTTER, NO_ROW, UNDECIDED, births_between
from unswap.paper.moves.target import Target, Window


@kernel
def propose(target: Target, labels: Ints, window: Window, rng: np.random.Generator) -> tuple[Ints, float]:
    picks = np.full(window.stop - window.start, UNDECIDED)
    log_forth = grow(target, labels, CLUTTER, window, picks, rng)
    track = first_pick(picks)
    if track == NO_ROW:
        return labels, -np.inf
    proposed = with_picks(target, labels, track, window, picks)
    log_back = -np.log(len(births_between(proposed, target.starts[window.start], target.starts[window.stop])))
    return proposed, log_back - log_forth
