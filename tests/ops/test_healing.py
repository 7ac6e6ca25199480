"""Each kind of stored file is damaged, and deleted, in turn. The video heals or says what is lost."""

import hashlib
import io
import json
import shutil
import zipfile
from contextlib import contextmanager

import numpy as np
import pytest
from PIL import Image
from sqlalchemy import update

from tests.harness import Service, answer, crossing_scene, ok, tracks_of, upload, wait_for_job, wait_until
from tests.harness.scenes import zipped
from tests.ops.commands import unswap
from unswap import InputError
from unswap_store import Store, healing, housekeeping, inventory, results, videos
from unswap_store.backup import back_up, restore
from unswap_store.settings import Settings
from unswap_store.tables import Media, Video

SCENE = crossing_scene(meetings=1)
PAIR = SCENE.detection(1, 0), SCENE.detection(1, 29)
ANSWERS = f"a,b,answer\n{PAIR[0]},{PAIR[1]},same\n"
# Read without these options, the file would give other positions.
OPTIONS = json.dumps({"columns": "frame:frame,x:y,y:x"})


def footage():
    picture = io.BytesIO()
    noise = np.random.default_rng(0).integers(0, 255, (20, 40, 3), np.uint8)
    Image.fromarray(noise).resize((320, 160)).save(picture, "PNG")
    return zipped({f"{frame}.png": picture.getvalue() for frame in range(30)})


def flip_a_bit(path):
    content = bytearray(path.read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)


def delete(path):
    path.unlink()


each_harm = pytest.mark.parametrize("harm", [flip_a_bit, delete])


@contextmanager
def serving(folder, env=None, **urls):
    """Each process remembers one video, so working on another is as good as a restart."""
    with Service(folder, env={"UNSWAP_CACHED_VIDEOS": "1", **(env or {})}, **urls) as service:
        service.store, service.api = Store(service.settings), service.client()
        service.other = upload(service.api, SCENE.csv, objects=2)["id"]
        yield service
        service.store.engine.dispose()


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("healing")) as service:
        yield service


class Work:
    def __init__(self, site, media=None):
        self.site, self.api = site, site.api
        self.id = upload(self.api, SCENE.csv, media=media, objects=2, options=OPTIONS, name="tank")["id"]
        self.url = f"/videos/{self.id}"
        self.settle()
        answer(self.api, self.id, *PAIR, "same")
        self.tracks = self.export().raise_for_status().text
        answer(self.api, site.other, 0, 2, "unsure")
        self.api.get(f"/videos/{site.other}/tracks").raise_for_status()

    def settle(self):
        jobs = {"video_id": self.id}
        wait_until(lambda: all(job["finished_at"] for job in ok(self.api.get("/jobs", params=jobs))["items"]))

    def key(self, kind):
        with self.site.store.read() as db:
            video = db.get(Video, self.id)
            files = inventory.files_of(video, db.get(Media, self.id), results.current(db, video))
        (key,) = (key for key in files if files[key] == kind)
        return key

    def path(self, kind):
        return self.site.data_dir / "files" / self.key(kind)

    def export(self, format="csv"):
        return self.api.get(f"{self.url}/tracks", params={"format": format, "wait": 60})

    def resample(self):
        return ok(self.api.patch(f"{self.url}/settings", json={"max_gap_seconds": 9}))["job_id"]

    def problems(self):
        return [each.problem for each in healing.check(self.site.store) if each.problem]

    def is_whole(self):
        self.settle()
        wait_until(lambda: self.site.store.files.exists(self.key("chains")))  # which are saved just after the job ends
        assert ok(self.api.get(f"{self.url}/answers"))["total"] >= 1
        return self.export("answers").text.startswith(ANSWERS)


@pytest.fixture
def start(site):
    made = []
    yield lambda media=None: made.append(Work(site, media)) or made[-1]
    for work in made:
        ok(site.api.delete(work.url))
        assert not list(site.data_dir.rglob(work.id))


@each_harm
@pytest.mark.parametrize("kind", ["detections", "tracks"])
def test_the_same_tracks_are_exported(start, kind, harm):
    work = start()
    harm(work.path(kind))
    assert work.export("answers").text == ANSWERS
    assert work.export().text == work.tracks
    assert work.is_whole() and not work.problems()


@each_harm
@pytest.mark.parametrize("kind", ["detections", "tracks", "chains"])
def test_the_next_job_succeeds(start, kind, harm):
    work = start()
    harm(work.path(kind))
    wait_for_job(work.api, work.resample())
    tracks = tracks_of(work.api, work.id)
    assert tracks[PAIR[0]] == tracks[PAIR[1]] > 0
    assert work.is_whole() and not work.problems()


def test_a_lab_heals_on_postgres_and_s3(postgres, redis_server, bucket, tmp_path):
    urls = {"database_url": postgres.create_database(), "broker_url": redis_server.create_database()}
    with serving(tmp_path, {"UNSWAP_FILES": bucket}, **urls) as lab:
        files = lab.store.files

        def change(key):
            content = files.read(key)
            files.put(key, content[:-1] + bytes([content[-1] ^ 1]), checksum=hashlib.sha256(content).hexdigest())

        for harm in (change, files.delete):
            work = Work(lab, footage())
            assert work.is_whole()
            for kind in ("detections", "tracks", "chains", "index", "appearance"):
                harm(work.key(kind))
            assert work.export("answers").text == ANSWERS
            tracks = tracks_of(work.api, work.id)
            assert tracks[PAIR[0]] == tracks[PAIR[1]] > 0
            wait_until(lambda work=work: work.api.get(f"{work.url}/frames/5").is_success)
            wait_for_job(work.api, ok(work.api.post(f"{work.url}/start"))["id"])
            assert work.is_whole() and not work.problems()


@each_harm
def test_the_index_is_made_again(start, harm):
    work = start(footage())
    appearance = work.path("appearance")
    harm(work.path("index"))
    assert "index of frames" in work.api.get(f"{work.url}/frames/5").json()["error"]["message"]
    wait_until(lambda: work.api.get(f"{work.url}/frames/5").is_success)
    assert work.path("appearance") == appearance
    assert work.is_whole() and not work.problems()


@each_harm
def test_the_appearance_is_described_again(start, harm):
    work = start(footage())
    harm(work.path("appearance"))
    wait_for_job(work.api, ok(work.api.post(f"{work.url}/start"))["id"])
    assert work.is_whole() and not work.problems()
    assert work.path("appearance").exists()


@each_harm
def test_what_cannot_be_computed_is_named(start, harm):
    work = start(footage())
    state = "missing" if harm is delete else "damaged"
    harm(work.path("upload"))
    harm(work.path("footage"))
    refused = [work.export("original"), *([work.api.get(f"{work.url}/frames/5")] if harm is delete else [])]
    problems = work.problems()
    assert f'original upload of "tank" is {state}' in problems[0] and f'footage of "tank" is {state}' in problems[1]
    for response, problem in zip(refused, problems, strict=False):
        assert (response.status_code, response.json()["error"]["message"]) == (410, problem)
    assert work.is_whole() and work.export().text == work.tracks

    ok(work.api.put(f"{work.url}/media", files={"media": ("again.zip", footage())}))
    wait_until(lambda: work.api.get(f"{work.url}/frames/5").is_success)


@each_harm
def test_answers_export_when_the_detections_and_the_upload_are_both_lost(start, harm):
    work = start()
    harm(work.path("upload"))
    harm(work.path("detections"))
    error = work.export().json()["error"]
    assert error["code"] == "lost" and "detections as read" in error["message"] and "upload" in error["message"]
    assert [each["format"] for each in ok(work.api.get(f"{work.url}/exports"))["items"]] == ["edits", "answers"]
    assert work.export("edits").json() == {"edits": []}
    assert work.export("answers").text == ANSWERS
    assert wait_for_job(work.api, work.resample(), "failed")["error"] == error["message"]


def test_storage_that_is_not_mounted_is_an_outage(start, tmp_path):
    work = start()
    folder = shutil.move(work.site.data_dir / "files" / videos.folder(work.id), tmp_path)
    assert work.export().status_code == 503
    assert work.export("answers").text == ANSWERS
    shutil.move(folder, work.site.data_dir / "files" / "videos")
    assert work.export().text == work.tracks


def test_the_command_finds_and_repairs_everything_at_once(site, start):
    work = start(footage())
    for kind in ("detections", "tracks", "chains", "index", "appearance"):
        flip_a_bit(work.path(kind))
    damaged = work.path("detections").name
    found = unswap(site, "check", status=1).stdout
    assert damaged in found and "made again" in found and "compute it again" in found
    assert work.is_whole()
    assert "Problems found: 0" in unswap(site, "check").stdout


@pytest.mark.parametrize("kind", ["detections", "tracks"])
def test_files_of_the_first_release_have_no_checksums_and_heal_too(site, start, kind):
    work = start()
    shutil.rmtree(site.data_dir / "files" / ".checksums" / videos.folder(work.id))
    with site.store.write() as db:
        db.execute(update(Video).where(Video.id == work.id).values(read_options=None))
    housekeeping.record_read_options(site.store)
    assert [each.key for each in healing.check(site.store) if not each.verified] == [f"videos/{work.id}/original"]
    flip_a_bit(work.path(kind))
    assert work.export().text == work.tracks


@pytest.mark.parametrize("kind", ["upload", "tracks", "chains"])
def test_damage_is_reported_by_a_backup_and_still_known_after_a_restore(site, start, kind, tmp_path):
    path = start().path(kind)
    flip_a_bit(path)
    assert f"{path.name} damaged" in unswap(site, "backup", tmp_path / "b.zip", status=1).stderr
    restored = Store(Settings(data_dir=tmp_path / "new", database_url=None, files=None))
    with (tmp_path / "b.zip").open("rb") as file:
        (key,) = restore(restored, file).damaged
    assert restored.files.local_path(key).read_bytes() == path.read_bytes()
    with pytest.raises(OSError, match="damaged"):
        restored.files.verify(key)


def test_a_backup_that_was_changed_and_zipped_again_restores_nothing(site, tmp_path):
    back_up(site.store, original := io.BytesIO())
    with zipfile.ZipFile(original) as archive:
        members = {name: archive.read(name) + b"0" * name.endswith("original") for name in archive.namelist()}
    store = Store(Settings(data_dir=tmp_path, database_url=None, files=None))
    with pytest.raises(InputError, match="original does not match its checksum"):
        restore(store, io.BytesIO(zipped(members)))
    assert not list(store.files.list())
