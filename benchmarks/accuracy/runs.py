"""One simulated session on one scene, kept on disk so that an interrupted benchmark can go on."""

import json
import multiprocessing
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import unswap
from benchmarks.accuracy import calibration
from benchmarks.scenes import Scene
from unswap.simulation import play

CHECKPOINTS = (0, 10, 20, 25, 50, 100)
KEPT = Path("benchmarks/out/accuracy")


@dataclass(frozen=True)
class Variant:
    strategy: str = "impact"
    error_rate: float = 0.0
    max_gap: int | None = None
    video: bool = False


VARIANTS = {
    "impact": Variant(),
    "information": Variant(strategy="information"),
    "random": Variant(strategy="random"),
    "5% wrong": Variant(error_rate=0.05),
    "gaps up to 250 frames": Variant(max_gap=250),
    "video": Variant(video=True),
}


def kept(name: str, compute: Callable[[], dict]) -> dict:
    path = KEPT / f"{name}.json"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.with_suffix(".part").write_text(json.dumps(compute()))
        path.with_suffix(".part").replace(path)
    return json.loads(path.read_text())


def session(scene: Scene, variant: str, seed: int) -> dict:
    return kept(f"{scene.name} {variant} {seed}", lambda: _simulate(scene, VARIANTS[variant], seed))


def run_all(scenes: list[Scene], seeds: dict[str, int]) -> None:
    """Fill the store of sessions on every core, with so many `seeds` of each variant."""
    wanted = [
        (Scene(scene.folder), name, seed)
        for seed in range(max(seeds.values()))
        for name, variant in VARIANTS.items()
        for scene in scenes
        if seed < seeds[name] and (scene.video or not variant.video)
    ]
    unswap.warm_up()
    with multiprocessing.get_context("spawn").Pool() as pool:
        pool.starmap(session, wanted, chunksize=1)


def best_peer(scene: Scene) -> dict:
    def compute() -> dict:
        from benchmarks import peers

        found = {name: run() for name, run in peers.candidates(scene).items()}
        scores = {name: scene.score(tracks)["idf1"] for name, tracks in found.items() if tracks is not None}
        return {"name": max(scores, key=scores.get), "idf1": max(scores.values())}

    return kept(f"{scene.name} peer", compute)


def _simulate(scene: Scene, variant: Variant, seed: int) -> dict:
    detections, annotator = scene.detections, scene.annotator(variant.error_rate, seed)
    if variant.video:
        detections = replace(detections, embedding=unswap.video.describe(detections, scene.video, 1))
    tracker = unswap.Tracker(detections, objects=scene.objects, seed=seed)
    result = {"pairs": calibration.judged_pairs(scene, annotator.identity, tracker.draws), "idf1": []}
    result["converged"] = tracker.convergence().converged
    answers = []
    for count in CHECKPOINTS:
        answers += play(tracker, annotator, count - len(answers), variant.strategy, variant.max_gap)
        result["idf1"].append(scene.score(tracker.tracks())["idf1"])
    tracks = tracker.tracks()
    return result | {
        "gaps": [int(detections.frame[answer.b] - detections.frame[answer.a]) for answer in answers],
        "not_objects": sum("object" in answer.answer for answer in answers),
        "unmet": sum(not answer.holds_in(tracks) for answer in answers),
    }
