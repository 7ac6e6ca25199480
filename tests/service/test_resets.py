"""Getting back into an account."""

from datetime import timedelta

import pytest
from sqlalchemy import update

from tests.harness import invite, new_project, ok
from tests.harness.steps import PASSWORD
from tests.ops.commands import unswap
from unswap_store import Store
from unswap_store.tables import ResetLink, now

NEW = "a new secret"


@pytest.fixture
def home(idle_service):
    return new_project(idle_service.client())


@pytest.fixture
def lead(idle_service, home):
    return invite(idle_service, home, "lead")


@pytest.fixture
def member(idle_service, home):
    return invite(idle_service, home)


def make_link(maker, user_id):
    return maker.post(f"/users/{user_id}/reset-link")


def use(service, link):
    return service.client("").post("/reset-links/accept", json={"code": link["code"], "password": NEW})


def signs_in(service, person, password):
    given = {"username": person.user["username"], "password": password}
    return service.client("").post("/session", json=given).is_success


def test_a_link_works_once_and_ends_every_other_way_in(idle_service, lead, member):
    replaced, link = (ok(make_link(lead, member.user["id"])) for _ in range(2))
    assert signs_in(idle_service, member, PASSWORD)
    assert idle_service.client(link["code"]).get("/me").status_code == 401
    assert use(idle_service, replaced).status_code == 404

    assert ok(use(idle_service, link)) == member.user
    assert use(idle_service, link).status_code == 404
    assert member.get("/me").status_code == 401
    assert signs_in(idle_service, member, NEW) and not signs_in(idle_service, member, PASSWORD)


def test_a_link_gives_a_lead_no_way_into_another_project(idle_service, home, lead, member):
    api, link = idle_service.client(), ok(make_link(lead, member.user["id"]))
    elsewhere = ok(api.post(f"/projects/{new_project(api)}/invitations", json={}))
    ok(member.post("/invitations/accept", json={"code": elsewhere["code"]}))

    assert use(idle_service, link).status_code == 404
    for user_id in (member.user["id"], lead.user["id"], "owner"):
        assert make_link(lead, user_id).status_code == 403
    assert not any(each["resettable"] for each in ok(lead.get(f"/projects/{home}/members"))["items"])
    ok(use(idle_service, ok(make_link(api, member.user["id"]))))


@pytest.mark.parametrize("ending", ["time", "a new password", "its maker's role"])
def test_a_link_ends_with(idle_service, home, lead, member, ending):
    link = ok(make_link(lead, member.user["id"]))
    if ending == "time":
        store = Store(idle_service.settings)
        with store.write() as db:
            db.execute(update(ResetLink).values(expires_at=now() - timedelta(seconds=1)))
        store.engine.dispose()
    elif ending == "a new password":
        ok(member.patch("/me", json={"password": "remembered it", "current_password": PASSWORD}))
    else:
        ok(idle_service.client().patch(f"/projects/{home}/members/{lead.user['id']}", json={"role": "annotator"}))
    assert use(idle_service, link).status_code == 404


@pytest.mark.slow
def test_whoever_runs_the_server_sets_a_password(idle_service, member):
    name = member.user["username"]
    assert "from 8 to" in unswap(idle_service, "reset-password", name, input="short\n", status=1).stderr
    assert "nobody has" in unswap(idle_service, "reset-password", "nobody", input=NEW, status=1).stderr
    unswap(idle_service, "reset-password", name.upper(), input=f"{NEW}\n")
    assert signs_in(idle_service, member, NEW) and member.get("/me").status_code == 401
