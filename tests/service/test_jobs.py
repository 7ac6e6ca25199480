import json
import time
from concurrent.futures import ThreadPoolExecutor

from prometheus_client.parser import text_string_to_metric_families

from tests.harness import answer, ok, upload, wait_for_job, wait_until


def test_a_long_wait_lasts_until_the_job_ends(idle_service, scene):
    api = idle_service.client()
    url = f"/jobs/{upload(api, scene.csv, wait=False)['job_id']}"
    started = time.monotonic()
    assert ok(api.get(url, params={"wait": 0.3}))["status"] == "queued" and time.monotonic() - started >= 0.3
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(api.get, url, params={"wait": 60})
        ok(api.post(f"{url}/cancel"))
        assert ok(waiting.result())["status"] == "cancelled"


def test_cancelling_a_first_fit_ends_the_jobs_that_wait_on_it_and_loses_no_answer(idle_service, scene):
    api = idle_service.client()
    video = upload(api, scene.csv, wait=False)
    given = answer(api, video["id"], 0, 50, "same", wait=False)
    assert api.post(f"/jobs/{video['job_id']}/retry").status_code == 409

    ok(api.post(f"/jobs/{video['job_id']}/cancel"))
    wait_for_job(api, given["job_id"], status="cancelled")
    assert [ok(api.get(f"/videos/{video['id']}"))[key] for key in ("status", "answers")] == ["cancelled", 1]

    retry = ok(api.post(f"/jobs/{given['job_id']}/retry"))
    assert (retry["kind"], retry["status"]) == ("fit", "queued")
    assert ok(api.get("/jobs", params={"video_id": video["id"], "status": "queued"}))["items"] == [retry]


def test_footage_that_cannot_be_read_fails_only_its_own_job(api, scene):
    video = upload(api, scene.csv, media=b"not a video", objects=2)
    (job,) = ok(api.get("/jobs", params={"video_id": video["id"], "kind": "index"}))["items"]
    for job_id in (job["id"], None):
        failed = wait_for_job(api, job_id or ok(api.post(f"/jobs/{job['id']}/retry"))["id"], status="failed")
        video = ok(api.get(f"/videos/{video['id']}"))
        assert (video["status"], video["media"]["status"]) == ("ready", "failed")
        assert failed["error"] and video["media"]["error"] == failed["error"]


def test_ready_once_every_queue_has_a_worker(any_service):
    stranger = any_service.client("")
    wait_until(lambda: stranger.get("/ready").is_success)
    assert ok(stranger.get("/ready"))["workers"] == {"fit": 1, "resample": 1, "index": 1, "appearance": 1}


def test_not_ready_without_workers(idle_service):
    response = idle_service.client("").get("/ready")
    assert response.status_code == 503
    assert [response.json()[part] for part in ("ready", "database", "broker", "storage")] == [False, True, True, True]


def test_metrics_count_jobs_and_requests(idle_service, scene):
    api = idle_service.client()

    def value(name, **labels):
        samples = (
            each for family in text_string_to_metric_families(api.get("/metrics").text) for each in family.samples
        )
        return sum(sample.value for sample in samples if (sample.name, sample.labels) == (name, labels))

    def counts():
        uploads = value("unswap_request_seconds_count", operation="create_video", status="202")
        return uploads, value("unswap_jobs", kind="fit", status="queued")

    uploads, queued = counts()
    upload(api, scene.csv, wait=False)
    wait_until(lambda: counts() == (uploads + 1, queued + 1), timeout=30)
    assert value("unswap_job_wait_seconds", kind="fit") > 0


def test_each_request_is_logged_as_json_without_its_token(idle_service):
    request_id = idle_service.client().get("/me").headers["x-request-id"]
    line = wait_until(lambda: next((line for line in idle_service.log().splitlines() if request_id in line), None))
    assert {"event": "request", "path": "/api/v1/me", "status": 200, "user": "owner"}.items() <= json.loads(
        line
    ).items()
    assert idle_service.token not in line
