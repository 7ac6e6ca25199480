import re

import pytest
from playwright.sync_api import expect

from tests.browser.checks import MARKUP, choose_file, expect_accessible, standing_answers
from tests.harness import Service, answer, ok, upload, wait_until


def overview(page, video):
    page.goto(f"/#/videos/{video['id']}")


def send(page, name, content):
    page.get_by_role("link", name="Upload").click()
    choose_file(page, "Detections", name, content)
    page.get_by_role("button", name="Upload", exact=True).click()


@pytest.mark.usefixtures("failing_requests")
def test_a_bad_file_is_refused_with_its_line(page, api, project):
    send(page, "bad.csv", b"frame,x,y\n1,2,3\n2,oops,4\n")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("line 3", re.IGNORECASE))
    expect_accessible(page)
    assert ok(api.get("/videos", params={"project_id": project}))["total"] == 0


@pytest.mark.usefixtures("failing_requests")
def test_unknown_columns_are_mapped(page, api, project, scene):
    send(page, "odd.csv", scene.csv.replace(b"frame,x,y", b"tick,along,across"))
    for role, column in (("Frame", "tick"), ("x", "along"), ("y", "across")):
        page.get_by_label(role, exact=True).select_option(column)
    expect_accessible(page)
    page.get_by_role("button", name="Upload", exact=True).click()
    expect(page.get_by_text("360 points")).to_be_visible()
    assert ok(api.get("/videos", params={"project_id": project}))["items"][0]["frame_range"] == [0, 179]


def test_a_name_stays_text_through_renaming_and_deleting(page, api, video):
    overview(page, video)
    page.get_by_role("button", name="Rename").click()
    page.get_by_role("dialog").get_by_label("Name").fill(MARKUP)
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    page.get_by_title("All videos").click()
    expect(page.get_by_role("row").last).to_contain_text(MARKUP)
    expect(page.locator("img[src=x]")).to_have_count(0)
    expect_accessible(page)

    page.get_by_role("link", name=MARKUP).click()
    page.get_by_role("button", name="Delete").click()
    expect_accessible(page)
    page.get_by_role("button", name="Delete for good").click()
    expect(page.get_by_text("No videos yet")).to_be_visible()
    assert api.get(f"/videos/{video['id']}").status_code == 404


def test_settings_re_run_and_every_export_downloads(page, api, video):
    overview(page, video)
    page.get_by_label("Number of objects").fill("3")
    page.get_by_role("button", name="Save and re-run").click()

    def rerun():
        now = ok(api.get(f"/videos/{video['id']}"))
        return now["job_id"] != video["job_id"] and now["job"]["status"] == "succeeded" and now

    assert wait_until(rerun)["settings"]["objects"] == 3
    exports = ok(api.get(f"/videos/{video['id']}/exports"))["items"]
    assert {"csv", "original"} <= {export["format"] for export in exports}
    for export in exports:
        page.get_by_label("Format").select_option(export["format"])
        with page.expect_download() as download:
            page.get_by_role("button", name="Download").click()
        assert download.value.suggested_filename.startswith("Crossings")
        assert download.value.path().stat().st_size > 0
        page.wait_for_timeout(150)  # Chromium silently drops the eleventh download within a second


def test_a_contradiction_is_shown_and_settled(page, api, video, scene):
    a, b, c = (scene.detection(1, frame) for frame in (0, 30, 60))
    answer(api, video["id"], a, b, "same")
    overview(page, video)
    choose_file(page, "Answers file", "answers.csv", f"a,b,answer\n{b},{c},same\n{a},{c},different\n".encode())
    expect(page.get_by_text("Imported 2 answers.")).to_be_visible()
    heading = page.get_by_role("heading", name="Contradictions to settle")
    expect(heading).to_be_visible()
    wrong = page.get_by_role("listitem").filter(has_text="Frames 0 and 60")
    expect(wrong).to_be_visible()
    expect_accessible(page)
    wrong.get_by_role("button", name="Withdraw").click()
    expect(heading).to_have_count(0)
    assert standing_answers(api, video, 2) == [(a, b, "same"), (b, c, "same")]


@pytest.mark.usefixtures("failing_requests")
def test_a_video_is_attached_later_and_a_bad_one_says_why(page, video, recording):
    overview(page, video)
    page.get_by_role("button", name="Attach a video").click()
    dialog = page.get_by_role("dialog")
    choose_file(dialog, "Video", "bad.mp4", b"not a video" * 100)
    dialog.get_by_role("button", name="Upload", exact=True).click()
    expect(dialog.get_by_role("alert")).to_contain_text("not a video")
    expect_accessible(page)
    dialog.get_by_label("Video").set_input_files(recording)
    dialog.get_by_role("button", name="Upload", exact=True).click()
    expect(page.get_by_text("180 frames").first).to_be_visible()
    expect(page.get_by_text("Do the marks sit on the objects?")).to_be_visible()


def test_a_job_is_cancelled_and_retried(open_page, tmp_path, scene):
    with Service(tmp_path, worker=False) as idle:
        video = upload(idle.client(), scene.csv, wait=False)
        page = open_page(idle.token, idle)
        expect(page.get_by_role("row").last).to_contain_text("Queued")
        page.goto(f"/#/videos/{video['id']}/answer")
        expect(page.get_by_text("Waiting for a worker")).to_be_visible()
        expect_accessible(page)
        page.get_by_role("button", name="Cancel").click()
        expect(page.get_by_text("Tracking was cancelled")).to_be_visible()
        page.get_by_role("button", name="Retry").click()
        expect(page.get_by_text("Waiting for a worker")).to_be_visible()
        page.goto("about:blank")


@pytest.mark.usefixtures("failing_requests")
def test_a_missing_video_and_an_unreachable_server_are_explained(page, video):
    page.goto("/#/videos/nothing")
    expect(page.get_by_text("No such video")).to_be_visible()
    page.route("**/api/**", lambda route: route.abort())
    overview(page, video)
    expect(page.get_by_text("The server cannot be reached.")).to_be_visible()
    expect_accessible(page)
    page.unroute_all()
    expect(page.get_by_role("heading", level=1)).to_have_text("Crossings")


def test_a_screen_opens_with_what_others_have_answered_since(page, api, video):
    page.add_init_script("window.setInterval = () => 0")  # so that polling cannot bring the news instead
    page.goto(f"/#/videos/{video['id']}/review")
    page.reload()
    expect(page.get_by_test_id("frame")).to_be_visible()
    answer(api, video["id"], 0, 2, "same")
    page.get_by_role("link", name="Overview").click()
    count = page.get_by_role("region", name="Summary").locator("dt:text-is('Answers') + dd")
    expect(count).to_have_text("1")


@pytest.mark.usefixtures("failing_requests")
def test_a_refusal_calls_the_field_what_the_form_calls_it(page, video):
    overview(page, video)
    page.get_by_label("Longest gap").fill("0")
    page.get_by_role("button", name="Save and re-run").click()
    expect(page.get_by_role("alert")).to_have_text("“Longest gap to ask about (s)” must be greater than 0.")


def test_titles_stay_readable_on_a_phone(page, video):
    page.set_viewport_size({"width": 360, "height": 740})
    assert page.get_by_role("link", name="Crossings").bounding_box()["width"] > 100
    overview(page, video)
    expect(page.get_by_role("heading", name="Detections")).to_be_visible()
    for heading in page.get_by_role("heading").all():
        assert heading.bounding_box()["height"] < 50, heading.text_content()
    assert page.locator("main").evaluate("main => main.scrollWidth <= main.clientWidth")
    for link in page.get_by_role("banner").get_by_role("link").all():
        expect(link).to_be_in_viewport(ratio=1)
