"""Dividing cells: IDF1 and division F1 beside LapTrack, the divisions' calibration, and the time to first questions.

python -m benchmarks.lineage DATA [--scenes NAME ...] [--seeds 3] [--answers 100] [--error-rate 0.05]
"""

import argparse
import tempfile
import time
from collections import defaultdict
from pathlib import Path
from unittest.mock import patch

import numpy as np
from laptrack import LapTrack

import unswap
from benchmarks import scenes
from benchmarks.scenes import Scene, spread
from benchmarks.serving import print_row, print_table
from unswap import formats
from unswap._core import families, forest, links
from unswap.formats import true_lineage
from unswap.simulation import Annotator, play

_BANDS = (0.0, 0.5, 0.8, 0.95, 1.0)


def laptrack(scene: Scene, cutoff: float) -> tuple[np.ndarray, np.ndarray]:
    """Tracks and parents, with splitting on and one distance for every cut-off."""
    found, square = scene.detections, cutoff**2
    rows = [np.flatnonzero(found.frame == frame) for frame in range(found.frame.min(), found.frame.max() + 1)]
    tracker = LapTrack(cutoff=square, gap_closing_cutoff=square, splitting_cutoff=square)
    origin = np.full(len(found), -1)
    for edge in tracker.predict([found.position[each] for each in rows]).edges:
        head, tail = (rows[frame][index] for frame, index in sorted(edge))
        origin[tail] = head
    origin[(forest.fates(origin) > 2)[origin]] = -1
    tracks = links.components(forest.successors(origin)) + 1
    return tracks, families.parents_of(found.frame, tracks, forest.divisions(origin))


def score(scene: Scene, tracks: np.ndarray, parents: np.ndarray) -> tuple[float, float]:
    with tempfile.TemporaryDirectory() as folder:
        formats.export("csv", Path(folder) / "tracks.csv", scene.source, formats.Result(tracks, parents=parents))
        found = scene.score_file(Path(folder) / "tracks.csv")
    return found["idf1"], found["division_f1"]


def are_right(scene: Scene, tracker: unswap.Tracker, who: np.ndarray, lineage: dict[int, int]) -> list[bool]:
    """For each division, by the scorer's rule. `who` is each detection's true identity."""
    tracks, frame, objects_on = tracker.tracks(), scene.detections.frame, defaultdict(list)
    for row in np.argsort(frame, kind="stable"):
        objects_on[tracks[row]].append((frame[row], who[row]))
    true, truth = scene.scorer.divisions(lineage.items()), scene.truth
    born = {each: truth.frame[row] for each, row in families.ends(truth.frame, truth.identity)[0].items()}
    return [
        scene.scorer.division_f1(true, {each.mother: each.daughters}, objects_on, born) > 0
        for each in tracker.divisions()
    ]


def first_questions(scene: Scene, seed: int, divisions: bool) -> tuple[unswap.Tracker, np.ndarray]:
    """With the seconds of processor time and on the clock."""
    start = np.array([time.process_time(), time.perf_counter()])
    tracker = unswap.Tracker(scene.detections, divisions=divisions, seed=seed)
    tracker.questions()
    return tracker, np.array([time.process_time(), time.perf_counter()]) - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--scenes", nargs="+")
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--answers", type=int, default=100)
    parser.add_argument("--error-rate", type=float, default=0.0)
    parser.add_argument("--no-peer", action="store_true", help="Leave LapTrack out.")
    options = parser.parse_args()
    chosen, judged, timings, means = scenes.load(options.data, options.scenes, "lineage"), [], [], []
    unswap.warm_up(divisions=True)
    names = ("LapTrack", "No answers", f"{options.answers} answers")
    print_table(["Scene", *(f"{name}: {measure}" for name in names for measure in ("IDF1", "division F1"))])
    for scene in chosen:
        truth = formats.read(scene.folder / "truth.csv", options=formats.ReadOptions(identities="use"))
        lineage, runs, seconds = true_lineage.read(scene.folder / "lineage.csv", truth), [], []
        peers = [] if options.no_peer else [score(scene, *laptrack(scene, n * scene.true_step)) for n in (1, 2, 4)]
        peer = max(peers, key=lambda scores: scores[1], default=(np.nan, np.nan))
        for seed in range(options.seeds):
            annotator = Annotator(
                scene.detections, scene.truth, scene.radius, options.error_rate, seed, lineage=lineage
            )
            tracker, first = first_questions(scene, seed, True)
            chances = [each.probability for each in tracker.divisions()]
            judged += zip(chances, are_right(scene, tracker, annotator.identity, lineage), strict=True)
            before, start = score(scene, tracker.tracks(), tracker.parents()), time.process_time()
            answered = len(list(play(tracker, annotator, options.answers)))
            each = (time.process_time() - start) / max(answered, 1)
            # With divisions off, cells are tracked by the same model, so the general one is timed instead.
            with patch("unswap.target.divisions.are_likely", return_value=False):
                seconds.append([*first, *first_questions(scene, seed, False)[1], each])
            runs.append([*peer, *before, *score(scene, tracker.tracks(), tracker.parents())])
        print_row([scene.name, *map(spread, np.transpose(runs))])
        means.append(np.mean(runs, axis=0))
        timings.append([scene.name, *(f"{value:.2f}" for value in np.median(seconds, axis=0))])
    print_row(["Mean", *(f"{value:.1f}" for value in np.mean(means, axis=0))])
    print_table(["Probability given", "Divisions", "Right"])
    chance, right = np.transpose(judged)
    band = np.searchsorted(_BANDS[1:], chance)
    for at in np.unique(band):
        print_row([f"{_BANDS[at]} to {_BANDS[at + 1]}", f"{(band == at).sum():,}", f"{right[band == at].mean():.1%}"])
    print_table(
        ["Scene", "First questions, CPU s", "On the clock", "General model, CPU s", "On the clock", "An answer"],
        timings,
    )


if __name__ == "__main__":
    main()
