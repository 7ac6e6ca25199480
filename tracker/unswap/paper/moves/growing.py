"""Growing one track through a window, frame by frame, from clutter and its own detections.

Gather, Disperse and Extend share this proposal. In each frame the track takes a detection, with odds of its factor in
the track over its weight as clutter, or skips. The paper skips with a fixed chance of 0.01, which makes short tracks
and long gaps nearly unreachable. Here that is the least chance, and a frame with nothing fitting is usually skipped.
"""

import numpy as np

from unswap._core.compiling import kernel, lean
from unswap.arrays import Ints
from unswap.paper.moves.kalman import follow_head, log_step, new_beliefs
from unswap.paper.moves.labels import CLUTTER, NO_ROW, UNDECIDED, rename
from unswap.paper.moves.target import Target, Window

_LEAST_SKIP = 0.01
# Before its first detection a track has no motion to judge by.
_UNBORN_SKIP = 0.3


@kernel
def current_picks(target: Target, labels: Ints, track: int, window: Window) -> Ints:
    """The row of `track` in each frame of the window, or `NO_ROW`."""
    picks = np.full(window.stop - window.start, NO_ROW)
    for step in range(len(picks)):
        for row in range(target.starts[window.start + step], target.starts[window.start + step + 1]):
            if labels[row] == track:
                picks[step] = row
    return picks


@kernel
def with_picks(target: Target, labels: Ints, track: int, window: Window, picks: Ints) -> Ints:
    """New labels, in which `track` holds just `picks` within the window."""
    proposed = labels.copy()
    for row in range(target.starts[window.start], target.starts[window.stop]):
        if proposed[row] == track:
            proposed[row] = CLUTTER
    for row in picks:
        if row != NO_ROW:
            proposed[row] = track
    rename(proposed)
    return proposed


@lean
def first_pick(picks: Ints) -> int:
    for row in picks:
        if row != NO_ROW:
            return row
    return NO_ROW


@kernel
def grow(target: Target, labels: Ints, track: int, window: Window, picks: Ints, rng: np.random.Generator) -> float:
    """The log chance of growing `track` (`CLUTTER` for a new one) into `picks`. Draws those that are `UNDECIDED`."""
    motion = target.motion
    beliefs = new_beliefs(motion, 2)
    belief, trial = beliefs[0], beliefs[1]
    last = NO_ROW if track == CLUTTER else follow_head(motion, labels, track, target.starts[window.start], belief)
    log_chance = 0.0
    for step in range(len(picks)):
        # One pass both sums the odds and draws from them: each row replaces the choice by its share of the sum so far.
        pick, log_pick, log_total = picks[step], 0.0, -np.inf
        for row in range(target.starts[window.start + step], target.starts[window.start + step + 1]):
            if labels[row] == CLUTTER or labels[row] == track:
                log_odds = log_step(motion, belief, last, row, trial) - target.log_clutter[row]
                log_total = np.logaddexp(log_total, log_odds)
                if row == picks[step] or (picks[step] == UNDECIDED and rng.random() < np.exp(log_odds - log_total)):
                    pick, log_pick = row, log_odds
        log_skip, log_take = _log_skip_and_take(log_total, last)
        if pick == NO_ROW or (picks[step] == UNDECIDED and np.log(rng.random()) < log_skip):
            picks[step] = NO_ROW
            log_chance += log_skip
        else:
            picks[step] = pick
            log_chance += log_take + log_pick - log_total
            log_step(motion, belief, last, pick, belief)
            last = pick
    return log_chance


@lean
def _log_skip_and_take(log_total_odds: float, last: int) -> tuple[float, float]:
    if log_total_odds == -np.inf:
        return 0.0, -np.inf
    if last == NO_ROW:
        return np.log(_UNBORN_SKIP), np.log(1 - _UNBORN_SKIP)
    log_odds = min(log_total_odds, np.log(1 / _LEAST_SKIP - 1))
    log_skip = -np.log1p(np.exp(log_odds))
    return log_skip, log_skip + log_odds
