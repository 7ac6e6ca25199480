import numpy as np
from playwright.sync_api import expect

from tests.browser.checks import choose_file, expect_accessible, tracks_in
from tests.browser.driving import shown_pair
from tests.harness import ok
from tests.video import shoal

_LOADED = "images => images.length > 0 && images.every(image => image.naturalWidth > 0)"


def test_look_alike_animals_are_recognised_with_no_answers(page, api, project, tmp_path):
    animals = shoal.film(tmp_path / "shoal.mp4")
    page.get_by_role("link", name="Upload").click()
    choose_file(page, "Detections", "shoal.csv", animals.csv)
    page.get_by_role("button", name="Upload", exact=True).click()
    page.get_by_label("Number of objects").fill("4")
    page.get_by_role("button", name="Start tracking").click()
    shown_pair(page)
    expect(page.get_by_label("Individuals")).to_have_count(0)

    page.get_by_role("link", name="Overview").click()
    page.get_by_role("button", name="Attach a video").click()
    page.get_by_role("dialog").locator("input[type=file]").set_input_files(animals.video)
    page.get_by_role("dialog").get_by_role("button", name="Upload").click()
    expect(page.get_by_role("progressbar", name="Learning appearance")).to_be_visible()
    gallery = page.get_by_role("region", name="Individuals")
    expect(gallery).to_contain_text("Looks alone tell who is who in an estimated 9")
    expect(gallery.get_by_role("img")).to_have_count(24)
    gallery.scroll_into_view_if_needed()
    page.wait_for_function(f"() => ({_LOADED})([...document.querySelectorAll('.portraits img')])")
    expect_accessible(page)

    page.get_by_label("Format").select_option("csv")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").click()
    tracks = tracks_in(download.value.path().read_text())
    assert animals.share_right(np.array([tracks[row] for row in range(len(animals.who))])) > 0.99
    (video,) = ok(api.get("/videos", params={"project_id": project}))["items"]
    items = ok(api.get(f"/videos/{video['id']}/gallery"))["items"]
    shown = [{animals.who[picture["detection"]] for picture in item["pictures"]} for item in items]
    assert video["answers"] == 0 and sorted(map(tuple, shown)) == [(0,), (1,), (2,), (3,)]

    page.get_by_role("link", name="Answer", exact=True).click()
    ends = animals.detections.frame[list(shown_pair(page))]
    lineup = page.get_by_role("complementary", name="Individuals")
    expect(lineup.get_by_role("img")).to_have_count(8)
    expect_accessible(page)
    frames = lineup.get_by_role("img").evaluate_all(
        r"images => images.map(image => +image.src.match(/frames\/(\d+)/)[1])"
    )
    assert np.abs(np.subtract.outer(frames, ends)).min() > 50
