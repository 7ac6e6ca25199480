"""The demo is worth answering."""

from dataclasses import replace

import numpy as np
import pytest

import unswap
from unswap import formats
from unswap.demo import make_demo
from unswap.video import Video, describe, mismatches


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    return make_demo(tmp_path_factory.mktemp("demo"))


def true_identities(detections, truth):
    frame, identity, position = truth[:, 0], truth[:, 1].astype(int), truth[:, 2:4]
    distance = np.linalg.norm(detections.position[:, None] - position, axis=-1)
    distance[detections.frame[:, None] != frame] = np.inf
    return np.where(distance.min(axis=1) < 6, identity[distance.argmin(axis=1)], 0)


def share_right(tracks, identity):
    return sum(np.bincount(tracks[identity == fish])[1:].max() for fish in range(1, 7)) / (identity > 0).sum()


def test_the_detections_sit_on_the_fish(demo):
    truth = np.loadtxt(demo.truth, delimiter=",", skiprows=1)
    with Video(demo.video) as video:
        assert mismatches(formats.read(demo.detections).detections, video.index, demo.first_frame) == []
        water = np.median(video.pixels(0), axis=(0, 1))
        for frame, _, x, y, *_ in truth[::40].round().astype(int):
            assert np.abs(video.pixels(frame)[y - 3 : y + 4, x - 3 : x + 4] - water).max() > 60


def test_even_with_appearance_it_takes_answers_to_get_the_tracks_right(demo):
    detections = formats.read(demo.tracked).detections
    identity = true_identities(detections, np.loadtxt(demo.truth, delimiter=",", skiprows=1))
    assert share_right(detections.identity, identity) < 0.8
    tracker = unswap.Tracker(replace(detections, embedding=describe(detections, demo.video)), objects=demo.objects)
    tracker.sample()
    assert share_right(tracker.tracks(), identity) < 0.9
    assert sum(question.information > 0.3 for question in tracker.questions(10)) >= 4
    for _ in range(25):
        for question in tracker.questions(1):
            a, b = identity[[question.a, question.b]]
            verdict = "a_not_object" if not a else "b_not_object" if not b else "same" if a == b else "different"
            tracker.answer(question.a, question.b, verdict)
    assert share_right(tracker.tracks(), identity) > 0.97
