from dataclasses import replace

import numpy as np
import pytest

from tests import exact
from unswap import Detections, InputError
from unswap.draws import Draws
from unswap.paper import bands, draw_trajectories, fit_linear_model, smooth

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

MODEL = exact.make_model()
MODELS = {
    "velocity": MODEL,
    "random-walk": exact.make_model(velocity=False),
    "no-process-noise": replace(MODEL, Q=np.zeros((4, 4))),
    "no-velocity-at-all": replace(MODEL, Q=np.diag([1, 1, 0, 0]), birth_cov=np.diag([4, 4, 0, 0])),
}
FRAMES = np.array([9, 3, 4, 12, 5, 5, 6, 11, 7, 20])
TRACKS = np.array([7, 7, 7, 7, 7, 2, 2, 2, 0, 4])
DETECTIONS = Detections(frame=FRAMES, position=np.random.default_rng(0).normal(size=(10, 2)))


def conditioned(model, track):
    """The mean and covariance of a track's positions in all its frames, by conditioning one joint Gaussian."""
    rows = np.flatnonzero(track == TRACKS)
    frames = np.arange(FRAMES[rows].min(), FRAMES[rows].max() + 1)
    mean, cov = exact.joint_gaussian(model, frames)
    seen = (2 * (FRAMES[rows] - frames[0])[:, None] + [0, 1]).ravel()
    gain = cov[:, seen] @ np.linalg.inv(cov[np.ix_(seen, seen)] + np.kron(np.eye(len(rows)), model.R))
    return frames, mean + gain @ (DETECTIONS.position[rows].ravel() - mean[seen]), cov - gain @ cov[seen]


def simulate(seed, objects=20, frames=400, p_detect=0.9, noise=0.5, decay=0.9):
    """Detections, their tracks, and the true positions as (objects, frames, 2)."""
    rng = np.random.default_rng(seed)
    velocity = rng.normal(size=(objects, frames, 2))
    for t in range(1, frames):
        velocity[:, t] = decay * velocity[:, t - 1] + np.sqrt(1 - decay**2) * velocity[:, t]
    truth = rng.uniform(0, 500, (objects, 1, 2)) + velocity.cumsum(axis=1)
    seen = rng.random((objects, frames)) < p_detect
    track, frame = np.nonzero(seen)
    return Detections(frame=frame, position=rng.normal(truth[seen], noise)), track + 1, truth


def as_draws(*labellings):
    return Draws(segment=np.arange(len(labellings[0])), labels=np.array([labellings]))


@pytest.mark.parametrize("name", MODELS)
def test_smoothing_equals_conditioning_a_joint_gaussian(name):
    result = smooth(DETECTIONS, TRACKS, MODELS[name])
    assert list(np.unique(result.track)) == [2, 4, 7]
    for track in (2, 4, 7):
        frames, mean, cov = conditioned(MODELS[name], track)
        rows = result.track == track
        assert list(result.frame[rows]) == list(frames)
        assert list(result.seen[rows]) == list(np.isin(frames, FRAMES[track == TRACKS]))
        np.testing.assert_allclose(result.mean[rows].ravel(), mean, atol=1e-6)
        np.testing.assert_allclose(result.sd[rows].ravel() ** 2, np.diag(cov), atol=1e-6)


@pytest.mark.parametrize("max_gap", [0, 2, 1000])
def test_draws_are_joint_whether_or_not_missed_frames_are_integrated_out(max_gap):
    samples = 40_000
    result, values = draw_trajectories(DETECTIONS, TRACKS, MODEL, samples, only=[7], max_gap=max_gap)
    frames, mean, cov = conditioned(MODEL, 7)
    assert len(result.frame) == {0: 5, 2: 7, 1000: 10}[max_gap]
    kept = np.repeat(np.isin(frames, result.frame), 2)
    mean, cov, values = mean[kept], cov[np.ix_(kept, kept)], values.reshape(samples, -1)
    variance = np.diag(cov)
    assert (np.abs(values.mean(axis=0) - mean) < 5 * np.sqrt(variance / samples)).all()
    assert (np.abs(np.cov(values.T) - cov) < 5 * np.sqrt((np.outer(variance, variance) + cov**2) / samples)).all()


@pytest.mark.parametrize("frames", [(150, 170), (-5, 3), (395, 900), (200, 200), (1000, 2000)])
def test_a_window_is_the_same_rows_of_the_whole(frames):
    detections, tracks, _ = simulate(1, objects=30, p_detect=0.4)
    model = fit_linear_model(detections, tracks)
    whole, part = smooth(detections, tracks, model), smooth(detections, tracks, model, frames=frames, only=[3, 29])
    rows = np.isin(whole.track, [3, 29]) & (whole.frame >= frames[0]) & (whole.frame <= frames[1])
    for name in ("track", "frame", "mean", "sd", "seen"):
        np.testing.assert_allclose(getattr(part, name), getattr(whole, name)[rows], atol=1e-6)


@pytest.mark.parametrize("growth", [0.9, 1.0, 1.5])
@pytest.mark.parametrize("gap", [10**5, 10**15])
def test_a_huge_gap_gets_no_rows_and_spoils_nothing(growth, gap):
    model = replace(MODEL, F=np.kron([[1, 1], [0, growth]], np.eye(2)))
    detections = Detections(frame=[0, 1, gap, gap + 2], position=[[0, 0], [1, 0], [3, 3], [3, 4]])
    result = smooth(detections, [1, 1, 1, 1], model)
    assert list(result.frame) == [0, 1, gap, gap + 1, gap + 2]
    np.testing.assert_allclose(result.mean[result.seen == 1], detections.position, atol=0.5)
    assert ((result.sd > 0.1) & (result.sd < 1)).all()


def test_too_many_missed_frames_are_refused():
    detections = Detections(frame=[0, 10**9], position=np.zeros((2, 2)))
    with pytest.raises(InputError, match="lower max_gap"):
        smooth(detections, [1, 1], MODEL, max_gap=10**30)
    assert len(smooth(detections, [1, 1], MODEL, frames=(500, 509), max_gap=10**30).frame) == 10


def test_bands_are_the_mixture_of_their_draws():
    swapped = np.array([2, 7, 7, 2, 7, 2, 2, 7, 0, 0])
    result = bands(DETECTIONS, as_draws(TRACKS, TRACKS, TRACKS, swapped), MODEL)
    each = [smooth(DETECTIONS, labels, MODEL) for labels in (TRACKS, TRACKS, TRACKS, swapped)]
    keys = sorted({key for one in each for key in zip(one.track, one.frame, strict=True)})
    assert list(zip(result.track, result.frame, strict=True)) == keys
    for row, (track, frame) in enumerate(keys):
        mean, sd, seen = (
            np.concatenate([getattr(one, name)[(one.track == track) & (one.frame == frame)] for one in each])
            for name in ("mean", "sd", "seen")
        )
        np.testing.assert_allclose(result.mean[row], mean.mean(axis=0))
        np.testing.assert_allclose(result.sd[row] ** 2, (sd**2).mean(axis=0) + mean.var(axis=0))
        assert (result.present[row], result.seen[row]) == (len(mean) / 4, seen.sum() / 4)


def test_bands_of_a_window_are_the_same_rows_of_the_whole():
    detections, tracks, _ = simulate(2, objects=2)
    model = fit_linear_model(detections, tracks)
    draws = as_draws(tracks, np.where(detections.frame > 100, 3 - tracks, tracks))
    whole, part = bands(detections, draws, model), bands(detections, draws, model, frames=(90, 110), only=[2])
    rows = (whole.track == 2) & (whole.frame >= 90) & (whole.frame <= 110)
    np.testing.assert_allclose(part.sd, whole.sd[rows], atol=1e-6)


def test_a_fitted_model_recovers_the_truth_and_gives_honest_deviations():
    detections, tracks, truth = simulate(3, objects=40, p_detect=0.6)
    model = fit_linear_model(detections, tracks)
    # Detector noise and a random walk are told apart only weakly, but their sum over one frame is well known.
    np.testing.assert_allclose(2 * np.diag(model.R) + np.diag(model.Q)[:2], 0.5, rtol=0.15)
    np.testing.assert_allclose(np.diag(model.F)[2:], 0.9, atol=0.04)
    assert model.p_detect == pytest.approx(0.6, abs=0.02)
    result = smooth(detections, tracks, model)
    errors = (result.mean - truth[result.track - 1, result.frame]) / result.sd
    assert errors[result.seen == 0].std() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_trajectories_do_not_depend_on_units_frame_offset_or_row_order(scale):
    detections, tracks, _ = simulate(4, objects=3, frames=60)
    moved = Detections(frame=detections.frame[::-1] - 10**12, position=detections.position[::-1] * scale)
    plain = smooth(detections, tracks, fit_linear_model(detections, tracks))
    other = smooth(moved, tracks[::-1], fit_linear_model(moved, tracks[::-1]))
    np.testing.assert_allclose(other.mean / scale, plain.mean, rtol=1e-6)
    np.testing.assert_allclose(other.sd / scale, plain.sd, rtol=1e-6)


DEGENERATE = {
    "nothing": ([], np.zeros((0, 2)), []),
    "one": ([4], [[1, 2]], [1]),
    "all-clutter": ([0, 1, 2], [[0, 0], [1, 1], [2, 5]], [0, 0, 0]),
    "one-frame": ([0, 0], [[0, 0, 1], [1, 1, 2]], [1, 2]),
    "one-link": ([0, 3], [[0, 0], [1, 1]], [1, 1]),
    "identical-points": ([0, 1, 3], [[5, 5]] * 3, [1, 1, 1]),
    "constant-coordinate": ([0, 1, 3, 4], [[0, 5], [1, 5], [3, 5], [4, 5]], [1, 1, 1, 1]),
    "huge-gaps": ([-(2**52), 0, 2**52], [[0, 0], [1, 1], [2, 0]], [1, 1, 1]),
    "huge-coordinates": ([0, 1, 3], [[1e15, 0], [-1e15, 1], [1e15, 0]], [1, 1, 1]),
}


@pytest.mark.parametrize("name", DEGENERATE)
def test_degenerate_input_gives_finite_trajectories(name):
    frame, position, tracks = DEGENERATE[name]
    detections, tracks = Detections(frame=frame, position=position), np.array(tracks, dtype=int)
    model = fit_linear_model(detections, tracks)
    drawn, values = draw_trajectories(detections, tracks, model, 3)
    assert np.isfinite(values).all()
    for result in (drawn, smooth(detections, tracks, model), bands(detections, as_draws(tracks), model)):
        assert result.seen.sum() == np.count_nonzero(tracks)
        assert np.isfinite(result.mean).all()
        assert (result.sd > 0).all()


def test_bad_input_is_refused():
    with pytest.raises(InputError, match="track 1 has two detections in frame 5"):
        smooth(DETECTIONS, np.ones(10, dtype=int), MODEL)
    with pytest.raises(InputError, match="observes 3 coordinates"):
        smooth(DETECTIONS, TRACKS, exact.make_model(dimensions=3))
    with pytest.raises(InputError, match="in order"):
        smooth(DETECTIONS, TRACKS, MODEL, frames=(5, 4))
    with pytest.raises(InputError, match="draws are of 2 detections"):
        bands(DETECTIONS, as_draws([1, 1]), MODEL)
