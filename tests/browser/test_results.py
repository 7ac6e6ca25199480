"""What the overview says about a result, and the settings and exports that it offers."""

import re

from playwright.sync_api import expect

from tests.browser.checks import current_tracks, expect_accessible, expect_frame
from tests.browser.driving import give
from tests.harness import answer, ok, upload, wait_until
from tests.harness.scenes import blank_footage
from tests.service.test_results import FRAMES, SWAP, two_lanes
from unswap.video import index_video
from unswap_server.videos.uploads import DEMO_KEY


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
    expect(summary).to_contain_text("Identities right (estimate)")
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
    url = f"/videos/{video['id']}"
    ok(api.patch(f"{url}/settings", json={"target": 0.7}))  # nobody can tell the two apart while they linger
    answer(api, video["id"], scene.detection(1, 0), scene.detection(1, 30), "same", seconds=180)
    outlook = ok(api.get(url))["result"]["outlook"]
    low, best = (int(100 * outlook[name]) for name in ("accuracy_low", "accuracy"))
    page.goto(f"/#{url}/answer")
    expect(page.get_by_test_id("progress")).to_contain_text(f"estimated {low}\N{EN DASH}{best}% right")
    page.get_by_role("link", name="Overview").click()
    summary, chart = page.get_by_role("region", name="Summary"), page.get_by_role("img", name="Identities right went")
    expect(summary).to_contain_text(re.compile(r"Time left to reach 70%[<~]\d+ min"))
    expect(chart).to_contain_text("3Minutes spent answering")
    expect_accessible(page)

    page.get_by_label("Target accuracy").fill("7.7")
    page.get_by_role("button", name="Save and re-run").click()
    expect(summary).to_contain_text("Time left to reach 7.7%None")
    expect(summary).to_contain_text("Fine to stop")
    now = ok(api.get(url))
    assert (now["settings"]["target"], now["job_id"]) == (0.077, video["job_id"])


def test_the_demo_ends_with_what_was_fixed_in_the_files_own_numbers(page, api, project):
    most = 2**31 - 2**24
    upload_form = {"files": {"detections": two_lanes(most, 7)}, "data": {"project_id": project, "objects": 2}}
    video = ok(api.post("/videos", headers={"Idempotency-Key": DEMO_KEY}, **upload_form))
    url = f"/videos/{video['id']}"
    page.goto(f"/#{url}/answer")
    ending = page.get_by_role("heading", name="That is the demo done")
    give(page, lambda a, b: "same" if a % 2 == b % 2 else "different")
    answer(api, video["id"], 2 * SWAP - 2, 2 * SWAP, "same")
    ok(api.patch(f"{url}/settings", json={"target": 0.01}))
    expect(ending).to_be_visible()
    expect(page.get_by_role("definition")).to_have_text(re.compile(f"Swapped ({most} and 7|7 and {most})"))
    expect(page.get_by_role("link", name="Upload your own file")).to_have_attribute("href", re.compile("/upload$"))
    expect_accessible(page)

    page.get_by_role("link", name="Watch the result").click()
    page.get_by_role("list", name="Changes to your file").get_by_role("button").click()
    expect_frame(page, SWAP)
    expect(page.get_by_role("region", name="Picked detections")).to_contain_text(f"Track {most}")
    for key in ("Escape", "k", "c"):
        page.keyboard.press(key)
    expect(page.get_by_test_id("last-change")).to_contain_text(f"Split. Track {most} at frame {SWAP}")
    tracks = set(current_tracks(api, video).values())
    assert len(tracks) == 3 and {most, 7} < tracks and min(tracks) > 0
