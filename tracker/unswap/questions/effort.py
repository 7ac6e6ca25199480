"""What a question costs the people who answer on this video: its seconds, and the chance that they cannot tell.

Both are regressions on the gap and the crowding. The prior suits someone who has to follow the object through the gap.
"""

import numpy as np
from scipy.special import expit

from unswap._core.scene import Scene
from unswap.answers.claims import Claims
from unswap.arrays import Floats, Ints
from unswap.results import ASSUMED_FPS

# Means and standard deviations of the coefficients of 1, the gap and the crowding.
_SECONDS = np.array([[2.5, 1.0, 0.5], [1.5, 0.5, 1.5]])  # the gap in seconds
_UNSURE = np.array([[-4.0, 0.3, 1.0], [1.5, 0.7, 1.5]])  # log odds; the gap as log(1 + seconds)
_SCATTER, _SCATTER_ANSWERS = 0.3, 2  # of an answer's seconds, as a share of them, and the answers that this counts as
_TAILS = 4  # Student's degrees of freedom: a break for coffee is no evidence
_QUICKEST = 0.5  # seconds
_FIRST_PROBE, _PROBE_GROWTH = 4.0, 2.0  # seconds of gap, and times the longest answered so far
_RECENT = 200  # answers
_ROUNDS = 8


class Effort:
    """Fitted to the answers so far. Detections are in scene order.

    Attributes:
        time: (n,) seconds from the video's start.
    """

    def __init__(self, scene: Scene, crowding: Floats, fps: float | None, claims: Claims) -> None:
        self.time, self._crowding = scene.frame / fps if fps else scene.time / ASSUMED_FPS, crowding
        answers = claims.answers[-_RECENT:]
        predictors = self._predictors(*np.array(claims.pair_of[-_RECENT:], np.int64).reshape(-1, 2).T)
        timed = np.array([answer.seconds is not None for answer in answers], bool)
        seconds = np.array([answer.seconds for answer in answers if answer.seconds is not None], np.float64)
        self._per, spread = _fit_seconds(predictors[timed], seconds)
        self._probed = max(_PROBE_GROWTH * predictors[timed, 1].max(initial=0), _FIRST_PROBE)
        self._hope = min(2 * spread, self._per[1])
        self._counted = bool(answers) and not timed.any()
        unsure = np.array([answer.answer == "unsure" for answer in answers], np.float64)
        self._unsure = _fit_unsure(_with_log_gap(predictors), unsure)

    def seconds(self, a: Ints | int, b: Ints | int) -> Floats:
        """The time that each question is expected to take."""
        return np.maximum(self._predictors(a, b) @ self._per, _QUICKEST)

    def cost(self, a: Ints | int, b: Ints | int) -> Floats:
        """Seconds for each useful answer, to rank by. Whoever reports no times pays by the question.

        While the cost of a gap is uncertain it is taken to be low, so that a somewhat longer one gets tried.
        """
        predictors = self._predictors(a, b)
        hoped = self.seconds(a, b) - self._hope * np.minimum(predictors[..., 1], self._probed)
        seconds = _SECONDS[0, 0] if self._counted else np.maximum(hoped, _QUICKEST)
        return seconds / expit(-_with_log_gap(predictors) @ self._unsure)

    def _predictors(self, a: Ints | int, b: Ints | int) -> Floats:
        gap = np.abs(self.time[b] - self.time[a])
        return np.stack([np.ones_like(gap), gap, (self._crowding[a] + self._crowding[b]) / 2], axis=-1)


def _with_log_gap(predictors: Floats) -> Floats:
    return np.where([False, True, False], np.log1p(predictors), predictors)


def _fit_seconds(predictors: Floats, seconds: Floats) -> tuple[Floats, float]:
    """The coefficients, by reweighted least squares, and the standard deviation of the gap's."""
    mean, prior = _SECONDS[0], np.diag(_SECONDS[1] ** -2)
    expected, weight, scatter = np.maximum(np.minimum(seconds, predictors @ mean), _QUICKEST), 1.0, _SCATTER**2
    for _ in range(_ROUNDS):
        weighted = predictors.T * weight / (scatter * expected**2)
        covariance = np.linalg.inv(prior + weighted @ predictors)
        fitted = np.maximum(covariance @ (prior @ mean + weighted @ seconds), 0)
        expected = np.maximum(predictors @ fitted, _QUICKEST)
        off = np.log(np.maximum(seconds, _QUICKEST) / expected) ** 2
        weight = (_TAILS + 1) / (_TAILS + (seconds / expected - 1) ** 2 / scatter)
        scatter = (_SCATTER_ANSWERS * _SCATTER**2 + np.minimum(off, 1).sum()) / (_SCATTER_ANSWERS + len(seconds))
    return fitted, float(np.sqrt(covariance[1, 1]))


def _fit_unsure(predictors: Floats, unsure: Floats) -> Floats:
    """Logistic regression, by Newton's method with its steps bounded."""
    fitted, prior = _UNSURE[0], np.diag(_UNSURE[1] ** -2)
    for _ in range(_ROUNDS):
        chance = expit(predictors @ fitted)
        slope = predictors.T @ (unsure - chance) - prior @ (fitted - _UNSURE[0])
        step = np.linalg.solve(prior + (predictors.T * chance * (1 - chance)) @ predictors, slope)
        fitted = fitted + step / max(np.abs(step).max(), 1)
    return fitted
