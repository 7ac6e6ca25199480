"""The whole loop over REST alone: upload a scene, answer from its truth, and score the export.

    python -m benchmarks.latency DATA [--scenes NAME ...] [--answers 25] [--lengths 1 10] [--lab]

A length of 10 plays the scene forwards and backwards ten times, and is not scored.
"""

import argparse
import time
from pathlib import Path

from benchmarks import scenes
from benchmarks.serving import percentiles, print_row, print_table, warm_service
from unswap_client import Client

PATIENCE_SECONDS = 900
HEADER = (
    "Scene",
    "Detections",
    "First question",
    "Answer to new questions, p50",
    "p95",
    "Answers",
    "IDF1 before",
    "After",
)


def measure(client: Client, scene: scenes.Scene, answers: int, scratch: Path, scored: bool) -> list[object]:
    annotator = scene.annotator()

    started = time.perf_counter()
    video = client.upload(scene.folder / "detections.csv", objects=scene.objects)
    client.wait(video.job_id, timeout=PATIENCE_SECONDS)
    questions = client.questions(video.id)
    first_question = time.perf_counter() - started
    client.export(video.id, scratch / "before.csv")

    waits: list[float] = []
    while questions and len(waits) < answers:
        a, b = questions[0].a, questions[0].b
        verdict = annotator.answer(*scene.source.rows([a, b]))
        started = time.perf_counter()
        client.wait(client.answer(video.id, a, b, verdict).job_id, timeout=PATIENCE_SECONDS)
        questions = client.questions(video.id)
        waits.append(time.perf_counter() - started)
    client.export(video.id, scratch / "after.csv")

    scores = [scene.score_file(scratch / name)["idf1"] if scored else "" for name in ("before.csv", "after.csv")]
    timings = [f"{first_question:.1f} s", *percentiles(waits, (50, 95), "{:.2f} s")]
    return [scene.name, f"{video.detections:,}", *timings, len(waits), *scores]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--scenes", nargs="*", default=["zebrafish-01"], help="with no name, every scene")
    parser.add_argument("--answers", type=int, default=25)
    parser.add_argument("--lengths", nargs="+", type=int, default=[1])
    parser.add_argument("--lab", action="store_true", help="PostgreSQL and Redis instead of SQLite")
    arguments = parser.parse_args()

    with warm_service(arguments.lab) as service, Client(service.url, service.token) as client:
        print_table(HEADER)
        for scene in scenes.load(arguments.data, arguments.scenes):
            for times in arguments.lengths:
                played = scene if times == 1 else scenes.lengthen(scene, times, service.folder)
                print_row(measure(client, played, arguments.answers, service.folder, scored=times == 1))


if __name__ == "__main__":
    main()
