"""The paper's model, schedule and strategy, as settings of a video."""

import json

import pytest

from tests.harness import answer, crossing_scene, new_project, ok, upload, wait_for_job
from tests.harness.k33 import K33
from unswap.demo import k33
from unswap_client import Client

PAPER = {"schedule": "paper", "strategy": "trajectories"}


@pytest.fixture(scope="module")
def scene():
    return K33(k33.generate(3))


@pytest.fixture
def api(service):
    return service.client()


def refusal(response):
    assert response.status_code == 422, response.text
    return response.json()["error"]["message"]


def test_ten_simulated_answers_find_the_true_mode(api, project, scene):
    video = upload(api, scene.csv, model=scene.model_json, project_id=project, **PAPER)
    assert video["settings"]["model"] == scene.model.to_dict()
    assert scene.shares_on(api, video["id"]) == pytest.approx([1 / 24] * 24, abs=0.03)
    for _ in range(10):
        for best in ok(api.get(f"/videos/{video['id']}/questions"))["items"][:1]:
            answer(api, video["id"], best["a"], best["b"], scene.annotator.answer(best["a"], best["b"]))
    assert scene.shares_on(api, video["id"])[scene.true_mode] >= 0.9
    assert api.get(f"/videos/{video['id']}/modes").status_code == 404


def test_the_method_can_be_taken_up_and_left_with_the_answers_kept(service, api, project, scene, tmp_path):
    (tmp_path / "model.json").write_text(scene.model_json)
    (tmp_path / "k33.csv").write_bytes(scene.csv)
    with Client(service.url, service.token) as client:
        video = client.upload(tmp_path / "k33.csv", project_id=project, model=tmp_path / "model.json", schedule="paper")
        url, swap = f"/videos/{video.id}", {"kind": "swap", "track": 1, "other": 2, "first_frame": 20}
        wait_for_job(api, video.job_id)
        assert client.configure(video.id, model=scene.model.to_dict()) is None
        assert "no edits" in refusal(api.post(f"{url}/edits", json=swap))
        given = answer(api, video.id, 0, 116, scene.annotator.answer(0, 116), wait=False)

        # The edit comes while the tracks may still be those of the paper's schedule.
        jobs = [given["job_id"], client.configure(video.id, schedule="default", strategy="trajectories")]
        jobs.append(ok(api.post(f"{url}/edits", json=swap))["job_id"])
        assert "edits" in refusal(api.patch(f"{url}/settings", json={"schedule": "paper"}))
        assert "needs the paper's model" in refusal(api.patch(f"{url}/settings", json={"model": None}))
        jobs.append(client.configure(video.id, model=None, strategy="impact"))
        for job in jobs:
            wait_for_job(api, job)
        video = ok(api.get(url))
    assert (video["settings"]["model"], video["settings"]["schedule"], video["outdated"]) == (None, "default", False)
    assert video["result"]["revision"] == video["revision"] and len(ok(api.get(f"{url}/edits"))["items"]) == 1


def test_what_could_not_be_tracked_is_refused_and_nothing_is_stored(api, scene):
    project, model = new_project(api), scene.model.to_dict()
    line = {"H": [[1, 0]], "R": [[1]], "clutter_mean": [0], "clutter_cov": [[1]]}

    def send(csv=scene.csv, files=None, **fields):
        fields = {name: each if isinstance(each, str) else json.dumps(each) for name, each in fields.items()}
        files = {"detections": ("k33.csv", csv)} | (files or {})
        return api.post("/videos", files=files, data={"project_id": project, "start": False} | fields)

    for fields, complaint in [
        ({"model": "{"}, "JSON object"),
        ({"model": [1]}, "JSON object"),
        ({"model": model | {"G": 1}}, "no field 'G'"),
        ({"model": {"F": [[1]]}}, "lacks Q, H"),
        ({"model": model | {"p_detect": 10**400}}, "finite"),
        ({"model": model | {"R": [[1, 0], [0, -1]]}}, "positive definite"),
        ({"model": model | line}, "observes 1 coordinates"),
        ({"strategy": "trajectories"}, "needs the paper's model"),
        ({"schedule": "theirs"}, "schedule"),
        ({"schedule": "paper", "csv": crossing_scene(meetings=90).csv}, "up to 5,000 detections"),
    ]:
        assert complaint in refusal(send(**fields))
    assert not ok(api.get("/videos", params={"project_id": project}))["items"]
    assert ok(send(files={"model": ("model.json", scene.model_json)}))["settings"]["model"] == model
