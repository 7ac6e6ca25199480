"""A lab at work, on loopback: simulated annotators answer while a large upload is fitted; then a batch is fitted.

    python -m benchmarks.load DATA [--seconds 45] [--annotators 20] [--videos 10] [--sqlite]
    python -m benchmarks.load DATA --cluster [--seconds 45] [--annotators 50] [--videos 10]

The videos are the real scenes, and the large upload is the largest of them, lengthened. It ends with the
sizing that docs/benchmarks.md gives, and exits with 1 if an answer is lost or requests miss their target.

With --cluster, two APIs and two workers share the load, and one of each is killed a third of the way through it.
"""

import argparse
import sys
import threading
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import httpx
import numpy as np

from benchmarks import scenes, sizing
from benchmarks.scenes import Scene
from benchmarks.serving import percentiles, print_table, warm_cluster, warm_service
from tests.harness import Cluster, Service, invite, ok, upload, wait_for_job, wait_until
from unswap.simulation import Annotator
from unswap_client import Client

PACE_SECONDS = 3.0
LARGE_LENGTH = 4
TRIES = 50
TARGET_MS = 200  # at the 95th percentile
_REQUESTS = ("answer_ms", "question_ms")


@dataclass
class Desk:
    """One video, and what its annotators have seen."""

    id: str
    scene: Scene
    annotator: Annotator
    acknowledged: list[tuple[str, int, float]] = field(default_factory=list)  # id, revision, when
    answer_ms: list[float] = field(default_factory=list)
    question_ms: list[float] = field(default_factory=list)
    answers_behind: list[float] = field(default_factory=list)
    seconds_behind: list[float] = field(default_factory=list)
    resample_seconds: list[float] = field(default_factory=list)
    without_question: int = 0


def post(api: httpx.Client, path: str, **request: object) -> dict:
    """Sent again under the same key while a proxy finds its API gone, as the app does. The time includes that."""
    headers = {"Idempotency-Key": uuid.uuid4().hex}
    for _ in range(TRIES):
        with suppress(httpx.TransportError):
            if (response := api.post(path, headers=headers, **request)).status_code not in (502, 503, 504):
                return ok(response)
        time.sleep(0.1)
    raise RuntimeError(f"no API took POST {path}")


def annotate(api: httpx.Client, desk: Desk, start: float, turns: int) -> None:
    """Turns keep to the clock, so a slow reply does not lighten the load."""
    for turn in range(turns):
        time.sleep(max(0.0, start + turn * PACE_SECONDS - time.perf_counter()))
        asked = time.perf_counter()
        questions = post(api, f"/videos/{desk.id}/questions/next", json={"count": 3})
        received = time.perf_counter()
        desk.question_ms.append(1000 * (received - asked))
        pending = [when for _, revision, when in desk.acknowledged if revision > questions["revision"]]
        desk.answers_behind.append(len(pending))
        desk.seconds_behind.append(received - min(pending, default=received))
        if not questions["items"]:
            desk.without_question += 1
            continue
        a, b = questions["items"][0]["a"], questions["items"][0]["b"]
        verdict = desk.annotator.answer(*desk.scene.source.rows([a, b]))
        given = post(api, f"/videos/{desk.id}/answers", json={"a": a, "b": b, "answer": verdict})
        desk.answer_ms.append(1000 * (time.perf_counter() - received))
        desk.acknowledged.append((given["id"], given["revision"], time.perf_counter()))


def keep_fitting(api: httpx.Client, video: dict, until: float) -> int:
    """Fit the large upload again whenever it ends, so that a fit is running throughout. Returns how many ended."""
    job_id, ended = video["job_id"], 0
    while time.perf_counter() < until:
        if ok(api.get(f"/jobs/{job_id}", params={"wait": 1}))["status"] not in ("queued", "running"):
            wait_for_job(api, job_id)
            job_id, ended = post(api, f"/videos/{video['id']}/start")["id"], ended + 1
    return ended


def run_load(api: httpx.Client, people: list[httpx.Client], desks: list[Desk], large: Scene, seconds: float) -> None:
    """The large video's upload is part of the load. It is deleted afterwards."""
    start, turns, annotators = time.perf_counter(), int(seconds / PACE_SECONDS), len(people)
    counted = {"objects": large.objects} if large.objects else {}
    with ThreadPoolExecutor(annotators) as pool:
        working = [
            pool.submit(annotate, person, desks[k % len(desks)], start + PACE_SECONDS * k / annotators, turns)
            for k, person in enumerate(people)
        ]
        video = post(api, "/videos", files={"detections": ("large.csv", large.csv)}, data=counted)
        fits = keep_fitting(api, video, start + seconds)
        for each in working:
            each.result()
    ok(api.delete(f"/videos/{video['id']}"))
    print(f"The large upload had {video['detections']:,} detections. Fits of it that ended during the load: {fits}.")


def report_load(client: Client, desks: list[Desk]) -> bool:
    """Whether the target is met. An answer is lost if it is not stored, or is not in its video's newest result."""
    lost = doubled = 0
    for desk in desks:
        wait_until(lambda desk=desk: all(job.ended for job in client.jobs(desk.id)), interval=0.5)
        stored, result = {answer.id for answer in client.answers(desk.id)}, client.video(desk.id).result
        lost += sum(id not in stored or revision > result.revision for id, revision, _ in desk.acknowledged)
        doubled += len(stored - {id for id, _, _ in desk.acknowledged})
        resampled = (job for job in client.jobs(desk.id, "succeeded") if job.kind == "resample")
        desk.resample_seconds = [(job.finished_at - job.started_at).total_seconds() for job in resampled]
    measures = {
        "Answer request": ("answer_ms", "{:.0f} ms"),
        "Question request": ("question_ms", "{:.0f} ms"),
        "Answers that the questions do not reflect yet": ("answers_behind", "{:.0f}"),
        "Age of the oldest of those": ("seconds_behind", "{:.1f} s"),
        "One resampling": ("resample_seconds", "{:.2f} s"),
    }
    values = {name: [value for desk in desks for value in getattr(desk, name)] for name, _ in measures.values()}
    rows = [[label, *percentiles(values[name], (50, 95, 100), form)] for label, (name, form) in measures.items()]
    print_table(["", "p50", "p95", "Worst"], rows)
    given, idle = sum(len(desk.acknowledged) for desk in desks), sum(desk.without_question for desk in desks)
    print(f"\nAnswers acknowledged: {given}. Lost: {lost}. Stored twice: {doubled}. Turns with no question: {idle}.")
    return (
        given > 0 and not (lost or doubled) and all(np.percentile(values[name], 95) <= TARGET_MS for name in _REQUESTS)
    )


def fit_batch(service: Service | Cluster, batch: list[Scene]) -> tuple[list[str], float]:
    """The videos' ids, and the seconds from the first upload to the last result."""
    api, started = service.client(), time.perf_counter()
    videos = [upload(api, scene.csv, objects=scene.objects, wait=False) for scene in batch]
    for video in videos:
        wait_for_job(api, video["job_id"])
    return [video["id"] for video in videos], time.perf_counter() - started


def report_batches(service: Service, batch: list[Scene]) -> float:
    """Returns the seconds that a video takes with one fitting worker."""
    api, small = service.client(), [min(batch, key=lambda scene: len(scene.detections))]
    fit_batch(service, small)  # ends only once the worker has let go of the large video
    alone = fit_batch(service, batch)[1]
    service.start_worker("--queue", "fit")
    wait_until(lambda: api.get("/ready").json()["workers"]["fit"] == 2, interval=0.5)
    fit_batch(service, small * 4)  # while the new worker loads the sampler
    timings = {1: alone, 2: fit_batch(service, batch)[1]}
    rows = [[workers, f"{seconds:.1f} s", f"{60 * len(batch) / seconds:.1f}"] for workers, seconds in timings.items()]
    print_table(["Fitting workers", f"Batch of {len(batch)} videos", "Videos a minute"], rows)
    return alone / len(batch)


def kill_one_of_each(cluster: Cluster) -> None:
    """As when a machine loses power: nothing restarts them, and the worker's jobs wait for their leases to end."""
    cluster.apis[0].kill()
    cluster.workers[0].kill_workers()
    print("Killed one API and one worker.", flush=True)


def load_cluster(real: list[Scene], annotators: int, seconds: float) -> bool:
    with warm_cluster() as cluster, Client(cluster.url, cluster.token) as client:
        large = scenes.lengthen(max(real, key=lambda scene: len(scene.detections)), LARGE_LENGTH, cluster.folder)
        project = next(client.projects()).id
        people = [invite(cluster, project) for _ in range(annotators)]
        ids, _ = fit_batch(cluster, real)
        desks = [Desk(id, scene, scene.annotator()) for id, scene in zip(ids, real, strict=True)]
        killing = threading.Timer(seconds / 3, kill_one_of_each, [cluster])
        killing.start()
        run_load(cluster.client(), people, desks, large, seconds)
        killing.join()
        passed = report_load(client, desks)
        print(f"Jobs that ran again: {sum(job.attempts > 1 for desk in desks for job in client.jobs(desk.id))}.")
        return passed


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--seconds", type=float, default=45)
    parser.add_argument("--annotators", type=int, help="20, or 50 with --cluster")
    parser.add_argument("--videos", type=int, default=10)
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--sqlite", action="store_true", help="instead of PostgreSQL and Redis")
    where.add_argument("--cluster", action="store_true", help="two APIs and two workers, of which one each is killed")
    return parser.parse_args()


def main() -> None:
    given = parse_arguments()
    real = scenes.load(given.data)[: given.videos]
    if given.cluster:
        sys.exit(not load_cluster(real, given.annotators or 50, given.seconds))
    largest, annotators = max(real, key=lambda scene: len(scene.detections)), [scene.annotator() for scene in real]

    with warm_service(lab=not given.sqlite) as service, Client(service.url, service.token) as client:
        large = scenes.lengthen(largest, LARGE_LENGTH, service.folder)
        project = next(client.projects()).id
        people = [invite(service, project) for _ in range(given.annotators or 20)]
        empty = sizing.database_usage(service)
        with sizing.watching_memory(service) as (idle, peak):
            desks = [Desk(*each) for each in zip(fit_batch(service, real)[0], real, annotators, strict=True)]
            fitted = sizing.database_usage(service)
            run_load(service.client(), people, desks, large, given.seconds)
        passed = report_load(client, desks)
        costs = sizing.Costs(
            videos=len(desks),
            detections=sum(len(scene.detections) for scene in real) // len(real),
            large=LARGE_LENGTH * len(largest.detections),
            files=sum(sizing.file_bytes(service, desk.id) for desk in desks) // len(desks),
            per_video=fitted.each_since(empty, len(desks)),
            per_answer=sizing.database_usage(service).each_since(fitted, sum(len(d.acknowledged) for d in desks)),
            idle=idle,
            peak=peak,
            cached_videos=service.settings.cached_videos,
        )
        sizing.report_costs(costs)
        sizing.report_sizing(costs, report_batches(service, real))
    sys.exit(not passed)


if __name__ == "__main__":
    main()
