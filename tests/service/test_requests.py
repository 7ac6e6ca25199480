"""Requests as scripts really send them."""

from tests.harness import ok, upload


def test_whole_floats_are_numbers_and_booleans_are_not(idle_service, scene):
    api = idle_service.client()
    url = f"/videos/{upload(api, scene.csv, wait=False)['id']}"
    assert ok(api.post(f"{url}/answers", json={"a": 1.0, "b": 12.0, "answer": "same"}))["b"] == 12
    assert api.post(f"{url}/answers", json={"a": 1.5, "b": 12, "answer": "same"}).status_code == 422
    assert api.patch(f"{url}/settings", json={"objects": True}).json()["error"]["field"] == "objects"
    assert ok(api.patch(f"{url}/settings", json={"use_appearance": False}))["settings"]["use_appearance"] is False


def test_json_sent_as_a_form_is_told_what_is_missing(idle_service):
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    response = idle_service.client().post("/projects", content=b'{"name": "a"}', headers=form)
    assert "Content-Type: application/json" in response.json()["error"]["message"]


def test_a_body_that_cannot_be_parsed_is_invalid(idle_service):
    api = idle_service.client()
    for body in (b"[" * 100_000, b"\xff\xfe", rb'{"name": "\ud800"}', rb'{"\ud800": 1}'):
        assert api.post("/projects", content=body, headers={"Content-Type": "application/json"}).status_code == 422
    assert api.post("/videos", content=b"junk", headers={"Content-Type": "multipart/form-data"}).status_code == 422


def test_a_second_detections_file_is_not_dropped_in_silence(idle_service, scene):
    response = idle_service.client().post("/videos", files=[("detections", scene.csv)] * 2)
    assert response.status_code == 422 and "one detections file" in response.text


def test_a_monitor_can_check_health_with_head(idle_service):
    assert idle_service.client("").head("/health").status_code == 200
