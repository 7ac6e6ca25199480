"""Steps over the REST API that fail with the server's own message."""

import uuid
from pathlib import Path

import numpy as np

from tests.harness.waiting import wait_until

PASSWORD = "correct horse"


def ok(response):
    assert response.is_success, f"{response.request.method} {response.url.path}: {response.status_code} {response.text}"
    return response.json() if response.content else None


def wait_for_job(api, job_id, status="succeeded"):
    """Wait for a job to end, and check how; `status=None` takes any ending."""

    def ended():
        job = ok(api.get(f"/jobs/{job_id}", params={"wait": 20}))
        return job["status"] not in ("queued", "running") and job

    job = wait_until(ended)
    assert status in (None, job["status"]), job
    return job


def upload(api, detections, *, media=None, filename="detections.csv", wait=True, **fields):
    """Upload bytes or a path, wait for the fit unless told not to, and return the video."""
    files = {"detections": _part(detections, filename)} | ({"media": _part(media, "video.mp4")} if media else {})
    video = ok(api.post("/videos", files=files, data=fields))
    if not wait or video["job_id"] is None:
        return video
    wait_for_job(api, video["job_id"])
    return ok(api.get(f"/videos/{video['id']}"))


def answer(api, video_id, a, b, verdict, *, wait=True, **fields):
    given = ok(api.post(f"/videos/{video_id}/answers", json={"a": a, "b": b, "answer": verdict, **fields}))
    if wait:
        wait_for_job(api, given["job_id"])
    return given


def tracks_of(api, video_id):
    """The track of each detection."""
    lines = api.get(f"/videos/{video_id}/tracks").raise_for_status().text.splitlines()
    return np.loadtxt(lines, delimiter=",", skiprows=1, usecols=2, dtype=int)


def new_project(api, name="A project"):
    return ok(api.post("/projects", json={"name": name}))["id"]


def invite(service, project_id, role="annotator", name=None):
    """A client with the API token of a new member, whose account is in its attribute `user`."""
    code = ok(service.client().post(f"/projects/{project_id}/invitations", json={"role": role}))["code"]
    browser = service.client("")
    account = {"code": code, "username": f"user-{uuid.uuid4().hex[:8]}", "password": PASSWORD, "name": name}
    user = ok(browser.post("/invitations/accept", json=account))
    token = ok(browser.post("/tokens", json={"name": "tests"}, headers={"X-Requested-With": "unswap"}))
    client = service.client(token["token"])
    client.user = user
    return client


def _part(content, name):
    return (content.name, content.read_bytes()) if isinstance(content, Path) else (name, content)
