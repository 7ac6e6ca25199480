import json
from pathlib import Path

import pytest

from tests.harness import Service, crossing_scene, new_project, ok, upload
from tests.ops.commands import unswap
from unswap import InputError
from unswap_client import Client
from unswap_client.local import local_token
from unswap_server.cli.outputs import format_for
from unswap_store.settings import Settings


def records(done):
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_a_folder_is_uploaded_once_and_a_bad_file_stops_no_other(service, tmp_path):
    project = new_project(service.client())
    (tmp_path / "a.csv").write_text("frame,x,y\n0,1,2\n1,oops,2\n")
    (tmp_path / "b.csv").write_bytes(crossing_scene(1).csv)
    command = ["upload", tmp_path, "--project", project, "--read", "columns=frame:frame,x:x,y:y", "--wait"]

    first = unswap(service, *command, "--objects", 2, status=1)
    assert "a.csv" in first.stderr and "line 3" in first.stderr and "1 of 2 files" in first.stderr

    (tmp_path / "a.csv").write_bytes(crossing_scene(2).csv)
    assert first.stdout in unswap(service, *command, "--objects", 2).stdout
    assert "already uploaded" in unswap(service, *command, "--read", "min_score=0.5", status=1).stderr
    listed = records(unswap(service, "videos", "--project", project, "--json"))
    assert [(video["name"], video["status"]) for video in listed] == [("a", "ready"), ("b", "ready")]


def test_answering_and_exporting_by_name(service, tmp_path):
    scene, name = crossing_scene(), "tank 3/[bold]left"
    video = upload(service.client(), scene.csv, objects=2, name=name, filename="tank.tsv")
    first, second = records(unswap(service, "questions", name, "--json", "--limit", 2))

    job = unswap(service, "answer", name, first["a"], first["b"], scene.verdict(first["a"], first["b"])).stdout.strip()
    unswap(service, "wait", job)
    (tmp_path / "answers.csv").write_text(f"a,b,answer\n{second['a']},{second['b']},unsure\n")
    unswap(service, "answer", video["id"], "--file", tmp_path / "answers.csv", "--wait")
    assert ok(service.client().get(f"/videos/{video['id']}"))["result"]["answers"] == 2

    unswap(service, "export", name, "-o", tmp_path / "tracks.txt", "--format", "napari")
    served = service.client().get(f"/videos/{video['id']}/tracks", params={"format": "napari"})
    assert (tmp_path / "tracks.txt").read_bytes() == served.content
    unswap(service, "export", name, "-o", tmp_path / "fixed.tsv")
    assert (tmp_path / "fixed.tsv").read_text().startswith("frame,x,y,track\n")
    assert f"{job}\t{video['id']}\tresample\tsucceeded" in unswap(service, "jobs", "--video", name).stdout


def test_a_csv_is_never_written_under_another_formats_name_unasked():
    assert format_for(None, Path("in.slp"), Path("out.SLP")) == "original"
    assert format_for(None, Path("in.csv"), Path("out.csv")) == format_for(None, Path("in.slp"), Path("out")) == "csv"
    assert format_for("sleap", Path("in.csv"), Path("out.slp")) == "sleap"
    assert format_for(None, Path("in.csv"), Path("out.slp")) == "sleap"
    assert format_for(None, Path("in.csv"), Path("out.nwb")) == "nwb"
    assert format_for(None, Path("in.h5"), Path("out.analysis.h5")) == "sleap-analysis"
    assert format_for(None, Path("in.analysis.h5"), Path("out.h5")) == "original"
    with pytest.raises(InputError, match="--format"):
        format_for(None, Path("in.csv"), Path("out.xml"))


def test_jobs_on_this_machine_need_no_token(tmp_path, monkeypatch):
    with Service(tmp_path, worker=False, env={"UNSWAP_TOKEN": ""}) as idle:
        api = idle.client((idle.data_dir / "token").read_text())
        job = upload(api, crossing_scene().csv, wait=False)["job_id"]
        assert "still queued" in unswap(idle, "wait", "--timeout", 0.2, status=1).stderr
        assert unswap(idle, "cancel", job).stdout == "cancelled\n"
        assert "was cancelled" in unswap(idle, "wait", job, status=1).stderr
        again = unswap(idle, "retry", job).stdout.strip()
        monkeypatch.setenv("UNSWAP_DATA_DIR", str(idle.data_dir))
        monkeypatch.delenv("UNSWAP_TOKEN", raising=False)
        with Client(idle.url) as client:
            assert client.job(again).status == "queued"


def test_this_machines_token_is_only_for_this_machine(tmp_path, monkeypatch):
    monkeypatch.setenv("UNSWAP_DATA_DIR", str(tmp_path))
    (tmp_path / "token").write_text("secret")
    assert local_token("http://localhost:8001") == "secret"
    assert local_token("http://localhost.example.org") is None


def test_the_client_looks_for_the_token_where_the_server_keeps_it(tmp_path, monkeypatch):
    monkeypatch.delenv("UNSWAP_DATA_DIR", raising=False)
    monkeypatch.setattr("platformdirs.user_data_path", lambda name, appauthor: tmp_path / f"{name}-{appauthor}")
    Settings().data_dir.mkdir()
    (Settings().data_dir / "token").write_text("secret")
    assert local_token("http://127.0.0.1:8000") == "secret"


def test_mistakes_are_explained(service, tmp_path):
    assert "no video with the id or name 'nope'" in unswap(service, "questions", "nope", status=1).stderr
    assert "two detection ids" in unswap(service, "answer", "nope", 1, status=1).stderr
    assert "no detections file" in unswap(service, "upload", tmp_path, status=1).stderr
    assert "token is needed" in unswap(service, "jobs", status=1, env={"UNSWAP_TOKEN": ""}).stderr
