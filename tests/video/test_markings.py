"""Animals with the same colours are told apart by their markings, and never by their place."""

from dataclasses import replace

import numpy as np
import pytest

import unswap
from tests.video import shoal
from tests.video.test_appearance import separation
from unswap.video import appearance, describe

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def spotted(tmp_path_factory):
    return shoal.film(tmp_path_factory.mktemp("shoal") / "video.mp4")


def tracked(animals):
    tracker = unswap.Tracker(
        replace(animals.detections, embedding=describe(animals.detections, animals.video)), objects=4
    )
    tracker.sample()
    return tracker


def test_markings_carry_identity_where_motion_cannot(spotted):
    tracker = tracked(spotted)
    assert spotted.share_right(tracker.tracks()) > 0.99
    assert tracker.recognition() > 0.9


@pytest.mark.parametrize("stained", [False, True])
def test_animals_that_differ_only_by_place_are_not_recognised(stained, tmp_path):
    assert tracked(shoal.film(tmp_path / "video.mp4", [shoal.SPOTS[0]] * 4, stained=stained)).recognition() is None


def test_boxes_do_as_well_as_points(spotted):
    boxes = replace(spotted.detections, size=np.full((len(spotted.who), 2), 32))
    assert separation(describe(boxes, spotted.video), boxes, spotted.who) > 0.99


def test_a_long_video_is_learnt_from_a_part_and_a_crowds_frames_are_thinned(spotted, monkeypatch):
    monkeypatch.setattr(appearance, "_MOST_EXAMPLES", 600)
    monkeypatch.setattr(appearance, "_PER_SECOND", 10)
    embedding = describe(spotted.detections, spotted.video, 1, (done := []).append)
    seen = np.isfinite(embedding[:, 0])
    assert seen.mean() == 0.5 and done == sorted(done)
    part = unswap.Detections(frame=spotted.detections.frame[seen], position=spotted.detections.position[seen])
    assert separation(embedding[seen], part, spotted.who[seen]) > 0.99


def test_what_is_no_single_body_is_unknown(spotted):
    frame, position = spotted.detections.frame, spotted.detections.position
    # A second detection on the first animal, and others on bare ground, far outside, and after the video's end.
    extra = [position[0] + 2, (160, 120), (1e14, -900), position[0]]
    odd = unswap.Detections(frame=np.r_[frame, 1, 2, 3, 9000], position=np.vstack([position, extra]))
    unknown = np.flatnonzero(np.isnan(describe(odd, spotted.video, 1)).any(axis=1))
    assert unknown.tolist() == [0, *range(len(frame), len(odd))]
