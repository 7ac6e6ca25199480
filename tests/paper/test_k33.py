"""The paper's scene, and its strategy on it."""

import numpy as np
import pytest

import unswap
from tests.harness.k33 import K33
from unswap.demo import k33
from unswap.paper import trajectory_information
from unswap.simulation import play


def test_each_mode_is_recognised_and_a_broken_track_is_on_none():
    scene = K33(k33.generate(1))
    frame, true = scene.detections.frame, k33.by_start(scene.detections, scene.annotator.identity)
    holders = k33.holders()[scene.true_mode][np.searchsorted(list(k33.MEETINGS), frame)]
    lane = (holders == true[:, None]).argmax(axis=1) + 1
    every = np.array([k33.follow(lane, frame, mode) for mode in k33.MODES])
    assert k33.mode_of(scene.detections, 7 - every).tolist() == list(range(24))
    assert k33.mode_of(scene.detections, np.where((true == 1) & (frame > 20), 4, true)) == k33.NO_MODE


def test_trajectories_asks_what_the_papers_estimator_rates_and_finds_the_true_mode():
    scene = K33(k33.generate(2))
    tracker = unswap.Tracker(scene.detections, model=scene.model)
    asked = tracker.questions(3, "trajectories")
    pairs = [(each.a, each.b) for each in asked]
    whole = trajectory_information(scene.detections, tracker.draws, scene.model, pairs, samples=1000)
    assert len(asked) == 3 and [each.information for each in asked] == pytest.approx(whole, abs=0.05)
    assert asked[0].information == max(each.information for each in asked) > 0.85
    short = tracker.questions(3, "trajectories", max_gap=9)
    assert short and all(scene.detections.frame[each.b] - scene.detections.frame[each.a] <= 9 for each in short)

    list(play(tracker, scene.annotator, 10, "trajectories"))
    assert scene.shares(tracker.draws.to_array())[scene.true_mode] >= 0.9


def test_trajectories_needs_the_papers_model():
    tracker = unswap.Tracker(k33.generate().detections)
    with pytest.raises(unswap.InputError, match="needs the paper's model"):
        tracker.questions(1, "trajectories")
