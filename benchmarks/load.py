"""A lab at work, on loopback: simulated annotators answer while a large upload is fitted; then a batch is fitted.

    python -m benchmarks.load [--seconds 45] [--annotators 20] [--videos 10] [--sqlite]

The scenes are generated, with five objects that meet every 30 frames, so that the questions never run out.
"""

import argparse
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import httpx
import psutil

from benchmarks.serving import percentiles, print_table, warm_service
from tests.harness import Scene, Service, crossing_scene, invite, ok, upload, wait_for_job, wait_until
from unswap_client import Client

OBJECTS = 5
MEETINGS = 67  # about 10,000 detections
LARGE_MEETINGS = 2000
PACE_SECONDS = 3.0
BATCH = 8


@dataclass
class Desk:
    """One video, and what its annotators have seen."""

    id: str
    scene: Scene
    acknowledged: list[tuple[str, int, float]] = field(default_factory=list)  # id, revision, when
    answer_ms: list[float] = field(default_factory=list)
    question_ms: list[float] = field(default_factory=list)
    answers_behind: list[float] = field(default_factory=list)
    seconds_behind: list[float] = field(default_factory=list)
    without_question: int = 0


def annotate(api: httpx.Client, desk: Desk, start: float, turns: int) -> None:
    """Turns keep to the clock, so a slow reply does not lighten the load."""
    for turn in range(turns):
        time.sleep(max(0.0, start + turn * PACE_SECONDS - time.perf_counter()))
        asked = time.perf_counter()
        questions = ok(api.post(f"/videos/{desk.id}/questions/next", json={"count": 3}))
        received = time.perf_counter()
        desk.question_ms.append(1000 * (received - asked))
        pending = [when for _, revision, when in desk.acknowledged if revision > questions["revision"]]
        desk.answers_behind.append(len(pending))
        desk.seconds_behind.append(received - min(pending, default=received))
        if not questions["items"]:
            desk.without_question += 1
            continue
        a, b = questions["items"][0]["a"], questions["items"][0]["b"]
        given = ok(api.post(f"/videos/{desk.id}/answers", json={"a": a, "b": b, "answer": desk.scene.verdict(a, b)}))
        desk.answer_ms.append(1000 * (time.perf_counter() - received))
        desk.acknowledged.append((given["id"], given["revision"], time.perf_counter()))


def keep_fitting(api: httpx.Client, video: dict, until: float) -> None:
    """Fit the large upload again whenever it ends, so that a fit is running throughout."""
    job_id = video["job_id"]
    while time.perf_counter() < until:
        if ok(api.get(f"/jobs/{job_id}", params={"wait": 1}))["status"] not in ("queued", "running"):
            wait_for_job(api, job_id)
            job_id = ok(api.post(f"/videos/{video['id']}/start"))["id"]


def run_load(service: Service, desks: list[Desk], annotators: int, seconds: float) -> dict:
    """Returns the large video, whose upload is part of the load."""
    api, large = service.client(), crossing_scene(99, LARGE_MEETINGS, OBJECTS)
    project = ok(api.get("/projects"))["items"][0]["id"]
    people = [invite(service, project) for _ in range(annotators)]
    start, turns = time.perf_counter(), int(seconds / PACE_SECONDS)
    with ThreadPoolExecutor(annotators) as pool:
        working = [
            pool.submit(annotate, person, desks[k % len(desks)], start + PACE_SECONDS * k / annotators, turns)
            for k, person in enumerate(people)
        ]
        video = upload(api, large.csv, objects=OBJECTS, wait=False)
        keep_fitting(api, video, start + seconds)
        for each in working:
            each.result()
    return video


def report_load(client: Client, desks: list[Desk]) -> int:
    """Returns how many acknowledged answers are not stored, or are not in their video's newest result."""
    measures = {
        "Answer request": ("answer_ms", "{:.0f} ms"),
        "Question request": ("question_ms", "{:.0f} ms"),
        "Answers that the questions do not reflect yet": ("answers_behind", "{:.0f}"),
        "Age of the oldest of those": ("seconds_behind", "{:.1f} s"),
    }
    rows = [
        [label, *percentiles([value for desk in desks for value in getattr(desk, name)], (50, 95, 100), form)]
        for label, (name, form) in measures.items()
    ]
    print_table(["", "p50", "p95", "Worst"], rows)
    lost = 0
    for desk in desks:
        wait_until(lambda desk=desk: all(job.ended for job in client.jobs(desk.id)), interval=0.5)
        stored, result = {answer.id for answer in client.answers(desk.id)}, client.video(desk.id).result
        lost += sum(id not in stored or revision > result.revision for id, revision, _ in desk.acknowledged)
    given, idle = sum(len(desk.acknowledged) for desk in desks), sum(desk.without_question for desk in desks)
    print(f"\nAnswers acknowledged: {given}. Lost: {lost}. Turns with no question: {idle}.")
    return lost


def report_costs(service: Service, desk: Desk) -> None:
    folder = service.data_dir / "files" / "videos" / desk.id
    draws = max((path.stat().st_size for path in folder.glob("results/*")), default=0)
    others = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file() and path.parent.name != "results")
    rows = [[f"Files of a video of {len(desk.scene.truth):,} detections", f"{(draws + others) / 1e6:.1f} MB"]]
    for name, pid in {"API": service.pid, **service.worker_pids()}.items():
        rows.append([f"Memory of the {name} process", f"{psutil.Process(pid).memory_info().rss / 1e6:.0f} MB"])
    print_table(["Cost", ""], rows)


def fit_batch(service: Service, count: int) -> tuple[list[Desk], float]:
    api, scenes = service.client(), [crossing_scene(seed, MEETINGS, OBJECTS) for seed in range(count)]
    started = time.perf_counter()
    videos = [upload(api, scene.csv, objects=OBJECTS, wait=False) for scene in scenes]
    for video in videos:
        wait_for_job(api, video["job_id"])
    seconds = time.perf_counter() - started
    return [Desk(video["id"], scene) for video, scene in zip(videos, scenes, strict=True)], seconds


def report_batches(service: Service) -> None:
    alone = fit_batch(service, BATCH)[1]
    service.start_worker("--queue", "fit")
    wait_until(lambda: service.client().get("/ready").json()["workers"]["fit"] == 2, interval=0.5)
    fit_batch(service, 3)  # while the new worker loads the sampler
    timings = {1: alone, 2: fit_batch(service, BATCH)[1]}
    rows = [[workers, f"{seconds:.1f} s", f"{60 * BATCH / seconds:.0f}"] for workers, seconds in timings.items()]
    print_table(["Fitting workers", f"Batch of {BATCH} videos", "Videos a minute"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=45)
    parser.add_argument("--annotators", type=int, default=20)
    parser.add_argument("--videos", type=int, default=10)
    parser.add_argument("--sqlite", action="store_true", help="instead of PostgreSQL and Redis")
    arguments = parser.parse_args()

    with warm_service(lab=not arguments.sqlite) as service, Client(service.url, service.token) as client:
        desks, _ = fit_batch(service, arguments.videos)
        large = run_load(service, desks, arguments.annotators, arguments.seconds)
        report_costs(service, desks[0])
        client.request("DELETE", f"/videos/{large['id']}")
        lost = report_load(client, desks)
        print(f"The large upload had {large['detections']:,} detections.")
        report_batches(service)
    sys.exit(lost > 0)


if __name__ == "__main__":
    main()
