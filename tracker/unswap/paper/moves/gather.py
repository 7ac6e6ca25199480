"""Gather (the paper's algorithm 2): make a new track from the clutter in a window. Disperse undoes it.

Forth: the chance of growing that track. Back: one in the number of tracks that then begin in the window.
"""

import numpy as np

from unswap.arrays import Ints
from unswap.compiling import kernel
from unswap.paper.moves.growing import first_pick, grow, with_picks
from unswap.paper.moves.labels import CLUTTER, NO_ROW, UNDECIDED, births_between
from unswap.paper.moves.scene import Scene, Window


@kernel
def propose(scene: Scene, labels: Ints, window: Window, rng: np.random.Generator) -> tuple[Ints, float]:
    picks = np.full(window.stop - window.start, UNDECIDED)
    log_forth = grow(scene, labels, CLUTTER, window, picks, rng)
    track = first_pick(picks)
    if track == NO_ROW:
        return labels, -np.inf
    proposed = with_picks(scene, labels, track, window, picks)
    log_back = -np.log(len(births_between(proposed, scene.starts[window.start], scene.starts[window.stop])))
    return proposed, log_back - log_forth
