import csv
import re
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import httpx
import numpy as np
import pytest

import unswap_client
from tests.harness import Service, crossing_scene, new_project
from unswap_client import ApiError, Client, ClientError, JobFailed, Unreachable, find_recordings

SCENE = crossing_scene()


@pytest.fixture
def detections(tmp_path):
    (tmp_path / "detections.csv").write_bytes(SCENE.csv)
    return tmp_path / "detections.csv"


@pytest.fixture
def client(service):
    with Client(service.url, service.token) as client:
        yield client


@contextmanager
def faulty_proxy(service, fault):
    """Passes each request on, but spoils the first reply to each method and path."""
    seen = set()

    class Handler(BaseHTTPRequestHandler):
        def relay(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            reply = httpx.request(
                self.command, service.url + self.path, headers=dict(self.headers), content=body, timeout=120
            )
            spoil = (self.command, self.path) not in seen
            seen.add((self.command, self.path))
            if spoil and fault == "no reply":
                return
            self.send_response(502 if spoil and fault == "bad gateway" else reply.status_code)
            self.send_header("Content-Length", len(reply.content))
            self.end_headers()
            self.wfile.write(reply.content[: len(reply.content) // 2] if spoil else reply.content)

        do_GET = do_POST = relay

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, kwargs={"poll_interval": 0.05}).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}"
        finally:
            server.shutdown()


def test_the_readme_example_runs(service, detections, client):
    readme = (Path(__file__).parents[2] / "README.md").read_text()
    example = re.search(r"^## Scripts\n.*?^```python\n(.*?)^```", readme, re.DOTALL | re.MULTILINE)[1]
    assert len(example.splitlines()) <= 10
    environment = service.env | {"UNSWAP_URL": service.url}
    subprocess.run(
        [sys.executable, "-c", example], input=b"same\n" * 3, cwd=detections.parent, env=environment, check=True
    )
    assert next(client.videos()).answers == 3
    assert len(detections.with_name("tracks.csv").read_text().splitlines()) == 1 + len(SCENE.truth)


def test_an_answer_shows_in_the_export_and_can_be_withdrawn(client, detections, tmp_path):
    video, seen = client.upload(detections, objects=np.int64(2), name="<b>tank</b>"), []
    client.wait(video.job_id, progress=seen.append)
    assert (seen[-1].status, seen[-1].progress) == ("succeeded", 1)

    question = client.questions(video.id)[0]
    verdict = SCENE.verdict(question.a, question.b)
    answer = client.answer(video.id, question.a, question.b, verdict)
    client.wait(answer.job_id)
    client.export(video.id, tmp_path / "tracks.csv")
    with (tmp_path / "tracks.csv").open() as file:
        track = {int(row["detection"]): row["track"] for row in csv.DictReader(file)}
    assert (track[question.a] == track[question.b]) == (verdict == "same")
    assert "napari" in [export.format for export in client.exports(video.id)]

    client.wait(client.withdraw(video.id, answer.id))
    assert [each.withdrawn for each in client.answers(video.id)] == [True]
    assert (client.video(video.id).name, client.video(video.id).answers) == ("<b>tank</b>", 0)


@pytest.mark.parametrize("fault", ["no reply", "bad gateway", "cut short"])
def test_a_lost_reply_records_nothing_twice(service, client, detections, tmp_path, fault):
    project = new_project(service.client())
    with faulty_proxy(service, fault) as url, Client(url, service.token) as unlucky:
        video = unlucky.upload(detections, objects=2, project_id=project)
        answer = unlucky.answer(video.id, 0, 2, "same")
        unlucky.wait(answer.job_id)
        unlucky.export(video.id, tmp_path / "unlucky.csv")
    client.export(video.id, tmp_path / "direct.csv")
    assert [each.id for each in client.videos(project)] == [video.id]
    assert [each.id for each in client.answers(video.id)] == [answer.id]
    assert (tmp_path / "unlucky.csv").read_bytes() == (tmp_path / "direct.csv").read_bytes()


def test_a_post_without_a_key_is_not_repeated(service, client):
    with faulty_proxy(service, "no reply") as url, Client(url, service.token) as unlucky, pytest.raises(Unreachable):
        unlucky.request("POST", "/projects", json={"name": "made once"})
    assert [project.name for project in client.projects()].count("made once") == 1


def test_lists_run_over_pages(service, client, monkeypatch):
    monkeypatch.setattr("unswap_client.calling.PAGE_SIZE", 2)
    made = {new_project(service.client()) for _ in range(5)}
    assert made <= {project.id for project in client.projects()}


def test_refusals_carry_the_servers_reason(service, client, tmp_path):
    (tmp_path / "bad.csv").write_text("frame,x,y\n0,1,2\n1,oops,2\n")
    with pytest.raises(ApiError, match="line 3") as refusal:
        client.upload(tmp_path / "bad.csv")
    assert (refusal.value.status, refusal.value.code) == (422, "invalid")

    (tmp_path / "kept.csv").write_text("earlier work")
    with pytest.raises(ApiError, match="no such video"):
        client.export("absent?", tmp_path / "kept.csv")
    assert (tmp_path / "kept.csv").read_text() == "earlier work"

    with Client(service.url, "wrong") as stranger, pytest.raises(ApiError) as refusal:
        next(stranger.videos())
    assert refusal.value.status == 401


def test_waiting_times_out_and_reports_a_cancelled_job_and_a_stopped_server(detections, tmp_path):
    with Service(tmp_path, worker=False) as idle, Client(idle.url, idle.token, retry_seconds=0.3) as client:
        job_id = client.upload(detections).job_id
        with pytest.raises(TimeoutError, match="still queued"):
            client.wait(job_id, timeout=0.1)
        assert client.cancel(job_id).status == "cancelled"
        with pytest.raises(JobFailed, match="cancelled"):
            client.wait(job_id)
        assert [client.retry(job_id).id] == [job.id for job in client.jobs(status="queued")]
        idle.stop()
        with pytest.raises(Unreachable, match="Is the server running"):
            client.job(job_id)


@pytest.mark.parametrize(("url", "token"), [("localhost:8000", "t"), ("http://", "t"), ("http://localhost", "a\nb")])
def test_a_bad_address_or_token_is_refused_at_once(url, token):
    with pytest.raises(ClientError):
        Client(url, token)


def test_the_models_match_the_api(service):
    schemas = service.client().get(f"{service.url}/openapi.json").json()["components"]["schemas"]
    models = unswap_client.models.Record.__subclasses__()
    assert unswap_client.Video in models
    for model in models:
        always = {name for name, field in model.model_fields.items() if field.is_required()}
        name = {"Name": "PlacedName"}.get(model.__name__, model.__name__)
        assert always <= set(schemas[name]["required"]), model
        fullest = schemas[{"Edit": "Edited"}.get(name, name)]
        assert set(model.model_fields) <= set(fullest["required"]), model


@pytest.mark.parametrize(
    ("names", "pattern", "expected"),
    [
        ("a.csv a.mp4 b.csv c.avi notes.md ._a.csv", "*", {"a": "a.mp4", "b": None}),
        ("f1.mp4 f10.mp4 f10.csv f1_2.csv f1b.csv", "*", {"f10": "f10.mp4", "f1_2": None, "f1b": None}),
        ("m.mp4 m_b.mp4 mDLC_net.h5 m_b.mp4.slp", "*", {"mDLC_net": "m.mp4", "m_b.mp4": "m_b.mp4"}),
        ("one/det.txt one/gt.txt one/Film.MOV two/det.txt", "**/det.txt", {"one/det": "Film.MOV", "two/det": None}),
    ],
)
def test_detections_are_paired_with_their_videos(tmp_path, names, pattern, expected):
    for name in names.split():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    assert {each.name: each.media and each.media.name for each in find_recordings(tmp_path, pattern)} == expected
