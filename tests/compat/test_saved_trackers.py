"""A tracker saved by a release opens as it was, and takes more answers."""

import io
from itertools import pairwise

import numpy as np
import pytest

import unswap
from tests.compat import seen


@pytest.fixture(params=["bare", "identities-and-embeddings"])
def name(request):
    return request.param


@pytest.fixture
def detections(release, name):
    with np.load(release.folder / f"{name}.detections.npz") as columns:
        return unswap.Detections(**columns)


@pytest.fixture
def tracker(release, name, detections):
    with (release.folder / f"{name}.tracker.npz").open("rb") as file:
        return unswap.Tracker.load(file, detections)


def test_it_has_its_tracks_and_draws_even_when_saved_again(release, name, detections, tracker):
    expected = release.read("reported")["trackers"][name]["seen"]
    assert seen.tracker(tracker) == expected
    assert tracker.questions()
    tracker.save(file := io.BytesIO())
    file.seek(0)
    assert seen.tracker(unswap.Tracker.load(file, detections)) == expected


def test_more_answers_join_the_old_ones_and_keep_the_numbers(release, name, detections, tracker):
    reported = release.read("reported")
    truth, before = np.array(reported["truth"]), tracker.tracks()
    marks = [int(np.flatnonzero((truth == 1) & (detections.frame == frame))[0]) for frame in (0, 30, 60, 90, 120, 149)]
    # The saved answers span the first two meetings, and these the rest.
    tracker.answer(marks[2], marks[3], "same")
    assert tracker.tracks()[marks[0]] == before[marks[0]]
    for a, b in pairwise(marks[3:]):
        tracker.answer(a, b, "same")
    assert len(set(tracker.tracks()[marks]) - {0}) == 1
    for a, b, verdict in reported["trackers"][name]["answers"]:
        assert tracker.draws.p_same(a, b) == pytest.approx(float(verdict == "same"), abs=0.1)
