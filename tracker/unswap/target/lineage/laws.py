"""The law of a residual: a mixture of centred normals, whose shares are fitted, kept as a table by squared length."""

import numpy as np
from scipy.special import logsumexp

from unswap._core.compiling import lean_inlined
from unswap.arrays import Floats

_LOWEST, _STEP, POINTS = -12.0, 0.125, 256  # of the log of the squared length
_GRID = _LOWEST + _STEP * np.arange(POINTS)
_LOG_SCALES = np.arange(-2.0, 7.1, 0.4)
_PRIOR_COUNT = 12.0  # residuals that the prior counts as
_PRIOR_TAIL = 1.5  # its shares fall as this power of the scale, so that no residual is impossible
_ROUNDS = 40


def fit(squares: Floats, dimensions: int) -> Floats:
    """From residuals of about unit scale on each of their `dimensions`."""
    log_normal = -0.5 * (np.exp(_GRID[:, None] - 2 * _LOG_SCALES) + dimensions * (np.log(2 * np.pi) + 2 * _LOG_SCALES))
    prior = np.exp(np.minimum(-_PRIOR_TAIL * _LOG_SCALES, 4 * _LOG_SCALES))
    prior *= _PRIOR_COUNT / prior.sum()
    place = np.rint((np.log(np.maximum(squares, 1e-30)) - _LOWEST) / _STEP).clip(0, POINTS - 1)
    counts, shares = np.bincount(place.astype(np.int64), minlength=POINTS), prior
    normal = np.exp(log_normal - log_normal.max(axis=1, keepdims=True))
    for _ in range(_ROUNDS):
        shares = prior + shares * ((counts / (normal @ shares)) @ normal)
    return logsumexp(log_normal + np.log(shares / shares.sum()), axis=1)


def log_densities(law: Floats, squares: Floats) -> Floats:
    return np.interp(np.log(np.maximum(squares, 1e-30)), _GRID, law)


@lean_inlined
def log_density(laws: Floats, which: int, square: float) -> float:
    place = min(max((np.log(square + 1e-30) - _LOWEST) / _STEP, 0.0), POINTS - 1.000001)
    below = int(place)
    return laws[which, below] + (place - below) * (laws[which, below + 1] - laws[which, below])
