"""The outlook allows for errors that the model is sure of, and says to stop only on evidence."""

import io
from dataclasses import replace

import numpy as np
import pytest

import unswap
from tests.library.scenes import answer_from_truth, lanes, meetings, observe, row_of, share_right
from unswap import Answer
from unswap._core.scene import Scene
from unswap.advice import advise
from unswap.answers.claims import Claims
from unswap.posterior.hazards import Hazards
from unswap.sampler import sites


def label(tracker):
    return advise(tracker.outlook(), questions=len(tracker.questions(1)), contradictions=0, warnings=[]).label


def secretly_swapped(frame=230):
    """Nothing in the detections shows that two objects trade lanes."""
    detections, lane = observe(lanes(3, 600))
    return detections, np.where((detections.frame >= frame) & (lane < 3), 3 - lane, lane)


def test_right_tracks_are_done_only_after_an_audit():
    detections, truth = observe(lanes(3, 600))
    tracker = unswap.Tracker(detections, objects=3)
    first = tracker.outlook()
    assert first.errors == 0 and first.accuracy_low < 0.8 and label(tracker) == "Worth answering"
    asked = []
    while not tracker.outlook().done:
        asked += answer_from_truth(tracker, truth, 1)
        assert len(asked) < 40
    outlook = tracker.outlook()
    assert outlook.audits == sum(question.kind == "audit" for question in asked) > 15
    assert 0.95 <= outlook.accuracy_low < outlook.accuracy and outlook.seconds_left == 0
    assert label(tracker) == "Fine to stop"
    assert first.seconds_left == pytest.approx(outlook.audits * asked[0].seconds, rel=0.3)

    refitted = unswap.Tracker(detections, objects=3, answers=tracker.answers)
    assert refitted.outlook().audits == outlook.audits
    tracker.target = 0.99
    assert not tracker.outlook().done

    doubted = unswap.Tracker(detections, objects=3, answers=[replace(one, reliability=0.6) for one in tracker.answers])
    assert doubted.outlook().audits == 0 and not doubted.outlook().done


@pytest.mark.slow
def test_the_audit_finds_an_error_that_no_draw_shows_and_halving_finds_its_place():
    detections, truth = secretly_swapped()
    tracker, kinds = unswap.Tracker(detections, objects=3), []
    assert share_right(tracker.tracks(), truth) < 0.8
    while not tracker.outlook().done:
        kinds += [question.kind for question in answer_from_truth(tracker, truth, 1)]
        assert tracker.outlook().accuracy_low <= share_right(tracker.tracks(), truth) and len(kinds) < 90
    assert tracker.outlook().audits_failed and "narrowing" in kinds
    assert share_right(tracker.tracks(), truth) >= 0.95


def test_a_saved_tracker_goes_on_narrowing():
    detections, truth = secretly_swapped()
    tracker, file = unswap.Tracker(detections, objects=3, fps=20, target=0.9), io.BytesIO()
    tracker.tracks()
    tracker.answer(row_of(detections, truth, 1, 10), row_of(detections, truth, 2, 590), "different", 4)
    tracker.save(file)
    loaded = unswap.Tracker.load(io.BytesIO(file.getvalue()), detections)
    assert "narrowing" in [question.kind for question in loaded.questions(20)]
    assert (loaded.questions(20), loaded.outlook()) == (tracker.questions(20), tracker.outlook())


def test_where_questions_cannot_prove_it_review_can():
    detections, _ = observe(lanes(2, 12))
    tracker = unswap.Tracker(detections, objects=2)
    assert label(tracker) == "Review the rest"
    for track in (1, 2):
        tracker.edit("lock", track)
    assert tracker.outlook().done


def test_a_video_too_short_to_audit_is_still_worth_answering_while_it_has_doubts():
    tracker = unswap.Tracker(observe(meetings((True,), period=30))[0], objects=2)
    assert tracker.outlook().seconds_left is None and label(tracker) == "Worth answering"


def test_the_draws_carry_confident_errors_but_never_against_an_answer():
    time = np.arange(600)
    weaving = np.array([np.column_stack([2.0 * time, sign * 30 * np.sin(time / 12)]) for sign in (1, -1)])
    detections, truth = observe(weaving, noise=0.5)
    tracker = unswap.Tracker(detections, objects=2)
    a, b = (row_of(detections, truth, 1, frame) for frame in (15, 585))
    assert share_right(tracker.tracks(), truth) > 0.99
    assert tracker.draws.p_same(a, b) < 0.98 and tracker.confidence().mean() < 0.995
    tracker.answer(a, b, "same")
    assert tracker.draws.p_same(a, b) == 1
    drawn = tracker.draws.to_array().reshape(-1, len(detections))
    assert all(np.unique([detections.frame[z > 0], z[z > 0]], axis=1).shape[1] == (z > 0).sum() for z in drawn)
    assert drawn.max() == 2


@pytest.mark.slow
@pytest.mark.parametrize("reliability", [0.55, 0.85])
def test_a_doubtful_answer_counts_for_its_odds(reliability):
    detections, truth = observe(meetings((True,)))
    tracker = unswap.Tracker(detections, objects=2)
    tracker.sample(150)
    a, b = (row_of(detections, truth, 1, frame) for frame in (10, 90))
    before = tracker.draws.p_same(a, b)
    assert 0.15 < before < 0.85
    bayes = before * reliability / (before * reliability + (1 - before) * (1 - reliability))
    tracker.set_answers([Answer(a, b, "same", reliability)])
    assert tracker.draws.p_same(a, b) == pytest.approx(bayes, abs=0.07)
    assert tracker.questions(1)[0].kind != "audit"
    tracker.set_answers([])
    assert tracker.draws.p_same(a, b) == pytest.approx(before, abs=0.08)
    tracker.set_answers([Answer(a, b, "same", reliability)] * 12)
    assert tracker.draws.p_same(a, b) == 1


def hazards_of(scene, tracks, swap, answers=(), forecast=None):
    return Hazards(scene, tracks, swap, Claims(scene, answers, None), forecast or {}, np.zeros(len(scene)))


def test_a_swap_with_a_short_track_puts_the_long_one_at_stake():
    """Track 1 ends at frame 100, where track 2, seen only briefly before, goes on for as long again."""
    frame = np.r_[0:100, 0:5, 100:200]
    scene = Scene(unswap.Detections(frame=frame, position=np.column_stack([frame, np.arange(205) >= 100])))
    swap = sites.make(sites.SWAP_AFTER, scene.index[[99]], scene.index[[104]])
    hazards = hazards_of(scene, np.where(scene.position[:, 1] == 0, 1, 2), swap)
    assert hazards.stake.sum() == pytest.approx(100 * hazards.hazard.sum())
    assert hazards.order[np.argmax(hazards.stake)] == scene.index[104]


def test_same_clears_a_hazard_cannot_tell_does_not_and_an_error_elsewhere_raises_it():
    frame = np.repeat(np.arange(100), 2)
    scene = Scene(unswap.Detections(frame=frame, position=np.column_stack([frame, np.arange(200) % 2])))
    tracks, swap = 1 + np.arange(200) % 2, sites.make(sites.SWAP_AFTER, np.array([100]), np.array([101]))

    def after(*answers):
        return hazards_of(scene, tracks, swap, answers, {(0, 3): 1.0}).hazard.sum()

    assert after(Answer(0, 198, "unsure")) == after() > 10 * after(Answer(0, 198, "same"))
    assert after(Answer(0, 3, "different")) > 1.3 * after()
