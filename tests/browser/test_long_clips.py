"""A long question's clip, and the time that is stored with an answer."""

import time

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser.checks import expect_accessible, expect_frame, standing_answers
from tests.browser.driving import answerable_pair, expect_pair, give
from tests.harness import ok, upload, wait_for_job, wait_until
from tests.video import numbered

FPS, FRAMES, MEETING = 25, 600, 300
A, B = 2 * 20, 2 * 580

# The marks on the clip. The dashed outlines are fainter.
INKS = """() => {
    const canvas = document.querySelector(".clip canvas:last-of-type"), inks = {A: 0xff24b2ff, B: 0xffffc24c};
    const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
    return Object.keys(inks).filter(name => new Uint32Array(data.buffer).includes(inks[name])).join("");
}"""

# One pass from A to B: for each paint, the frame, the marks in it, and the seconds that the player has counted.
WATCH = """async ([first, last]) => {
    const label = document.querySelector(".clip [data-testid=frame]");
    const seen = [];
    dispatchEvent(new KeyboardEvent("keydown", {key: "r"}));
    for (let before, played = 0; seen.at(-1)?.[0] !== last; ) {
        const now = await new Promise(requestAnimationFrame);
        const frame = +label.textContent.match(/Frame (\\d+)/)[1];
        if (!seen.length && frame !== first) continue;
        if (label.ariaBusy === "false") played += Math.min((now - (before ?? now)) / 1000, 0.1);
        before = now;
        seen.push([frame, (INKS)(), played]);
    }
    return seen;
}""".replace("INKS", INKS)


def one_meeting():
    """Two points that linger together once, and part in a way that motion cannot tell."""
    rng, frames = np.random.default_rng(0), np.arange(FRAMES)
    apart = 80 * np.clip((np.abs(frames - MEETING) - 4) / 30, 0, 1) ** 2
    rows = [(frame, 20 + frame, 280 + side * apart[frame]) for frame in frames for side in (-1, 1)]
    lines = (f"{frame},{x + rng.normal(0, 0.7):.2f},{y + rng.normal(0, 0.7):.2f}\n" for frame, x, y in rows)
    return ("frame,x,y\n" + "".join(lines)).encode()


@pytest.fixture(scope="module")
def long_recording(tmp_path_factory):
    return numbered.write(tmp_path_factory.mktemp("long") / "video.mp4", frames=FRAMES)


@pytest.fixture
def ask_far_apart(page, api, project, long_recording):
    """Opens the meeting's question, with its two detections moved to the video's ends."""
    video = upload(api, one_meeting(), media=long_recording, objects=2, project_id=project, first_frame=0, start=False)
    root = f"/videos/{video['id']}"
    wait_until(lambda: ok(api.get(f"{root}/media"))["status"] == "ready")
    ok(api.patch(f"{root}/media", json={"scale": 0.25}))
    ok(api.patch(f"{root}/settings", json={"use_appearance": False}))
    wait_for_job(api, ok(api.post(f"{root}/start"))["id"])

    def ask(**fields):
        reply = ok(api.get(f"{root}/questions"))
        reply["items"] = [reply["items"][0] | {"a": A, "b": B} | fields]
        page.route("**/questions/next", lambda route: route.fulfill(json=reply))
        page.goto("about:blank")
        page.goto(f"/#{root}/answer")
        expect_pair(page, (A, B))

    return ask


def test_a_long_clip_hurries_with_a_mark_and_slows_without_one_at_the_doubt(page, ask_far_apart):
    ask_far_apart(kind="doubt")
    (moment,) = page.locator(".clip .moment").all()
    first, last = map(int, moment.get_attribute("title").split()[-1].split("\N{EN DASH}"))
    assert MEETING - FPS < first < MEETING - 4 and MEETING + 4 < last < MEETING + FPS
    seen = page.evaluate(WATCH, [A // 2, B // 2])
    shown = {frame: marks for frame, marks, _ in seen}
    assert set(shown.values()) == {"A", "", "B"}
    assert shown == {frame: "A" if frame < first else "B" if frame > last else "" for frame in shown}
    in_doubt = [played for frame, _, played in seen if first <= frame <= last]
    assert in_doubt[-1] - in_doubt[0] == pytest.approx((last - first) / FPS, abs=0.3)
    assert seen[-1][2] < 4 < (B - A) / 2 / FPS
    assert float(page.get_by_role("region", name="Clip").get_attribute("data-seconds")) == pytest.approx(
        seen[-1][2], abs=0.6
    )
    expect_accessible(page)

    page.keyboard.press("b")
    expect_frame(page, B // 2)
    moment.click()
    expect(page.get_by_text("Follow it by eye")).to_be_visible()


def test_other_kinds_get_no_mark_between_their_ends_and_a_repeat_says_why(page, ask_far_apart):
    reasons = {"narrowing": "Narrowing down an error", "second_look": "Asked again: much rests on it"}
    for kind in ("check", "audit", *reasons):
        ask_far_apart(kind=kind)
        page.get_by_label("Frame", exact=True).fill("100")
        expect_frame(page, 100)
        assert page.locator(".clip .moment, .clip .phase").count() == 0
        assert page.evaluate(INKS) == ""
        assert "".join(page.locator(".heading > span > .badge").all_text_contents()) == reasons.get(kind, "")


def test_an_answers_time_leaves_out_the_history_and_adds_a_second_look(page, api, video):
    def seconds():
        standing_answers(api, video, 1)
        return ok(api.get(f"/videos/{video['id']}/answers", params={"withdrawn": False}))["items"][0]["seconds"]

    start = time.monotonic()
    page.goto(f"/#/videos/{video['id']}/answer")
    pair = answerable_pair(page)
    page.wait_for_timeout(1000)
    page.keyboard.press("h")
    expect(page.get_by_role("dialog", name="History")).to_be_visible()
    page.wait_for_timeout(3000)
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)
    give(page, "same")
    elapsed, first = time.monotonic() - start, seconds()
    assert 1.5 <= first <= elapsed - 3

    page.keyboard.press("u")
    expect_pair(page, pair)
    standing_answers(api, video, 0)
    page.wait_for_timeout(500)
    give(page, "different")
    assert seconds() >= first + 0.5
