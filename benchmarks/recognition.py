"""IDF1 with no answers, without and with evidence of who is who.

    python -m benchmarks.recognition DATA [--only tags embedding rendered alike place video]
        [--scenes NAME ...] [--seeds 0 1 2]

tags, embedding and rendered are the data folder's `marks.py` and `render.py`, on the scenes of `long/` with a known
count. alike is `render.py` with one skin for all, and place with a skin for each part of the arena: in neither is
anything to be gained. video is every real one; those of animals also run with detections in only one second of every
three. Learning is timed in CPU seconds, in a process of its own.
"""

import argparse
import multiprocessing
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

import unswap
from benchmarks import scenes
from benchmarks.reading import peak_megabytes
from benchmarks.scenes import Scene
from unswap.arrays import Floats, Ints
from unswap.simulation import Annotator
from unswap.video import describe

_RENDER = "import render; {}render.render(*sys.argv[1:])"
GENERATORS = {
    "tags": "import marks; marks.mark(*sys.argv[1:3], 'tags', sys.argv[3])",
    "embedding": "import marks; marks.mark(*sys.argv[1:3], 'embedding', sys.argv[3])",
    "rendered": _RENDER.format(""),
    "alike": _RENDER.format("one = render.skin(render.np.random.default_rng(0)); render.skin = lambda _: one; "),
    "place": _RENDER.format(
        "skins = [render.skin(render.np.random.default_rng(k)) for k in range(9)]; draw = render.draw; "
        "render.draw = lambda image, light, one, _, rng: draw(image, light, one, "
        "skins[3 * int(3 * one.y / len(image)) + int(3 * one.x / image.shape[1])], rng); "
    ),
}
PIECE, APART = 25, 50  # frames


def generated(scene: Scene, kind: str, seed: int, folder: Path) -> Scene:
    bench, copy = scene.folder.parent.parent, folder / f"{kind}-{seed}" / scene.name
    if not copy.exists():
        code = f"import sys; sys.path.insert(0, {str(bench)!r}); {GENERATORS[kind]}"
        subprocess.run([sys.executable, "-B", "-c", code, scene.folder, copy, str(seed)], check=True)
    shutil.copyfile(bench / "score.py", folder / "score.py")
    return Scene(copy)


def interrupted(scene: Scene, folder: Path) -> Scene:
    copy, second = folder / "interrupted" / f"{scene.name}, a third", round(scene.fps)
    shutil.copytree(scene.folder, copy, copy_function=shutil.copyfile, dirs_exist_ok=True)
    copy.chmod(0o755)
    shutil.copyfile(scene.folder.parent.parent / "score.py", folder / "score.py")
    for name in ("detections.csv", "truth.csv"):
        header, *rows = (scene.folder / name).read_text().splitlines(keepends=True)
        (copy / name).write_text(header + "".join(r for r in rows if int(r.split(",")[0]) % (3 * second) < second))
    return Scene(copy)


def cases(data: Path, kind: str, names: list[str], seeds: list[int], folder: Path) -> Iterator[tuple[Scene, int]]:
    for group in ("video", "scenes") if kind == "video" else ("long",):
        for scene in scenes.load(data, group=group):
            if names and scene.name not in names:
                continue
            if kind != "video" and scene.objects:
                yield from ((generated(scene, kind, seed, folder), seed) for seed in seeds)
            elif kind == "video" and scene.video:
                yield from ((scene, seed) for seed in seeds)
                if group == "video":
                    yield interrupted(scene, folder), 0


def named_rightly(embedding: Floats, frame: Ints, identity: Ints) -> float:
    """The share of pieces of true tracks that are nearest their own animal's mean, taken well away from the piece."""
    rows = np.flatnonzero((identity > 0) & np.isfinite(embedding[:, 0]))
    (who, when), piece, size = np.unique(
        [identity[rows], frame[rows] // PIECE * PIECE], axis=1, return_inverse=True, return_counts=True
    )
    sums = np.zeros((len(size), embedding.shape[1]))
    np.add.at(sums, piece, embedding[rows])
    animals, right = np.unique(who), []
    for one in np.flatnonzero(size >= PIECE / 3):
        far = (who == animals[:, None]) & (np.abs(when - when[one]) > APART)
        if far[animals == who[one]].any():
            means = far @ sums / np.maximum(far @ size, 1)[:, None]
            right.append(animals[np.linalg.norm(means - sums[one] / size[one], axis=1).argmin()] == who[one])
    return float(np.mean(right))


def track(scene: Scene, detections: unswap.Detections, seed: int) -> tuple[float, float | None]:
    tracker = unswap.Tracker(detections, objects=scene.objects, seed=seed)
    tracker.sample()
    return scene.score(tracker.tracks())["idf1"], tracker.recognition()


def _learn(detections: unswap.Detections, video: Path) -> tuple[Floats, str]:
    started, embedding = time.process_time(), describe(detections, video, 1)
    return embedding, f"{time.process_time() - started:.0f} s, {peak_megabytes():.0f} MB"


@cache
def learnt(scene: Scene) -> tuple[Floats, str]:
    """The descriptors, and what they cost."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("forkserver")) as pool:
        return pool.submit(_learn, scene.detections, scene.video).result()


def measure(scene: Scene, seed: int) -> list[str]:
    detections, named, cost = scene.detections, "", ""
    identity = Annotator(detections, scene.truth, scene.radius, least_overlap=0.5).identity
    if scene.video:
        embedding, cost = learnt(scene)
        detections = replace(detections, embedding=embedding)
    if detections.embedding is not None:
        named = f"{named_rightly(detections.embedding, detections.frame, identity):.2f}"
    without, _ = track(scene, replace(detections, embedding=None, tag=None), seed)
    started = time.process_time()
    idf1, recognition = track(scene, detections, seed)
    fitting = f"{time.process_time() - started:.0f} s"
    ceiling = scene.score(identity)["idf1"]
    own = "" if recognition is None else f"{recognition:.2f}"
    return [f"{without:.1f}", f"{idf1:.1f}", f"{idf1 / ceiling:.1%}", named, own, cost, fitting]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--only", nargs="+", choices=[*GENERATORS, "video"], default=[*GENERATORS, "video"])
    parser.add_argument("--scenes", nargs="+", default=[])
    parser.add_argument("--seeds", type=int, nargs="+", default=[0, 1, 2])
    parser.add_argument("--keep", type=Path, help="a folder in which generated scenes stay for the next run")
    options = parser.parse_args()
    columns = ["Seed", "Without", "With", "Of the ceiling", "Named rightly", "By its own check", "Learning", "Fitting"]
    print("| Evidence | Scene |", " | ".join(columns), "|\n|---|---|" + "--:|" * len(columns))
    with tempfile.TemporaryDirectory() as scratch:
        for kind in options.only:
            for scene, seed in cases(options.data, kind, options.scenes, options.seeds, options.keep or Path(scratch)):
                print("|", " | ".join([kind, scene.name, str(seed), *measure(scene, seed)]), "|", flush=True)


if __name__ == "__main__":
    main()
