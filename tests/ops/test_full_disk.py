"""The ways out of a full disk, on a small file system that really fills, and what killed processes leave behind."""

import os
import subprocess
import sys
import time
import zipfile
from contextlib import suppress

import pytest

from tests.harness import Service, answer, crossing_scene, ok, upload, wait_until
from tests.ops.commands import unswap
from unswap_store import Store, housekeeping, removal, schema
from unswap_store.files.folder import FolderFiles
from unswap_store.settings import Settings

SCENE = crossing_scene(meetings=1)


@pytest.fixture
def disk(tmp_path):
    (folder := tmp_path / "data").mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=100m", "tmpfs", folder], capture_output=True).returncode:
        pytest.skip("needs to mount a small file system")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)


def fill(disk):
    with suppress(OSError), (disk / "filler").open("ab", buffering=0) as file:
        while True:
            file.write(bytes(2**20))


def test_answers_are_exported_and_backed_up_and_a_video_deleted(disk, tmp_path):
    with Service(tmp_path, worker=False) as service:
        api = service.client()
        kept, unwanted = (upload(api, SCENE.csv, wait=False)["id"] for _ in range(2))
        answer(api, kept, 0, 2, "same", wait=False)
        wait_until((disk / "reserved-space").exists)
        fill(disk)

        refused = api.post("/videos", files={"detections": SCENE.csv})
        assert refused.status_code == 503 and "disk is full" in refused.json()["error"]["message"]
        refused = api.post(f"/videos/{kept}/answers", json={"a": 0, "b": 4, "answer": "same"})
        assert refused.status_code == 503 and "disk is full" in refused.json()["error"]["message"]
        assert api.get(f"/videos/{kept}/tracks", params={"format": "answers"}).text == "a,b,answer\n0,2,same\n"
        assert "answers: 1" in unswap(service, "backup", tmp_path / "running.zip").stderr

        ok(api.delete(f"/videos/{unwanted}"))
        assert not list(disk.rglob(unwanted))
        answer(api, kept, 0, 4, "same", wait=False)


def test_a_stopped_server_is_backed_up_and_started(disk, tmp_path):
    with Service(tmp_path, worker=False) as service:
        upload(service.client(), SCENE.csv, wait=False)
        wait_until((disk / "reserved-space").exists)
        service.stop()
        store = Store(service.settings)
        schema.is_current(store.engine)
        store.engine.dispose()  # SQLite's last connection removes its log, which takes space to make again
        fill(disk)
        unswap(service, "backup", tmp_path / "stopped.zip")
        assert zipfile.ZipFile(tmp_path / "stopped.zip").testzip() is None
        service.start()
        assert ok(service.client().get("/videos"))["total"] == 1


def test_a_backup_to_a_full_disk_says_so_and_leaves_nothing(service, disk):
    fill(disk)
    assert "disk is full" in unswap(service, "backup", disk / "b.zip", status=1).stderr
    assert [path.name for path in disk.iterdir()] == ["filler"]


@pytest.fixture
def store(tmp_path):
    opened = Store(Settings(data_dir=tmp_path, database_url=None, broker_url=None, files=None))
    schema.upgrade(opened.engine)
    return opened


UPLOAD = """
import sys, time
from unswap_store import Store, removal
from unswap_store.settings import Settings
store = Store(Settings(data_dir=sys.argv[1], database_url=None, files=None))
with removal.unless_committed(store, "cut"):
    store.files.put("videos/cut/original", b"whole")
    with store.files.writing("videos/cut/media/film") as file:
        print(flush=True)
        time.sleep(600)
"""
BACKUP = """
import pathlib, sys, time
from unswap_server.cli.backup import _output
with _output(pathlib.Path(sys.argv[1], "killed.zip")):
    print(flush=True)
    time.sleep(600)
"""


def paused(program, folder):
    process = subprocess.Popen([sys.executable, "-c", program, folder], stdout=subprocess.PIPE)
    assert process.stdout.readline()
    for path in folder.rglob("*"):  # so that only its lock shows that it is alive
        os.utime(path, (time.time() - 60,) * 2)
    return process


def test_a_killed_upload_is_cleared_and_an_unknown_folder_is_not(store, tmp_path):
    store.files.put("videos/unknown/original", b"perhaps another database's")
    with paused(UPLOAD, tmp_path) as process:
        try:
            housekeeping.clean_up(store)
            assert store.files.exists("videos/cut/original") and list(tmp_path.rglob(".*.partial"))
        finally:
            process.kill()
    housekeeping.clean_up(store)
    assert [file.key for file in store.files.list()] == ["videos/unknown/original"]
    assert not [*tmp_path.rglob(".*.partial"), *tmp_path.rglob("cut")]


def test_the_next_backup_clears_a_killed_one(service, tmp_path):
    with paused(BACKUP, tmp_path) as process:
        process.kill()
    assert list(tmp_path.iterdir())
    unswap(service, "backup", tmp_path / "next.zip")
    assert [path.name for path in tmp_path.iterdir()] == ["next.zip"]


def test_files_that_no_row_names_are_cleared_when_they_are_old(service):
    video = upload(service.client(), SCENE.csv, start=False)["id"]
    store, folder = Store(service.settings), service.data_dir / "files" / "videos" / video
    before = [file.key for file in store.files.list(f"videos/{video}")]
    for name in ("media/killed", "detections-killed.npz"):
        store.files.put(f"videos/{video}/{name}", b"")
    for path in folder.rglob("*"):
        os.utime(path, (0, 0))
    store.files.put(f"videos/{video}/media/young", b"")
    housekeeping.delete_orphans(store)
    assert {file.key for file in store.files.list(f"videos/{video}")} == {*before, f"videos/{video}/media/young"}


def test_a_file_that_windows_holds_open_is_deleted_later(store, monkeypatch):
    def in_use(files, key):
        raise PermissionError("The process cannot access the file because it is being used by another process")

    store.files.put("videos/gone/media/film", b"open")
    monkeypatch.setattr(sys, "platform", "win32")
    with monkeypatch.context() as while_open:
        while_open.setattr(FolderFiles, "delete", in_use)
        removal.delete_video(store, "gone")
    assert store.files.exists("videos/gone/media/film")
    removal.clear_abandoned(store)
    assert not list(store.files.list())
