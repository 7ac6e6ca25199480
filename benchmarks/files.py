"""IDF1 of a good file before and after: python -m benchmarks.files DATA [true|swapped ...].

`true` gives each scene its true identities, and `swapped` puts five swaps into those, where two objects are closest, on
the scenes whose count is known.
"""

import argparse
import multiprocessing
from dataclasses import replace
from pathlib import Path

import numpy as np

import unswap
from benchmarks import scenes
from benchmarks.serving import print_table
from unswap._core.scene import Scene
from unswap.simulation import Annotator, play

ANSWERS = {"true": (0,), "swapped": (0, 15)}
SWAPS, CLOSEST = 5, 0.03  # and the share of detections that count as being in a crossing


def true_identities(scene: scenes.Scene) -> np.ndarray:
    """Matched as strictly as they are scored; a detection that matches nothing gets none."""
    detections, truth = scene.detections, scene.truth
    if scene.radius:
        return Annotator(detections, truth, scene.radius / 2).identity
    return Annotator(detections, truth, least_overlap=0.5).identity


def with_swaps(detections: unswap.Detections, identity: np.ndarray, seed: int) -> np.ndarray:
    named, identity, frame = np.flatnonzero(identity), identity.copy(), detections.frame
    index = Scene(unswap.Detections(frame=frame[named], position=detections.position[named]))
    rows, (other, distance) = named[index.rows], (part[:, 0] for part in index.beside)
    close, span = np.flatnonzero(distance <= np.quantile(distance[np.isfinite(distance)], CLOSEST)), np.ptp(frame)
    moments = [frame.min(), frame.max()]
    for at in np.random.default_rng(seed).permutation(close):
        if len(moments) < SWAPS + 2 and np.abs(frame[rows[at]] - moments).min() > span / 15:
            moments.append(frame[rows[at]])
            pair = identity[rows[[at, other[at]]]]
            later = (frame >= moments[-1]) & np.isin(identity, pair)
            identity[later] = pair.sum() - identity[later]
    return identity


def run(scene: scenes.Scene, kind: str, seed: int) -> list[float]:
    """IDF1 of the true identities, of the file, and after each number of answers."""
    detections, true = scene.detections, true_identities(scene)
    detections = replace(detections, identity=true if kind == "true" else with_swaps(detections, true, seed))
    found, tracker = (
        [true, detections.identity],
        unswap.Tracker(detections, objects=scene.objects, seed=seed, fps=scene.fps),
    )
    for count in np.diff([0, *ANSWERS[kind]]):
        list(play(tracker, scene.annotator(seed=seed), count))
        found.append(tracker.tracks())
    return [scene.score(tracks)["idf1"] for tracks in found]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("kinds", nargs="*", default=list(ANSWERS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--processes", type=int)
    arguments = parser.parse_args()
    unswap.warm_up()
    for kind in arguments.kinds:
        chosen = [scene for group in ("scenes", "hard", "long") for scene in scenes.load(arguments.data, group=group)]
        chosen = [scene for scene in chosen if kind != "swapped" or scene.objects]
        with multiprocessing.get_context("spawn").Pool(arguments.processes) as pool:
            wanted = [(scene, kind, seed) for scene in chosen for seed in range(arguments.seeds)]
            idf1 = np.reshape(pool.starmap(run, wanted, chunksize=1), (len(chosen), arguments.seeds, -1))
        named = [*zip((scene.name for scene in chosen), idf1, strict=True), ("**Mean**", idf1.mean(axis=0))]
        rows = [[name, *map(scenes.spread, values.T)] for name, values in named]
        print_table([kind, "Ceiling", "The file", *(f"{count} answers" for count in ANSWERS[kind])], rows)


if __name__ == "__main__":
    main()
