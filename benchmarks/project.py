"""A project of many videos: how soon its table opens in the browser, and what its zip costs.

    python -m benchmarks.project [--videos 1000] [--visits 10]

One generated video is tracked, and the rest are copies of it, made in the store.
"""

import argparse
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import Browser
from sqlalchemy import inspect

from benchmarks.serving import percentiles, print_row, print_table, warm_service
from tests.browser import driving
from tests.harness import Service, crossing_scene, new_project, upload
from unswap_client import Client
from unswap_store import Store, videos
from unswap_store.tables import Base, Job, Result, Video, new_id

# Resolves with the milliseconds from the start of loading the page until the table's rows have been painted.
TIME_TABLE = """window.timing = new Promise(done => requestAnimationFrame(function look() {
    if (document.querySelector("tbody .title")) setTimeout(() => done(performance.now()));
    else requestAnimationFrame(look);
}))"""


def copy_video(store: Store, video_id: str, name: str) -> None:
    with store.write() as db:
        video = db.get_one(Video, video_id)
        result, (fit,) = db.get_one(Result, video.result_id), db.query(Job).filter_by(video_id=video_id, kind="fit")
        ids = {row.id: new_id() for row in (video, result, fit)}

        def renamed(value: object) -> object:
            return "/".join(rename(part) for part in value.split("/")) if isinstance(value, str) else value

        def rename(part: str) -> str:
            stem, dot, suffix = part.partition(".")
            return ids.get(stem, stem) + dot + suffix

        def add(row: Base, **changed: object) -> None:
            values = {column.key: renamed(getattr(row, column.key)) for column in inspect(type(row)).columns}
            db.add(type(row)(**values | changed))
            db.flush()

        add(video, name=name)
        add(result)
        add(fit)
    for file in list(store.files.list(videos.folder(video_id))):
        store.files.put(renamed(file.key), store.files.read(file.key))


def opening(browser: Browser, service: Service, project: str, visits: int) -> list[str]:
    """Each visit loads the whole app afresh."""
    page, times = driving.new_page(browser, service), []
    driving.sign_in(page, service.token)
    page.add_init_script(TIME_TABLE)
    for _ in range(visits):
        page.goto("about:blank")
        page.goto(f"/#/projects/{project}")
        times.append(page.evaluate("window.timing"))
    page.context.close()
    return percentiles(times, (50, 100), "{:.0f} ms")


def zipping(service: Service, project: str) -> list[str]:
    """The peaks are of resident memory, looked at twice a second until the download starts, and once after it."""
    processes = psutil.Process(service.worker_pids()["appearance"]), psutil.Process(service.pid)
    samples, started = [], time.perf_counter()

    def look(_: object) -> None:
        samples.append([process.memory_info().rss for process in processes])

    with Client(service.url, service.token) as client, tempfile.TemporaryDirectory() as folder:
        client.export_all(project, path := Path(folder) / "all.zip", progress=look)
        look(None)
        sizes = path.stat().st_size, *map(max, zip(*samples, strict=True))
    return [f"{time.perf_counter() - started:.0f} s", *(f"{size / 1e6:.0f} MB" for size in sizes)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--videos", type=int, default=1000)
    parser.add_argument("--visits", type=int, default=10)
    options = parser.parse_args()
    with warm_service(lab=False) as service, driving.chromium() as browser:
        api, store, made = service.client(), Store(service.settings), 1
        project = new_project(api)
        video = upload(api, crossing_scene(meetings=20, objects=3).csv, objects=3, project_id=project, name="tank 0")
        print_table(("Videos", "Table opens, p50", "Slowest", "Zip takes", "Its size", "Worker's peak", "Server's"))
        for total in (options.videos // 10, options.videos):
            for number in range(made, total):
                copy_video(store, video["id"], f"tank {number}")
            made = max(made, total)
            print_row([f"{made:,}", *opening(browser, service, project, options.visits), *zipping(service, project)])


if __name__ == "__main__":
    main()
