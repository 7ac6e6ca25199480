"""Passwords, and whose account an invitation goes to."""

import pytest
from playwright.sync_api import expect

from tests.browser.checks import expect_accessible, token_of
from tests.harness import Service, invite, new_project, ok
from tests.harness.steps import PASSWORD


def choose_password(page, password):
    expect(page.get_by_role("heading", name="Choose a new password")).to_be_visible()
    page.get_by_label("New password").fill(password)
    page.get_by_role("button", name="Save and sign in").click()


def signs_in(service, username, password):
    return service.client("").post("/session", json={"username": username, "password": password}).is_success


@pytest.mark.usefixtures("failing_requests")
def test_a_forgotten_password_is_replaced_with_a_leads_link(open_page, service, project):
    username = invite(service, project, name="Forgetful").user["username"]
    page, lead = open_page(), open_page(token_of(invite(service, project, "lead")))
    page.goto("/")
    page.get_by_role("button", name="Forgot password?").click()
    expect(page.get_by_role("dialog")).to_contain_text("reset link")
    expect_accessible(page)

    lead.get_by_role("link", name="People").click()
    lead.get_by_role("button", name="Reset link").click()  # the only one: not their own, nor the first lead's
    link = lead.get_by_role("dialog").get_by_label("Link", exact=True).input_value()
    page.goto(link)
    expect(page.get_by_label("Username")).to_have_value(username)
    choose_password(page, "short")
    expect(page.get_by_role("alert")).to_have_text("“New password” must have at least 8 characters.")
    expect_accessible(page)
    choose_password(page, "a new secret")
    expect(page.get_by_title("Account")).to_have_text("Forgetful")
    assert signs_in(service, username, "a new secret")
    page.goto(link)
    expect(page.get_by_role("alert")).to_contain_text("has been used")


def test_the_first_lead_replaces_a_forgotten_password(open_page, tmp_path):
    with Service(tmp_path, worker=False) as own:
        ok(own.client().patch("/me", json={"username": "first", "password": PASSWORD}))
        page = open_page(own.token, own)
        page.get_by_title("Account").click()
        page.get_by_role("button", name="Forgot password?").click()
        choose_password(page, "a new secret")
        expect(page.get_by_text("No videos yet")).to_be_visible()
        assert signs_in(own, "first", "a new secret")
        page.goto("about:blank")


def test_the_account_can_be_saved_again_after_a_new_password(open_page, service, project):
    page = open_page(token_of(invite(service, project)))
    page.get_by_title("Account").click()
    page.get_by_label("Current password").fill(PASSWORD)
    page.get_by_label("New password").fill("a new secret")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text("Saved.")).to_be_visible()
    assert page.get_by_label("Current password").input_value() == page.get_by_label("New password").input_value() == ""
    page.get_by_label("Name", exact=True).fill("Renamed")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_title("Account")).to_have_text("Renamed")


def test_an_invitation_says_who_will_join_and_lands_in_its_project(page, open_page, service, api, project):
    second = new_project(api, "Second season")
    link = ok(api.post(f"/projects/{second}/invitations", json={}))["url"]
    page.goto(link)  # a lead who tries their own link does not use it up
    page.get_by_role("button", name="Join").click()
    page.wait_for_url(f"**/#/projects/{second}")

    person = invite(service, project, name="Returning")
    guest = open_page(token_of(person))
    guest.goto(link)
    expect(guest.get_by_text(f"You will join as Returning ({person.user['username']})")).to_be_visible()
    guest.get_by_role("button", name="Join").click()
    expect(guest).to_have_title("Second season · Unswap")

    guest.goto(ok(api.post(f"/projects/{second}/invitations", json={}))["url"])
    guest.get_by_role("button", name="Use another account").click()
    guest.get_by_label("Username").fill(f"not-{person.user['username']}")
    guest.get_by_label("Password").fill(PASSWORD)
    guest.get_by_role("button", name="Join").click()
    expect(guest.get_by_title("Account")).to_have_text(f"not-{person.user['username']}")
    expect(guest).to_have_title("Second season · Unswap")
