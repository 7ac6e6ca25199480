"""Settings, and whether the tracks reflect them."""

from tests.harness import ok, upload, wait_for_job


def change_and_cancel(api, url, **settings):
    job_id = ok(api.patch(f"{url}/settings", json=settings))["job_id"]
    assert ok(api.post(f"/jobs/{job_id}/cancel"))["status"] == "cancelled"
    return ok(api.get(url))


def test_a_cancelled_refit_leaves_the_tracks_out_of_date_until_the_setting_is_sent_again(api, project, scene):
    video = upload(api, scene.csv, objects=3, project_id=project)
    url = f"/videos/{video['id']}"
    assert not video["outdated"]
    assert change_and_cancel(api, url, objects=2)["outdated"]
    assert not change_and_cancel(api, url, objects=3)["outdated"]
    assert change_and_cancel(api, url, objects=1)["outdated"]

    wait_for_job(api, ok(api.patch(f"{url}/settings", json={"objects": 1}))["job_id"])
    video = ok(api.get(url))
    assert (video["outdated"], video["result"]["tracks"]) == (False, 1)
    assert ok(api.patch(f"{url}/settings", json={"objects": 1}))["job_id"] is None
