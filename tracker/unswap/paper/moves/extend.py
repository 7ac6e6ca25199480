"""Extend (the paper's algorithm 4): redraw one track's detections in a window, from its own and the clutter.

It undoes itself. Forth and back: the chances of growing the new and the old detections. The track is chosen among
those seen in the window and must stay so, which keeps the chance of choosing it the same both ways.
"""

import numpy as np

from unswap._core.compiling import kernel
from unswap.arrays import Ints
from unswap.paper.moves.growing import current_picks, first_pick, grow, with_picks
from unswap.paper.moves.labels import NO_ROW, UNDECIDED, random_below, tracks_between
from unswap.paper.moves.target import Target, Window


@kernel
def propose(target: Target, labels: Ints, window: Window, rng: np.random.Generator) -> tuple[Ints, float]:
    tracks = tracks_between(labels, target.starts[window.start], target.starts[window.stop])
    if len(tracks) == 0:
        return labels, -np.inf
    track = tracks[random_below(len(tracks), rng)]
    picks = np.full(window.stop - window.start, UNDECIDED)
    log_forth = grow(target, labels, track, window, picks, rng)
    if first_pick(picks) == NO_ROW:
        return labels, -np.inf
    log_back = grow(target, labels, track, window, current_picks(target, labels, track, window), rng)
    return with_picks(target, labels, track, window, picks), log_back - log_forth
