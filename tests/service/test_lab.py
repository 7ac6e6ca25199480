"""Several people at the same instant, on PostgreSQL and Redis."""

import uuid
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import psycopg

from tests.harness import answer, crossing_scene, invite, new_project, ok, tracks_of, upload, wait_until
from tests.harness.steps import PASSWORD


def test_two_people_answer_until_the_tracks_hold_every_answer(lab_service):
    api, scene = lab_service.client(), crossing_scene(meetings=6)
    project = new_project(api)
    video_id = upload(api, scene.csv, objects=2, project_id=project)["id"]
    people, start = [invite(lab_service, project) for _ in range(2)], Barrier(2)

    def work(person):
        given = []
        start.wait()
        for _ in range(4):
            for question in ok(person.post(f"/videos/{video_id}/questions/next", json={"count": 1}))["items"]:
                pair = question["a"], question["b"]
                given.append(answer(person, video_id, *pair, scene.verdict(*pair)))
        return given

    with ThreadPoolExecutor() as pool:
        first, second = pool.map(work, people)
    given, video, tracks = first + second, ok(api.get(f"/videos/{video_id}")), tracks_of(api, video_id)
    assert first and second and len({frozenset((each["a"], each["b"])) for each in given}) == len(given)
    assert (video["result"]["answers"], video["result"]["revision"]) == (len(given), video["revision"])
    assert all((tracks[each["a"]] == tracks[each["b"]]) == (each["answer"] == "same") for each in given)


def test_one_invitation_accepted_by_two_people_at_once_admits_one(lab_service):
    api, strangers = lab_service.client(), [lab_service.client("") for _ in range(2)]
    project = new_project(api)
    invitation = ok(api.post(f"/projects/{project}/invitations", json={}))
    accounts = [{"username": uuid.uuid4().hex, "password": PASSWORD} for _ in strangers]

    def accept(stranger, account):
        return stranger.post("/invitations/accept", json=account | {"code": invitation["code"]}).status_code

    # Both requests are held at the invitation's row, so that they truly meet.
    with ThreadPoolExecutor() as pool, psycopg.connect(lab_service.env["UNSWAP_DATABASE_URL"]) as db:
        db.execute("SELECT 1 FROM invitations WHERE id = %s FOR UPDATE", [invitation["id"]])
        outcomes = pool.map(accept, strangers, accounts)
        wait_until(lambda: db.execute("SELECT count(*) FROM pg_locks WHERE NOT granted").fetchone()[0] >= 2)
    statuses = list(outcomes)

    assert sorted(statuses) == [200, 404]
    members = ok(api.get(f"/projects/{project}/members"))["items"]
    assert [each["username"] for each in members if not each["owner"]] == [accounts[statuses.index(200)]["username"]]
    assert lab_service.client("").post("/session", json=accounts[statuses.index(404)]).status_code == 401
