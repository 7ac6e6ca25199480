"""Two APIs and two workers that share PostgreSQL, Redis and S3, and no folder."""

import shutil
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from prometheus_client.parser import text_string_to_metric_families

from tests.harness import Cluster, Nginx, answer, crossing_scene, invite, new_project, ok, tracks_of, upload, wait_until
from tests.harness.steps import PASSWORD
from tests.video import numbered
from unswap_client import Client
from unswap_store import Store, housekeeping, removal
from unswap_store.schema import upgrade
from unswap_store.settings import Settings


@pytest.fixture(scope="module")
def cluster(tmp_path_factory, postgres, redis_server):
    if not Nginx.installed():
        pytest.skip("needs the system package nginx")
    urls = {"database_url": postgres.create_database(), "broker_url": redis_server.create_database()}
    queues = ("fit", "index"), ("resample", "appearance")
    with Cluster(tmp_path_factory.mktemp("cluster"), **urls, queues=queues) as running:
        yield running


def test_apis_that_start_together_make_one_project(cluster):
    assert [each["name"] for each in ok(cluster.client().get("/projects"))["items"]].count("My videos") == 1


def test_sessions_and_the_limit_on_guessing_hold_across_apis(cluster):
    name = invite(cluster, new_project(cluster.client())).user["username"]
    browser = cluster.client("")
    ok(browser.post("/session", json={"username": name, "password": PASSWORD}))
    assert [ok(browser.get("/me"))["username"] for _ in range(4)] == [name] * 4

    def guess(api):
        return api.post("/session", json={"username": name, "password": "a guess"}).status_code

    with ThreadPoolExecutor(12) as pool:
        statuses = list(pool.map(guess, [api.client("") for api in cluster.apis * 6]))
    assert sorted(statuses) == [401] * 5 + [429] * 7


def test_either_api_reports_the_requests_of_both(cluster):
    def counted(api):
        samples = (
            each for family in text_string_to_metric_families(api.get("/metrics").text) for each in family.samples
        )
        wanted = "unswap_request_seconds_count", {"operation": "list_tokens", "status": "200"}
        return sum(each.value for each in samples if (each.name, each.labels) == wanted)

    apis = [api.client() for api in cluster.apis]
    for api in (*apis, apis[0]):
        ok(api.get("/tokens"))
    wait_until(lambda: [counted(api) for api in apis] == [3, 3], timeout=60)


def test_the_whole_loop_goes_through_both_and_on_without_one_of_each(cluster, tmp_path):
    scene, (first, second) = crossing_scene(meetings=6), (api.client() for api in cluster.apis)
    footage = numbered.write(tmp_path / "video.mp4", frames=180)
    video = upload(first, scene.csv, media=footage, objects=2, first_frame=0)
    url = f"/videos/{video['id']}"
    wait_until(lambda: not any(ok(second.get("/jobs", params={"status": s}))["total"] for s in ("running", "queued")))
    assert {job["status"] for job in ok(second.get("/jobs"))["items"]} == {"succeeded"}
    pictures = [api.get(f"{url}/frames/7").raise_for_status().content for api in (first, second)]
    assert pictures[0] == pictures[1]

    # Each API has the tracks in its memory when the other changes them.
    people = [invite(api, video["project_id"]) for api in cluster.apis]
    held = [ok(person.post(f"{url}/questions/next", json={"count": 1}))["items"][0] for person in people]
    pairs = [(each["a"], each["b"]) for each in held]
    assert pairs[0] != pairs[1]
    for person, other, (a, b) in zip(people, (second, first), pairs, strict=True):
        tracks_of(other, video["id"])
        answer(person, video["id"], a, b, scene.verdict(a, b))
        tracks = tracks_of(other, video["id"])
        assert (tracks[a] == tracks[b]) == (scene.verdict(a, b) == "same")
    ok(second.post(f"{url}/edits", json={"kind": "swap", "track": 1, "other": 2, "first_frame": 170}))
    assert (tracks_of(first, video["id"]) != tracks).sum() == 20
    ok(first.post(f"{url}/answers/undo"))
    assert (tracks_of(second, video["id"]) == tracks).all()

    # Those that took the upload and made the fit go, with their disks.
    for machine in (cluster.apis[0], cluster.workers[0]):
        machine.kill()
        machine.kill_workers()
        shutil.rmtree(machine.data_dir)
    with Client(cluster.url, cluster.token) as client:
        while len(pairs) < 5:
            best = client.questions(video["id"])[0]
            pairs.append((best.a, best.b))
            client.wait(client.answer(video["id"], best.a, best.b, scene.verdict(best.a, best.b)).job_id)
        assert sorted((each.a, each.b) for each in client.answers(video["id"])) == sorted(pairs)
    tracks = tracks_of(cluster.client(), video["id"])
    assert all((tracks[a] == tracks[b]) == (scene.verdict(a, b) == "same") for a, b in pairs)


def test_what_a_lost_api_was_uploading_is_cleared_by_another_after_a_day(tmp_path):
    shared = {"database_url": f"sqlite:///{tmp_path}/shared.sqlite", "files": str(tmp_path / "shared")}
    lost, other = (Store(Settings(data_dir=tmp_path / name, **shared)) for name in ("lost", "other"))
    upgrade(other.engine)
    other.files.put("videos/unknown/original", b"of another database, perhaps")
    with removal.unless_committed(lost, "unfinished"):
        lost.files.put("videos/unfinished/original", b"frame,x,y")
        housekeeping.delete_orphans(other)
        assert other.files.exists("videos/unfinished/original")
        removal.clear_left_by_others(other, time.time() + 1)
        assert [file.key for file in other.files.list()] == ["videos/unknown/original"]
