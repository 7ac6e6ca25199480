"""One simulated session on one scene, kept on disk so that an interrupted benchmark can go on."""

import json
import multiprocessing
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import numpy as np

import unswap
from benchmarks.accuracy import calibration, losses, stopping
from benchmarks.hota import hota
from benchmarks.scenes import Scene
from unswap.simulation import Person, play

CHECKPOINTS = (0, 1, 3, 10, 25, 30, 50, 100)
SHOWN = (0, 25, 100)  # the checkpoints in the main tables
SECONDS = 120  # which the recogniser spends on 30 answers
KEPT = Path("benchmarks/out/accuracy")


@dataclass(frozen=True)
class Variant:
    """Three people answer in turn, of whom one has the `error_rate`."""

    strategy: str = "impact"
    error_rate: float = 0.0
    person: Person = "recognise"
    video: bool = False


VARIANTS = {
    "impact": Variant(),
    "follower": Variant(person="follow"),
    "information": Variant(strategy="information"),
    "random": Variant(strategy="random"),
    "one of three is 10% wrong": Variant(error_rate=0.1),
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


def run_all(wanted: list[tuple[Scene, str, int]]) -> None:
    """Fill the store of sessions on every core."""
    unswap.warm_up()
    with multiprocessing.get_context("spawn").Pool() as pool:
        pool.starmap(session, [(Scene(scene.folder), *rest) for scene, *rest in wanted], chunksize=1)


def best_peer(scene: Scene) -> dict:
    def compute() -> dict:
        from benchmarks import peers

        found = {name: run() for name, run in peers.candidates(scene).items()}
        scores = {name: scene.score(tracks)["idf1"] for name, tracks in found.items() if tracks is not None}
        best = max(scores, key=scores.get)
        return {"name": best, "idf1": scores[best], "hota": hota(scene, found[best])}

    return kept(f"{scene.name} peer", compute)


def _simulate(scene: Scene, variant: Variant, seed: int) -> dict:
    detections, careful = scene.detections, scene.annotator(0, seed, variant.person)
    if variant.video:
        detections = replace(detections, embedding=unswap.video.describe(detections, scene.video, 1))
    tracker = unswap.Tracker(detections, objects=scene.objects, seed=seed, fps=scene.fps)
    if variant.person == "follow":
        answers = list(play(tracker, careful, None, seconds=SECONDS))
        return {"idf1": scene.score(tracker.tracks())["idf1"], "answers": len(answers)}
    people = [careful, careful, scene.annotator(variant.error_rate, seed, variant.person)]
    result = {"pairs": calibration.judged_pairs(scene, careful.identity, tracker.draws)}
    result |= {"converged": tracker.convergence().converged, "idf1": [], "outlooks": [], "intervals": []}
    result |= {"hota": [], "losses": []}
    answers, scored = [], None
    for count in CHECKPOINTS:
        for turn in range(len(answers), count):
            answers += play(tracker, people[turn % len(people)], 1, variant.strategy)
        tracks = tracker.tracks()
        result["idf1"].append(result["idf1"][-1] if np.array_equal(tracks, scored) else scene.score(tracks)["idf1"])
        result["outlooks"].append(asdict(tracker.outlook()) | {"truth": stopping.accuracy(tracks, careful.identity)})
        if variant == Variant() and count in SHOWN:
            result["hota"].append(hota(scene, tracks))
            result["losses"].append(losses.breakdown(scene, tracks))
        if scene.objects and variant == Variant() and count in stopping.INTERVALS_AT:
            result["intervals"].append(stopping.intervals(tracker, detections, careful.identity))
        scored = tracks
    return result | {
        "gaps": [int(detections.frame[answer.b] - detections.frame[answer.a]) for answer in answers],
        "not_objects": sum("object" in answer.answer for answer in answers),
        "unmet": sum(not answer.holds_in(tracks) for answer in answers),
    }
