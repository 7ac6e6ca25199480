"""What a result says about itself: its changes, warnings and advice; and the settings and exports that go with it."""

import csv
import io
import json

import numpy as np
import pytest

from tests.harness import answer, ok, tracks_of, upload, wait_for_job
from unswap import formats
from unswap_client import Client

FRAMES, SWAP = 60, 40


def two_lanes(first, second, *, missing=(), column="track", swap=SWAP):
    """Two objects far apart, whose labels are traded from the frame `swap` on."""
    rng, lines = np.random.default_rng(0), [f"frame,x,y,{column}"]
    for frame in range(FRAMES):
        for lane, label in enumerate((first, second) if frame < swap else (second, first)):
            x, y = rng.normal((50 + 3 * frame, 100 + 200 * lane), 0.3)
            if lane or frame not in missing:
                lines.append(f"{frame},{x:.2f},{y:.2f},{label}")
    return "\n".join([*lines, ""]).encode()


@pytest.fixture
def api(service):
    with service.client() as client:
        yield client


def table(api, video, **params):
    return list(csv.DictReader(api.get(f"/videos/{video['id']}/tracks", params=params).raise_for_status().iter_lines()))


@pytest.mark.parametrize("names", [("resident", "intruder"), ("2000000000", "7")])
def test_a_mended_swap_is_told_alike_by_the_api_the_client_and_the_exports(service, api, names):
    video = upload(api, two_lanes(*names), objects=2)
    url = f"/videos/{video['id']}"
    answer(api, video["id"], 2 * SWAP - 2, 2 * SWAP, "same")
    (change,) = ok(api.get(f"{url}/changes"))["items"]
    assert (change["kind"], change["first_frame"], change["last_frame"]) == ("swap", SWAP - 1, SWAP)
    assert change["identities"] == change["names"] == list(names)
    assert change["description"] == f"Swapped {names[0]} and {names[1]}"
    assert (change["first"]["detection"], change["last"]["detection"]) == (2 * SWAP - 2, 2 * SWAP + 1)
    assert ok(api.get(url))["result"]["changes"] == 1
    assert ok(api.get(f"{url}/changes", params={"first": SWAP + 1}))["total"] == 0
    assert ok(api.get(f"{url}/changes", params={"offset": 1}))["items"] == []

    assert tracks_of(api, video["id"]).tolist() == change["tracks"] * FRAMES
    assert {each["track"] for each in ok(api.get(f"{url}/timeline"))["tracks"]} == set(change["tracks"])
    assert [row["name"] or row["track"] for row in table(api, video, format="csv-confidence")] == [*names] * FRAMES
    for export in ok(api.get(f"{url}/exports"))["items"]:
        content = api.get(f"{url}/tracks", params={"format": export["format"]}).raise_for_status().content
        assert len(content) < 10**6
        if export["format"] in ("original", "sleap", "deeplabcut", "deeplabcut-h5", "trackmate"):
            again = formats.read(io.BytesIO(content))
            lanes = zip(again.detections.position[:, 1] > 200, again.detections.identity, strict=True)
            assert {(int(lane), again.identity_names[k - 1]) for lane, k in lanes} == {
                (lane, f"individual{name}" if name.isdigit() and "deeplabcut" in export["format"] else name)
                for lane, name in enumerate(names)
            }, export

    ok(api.put(f"{url}/names", json={"detection": 0, "name": "=Ada"}))
    (row,) = table(api, video, format="changes")
    assert (row["names"], row["identities"]) == (f"'=Ada; {names[1]}", "; ".join(names))
    with Client(service.url, service.token) as client:
        assert [each.names for each in client.changes(video["id"])] == [["=Ada", names[1]]]


@pytest.mark.parametrize("unfit", [0, 2**31 - 1])
def test_an_id_that_cannot_number_a_track_is_its_name_and_new_tracks_stay_small(api, unfit):
    url = f"/videos/{upload(api, two_lanes(unfit, 7, swap=FRAMES))['id']}"
    wait_for_job(api, ok(api.post(f"{url}/edits", json={"kind": "split", "track": 7, "first_frame": 30}))["job_id"])
    shown = {each["track"]: each["name_in_file"] for each in ok(api.get(f"{url}/timeline"))["tracks"]}
    assert shown == {1: str(unfit), 7: None, 8: None}
    assert [each["kind"] for each in ok(api.get(f"{url}/changes"))["items"]] == ["split"]


def test_too_few_objects_are_warned_of_and_nothing_vouches_for_the_tracks(api):
    video = upload(api, two_lanes("", "", column="note"), objects=1)
    url, result = f"/videos/{video['id']}", video["result"]
    assert "too few" in result["warnings"][0] and result["warnings"][0] in result["advice"]["text"]
    assert (result["advice"]["tone"], result["outlook"]["accuracy"], result["changes"]) == ("bad", 0, None)
    assert ok(api.get(f"{url}/progress"))["items"] == []

    wait_for_job(api, ok(api.patch(f"{url}/settings", json={"objects": 2}))["job_id"])
    result = ok(api.get(url))["result"]
    assert (result["warnings"], result["advice"]["label"]) == ([], "Worth answering")  # until it is audited


def test_objects_are_counted_by_class_or_in_all_but_not_both(api):
    detections = two_lanes("sheep", "dog", column="class", swap=FRAMES)
    video = upload(api, detections, objects_by_class=json.dumps({"sheep": 1, "dog": 1}), returns=False)
    url = f"/videos/{video['id']}"
    assert ok(api.get(f"{url}/classes"))["items"] == ["sheep", "dog"]
    assert (video["result"]["tracks"], video["settings"]["returns"]) == (2, False)

    for bad in ({"objects_by_class": {"cat": 1}}, {"objects_by_class": {"dog": 1}, "objects": 2}):
        assert api.patch(f"{url}/settings", json=bad).status_code == 422
    for bad in ('{"cat": 1}', '{"dog": 0}', "dog=1"):
        assert api.post("/videos", files={"detections": detections}, data={"objects_by_class": bad}).status_code == 422
    for given, expected in (({"objects": 2}, (2, None)), ({"objects_by_class": {"dog": 1}}, (None, {"dog": 1}))):
        saved = ok(api.patch(f"{url}/settings", json=given))
        assert (saved["settings"]["objects"], saved["settings"]["objects_by_class"]) == expected
        assert wait_for_job(api, saved["job_id"])["kind"] == "fit"


def test_gaps_are_filled_only_if_asked_and_only_where_that_can_be_marked(api):
    video = upload(api, two_lanes(1, 2, missing=(10, 11, 30, 31, 32), swap=FRAMES), objects=2)
    assert "seen" not in table(api, video)[0]
    assert [row["frame"] for row in table(api, video, fill_gaps=2) if row["seen"] == "0"] == ["10", "11"]
    for export in ok(api.get(f"/videos/{video['id']}/exports"))["items"]:
        reply = api.get(f"/videos/{video['id']}/tracks", params={"format": export["format"], "fill_gaps": 2})
        assert reply.status_code == (200 if export["fills_gaps"] else 422)
