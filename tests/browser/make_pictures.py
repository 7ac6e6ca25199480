"""Make the docs' pictures from the generated demo and cells: python -m tests.browser.make_pictures

It needs a built front end. Answers are simulated from the demo's truth.
"""

import io
import tempfile
from operator import itemgetter
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.checks import wait_until_current
from tests.harness import Service, answer, ok, upload, wait_until
from tests.harness.colony import Colony
from tests.harness.k33 import K33
from unswap import formats
from unswap.demo import make_demo, shapes
from unswap.simulation import Annotator

IMAGES = Path(__file__).parents[2] / "docs" / "images"
ANSWERS, LATER_ANSWERS, SECONDS_EACH = 3, 15, 5


def save(page, name):
    expect(page.locator("[aria-busy=true], .spinner")).to_have_count(0)
    page.evaluate("document.activeElement.blur()")
    page.mouse.move(0, 0)
    page.wait_for_timeout(1500)  # for the sharper still, and for bars to finish moving
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.save(IMAGES / f"app-{name}.png", optimize=True)


def upload_demo(page, demo):
    page.get_by_role("link", name="Upload").first.click()
    page.get_by_label("Detections").set_input_files(demo.detections)
    page.get_by_label("Video (optional)").set_input_files(demo.video)
    page.get_by_role("button", name="Upload", exact=True).click()
    expect(page.get_by_text("Do the marks sit on the objects?")).to_be_visible()
    page.get_by_label("Name", exact=True).fill(demo.name)
    page.get_by_label("Number of objects").fill(str(demo.objects))
    save(page, "upload")
    page.get_by_role("button", name="Start tracking").click()


def answer_k33(page, api, project_id):
    video = ok(api.post(f"/projects/{project_id}/k33"))
    page.goto(f"/#/videos/{video['id']}/answer")
    driving.give(page, K33(shapes.scene()).annotator.answer)
    expect(page.get_by_role("region", name="Modes and bands")).to_have_attribute("data-revision", "1")
    save(page, "k33")


def show_lineage(page, api, folder):
    colony = Colony()
    movie = colony.write_stack(folder / "cells.tif", (0, 1))
    video = upload(api, colony.csv(), media=movie, divisions=True, name="Generated cells")
    wait_until(lambda: ok(api.get(f"/videos/{video['id']}/media"))["status"] == "ready")
    page.goto(f"/#/videos/{video['id']}/review/divisions")
    expect(page.get_by_text("for the next that is in doubt")).to_be_visible()
    for key in ("n", "ArrowRight"):
        page.keyboard.press(key)
    save(page, "lineage")


def main():
    IMAGES.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, Service(folder) as service, driving.chromium() as browser:
        demo = make_demo(Path(folder) / "demo")
        truth = formats.read(demo.truth, options=formats.ReadOptions(identities="use")).detections
        annotator = Annotator(formats.read(demo.detections).detections, truth)
        page, api = driving.new_page(browser, service), service.client()
        driving.sign_in(page, service.token)
        upload_demo(page, demo)
        (video,) = ok(api.get("/videos"))["items"]

        for _ in range(ANSWERS):
            driving.give(page, annotator.answer)
            wait_until_current(api, video)
        driving.shown_pair(page)
        page.keyboard.press("a")
        save(page, "question")

        page.get_by_role("link", name="Review").click()
        expect(page.get_by_text("to jump to the next place")).to_be_visible()
        page.keyboard.press("n")
        save(page, "review")
        page.keyboard.press("Escape")
        for key in ("k", "l", "k", "k", "i", *["Shift+ArrowRight"] * 4):  # lock one track, and mark a range of another
            page.keyboard.press(key)
        save(page, "edit")
        page.keyboard.press("u")
        expect(page.get_by_test_id("last-change")).to_contain_text("Undone")
        wait_until_current(api, video)

        for _ in range(LATER_ANSWERS):
            a, b = itemgetter("a", "b")(ok(api.get(f"/videos/{video['id']}/questions"))["items"][0])
            answer(api, video["id"], a, b, annotator.answer(a, b), seconds=SECONDS_EACH)
        wait_until(lambda: not any(ok(api.get("/jobs", params={"status": s}))["total"] for s in ("queued", "running")))
        page.get_by_role("link", name="Overview").click()
        expect(page.get_by_role("button", name="Cancel")).to_have_count(0)
        expect(page.get_by_role("button", name="Download")).to_be_visible()
        save(page, "overview")
        answer_k33(page, api, video["project_id"])
        show_lineage(page, api, Path(folder))


if __name__ == "__main__":
    main()
