"""Small regressions that a prior keeps sensible when there is little to fit them to."""

import numpy as np
from scipy.special import softmax

from unswap.arrays import Floats, Ints

_MOST_ROWS = 20_000
_PRIOR_ROWS = 4.0  # that a linear prior counts as


def linear(design: Floats, values: Floats, mean: float, spread: float) -> tuple[Floats, float]:
    """Robust coefficients and the residuals' scale. The prior is a constant `mean`, with that `spread` around it."""
    step = len(values) // _MOST_ROWS + 1
    design, values, scale = design[::step], values[::step], spread
    prior, ridge = (
        np.r_[mean, np.zeros(design.shape[1] - 1)],
        np.diag(np.r_[1.0, np.full(design.shape[1] - 1, _PRIOR_ROWS)]),
    )
    fitted, weight = prior, np.ones(len(values))
    for _ in range(5 if len(values) else 0):
        weighted = design.T * weight
        fitted = np.linalg.solve(weighted @ design + ridge, weighted @ values + ridge @ prior)
        off = np.abs(values - design @ fitted)
        scale = (len(off) * np.quantile(off, 0.68) + _PRIOR_ROWS * spread) / (len(off) + _PRIOR_ROWS)
        weight = 1 / (1 + (off / (2 * scale)) ** 2)
    return fitted, float(scale)


def logistic(design: Floats, outcome: Ints, log_odds: Floats) -> Floats:
    """(outcomes - 1, columns) coefficients of the log odds against outcome 0. The prior is constant `log_odds`."""
    usual = np.flatnonzero(outcome == 0)
    step = len(usual) // _MOST_ROWS + 1  # the rare outcomes are all kept
    rows = np.r_[usual[::step], np.flatnonzero(outcome)]
    design, outcome, weight = design[rows], outcome[rows], np.where(outcome[rows] == 0, step, 1.0)
    prior = np.zeros((len(log_odds), design.shape[1]))
    prior[:, 0], ridge = log_odds, np.eye(design.shape[1])
    fitted = prior.copy()
    for _ in range(12):
        chances = softmax(np.vstack([np.zeros(len(design)), fitted @ design.T]), axis=0)[1:]
        for at, chance in enumerate(chances):
            slope = design.T @ (weight * ((outcome == at + 1) - chance)) - (fitted[at] - prior[at])
            change = np.linalg.solve((design.T * (weight * chance * (1 - chance))) @ design + ridge, slope)
            fitted[at] += change / max(np.abs(change).max() / 1.5, 1)
    return fitted
