from playwright.sync_api import expect

from tests.browser.checks import choose_file, expect_accessible, standing_answers, tracks_in, wait_until_current
from tests.browser.driving import give, shown_pair
from tests.harness import ok


def test_upload_answer_resample_and_download(page, api, project, scene, recording):
    expect(page.get_by_text("No videos yet")).to_be_visible()
    expect_accessible(page)
    page.get_by_role("link", name="Upload").click()
    choose_file(page, "Detections", "crossings.csv", scene.csv)
    page.get_by_label("Video (optional)").set_input_files(recording)
    expect_accessible(page)
    page.get_by_role("button", name="Upload", exact=True).click()

    # The preview shows that the video is smaller than the detections' units, before any tracking.
    expect(page.get_by_text("Do the marks sit on the objects?")).to_be_visible()
    expect(page.get_by_text("360 points")).to_be_visible()
    expect(page.locator(".notice.tone-warn")).to_have_count(1)
    expect_accessible(page)
    (video,) = ok(api.get("/videos", params={"project_id": project}))["items"]
    assert video["status"] == "draft"
    page.get_by_label("Video pixels per unit").fill("0.25")
    page.get_by_role("button", name="Apply").click()
    expect(page.locator(".notice.tone-warn")).to_have_count(0)
    page.get_by_label("Number of objects").fill("2")
    page.get_by_role("button", name="Start tracking").click()

    shown_pair(page)
    expect_accessible(page)
    pairs = [give(page, scene.verdict) for _ in range(3)]
    assert standing_answers(api, video, 3) == [(a, b, scene.verdict(a, b)) for a, b in pairs]
    expect(page.get_by_test_id("progress")).to_contain_text("3 answers")
    wait_until_current(api, video)

    page.get_by_role("link", name="Overview").click()
    page.get_by_label("Format").select_option("csv")
    expect_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    assert download.value.suggested_filename.endswith(".csv")
    tracks = tracks_in(download.value.path().read_text())
    assert len(tracks) == len(scene.truth)
    for a, b in pairs:
        assert (tracks[a] == tracks[b]) == (scene.verdict(a, b) == "same")
