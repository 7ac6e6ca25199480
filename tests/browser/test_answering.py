import re
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.browser.checks import (
    expect_accessible,
    expect_frame,
    label_and_picture,
    standing_answers,
    wait_until_current,
)
from tests.browser.driving import KEYS, answerable_pair, expect_pair, give, shown_pair
from tests.harness import answer, crossing_scene, invite, ok, upload, wait_until

ANSWERS = re.compile(r"/answers$")
IS_PAINTED = "canvas => canvas.getContext('2d').getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data[3] > 0"


def start(page, video):
    page.goto(f"/#/videos/{video['id']}/answer")
    return answerable_pair(page)


def test_each_key_gives_its_answer_and_no_question_comes_twice(page, api, project):
    video = upload(api, crossing_scene(meetings=12).csv, objects=2, project_id=project)
    start(page, video)
    expect_accessible(page)
    given = [(*give(page, verdict), verdict) for verdict in KEYS if verdict != "descendant"]
    assert standing_answers(api, video, 5) == given
    assert len({(a, b) for a, b, _ in given}) == 5
    expect(page.get_by_test_id("last-change")).to_contain_text("Last answer: B is not an object")


def test_a_held_key_and_keys_under_a_dialog_do_not_answer(page, api, video):
    first = start(page, video)
    page.keyboard.press("?")
    expect(page.get_by_role("dialog", name="Help")).to_contain_text("A is not an object")
    expect_accessible(page)
    page.keyboard.press("d")
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)

    page.keyboard.down("s")
    standing_answers(api, video, 1)
    second = shown_pair(page)
    page.keyboard.down("s")  # a repeat, as the key is still down
    page.keyboard.up("s")
    page.get_by_role("button", name=re.compile("Can.t tell")).click()
    assert standing_answers(api, video, 2) == [(*first, "same"), (*second, "unsure")]


def test_undo_brings_the_question_back_even_after_a_reload(page, api, video):
    start(page, video)
    first, second = give(page, "same"), give(page, "same")
    page.keyboard.press("u")
    expect_pair(page, second)
    expect(page.get_by_test_id("last-change")).to_contain_text("Undone")
    assert standing_answers(api, video, 1) == [(*first, "same")]

    page.reload()
    shown_pair(page)
    page.keyboard.press("Control+z")
    expect_pair(page, first)
    standing_answers(api, video, 0)
    give(page, "different")
    assert standing_answers(api, video, 1) == [(*first, "different")]


def test_undoing_the_answer_to_a_conflict_restores_the_answer_that_it_replaced(page, service, api, project, video):
    root = f"/videos/{video['id']}"
    top = ok(api.get(f"{root}/questions"))["items"][0]
    pair = top["a"], top["b"]
    answer(api, video["id"], *pair, "same")
    answer(invite(service, project), video["id"], *pair, "different")

    def expect_standing(total, verdicts):
        wait_until(lambda: ok(api.get(f"{root}/answers"))["total"] == total)
        wait_until_current(api, video)
        assert standing_answers(api, video, 2) == [(*pair, verdict) for verdict in verdicts]
        assert len(ok(api.get(f"{root}/contradictions"))["items"]) == len(set(verdicts)) - 1

    assert start(page, video) == pair
    give(page, "different")
    expect_standing(3, ["different", "different"])
    page.keyboard.press("u")
    expect(page.get_by_test_id("last-change")).to_contain_text("Undone. Your earlier answer counts again.")
    expect_pair(page, pair)
    expect(page.get_by_text("Asked again")).to_be_visible()
    expect_standing(4, ["different", "same"])

    for key in "dud":  # without waiting for the server
        page.keyboard.press(key)
    expect_standing(7, ["different", "different"])


def test_undo_restores_both_of_ones_own_conflicting_answers(page, api, video):
    top = ok(api.get(f"/videos/{video['id']}/questions"))["items"][0]
    pair = top["a"], top["b"]
    for verdict in ("same", "different"):
        answer(api, video["id"], *pair, verdict)
    assert start(page, video) == pair
    give(page, "same")
    page.keyboard.press("u")
    expect(page.get_by_test_id("last-change")).to_contain_text("Undone. Your earlier answer counts again.")
    assert standing_answers(api, video, 2) == [(*pair, "same"), (*pair, "different")]


def test_the_history_changes_and_withdraws(page, api, video):
    start(page, video)
    pair = give(page, "same")
    page.keyboard.press("h")
    history = page.get_by_role("dialog", name="History")
    history.get_by_role("combobox").select_option("different")
    expect(history.get_by_text("Withdrawn")).to_have_count(1)
    assert standing_answers(api, video, 1) == [(*pair, "different")]
    expect_accessible(page)
    history.get_by_role("button", name="Withdraw").click()
    expect(history.get_by_text("Withdrawn")).to_have_count(2)
    standing_answers(api, video, 0)

    history.get_by_role("link").first.click()
    expect(page.get_by_role("region", name="Picked detections").get_by_text(re.compile(r"Frame \d"))).to_have_count(2)


@pytest.mark.usefixtures("failing_requests")
def test_answers_and_undo_given_offline_arrive_when_the_connection_is_back(page, api, video):
    clips = set()
    page.on("requestfinished", lambda request: "/clip?" in request.url and clips.add(request.url))
    start(page, video)
    while len(clips) < 3:  # the third is asked for only once the second is ready
        page.wait_for_timeout(50)

    page.context.set_offline(True)
    first, second = give(page, "same"), give(page, "same")
    page.keyboard.press("u")
    expect_pair(page, second)
    give(page, "different")
    expect(page.get_by_text("waiting to be sent")).to_be_visible()
    expect_accessible(page)
    standing_answers(api, video, 0)

    page.context.set_offline(False)
    expect(page.get_by_text("waiting to be sent")).to_have_count(0)
    wait_until(lambda: ok(api.get(f"/videos/{video['id']}/answers"))["total"] == 3)
    assert standing_answers(api, video, 2) == [(*first, "same"), (*second, "different")]
    assert shown_pair(page) not in (first, second)


@pytest.mark.usefixtures("failing_requests")
def test_a_reload_after_a_lost_reply_records_each_answer_once(page, api, video):
    def lose_the_reply(route):
        route.fetch()
        route.abort()

    start(page, video)
    page.route(ANSWERS, lose_the_reply)
    first, second = give(page, "same"), give(page, "different")
    expect(page.get_by_text("2 answers waiting to be sent")).to_be_visible()
    standing_answers(api, video, 1)

    page.goto("about:blank")
    page.unroute_all(behavior="ignoreErrors")
    start(page, video)
    assert standing_answers(api, video, 2) == [(*first, "same"), (*second, "different")]
    assert ok(api.get(f"/videos/{video['id']}/answers"))["total"] == 2


def test_the_clip_shows_the_frame_that_it_names(page, filmed, scene):
    a, b = (int(scene.frame[detection]) for detection in start(page, filmed))
    expect(page.get_by_test_id("question")).not_to_contain_text("%")
    page.keyboard.press("w")
    for key, frame in (("b", b), ("ArrowLeft", b - 1), ("a", a), ("ArrowRight", a + 1)):
        page.keyboard.press(key)
        expect_frame(page, frame)
        wait_until(lambda frame=frame: label_and_picture(page) == (frame, frame))

    page.keyboard.press("r")
    expect_frame(page, b)  # it plays on, and rests there
    page.keyboard.press("e")
    expect(page.locator(".clip canvas").first).to_have_css("filter", re.compile("contrast"))


def test_the_next_question_is_drawn_whole_with_nothing_more_from_the_server(page, filmed):
    clips = set()
    page.on("requestfinished", lambda request: "/clip?" in request.url and clips.add(request.url))
    page.route(re.compile(r"/frames\?"), lambda route: None)  # no clip ever arrives
    start(page, filmed)
    while len(clips) < 3:  # the third is asked for only once the second is ready
        page.wait_for_timeout(50)

    page.route("**/api/**", lambda route: None)
    give(page, "same")
    pictures = page.get_by_test_id("question").locator("canvas:first-child")
    assert pictures.evaluate_all(f"canvases => canvases.map({IS_PAINTED})") == [True] * 5
    page.unroute_all(behavior="ignoreErrors")


def test_a_rise_in_the_suspected_errors_is_explained(page, video):
    def report_a_rise(route):
        taken_in = route.fetch().json()
        route.fulfill(json=taken_in | {"effect": taken_in["effect"] | {"errors_before": 2.2, "errors_after": 3.9}})

    page.route(re.compile(r"/answers/\w+$"), report_a_rise)
    start(page, video)
    expect(page.get_by_test_id("progress")).to_contain_text("suspected")
    give(page, "same")
    expect(page.get_by_test_id("last-change")).to_contain_text("New doubts came up: suspected errors rose from 2 to 4.")


def test_points_in_3d_can_be_turned(open_page, service, api, project, scene):
    lines = scene.csv.decode().split()
    rows = [f"{lines[0]},z", *(f"{line},{float(line.split(',')[2]) / 2}" for line in lines[1:])]
    video = upload(api, "\n".join(rows).encode(), objects=2, project_id=project)
    page = open_page(service.token, reduced_motion="reduce")
    start(page, video)
    expect(page.get_by_text("Drag to turn")).to_be_visible()
    clip = page.get_by_role("img", name="Clip from A to B")
    before = clip.screenshot()
    clip.drag_to(clip, source_position={"x": 100, "y": 100}, target_position={"x": 220, "y": 160})
    assert clip.screenshot() != before


HAS_MARK = """clip => {
    const canvas = clip.querySelector("canvas:last-child");
    return canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.some((value) => value > 0);
}"""


def test_a_3d_clip_holds_both_ends_however_it_is_turned(open_page, service, api, project, scene):
    lines = scene.csv.decode().split()
    rising = (f"{line},{60 * frame}" for line, frame in zip(lines[1:], scene.frame, strict=True))
    video = upload(api, "\n".join([f"{lines[0]},z", *rising]).encode(), objects=2, project_id=project)
    pair = scene.detection(1, 0), scene.detection(1, 30)
    for verdict in ("same", "different"):  # so that this pair, far apart in depth, is asked
        answer(api, video["id"], *pair, verdict)
    page = open_page(service.token, reduced_motion="reduce")
    assert start(page, video) == pair
    clip = page.get_by_role("img", name="Clip from A to B")
    for _ in range(2):
        for key, frame in (("b", 30), ("a", 0)):
            page.keyboard.press(key)
            expect_frame(page, frame)
            assert clip.evaluate(HAS_MARK)
        clip.drag_to(clip, source_position={"x": 100, "y": 200}, target_position={"x": 220, "y": 100})


@pytest.mark.usefixtures("failing_requests")
def test_a_clip_that_cannot_load_says_so_until_it_does(page, filmed):
    packs, refusal = re.compile(r"/frames\?"), {"error": {"message": "The disk is away."}}
    page.route(packs, lambda route: route.fulfill(status=503, json=refusal))
    page.goto(f"/#/videos/{filmed['id']}/review")
    expect(page.get_by_test_id("frame")).to_contain_text("The disk is away.")
    start(page, filmed)
    expect(page.get_by_role("alert")).to_have_text("The clip could not be loaded. The disk is away.")
    page.unroute(packs)
    expect(page.get_by_role("alert")).to_have_count(0)


def test_the_answer_buttons_never_overlap(page, video):
    start(page, video)
    for width in (1280, 1160, 1120, 1100, 900, 390):
        page.set_viewport_size({"width": width, "height": 720})
        boxes = [button.bounding_box() for button in page.locator(".verdicts button").all()]
        spans = [[(box[at], box[at] + box[size]) for at, size in (("x", "width"), ("y", "height"))] for box in boxes]
        assert all(left >= 0 and right <= width for (left, right), _ in spans), width
        for one, other in combinations(spans, 2):
            assert not all(a[0] < b[1] and b[0] < a[1] for a, b in zip(one, other, strict=True)), width


def test_answering_to_the_end_says_so(page, api, project):
    scene = crossing_scene(meetings=1)
    video = upload(api, scene.csv, objects=2, project_id=project)
    page.goto(f"/#/projects/{project}/answer")
    expect(page.get_by_role("link", name=video["name"])).to_be_visible()
    finished = page.get_by_text("Nothing left to ask")
    for _ in scene.truth:
        expect(finished.or_(page.get_by_test_id("question"))).to_be_visible()
        if finished.is_visible():
            break
        give(page, scene.verdict)
    expect(finished).to_be_visible()
    expect_accessible(page)
