"""What must hold of any run, and input at the edge of what can be tracked."""

import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

import unswap
from tests import exact
from tests.library.scenes import answer_from_truth, lanes, meetings, models_own_draws, observe, row_of
from unswap._core import links
from unswap._core.features import describe
from unswap._core.scene import Scene
from unswap.inference import saving
from unswap.sampler import sites
from unswap.sampler.warmup import start
from unswap.sampler.warmup.neighbourhood import Neighbourhood
from unswap.target import given
from unswap.target.cap import Cap
from unswap.target.fitted import Fitter
from unswap.target.weights import log_track, new_belief


def crowd(seed):
    rng = np.random.default_rng(seed)
    paths = rng.normal(0, 0.25, (5, 120, 2)).cumsum(axis=1).cumsum(axis=1) * 0.15 + rng.uniform(0, 15, (5, 1, 2))
    return observe(paths, seed, missed=0.1, clutter=20)


def assert_valid(labels, frame):
    tracked = labels > 0
    assert len(np.unique(np.column_stack([labels, frame])[tracked], axis=0)) == tracked.sum()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("fitted", [False, True])
def test_incremental_scores_equal_a_plain_recomputation(seed, fitted):
    """The paper's model looks back until its filter has forgotten; the fitted one stops at 20 detections."""
    scene = Scene(crowd(seed)[0])
    fitter = Fitter(scene, describe(scene), capped=False)
    weights = fitter.weights(fitter.first_guess()) if fitted else given.weights_of(exact.make_model(), scene)
    neighbourhood = Neighbourhood(scene, weights, Cap.of(len(scene)))
    tracking = start.first_tracking(scene, weights, neighbourhood, scene.obvious_links, Cap.of(len(scene)))
    neighbourhood.look_at(tracking)
    found = neighbourhood.sites_near(np.arange(len(scene)))
    swaps = found[(found["kind"] == sites.SWAP_AFTER) & (found["log_odds"] > -15)]
    swaps = swaps[scene.frame[swaps["u"]] == scene.frame[swaps["v"]]]

    def total(successor):
        labels = links.track_labels(successor)
        tracks = (np.flatnonzero(labels == k).astype(np.int32) for k in set(labels) - {0})
        return sum(log_track(weights, new_belief(weights), track) for track in tracks)

    assert len(swaps) > 5
    for site in swaps[:40]:
        swapped = tracking.copy()
        swapped[[site["u"], site["v"]]] = tracking[[site["v"], site["u"]]]
        assert site["log_odds"] == pytest.approx(total(swapped) - total(tracking), abs=0.25 if fitted else 1e-5)


@pytest.mark.parametrize(("seed", "objects"), [(0, None), (1, 3)])
def test_no_track_holds_two_detections_of_a_frame_whatever_the_answers(seed, objects):
    detections, _ = crowd(seed)
    tracker, rng = unswap.Tracker(detections, objects=objects, seed=seed), np.random.default_rng(seed)
    tracker.sample(8)
    for _ in range(4):
        a, b = rng.choice(len(detections), 2, replace=False)
        tracker.answer(a, b, rng.choice(["same", "same", "different", "unsure", "a_not_object"]))
    for labels in [tracker.tracks(), *tracker.draws.to_array().reshape(-1, len(detections))]:
        assert_valid(labels, detections.frame)
        assert len(set(labels) - {0}) <= (objects or len(detections))


def test_row_order_and_frame_offset_change_nothing():
    detections, _ = crowd(0)
    order = np.random.default_rng(1).permutation(len(detections))
    moved = unswap.Detections(frame=detections.frame[order] + 10**9, position=detections.position[order])
    assert np.array_equal(
        unswap.Tracker(detections).draws.to_array()[..., order], unswap.Tracker(moved).draws.to_array()
    )


@pytest.mark.parametrize("scale", [1e-6, 1e6])
@pytest.mark.slow
def test_units_change_nothing_beyond_monte_carlo_error(scale):
    detections, truth = observe(meetings())
    pairs = [[row_of(detections, truth, 1, frame) for frame in span] for span in ((5, 30), (10, 90), (110, 290))]
    found = []
    for version in (detections, replace(detections, position=(detections.position + 500) * scale)):
        tracker = unswap.Tracker(version, objects=2)
        tracker.sample(250)
        found.append([tracker.draws.p_same(a, b) for a, b in pairs])
    assert found[0] == pytest.approx(found[1], abs=0.1)


@pytest.mark.slow
def test_a_seed_fixes_the_result_and_a_saved_tracker_goes_on_as_it_would_have():
    detections, truth = observe(meetings())
    first, second, file = unswap.Tracker(detections, seed=4), unswap.Tracker(detections, seed=4), io.BytesIO()
    answer_from_truth(first, truth, 1)
    answer_from_truth(second, truth, 1)
    second.save(file)
    loaded = unswap.Tracker.load(io.BytesIO(file.getvalue()), detections)
    assert answer_from_truth(first, truth, 4) == answer_from_truth(loaded, truth, 4)
    assert np.array_equal(first.tracks(), loaded.tracks())
    for content, other in ((file.getvalue()[:999], detections), (file.getvalue(), observe(lanes())[0])):
        with pytest.raises(unswap.InputError):
            unswap.Tracker.load(io.BytesIO(content), other)


@pytest.mark.parametrize("column", ["identity", "embedding"])
def test_a_saved_tracker_refuses_other_identities_or_embeddings(column):
    detections, truth = observe(lanes(2, 40))
    values, file = truth if column == "identity" else np.eye(3)[truth], io.BytesIO()
    unswap.Tracker(replace(detections, **{column: values})).save(file)
    with pytest.raises(unswap.InputError, match="other detections"):
        unswap.Tracker.load(io.BytesIO(file.getvalue()), replace(detections, **{column: values[::-1]}))


def test_draws_of_an_earlier_model_are_kept_until_the_next_answer_and_then_sampled_afresh(monkeypatch):
    detections, truth = observe(meetings())
    old, file, again = unswap.Tracker(detections, objects=2, previous_tracks=3 - truth), io.BytesIO(), io.BytesIO()
    old.save(file)
    monkeypatch.setattr(saving, "MODEL_VERSION", saving.MODEL_VERSION + 1)
    unswap.Tracker.load(io.BytesIO(file.getvalue()), detections).save(again)
    loaded = unswap.Tracker.load(io.BytesIO(again.getvalue()), detections)
    assert loaded.outdated
    assert np.array_equal(loaded.tracks(), old.tracks())
    assert np.array_equal(loaded.draws.to_array().reshape(-1, len(truth)), models_own_draws(old))
    a, b = row_of(detections, truth, 1, 10), row_of(detections, truth, 1, 90)
    loaded.answer(a, b, "same")
    assert not loaded.outdated
    assert loaded.draws.p_same(a, b) == 1


def points(frame, position, **columns):
    return unswap.Detections(frame=np.array(frame), position=np.array(position, float), **columns)


DEGENERATE = {
    "one detection": (points([7], [[1, 2]]), 0),
    "a single frame": (points([3] * 5, np.arange(10).reshape(5, 2)), 0),
    "two detections": (points([1, 2], [[0, 0], [0, 0]]), 1),
    "identical points": (points(np.repeat(np.arange(10), 2), np.ones((20, 2))), 2),
    "a constant coordinate": (points(np.arange(50), [[t, 5] for t in range(50)]), 1),
    "every tenth frame": (points(np.arange(50) * 10, [[t, t] for t in range(50)]), 1),
    "huge gaps in frames": (points(np.r_[0:20, 10**12 : 10**12 + 20], [[t, 0] for t in range(40)]), None),
    "empty boxes": (points(np.arange(30), [[t, 0] for t in range(30)], size=np.zeros((30, 2))), None),
    "unusable scores": (points(np.arange(30), [[t, 0] for t in range(30)], score=np.tile([np.nan, np.inf, -3], 10)), 1),
    "unknown embeddings": (points(np.arange(30), [[t, 0] for t in range(30)], embedding=np.full((30, 3), np.nan)), 1),
}


@pytest.mark.parametrize("name", DEGENERATE)
@pytest.mark.parametrize("options", [{}, {"objects": 1}, {"model": exact.make_model()}, {"chains": 1}])
@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_degenerate_input_is_tracked(name, options):
    detections, expected_tracks = DEGENERATE[name]
    tracker = unswap.Tracker(detections, **options)
    assert_valid(tracker.tracks(), detections.frame)
    if not options and expected_tracks is not None:
        assert len(set(tracker.tracks()) - {0}) == expected_tracks
    for strategy in ("impact", "information", "random"):
        for question in tracker.questions(1, strategy):
            tracker.answer(question.a, question.b, "same")
    assert 0 <= tracker.outlook().accuracy <= 1
    assert not np.isnan(tracker.convergence().r_hat)
    assert all(doubt.first_frame <= doubt.last_frame for doubt in tracker.doubts())


def test_more_detections_in_a_frame_than_objects_leaves_the_rest_as_clutter():
    detections, truth = observe(lanes(4))
    tracks = unswap.Tracker(detections, objects=2).tracks()
    assert set(tracks) == {0, 1, 2}
    assert all(len(set(truth[tracks == track])) == 1 for track in (1, 2))
    assert (tracks > 0).mean() == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda d: unswap.Tracker(points(np.zeros(0), np.zeros((0, 2)))), "no detections"),
        (lambda d: points([1.5], [[0, 0]]), "detection 0: frame must be a whole number"),
        (lambda d: points([1, 2], [[0, 0], [np.nan, 0]]), "detection 1: position"),
        (lambda d: points([1, 2], [[0, 0], [0, -np.inf]]), "detection 1: position"),
        (lambda d: points([1, 2**53], [[0, 0], [0, 0]]), "detection 1: frame must be a whole number within"),
        (lambda d: replace(d, size=np.full((len(d), 2), -1)), "detection 0: width and height"),
        (lambda d: points([1, 2], [[0, 0]]), "position has 1 rows"),
        (lambda d: unswap.Tracker(d, objects=0), "objects must be"),
        (lambda d: unswap.Tracker(d, chains=1.5), "chains must be"),
        (lambda d: unswap.Tracker(d).answer(0, 99, "same"), "detection 99"),
        (lambda d: unswap.Tracker(d).answer(0, 1, "maybe"), "one of same"),
        (lambda d: unswap.Tracker(d).questions(strategy="best"), "strategy is one of"),
        (lambda d: unswap.Tracker(d, model=exact.make_model(dimensions=3)).sample(), "observes 3 coordinates"),
        (lambda d: replace(exact.make_model(), R=-np.eye(2)), "R must be symmetric and positive"),
    ],
)
def test_bad_input_gets_a_clear_error(attempt, message):
    with pytest.raises(unswap.InputError, match=message):
        attempt(DEGENERATE["two detections"][0])


def test_importing_the_library_loads_no_web_code_and_no_compiler():
    code = "import sys, unswap; print(sorted({'numba', 'fastapi', 'sqlalchemy', 'celery'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
