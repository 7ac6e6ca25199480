"""What a clip marks, given draws that are made by hand."""

import io

import numpy as np
import pytest

from unswap import formats
from unswap.draws import Draws
from unswap_server.media import guide
from unswap_server.media.clips import Planner
from unswap_server.review.scene import VideoRows

FPS, FRAMES = 30, 900
FRAME, LANE = np.divmod(np.arange(2 * FRAMES), 2)
TABLE = "frame,x,y\n" + "".join(f"{frame},{frame},{100 * lane}\n" for frame, lane in zip(FRAME, LANE, strict=True))
SCENE = VideoRows(formats.read(io.BytesIO(TABLE.encode())))
A, B = 2 * 30, 2 * 870  # both in the first lane


def swapping(chances, lost=range(0)):
    """The lanes trade objects at some frames, each with its chance. In `lost`, half the draws have only clutter."""
    rng, tracks = np.random.default_rng(0), np.tile(LANE, (200, 1))
    for frame, chance in chances.items():
        tracks ^= (rng.permutation(200) < 200 * chance)[:, None] & (frame <= FRAME)
    tracks += 1
    tracks[::2, np.isin(FRAME, lost)] = 0
    labels, segment = np.unique(tracks, axis=1, return_inverse=True)
    return Draws(segment.ravel(), labels[None])


def outline(found):
    return [(each.side, each.frames[0], each.frames[-1]) for each in found.marked]


def test_the_marks_stop_short_of_the_doubt_and_are_the_same_whichever_answer_is_likelier():
    found, *others = (guide.plan(SCENE, swapping({400: chance}), A, B, FPS) for chance in (0.5, 0.01, 0.3, 0.99))
    assert others == [found] * 3
    assert outline(found) == [("A", 30, 390), ("B", 409, 870)]
    assert {y for each in found.marked for _, y in each.positions} == {0}
    assert [(span.first, span.last) for span in found.doubts] == [(391, 408)]
    hurried = sum(span.last - span.first for span in found.hurried)
    assert (hurried / found.pace + 840 - hurried) / FPS < 3


def test_nothing_is_marked_between_two_doubts():
    assert outline(guide.plan(SCENE, swapping({300: 0.1, 500: 0.5}), A, B, FPS)) == [("A", 30, 290), ("B", 509, 870)]


def test_a_mark_goes_off_where_the_object_may_be_lost_and_comes_back_where_it_is_sure():
    found = guide.plan(SCENE, swapping({400: 0.5}, lost=range(100, 130)), A, B, FPS)
    assert outline(found) == [("A", 30, 90), ("A", 139, 390), ("B", 409, 870)]
    assert len(found.doubts) == 2 and len(found.hurried) == 3


@pytest.mark.parametrize(
    ("chance", "a", "b"), [(0, A, B), (1, A, B), (0.5, B, A), (0.5, A, A + 1), (0.5, 2 * 385, 2 * 415)]
)
def test_there_is_no_guide_if_it_would_be_the_answer_or_save_no_time(chance, a, b):
    assert guide.plan(SCENE, swapping({400: chance}), a, b, FPS) is None


def test_the_picture_holds_every_mark_even_one_that_strays():
    found = guide.plan(SCENE, swapping({200: 1, 400: 0.5}), A, B, FPS)
    left, top, right, bottom = Planner(SCENE, None, "").clip(A, B, FPS, found).region
    marks = np.concatenate([each.positions for each in found.marked])
    assert marks[:, 1].max() == 100 and (marks > (left, top)).all() and (marks < (right, bottom)).all()
