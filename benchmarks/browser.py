"""How fast the browser app feels: from a key press to the next question, and playing and editing a crowded video.

    python -m benchmarks.browser DATA [--answers 30] [--edits 20] [--scenes pets09 mot17-09] [--review cells-c2c12]

Answers are simulated from the truth. Times are taken inside the page, in headless Chromium at 1280x720.
"""

import argparse
import time
from pathlib import Path

import numpy as np
from playwright.sync_api import Page, expect

from benchmarks import scenes
from benchmarks.serving import percentiles, print_row, print_table, warm_service
from tests.browser import driving
from tests.harness import Service, ok, upload, wait_until

SECONDS_BETWEEN_ANSWERS = 2.0
PLAY_SECONDS = 8
EDIT_KEYS = {"swap": "x", "split": "c"}

# Resolves with the milliseconds from the next key press until the next question has been painted, with its stills and
# its clip's first picture. A timer set in an animation frame fires after that frame's paint.
TIME_NEXT_QUESTION = """() => {
    const question = () => document.querySelector("[data-testid=question]");
    const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    const finished = () => document.querySelector("main").textContent.includes("Nothing left to ask");
    const before = question();
    const shown = () => question() !== before && question()?.querySelector("[data-testid=frame][aria-busy=false]");
    window.timing = new Promise(done => addEventListener("keydown", async ({timeStamp}) => {
        for (let seen = false; !seen; await painted()) seen = shown() || finished();
        done(finished() ? null : performance.now() - timeStamp);
    }, {once: true}));
}"""

# Keeps in `waits` the milliseconds for which each question's clip has stood waiting for frames.
WATCH_CLIPS = """() => {
    window.waits = new Map();
    let waiting, since;
    const note = () => {
        if (waiting) waits.set(waiting, (waits.get(waiting) ?? 0) + performance.now() - since);
        [waiting, since] = [document.querySelector("[data-testid=frame][aria-busy=true]"), performance.now()];
    };
    const changes = {subtree: true, childList: true, attributeFilter: ["aria-busy"]};
    new MutationObserver(note).observe(document.querySelector("main"), changes);
    window.allWaits = () => (note(), [...waits.values()]);
}"""

# Call it before anything is picked. It resolves with the milliseconds from the key until the marks on the video have
# been painted with no pick and otherwise than they are now; or with null, if it is declined or 2 s bring no change.
TIME_EDIT = """wanted => {
    const canvas = document.querySelector(".stage canvas:last-of-type");
    const pen = canvas.getContext("2d");
    const pixels = () => new Uint32Array(pen.getImageData(0, 0, canvas.width, canvas.height).data.buffer);
    const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    const declined = () => document.querySelector(".last-change").textContent.includes("Nothing changed");
    const before = pixels();
    const shown = () => !document.querySelector(".picks .tag") && pixels().some((pixel, at) => pixel !== before[at]);
    window.timing = new Promise(done => addEventListener("keydown", async function time({key, timeStamp}) {
        if (key !== wanted) return;
        removeEventListener("keydown", time);
        const late = () => performance.now() - timeStamp > 2000;
        for (let seen = false; !seen; await painted()) seen = shown() || declined() || late();
        done(declined() || late() ? null : performance.now() - timeStamp);
    }));
}"""

TIME_ANIMATION_FRAMES = """async seconds => {
    const frame = () => +document.querySelector("[data-testid=frame]").textContent.match(/Frame (\\d+)/)[1];
    const [times, first] = [[], frame()];
    do times.push(await new Promise(requestAnimationFrame)); while (times.at(-1) - times[0] < 1000 * seconds);
    return {times, played: frame() - first};
}"""


def prepare(service: Service, scene: scenes.Scene) -> dict:
    """Upload a scene and wait for all its jobs, as for someone who comes to a video that is ready."""
    api = service.client()
    fields = {"objects": scene.objects} if scene.objects else {}
    video = upload(api, scene.folder / "detections.csv", media=scene.video, **fields)

    def idle() -> bool:
        jobs = ok(api.get("/jobs", params={"video_id": video["id"]}))["items"]
        return all(job["status"] not in ("queued", "running") for job in jobs)

    wait_until(idle)
    return ok(api.get(f"/videos/{video['id']}"))


def answering(page: Page, video: dict, scene: scenes.Scene, answers: int) -> list[object]:
    annotator = scene.annotator()
    page.goto(f"/#/videos/{video['id']}/answer")
    driving.shown_pair(page)
    page.evaluate(WATCH_CLIPS)
    timings, lengths, pressed = [], [], time.monotonic()

    def wait_for_turn() -> None:
        page.wait_for_timeout(1000 * max(0, pressed + SECONDS_BETWEEN_ANSWERS - time.monotonic()))

    for _ in range(answers):
        verdict = annotator.answer(*scene.source.rows(np.array(driving.answerable_pair(page))))
        lengths.append(float(page.get_by_role("region", name="Clip").get_attribute("data-seconds") or 0))
        page.evaluate(TIME_NEXT_QUESTION)
        wait_for_turn()
        pressed = time.monotonic()
        page.keyboard.press(driving.KEYS[verdict])
        if (timing := page.evaluate("window.timing")) is None:
            break
        timings.append(timing)
    wait_for_turn()
    waits = page.evaluate("allWaits()")
    waited = f"{len(waits)}, at most {max(waits):.0f} ms" if waits else "0"
    return [
        scene.name,
        len(timings),
        *percentiles(timings, (50, 95, 100), "{:.0f} ms"),
        waited,
        *percentiles(lengths, (50, 95), "{:.1f} s"),
    ]


def reviewing(page: Page, service: Service, scene: scenes.Scene) -> list[object]:
    api, video, windows = service.client(), prepare(service, scene), []
    page.on("request", lambda request: "/detections?" in request.url and windows.append(request))
    start = time.perf_counter()
    page.goto(f"/#/videos/{video['id']}/review")
    expect(page.get_by_test_id("frame")).to_have_attribute("aria-busy", "false")
    opened = time.perf_counter() - start

    # The last third is the most crowded where objects multiply.
    timeline = page.get_by_role("img", name="Timeline of tracks and doubts")
    timeline.click(position={"x": 0.7 * timeline.bounding_box()["width"], "y": 8})
    expect(page.get_by_test_id("frame")).to_have_attribute("aria-busy", "false")
    # Asked for again, so that a window counts even if it has not arrived yet or was called off.
    loaded = sum(len(ok(api.get(url))["id"]) for url in [request.url for request in windows])
    page.keyboard.press("Space")
    run = page.evaluate(TIME_ANIMATION_FRAMES, PLAY_SECONDS)
    return [
        f"{scene.name} ({video['detections']:,} detections, {video['result']['tracks']} tracks)",
        f"{opened:.2f} s",
        f"{loaded:,}",
        f"{run['played'] / PLAY_SECONDS:.1f} a second",
        *percentiles(np.diff(run["times"]).tolist(), (50, 95), "{:.0f} ms"),
    ]


def editing(page: Page, scene: scenes.Scene, kind: str, edits: int) -> list[object]:
    """In the video that `reviewing` has opened, while the worker is taking the earlier ones in.

    The app shows a swap by itself. A split waits for the server, which numbers the new track.
    """

    def pick_until(button: str) -> None:
        page.keyboard.press("k")
        while not page.get_by_role("button", name=button).count():  # clutter is passed over
            page.keyboard.press("k")

    timings, key = [], EDIT_KEYS[kind]
    for _ in range(edits):
        page.keyboard.press("Shift+ArrowLeft")
        page.wait_for_timeout(1000 * SECONDS_BETWEEN_ANSWERS)
        expect(page.get_by_test_id("frame")).to_have_attribute("aria-busy", "false")
        expect(page.get_by_test_id("last-change")).not_to_contain_text("Nothing changed")
        page.evaluate(TIME_EDIT, key)
        pick_until("a new track starts")
        if kind == "swap":
            page.keyboard.press("j")
            pick_until("Swap tracks")
        with page.expect_response("**/edits?*") as reply:
            page.keyboard.press(key)
            timing = page.evaluate("window.timing")
        timings += [timing] if reply.value.ok and timing is not None else []
    return [scene.name, kind, f"{len(timings)} of {edits}", *percentiles(timings, (50, 95, 100), "{:.0f} ms")]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--answers", type=int, default=30)
    parser.add_argument("--edits", type=int, default=20)
    parser.add_argument("--scenes", nargs="*", default=["pets09", "mot17-09"])
    parser.add_argument("--review", nargs="*", default=["cells-c2c12"])
    options = parser.parse_args()
    with warm_service(lab=False) as service, driving.chromium() as browser:
        page = driving.new_page(browser, service)
        driving.sign_in(page, service.token)
        print_table(
            (
                "Scene",
                "Answers",
                "Key to next question, p50",
                "p95",
                "Slowest",
                "Clips that waited",
                "Clip from A to B, p50",
                "p95",
            )
        )
        for scene in scenes.load(options.data, options.scenes) if options.scenes else []:
            print_row(answering(page, prepare(service, scene), scene, options.answers))
            page.goto("/#/")  # A clip left playing would slow the next scene's fit.
        print_table(("Scene", "Opens in", "Loaded to open and seek", "Frames played", "Between paints, p50", "p95"))
        edited = []
        for scene in scenes.load(options.data, options.review) if options.review else []:
            print_row(reviewing(page, service, scene))
            edited += [editing(page, scene, kind, options.edits) for kind in EDIT_KEYS if options.edits]
        print_table(("Scene", "Kind", "Edits", "Key to the edit shown, p50", "p95", "Slowest"))
        for row in edited:
            print_row(row)


if __name__ == "__main__":
    main()
