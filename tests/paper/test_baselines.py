"""A comparison means little unless the baselines and the scene are right."""

import numpy as np
import pytest

from benchmarks.paper import k33, mcmcda
from tests import exact
from unswap.demo.k33 import MEETINGS


@pytest.mark.parametrize("name", ["crossing", "empty-frames"])
def test_mcmcda_with_open_gates_samples_the_exact_posterior(name):
    scene = exact.SCENES[name]
    draws = mcmcda.sample(scene.detections, scene.model, mcmcda.Gates(1e3, 99), samples=10_000, tries=60, seed=0)
    exact.assert_matches(draws, exact.posterior(scene))


def test_k33_has_24_distinct_modes_that_random_swaps_at_its_meetings_reach_evenly():
    scene, rng = k33.generate(), np.random.default_rng(0)
    modes = k33.Modes(scene)
    draws = np.tile(modes.lanes, (2400, 1))
    for labels in draws:
        for middle, lanes in reversed(MEETINGS.items()):
            renamed = np.arange(4)
            renamed[np.add(lanes, 1)] = rng.permutation(lanes) + 1
            after = scene.detections.frame >= middle
            labels[after] = renamed[labels[after]]
    assert modes.of(modes.truth[None] + 5) == [modes.true_mode]
    assert modes.true_mode != modes.of(modes.lanes[None])[0]
    assert len(set(modes.of(draws))) == 24
    assert k33.total_variation(modes.of(draws)) < 0.08
    assert k33.total_variation(np.zeros(9, dtype=int)) == pytest.approx(23 / 24)
