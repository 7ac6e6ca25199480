"""An edit does exactly what it says, and goes on holding."""

import io
import json

import numpy as np
import pytest

import unswap
from tests.library.scenes import answer_from_truth, lanes, meetings, observe, row_of
from unswap import edits

KINDS = ["swap", "split", "end", "join", "give", "remove", "restore", "lock"]


def reference(frame, tracks, removed, kind, track, other=None, first_frame=None, last_frame=None):
    """Each kind in plain words. `removed` lists rows with the track that they were removed from."""
    new, fresh = tracks.copy(), tracks.max() + 1
    frames_of = {number: set(frame[tracks == number]) for number in (track, other)}
    start = {number: min(frames, default=0) for number, frames in frames_of.items()}
    for row, (at, number) in enumerate(zip(frame, tracks, strict=True)):
        inside = (first_frame is None or at >= first_frame) and (last_frame is None or at <= last_frame)
        swapped = kind == "swap" and number in (track, other)
        given = kind == "give" and (number == track or (number == other and at in frames_of[track]))
        if inside and (swapped or given):
            new[row] = track + other - number
        elif number == track and ((kind == "split" and inside) or (kind == "end" and not inside)):
            new[row] = fresh
        elif kind == "join" and number in (track, other):
            new[row] = min((track, other), key=start.get)
        elif kind == "remove" and inside and number == track:
            new[row] = 0
        elif kind == "restore" and inside and number == 0 and (row, track) in removed:
            new[row] = track
    return new


def random_order(rng, frame, tracks):
    kind, numbers = str(rng.choice(KINDS)), np.unique(tracks[tracks > 0])
    track, other = rng.choice(numbers, 2).tolist()
    first, last = np.sort(rng.integers(-2, frame.max() + 3, 2)).tolist()
    order = {"kind": kind, "track": track} | ({"other": other} if kind in ("swap", "join", "give") else {})
    order |= {"first_frame": first} if kind not in ("join", "end") else {}
    return order | (
        {"last_frame": last} if kind == "end" or (kind not in ("join", "split") and rng.random() < 0.6) else {}
    )


@pytest.mark.parametrize("seed", range(12))
def test_edits_match_the_reference_and_undo_exactly(seed):
    rng = np.random.default_rng(seed)
    detections, tracks = observe(rng.normal(0, 3, (4, 60, 2)).cumsum(axis=1), seed, missed=0.3, clutter=5)
    log, history, removed = [], [tracks], set()
    for _ in range(60):
        order = random_order(rng, detections.frame, tracks)
        try:
            edit = edits.make(detections, tracks, **order, earlier=log)
        except unswap.InputError:
            continue
        assert edits.Edit.from_dict(json.loads(json.dumps(edit.to_dict()))) == edit
        expected = reference(detections.frame, tracks, removed, **order)
        removed |= {(row, order["track"]) for row in np.flatnonzero((expected == 0) & (tracks > 0))}
        tracks = edits.replay(detections, tracks, log, [*log, edit])
        assert np.array_equal(tracks, expected), order
        log, history = [*log, edit], [*history, tracks]
        if not tracks.any():
            break
    assert len(log) > 10
    for kept in range(len(log)):
        assert np.array_equal(edits.replay(detections, tracks, log, log[:kept]), history[kept])


def assert_draws_obey(tracker):
    labels, edit = tracker.draws.to_array(), tracker.edits[-1]
    for head, tail in (link for link in edit.after.links() if min(link) >= 0):
        assert ((labels[..., head] == labels[..., tail]) & (labels[..., head] > 0)).all()
    assert not labels[..., list(edit.after.clutter)].any()


@pytest.mark.parametrize(("seed", "objects"), [(0, 3), (1, None), (2, 3), (3, None)])
def test_edits_hold_through_answers_undos_restarts_and_refits(seed, objects):
    rng, (detections, _) = np.random.default_rng(seed), observe(lanes(3, 300))
    tracker, removed = unswap.Tracker(detections, objects=objects), set()
    history = [tracker.tracks()]
    for step in range(14):
        order = random_order(rng, detections.frame, history[-1])
        try:
            tracker.edit(**order)
        except unswap.InputError:
            continue
        history.append(reference(detections.frame, history[-1], removed, **order))
        removed |= {(row, order["track"]) for row in np.flatnonzero((history[-1] == 0) & (history[-2] > 0))}
        assert np.array_equal(tracker.tracks(), history[-1]), order
        assert_draws_obey(tracker)
        if step % 4 == 0:
            tracker.undo_edit()
            history.pop()
        elif step % 4 == 1:
            a, b = (int(np.flatnonzero(history[-1] == history[-1].max())[at]) for at in (0, -1))
            if a != b:
                tracker.answer(a, b, "same")
        elif step % 4 == 2:
            tracker.save(file := io.BytesIO())
            tracker = unswap.Tracker.load(io.BytesIO(file.getvalue()), detections)
        else:
            given = {"answers": tracker.answers, "edits": tracker.edits, "previous_tracks": tracker.tracks()}
            tracker = unswap.Tracker(detections, objects=objects, seed=step, **given)
        assert np.array_equal(tracker.tracks(), history[-1]), (step, order)
    assert len(history) > 3


def test_a_swap_where_two_animals_touch_holds_in_every_draw_and_after_more_answers():
    detections, truth = observe(meetings([True, False]))
    tracker = unswap.Tracker(detections, objects=2)
    before, a, b = tracker.tracks(), row_of(detections, truth, 1, 10), row_of(detections, truth, 1, 90)
    tracker.edit("swap", 1, 2, first_frame=50)
    together = before[a] != before[b]
    assert np.array_equal(tracker.tracks(), np.where((detections.frame >= 50) & (before > 0), 3 - before, before))
    assert tracker.draws.p_same(a, b) == together
    tracker.answer(row_of(detections, truth, 1, 110), row_of(detections, truth, 1, 190), "same")
    assert (tracker.tracks()[a] == tracker.tracks()[b]) == together


def test_undo_brings_back_the_tracks_the_doubt_and_the_answers_that_the_edit_overrode():
    detections, truth = observe(meetings([True, False]))
    tracker = unswap.Tracker(detections, objects=2)
    a, b, c = (row_of(detections, truth, 1, frame) for frame in (10, 90, 190))
    tracker.answer(a, b, "same")
    before = tracker.tracks()
    assert tracker.edit("swap", 1, 2, first_frame=50) == [unswap.Answer(a, b, "same")]
    assert tracker.edit("swap", 1, 2, first_frame=150) == []
    assert (tracker.answers, tracker.contradictions()) == ((), [])
    tracker.undo_edit()
    tracker.undo_edit()
    assert np.array_equal(tracker.tracks(), before)
    assert tracker.draws.p_same(a, b) == 1
    assert 0.1 < tracker.draws.p_same(b, c) < 0.9


def test_a_locked_stretch_is_not_asked_about_and_is_counted():
    detections, truth = observe(meetings())
    tracker = unswap.Tracker(detections, objects=2)
    before = tracker.tracks()
    for track in (1, 2):
        tracker.edit("lock", track, first_frame=0, last_frame=199)
    assert tracker.outlook().locked == pytest.approx(2 / 3, abs=0.01)
    asked = answer_from_truth(tracker, truth, 4)
    assert asked and all(detections.frame[question.b] > 199 for question in asked)
    assert np.array_equal(tracker.tracks()[detections.frame < 200], before[detections.frame < 200])


def test_an_edit_of_a_files_tracks_is_listed_as_a_change_and_is_not_taken_back():
    detections, truth = observe(lanes(3))
    tracker = unswap.Tracker(unswap.Detections(frame=detections.frame, position=detections.position, identity=truth))
    tracker.edit("swap", 1, 2, first_frame=100)
    tracker.edit("remove", 3, first_frame=150)
    edited = tracker.tracks()
    tracker.sample()
    assert np.array_equal(tracker.tracks(), edited)
    assert [(change.kind, change.cause) for change in tracker.changes()] == [("swap", "edit"), ("removal", "edit")]


@pytest.mark.parametrize(
    ("order", "message"),
    [
        ({"kind": "join", "track": 1, "other": 2}, "both in frame 0"),
        ({"kind": "swap", "track": 1, "other": 1}, "two different tracks"),
        ({"kind": "swap", "track": 1}, "needs a second track"),
        ({"kind": "swap", "track": 1, "other": 2, "first_frame": 999}, "neither track"),
        ({"kind": "split", "track": 9, "first_frame": 5}, "no track 9"),
        ({"kind": "split", "track": 1, "first_frame": 0}, "both sides"),
        ({"kind": "remove", "track": 1, "first_frame": 9, "last_frame": 3}, "after the last"),
        ({"kind": "remove", "track": 1, "other": 2}, "no meaning"),
        ({"kind": "restore", "track": 1}, "nothing to restore"),
        ({"kind": "paint", "track": 1}, "is one of"),
    ],
)
def test_an_edit_that_cannot_be_made_says_why(order, message):
    with pytest.raises(unswap.InputError, match=message):
        edits.make(*observe(lanes(2, 20)), **order)
