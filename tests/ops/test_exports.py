"""An export holds the answers already given, in the format that its name says, and never swells the API."""

import threading
from pathlib import Path

import psutil
import pytest

from tests.harness import Service, answer, crossing_scene, ok, upload, wait_for_job
from tests.ops.commands import unswap
from unswap_client import Client, ClientError, JobFailed
from unswap_client.suffixes import format_for
from unswap_store import isolated

SCENE = crossing_scene(meetings=1)
OFFERED = {"original": ".h5", "csv": ".csv", "mot": ".txt", "sleap": ".slp", "cvat": ".xml", "trackmate": ".xml"}


@pytest.fixture
def client(service):
    with Client(service.url, service.token) as client:
        yield client


@pytest.fixture
def video(service):
    return upload(service.client(), SCENE.csv, objects=2)["id"]


def track_of(path):
    return [line.split(",")[2] for line in path.read_text().splitlines()[1:]]


def test_an_export_holds_the_answer_just_given(service, client, video, tmp_path):
    a, b = SCENE.detection(1, 0), SCENE.detection(1, 29)
    for revision, verdict in [(1, "different"), (3, "same")]:
        given = client.answer(video, a, b, verdict)
        exported = client.export(video, tmp_path / "tracks.csv")
        assert (exported.format, exported.revision, exported.stale) == ("csv", revision, False)
        tracks = track_of(tmp_path / "tracks.csv")
        assert (tracks[a] == tracks[b]) == (verdict == "same")
        client.withdraw(video, given.id)
    headers = service.client().get(f"/videos/{video}/tracks").headers
    assert (headers["Unswap-Revision"], headers["Unswap-Stale"]) == ("4", "false")


def test_answers_that_are_not_being_taken_in_are_never_left_out_silently(tmp_path):
    with Service(tmp_path, worker=False) as idle, Client(idle.url, idle.token) as client:
        api, path, worker = idle.client(), tmp_path / "tracks.csv", idle.start_worker("--queue", "fit")
        video = upload(api, SCENE.csv, objects=2, wait=False)["id"]
        assert client.export(video, path).revision == 0  # having waited for the first fit
        worker.terminate()
        worker.wait()

        job = answer(api, video, 0, 2, "same", wait=False)["job_id"]
        assert api.get(f"/videos/{video}/tracks").headers["Unswap-Stale"] == "true"
        assert client.export(video, path, wait=False).stale
        assert not client.export(video, tmp_path / "answers.csv", "answers").stale
        said = unswap(idle, "export", video, "-o", path, "--no-wait").stderr
        assert "revision 0" in said and "not in these tracks" in said
        with pytest.raises(TimeoutError):
            client.export(video, path, timeout=0.1)
        client.cancel(job)
        with pytest.raises(JobFailed, match="cancelled"):
            client.export(video, path)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("x.csv", "csv"),
        ("x.txt", "csv"),
        ("x", "csv"),
        ("x.SLP", "sleap"),
        ("x.h5", "original"),
        ("x.hdf5", "original"),
    ],
)
def test_the_suffix_chooses_the_format(name, expected):
    assert format_for(Path(name), "fish.hdf5", OFFERED) == expected


@pytest.mark.parametrize(("name", "listed"), [("x.xml", "cvat or trackmate"), ("x.docx", r"sleap \(\.slp\)")])
def test_a_suffix_of_no_one_format_is_refused_with_the_choices(name, listed):
    with pytest.raises(ClientError, match=listed):
        format_for(Path(name), "fish.hdf5", OFFERED)


def test_the_client_and_the_commands_follow_that_rule(service, client, video, tmp_path):
    assert client.export(video, tmp_path / "x.slp").format == "sleap"
    assert "as sleap, at revision 0" in unswap(service, "export", video, "-o", tmp_path / "y.slp").stderr
    assert {path.read_bytes()[:4] for path in tmp_path.iterdir()} == {b"\x89HDF"}
    assert "sleap (.slp)" in unswap(service, "export", video, "-o", tmp_path / "x.docx", status=1).stderr
    assert "sleap (.slp)" in unswap(service, "track", "in.csv", "-o", tmp_path / "x.docx", status=1).stderr
    assert not (tmp_path / "x.docx").exists()


def late_scene(first_frame):
    rows = (line.split(",", 1) for line in SCENE.csv.decode().splitlines()[1:])
    return "\n".join(["frame,x,y", *(f"{first_frame + int(frame)},{rest}" for frame, rest in rows)]).encode()


def test_a_large_export_is_made_outside_the_api(service):
    api, server = service.client(), psutil.Process(service.pid)
    url = f"/videos/{upload(api, late_scene(50_000), objects=2, first_frame=0)['id']}/tracks"
    api.get(url).raise_for_status()
    children, done = set(), threading.Event()

    def watch():
        while not done.wait(0.02):
            children.update(child.pid for child in server.children())

    threading.Thread(target=watch, daemon=True).start()
    try:
        table = api.get(url, params={"format": "deeplabcut"}).raise_for_status().text
    finally:
        done.set()
    assert table.splitlines()[-1].startswith("50029,")
    assert children - set(service.worker_pids().values())


def test_an_absurd_export_is_refused(service):
    api = service.client()
    video = upload(api, late_scene(2_000_000_000), objects=2, first_frame=0, wait=False)
    wait_for_job(api, video["job_id"])
    refused = api.get(f"/videos/{video['id']}/tracks", params={"format": "deeplabcut-h5"})
    assert refused.status_code == 422 and "memory" not in refused.text
    ok(api.delete(f"/videos/{video['id']}"))


def test_a_child_that_is_killed_for_its_size_is_a_memory_error():
    with pytest.raises(MemoryError):
        isolated.call(exec, "import os; os.kill(os.getpid(), 9)")
    assert isolated.call(print, "not part of the reply") is None
