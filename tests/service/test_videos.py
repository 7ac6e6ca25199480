import gzip
import io
import json

import numpy as np
import pytest

from tests.harness import answer, ok, upload, wait_for_job, wait_until
from tests.harness.scenes import blank_footage, zipped
from unswap_store.reading import LARGE_BYTES, is_large

ODD_COLUMNS = b"when,across,down\n0,1.5,2.5\n1,2.5,3.5\n"
MAPPING = {"columns": {"frame": "when", "x": "across", "y": "down"}}


def stored_files(service):
    return {path for path in (service.data_dir / "files" / "videos").rglob("*") if path.is_file()}


def refusal(response, status):
    assert response.status_code == status, response.text
    return response.json()["error"]


@pytest.mark.parametrize(
    ("content", "fields", "words"),
    [
        (b"frame,x,y\n0,1,2\n1,banana,2\n", {}, ["line 3", "banana"]),
        (b"", {}, ["empty"]),
        (b"frame,x,y\n0,1,2\n", {"objects": "0"}, ["objects"]),
        (b"frame,x,y\n0,1,2\n", {"object": "2"}, ["object"]),
        (b"frame,x,y\n0,1,2\n", {"options": "{"}, ["JSON"]),
        (b"frame,x,y\n0,1,2\n", {"options": '{"anchor": "middle"}'}, ["anchor"]),
        (b"frame,x,y\n0,1,2\n", {"name": "a\0b"}, ["name"]),
    ],
)
def test_a_bad_upload_names_the_cause_and_stores_nothing(idle_service, content, fields, words):
    api = idle_service.client()
    before = ok(api.get("/videos"))["total"], stored_files(idle_service)
    error = refusal(api.post("/videos", files={"detections": content, "media": b"footage"}, data=fields), 422)
    assert all(word in error["message"] for word in words), error
    assert (ok(api.get("/videos"))["total"], stored_files(idle_service)) == before


def test_sizes_are_limited_whether_or_not_they_are_declared(idle_service, scene):
    api = idle_service.client()
    for files in ({"detections": bytes(100_001)}, {"detections": scene.csv, "media": bytes(200_001)}):
        assert refusal(api.post("/videos", files=files), 413)["code"] == "too_large"
    start = b'--x\r\nContent-Disposition: form-data; name="detections"; filename="a"\r\n\r\n'
    multipart, plain = {"Content-Type": "multipart/form-data; boundary=x"}, {"Content-Type": "application/json"}
    refusal(api.post("/videos", content=iter([start, *[bytes(100_000)] * 15]), headers=multipart), 413)
    refusal(api.post("/projects", content=bytes(2**20 + 1), headers=plain), 413)


def test_a_form_with_its_optional_inputs_left_empty_is_taken(idle_service, scene):
    files = {"detections": ("C:\\data\\tank 3.csv", scene.csv), "media": ("", b"")}
    video = ok(idle_service.client().post("/videos", files=files, data={"name": "", "objects": "", "first_frame": ""}))
    assert (video["name"], video["media"], video["settings"]["objects"]) == ("tank 3", None, None)


def test_an_upload_sent_twice_is_stored_once(idle_service, scene):
    api = idle_service.client()

    def send(content):
        return api.post("/videos", files={"detections": content}, headers={"Idempotency-Key": "tank-4"})

    first = ok(send(scene.csv))
    files, again = stored_files(idle_service), send(scene.csv)
    assert again.status_code == 202 and again.json() == first
    assert refusal(send(scene.csv + b"999,1,1\n"), 409)["code"] == "conflict"
    assert stored_files(idle_service) == files


@pytest.mark.parametrize("rows", [1, LARGE_BYTES // 10], ids=["small", "large"])
def test_unknown_columns_are_offered_for_mapping(service, rows):
    api = service.client()
    content = ODD_COLUMNS + b"".join(b"%d,3.5,4.5\n" % frame for frame in range(2, 2 + rows))
    error = refusal(api.post("/videos", files={"detections": content}), 422)
    assert (error["option"], error["columns"]) == ("columns", ["when", "across", "down"])
    assert upload(api, content, options=json.dumps(MAPPING), start=False)["detections"] == 2 + rows
    bad = api.post("/videos", files={"detections": content + b"5,x,1\n"}, data={"options": json.dumps(MAPPING)})
    assert f"line {4 + rows}" in refusal(bad, 422)["message"].replace(",", "")


def test_a_packed_file_counts_as_large_sooner(tmp_path):
    numbers = np.random.default_rng(0).integers(10**6, size=(30_000, 3))
    text = b"frame,x,y\n" + b"".join(b"%d,%d,%d\n" % tuple(row) for row in numbers)
    (tmp_path / "plain").write_bytes(text)
    (tmp_path / "packed").write_bytes(gzip.compress(text))
    assert is_large(tmp_path / "packed") and not is_large(tmp_path / "plain")


def test_normalised_boxes_take_their_scale_from_the_footage(idle_service):
    api = idle_service.client()
    labels = zipped({f"labels/clip_{frame}.txt": "0 0.5 0.5 0.1 0.2\n" for frame in (1, 2)})
    assert refusal(api.post("/videos", files={"detections": labels}), 422)["option"] == "image_size"
    video = upload(api, labels, media=blank_footage(2, (320, 200)), start=False)
    assert video["report"]["image_size"] == [320, 200]


def test_a_draft_can_be_read_again_and_does_no_work_until_it_is_started(api, scene):
    draft = upload(api, scene.csv, start=False, objects=2)
    url = f"/videos/{draft['id']}"
    assert (draft["status"], draft["job_id"], draft["report"]["detections"]) == ("draft", None, len(scene.truth))
    assert refusal(api.get(f"{url}/tracks"), 409)["code"] == "not_ready"
    refusal(api.post(f"{url}/answers", json={"a": 0, "b": 5, "answer": "same"}), 409)
    assert ok(api.patch(f"{url}/settings", json={"objects": 3, "strategy": "random"}))["job_id"] is None
    ok(api.put(f"{url}/reading", json={"columns": {"frame": "frame", "x": "y", "y": "x"}}))
    assert ok(api.get("/jobs", params={"video_id": draft["id"]}))["total"] == 0

    wait_for_job(api, ok(api.post(f"{url}/start"))["id"])
    _, x, y = scene.csv.splitlines()[1].split(b",")
    assert [float(value) for value in api.get(f"{url}/tracks").text.splitlines()[1].split(",")[3:]] == [
        float(y),
        float(x),
    ]
    refusal(api.put(f"{url}/reading", json={}), 409)


def test_a_new_object_count_fits_again_and_keeps_the_answers(api, video, scene):
    url, pair = f"/videos/{video['id']}", (scene.detection(1, 0), scene.detection(1, 60))
    answer(api, video["id"], *pair, "same")
    assert ok(api.patch(f"{url}/settings", json={"objects": 2}))["job_id"] is None

    job = wait_for_job(api, ok(api.patch(f"{url}/settings", json={"objects": 1}))["job_id"])
    after = ok(api.get(url))
    assert (job["kind"], after["job_id"]) == ("fit", job["id"])
    assert (after["result"]["tracks"], after["result"]["answers"]) == (1, 1)


def test_the_cap_on_time_gaps_is_in_seconds(api, video):
    url = f"/videos/{video['id']}"

    def longest_gap():
        questions = ok(api.get(f"{url}/questions"))["items"]
        return max((question["second"]["frame"] - question["first"]["frame"] for question in questions), default=0)

    def change(**settings):
        assert wait_for_job(api, ok(api.patch(f"{url}/settings", json=settings))["job_id"])["kind"] == "resample"

    change(max_gap_seconds=2, fps=3)
    assert longest_gap() <= 6
    change(fps=30)
    assert 6 < longest_gap() <= 60


def test_deleting_a_video_leaves_nothing(any_service, api, video):
    url, given = f"/videos/{video['id']}", answer(api, video["id"], 0, 50, "same", wait=False)
    assert api.delete(url).status_code == 204
    assert api.get(url).status_code == api.get(f"/jobs/{given['job_id']}").status_code == 404
    wait_until(lambda: not any(video["id"] in path.parts for path in stored_files(any_service)))


def test_lists_are_paged_newest_first(api, project, scene):
    ids = [upload(api, scene.csv, project_id=project, start=False)["id"] for _ in range(3)]
    page = ok(api.get("/videos", params={"project_id": project, "limit": 2, "offset": 1}))
    assert ([video["id"] for video in page["items"]], page["total"]) == ([ids[1], ids[0]], 3)


def test_every_listed_export_downloads_under_a_safe_name(api, video, scene):
    url = f"/videos/{video['id']}"
    ok(api.patch(url, json={"name": '../"魚"; <b>'}))
    exports = {each["format"]: each for each in ok(api.get(f"{url}/exports"))["items"]}
    assert {"csv", "original", "draws", "trajectories", "answers"} <= exports.keys()
    for key, export in exports.items():
        response = api.get(f"{url}/tracks", params={"format": key})
        assert response.status_code == 200 and response.content, (key, response.text)
        disposition = response.headers["content-disposition"]
        assert disposition.count('"') == 2 and "/" not in disposition and disposition.endswith(export["suffix"])
    draws = np.load(io.BytesIO(api.get(f"{url}/tracks?format=draws").content))["z"]
    assert draws.ndim == 3 and draws.shape[2] == len(scene.truth)
    assert "csv" in refusal(api.get(f"{url}/tracks?format=doc"), 422)["message"]


def test_exports_count_frames_from_the_footages_first_image(api, scene):
    video = upload(api, scene.csv, objects=2, first_frame=-10)
    napari = np.loadtxt(api.get(f"/videos/{video['id']}/tracks?format=napari").text.splitlines()[1:], delimiter=",")
    assert napari[:, 1].max() == scene.frame.max() + 10


def test_a_single_detection_is_tracked_and_leaves_nothing_to_ask(api):
    video = upload(api, b"frame,x,y\n7,1,2\n")
    questions = ok(api.get(f"/videos/{video['id']}/questions"))
    assert (video["status"], questions["items"], questions["stale"]) == ("ready", [], False)
