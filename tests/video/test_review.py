"""What the review screen is given."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest

from tests.harness import crossing_scene, ok, upload
from unswap import formats
from unswap.draws import Draws
from unswap_server.review import doubts, timeline, trajectories, window
from unswap_server.review.scene import VideoRows
from unswap_store.tracking import Tracking


@pytest.fixture(scope="module")
def tracked(service):
    api = service.client()
    path = f"/videos/{upload(api, crossing_scene().csv, objects=2)['id']}"
    exported = list(csv.DictReader(io.StringIO(api.get(f"{path}/tracks").text)))
    return lambda route, **params: ok(api.get(f"{path}/{route}", params=params)), exported


def test_a_window_holds_only_its_frames_and_agrees_with_the_export(tracked):
    get, exported = tracked
    shown = get("detections", first=10, last=20, step=5)
    assert shown["frame"] == [10, 10, 15, 15, 20, 20]
    assert [(float(exported[i]["x"]), int(exported[i]["track"])) for i in shown["id"]] == list(
        zip(shown["x"], shown["track"], strict=True)
    )
    assert get("detections", first=1000, last=2000)["id"] == []


def test_the_timeline_marks_the_doubts_that_are_listed(tracked):
    get, exported = tracked
    tracks, listed = get("timeline")["tracks"], get("doubts")["items"]
    assert sum(track["detections"] for track in tracks) == sum(row["track"] != "0" for row in exported)
    assert listed
    assert sorted((t["track"], *span[:2]) for t in tracks for span in t["doubts"]) == sorted(
        (doubt["track"], doubt["first_frame"], doubt["last_frame"]) for doubt in listed
    )
    assert all(int(exported[doubt["origin"]["detection"]]["frame"]) == doubt["origin"]["frame"] for doubt in listed)
    assert get("doubts", limit=1, offset=1)["items"] == listed[1:2]
    assert get("doubts", last=-1)["total"] == 0


def test_a_band_is_wide_where_identity_is_in_doubt(tracked):
    [path] = tracked[0]("trajectories", tracks="1,99", points=40)["items"]
    assert (path["track"], len(path["frame"])) == (1, 40)
    across = np.array(path["sd"])[:, 1]
    assert across.max() > 5 * across.min()


def scene_and_tracking(text, tracks):
    scene, tracks = VideoRows(formats.read(io.BytesIO(text.encode()))), np.array(tracks)
    draws = Draws(segment=np.arange(len(tracks)), labels=tracks[None, None])
    return scene, Tracking(
        id="", revision=3, tracks=tracks, confidence=np.ones(len(tracks)), draws=draws, doubts=[], model=None
    )


def test_disagreements_are_named_by_detection_id_where_the_file_has_empty_rows():
    rows = "frame,id,x,y\n0,7,1,1\n0,8,,\n1,7,1,1\n2,7,9,9\n3,8,9,9\n4,8,5,5\n5,8,9,9\n"
    scene, tracking = scene_and_tracking(rows, [1, 1, 2, 2, 0, 2])
    found = [doubts.disagreement(scene, tracking, *link) for link in doubts.disputed_links(scene, tracking).tolist()]
    assert [(d.kind, d.frame, d.before.detection, d.after.detection, d.p_same) for d in found] == [
        ("split", 2, 2, 3, 0),
        ("joined", 3, 3, 4, 1),
    ]
    assert [track.spans for track in timeline.timeline(scene, tracking).tracks] == [[(0, 1)], [(2, 3), (5, 5)]]


def test_a_crowded_window_is_cut_between_frames_and_always_advances(monkeypatch):
    scene, tracking = scene_and_tracking("frame,x,y\n" + "2,1,1\n" * 4 + "0,1,1\n1,1,1\n" * 2, [0] * 8)
    monkeypatch.setattr(window, "MAX_DETECTIONS", 3)
    pages = [window.window(scene, tracking, first, 9, 1, True) for first in range(3)]
    assert [(page.last, page.id) for page in pages] == [(0, [4, 6]), (1, [5, 7]), (2, [0, 1, 2, 3])]
    assert timeline.timeline(scene, tracking).tracks == []


def test_missing_keypoints_and_scores_are_null():
    source = scene_and_tracking("frame,x,y\n0,1,2\n", [1])[0].source
    posed = replace(source.detections, score=[np.nan], keypoints=[[[1, 2], [np.nan, np.nan]]])
    scene = VideoRows(replace(source, detections=posed))
    shown = window.window(scene, None, 0, 0, 1, True)
    assert (shown.score, shown.keypoints) == ([None], [[[1, 2], None]])
    assert (scene.object_size > 0, scene.speed) == (True, 0)


def test_thinning_keeps_the_ends_and_a_brief_doubt():
    width = np.ones(10_000)
    width[4321] = 9
    assert {0, 4321, 9999} < set(trajectories._thinned(width, 10).tolist())
