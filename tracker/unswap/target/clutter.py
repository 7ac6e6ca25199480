"""The density of clutter at each detection.

False detections are rarely scattered: they are duplicates, parts of objects and reflections, which move as smoothly
as the real thing. So clutter is an echo of whatever was seen just before, and only its score and its overlap with a
stronger detection tell against it. A uniform rate is added for the scattered kind.
"""

import numpy as np
from scipy.ndimage import median_filter
from scipy.optimize import minimize
from scipy.special import expit

from unswap._core import links
from unswap._core.compiling import kernel
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Bools, Floats, Ints
from unswap.target.motion import adaptive
from unswap.target.motion.adaptive import Adaptive
from unswap.target.pairs import PairFactors

_LOG_ODDS_CONFIDENT = 4.0  # that a confident detection is real
_PRIOR_SLOPES = 1.8, 1.2, 0.0  # of the log odds of clutter, on the rest of `_signs`
_MOST_DOUBT = 3.0  # the highest log odds of being clutter
_DUPLICATE_OVERLAP = 0.5  # with less, it is as likely to be a half-hidden object
_PULL, _MOST_EXAMPLES = 3.0, 5000  # the prior's precision, and the detections fitted to


def prior(scene: Scene, features: Features) -> Floats:
    """(3, 4) the weights of `_signs` in the log odds of being clutter: beforehand, by a tracking, and by answers."""
    return np.tile([-_log_odds_confident(scene, features), *_PRIOR_SLOPES], (3, 1))


def fit_to_tracking(weights: Floats, features: Features, successor: Ints) -> Floats:
    """From what the tracking leaves out."""
    chosen = slice(None, None, len(successor) // _MOST_EXAMPLES + 1)
    left_out = links.track_labels(successor)[chosen] == 0
    return np.array([weights[0], _regressed(_signs(features)[chosen], left_out, weights[0]), weights[2]])


def fit_to_answers(weights: Floats, features: Features, answers: PairFactors) -> Floats:
    """From the detections that were rejected, and those that were compared and so are objects."""
    judged = answers[answers.a == answers.b]
    return np.array([*weights[:2], _regressed(_signs(features)[judged.a], judged.log_same < 0, weights[0])])


def log_echoes(scene: Scene, motion: Adaptive) -> Floats:
    """Each detection's log density as an echo."""
    before = np.column_stack([scene.preceding[0], scene.nearest(np.arange(len(scene)), -2, 1)[0]])
    return _best_predictions(motion, scene.time, before)


def log_density(scene: Scene, features: Features, motion: Adaptive, log_echo: Floats, weights: Floats) -> Floats:
    # A tracking that keeps weak detections does not show them to be objects, so fitting can only add doubt.
    log_odds = (_signs(features) @ weights.T).max(axis=1)
    unexplained = (log_echo <= motion.log_anywhere) & (features.tick > 0) & (features.strength > 0.5)
    scattered = unexplained.sum() / len(scene.frames) + 1e-6
    return np.logaddexp(log_echo + np.minimum(log_odds, _MOST_DOUBT), motion.log_anywhere + np.log(scattered))


def _signs(features: Features) -> Floats:
    """(n, 4): a constant, halvings of the score, weakness under a stronger box, and weakness."""
    weakness = 1 - features.strength
    duplicate = (features.covered > _DUPLICATE_OVERLAP) * weakness
    return np.column_stack([np.ones(len(weakness)), -np.log2(features.strength), duplicate, weakness])


def _regressed(signs: Floats, false: Bools, start: Floats) -> Floats:
    """Logistic regression. A confident detection then gets back its odds: it may only lack room in the count."""

    def loss(weights: Floats) -> tuple[float, Floats]:
        log_odds, pull = signs @ weights, (weights - start) * _PULL
        value = (np.logaddexp(0, log_odds) - false * log_odds).sum() + pull @ (weights - start) / 2
        return value, (expit(log_odds) - false) @ signs + pull

    return np.r_[start[0], minimize(loss, start, jac=True, method="L-BFGS-B").x[1:]]


def _log_odds_confident(scene: Scene, features: Features) -> float:
    """That a confident detection is real. Without scores, the sign of false ones is a count that spikes."""
    if features.strength.min() < 1:
        return _LOG_ODDS_CONFIDENT
    counts = np.bincount(scene.slot)
    spikes = (counts - median_filter(counts, 5, mode="nearest")).clip(0).sum()
    return max(float(np.log(len(scene) / (spikes + 1))), _LOG_ODDS_CONFIDENT)


@kernel
def _best_predictions(motion: Adaptive, time: Floats, before: Ints) -> Floats:
    """Each detection's log density under whichever earlier one predicts it best, followed back in the same way."""
    size = adaptive.LEVELS + adaptive.PER_AXIS * len(motion.axes)
    beliefs, trial, best = np.zeros((len(time), size)), np.zeros(size), np.zeros(len(time))
    for detection in range(len(time)):
        best[detection] = adaptive.begin(motion, beliefs[detection], detection)
        for earlier in before[detection]:
            if earlier == NONE:
                continue
            for at in range(size):
                trial[at] = beliefs[earlier, at]
            log_density = adaptive.advance(motion, trial, detection, time[detection] - time[earlier])
            if log_density > best[detection]:
                best[detection] = log_density
                for at in range(size):
                    beliefs[detection, at] = trial[at]
    return best
