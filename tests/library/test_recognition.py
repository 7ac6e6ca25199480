"""Tags and looks settle crossings, however far away in time they were seen."""

import io
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter1d

import unswap
from tests.library.scenes import answer_from_truth, herd, lanes, observe, row_of, share_right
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
    detections, truth, without = five
    noise = looks(detections, truth, 0).embedding
    by_place = np.sin(detections.position @ np.random.default_rng(0).normal(0, 0.01, (2, 8))) + noise / 20
    embedding = {"alike": noise, "place": by_place, "blank": noise * np.nan, "constant": noise * 0}[kind]
    tracker = unswap.Tracker(replace(detections, embedding=embedding), objects=5)
    assert tracker.recognition() is None and (tracker.tracks() == without).all()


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


def test_a_fine_pattern_in_the_ground_is_not_taken_for_identity():
    detections, truth = herd(5, 1500)
    corner = np.random.default_rng(2).uniform(0, 150, (6, 2))[truth]
    resting = replace(detections, position=detections.position / 2 + corner)
    ground = np.sin(resting.position @ np.random.default_rng(0).normal(0, 0.08, (2, 8)))
    embedding = ground + looks(resting, truth, 0).embedding / 10
    assert unswap.Tracker(replace(resting, embedding=embedding), objects=5).recognition() is None


def test_animals_are_found_again_after_cuts_in_the_recording():
    turn, rng = np.arange(3000)[:, None] / 10 + [0, np.pi / 2], np.random.default_rng(0)
    paths = np.array([[0, 0], [0, 200], [200, 0], [200, 200]])[:, None] + 20 * np.sin(turn)
    for cut in range(250, 3000, 250):
        paths[:, cut:] = paths[rng.permutation(4), cut:]
        paths[:, cut : cut + 3] = np.nan
    detections, truth = observe(paths)
    tracker = unswap.Tracker(looks(detections, truth, 2.0), objects=4)
    assert tracker.recognition() > 0.9 and share_right(tracker.tracks(), truth) > 0.99


@pytest.mark.slow
def test_answers_put_right_the_prototypes_of_animals_whose_looks_changed():
    detections, truth = herd(5, 1500)
    early, late = (looks(detections, who, 1.0).embedding for who in (truth, np.array([0, 2, 3, 1, 4, 5])[truth]))
    detections = replace(detections, embedding=np.where(detections.frame[:, None] < 750, early, late))
    tracker, file = unswap.Tracker(detections, objects=5, chains=2), io.BytesIO()
    tracker.sample(16)
    unanswered = tracker.recognition()
    assert share_right(tracker.tracks(), truth) < 0.9 < unanswered
    odd = row_of(detections, truth, 1, int(detections.frame[truth == 1].max()))
    tracker.edit("remove", tracker.tracks()[odd], first_frame=int(detections.frame[odd]))
    answer_from_truth(tracker, truth, 22)
    assert tracker.tracks()[odd] == 0
    assert share_right(tracker.tracks(), truth) > 0.97 and (tracker.recognition() or 0) < 0.9
    assert all(answer.holds_in(tracker.tracks()) for answer in tracker.answers)
    tracker.save(file)
    assert (unswap.Tracker.load(io.BytesIO(file.getvalue()), detections).tracks() == tracker.tracks()).all()
    afresh = unswap.Tracker(detections, objects=5, chains=2, answers=tracker.answers)
    afresh.sample(16)
    assert (afresh.recognition() or 0) < unanswered - 0.02
    assert all(answer.holds_in(afresh.tracks()) for answer in afresh.answers)
