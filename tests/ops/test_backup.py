import io
import json
import zipfile

import pytest

from tests.harness import Service, answer, crossing_scene, invite, ok, upload, wait_for_job, wait_until
from tests.harness.scenes import blank_footage
from tests.ops.commands import unswap
from unswap import InputError, formats
from unswap_store import Store, schema
from unswap_store.backup import back_up, restore
from unswap_store.settings import Settings

SCENE = crossing_scene()


@pytest.fixture(scope="module")
def laptop(tmp_path_factory):
    """A running service on SQLite, with two people's answers, a withdrawal, a name and a video with footage."""
    folder = tmp_path_factory.mktemp("laptop")
    with Service(folder) as service:
        api = service.client()
        video = upload(api, SCENE.csv, objects=2, name="Zoë's 魚")
        service.video_id, service.annotator = video["id"], invite(service, video["project_id"])
        for person in (api, service.annotator, api):
            question = ok(person.get(f"/videos/{video['id']}/questions"))["items"][0]
            a, b = question["a"], question["b"]
            given = answer(person, video["id"], a, b, SCENE.verdict(a, b), seconds=1.25)
        wait_for_job(api, ok(api.delete(f"/videos/{video['id']}/answers/{given['id']}"))["job_id"])
        ok(api.put(f"/videos/{video['id']}/names", json={"name": "Nemo", "detection": 0}))
        service.draft_id = upload(api, SCENE.csv, media=blank_footage(180), start=False)["id"]
        wait_until(lambda: all(job["status"] == "succeeded" for job in ok(api.get("/jobs"))["items"]))
        yield service


@pytest.fixture(scope="module")
def archive(laptop):
    unswap(laptop, "backup", laptop.folder / "backup.zip")
    return laptop.folder / "backup.zip"


def everything(service, like):
    """What users can see of the work in the service `like`."""
    api, video = service.client(), f"/videos/{like.video_id}"
    paths = ["/videos", "/projects", "/jobs", f"/videos/{like.draft_id}/frames/5"]
    paths += [f"{video}/{part}" for part in ("answers", "questions", "names", "progress")]
    paths += [f"{video}/tracks?format={each['format']}" for each in ok(api.get(f"{video}/exports"))["items"]]
    return {path: unpacked(api.get(path).raise_for_status().content) for path in paths}


def unpacked(content):
    """A zip or an NWB file records when it was made, so only what is in it can be the same."""
    if content.startswith(b"\x89HDF") and b"NWBFile" in content:
        found = formats.read(io.BytesIO(content)).detections
        return found.frame.tolist(), found.identity.tolist(), found.position.tolist()
    if not content.startswith(b"PK"):
        return content
    with zipfile.ZipFile(io.BytesIO(content)) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def empty_store(folder):
    return Store(Settings(data_dir=folder, database_url=None, files=None))


def test_work_moves_from_sqlite_to_postgres_and_s3_and_back(laptop, archive, postgres, redis_server, bucket, tmp_path):
    expected = everything(laptop, like=laptop)
    urls = {"database_url": postgres.create_database(), "broker_url": redis_server.create_database()}
    lab = Service(tmp_path / "lab", **urls, env={"UNSWAP_FILES": bucket})
    unswap(lab, "restore", archive)
    with lab:
        assert everything(lab, like=laptop) == expected
        piped = unswap(lab, "backup", "-", text=False).stdout

        # People keep their tokens, and resampling goes on from the saved chains with no new fit.
        annotator = lab.client(laptop.annotator.headers["Authorization"].removeprefix("Bearer "))
        answer(annotator, laptop.video_id, SCENE.detection(1, 0), SCENE.detection(1, 179), "same")
        assert ok(lab.client().get("/jobs", params={"kind": "fit"}))["total"] == 1

    with Service(tmp_path / "home", worker=False) as home:  # started first, so it has an owner and a project
        unswap(home, "restore", "-", input=piped, text=False)
        assert everything(home, like=laptop) == expected


def test_nothing_is_written_over(laptop, archive):
    before = archive.read_bytes()
    assert "is in use" in unswap(laptop, "restore", archive, status=1).stderr
    assert "exists already" in unswap(laptop, "backup", archive, status=1).stderr
    assert archive.read_bytes() == before
    assert archive.stat().st_mode & 0o077 == 0


def test_an_unused_folder_gives_no_empty_backup(tmp_path):
    with pytest.raises(InputError, match="nothing to back up"):
        back_up(empty_store(tmp_path), io.BytesIO())


def with_manifest(content, **changes):
    members = unpacked(content)
    members["manifest.json"] = json.dumps(json.loads(members["manifest.json"]) | changes)
    with zipfile.ZipFile(output := io.BytesIO(), "w") as zipped:
        for name, member in members.items():
            zipped.writestr(name, member)
    return output.getvalue()


def with_a_flipped_bit(content):
    damaged = bytearray(content)
    damaged[content.index(SCENE.csv) + 20] ^= 1
    return damaged


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: content[: len(content) // 2], "cut short"),
        (lambda content: content[: content.index(b"PK\x05\x06") + 22], "cut short"),  # where a zip inside it ends
        (with_a_flipped_bit, "damaged"),
        (lambda content: with_manifest(content, version=2), "newer release"),
        (lambda content: with_manifest(content, format="other"), "not a backup"),
        (lambda content: with_manifest(content, files=["../outside"]), "damaged"),
    ],
)
def test_a_bad_backup_restores_nothing(archive, tmp_path, spoil, message):
    store = empty_store(tmp_path)
    with pytest.raises(InputError, match=message):
        restore(store, io.BytesIO(spoil(archive.read_bytes())))
    with archive.open("rb") as good:  # which needs the database to be empty still
        assert restore(store, good).rows["answers"] == 3
    assert schema.is_current(store.engine)


def test_a_lost_file_is_reported_and_the_answers_are_still_saved(archive, tmp_path):
    service = Service(tmp_path)
    unswap(service, "restore", archive)
    lost = next(service.data_dir.glob("files/videos/*/original"))
    lost.unlink()
    assert f"{lost.parent.name}/original" in unswap(service, "backup", tmp_path / "b.zip", status=1).stderr
    assert json.loads(unpacked((tmp_path / "b.zip").read_bytes())["manifest.json"])["rows"]["answers"] == 3


def test_a_result_replaced_during_the_backup_is_followed(archive, tmp_path):
    service = Service(tmp_path)
    unswap(service, "restore", archive)
    with service:
        api, store = service.client(), Store(service.settings)
        video = ok(api.get("/videos"))["items"][-1]["id"]
        open_file, replaced = store.files.open, []

        def open_after_a_replacement(key):
            """Before the first snapshot and again after it, resample and delete the old draws at once."""
            if "/results/" in key and store.files.exists(key) and len(replaced) < 2:
                old = [file.key for file in store.files.list(f"videos/{video}/results")]
                replaced.append(answer(api, video, 0, 10 + len(replaced), "unsure"))
                for each in old:
                    store.files.delete(each)
            return open_file(key)

        store.files.open = open_after_a_replacement
        contents = back_up(store, io.BytesIO())
    assert (len(replaced), contents.rows["answers"], contents.missing) == (2, 5, [])
