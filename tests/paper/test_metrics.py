import numpy as np
import pytest

from unswap import Detections, InputError
from unswap.metrics import convergence, tracking_distance

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def noise(*shape):
    return np.random.default_rng(0).normal(size=shape)


def test_independent_draws_converge_and_count_in_full():
    result = convergence(noise(4, 1000, 3))
    assert result.converged
    assert result.r_hat < 1.01
    assert 3000 < result.ess <= 4000


def test_autocorrelated_draws_count_for_less():
    assert convergence(np.repeat(noise(4, 500, 1), 10, axis=1)).ess == pytest.approx(2000, rel=0.25)


def test_one_stray_chain_on_one_quantity_is_noticed():
    traces = noise(4, 200, 5)
    traces[2, :, 3] += 3
    assert convergence(traces).r_hat > 1.3
    assert not convergence(traces).converged


def test_chains_stuck_in_different_places_never_converge():
    result = convergence(np.repeat([0, 0, 1, 1], 32).reshape(4, 32, 1))
    assert result.r_hat > 100
    assert not result.converged


def test_constant_quantities_are_left_out():
    traces = noise(4, 100, 2)
    assert convergence(np.dstack([traces, np.ones((4, 100))])) == convergence(traces)
    assert convergence(np.ones((4, 8, 3))).converged
    assert convergence(np.ones((4, 8, 0))).converged


def test_a_lone_chain_is_compared_with_itself():
    assert convergence(noise(1, 1001, 2)).converged
    assert not convergence(noise(1, 1001, 2) + np.linspace(0, 5, 1001)[:, None]).converged


@pytest.mark.parametrize("chains", [1, 2, 4])
@pytest.mark.parametrize("samples", range(10))
def test_very_few_samples_give_numbers_and_no_verdict(chains, samples):
    traces = np.dstack([noise(chains, samples, 1), np.zeros((chains, samples, 1))])
    traces[0, samples // 2 : samples // 2 + 1, 1] = 1
    result = convergence(traces)
    assert result.r_hat >= 1
    assert 0 <= result.ess <= chains * samples
    assert not result.converged


@pytest.mark.parametrize("traces", [np.ones((4, 8)), np.full((4, 8, 1), np.nan)])
def test_bad_traces_are_refused(traces):
    with pytest.raises(InputError, match="traces"):
        convergence(traces)


# Two objects one unit apart, in two frames too far apart in space to be near anything else.
LANES = Detections(frame=[0, 1, 0, 1], position=[[0, 0], [100, 0], [0, 1], [100, 1]])


def test_distance_ignores_track_numbers():
    assert tracking_distance(LANES, [1, 1, 2, 2], [9, 9, 4, 4]) == 0


@pytest.mark.parametrize("length", [1, 0.5])
def test_distance_of_a_swap_is_the_one_worked_by_hand(length):
    # Time agrees everywhere. In space, one point of each track agrees and the other is one unit off.
    expected = 2 - (1 + (1 + np.exp(-1 / length)) / 2)
    assert tracking_distance(LANES, [1, 1, 2, 2], [1, 2, 2, 1], length=length) == pytest.approx(expected)


def test_distance_shares_one_track_between_two():
    expected = (1 - np.exp(-1)) / 2
    assert tracking_distance(LANES, [1, 1, 2, 2], [1, 1, 0, 0]) == pytest.approx(expected)
    assert tracking_distance(LANES, [1, 1, 0, 0], [1, 1, 2, 2]) == pytest.approx(expected)


def test_distance_to_no_tracks():
    assert tracking_distance(LANES, [1, 1, 2, 2], [0, 0, 0, 0]) == 2
    assert tracking_distance(LANES, [0, 0, 0, 0], [0, 0, 0, 0]) == 0


@pytest.mark.parametrize("tracks", [[1, 1], [1, 1, -1, 0], [1.5, 1, 0, 0]])
def test_bad_tracks_are_refused(tracks):
    with pytest.raises(InputError, match="tracks must"):
        tracking_distance(LANES, tracks, [1, 1, 2, 2])
