"""Undo takes back a person's last act. No worker runs here, since only the answers are looked at."""

from datetime import datetime

import pytest
from alembic import command
from sqlalchemy import JSON, MetaData, select, text

from tests.harness import answer, invite, ok, upload
from unswap_store import Store, acts, answers, schema
from unswap_store.settings import Settings
from unswap_store.tables import Act, Video


@pytest.fixture
def api(idle_service):
    return idle_service.client()


@pytest.fixture
def video(api, project, scene):
    return upload(api, scene.csv, project_id=project, wait=False)["id"]


def change(api, given, verdict):
    return ok(api.put(f"/videos/{given['video_id']}/answers/{given['id']}", json={"answer": verdict}))


def standing(api, video):
    items = ok(api.get(f"/videos/{video}/answers", params={"withdrawn": False}))["items"]
    return sorted((item["a"], item["answer"], item["user"]["id"]) for item in items)


def undo(api, video, **options):
    return ok(api.post(f"/videos/{video}/answers/undo", **options))


def test_undo_goes_back_through_every_kind_of_act(idle_service, api, project, video):
    other, root, states = invite(idle_service, project), f"/videos/{video}/answers", []
    theirs = [answer(other, video, a, 90, "same", wait=False) for a in (4, 6)]
    first = answer(api, video, 0, 50, "same", wait=False)
    for kind, act in (
        ("answer", lambda: answer(api, video, 2, 70, "same", wait=False)),
        ("change", lambda: change(api, first, "different")),
        ("import", lambda: ok(api.post(f"{root}/import", files={"answers": b"a,b,answer\n8,99,same\n9,98,same\n"}))),
        ("withdrawal", lambda: ok(api.delete(f"{root}/{theirs[0]['id']}"))),
        ("withdrawal_of_all", lambda: ok(api.delete(f"/projects/{project}/members/{other.user['id']}/answers"))),
    ):
        states.append((kind, standing(api, video)))
        act()
    for kind, before in reversed(states):
        assert standing(api, video) != before
        replies = [undo(api, video, headers={"Idempotency-Key": kind}) for _ in range(2)]
        assert replies[0] == replies[1] and replies[0]["kind"] == kind
        assert standing(api, video) == before
    undo(api, video)
    assert api.post(f"{root}/undo").status_code == 409 and len(standing(api, video)) == 2


def test_undoing_a_change_leaves_out_someone_whose_answers_were_all_withdrawn(idle_service, api, project, video):
    careless, lead = invite(idle_service, project), invite(idle_service, project, "lead")
    given = answer(careless, video, 0, 50, "same", wait=False)
    change(lead, given, "different")
    ok(api.delete(f"/projects/{project}/members/{careless.user['id']}/answers"))
    assert undo(lead, video)["restored"] == 0 and standing(api, video) == []
    assert undo(api, video)["restored"] == 1 and standing(api, video) == [(0, "same", careless.user["id"])]


def test_withdrawing_all_checks_the_number_and_is_undone_on_every_video(idle_service, api, project, video, scene):
    other, videos = invite(idle_service, project), [video, upload(api, scene.csv, project_id=project, wait=False)["id"]]
    for each in videos:
        answer(other, each, 0, 50, "same", wait=False)
    url = f"/projects/{project}/members/{other.user['id']}/answers"
    refused = api.delete(url, params={"expected": 1})
    assert refused.status_code == 409 and "now 2" in refused.text and standing(api, video)
    for _ in range(2):
        assert ok(api.delete(url, params={"expected": 2}, headers={"Idempotency-Key": "all"}))["withdrawn"] == 2
    answer(api, video, 2, 70, "same", wait=False)
    undone = ok(api.post(f"/projects/{project}/answers/undo", params={"act_key": "all"}))
    assert (undone["restored"], len(undone["job_ids"])) == (2, 2)
    assert [len(standing(api, each)) for each in videos] == [2, 1]


def test_undo_brings_back_no_answer_that_its_author_has_given_anew(idle_service, api, project, video):
    other = invite(idle_service, project)
    ok(api.delete(f"/videos/{video}/answers/{answer(other, video, 0, 50, 'same', wait=False)['id']}"))
    answer(other, video, 0, 50, "different", wait=False)
    undo(api, video)
    assert standing(api, video) == [(0, "different", other.user["id"])]


def test_a_former_lead_cannot_undo_what_they_did_to_others(idle_service, api, project, video):
    lead = invite(idle_service, project, "lead")
    changed = change(lead, answer(api, video, 0, 50, "same", wait=False), "different")
    ok(api.patch(f"/projects/{project}/members/{lead.user['id']}", json={"role": "annotator"}))
    assert lead.post(f"/videos/{video}/answers/undo").status_code == 409
    assert lead.post(f"/videos/{video}/answers/undo", params={"answer_id": changed["id"]}).status_code == 403


def test_with_replace_a_person_has_one_vote_on_a_pair(api, video):
    first = answer(api, video, 0, 50, "a_not_object", wait=False, replace=True)
    assert answer(api, video, 50, 0, "b_not_object", wait=False, replace=True)["id"] == first["id"]
    assert answer(api, video, 0, 50, "same", wait=False, replace=True)["replaces"] == first["id"]
    assert [verdict for _, verdict, _ in standing(api, video)] == ["same"]


def test_an_answer_is_refused_under_anyone_but_its_author(idle_service, api, project, video):
    author = invite(idle_service, project)
    request = {"json": {"a": 0, "b": 50, "answer": "same"}, "headers": {"Unswap-Author": author.user["id"]}}
    assert [each.post(f"/videos/{video}/answers", **request).status_code for each in (api, author)] == [401, 201]
    assert standing(api, video) == [(0, "same", author.user["id"])]


def test_answers_from_before_the_log_of_acts_can_be_undone(tmp_path, database):
    store = Store(Settings(data_dir=tmp_path, database_url=database(), broker_url=None, files=None))
    with store.engine.begin() as connection:
        config = schema.config()
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        tables = MetaData()
        tables.reflect(connection)

        def insert(table, **values):
            blank = {str: "x", int: 1, bool: False, datetime: datetime(2026, 1, 1), float: 0}
            needed = [column for column in tables.tables[table].c if not column.nullable]
            row = {
                column.name: {} if isinstance(column.type, JSON) else blank[column.type.python_type]
                for column in needed
            }
            connection.execute(tables.tables[table].insert().values(row | values))

        for table in ("users", "projects", "videos"):
            insert(table)
        # Two answers on a pair, the one that replaced both, and a swap.
        insert("answers", id="p", revision=1, answer="same")
        insert("answers", id="q", revision=2, answer="different")
        insert("answers", id="r", revision=4, answer="same", replaces="q")
        for revision in (5, 6):
            insert("answers", id=f"s{revision}", revision=revision, pair="y", source="swap", batch="s")
        for replaced in "pq":
            insert("withdrawals", answer_id=replaced, revision=3)
        connection.execute(text("UPDATE videos SET revision = 6"))
    schema.upgrade(store.engine)

    seen = []
    with store.write() as db:
        while act := db.scalar(select(Act).where(acts.UNDOABLE).order_by(Act.number.desc())):
            acts.undo(db, db.get(Video, "x"), act, "x", None)
            seen.append((act.kind, sorted(each.answer for each in db.scalars(answers.standing("x")))))
    assert seen == [("swap", ["same"]), ("change", ["different", "same"]), ("answer", ["same"]), ("answer", [])]
    store.engine.dispose()


def test_an_answer_counts_those_that_it_replaced_until_that_is_undone(idle_service, api, video):
    store = Store(idle_service.settings)

    def counts():
        with store.read() as db:
            return answers.times_replaced(db, video)

    answer(api, video, 2, 70, "same", wait=False)
    last = change(api, change(api, answer(api, video, 0, 50, "same", wait=False), "different"), "same")
    assert counts() == {last["id"]: 2}
    for expected in ([1], []):
        ok(api.post(f"/videos/{video}/answers/undo"))
        assert list(counts().values()) == expected
    store.engine.dispose()
