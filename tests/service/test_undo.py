"""Undo takes back a person's last act. No worker runs here, since only the answers are looked at."""

import pytest

from tests.harness import answer, ok, upload
from unswap_store import Store, answers


@pytest.fixture
def api(idle_service):
    return idle_service.client()


@pytest.fixture
def video(api, project, scene):
    return upload(api, scene.csv, project_id=project, wait=False)["id"]


def change(api, given, verdict):
    return ok(api.put(f"/videos/{given['video_id']}/answers/{given['id']}", json={"answer": verdict}))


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
