"""Tags and looks settle crossings, however far away in time they were seen."""

import io
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import unswap
from tests.library.scenes import herd, lanes, observe, share_right
from unswap.sampler.warmup.relabelling import Crossings, identities


def looks(detections, truth, separation, dimensions=8):
    """With noise that lasts for several frames."""
    rng = np.random.default_rng(1)
    drift = gaussian_filter1d(rng.normal(size=(truth.max() + 1, detections.frame.max() + 1, dimensions)), 4, axis=1)
    own = rng.normal(0, separation, (truth.max() + 1, dimensions))
    return replace(detections, embedding=own[truth] + drift[truth, detections.frame] / drift.std())


def tagged(detections, truth, share=0.04, wrong=0.1):
    rng = np.random.default_rng(1)
    read = np.where(rng.random(len(truth)) < wrong, rng.integers(truth.max(), size=len(truth)), truth - 1)
    return replace(detections, tag=np.where(rng.random(len(truth)) < share, read, -1))


@pytest.fixture(scope="module")
def five():
    detections, truth = herd(5, 1500)
    return detections, truth, unswap.Tracker(detections, objects=5).tracks()


def test_motion_alone_loses_the_herd(five):
    assert share_right(five[2], five[1]) < 0.8


@pytest.mark.parametrize("marked", [tagged, lambda *scene: looks(*scene, 0.8)], ids=["tags", "looks"])
def test_sparse_tags_or_faint_looks_keep_it(five, marked):
    detections, truth, _ = five
    tracker, file = unswap.Tracker(marked(detections, truth), objects=5), io.BytesIO()
    assert share_right(tracker.tracks(), truth) > 0.97
    assert tracker.outlook().accuracy > 0.9
    assert (tracker.recognition() or 0) > 0.7 if marked is not tagged else tracker.recognition() is None
    tracker.save(file)
    loaded = unswap.Tracker.load(io.BytesIO(file.getvalue()), marked(detections, truth))
    assert (loaded.recognition(), loaded.outlook()) == (tracker.recognition(), tracker.outlook())


@pytest.mark.parametrize("kind", ["alike", "place", "blank", "constant"])
def test_looks_that_say_nothing_of_identity_fade(five, kind):
    detections, truth, _ = five
    noise = looks(detections, truth, 0).embedding
    by_place = np.sin(detections.position @ np.random.default_rng(0).normal(0, 0.01, (2, 8))) + noise / 20
    embedding = {"alike": noise, "place": by_place, "blank": noise * np.nan, "constant": noise * 0}[kind]
    assert unswap.Tracker(replace(detections, embedding=embedding), objects=5).recognition() is None


def test_tags_read_at_random_leave_the_doubt(five):
    detections, truth, _ = five
    assert unswap.Tracker(tagged(detections, truth, wrong=1), objects=5).outlook().accuracy < 0.85


def test_without_a_count_a_tag_rejoins_an_object_that_was_away():
    paths = lanes(3, 300)
    paths[0, 120:160] = np.nan
    detections, truth = observe(paths)
    first, last = (np.flatnonzero((truth == 1) & (detections.frame == frame))[0] for frame in (100, 200))
    for later_tag, same in ((0, True), (3, False)):
        tag = tagged(detections, truth, 0.1, 0).tag
        tag[(tag == 0) & (detections.frame >= 160)] = later_tag
        tracks = unswap.Tracker(replace(detections, tag=tag)).tracks()
        assert (tracks[first] == tracks[last]) == same


@pytest.mark.slow
def test_a_hundred_animals():
    detections, truth = herd(100, 400)
    tracks = unswap.Tracker(looks(detections, truth, 1.0, 16), objects=100).tracks()
    assert share_right(tracks, truth) > 0.95


@pytest.mark.parametrize("seed", range(5))
def test_relabelling_finds_the_best_of_all_choices_of_swaps(seed):
    rng = np.random.default_rng(seed)
    pair = np.array([rng.choice(4, 2, replace=False) for _ in range(9)])
    crossings, evidence = Crossings(4, pair, rng.uniform(0.5, 3, 9), np.zeros(0)), rng.normal(0, 2, (22, 4))
    evidence[:4] += 100 * np.eye(4)

    def weigh(identity):
        swapped = identity[crossings.before[:, 0]] != identity[crossings.after[:, 0]]
        return evidence[np.arange(22), identity].sum() - crossings.cost @ swapped

    def following(swaps):
        identity = np.arange(22)
        for before, after, swap in zip(crossings.before, crossings.after, swaps, strict=True):
            identity[after] = identity[before[::-1] if swap else before]
        return identity

    best = max(map(following, product((False, True), repeat=9)), key=weigh)
    assert (identities(crossings, evidence) == best).all()
