"""The identities that a file comes with: kept where they are right, mended where they are plainly wrong."""

import io
from dataclasses import replace

import numpy as np
import pytest

import unswap
from tests.library.scenes import answer_from_truth, lanes, meetings, observe, row_of, share_right

LANES, WHO = observe(lanes(3))
FRAME = LANES.frame


def swapped(truth, frame, start, first=1, second=2):
    later = frame >= start
    return np.select([later & (truth == first), later & (truth == second)], [second, first], truth)


def bounces():
    """Two objects that meet at speed and turn back, so that motion says they passed each other."""
    time = np.arange(120.0)
    return observe(np.array([np.column_stack([time, side * np.abs(time - 60)]) for side in (1, -1)]), noise=0.1)


def described(tracker):
    return [(change.kind, change.last_frame, set(change.identities), change.cause) for change in tracker.changes()]


@pytest.mark.parametrize("objects", [None, 2])
def test_right_identities_come_back_as_they_were_and_the_doubt_stays_in_the_draws(objects):
    detections, truth = observe(meetings())
    numbers = np.array([0, 70_000_001, 12])[truth]
    tracker = unswap.Tracker(replace(detections, identity=truth, identity_number=numbers), objects=objects)
    assert np.array_equal(tracker.tracks(), numbers)
    assert tracker.changes() == []
    assert 0.3 < tracker.draws.p_same(row_of(detections, truth, 1, 0), row_of(detections, truth, 1, 299)) < 0.99
    assert {70_000_001, 12} <= set(np.unique(tracker.draws.labels))


def test_a_file_outweighs_motion_that_mildly_disagrees():
    detections, truth = bounces()
    assert share_right(unswap.Tracker(detections).tracks(), truth) < 0.6
    assert np.array_equal(unswap.Tracker(replace(detections, identity=truth)).tracks(), truth)


@pytest.mark.parametrize("start", [20, 100, 180])
def test_a_plain_swap_is_mended_and_each_number_stays_with_the_object_that_had_it_first(start):
    tracker = unswap.Tracker(replace(LANES, identity=swapped(WHO, FRAME, start)))
    assert np.array_equal(tracker.tracks(), WHO)
    assert described(tracker) == [("swap", start, {1, 2}, "model")]


def test_identities_that_flicker_for_one_frame_are_mended():
    identity = swapped(swapped(WHO, FRAME, 90), FRAME, 91)
    assert np.array_equal(unswap.Tracker(replace(LANES, identity=identity)).tracks(), WHO)


def test_a_break_in_the_clear_is_joined():
    tracker = unswap.Tracker(replace(LANES, identity=np.where((WHO == 2) & (FRAME >= 80), 28, WHO)))
    assert np.array_equal(tracker.tracks(), WHO)
    assert described(tracker) == [("join", 80, {2, 28}, "model")]


def test_a_file_that_gives_a_new_id_after_every_gap_is_joined_up():
    paths = lanes(5, 400)
    for lane, path in enumerate(paths):
        path[(np.arange(400) + 13 * lane) % 70 >= 66] = np.nan
    detections, truth = observe(paths)
    identity = truth + 5 * ((detections.frame + 13 * (truth - 1)) // 70)
    assert np.array_equal(unswap.Tracker(replace(detections, identity=identity)).tracks(), truth)


def test_one_who_leaves_is_not_joined_to_another_who_arrives_there():
    paths = np.concatenate([lanes(3, 110, 200.0), np.full((2, 110, 2), np.nan)])
    paths[3, :50], paths[4, 56:] = (
        np.column_stack([x, np.full(len(x), 100)]) for x in (np.arange(50, 0, -1), np.arange(54))
    )
    detections, truth = observe(paths, size=40.0)
    assert np.array_equal(unswap.Tracker(replace(detections, identity=truth)).tracks(), truth)


def test_the_same_id_after_a_long_absence_stays_one_track():
    paths = lanes(3, 600)
    paths[0, 100:400], paths[0, 400:, 1] = np.nan, 500
    detections, truth = observe(paths)
    assert np.array_equal(unswap.Tracker(replace(detections, identity=truth)).tracks(), truth)


def test_questions_find_the_swap_at_a_meeting_and_the_change_is_put_down_to_the_answer():
    detections, truth = observe(meetings())
    tracker = unswap.Tracker(replace(detections, identity=swapped(truth, detections.frame, 150)), objects=2)
    answer_from_truth(tracker, truth, 5)
    clear = np.abs(detections.position[:, 1]) > 5
    assert np.array_equal(tracker.tracks()[clear], truth[clear])
    assert {(change.kind, change.cause) for change in tracker.changes()} == {("swap", "answer")}
    assert all(130 < change.last_frame < 170 for change in tracker.changes())


def test_what_a_person_checked_changes_only_by_an_answer():
    identity = swapped(WHO, FRAME, 100)
    tracker = unswap.Tracker(replace(LANES, identity=identity, checked=np.ones(len(WHO), bool)), objects=2)
    assert np.array_equal(tracker.tracks(), identity)
    tracker.answer(row_of(LANES, WHO, 1, 50), row_of(LANES, WHO, 1, 150), "same")
    assert np.array_equal(tracker.tracks(), WHO)
    tracker.set_answers([])
    assert np.array_equal(tracker.tracks(), identity)


def test_a_few_checked_poses_settle_the_meetings_between_them():
    detections, truth = observe(meetings())
    checked = detections.frame % 99 == 0
    tracks = unswap.Tracker(replace(detections, identity=truth * checked, checked=checked), objects=2).tracks()
    clear = np.abs(detections.position[:, 1]) > 5
    assert np.array_equal(tracks[clear], truth[clear])


@pytest.mark.parametrize(
    "blank",
    [(FRAME > 33) & (FRAME < 120), (FRAME > 60) & (FRAME < 90) & (WHO == 2), np.arange(len(WHO)) % 7 == 0, FRAME > 150],
)
def test_rows_that_lost_their_id_are_tracked(blank):
    tracker = unswap.Tracker(replace(LANES, identity=WHO * ~blank))
    assert np.array_equal(tracker.tracks(), WHO)
    assert {change.kind for change in tracker.changes()} == {"addition"}


def test_weak_rows_that_the_file_rejected_stay_out():
    rejected = (WHO == 3) | ((WHO == 2) & (FRAME % 40 > 30))
    tracker = unswap.Tracker(replace(LANES, identity=WHO * ~rejected, score=np.where(rejected, 0.7, 0.9)))
    assert np.array_equal(tracker.tracks(), WHO * ~rejected)
    assert tracker.warnings() == []


def test_a_track_of_one_detection_keeps_its_number():
    identity = np.where((WHO == 3) & (FRAME == 0), 9, WHO)
    far = replace(LANES, position=LANES.position + 400 * (identity == 9)[:, None], identity=identity)
    assert np.array_equal(unswap.Tracker(far).tracks(), identity)


def test_a_saved_tracker_keeps_its_trust_in_the_file():
    detections, truth = observe(meetings())
    detections, file = replace(detections, identity=swapped(truth, detections.frame, 150)), io.BytesIO()
    first = unswap.Tracker(detections, objects=2)
    first.save(file)
    second = unswap.Tracker.load(io.BytesIO(file.getvalue()), detections)
    assert answer_from_truth(first, truth, 6) == answer_from_truth(second, truth, 6)
    assert np.array_equal(first.tracks(), second.tracks())


def test_numbers_from_an_earlier_run_outrank_the_files():
    tracker = unswap.Tracker(replace(LANES, identity=WHO), previous_tracks=4 - WHO)
    assert np.array_equal(tracker.tracks(), 4 - WHO)
