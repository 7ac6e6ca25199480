"""How fast the browser app feels: from a key press to the next question, and playing a crowded video in review.

    python -m benchmarks.browser DATA [--answers 20] [--scenes pets09 mot17-09] [--review cells-c2c12]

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

# Resolves with the milliseconds from the next key press until the next question's stills, and then its clip, have been
# painted. A timer set in an animation frame fires after that frame's paint.
TIME_NEXT_QUESTION = """() => {
    const question = () => document.querySelector("[data-testid=question]");
    const painted = () => new Promise(done => requestAnimationFrame(() => setTimeout(done)));
    const finished = () => document.querySelector("main").textContent.includes("Nothing left to ask");
    const until = async ready => {
        for (let seen = false; !seen; await painted()) seen = ready() || finished();
        return performance.now();
    };
    const before = question();
    window.timing = new Promise(done => addEventListener("keydown", async ({timeStamp}) => {
        await new Promise(next => setTimeout(next));
        const shown = () => question() && question() !== before;
        const clipShown = () => shown() && question().querySelector("[data-testid=frame][aria-busy=false]");
        const times = await Promise.all([until(shown), until(clipShown)]);
        done(shown() ? times.map(time => time - timeStamp) : null);
    }, {once: true}));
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


def milliseconds(times: np.ndarray) -> list[str]:
    return percentiles(times.tolist(), (50, 95), "{:.0f} ms")


def answering(page: Page, video: dict, scene: scenes.Scene, answers: int) -> list[object]:
    annotator = scene.annotator()
    page.goto(f"/#/videos/{video['id']}/answer")
    timings = []
    for _ in range(answers):
        verdict = annotator.answer(*scene.source.rows(np.array(driving.shown_pair(page))))
        page.wait_for_timeout(max(0, 1000 * SECONDS_BETWEEN_ANSWERS - (timings[-1][1] if timings else 0)))
        page.evaluate(TIME_NEXT_QUESTION)
        page.keyboard.press(driving.KEYS[verdict])
        if (timing := page.evaluate("window.timing")) is None:
            break
        timings.append(timing)
    stills, clip = np.array(timings).T
    return [scene.name, len(timings), *milliseconds(stills), *milliseconds(clip)]


def reviewing(page: Page, video: dict, scene: scenes.Scene) -> list[object]:
    windows = []
    page.on("response", lambda response: "/detections?" in response.url and windows.append(response))
    start = time.perf_counter()
    page.goto(f"/#/videos/{video['id']}/review")
    expect(page.get_by_test_id("frame")).to_have_attribute("aria-busy", "false")
    opened = time.perf_counter() - start

    # The last third is the most crowded where objects multiply.
    timeline = page.get_by_role("img", name="Timeline of tracks and doubts")
    timeline.click(position={"x": 0.7 * timeline.bounding_box()["width"], "y": 8})
    expect(page.get_by_test_id("frame")).to_have_attribute("aria-busy", "false")
    page.wait_for_load_state("networkidle")
    loaded = sum(len(response.json()["id"]) for response in list(windows) if response.request.failure is None)
    page.keyboard.press("Space")
    run = page.evaluate(TIME_ANIMATION_FRAMES, PLAY_SECONDS)
    return [
        f"{scene.name} ({video['detections']:,} detections, {video['result']['tracks']} tracks)",
        f"{opened:.2f} s",
        f"{loaded:,}",
        f"{run['played'] / PLAY_SECONDS:.1f} a second",
        *milliseconds(np.diff(run["times"])),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--answers", type=int, default=20)
    parser.add_argument("--scenes", nargs="*", default=["pets09", "mot17-09"])
    parser.add_argument("--review", nargs="*", default=["cells-c2c12"])
    options = parser.parse_args()
    with warm_service(lab=False) as service, driving.chromium() as browser:
        page = driving.new_page(browser, service)
        driving.sign_in(page, service.token)
        print_table(("Scene", "Answers", "Key to stills, p50", "p95", "Key to stills and clip, p50", "p95"))
        for scene in scenes.load(options.data, options.scenes) if options.scenes else []:
            print_row(answering(page, prepare(service, scene), scene, options.answers))
        print_table(("Scene", "Opens in", "Loaded to open and seek", "Frames played", "Between paints, p50", "p95"))
        for scene in scenes.load(options.data, options.review) if options.review else []:
            print_row(reviewing(page, prepare(service, scene), scene))


if __name__ == "__main__":
    main()
