"""The exactness harness must itself accept right draws and refuse wrong ones."""

import numpy as np
import pytest

from tests import exact

SCENE = exact.SCENES["misses"]


def test_partitions_of_distinct_frames_are_counted_by_the_bell_numbers():
    assert [len(exact.partitions(range(count))) for count in range(7)] == [1, 1, 2, 5, 15, 52, 203]


def test_partitions_of_two_frames_are_their_matchings():
    assert len(exact.partitions([0, 0, 0, 1, 1, 1])) == 1 + 9 + 18 + 6


@pytest.mark.parametrize("name", exact.SCENES)
def test_independent_draws_pass_however_numbered(name):
    posterior = exact.posterior(exact.SCENES[name])
    assert posterior.probability.max() < 0.6, "a scene with one clear answer would test little"
    exact.assert_matches(posterior.draw(20_000, seed=0) * 7 % 11, posterior)


def test_draws_from_a_slightly_different_posterior_fail():
    tempered = exact.enumerate_posterior(SCENE.detections.frame, lambda labels: 0.9 * exact.log_weight(SCENE, labels))
    with pytest.raises(AssertionError, match="standard errors off"):
        exact.assert_matches(tempered.draw(20_000, seed=0), exact.posterior(SCENE))


def test_a_chain_that_barely_moves_fails():
    posterior = exact.posterior(SCENE)
    with pytest.raises(AssertionError, match="too few effective draws"):
        exact.assert_matches(np.repeat(posterior.draw(20, seed=0), 1000, axis=0), posterior)


def test_one_impossible_draw_fails():
    posterior = exact.posterior(SCENE)
    draws = posterior.draw(20_000, seed=0)
    draws[5] = 1
    with pytest.raises(AssertionError, match="impossible"):
        exact.assert_matches(draws, posterior)
