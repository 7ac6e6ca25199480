"""The density of clutter at each detection.

False detections are rarely scattered: they are duplicates, parts of objects and reflections, which move as smoothly
as the real thing. So clutter is an echo of whatever was seen just before, and only its score and its overlap with a
stronger detection tell against it. A uniform rate is added for the scattered kind.
"""

import numpy as np
from scipy.ndimage import median_filter

from unswap._core.compiling import kernel
from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats, Ints
from unswap.target.motion import adaptive
from unswap.target.motion.adaptive import Adaptive

_LOG_ODDS_CONFIDENT = 4.0  # that a confident detection is real
_LOG_ODDS_PER_HALVING = 1.8  # of the score
_MOST_DOUBT = 1.5  # the highest log odds of being clutter
_LOG_ODDS_DUPLICATE = 1.2  # for a weak detection that a stronger one covers
_DUPLICATE_OVERLAP = 0.5  # with less, it is as likely to be a half-hidden object


def log_echoes(scene: Scene, motion: Adaptive) -> Floats:
    """Each detection's log density as an echo."""
    before = np.column_stack([scene.preceding[0], scene.nearest(np.arange(len(scene)), -2, 1)[0]])
    return _best_predictions(motion, scene.time, before)


def log_density(scene: Scene, features: Features, motion: Adaptive, log_echo: Floats) -> Floats:
    duplicate = (features.covered > _DUPLICATE_OVERLAP) * (1 - features.strength)
    doubt = _LOG_ODDS_PER_HALVING * -np.log2(features.strength) + _LOG_ODDS_DUPLICATE * duplicate
    log_odds = np.minimum(doubt - _log_odds_confident(scene, features), _MOST_DOUBT)
    unexplained = (log_echo <= motion.log_anywhere) & (features.tick > 0) & (features.strength > 0.5)
    scattered = unexplained.sum() / len(scene.frames) + 1e-6
    return np.logaddexp(log_echo + log_odds, motion.log_anywhere + np.log(scattered))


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
