"""What is stored is what the person meant: one answer for one decision, under their name, until they undo it."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.checks import expect_accessible, standing_answers, wait_until_current
from tests.browser.driving import answerable_pair, expect_pair, give, shown_pair, sign_in
from tests.harness import answer, invite, ok, wait_until

# Presses S again as soon as another question is on screen, which no delay of the test's own could be sure to hit.
PRESS_TWICE = """() => new Promise((resolve) => {
    const shown = () => document.querySelector("[data-testid=question]");
    const press = () => dispatchEvent(new KeyboardEvent("keydown", {key: "s"}));
    const first = shown();
    const watcher = new MutationObserver(() => {
        if (!shown() || shown() === first) return;
        watcher.disconnect();
        press();
        document.querySelector(".verdict").click();
        resolve();
    });
    watcher.observe(document.body, {childList: true, subtree: true});
    press();
})"""


def start(page, video):
    page.goto(f"/#/videos/{video['id']}/answer")
    return answerable_pair(page)


def history(api, video):
    return ok(api.get(f"/videos/{video['id']}/answers"))["items"]


def news(page):
    return page.get_by_test_id("last-change")


def test_a_double_press_or_click_answers_one_question(page, api, video):
    first = start(page, video)
    page.evaluate(PRESS_TWICE)
    second = give(page, "different")
    wait_until(lambda: [item["answer"] for item in history(api, video)[:1]] == ["different"])
    assert standing_answers(api, video, len(history(api, video))) == [(*first, "same"), (*second, "different")]


def test_an_arrow_key_on_a_verdict_saves_nothing_until_enter(page, api, video):
    answer(api, video["id"], 0, 60, "same")
    page.goto(f"/#/videos/{video['id']}")
    page.get_by_role("button", name="History").click()
    verdict = page.get_by_role("dialog").get_by_role("combobox")
    for key in ("ArrowDown", "Escape", "ArrowDown", "ArrowDown"):
        verdict.press(key)
    expect(page.get_by_role("dialog").get_by_role("button", name="Save")).to_be_visible()
    verdict.press("Enter")
    expect(page.get_by_role("dialog").get_by_text("Withdrawn")).to_have_count(1)
    assert [item["answer"] for item in history(api, video)] == ["unsure", "same"]


def test_two_tabs_record_one_answer(page, api, video):
    pair, other = start(page, video), page.context.new_page()
    assert start(other, video) == pair
    give(page, "same")
    wait_until_current(api, video)
    give(other, "same")
    expect(news(other)).to_contain_text("Last answer: Same")
    assert len(history(api, video)) == 1


@pytest.mark.usefixtures("failing_requests")
def test_on_a_shared_browser_an_answer_waits_for_its_author(page, service, api, project, video):
    start(page, video)
    page.route("**/session", lambda route: None)  # so that this tab does not learn of the other's sign-in first
    other = page.context.new_page()
    sign_in(other, invite(service, project).headers["Authorization"].split()[1])
    with page.expect_response("**/answers") as sent:
        pair = give(page, "same")
    assert sent.value.status == 401 and history(api, video) == []
    expect(other.get_by_text("holds 1 answer by someone else")).to_be_visible()

    page.close()
    sign_in(other, service.token)
    assert standing_answers(api, video, 1) == [(*pair, "same")]
    assert history(api, video)[0]["user"]["id"] == ok(api.get("/me"))["id"]


def test_undo_takes_back_the_last_act_whichever_screen_it_was_on(page, api, video):
    start(page, video)
    first, second = give(page, "same"), give(page, "same")
    before = standing_answers(api, video, 2)
    dialog = page.get_by_role("dialog")

    page.keyboard.press("h")
    dialog.get_by_role("combobox").last.select_option("different")
    expect(dialog.get_by_text("Withdrawn")).to_have_count(1)
    page.keyboard.press("u")  # with the history still open
    expect(news(page)).to_contain_text("Undone. The earlier answer counts again.")
    assert sorted(standing_answers(api, video, 2)) == sorted(before)
    page.keyboard.press("Escape")

    for screen in ("Review", "Answer", "Overview"):
        page.get_by_role("link", name="Overview").click()
        page.get_by_role("button", name="History").click()
        dialog.get_by_role("button", name="Withdraw").last.click()
        expect(news(page)).to_contain_text("Withdrawn")
        page.keyboard.press("Escape")
        page.get_by_role("link", name=screen, exact=True).click()
        expect(
            page.get_by_role("heading", name={"Answer": "Same or", "Overview": "Export"}.get(screen, screen))
        ).to_be_attached()
        page.keyboard.press("u")
        expect(news(page)).to_contain_text("Undone. Brought back 1 withdrawn answer.")
        assert sorted(standing_answers(api, video, 2)) == sorted(before)

    start(page, video)
    for pair in (second, first):
        page.keyboard.press("u")
        expect_pair(page, pair)
    standing_answers(api, video, 0)


@pytest.mark.usefixtures("failing_requests")
def test_undo_follows_the_server_when_the_last_act_was_elsewhere(page, api, video):
    start(page, video)
    pair = give(page, "same")
    expect(news(page)).to_contain_text("Last answer")
    answer(api, video["id"], 0, 4, "unsure", source="review")
    page.keyboard.press("u")
    expect(news(page)).to_contain_text("Undone. The answer for frames 0 and 2 no longer counts.")
    assert standing_answers(api, video, 1) == [(*pair, "same")] and shown_pair(page) != pair
    page.keyboard.press("u")
    expect_pair(page, pair)
    page.keyboard.press("u")
    expect(news(page)).to_contain_text("Nothing to undo")


def test_an_outvoted_answer_is_not_said_to_agree_with_the_tracks(page, service, api, project, video):
    pair = start(page, video)
    for person in (invite(service, project), invite(service, project)):
        answer(person, video["id"], *pair, "same")
    give(page, "different")
    expect(news(page)).to_contain_text("Saved, but the tracks do not follow it.")


def test_review_mentions_a_conflict_that_was_just_made(page, api, video, scene):
    a, b, c = (scene.detection(1, frame) for frame in (0, 30, 60))
    answer(api, video["id"], a, b, "same")
    answer(api, video["id"], b, c, "different")
    page.goto(f"/#/videos/{video['id']}/review/{a}@0,{c}@60")
    page.get_by_role("button", name="Same object").click()
    expect(news(page)).to_contain_text("Saved, but it conflicts with 2 other answers.")
    page.get_by_role("button", name="Answers conflict").click()
    expect(page.get_by_role("dialog").get_by_role("listitem")).to_have_count(3)
    page.keyboard.press("u")
    expect(page.get_by_role("dialog")).to_have_count(0)
    standing_answers(api, video, 2)


def test_a_conflict_that_asking_again_does_not_settle_is_shown_side_by_side(page, api, filmed, scene):
    a, b, c = (scene.detection(1, frame) for frame in (0, 30, 60))
    given = {(a, b): "same", (b, c): "same", (a, c): "different"}
    for pair, verdict in given.items():
        answer(api, filmed["id"], *pair, verdict)
    start(page, filmed)
    asked = []
    for _ in given:
        expect(page.get_by_text("Asked again")).to_be_visible()
        asked.append(give(page, lambda *pair: given[pair]))
    assert sorted(asked) == sorted(given)

    dialog = page.get_by_role("dialog", name="Which answer is wrong?")
    expect(dialog.get_by_role("img", name=re.compile("close up"))).to_have_count(6)
    expect_accessible(page)
    dialog.get_by_label("Answer for frames 0 and 60").select_option("same")
    expect(dialog).to_have_count(0)
    wait_until_current(api, filmed)
    assert ok(api.get(f"/videos/{filmed['id']}"))["result"]["contradictions"] == 0
