"""IDF1 on generated scenes stays above floors, which a change that only draws other random numbers would pass."""

import numpy as np
import pytest

from tests.quality.scenes import TESTED_SEEDS, before_and_after

# Before and after the answers: the mean of twelve seeds, less three standard errors of a mean of the tested seeds, and
# at least one point less. Each seed makes another scene, since one crossing that goes the other way moves IDF1 far.
FLOORS = {
    "crossing_animals": (72.4, 94.8),
    "crowd": (82.7, 86.1),
    "long_video": (67.4, 97.3),
}


@pytest.mark.parametrize("name", FLOORS)
def test_idf1_before_and_after_answers(name):
    before, after = np.mean([before_and_after(name, seed) for seed in range(TESTED_SEEDS)], axis=0)
    assert before >= FLOORS[name][0]
    assert after >= FLOORS[name][1]
    assert after > before
