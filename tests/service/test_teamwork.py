"""Several annotators on the same videos."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from sqlalchemy import update

from tests.harness import answer, crossing_scene, invite, ok, upload, wait_for_job
from unswap_store import Store
from unswap_store.tables import QuestionLease, now
from unswap_worker.inputs import read_inputs


@pytest.fixture
def people(any_service, project):
    return [invite(any_service, project) for _ in range(2)]


@pytest.fixture
def their_store(any_service):
    store = Store(any_service.settings)
    yield store
    store.engine.dispose()


def lease(client, video, **body):
    items = ok(client.post(f"/videos/{video['id']}/questions/next", json=body))["items"]
    return [(item["a"], item["b"]) for item in items]


def test_annotators_get_different_questions_until_a_lease_runs_out(api, video, people, their_store):
    with ThreadPoolExecutor() as pool:
        held = list(pool.map(lambda person: lease(person, video, count=2), people))
    best = [(item["a"], item["b"]) for item in ok(api.get(f"/videos/{video['id']}/questions?limit=4"))["items"]]
    assert sorted(held[0] + held[1]) == sorted(best) and len(set(best)) == 4
    assert lease(people[0], video, count=2) == held[0]

    showing = {"video_id": video["id"], "a": held[0][0][0], "b": held[0][0][1]}
    assert lease(people[0], video, count=0, showing=showing) == []
    assert lease(api, video, count=1) == [held[0][1]]

    with their_store.write() as db:
        db.execute(update(QuestionLease).values(expires_at=now() - timedelta(seconds=1)))
    assert lease(api, video, count=4) == best


def test_an_answered_question_is_gone_at_once(api, video, scene):
    (top,) = lease(api, video, count=1)
    answer(api, video["id"], *top, scene.verdict(*top), wait=False)
    assert top not in lease(api, video, count=10)


def test_a_projects_next_question_is_where_an_answer_is_worth_most(api, project, video, people):
    longer = upload(api, crossing_scene(seed=1, meetings=14).csv, objects=2, project_id=project)
    upload(api, crossing_scene().csv, project_id=project, start=False)
    tops = [ok(api.get(f"/videos/{each['id']}/questions"))["items"][0] for each in (video, longer)]
    offered = ok(people[0].post(f"/projects/{project}/questions/next", json={"count": 1}))
    assert offered["items"] == [max(tops, key=lambda question: question["impact"])] and not offered["stale"]


def test_a_share_of_questions_goes_to_a_second_person_and_sets_their_weights(
    api, project, video, people, scene, their_store
):
    first, second = people
    ok(api.patch(f"/projects/{project}", json={"repeat_share": 1}))
    (pair,) = lease(first, video, count=1)
    answer(first, video["id"], *pair, scene.verdict(*pair), seconds=4)
    assert pair not in lease(first, video) and lease(second, video)[0] == pair
    answer(second, video["id"], *pair, scene.verdict(*pair), seconds=2)
    assert pair not in lease(api, video)

    for other in [(scene.detection(1, frame), scene.detection(1, frame + 2)) for frame in (0, 30, 60)]:
        for person, verdict in ((api, "same"), (first, "same"), (second, "different")):
            answer(person, video["id"], *other, verdict, wait=False)
    members = {member["id"]: member for member in ok(api.get(f"/projects/{project}/members"))["items"]}
    careful, careless = members[first.user["id"]], members[second.user["id"]]
    assert [careless[key] for key in ("answers", "median_seconds", "compared", "agreement")] == [4, 2, 4, 0.25]
    assert careless["reliability"] < 0.8 < 0.95 < careful["reliability"]
    weights = [given.reliability for given in read_inputs(their_store, video["id"]).answers]
    assert weights[:2] == [careful["reliability"], careless["reliability"]]


def test_nobody_is_asked_for_a_second_opinion_on_a_pair_that_they_have_answered(api, project, video, people):
    ok(api.patch(f"/projects/{project}", json={"repeat_share": 1}))
    (pair,) = lease(people[0], video, count=1)
    answer(people[0], video["id"], *pair, "same")
    lease(people[0], video, count=0)
    ok(api.post(f"/videos/{video['id']}/answers/import", files={"answers": b"a,b,answer\n%d,%d,unsure\n" % pair}))
    assert pair not in lease(api, video) and lease(people[1], video)[0] == pair


def test_only_a_lead_withdraws_someone_elses_answers(api, project, video, people, scene):
    url, theirs = f"/videos/{video['id']}", []
    for person, frame in ((people[0], 30), (people[0], 60), (people[1], 90)):
        theirs.append(answer(person, video["id"], scene.detection(1, 0), scene.detection(1, frame), "same", wait=False))
    assert people[1].delete(f"{url}/answers/{theirs[0]['id']}").status_code == 403
    assert people[1].post(f"{url}/answers/undo", params={"answer_id": theirs[0]["id"]}).status_code == 403
    assert people[1].put(f"{url}/answers/{theirs[0]['id']}", json={"answer": "unsure"}).status_code == 403
    assert ok(people[1].get(f"{url}/answers?mine=true"))["total"] == 1

    member = f"/projects/{project}/members/{people[0].user['id']}"
    ok(api.delete(member))
    outcome = ok(api.delete(f"{member}/answers"))
    wait_for_job(api, *outcome["job_ids"])
    assert (outcome["withdrawn"], ok(api.get(url))["result"]["answers"]) == (2, 1)
    assert ok(api.get(f"{url}/answers"))["total"] == 3
