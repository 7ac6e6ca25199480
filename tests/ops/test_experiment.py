"""What a lead does with many videos, through the client and the commands."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

from tests.formats import samples
from tests.harness import crossing_scene, new_project, ok, upload
from tests.harness.scenes import blank_footage
from tests.ops.commands import unswap
from unswap import Posterior
from unswap_client import ApiError, Client, ClientError

SCENE = crossing_scene(meetings=2)


@pytest.fixture
def client(service):
    with Client(service.url, service.token) as client:
        yield client


@pytest.fixture
def project(service):
    return new_project(service.client())


def test_an_upload_is_known_again_and_takes_what_is_new(client, project, tmp_path):
    def send(**given):
        return client.upload(io.BytesIO(SCENE.csv), **{"name": "tank", "project_id": project} | given)

    first = send(objects=np.int64(3), options={"decimal": "point"})
    client.wait(first.job_id)
    client.answer(first.id, 0, 40, "unsure")
    client.rename(first.id, "renamed")
    assert (send().id, send().settings.objects, send().job_id) == (first.id, 3, first.job_id)

    (tmp_path / "film.zip").write_bytes(blank_footage(3, (16, 16)))
    again = send(objects=2, returns=False, media=tmp_path / "film.zip", options={"decimal": "point"})
    assert (again.id, again.answers, again.media.name, again.convergence.ess > 0) == (first.id, 1, "film.zip", True)
    assert (again.settings.objects, again.settings.returns) == (2, False)
    assert not client.export(first.id, tmp_path / "tracks.csv").outdated
    with pytest.raises(ApiError, match='uploaded as "renamed", with another min_score'):
        send(options={"min_score": 0.5})
    assert len(list(client.videos(project))) == 1

    assert send(key="a copy").id != first.id
    client.delete(first.id)
    assert send().answers == 0


def test_folders_open_files_and_data_frames_are_uploaded(client, project, tmp_path):
    zipfile.ZipFile(io.BytesIO(samples.data("yolo"))).extractall(tmp_path / "labels")
    table = pd.read_csv(io.BytesIO(SCENE.csv))
    poses = pd.read_csv(io.BytesIO(samples.data("deeplabcut")), header=[0, 1, 2, 3], index_col=0)
    given = {
        "folder": (lambda: tmp_path / "labels", "yolo", 23),
        "text": (lambda: io.StringIO(SCENE.csv.decode()), "table", 120),
        "indexed": (lambda: table.set_index("frame"), "table", 120),
        "filtered": (lambda: table[table.frame > 9], "table", 100),
        "poses": (lambda: poses, "deeplabcut", 23),
    }
    for name, (make, kind, count) in given.items():
        options = {"image_size": "800x400"} if kind == "yolo" else None
        first, second = (client.upload(make(), name=name, project_id=project, options=options) for _ in range(2))
        assert (first.report["format"], first.detections, second.id) == (kind, count, first.id)
        client.delete(first.id)
    with pytest.raises(ClientError, match="not a list"):
        client.upload([1, 2, 3])


def test_the_zip_waits_for_answers_and_notes_what_it_lacks(service, client, project, tmp_path):
    api, name = service.client(), "../=A: <b>"
    poses = upload(api, samples.data("sleap-csv"), name=name, project_id=project, wait=False)["id"]
    points = upload(api, SCENE.csv, name=name.lower(), objects=2, project_id=project)["id"]
    draft = upload(api, SCENE.csv, name="videos.csv", project_id=project, start=False)["id"]
    client.configure(points, fps=10)
    client.answer(points, a := SCENE.detection(1, 0), b := SCENE.detection(2, 59), "same")
    bundle = client.export_all(project, tmp_path / "all.zip", "mot")
    assert (bundle.videos, bundle.notes[:-1]) == (
        3,
        [f"{name.lower()} (2): The format mot does not suit it.", "videos.csv (2): It has no tracks."],
    )
    assert bundle.notes[-1].startswith("Not yet fine to stop")
    with zipfile.ZipFile(tmp_path / "all.zip") as archive:
        always = "answers.csv edits.json"
        parts = {"_=A_ _b_": "mot.txt tracks.csv changes.csv report.html", "_=a_ _b_ (2)": "tracks.csv report.html"}
        expected = {
            f"{k}/{part}" for k, v in (parts | {"videos.csv (2)": ""}).items() for part in f"{v} {always}".split()
        }
        assert set(archive.namelist()) == expected | {"videos.csv", "statistics.csv"}
        tracks, table = (pd.read_csv(archive.open(n)) for n in ("_=a_ _b_ (2)/tracks.csv", "statistics.csv"))
        assert pd.read_csv(archive.open("videos.csv")).id.tolist() == [poses, points, draft]
    assert tracks.track[a] == tracks.track[b]
    (near,) = table.within.dropna().unique()

    client.export(points, tmp_path / "draws.npz")
    alone = pd.DataFrame(Posterior.load(tmp_path / "draws.npz").statistics(near=near))
    served = pd.DataFrame(ok(api.get(f"/videos/{points}/statistics", params={"near": near}))["items"])
    for each in (table[table.video.str.endswith("(2)")], served):
        np.testing.assert_allclose(each[["value", "low", "high"]], alone[["value", "low", "high"]], rtol=1e-8)
    assert alone.query("statistic == 'time_seen'")[["value", "unit"]].values.tolist() == [[6, "s"]] * 2

    listed = ok(api.get(f"/projects/{project}/bundles"))["items"][0]
    client.delete(draft)
    assert listed["ready"] and api.get(f"/projects/{project}/bundles/{listed['job']['id']}/file").status_code == 404
    with pytest.raises(ClientError, match=r"one \.zip"):
        client.export_all(project, tmp_path / "all.slp")
    with pytest.raises(ApiError, match="no such video"):
        client.export_all(project, tmp_path / "all.zip", video_ids=[draft])
    with pytest.raises(ApiError, match="keeps the file's units"):
        client.export(points, tmp_path / "tracks.csv", scale=2, unit="cm")


def test_the_commands_do_what_a_lead_does(service, client, project, tmp_path):
    (tmp_path / "in").mkdir()
    for name in ("lead-a", "lead-b"):
        (tmp_path / f"in/{name}.csv").write_bytes(SCENE.csv)
    (tmp_path / "counts.csv").write_text("name,objects\nlead-b.csv,3\n")
    unswap(
        service, "upload", tmp_path / "in", "--project", project, "--objects", 2, "--counts", tmp_path / "counts.csv"
    )
    assert {video.name: video.settings.objects for video in client.videos(project)} == {"lead-a": 2, "lead-b": 3}

    changes = ["--set", "objects=2", "--set", "fps=20", "--set", "use_appearance=false"]
    unswap(service, "settings", "--project", project, *changes, "--wait")
    b, a = client.videos(project)
    assert a.settings == b.settings and (b.settings.objects, b.settings.use_appearance, b.outdated) == (2, False, False)

    unswap(service, "rename", "lead-a", "lead-c")
    assert unswap(service, "names", "lead-c", "--set", "1=Nemo").stdout == "track\tname\n1\tNemo\n"
    unswap(service, "edit", "lead-c", "remove", 2, "--from", 50)
    unswap(service, "export", "--project", project, "-o", tmp_path / "table.csv", "--scale", 2, "--unit", "mm")
    seen = pd.read_csv(tmp_path / "table.csv").query("statistic == 'time_seen' and video == 'lead-c'")
    assert seen[["name", "value"]].values.tolist() == [["Nemo", 3], ["2", 2.5]]
    unswap(service, "undo", "lead-c")
    assert list(client.edits(a.id)) == []

    unswap(service, "delete", "lead-b", input="n\n", status=1)
    assert len(list(client.videos(project))) == 2
    unswap(service, "delete", "lead-b", "--yes")
    assert [video.id for video in client.videos(project)] == [a.id]
