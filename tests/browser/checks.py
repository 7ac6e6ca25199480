"""What the browser tests look for."""

import csv
import io
import re

from playwright.sync_api import expect

from tests.browser.driving import FRONTEND
from tests.harness import ok, wait_until

MARKUP = "<img src=x onerror=console.error(1)>"

# The frame that the label names, and the number drawn along the top of the picture, read in the same instant.
_LABEL_AND_PICTURE = """stage => {
    const canvas = stage.querySelector("canvas");
    const scale = Math.min(canvas.width / 160, canvas.height / 96);
    const [left, top] = [(canvas.width - 160 * scale) / 2, (canvas.height - 96 * scale) / 2];
    let number = 0;
    for (let bit = 0; bit < 10; bit++) {
        const pixel = canvas.getContext("2d").getImageData(left + (16 * bit + 8) * scale, top + 12 * scale, 1, 1);
        if (pixel.data[0] > 125) number += 2 ** bit;
    }
    return [+stage.querySelector("[data-testid=frame]").textContent.match(/Frame (\\d+)/)[1], number];
}"""


def expect_accessible(page):
    """No serious or critical finding by axe, in either theme."""
    if not page.evaluate("'axe' in window"):
        page.evaluate((FRONTEND / "node_modules/axe-core/axe.min.js").read_text(encoding="utf-8"))
    for theme in ("dark", "light"):
        page.evaluate("theme => document.documentElement.dataset.theme = theme", theme)
        found = page.evaluate("axe.run({resultTypes: ['violations']}).then(result => result.violations)")
        serious = [item for item in found if item["impact"] in ("serious", "critical")]
        assert not [(theme, item["id"], node["html"]) for item in serious for node in item["nodes"]]


def label_and_picture(page):
    """For a video made by `tests.video.numbered`, shown whole."""
    return tuple(page.locator(".stage:has([data-testid=frame])").evaluate(_LABEL_AND_PICTURE))


def expect_frame(page, frame):
    expect(page.get_by_test_id("frame")).to_have_text(re.compile(rf"Frame {frame}\b"))


def standing_answers(api, video, count):
    """Wait until exactly `count` answers stand, and return them oldest first as (a, b, answer)."""

    def fetch():
        items = ok(api.get(f"/videos/{video['id']}/answers", params={"withdrawn": False}))["items"]
        return len(items) == count and [[(item["a"], item["b"], item["answer"]) for item in reversed(items)]]

    return wait_until(fetch)[0]


def wait_until_current(api, video):
    """Wait until the tracks reflect every answer."""

    def current():
        now = ok(api.get(f"/videos/{video['id']}"))
        return now["result"] and now["result"]["revision"] == now["revision"]

    wait_until(current)


def tracks_in(text):
    return {int(row["detection"]): int(row["track"]) for row in csv.DictReader(io.StringIO(text))}


def current_tracks(api, video):
    wait_until_current(api, video)
    return tracks_in(api.get(f"/videos/{video['id']}/tracks").text)


def choose_file(page, label, name, content):
    page.get_by_label(label).set_input_files({"name": name, "mimeType": "application/octet-stream", "buffer": content})


def token_of(client):
    return client.headers["Authorization"].removeprefix("Bearer ")
