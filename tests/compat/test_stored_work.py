"""A release's data folder, backup and PostgreSQL database each open whole, and work goes on in them."""

import io
import shutil
import subprocess
import zipfile
from itertools import pairwise

import numpy as np
import psycopg
import pytest
from PIL import Image

from tests.compat import seen
from tests.harness import Service, answer, ok, tracks_of, wait_for_job, wait_until
from tests.harness.service import COMMAND


@pytest.fixture(scope="module")
def reported(release):
    return release.read("reported")


@pytest.fixture(scope="module", params=["folder", "backup", "postgres"])
def upgraded(request, release, reported, tmp_path_factory):
    """Today's server on the release's data. `first_seen` is what it showed before any test changed anything."""
    url = request.getfixturevalue("postgres").create_database() if request.param == "postgres" else None
    service = Service(tmp_path_factory.mktemp("upgraded"), database_url=url)
    if request.param == "backup":
        subprocess.run([*COMMAND, "restore", release.folder / "backup.zip"], env=service.env, check=True)
    else:
        shutil.unpack_archive(release.folder / "data-folder.zip", service.data_dir)
    if url:
        for path in service.data_dir.glob("*.*"):  # the SQLite files
            path.unlink()
        with psycopg.connect(url) as connection:
            connection.execute((release.folder / "postgres.sql").read_text(encoding="utf-8"))
    with service:
        api = service.client()
        settle(api)
        service.first_seen = {
            "videos": {name: seen.video(api, each["video"]["id"]) for name, each in reported["videos"].items()},
            "project": seen.project(api, reported["project"][""]["id"]),
        }
        yield service


def settle(api):
    wait_until(lambda: not any(job["status"] in ("queued", "running") for job in ok(api.get("/jobs"))["items"]))


@pytest.mark.parametrize("part", ["videos", "project"])
def test_everything_is_as_the_release_showed_it(upgraded, reported, part):
    found = list(seen.differences(reported[part], upgraded.first_seen[part]))
    assert not found, "\n".join(found)


def test_the_footage_gives_the_right_frames(upgraded, reported):
    api, video_id = upgraded.client(), reported["videos"]["filmed"]["video"]["id"]
    for frame in (0, 77, 149):
        picture = Image.open(io.BytesIO(api.get(f"/videos/{video_id}/frames/{frame}").raise_for_status().content))
        bits = np.asarray(picture.convert("L"))[16, 32::64] > 128
        assert bits @ 2 ** np.arange(8) == frame


def test_passwords_and_tokens_still_work(upgraded, reported):
    person = reported["annotator"]
    signed_in = ok(upgraded.client("").post("/session", json={key: person[key] for key in ("username", "password")}))
    assert signed_in["id"] == ok(upgraded.client(person["bearer"]).get("/me"))["id"] == person["id"]


def test_an_answer_that_was_waiting_is_taken_in(upgraded, reported):
    api, waiting = upgraded.client(), reported["waiting"]
    assert ok(api.get(f"/videos/{waiting['video_id']}"))["result"]["revision"] == waiting["revision"]
    first, second = tracks_of(api, waiting["video_id"])[waiting["pair"]]
    assert first == second != 0


def test_a_draft_can_be_started(upgraded, reported):
    api, video_id = upgraded.client(), reported["videos"]["draft"]["video"]["id"]
    wait_for_job(api, ok(api.post(f"/videos/{video_id}/start"))["id"])
    assert set(tracks_of(api, video_id)) - {0} == {1, 2}


@pytest.mark.parametrize("name", ["filmed", "tracked"])
def test_more_answers_join_the_old_ones_and_keep_numbers_and_names(upgraded, reported, name):
    api, was = upgraded.client(reported["annotator"]["bearer"]), reported["videos"][name]
    video_id, (named,) = was["video"]["id"], was["names"]
    # The first object, between its meetings. The old answers span the first two meetings.
    marks = np.flatnonzero(np.array(reported["truth"]) == 1)[[0, 30, 60, 90, 120, 149]].tolist()

    answer(api, video_id, marks[2], marks[3], "same")
    assert ok(api.get(f"/videos/{video_id}/names"))["items"][0]["track"] == named["track"]
    for a, b in pairwise(marks[3:]):
        answer(api, video_id, a, b, "same")

    (now,) = ok(api.get(f"/videos/{video_id}/names"))["items"]
    assert now["name"] == named["name"]
    assert set(tracks_of(api, video_id)[marks]) == {now["track"]}
    history = ok(api.get(f"/videos/{video_id}/answers"))["items"]
    assert [each["id"] for each in history[3:]] == [each["id"] for each in was["answers"]]


def test_no_fixture_names_a_folder_of_the_machine_that_made_it(release):
    def contents(name, content):
        yield name, content
        if content.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                for member in archive.namelist():
                    yield from contents(f"{name}/{member}", archive.read(member))

    files = dict(each for path in release.folder.iterdir() for each in contents(path.name, path.read_bytes()))
    assert any(name.startswith("data-folder.zip/files/") for name in files)
    folders = (b"/tmp/", b"/home/", b"/root/", b"/Users/", b"/var/", b"site-packages")
    assert [name for name, content in files.items() if any(folder in content for folder in folders)] == []
