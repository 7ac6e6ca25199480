"""Tracking accuracy with no questions asked (the paper's section 4.2)."""

from collections.abc import Iterator
from pathlib import Path

from benchmarks.paper import k33
from benchmarks.paper.baselines import best_run, draws_to_score
from benchmarks.paper.report import print_table
from benchmarks.paper.scenes import Scene, load_scene
from benchmarks.paper.scoring import score
from unswap import Tracker
from unswap.paper.inputs import spread_draws

# Stand-ins for the paper's Marmoset and Soccer sets.
REAL_SCENES = ("zebrafish-01", "football")


def run(data: Path, images: Path) -> None:
    scenes = [k33.generate(), *(load_scene(data / "bench" / "scenes" / name) for name in REAL_SCENES)]
    header = ["Scene", "Tracker", "MOTA", "IDF1", "Switches", "Fragmentations", "Misses", "False positives"]
    print_table("Accuracy", header, ([scene.name, *row] for scene in scenes for row in _rows(scene)))


def _rows(scene: Scene) -> Iterator[list[object]]:
    # The baselines are not told how many objects there are, so Unswap is shown both ways.
    for objects in [None, scene.objects] if scene.objects and not scene.model else [None]:
        tracker = Tracker(scene.detections, objects=objects, model=scene.model)
        tracker.sample()
        name = f"Unswap, `--objects {objects}`" if objects else "Unswap"
        draws = spread_draws(scene.detections, tracker.draws, draws_to_score(scene))[:, tracker.draws.segment]
        yield [f"{name}, draws", *score(scene, draws)]
        yield [f"{name}, consensus", *score(scene, tracker.tracks()[None])]
    for name in ("MCMCDA", "MHT"):
        gates, trackings = best_run(name, scene)
        yield [f"{name} (speed {gates.max_speed:.0f}, gap {gates.max_gap})", *score(scene, trackings)]
