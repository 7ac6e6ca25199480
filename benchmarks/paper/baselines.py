"""MCMCDA and MHT at their best: a model fitted to the truth, and gates chosen with hindsight."""

import hashlib
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.paper import mcmcda, mht
from benchmarks.paper.mcmcda import Gates
from benchmarks.paper.scenes import Scene
from benchmarks.paper.scoring import score
from unswap import Model
from unswap.arrays import Ints
from unswap.paper import fit_linear_model

CACHE = Path(__file__).parents[1] / "out" / "paper-baselines"
# The grid: top speeds as multiples of the 99th percentile of true steps, and longest gaps in frames.
SPEEDS = (1, 2, 4)
GAPS = (1, 6, 30)
# To cap its time, the search sees only the start of a scene.
SEARCH_DETECTIONS = 1500
TRIES_PER_DETECTION = 400


def draws_to_score(scene: Scene) -> int:
    """The paper scores 200 draws. On a long video each takes seconds."""
    return 200 if len(scene.detections) < 1000 else 4


def best_run(name: str, scene: Scene) -> tuple[Gates, Ints]:
    """The gates with the best MOTA, then IDF1, and the trackings that they give. Kept until scene or code changes."""
    sources = b"".join(Path(file).read_bytes() for file in (__file__, mcmcda.__file__, mht.__file__))
    digest = hashlib.sha256(sources + scene.detections.position.tobytes() + scene.truth.position.tobytes())
    path = CACHE / f"{name}-{digest.hexdigest()[:16]}.npz"
    if not path.exists():
        tracks = scene.true_tracks()
        model = scene.model or fit_linear_model(scene.detections, tracks)
        step, opening = _fast_step(scene, tracks), scene.opening(SEARCH_DETECTIONS)
        grid = [Gates(multiple * step, gap) for multiple, gap in product(SPEEDS, GAPS)]
        # A tie goes to the wider gates, which the rest of the scene may need.
        gates = max(grid, key=lambda gates: (*score(opening, _run(name, opening, model, gates, 2))[:2], gates))
        CACHE.mkdir(parents=True, exist_ok=True)
        np.savez_compressed(path, gates=gates, draws=_run(name, scene, model, gates, draws_to_score(scene)))
    with np.load(path) as saved:
        return Gates(float(saved["gates"][0]), int(saved["gates"][1])), saved["draws"]


def _run(name: str, scene: Scene, model: Model, gates: Gates, samples: int) -> Ints:
    if name == "MHT":
        return mht.track(scene.detections, model, gates)[None]
    tries = TRIES_PER_DETECTION * max(len(scene.detections), SEARCH_DETECTIONS) // (2 * samples)
    return mcmcda.sample(scene.detections, model, gates, samples, tries, seed=0)


def _fast_step(scene: Scene, tracks: Ints) -> float:
    order = np.lexsort((scene.detections.frame, tracks))
    linked = (np.diff(tracks[order]) == 0) & (tracks[order][1:] > 0) & (np.diff(scene.detections.frame[order]) == 1)
    return float(np.percentile(np.linalg.norm(np.diff(scene.detections.position[order], axis=0)[linked], axis=1), 99))
