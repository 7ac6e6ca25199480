"""Looks that belong to the place rather than to the object: the light, and the ground that shows through."""

import numpy as np

from unswap.arrays import Floats, Ints

_PLACES = 5  # along each axis: the grid of bumps with which the look of the place is taken out
_TREND = 20  # large, to escape the ridge: what that left of a gradient of light would pass for identity
_FAR = 0.8  # of the spread of all positions
_LAGS = (64, 32, 16, 8, 4, 2, 1)  # sightings along a track; the shortest that reaches far is used
_FEWEST_JOURNEYS = 12
_LEAST_KEPT = 0.15  # the correlation of an object's looks at the two ends of a journey


def bumps(position: Floats) -> Floats:
    """(n, bumps) smooth functions of the place in the image, and a quadratic trend."""
    unit = (position[:, :2] - position[:, :2].min(axis=0)) / np.maximum(np.ptp(position[:, :2], axis=0), 1e-9)
    across, down = np.exp(-((unit.T[..., None] * (_PLACES - 1) - np.arange(_PLACES)) ** 2), dtype=np.float32)
    x, y = (2 * unit.T - 1).astype(np.float32)
    trend = _TREND * np.column_stack([np.ones_like(x), x, y, x * x, x * y, y * y])
    return np.column_stack([(across[:, :, None] * down[:, None]).reshape(len(unit), -1), trend])


def unexplained(values: Floats, predictors: Floats, weight: Floats) -> Floats:
    """The residuals of a ridge regression."""
    values, weighted = values - np.average(values, axis=0, weights=weight), predictors.T * weight
    return values - predictors @ np.linalg.solve(weighted @ predictors + np.eye(len(weighted)), weighted @ values)


def travel(looks: Floats, weight: Floats, position: Floats, track: Ints) -> bool:
    """Whether objects take their centred `looks` along when they go far. Rows are sightings, in order along tracks.

    This catches a pattern of the ground that is too fine for the regression. Objects that stay put cannot tell.
    """
    far, end = _FAR * np.sqrt(position.var(axis=0).sum()), np.full(len(track), -1)
    for lag in _LAGS:
        gone = np.linalg.norm(position[lag:] - position[:-lag], axis=1) > far
        start = np.flatnonzero(gone & (track[lag:] == track[:-lag]))
        end[start] = start + lag
    start = np.flatnonzero((end >= 0) & (weight > 0) & (weight[end] > 0))
    before, after, both = looks[start], looks[end[start]], weight[start] * weight[end[start]]
    kept, most = both @ (before * after).sum(axis=1), both @ (before**2 + after**2).sum(axis=1) / 2
    return bool(len(start) < _FEWEST_JOURNEYS or kept > _LEAST_KEPT * most)
