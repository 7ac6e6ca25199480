"""The fitted model, with no answers."""

from dataclasses import replace

import numpy as np
import pytest

import unswap
from tests.library.scenes import lanes, meetings, observe, row_of, share_right
from unswap._core.scene import Scene
from unswap.posterior import align, consensus
from unswap.posterior.segments import Segments
from unswap.target.pairs import PairFactors


@pytest.mark.parametrize("size", [None, 20.0])
def test_separate_objects_are_tracked_through_misses_and_clutter(size):
    detections, truth = observe(lanes(), missed=0.1, clutter=25, size=size)
    tracker = unswap.Tracker(detections)
    assert share_right(tracker.tracks(), truth) > 0.99
    assert (tracker.tracks()[truth == 0] == 0).mean() > 0.8
    assert tracker.outlook().errors < 0.5


def test_velocity_carries_identity_through_a_crossing():
    time = np.arange(-100.0, 101)
    detections, truth = observe(np.array([np.column_stack([time, slope * time, time / 2]) for slope in (1, -1)]))
    a, b = (row_of(detections, truth, 1, frame) for frame in (80, 120))
    assert unswap.Tracker(detections).draws.p_same(a, b) > 0.9


def test_an_ambiguous_meeting_is_in_doubt():
    detections, truth = observe(meetings([True]))
    tracker = unswap.Tracker(detections, objects=2)
    assert 0.25 < tracker.draws.p_same(*(row_of(detections, truth, 1, frame) for frame in (10, 90))) < 0.75
    assert any(doubt.first_frame < 50 < doubt.last_frame and len(doubt.outcomes) > 1 for doubt in tracker.doubts())
    assert tracker.outlook().errors > 0.5


def test_the_object_count_rejoins_an_object_that_was_away():
    paths = lanes(2, 600)
    paths[0, 100:500] = np.nan
    detections, truth = observe(paths)
    assert share_right(unswap.Tracker(detections, objects=2).tracks(), truth) > 0.99


def test_weak_duplicates_are_clutter():
    real, truth = observe(lanes(), size=30.0)
    copies = np.flatnonzero(real.frame % 20 < 12)
    detections = unswap.Detections(
        frame=np.r_[real.frame, real.frame[copies]],
        position=np.vstack([real.position, real.position[copies] + 4]),
        size=np.vstack([real.size, real.size[copies] * 0.8]),
        score=np.r_[np.full(len(real), 0.9), np.full(len(copies), 0.15)],
    )
    tracks = unswap.Tracker(detections).tracks()
    assert share_right(tracks[: len(real)], truth) > 0.99
    assert (tracks[len(real) :] == 0).mean() > 0.98


def test_a_half_hidden_object_keeps_its_weak_detections():
    detections, truth = observe(lanes(2, spacing=14), size=30.0)
    hidden = (truth == 2) & (detections.frame >= 80) & (detections.frame < 120)
    tracks = unswap.Tracker(replace(detections, score=np.where(hidden, 0.2, 0.9))).tracks()
    assert (tracks[hidden] == tracks[row_of(detections, truth, 2, 0)]).all()


def test_each_daughter_of_a_division_starts_a_track():
    rng, paths = np.random.default_rng(0), np.full((36, 160, 2), np.nan)
    for cell in range(12):
        split, home = 30 + 8 * cell, 300.0 * np.array(divmod(cell, 4))
        paths[3 * cell, :split] = home + rng.normal(0, 0.6, (split, 2)).cumsum(axis=0)
        for daughter, side in ((1, 1), (2, -1)):
            parting = side * np.minimum(3 + np.arange(160 - split) * 0.8, 25)[:, None]
            wander = rng.normal(0, 0.6, (160 - split, 2)).cumsum(axis=0)
            paths[3 * cell + daughter, split:] = paths[3 * cell, split - 1] + parting + wander
    detections, truth = observe(paths, noise=0.1)
    assert share_right(unswap.Tracker(detections).tracks(), truth) > 0.9


def test_appearance_settles_what_motion_cannot_and_lookalikes_do_no_harm():
    detections, truth = observe(
        np.concatenate([meetings([True, False, True, True]), lanes(2, 400) + np.array([0, 100])])
    )
    noise = np.random.default_rng(0).normal(0, 0.3, (len(truth), 5))
    a, b = (row_of(detections, truth, 1, frame) for frame in (10, 90))
    distinct = unswap.Tracker(replace(detections, embedding=np.eye(5)[truth] + noise), objects=4)
    alike = unswap.Tracker(replace(detections, embedding=noise), objects=4)
    assert distinct.draws.p_same(a, b) > 0.8
    assert 0.2 < alike.draws.p_same(a, b) < 0.8


def test_the_consensus_is_the_tracking_that_the_draws_agree_with_most():
    """Two tracks of three runs, each of which may be swapped."""
    frame = np.repeat(np.arange(30), 2)
    scene = Scene(unswap.Detections(frame=frame, position=np.column_stack([frame, np.arange(60) % 2])))
    usual, other, odd = [1, 2, 1, 2, 1, 2], [1, 2, 1, 2, 2, 1], [1, 2, 2, 1, 1, 2]
    labels = np.array([usual] * 5 + [other] * 4 + [odd] * 3, np.int32).T.copy()
    segments = Segments(frame // 10 * 2 + np.arange(60) % 2, labels)
    found = consensus.Consensus.of(segments, consensus.vote(scene, segments, PairFactors(), 2, None), 2)
    agreement = [
        (align.align(labels, segments.size, np.array(choice, np.int32), 2) == np.array(choice)[:, None]).mean()
        for choice in (usual, other, odd, [1, 2, 2, 1, 2, 1])
    ]
    assert found.confidence().mean() == pytest.approx(max(agreement))
