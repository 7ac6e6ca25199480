"""Why some rows of a tracker's file have no identity: it may have judged them false, or only have lost them."""

import numpy as np
from scipy.stats import mannwhitneyu

from unswap._core.features import Features
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.arrays import Floats

_FEWEST = 5  # rows on each side of the comparison
_WORSE = 0.6  # the chance that a blank row is worse than a named one, from which blank rows are a kind of their own
_SIGNIFICANT = 0.01


def are_rejected(scene: Scene, features: Features, log_predicted: Floats) -> bool:
    """Whether the blank rows that look like objects are weaker, more crowded or more erratic than the named ones.

    `log_predicted` (n,) is each detection's density given those before it.
    """
    assert scene.identity is not None
    named = scene.identity > 0
    judged = (np.bincount(scene.slot, named)[scene.slot] > 0) & (scene.obvious_links != NONE)
    if min((judged & named).sum(), (judged & ~named).sum()) < _FEWEST:
        return False
    for merit in (features.strength, -features.crowding.round(1), log_predicted):
        test = mannwhitneyu(merit[judged & named], merit[judged & ~named], alternative="greater", method="asymptotic")
        if test.pvalue < _SIGNIFICANT and test.statistic > _WORSE * (judged & named).sum() * (judged & ~named).sum():
            return True
    return False
