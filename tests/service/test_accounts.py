import pytest

from tests.harness import invite, new_project, ok
from tests.harness.steps import PASSWORD

OUR_PAGE = {"X-Requested-With": "unswap"}


@pytest.fixture
def member(idle_service):
    return invite(idle_service, new_project(idle_service.client()))


def sign_in(service, **credentials):
    browser = service.client("")
    return browser, browser.post("/session", json=credentials)


def test_the_link_signs_a_browser_in_and_its_cookie_is_no_use_to_other_sites(idle_service):
    browser, response = sign_in(idle_service, token=idle_service.token)
    cookie = response.headers["set-cookie"].lower()
    assert "httponly" in cookie and "samesite=strict" in cookie and idle_service.token not in cookie
    assert ok(browser.get("/session"))["user"]["owner"]

    assert browser.post("/projects", json={"name": "Forged"}).status_code == 403
    assert browser.post("/projects", json={"name": "Ours"}, headers=OUR_PAGE).status_code == 201
    preflight = {"Origin": "http://elsewhere.test", "Access-Control-Request-Method": "POST"}
    assert "access-control-allow-origin" not in browser.options("/projects", headers=preflight).headers

    (secret,) = browser.cookies.values()
    ok(browser.delete("/session", headers=OUR_PAGE))
    assert ok(browser.get("/session"))["user"] is None
    assert idle_service.client(secret).get("/me").status_code == 401


def test_a_revoked_token_ends_with_the_sessions_that_it_opened(idle_service, member):
    made = ok(member.post("/tokens", json={"name": "cluster"}))
    script, (browser, _) = idle_service.client(made["token"]), sign_in(idle_service, token=made["token"])
    assert ok(script.get("/me")) == ok(browser.get("/me")) == member.user
    assert made["token"] not in member.get("/tokens").text

    ok(member.delete(f"/tokens/{made['id']}"))
    assert script.get("/me").status_code == browser.get("/me").status_code == 401


def test_guessing_a_password_is_limited_and_locks_out_nobody_else(idle_service, member):
    other = invite(idle_service, new_project(idle_service.client()))
    name = member.user["username"]
    browser = idle_service.client("")
    guesses = [browser.post("/session", json={"username": name, "password": f"guess {n}"}) for n in range(12)]
    assert [guess.status_code for guess in guesses[:5]] == [401] * 5
    assert any(guess.status_code == 429 and int(guess.headers["retry-after"]) > 0 for guess in guesses)
    assert sign_in(idle_service, username=other.user["username"].upper(), password=PASSWORD)[1].status_code == 200


def test_a_new_password_needs_the_old_one_and_signs_out_other_browsers(idle_service, member):
    name = member.user["username"]
    (here, _), (there, _) = (sign_in(idle_service, username=name, password=PASSWORD) for _ in range(2))
    assert here.patch("/me", json={"password": "a new secret"}, headers=OUR_PAGE).status_code == 403
    ok(here.patch("/me", json={"password": "a new secret", "current_password": PASSWORD}, headers=OUR_PAGE))
    assert (here.get("/me").status_code, there.get("/me").status_code) == (200, 401)

    ok(idle_service.client().put(f"/users/{member.user['id']}/password", json={"password": "set by the lead"}))
    assert here.get("/me").status_code == 401
    assert sign_in(idle_service, username=name, password="set by the lead")[1].status_code == 200


def test_an_invitation_admits_one_person_and_cannot_take_over_an_account(idle_service, member):
    api, stranger = idle_service.client(), idle_service.client("")
    project = new_project(api, "Zebrafish")
    used, revoked = (ok(api.post(f"/projects/{project}/invitations", json={"role": "lead"})) for _ in range(2))
    code = {"code": used["code"]}
    assert used["url"] == f"{idle_service.url}/#/invite/{used['code']}"
    assert ok(stranger.post("/invitations/preview", json=code)) == {"project": "Zebrafish", "role": "lead"}

    takeover = {"username": member.user["username"], "password": "not theirs"}
    assert stranger.post("/invitations/accept", json=code | takeover).status_code == 409
    assert ok(member.post("/invitations/accept", json=code))["role"] == "lead"
    ok(api.delete(f"/projects/{project}/invitations/{revoked['id']}"))
    for invitation in (used, revoked):
        account = {"code": invitation["code"], "username": "latecomer", "password": PASSWORD}
        assert stranger.post("/invitations/accept", json=account).status_code == 404


def test_a_removed_lead_cannot_return_by_their_own_invitation(idle_service):
    api = idle_service.client()
    project = new_project(api)
    lead = invite(idle_service, project, role="lead")
    code = ok(lead.post(f"/projects/{project}/invitations", json={"role": "lead"}))["code"]
    ok(api.delete(f"/projects/{project}/members/{lead.user['id']}"))
    assert lead.post("/invitations/accept", json={"code": code}).status_code == 404
    assert lead.get(f"/projects/{project}").status_code == 404
