"""The table of a project's people."""

import pytest
from playwright.sync_api import expect

from tests.browser.checks import expect_accessible, standing_answers
from tests.harness import answer, invite, ok


def test_the_table_follows_the_server_and_explains_an_empty_agreement(page, service, api, project, video):
    page.get_by_role("link", name="People").click()
    hint = page.get_by_text("once two people have answered the same question")
    expect(hint).to_be_visible()
    person = invite(service, project, name="Newcomer")
    for each in (api, person):
        answer(each, video["id"], 0, 60, "same", wait=False)
    row = page.get_by_role("row").filter(has_text="Newcomer")
    expect(row).to_contain_text(person.user["username"])
    expect(row).to_contain_text("100% of 1")
    expect(hint).to_have_count(0)


def test_an_arrow_key_changes_no_role_until_it_is_saved(page, service, project):
    person, sent = invite(service, project, name="Newcomer"), []
    page.on("request", lambda request: request.method == "PATCH" and sent.append(request.post_data_json))
    page.get_by_role("link", name="People").click()
    role = page.get_by_label("Role of Newcomer")
    role.press("ArrowDown")
    role.blur()
    expect(role).to_have_value("annotator")
    role.press("ArrowDown")
    with page.expect_response(lambda response: response.request.method == "PATCH"):
        page.get_by_role("table").get_by_role("button", name="Save").click()
    assert sent == [{"role": "lead"}] and ok(person.get(f"/projects/{project}"))["role"] == "lead"


@pytest.mark.usefixtures("failing_requests")
def test_withdrawing_all_names_the_true_number_and_can_be_undone(page, service, api, project, video):
    person = invite(service, project)
    answer(person, video["id"], 0, 60, "unsure", wait=False)
    page.get_by_role("link", name="People").click()
    button = page.get_by_role("button", name="Withdraw answers")
    expect(button).to_be_visible()
    answer(person, video["id"], 2, 60, "unsure", wait=False)
    button.click()
    expect(page.get_by_role("dialog").get_by_role("button", name="Withdraw")).to_have_text("Withdraw 2 answers")

    def answer_meanwhile(route):
        answer(person, video["id"], 4, 60, "unsure", wait=False)
        route.continue_()

    page.route("**/members/*/answers*", answer_meanwhile, times=1)
    page.get_by_role("button", name="Withdraw 2 answers").click()
    expect(page.get_by_role("alert")).to_contain_text("now 3, so nothing was withdrawn")
    page.get_by_role("button", name="Withdraw 3 answers").click()
    expect(page.get_by_text("Withdrew 3 answers")).to_be_visible()
    standing_answers(api, video, 0)
    expect_accessible(page)
    page.get_by_role("button", name="Undo").click()
    expect(page.get_by_text("Brought back 3 withdrawn answers")).to_be_visible()
    standing_answers(api, video, 3)
