"""Both schedules against posteriors found by listing every partition."""

import csv
import json
from pathlib import Path

import numpy as np

from benchmarks.paper.report import print_table
from unswap import Answer, Model, Tracker, formats

CHAINS, SAMPLES = 4, 20_000
SCHEDULES = ("default", "paper")


def run(data: Path, images: Path) -> None:
    folders = sorted(path.parent for path in (data / "exact").glob("*/expected.json"))
    print_table(
        f"Largest error in `p_same`, {CHAINS} chains of {SAMPLES:,} draws",
        ["Scene", *(f"`{schedule}`" for schedule in SCHEDULES)],
        ([folder.name, *(f"{_error(folder, schedule):.3f}" for schedule in SCHEDULES)] for folder in folders),
    )


def _error(folder: Path, schedule: str) -> float:
    path = folder / "answers.csv"
    rows = csv.DictReader(path.read_text().splitlines()) if path.exists() else ()
    answers = [Answer(int(row["a"]), int(row["b"]), row["answer"]) for row in rows]
    detections, model = formats.read(folder / "detections.csv").detections, Model.load(folder / "model.json")
    tracker = Tracker(detections, model=model, answers=answers, chains=CHAINS, schedule=schedule)
    tracker.sample(SAMPLES)
    expected = np.array(json.loads((folder / "expected.json").read_text())["p_same"])
    return max(abs(tracker.draws.p_same(a, b) - p) for (a, b), p in np.ndenumerate(expected))
