from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import entropy

from tests import exact
from unswap import Detections, InputError
from unswap.draws import Draws
from unswap.paper import trajectory_information

# Two objects meet in frame 1, where their detections coincide, and part again.
MEETING = Detections(frame=[0, 0, 1, 1, 2, 2], position=[[0, 5], [0, -5], [1, 0], [1, 0], [2, 5], [2, -5]])
MODEL = replace(exact.make_model(velocity=False), Q=25 * np.eye(2))
OUTCOMES = [[1, 2, *middle, *end] for middle in ([1, 2], [2, 1]) for end in ([1, 2], [2, 1])]
DRAWS = Draws(segment=np.arange(6), labels=np.array([OUTCOMES * 50]))


def test_a_pair_on_either_side_of_a_meeting_tells_a_bit_less_the_answers_noise():
    expected = 1 - entropy([MODEL.p_answer, 1 - MODEL.p_answer], base=2)
    assert trajectory_information(MEETING, DRAWS, MODEL, [[0, 4], [5, 0]]) == pytest.approx([expected] * 2)


def test_a_pair_that_ends_inside_a_meeting_is_in_doubt_but_tells_nothing():
    assert DRAWS.p_same(0, 2) == 0.5
    assert trajectory_information(MEETING, DRAWS, MODEL, [[0, 2]]) == pytest.approx([0], abs=1e-9)


def test_settled_pairs_tell_nothing():
    settled = Draws(segment=np.arange(6), labels=np.array([[[1, 0, 1, 0, 1, 0]] * 20]))
    certain = replace(MODEL, p_answer=1.0)
    pairs = [[0, 4], [0, 5], [1, 5], [0, 1]]
    assert trajectory_information(MEETING, settled, certain, pairs) == pytest.approx([0] * 4, abs=1e-9)
    assert len(trajectory_information(MEETING, settled, certain, [])) == 0


def test_it_never_exceeds_the_information_about_the_tracks():
    scene = exact.SCENES["misses"]
    draws = Draws(segment=np.arange(8), labels=exact.posterior(scene).draw(4000, seed=0)[None])
    pairs = np.argwhere(scene.detections.frame[:, None] < scene.detections.frame)
    found = trajectory_information(scene.detections, draws, scene.model, pairs, samples=4000)
    right = scene.model.p_answer
    says_same = np.array([right * p + (1 - right) * (1 - p) for p in (draws.p_same(a, b) for a, b in pairs)])
    bound = entropy([says_same, 1 - says_same], base=2) - entropy([right, 1 - right], base=2)
    assert (found <= bound + 1e-9).all()
    assert found.max() > bound.max() / 2


@pytest.mark.parametrize("pairs", [[[0, 6]], [[-1, 2]], [0, 1], [[0.5, 1]]])
def test_bad_pairs_are_refused(pairs):
    with pytest.raises(InputError, match="pairs must"):
        trajectory_information(MEETING, DRAWS, MODEL, pairs)
