"""What a file knows besides identities: classes, poses, areas and time."""

from dataclasses import replace

import numpy as np
import pytest

import unswap
from tests.library.scenes import lanes, meetings, models_own_draws, observe, row_of, share_right, with_poses
from unswap.draws import on_one_track


def chance_of_truth(detections, truth):
    drawn = models_own_draws(unswap.Tracker(detections, objects=2))
    return on_one_track(*(drawn[:, row_of(detections, truth, 1, frame)] for frame in (10, 290))).mean()


@pytest.mark.parametrize("objects", [None, 3, {0: 1, 1: 2}])
def test_one_class_never_goes_on_as_another(objects):
    detections, truth = observe(lanes(2))
    truth = np.where((truth == 1) & (detections.frame >= 100), 3, truth)
    tracker = unswap.Tracker(replace(detections, category=(truth > 1).astype(int)), objects=objects)
    assert share_right(tracker.tracks(), truth) == 1
    assert tracker.draws.p_same(row_of(detections, truth, 1, 99), row_of(detections, truth, 3, 100)) == 0


def test_labels_that_flicker_break_no_track_and_still_settle_meetings():
    detections, truth = observe(meetings())
    category = (truth == 1) ^ (np.random.default_rng(0).random(len(truth)) < 0.02)
    tracker = unswap.Tracker(replace(detections, category=category.astype(int)))
    assert set(tracker.tracks()) - {0} == {1, 2}
    assert chance_of_truth(replace(detections, category=category.astype(int)), truth) > 0.6


def test_each_class_can_have_its_own_number_of_objects():
    paths = lanes(3, 600)
    paths[[0, 2], 100:500] = np.nan
    paths[2, 500:, 1] += 900
    detections, truth = observe(paths)
    tracks = unswap.Tracker(replace(detections, category=(truth == 3).astype(int)), objects={1: 1}).tracks()
    assert len(set(tracks[truth == 3])) == 1
    assert len(set(tracks[truth < 3]) - set(tracks[truth == 3])) >= 2


def test_poses_tell_touching_animals_apart():
    detections, truth = observe(meetings())
    assert chance_of_truth(detections, truth) < 0.75
    assert chance_of_truth(with_poses(detections, heading=truth + detections.frame / 50), truth) > 0.95


def test_areas_tell_touching_objects_apart():
    detections, truth = observe(meetings())
    area = 100.0 * truth * np.random.default_rng(0).lognormal(0, 0.05, len(truth))
    assert chance_of_truth(replace(detections, area=area), truth) > 0.95


def test_poses_and_areas_that_are_noise_decide_nothing():
    (detections, truth), rng = observe(meetings()), np.random.default_rng(0)
    noisy = replace(with_poses(detections, rng.uniform(0, 7, len(truth))), area=rng.lognormal(0, 1, len(truth)))
    assert 0.25 < chance_of_truth(noisy, truth) < 0.75
    assert (unswap.Tracker(noisy).tracks() > 0).all()


def test_odd_poses_cost_an_animal_no_detections():
    (detections, truth), rng = observe(lanes(2, 300), noise=2.0), np.random.default_rng(0)
    turned = (truth == 1) & (detections.frame % 30 == 20)
    posed = with_poses(detections, truth + turned * rng.uniform(1, 5, len(truth)))
    area = rng.normal(100 * truth, 2) + turned * rng.uniform(50, 500, len(truth))
    assert share_right(unswap.Tracker(replace(posed, area=area)).tracks(), truth) == 1


def test_a_pose_made_of_two_animals_is_a_doubt():
    detections, truth = observe(lanes(2, spacing=40))
    detections = with_poses(detections, np.zeros(len(truth)))
    row, other = (row_of(detections, truth, who, 70) for who in (1, 2))
    detections.keypoints[row, 0] = detections.keypoints[other, 0]
    doubts = unswap.Tracker(detections).doubts()
    assert [(doubt.detection, doubt.first_frame) for doubt in doubts if doubt.kind == "mixed_pose"] == [(row, 70)]


@pytest.mark.parametrize("steps", [(5, 31), (31, 37)], ids=["sampled", "milliseconds"])
def test_frames_may_be_uneven_or_timestamps(steps):
    times = np.random.default_rng(0).integers(*steps, 80).cumsum()
    detections, truth = observe(lanes(4, times[-1] + 1, 200.0)[:, times] * [0.1, 1], missed=0.03)
    tracker = unswap.Tracker(replace(detections, frame=times[detections.frame]))
    assert share_right(tracker.tracks(), truth) == 1


def test_an_object_that_leaves_and_returns_is_new_if_the_setting_says_so():
    paths = lanes(3, 300, 100.0)
    paths[0, :, 0], paths[0, :, 1] = np.abs(np.arange(300) - 150) * 2 - 40, 50
    paths[0, 131:170] = np.nan
    detections, truth = observe(paths)
    ends = [row_of(detections, truth, 1, frame) for frame in (120, 180)]
    first_spans = [detections.frame[[q.a, q.b]] for q in unswap.Tracker(detections).questions() if truth[q.a] == 1]
    assert any(first < 150 < last for first, last in first_spans)
    tracker = unswap.Tracker(detections, returns=False)
    assert tracker.draws.p_same(*ends) == 0
    spans = [detections.frame[[question.a, question.b]] for question in tracker.questions() if truth[question.a] == 1]
    assert not any(first < 150 < last for first, last in spans)


@pytest.mark.parametrize(("objects", "warning"), [(1, "at least 4 objects"), (3, "too few"), (4, None), (None, None)])
def test_too_few_objects_is_warned_of(objects, warning):
    warnings = unswap.Tracker(observe(lanes(4))[0], objects=objects).warnings()
    assert [warning in text for text in warnings] == [True] if warning else warnings == []


def test_a_result_with_no_tracks_or_much_clutter_is_warned_of():
    scattered = unswap.Detections(frame=np.zeros(30, int), position=np.random.default_rng(0).uniform(0, 99, (30, 2)))
    assert unswap.Tracker(scattered).warnings()[0].startswith("No track was found")
    assert "on no track" in unswap.Tracker(observe(lanes(2), clutter=300)[0]).warnings()[0]
