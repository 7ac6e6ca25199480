"""A track's weight, one detection at a time.

A belief is an array of shape (2 state + 1, state): the covariance, a row for the mean, and room to work in.
"""

import numpy as np

from unswap._core.compiling import kernel, lean, lean_inlined
from unswap.arrays import Floats, Ints
from unswap.paper.moves.labels import NO_ROW
from unswap.paper.moves.target import LOG_IMPOSSIBLE, Motion

# A proposal predicts from this many of a track's detections before its window. Acceptance uses them all.
_CONTEXT = 8


@kernel
def new_beliefs(motion: Motion, count: int) -> Floats:
    size = motion.H.shape[1]
    return np.zeros((count, 2 * size + 1, size))


@lean
def log_step(motion: Motion, belief: Floats, last: int, row: int, out: Floats) -> float:
    """The factor that a track gains from detection `row`, given its `belief` at row `last` (`NO_ROW` at a birth).

    Writes the new belief to `out`, which may be `belief`.
    """
    if last == NO_ROW:
        _copy(motion.birth, out)
        log_weight = motion.log_birth
    else:
        _copy(belief, out)
        gap = motion.frame[row] - motion.frame[last]
        log_weight = motion.log_link + (gap - 1) * motion.log_miss
        bit = 0
        while gap >> bit:
            if (gap >> bit) & 1:
                _predict(motion.F, motion.Q, bit, out)
            bit += 1
    for axis in range(len(motion.H)):
        log_weight += _observe(motion.H, axis, motion.seen[row, axis], out)
    # Unstable motion can overflow across a huge gap.
    return log_weight if np.isfinite(log_weight) else LOG_IMPOSSIBLE


@lean
def follow_head(motion: Motion, labels: Ints, track: int, stop: int, belief: Floats) -> int:
    """Set `belief` from the end of `track` before row `stop`, and return that end's row, or `NO_ROW`."""
    start, found = stop, 0
    while start > track and found < _CONTEXT:
        start -= 1
        found += labels[start] == track
    last = NO_ROW
    for row in range(start, stop):
        if labels[row] == track:
            log_step(motion, belief, last, row, belief)
            last = row
    return last


@lean_inlined
def _copy(source: Floats, out: Floats) -> None:
    size = out.shape[1]
    for i in range(size + 1):
        for j in range(size):
            out[i, j] = source[i, j]


@lean_inlined
def _predict(F: Floats, Q: Floats, bit: int, belief: Floats) -> None:
    """mean = F mean, cov = F cov F' + Q."""
    size = belief.shape[1]
    work = size + 1
    for i in range(size + 1):
        for j in range(size):
            total = 0.0
            for k in range(size):
                total += belief[i, k] * F[bit, j, k]
            # The covariance's rows go to the work area. The mean comes last, and borrows the row they have left.
            belief[work + i if i < size else 0, j] = total
    for j in range(size):
        belief[size, j] = belief[0, j]
    for i in range(size):
        for j in range(size):
            total = Q[bit, i, j]
            for k in range(size):
                total += F[bit, i, k] * belief[work + k, j]
            belief[i, j] = total


@lean_inlined
def _observe(H: Floats, axis: int, value: float, belief: Floats) -> float:
    """Condition on one whitened coordinate, and return its log density up to a constant."""
    size = belief.shape[1]
    work = size + 1
    variance, surprise = 1.0, value
    for i in range(size):
        total = 0.0
        for j in range(size):
            total += belief[i, j] * H[axis, j]
        belief[work, i] = total
        variance += H[axis, i] * total
        surprise -= H[axis, i] * belief[size, i]
    precision = 1 / variance
    for i in range(size):
        belief[size, i] += belief[work, i] * surprise * precision
        for j in range(size):
            belief[i, j] -= belief[work, i] * belief[work, j] * precision
    return 0.5 * (np.log(precision) - surprise * surprise * precision)
