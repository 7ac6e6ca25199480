import uuid

import pytest
from playwright.sync_api import expect

from tests.browser.checks import MARKUP, expect_accessible, standing_answers
from tests.browser.driving import give, shown_pair
from tests.harness import invite, ok
from tests.harness.steps import PASSWORD


def sign_in_as(page, username, password):
    page.get_by_label("Username").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def test_the_printed_link_signs_in_and_leaves_no_token_behind(open_page, service, video):
    page = open_page()
    page.goto("/")
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    expect_accessible(page)
    page.goto(f"/#/welcome?token={service.token}&video={video['id']}")
    shown_pair(page)
    assert service.token not in page.url + page.evaluate("JSON.stringify([localStorage, sessionStorage])")


def test_an_invited_annotator_answers_and_a_lead_withdraws_it(page, open_page, api, project, video):
    page.get_by_role("link", name="People").click()
    page.get_by_role("button", name="Create link").click()
    guest = open_page()
    guest.goto(page.get_by_label("Invitation link").input_value())
    guest.get_by_label("Your name").fill(MARKUP)
    guest.get_by_label("Username").fill(f"user-{uuid.uuid4().hex[:8]}")
    guest.get_by_label("Password").fill(PASSWORD)
    expect_accessible(guest)
    guest.get_by_role("button", name="Join").click()
    expect(guest.get_by_role("link", name="Crossings")).to_be_visible()
    expect(guest.get_by_role("link", name="People").or_(guest.get_by_role("link", name="Upload"))).to_have_count(0)

    guest.get_by_role("navigation").get_by_role("link", name="Answer").click()
    pair = give(guest, "same")
    assert standing_answers(api, video, 1) == [(*pair, "same")]

    page.reload()
    row = page.get_by_role("row").filter(has_text=MARKUP)
    expect(row.get_by_role("cell").nth(3)).to_contain_text(" s")
    expect(page.locator("img[src=x]")).to_have_count(0)
    expect_accessible(page)
    row.get_by_role("button", name="Withdraw answers").click()
    page.get_by_role("button", name="Withdraw 1 answer").click()
    standing_answers(api, video, 0)


@pytest.mark.usefixtures("failing_requests")
def test_an_answer_given_after_the_session_ended_is_sent_on_signing_in(open_page, service, api, project, video):
    username = invite(service, project).user["username"]
    page = open_page()
    page.goto(f"/#/videos/{video['id']}/answer")
    sign_in_as(page, username, "not the password")
    expect(page.get_by_role("alert")).to_be_visible()
    sign_in_as(page, username, PASSWORD)

    shown_pair(page)
    page.route("**/answers", lambda route: route.abort())
    pair = give(page, "different")
    page.context.clear_cookies()
    page.unroute_all()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
    standing_answers(api, video, 0)
    sign_in_as(page, username, PASSWORD)
    assert standing_answers(api, video, 1) == [(*pair, "different")]


def test_a_token_is_created_and_revoked(page, service):
    page.get_by_title("Account").click()
    page.get_by_label("What the token is for").fill("nightly upload")
    page.get_by_role("button", name="Create token").click()
    script = service.client(page.get_by_label("New token").input_value())
    assert script.get("/me").status_code == 200
    expect_accessible(page)
    page.get_by_role("listitem").filter(has_text="nightly upload").get_by_role("button", name="Revoke").click()
    page.get_by_role("button", name="Revoke token").click()
    expect(page.get_by_text("nightly upload")).to_have_count(0)
    assert script.get("/me").status_code == 401

    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()


def test_a_project_is_created_and_set_to_ask_twice(page, api):
    page.get_by_role("button", name="New project").click()
    page.keyboard.type("Second season\n")
    expect(page).to_have_title("Second season · Unswap")
    page.get_by_role("link", name="People").click()
    page.get_by_label("Questions asked twice").fill("20")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert ok(api.get(f"/projects/{page.url.split('/')[-2]}"))["repeat_share"] == 0.2
