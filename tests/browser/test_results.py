"""What the overview says about a result, and the settings and exports that it offers."""

import re

from playwright.sync_api import expect

from tests.browser.checks import expect_accessible
from tests.harness import answer, ok, upload, wait_until
from tests.harness.scenes import blank_footage
from tests.service.test_results import FRAMES, two_lanes
from unswap.video import index_video


def test_a_wrong_count_is_warned_of_until_the_classes_are_counted(page, api, project):
    video = upload(api, two_lanes("sheep", "dog", column="class", swap=FRAMES), objects=1, project_id=project)
    page.goto(f"/#/videos/{video['id']}")
    summary = page.get_by_role("region", name="Summary")
    expect(summary).to_contain_text("Looks wrong. Most frames show at least 2 objects")
    expect(summary).not_to_contain_text("%")
    for screen in ("Answer", "Review"):
        page.get_by_role("link", name=screen, exact=True).click()
        expect(page.get_by_role("alert")).to_contain_text("Looks wrong. Most frames")
        expect(page.get_by_text("% right")).to_have_count(0)
    page.get_by_role("link", name="Settings").click()

    page.get_by_label("Number of objects").fill("")
    page.get_by_text("Or a number for each class").click()
    for name in ("sheep", "dog"):
        page.get_by_label(name).fill("1")
    page.get_by_label("comes back is the same one").uncheck()
    page.get_by_role("button", name="Save and re-run").click()
    expect(summary).to_contain_text("Fine to stop")
    settings = ok(api.get(f"/videos/{video['id']}"))["settings"]
    assert [settings[name] for name in ("objects", "objects_by_class", "returns")] == [
        None,
        {"sheep": 1, "dog": 1},
        False,
    ]
    page.reload()
    expect(page.get_by_label("sheep")).to_have_value("1")


def test_gaps_are_filled_and_a_video_is_drawn(page, api, project):
    detections = two_lanes(1, 2, missing=[10], swap=FRAMES)
    video = upload(api, detections, media=blank_footage(FRAMES), project_id=project)
    wait_until(lambda: ok(api.get(f"/videos/{video['id']}"))["media"]["status"] == "ready")
    page.goto(f"/#/videos/{video['id']}")
    page.get_by_label("Format").select_option("csv")
    page.get_by_label("Fill gaps").fill("3")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert len(download.value.path().read_text().splitlines()) == 1 + 2 * FRAMES

    page.get_by_label("Format").select_option("mp4")
    page.get_by_label("From frame").fill("50")
    page.get_by_role("button", name="Make the video").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download frames 50 to 59").click()
    assert index_video(download.value.path()).frame_count == 10


def test_the_range_the_minutes_and_the_target(page, api, video, scene):
    answer(api, video["id"], scene.detection(1, 0), scene.detection(1, 30), "same", seconds=180)
    url = f"/videos/{video['id']}"
    outlook = ok(api.get(url))["result"]["outlook"]
    low, best = (int(100 * outlook[name]) for name in ("accuracy_low", "accuracy"))
    page.goto(f"/#{url}/answer")
    expect(page.get_by_test_id("progress")).to_contain_text(f"estimated {low}\N{EN DASH}{best}% right")
    page.get_by_role("link", name="Overview").click()
    summary, chart = page.get_by_role("region", name="Summary"), page.get_by_role("img", name="Identities right went")
    expect(summary).to_contain_text(re.compile(r"Time left to reach 95%[<~]\d+ min"))
    expect(chart).to_contain_text("3Minutes spent answering")
    expect_accessible(page)

    page.get_by_label("Target accuracy").fill("7.7")
    page.get_by_role("button", name="Save and re-run").click()
    expect(summary).to_contain_text("Time left to reach 7.7%None")
    expect(summary).to_contain_text("Fine to stop")
    now = ok(api.get(url))
    assert (now["settings"]["target"], now["job_id"]) == (0.077, video["job_id"])
