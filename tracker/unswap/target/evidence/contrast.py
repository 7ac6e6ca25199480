"""Fitting a cue to the video, by how a track's own detections contrast with their neighbours."""

import math

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.cues import FLOOR, HIGHEST, INTERCEPT, LAGS, LOWEST, SLOPE, Cue

_MOST_EXAMPLES, _FEWEST_EXAMPLES = 4000, 20  # pairs at each lag
_MISLEADING = 0.001  # the share of links on which a cue may be nonsense, as when a pose is flipped or merged
_USUAL = 0.25  # the quantile of a track's own links that weighs nothing, so that a cue favours no link over clutter


class Contrast(Cue):
    """A cue that says which of two links is right, but not whether there is an object."""

    def level(self, scene: Scene) -> tuple[Floats, Floats]:
        """(n,) log weights for arriving and for being clutter, which match those of the links that are then not made.

        Links weigh 0 at best, so otherwise an animal that moves its legs would be cheaper as clutter.
        """
        rows, heads, tails = np.arange(len(scene)), scene.preceding[0][:, 0], scene.obvious_links
        arrive = self._log_links(heads, rows, 0)
        # Leaving out one odd pose would spare the link from it too.
        spared = np.minimum(self._log_links(rows, tails, 0) - self._log_links(heads, tails, 1), 0)
        return arrive, arrive + spared * (tails[heads] == rows)

    def _log_links(self, heads: Ints, tails: Ints, lag: int) -> Floats:
        squares, law = (self.values[heads] - self.values[tails]) ** 2, self.laws[lag]
        known = np.isfinite(squares).sum(axis=1) * (heads != NONE) * (tails != NONE)
        weight = law[INTERCEPT] + law[SLOPE] * np.log(np.nansum(squares, axis=1) / np.maximum(known, 1) + FLOOR)
        return np.where(known > 0, np.clip(weight, law[LOWEST], law[HIGHEST]), 0)


def fitted(scene: Scene, values: Floats, sure: Ints) -> list[Cue]:
    """A cue whose laws tell the links `sure` from links to their nearest neighbours; none if it cannot."""
    values = np.where(np.isfinite(values), values, np.nan)
    known = np.isfinite(values)
    if not known.any() or not (spread := values[known].std()) > 0:
        return []
    values, laws, later = values / spread, np.zeros((LAGS, 4)), sure
    for lag in range(LAGS):
        heads = np.flatnonzero((later != NONE) & (scene.beside[0][later, 0] != NONE))
        heads = heads[:: len(heads) // _MOST_EXAMPLES + 1]
        same, other = (
            _log_distance(values, heads, tails) for tails in (later[heads], scene.beside[0][later[heads], 0])
        )
        if min(len(same), len(other)) < _FEWEST_EXAMPLES:
            break
        laws[lag] = _law(same, other)
        later = np.where(later != NONE, later[later], NONE)
    return [Contrast(values, laws)] if laws[:, SLOPE].any() else []


def _log_distance(values: Floats, heads: Ints, tails: Ints) -> Floats:
    squares = (values[heads] - values[tails]) ** 2
    return np.log(np.nanmean(squares[np.isfinite(squares).any(axis=1)], axis=1) + FLOOR)


def _law(same: Floats, other: Floats) -> Floats:
    """The log likelihood ratio by logistic regression, relative to that of a usual link."""
    usual = np.quantile(same, 1 - _USUAL)
    signed = np.vstack([np.column_stack([np.ones(len(side)), side - usual]) for side in (same, other)])
    signed[len(same) :] *= -1

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        margin = signed @ coefficients
        return np.logaddexp(0, -margin).sum() + coefficients @ coefficients, 2 * coefficients - expit(-margin) @ signed

    slope = minimize(loss, np.zeros(2), jac=True, method="L-BFGS-B").x[1]
    if slope >= 0:
        return np.zeros(4)
    # No link is penalised for more than a track's own links show to be rare.
    beyond = np.mean(same >= np.median(other)) + _MISLEADING
    return np.array([-slope * usual, slope, math.log(min(2 * beyond, 1)), 0.0])
