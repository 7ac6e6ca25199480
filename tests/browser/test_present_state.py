"""Pages that are left open follow the server."""

import pytest
from playwright.sync_api import expect

from tests.browser.checks import expect_accessible, token_of
from tests.harness import invite, ok, upload, wait_until


def test_the_people_page_shows_who_has_joined_and_drops_links_that_are_no_good(page, service, api, project):
    page.get_by_role("link", name="People").click()
    link, rows = page.get_by_label("Invitation link"), page.get_by_role("listitem")
    for label in ("First", "Second"):
        page.get_by_label("Who it is for").fill(label)
        page.get_by_role("button", name="Create link").click()
        expect(rows.last).to_contain_text(label)
    expect(link).to_be_visible()
    for label in ("Second", "First"):
        rows.filter(has_text=label).get_by_role("button", name="Revoke").click()
        expect(rows.filter(has_text=label)).to_have_count(0)
        assert link.count() == 0

    page.get_by_role("button", name="Create link").click()
    expect(link).to_be_visible()
    (made,) = ok(api.get(f"/projects/{project}/invitations"))["items"]
    ok(api.delete(f"/projects/{project}/invitations/{made['id']}"))
    invite(service, project, name="Newcomer")
    ok(api.patch(f"/projects/{project}", json={"repeat_share": 0.3}))
    expect(page.get_by_role("row").filter(has_text="Newcomer")).to_be_visible()
    expect(link).to_have_count(0)
    expect(page.get_by_label("Questions asked twice")).to_have_value("30")


@pytest.mark.usefixtures("failing_requests")
def test_a_change_of_role_and_a_removal_reach_an_open_page(open_page, service, api, project, video):
    person = invite(service, project, "lead")
    member = f"/projects/{project}/members/{person.user['id']}"
    page = open_page(token_of(person))
    page.get_by_role("link", name="People").click()
    expect(page.get_by_role("button", name="Create link")).to_be_visible()
    assert page.get_by_role("button", name="Delete project").count() == 0  # it has a video

    ok(api.patch(member, json={"role": "annotator"}))
    expect(page.get_by_text("This page is for leads")).to_be_visible()
    page.get_by_role("link", name="Videos", exact=True).click()
    expect(page.get_by_role("link", name="Crossings")).to_be_visible()
    expect(page.get_by_role("button", name="New project")).to_have_count(0)

    ok(api.delete(member))
    assert page.locator(".state h2").text_content() == "No such project"  # the first thing that it says


def test_settings_follow_another_tab_and_saving_undoes_none_of_its_changes(page, api, video):
    url = f"/videos/{video['id']}"
    page.goto(f"/#{url}")
    page.get_by_label("Frames per second").fill("25")
    ok(api.patch(f"{url}/settings", json={"strategy": "random", "max_gap_seconds": 9, "use_appearance": False}))
    expect(page.get_by_label("Ask first about")).to_have_value("random")
    expect(page.get_by_label("Longest gap")).to_have_value("9")
    expect(page.get_by_label("Use how objects look")).not_to_be_checked()

    ok(api.patch(f"{url}/settings", json={"max_gap_seconds": 4}))
    page.get_by_role("button", name="Save and re-run").click()
    wait_until(lambda: ok(api.get(url))["settings"]["fps"] == 25)
    assert ok(api.get(url))["settings"]["max_gap_seconds"] == 4


def test_tracks_from_before_a_cancelled_re_run_are_called_out_of_date(page, api, project, scene):
    url = f"/videos/{upload(api, scene.csv, objects=2, project_id=project)['id']}"
    ok(api.post(f"/jobs/{ok(api.patch(f'{url}/settings', json={'objects': 1}))['job_id']}/cancel"))
    expect(page.get_by_role("row").last).to_contain_text("Out of date")
    warning = page.get_by_text("These tracks were made with earlier settings. The re-run was cancelled.")
    for screen, places in (
        (f"{url}/answer", 1),
        (url, 2),
        (f"{url}/review", 1),
        (url, 2),
        (f"/projects/{project}/answer", 1),
        (url, 2),
    ):
        page.goto(f"/#{screen}")
        expect(warning).to_have_count(places)
    expect_accessible(page)
    page.get_by_role("button", name="Save and re-run").click()
    expect(page.get_by_role("region", name="Summary").locator("dt:text-is('Tracks') + dd")).to_have_text("1")
    expect(page.get_by_text("earlier settings")).to_have_count(0)
