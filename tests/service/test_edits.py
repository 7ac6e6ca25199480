"""Edits over REST and through the client."""

from itertools import combinations

import numpy as np
import pytest

from tests.harness import answer, invite, ok, tracks_of, upload, wait_for_job
from tests.service.editing import lanes_scene, shown
from unswap.edits import Edit, replay
from unswap_client import ApiError, Client
from unswap_server.review.colours import colours
from unswap_store import Store
from unswap_store.tables import Video

LANES = lanes_scene()
SWAP = {"kind": "swap", "track": 1, "other": 2, "first_frame": 40}
SWAPPED = np.where((LANES.frame >= 40) & np.isin(LANES.truth, (1, 2)), 3 - LANES.truth, LANES.truth)


@pytest.fixture
def lanes(api, project):
    return upload(api, LANES.csv, project_id=project)["id"]


@pytest.fixture
def url(lanes):
    return f"/videos/{lanes}"


def standing(api, url):
    return [(each["a"], each["b"]) for each in ok(api.get(f"{url}/answers", params={"withdrawn": False}))["items"]]


def test_a_swap_where_two_objects_touch_is_exact_twice_over_and_undone(api, video, scene):
    url, before = f"/videos/{video['id']}", tracks_of(api, video["id"])
    swapped = np.where((scene.frame >= 75) & (before > 0), 3 - before, before)
    swap = {"track_a": 1, "track_b": 2, "frame": 75}
    for route, body, expected in [("swaps", swap, swapped), ("swaps", swap, before)] + [
        ("answers/undo", None, tracks) for tracks in (swapped, before)
    ]:
        job_id = ok(api.post(f"{url}/{route}", json=body))["job_id"]
        assert shown(api, url).tolist() == expected.tolist()
        wait_for_job(api, job_id)
        assert tracks_of(api, video["id"]).tolist() == expected.tolist()
        assert ok(api.get(f"{url}/contradictions"))["items"] == []
    assert standing(api, url) == []


def test_withdrawing_a_swaps_answer_withdraws_the_swap(api, url):
    first, _ = ok(api.post(f"{url}/swaps", json={"track_a": 1, "track_b": 2, "frame": 40}))["items"]
    ok(api.delete(f"{url}/answers/{first['id']}"))
    assert (shown(api, url).tolist(), standing(api, url)) == (LANES.truth.tolist(), [])
    ok(api.post(f"{url}/answers/undo"))
    assert (shown(api, url).tolist(), len(standing(api, url))) == (SWAPPED.tolist(), 2)


def test_an_edit_overrides_anyones_answers_and_locks_and_says_so(any_service, api, project, lanes, url):
    across, before = (LANES.detection(1, 10), LANES.detection(1, 70)), (LANES.detection(1, 5), LANES.detection(1, 20))
    said = [answer(api, lanes, *pair, "same", wait=False) for pair in (across, before)]
    lock = ok(api.post(f"{url}/edits", json={"kind": "lock", "track": 2, "first_frame": 30, "last_frame": 50}))
    assert [each["locked"] for each in ok(api.get(f"{url}/timeline"))["tracks"]] == [[], [[30, 50]], []]

    annotator = invite(any_service, project)
    edit = ok(annotator.post(f"{url}/edits", json=SWAP))
    assert (edit["overridden_answers"], edit["overridden_edits"]) == ([said[0]["id"]], [lock["id"]])
    assert (edit["detections_changed"], standing(api, url)) == (100, [before])
    assert annotator.delete(f"{url}/edits/{lock['id']}").status_code == 403

    undone = ok(annotator.post(f"{url}/answers/undo"))
    assert (undone["kind"], undone["edit"], undone["restored"]) == ("edit", "swap", 1)
    assert (shown(api, url).tolist(), standing(api, url)) == (LANES.truth.tolist(), [across, before])


def test_an_earlier_edit_is_withdrawn_alone_and_can_come_back(api, lanes, url):
    pair = LANES.detection(1, 10), LANES.detection(1, 70)
    answer(api, lanes, *pair, "same", wait=False)
    swap = ok(api.post(f"{url}/edits", json=SWAP))
    ok(api.post(f"{url}/edits", json={"kind": "remove", "track": 3}))
    ok(api.delete(f"{url}/edits/{swap['id']}"))
    assert (shown(api, url).tolist(), standing(api, url)) == ((LANES.truth % 3).tolist(), [pair])

    wait_for_job(api, ok(api.post(f"{url}/answers/undo"))["job_id"])
    assert (shown(api, url).tolist(), standing(api, url)) == ((SWAPPED % 3).tolist(), [])
    assert [each["kind"] for each in ok(api.get(f"{url}/edits"))["items"]] == ["remove", "swap"]
    history = ok(api.get(f"{url}/history"))["items"]
    assert [(each["kind"], each["undone"], [at["frame"] for at in each["detections"]]) for each in history] == [
        ("edit_withdrawal", True, [39, 40]),
        ("edit", False, [0, 89]),
        ("edit", False, [39, 40]),
        ("answer", False, [10, 70]),
    ]
    for _ in range(2):
        ok(api.post(f"{url}/answers/undo"))
    assert (shown(api, url).tolist(), standing(api, url)) == (LANES.truth.tolist(), [pair])


def test_an_edit_sent_twice_is_made_once_and_one_of_tracks_that_have_moved_is_refused(api, url):
    key, seen = {"Idempotency-Key": "once"}, {"shown": [LANES.detection(1, 40), LANES.detection(2, 40)]}
    first, again = (ok(api.post(f"{url}/edits", json=SWAP | seen, headers=key)) for _ in range(2))
    assert first == again
    assert api.post(f"{url}/edits", json=SWAP | {"other": 3}, headers=key).status_code == 409
    assert api.post(f"{url}/edits", json=SWAP | seen).status_code == 409
    for bad in ({"other": 1}, {"other": 9}, {"last_frame": 3}, {"kind": "join"}, {"shown": [0]}, {"kind": "fix"}):
        assert api.post(f"{url}/edits", json=SWAP | bad).status_code == 422, bad
    assert shown(api, url).tolist() == SWAPPED.tolist()
    assert ok(api.get(f"{url}/history"))["total"] == 1


def test_only_what_a_person_removed_leaves_the_original_and_the_log_is_exported(any_service, api, lanes, url):
    ok(api.post(f"{url}/edits", json={"kind": "remove", "track": 3, "first_frame": 10, "last_frame": 19}))
    ok(api.post(f"{url}/edits", json=SWAP))
    assert len(api.get(f"{url}/tracks?format=original").text.splitlines()) == len(LANES.csv.splitlines()) - 10
    assert ok(api.get(f"{url}/detections?first=9&last=10"))["removed_from"].count(3) == 1

    store = Store(any_service.settings)
    with store.read() as db:
        source = store.source(db.get_one(Video, lanes))
    store.engine.dispose()
    log = [Edit.from_dict(each).mapped(source.rows) for each in ok(api.get(f"{url}/tracks?format=edits"))["edits"]]
    assert replay(source.detections, LANES.truth[1:], [], log).tolist() == tracks_of(api, lanes).tolist()


def test_names_stay_with_their_detections_and_a_person_chooses_where_two_meet(any_service, api, lanes, url):
    def placed():
        return {each.name: each.track for each in client.names(lanes)}

    with Client(any_service.url, any_service.token) as client:
        client.name(lanes, "Early", detection=LANES.detection(1, 5))
        client.name(lanes, "Late", detection=np.int64(LANES.detection(2, 80)))
        with pytest.raises(ApiError, match="Track 2 already has that name"):
            client.name(lanes, "Late", track=3)
        assert client.edit(lanes, "swap", 1, 2, first_frame=np.int64(40)).names_met == [["Early", "Late"]]
        assert client.name(lanes, "Early", detection=LANES.detection(1, 5)).frame == 5
        assert placed() == {"Early": 1}

        assert client.undo(lanes).kind == "name"
        assert placed() == {"Early": 1, "Late": 1}
        client.name(lanes, "Late", track=3)
        assert ok(api.post(f"{url}/answers/undo"))["kind"] == "edit"  # it passes over names unless asked
        assert (placed(), list(client.edits(lanes))) == ({"Early": 1, "Late": 3}, [])


def test_tracks_that_come_near_each_other_never_share_a_colour():
    # Eleven in a heap, which is more than the palette, and track 17 far from all.
    tracks = np.array([*range(1, 11), 2**31, 17])
    chosen = colours(tracks, np.array(list(combinations(range(11), 2))), tracks.tolist())
    assert [chosen[track] for track in tracks] == [*range(11), 0]


def test_a_new_track_beside_another_takes_a_colour_of_its_own(api, video):
    url = f"/videos/{video['id']}"
    for track in (2, *range(3, 9)):  # the ninth track meets the first, whose colour its number would give it
        edit = ok(api.post(f"{url}/edits?near=0", json={"kind": "split", "track": track, "first_frame": track}))
    assert [each["track"] for each in edit["moved"]] == [9]
    colour = {each["track"]: each["colour"] for each in ok(api.get(f"{url}/timeline"))["tracks"]}
    assert colour[9] != colour[1] == 0
