"""A project's table, and the job that exports it."""

import pytest

from tests.harness import crossing_scene, new_project, ok, upload, wait_for_job


def test_the_table_goes_by_need_and_adds_up_what_is_left(any_service):
    api = any_service.client()
    project, scene = new_project(api), crossing_scene(meetings=2)

    def add(name, **fields):
        return upload(api, scene.csv, name=name, objects=2, project_id=project, **fields)

    def table(**params):
        return ok(api.get(f"/projects/{project}/table", params=params))

    add("done", target=0.1)
    left = [
        add(name, target=target)["result"]["outlook"]["seconds_left"] for name, target in (("v2", 0.6), ("v10", 0.7))
    ]
    add("draft", start=False)
    assert [video["name"] for video in table()["items"]] == ["draft", "v10", "v2", "done"]
    assert [video["name"] for video in table(order="name", offset=1)["items"]] == ["draft", "v2", "v10"]
    first = table(order="newest", limit=1)
    assert (first["items"][0]["name"], first["total"], first["done"]) == ("draft", 4, 1)
    assert first["seconds_left"] == pytest.approx(sum(left))

    job = ok(api.post(f"/projects/{project}/bundles", json={"format": "statistics"}))
    wait_for_job(api, job["id"])
    rows = api.get(f"/projects/{project}/bundles/{job['id']}/file").text.splitlines()
    assert [row.split(",")[0] for row in rows[1::7]] == ["done", "v10", "v2"]


def test_a_cancelled_fit_comes_first_and_an_export_is_cancelled_and_retried(idle_service, scene):
    api = idle_service.client()
    project = new_project(api)
    assert api.post(f"/projects/{project}/bundles").status_code == 422
    upload(api, scene.csv, name="a", project_id=project, wait=False)
    ok(api.post(f"/jobs/{upload(api, scene.csv, name='b', project_id=project, wait=False)['job_id']}/cancel"))
    assert [video["name"] for video in ok(api.get(f"/projects/{project}/table"))["items"]] == ["b", "a"]

    job = ok(api.post(f"/projects/{project}/bundles", json={"format": "mot"}))["id"]
    ok(api.post(f"/jobs/{job}/cancel"))
    again = ok(api.post(f"/jobs/{job}/retry"))["id"]
    listed = ok(api.get(f"/projects/{project}/bundles"))["items"]
    assert [(each["job"]["id"], each["format"], each["ready"]) for each in listed] == [
        (again, "mot", False),
        (job, "mot", False),
    ]
    assert api.get(f"/projects/{project}/bundles/{again}/file").status_code == 404
