"""The target, the range of the estimate, and time: as REST, the client, the commands and the report give them."""

import pytest

from tests.harness import answer, crossing_scene, ok, upload, wait_for_job
from tests.ops.commands import unswap
from tests.service.test_report import Page
from unswap.advice import percent
from unswap_client import Client


def table(done):
    header, *rows = (line.split("\t") for line in done.stdout.splitlines())
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_new_target_changes_the_advice_with_no_new_fit(api, video):
    url, low = f"/videos/{video['id']}", video["result"]["outlook"]["accuracy_low"]
    assert video["settings"]["target"] == 0.95 and 0 < low <= video["result"]["outlook"]["accuracy"] < 0.95
    for target, done in ((low - 0.001, True), (low + 0.001, False)):
        assert (
            wait_for_job(api, ok(api.patch(f"{url}/settings", json={"target": target}))["job_id"])["kind"] == "resample"
        )
        now = ok(api.get(url))
        outlook, advice = now["result"]["outlook"], now["result"]["advice"]
        assert (outlook["done"], advice["tone"] == "good", outlook["seconds_left"] == 0) == (done,) * 3
        assert (outlook["accuracy_low"], now["job_id"]) == (low, video["job_id"])
    for bad in (0, 1, 95, "high"):
        assert api.patch(f"{url}/settings", json={"target": bad}).status_code == 422
    assert ok(api.patch(f"{url}/settings", json={"target": None}))["settings"]["target"] == low + 0.001


def test_progress_counts_the_time_on_the_answers_that_stood(api, video, scene):
    url, given = f"/videos/{video['id']}", []
    for frame, seconds in ((30, 10), (60, None), (90, 4.5)):
        given.append(
            answer(api, video["id"], scene.detection(1, 0), scene.detection(1, frame), "same", seconds=seconds)
        )
    wait_for_job(api, ok(api.put(f"{url}/answers/{given[2]['id']}", json={"answer": "unsure"}))["job_id"])
    wait_for_job(api, ok(api.delete(f"{url}/answers/{given[0]['id']}"))["job_id"])
    wait_for_job(api, ok(api.post(f"{url}/answers/undo"))["job_id"])
    assert [each["seconds"] for each in ok(api.get(f"{url}/progress"))["items"]] == [0, 10, 10, 14.5, 14.5, 4.5, 14.5]


def test_a_project_asks_last_about_a_video_that_is_done(api, project, scene):
    upload(api, crossing_scene(meetings=12).csv, objects=2, project_id=project, target=0.01)
    undone = upload(api, scene.csv, objects=2, project_id=project)
    asked = ok(api.post(f"/projects/{project}/questions/next", json={"count": 3}))["items"]
    assert [each["video_id"] for each in asked] == [undone["id"]] * 3


def test_the_client_the_commands_and_the_report_agree(any_service, api, project, scene, tmp_path):
    (tmp_path / "tank.csv").write_bytes(scene.csv)
    unswap(any_service, "upload", tmp_path, "--project", project, "--objects", 2, "--target", 0.7, "--wait")
    with Client(any_service.url, any_service.token) as client:
        (video,) = client.videos(project)
        (first,), (listed,) = (
            client.questions(video.id, 1),
            table(unswap(any_service, "questions", video.id, "--limit", 1)),
        )
        assert (listed["kind"], float(listed["seconds"])) == (first.kind, pytest.approx(first.seconds, abs=0.06))
        unswap(
            any_service,
            "answer",
            video.id,
            first.a,
            first.b,
            scene.verdict(first.a, first.b),
            "--seconds",
            90,
            "--wait",
        )
        for _ in range(30):
            if (outlook := client.video(video.id).result.outlook).audits:
                break
            (asked,) = client.questions(video.id, 1)
            client.wait(client.answer(video.id, asked.a, asked.b, scene.verdict(asked.a, asked.b), seconds=6).job_id)
    answers = ok(api.get(f"/videos/{video.id}/answers"))["items"]
    assert outlook.audits == 1 and [each["seconds"] for each in answers] == [6] * (len(answers) - 1) + [90]

    (row,) = table(unswap(any_service, "videos", "--project", project))
    assert row["estimated_right"] == f"{percent(outlook.accuracy_low)} to {percent(outlook.accuracy)}"
    assert 0 <= int(row["minutes_left"]) - outlook.seconds_left / 60 < 1
    rows = Page(api.get(f"/videos/{video.id}/tracks?format=report").text).rows
    assert rows["90% lower bound"] == [f"{percent(outlook.accuracy_low)}, against a target of 70%"]
    assert f"1 answered, of which {outlook.audits_failed} found" in rows["Audit"][0]


def test_an_estimate_is_never_rounded_up():
    assert [percent(share) for share in (0.94999, 0.95, 1)] == ["94.9%", "95.0%", "99.9%"]
