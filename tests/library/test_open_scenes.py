"""Moving cameras, boxes that change shape, and objects that come and go."""

from dataclasses import replace

import numpy as np
import pytest

import unswap
from tests.library.scenes import lanes, observe, row_of, share_right
from unswap._core import links
from unswap._core.features import describe
from unswap._core.links import NONE
from unswap._core.scene import Scene
from unswap.target import clutter
from unswap.target.fitted import Fitter
from unswap.target.motion import adaptive, anchor, camera
from unswap.target.pairs import PairFactors


def true_links(detections, truth):
    scene = Scene(detections)
    return scene, links.from_labels(truth[scene.rows], scene.frame)


def fitted_to_truth(detections, truth):
    scene, tracking = true_links(detections, truth)
    fitter = Fitter(scene, describe(scene), capped=False)
    parameters = fitter.refit(fitter.first_guess(), tracking)
    return scene, parameters, fitter.weights(parameters)


def strollers(count=16, frames=200):
    rng = np.random.default_rng(0)
    homes = 90.0 * (np.array([divmod(number, 4) for number in range(count)]) - 1.5)
    return homes[:, None] + rng.normal(0, 0.3, (count, frames, 2)).cumsum(axis=1)


def filmed(paths, zoom=0.0, turn=0.0, shake=0.0):
    """Through a camera that jerks by so much in each frame."""
    jerks = np.random.default_rng(1).normal(size=(4, paths.shape[1])).cumsum(axis=1)
    flat = (paths @ [1, 1j]) * np.exp(zoom * jerks[0] + 1j * turn * jerks[1]) + shake * (jerks[2] + 1j * jerks[3])
    return np.stack([flat.real, flat.imag], axis=2)


@pytest.mark.parametrize(
    "jerks", [{"shake": 5}, {"zoom": 0.03}, {"turn": 0.03}, {"shake": 5, "zoom": 0.03, "turn": 0.03}]
)
def test_a_cameras_jerks_are_taken_out_and_break_no_track(jerks):
    detections, truth = observe(filmed(strollers(), **jerks), missed=0.05)
    scene, tracking = true_links(detections, truth)
    steady = camera.estimate(scene, scene.position, scene.obvious_links).steadied(scene.position, scene.slot)
    heads = np.flatnonzero(tracking != NONE)
    before, after = (np.abs(places[tracking[heads]] - places[heads]).mean() for places in (scene.position, steady))
    assert after < before / 3
    assert share_right(unswap.Tracker(detections).tracks(), truth) > 0.99


def test_objects_that_go_their_own_ways_show_no_camera():
    scene = Scene(observe(strollers())[0])
    assert camera.estimate(scene, scene.position, scene.obvious_links).is_still


def test_a_camera_that_always_advances_keeps_its_scale():
    time, rng = np.arange(3000), np.random.default_rng(0)
    paths = np.full((600, len(time), 2), np.nan)
    for number, path in enumerate(paths):
        ages = time[5 * number :][:80] - 5 * number
        path[5 * number :][:80] = np.exp(0.01 * ages)[:, None] * rng.uniform(-300, 300, 2)
    scene = Scene(observe(paths)[0])
    scale = np.abs(camera.estimate(scene, scene.position, scene.obvious_links).turn)
    assert 0.2 < scale[500:].min() <= scale[500:].max() < 0.6


@pytest.mark.parametrize("standing", [True, False])
def test_the_steady_point_of_a_box_is_found(standing):
    detections, truth = observe(lanes(3, spacing=200))
    size = np.column_stack([np.full(len(truth), 30), 80 + 15 * np.sin(detections.frame / 3 + truth)])
    centres = detections.position - standing * size * [0, 0.5]
    scene = Scene(replace(detections, position=centres, size=size))
    assert anchor.anchored(scene, scene.obvious_links) == pytest.approx(detections.position[scene.rows])


def test_with_full_recoil_a_walk_stays_near_home():
    axes = np.zeros((1, adaptive.AXIS_COLUMNS))
    axes[0, [adaptive.WANDER, adaptive.SPEED, adaptive.PERSISTENCE, adaptive.RECOIL]] = 2, 0.2, 5, 1
    # This is Ornstein and Uhlenbeck's process, whose variance levels off at wander · persistence / 2.
    for frames in (1.0, 7.0, 1000.0):
        assert adaptive.transition(axes, 0, frames)[2] == pytest.approx(5 * (1 - np.exp(-2 * frames / 5)))


def visitors(count=60, every=12, stay=80):
    """In turn, one walks to a door in the middle and one comes out of it, so that the count hardly changes."""
    rng, time = np.random.default_rng(0), np.arange(stay)
    paths = np.full((count, (count + 2) * every + stay, 2), np.nan)
    for visitor, path in enumerate(paths):
        heading, start = rng.uniform(0, 2 * np.pi), every * visitor + rng.integers(2 * every)
        walk = rng.normal(0, 12, 2) + 3 * time[:, None] * [np.cos(heading), np.sin(heading)]
        path[start : start + stay] = walk[:: 1 if visitor % 2 else -1]
    return observe(paths)


def test_arrivals_are_expected_at_a_busy_door():
    detections, truth = visitors()
    scene, _, weights = fitted_to_truth(detections, truth)
    log_arrive, firsts = weights.factors["log_arrive"], np.unique(truth[scene.rows], return_index=True)[1]
    elsewhere = (links.predecessors(scene.obvious_links) != NONE) & (np.linalg.norm(scene.position, axis=1) > 100)
    assert np.median(log_arrive[firsts[1::2]]) > np.median(log_arrive[elsewhere]) + 4 + np.log(10)


def test_in_a_steady_flow_those_who_leave_are_not_joined_to_those_who_come():
    detections, truth = visitors()
    tracks = unswap.Tracker(detections).tracks()
    assert len(np.unique(tracks[tracks > 0])) >= 56
    assert share_right(tracks, truth) > 0.9


def test_occlusions_are_not_taken_for_departures():
    paths = lanes(12, 600)
    for number, path in enumerate(paths):
        for start in range(40 + 5 * number, 560, 110):
            path[start : start + 15] = np.nan
    _, parameters, _ = fitted_to_truth(*observe(paths))
    assert parameters.events.departed.sum() < 2
    assert len(parameters.events.ends) >= 55


def test_departures_are_learnt_while_the_crowd_grows():
    paths = lanes(60, 1300)
    for number, path in enumerate(paths):
        path[: 20 * number] = np.nan
        if number % 3 == 0:
            path[20 * number + 40 :] = np.nan  # as the next but one arrives, so that the count never falls
    assert fitted_to_truth(*observe(paths))[1].events.departed.sum() == pytest.approx(20, abs=2)


def with_a_poster(score):
    """Three walkers, and a false box that never moves."""
    detections, truth = observe(np.concatenate([lanes(), np.full((1, 200, 2), [150.0, -70])]), size=20.0)
    return replace(detections, score=np.where(truth == 4, score, 0.9) + 0.01 * np.sin(detections.frame)), truth


def test_a_faint_track_is_asked_about_and_one_answer_removes_it():
    detections, truth = with_a_poster(0.5)
    tracker = unswap.Tracker(detections)
    assert tracker.tracks()[truth == 4].all()
    question = tracker.questions(1)[0]
    assert truth[question.a] == truth[question.b] == 4
    tracker.answer(question.a, question.b, "a_not_object")
    assert not tracker.tracks()[truth == 4].any()
    assert tracker.tracks()[truth != 4].all()
    tracker.set_answers([])
    assert tracker.tracks()[truth == 4].all()


def test_one_rejection_does_not_remove_a_strong_track():
    detections, truth = with_a_poster(0.9)
    tracker = unswap.Tracker(detections)
    tracker.answer(*(row_of(detections, truth, 4, frame) for frame in (50, 150)), "a_not_object")
    assert (tracker.tracks()[truth == 4] > 0).mean() > 0.9


def test_rejections_teach_what_a_score_is_worth():
    scene = Scene(with_a_poster(0.4)[0])
    features = describe(scene)
    weak = np.flatnonzero(features.strength < 0.6)

    def log_odds(log_same):
        answers = PairFactors(weak[:20], weak[:20], np.full(20, log_same))
        weights = clutter.fit_to_answers(clutter.prior(scene, features), features, answers)
        return (clutter._signs(features)[weak] @ weights.T).max(axis=1).mean()

    assert log_odds(-5.0) > log_odds(5.0) + 1
