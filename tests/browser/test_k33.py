"""The paper's result, as someone sees it in the app. Answers are simulated from the truth."""

import re

from playwright.sync_api import expect

from tests.browser.checks import expect_accessible, wait_until_current
from tests.browser.driving import answerable_pair, give
from tests.harness import ok, upload, wait_for_job
from tests.harness.k33 import K33
from unswap.demo import shapes


def test_answers_leave_one_of_24_modes_and_narrow_the_bands(page, api, project):
    scene = K33(shapes.scene())
    page.get_by_role("link", name="Upload").click()
    page.get_by_role("button", name="Try the paper").click()
    panel = page.get_by_role("region", name="Modes and bands")
    expect(panel).to_contain_text("24 of 24 modes left")
    expect(panel.get_by_role("listitem")).to_have_count(24)
    answerable_pair(page)
    expect_accessible(page)
    video = ok(api.post(f"/projects/{project}/k33"))
    assert video["id"] in page.url and video["settings"]["schedule"] == "paper"

    def band_height():
        """The area that is drawn, over its length."""
        points = panel.locator("polygon").evaluate_all("all => all.map(each => [...each.points].map(p => p.y))")
        return sum(sum(ys[:39]) - sum(ys[39:]) for ys in points) / (3 * 39)

    heights = [band_height()]
    while len(heights) <= 10 and not re.match("1 of 24", panel.inner_text()):
        give(page, scene.annotator.answer)
        wait_until_current(api, video)
        expect(panel).to_have_attribute("data-revision", str(len(heights)))
        heights.append(band_height())
    shown = [float(text.strip("<>%")) for text in panel.get_by_role("listitem").all_inner_texts()]
    assert shown[scene.true_mode] >= 90 and scene.shares_on(api, video["id"])[scene.true_mode] >= 0.9
    assert heights[-1] < heights[0] / 2


def test_a_model_is_given_on_the_preview_and_taken_away_in_the_settings(page, api, project, tmp_path):
    scene = K33(shapes.scene())
    (tmp_path / "model.json").write_text(scene.model_json)
    url = f"/videos/{upload(api, scene.csv, project_id=project, start=False)['id']}"
    page.goto(f"/#{url}")
    page.locator("summary", has_text="method").click()
    page.get_by_label("Or read it from").set_input_files(tmp_path / "model.json")
    expect(page.get_by_label("Model (JSON)")).to_have_value(scene.model_json)
    page.get_by_role("button", name="Start tracking").click()
    answerable_pair(page)
    assert ok(api.get(url))["settings"]["model"] == scene.model.to_dict()

    page.get_by_role("link", name="Overview").click()
    expect(page.get_by_label("Model (JSON)")).to_have_value(re.compile('"p_detect": 0.999'))
    page.get_by_label("Model (JSON)").fill("")
    with page.expect_response("**/settings") as saved:
        page.get_by_role("button", name="Save and re-run").click()
    assert saved.value.request.post_data_json == {"model": None}
    wait_for_job(api, saved.value.json()["job_id"])
    assert ok(api.get(url))["settings"]["model"] is None
