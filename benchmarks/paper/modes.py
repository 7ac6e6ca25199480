"""How well each sampler covers K33's 24 modes (the paper's section 4.1)."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.paper import k33, mcmcda
from benchmarks.paper.baselines import best_run
from benchmarks.paper.report import print_table, save
from benchmarks.paper.scenes import Scene
from unswap import Tracker
from unswap.arrays import Ints
from unswap.draws import Draws
from unswap.paper import bands

CHAINS, SAMPLES = 5, 1000


def _unswap(scene: Scene, samples: int, schedule: str) -> Ints:
    tracker = Tracker(scene.detections, model=scene.model, chains=CHAINS, schedule=schedule)
    tracker.sample(samples)
    return tracker.draws.to_array()


def _mcmcda(scene: Scene, samples: int, tries: int) -> Ints:
    gates, _ = best_run("MCMCDA", scene)
    return np.array([mcmcda.sample(scene.detections, scene.model, gates, samples, tries, i) for i in range(CHAINS)])


# The paper gives MCMCDA one move a draw, and our paper schedule tries 24.
SAMPLERS: dict[str, Callable[[Scene, int], Ints]] = {
    "default": partial(_unswap, schedule="default"),
    "paper": partial(_unswap, schedule="paper"),
    "MCMCDA, 1 move a draw": partial(_mcmcda, tries=1),
    "MCMCDA, 24 moves a draw": partial(_mcmcda, tries=24),
    "MCMCDA, 240 moves a draw": partial(_mcmcda, tries=240),
}


def run(data: Path, images: Path) -> None:
    for index, scene in enumerate(k33.versions(data)):
        modes, rows, draws, visits = k33.Modes(scene), [], {}, {}
        for name, sampler in SAMPLERS.items():
            sampler(scene, 8)  # compiles, and fills the cache of gates
            began, used = time.perf_counter(), time.process_time()
            draws[name] = sampler(scene, SAMPLES)
            seconds = f"{time.perf_counter() - began:.2f}", f"{time.process_time() - used:.2f}"
            visits[name] = chains = modes.of(draws[name])
            counts = ", ".join(str(len(set(chain))) for chain in chains)
            pooled, worst = k33.total_variation(chains), max(map(k33.total_variation, chains))
            rows.append([name, counts, f"{pooled:.3f}", f"{worst:.3f}", *seconds])
        header = ["Sampler", "Modes in each chain", "Total variation, pooled", "Worst chain", "Seconds", "CPU seconds"]
        print_table(f"Modes of {scene.name}, {CHAINS} chains of {SAMPLES:,} draws", header, rows)
        if index == 0:
            save(_draw_visits(visits), images / "paper-modes.png")
            save(_draw_bands(scene, modes.by_start(draws["default"])), images / "paper-bands.png")


def _draw_visits(visits: dict[str, Ints]) -> Figure:
    figure = Figure(figsize=(10, 5), layout="constrained")
    panels = figure.subplot_mosaic([[name, "curves"] for name in visits])
    lengths = np.unique(np.geomspace(10, SAMPLES, 30).astype(int))
    for name, chains in visits.items():
        shares = [np.bincount(chain, minlength=k33.MODES) / len(chain) for chain in chains]
        panels[name].imshow(shares, vmin=0, vmax=3 / k33.MODES, cmap="Blues", aspect="auto")
        panels[name].set(xticks=[], yticks=[], ylabel="chain")
        panels[name].set_title(name, fontsize=9, loc="left", pad=2)
        curve = [np.mean([k33.total_variation(chain[:length]) for chain in chains]) for length in lengths]
        panels["curves"].plot(lengths, curve, label=name)
    panels[name].set_xlabel("mode (white: never visited)")
    panels["curves"].set(xscale="log", ylim=(0, 1), xlabel="draws", ylabel="total variation, mean of the chains")
    panels["curves"].legend(frameon=False, fontsize=8, loc="lower left")
    return figure


def _draw_bands(scene: Scene, labels: Ints) -> Figure:
    figure = Figure(figsize=(10, 3), layout="constrained")
    axes = figure.subplots()
    found = bands(scene.detections, Draws(np.arange(labels.shape[-1]), labels), scene.model, samples=1000)
    for track in np.unique(found.track):
        frame, mean, sd = (column[found.track == track] for column in (found.frame, found.mean[:, 1], found.sd[:, 1]))
        axes.plot(frame, mean)
        axes.fill_between(frame, mean - sd, mean + sd, alpha=0.2)
    axes.plot(scene.detections.frame, scene.detections.position[:, 1], "k.", markersize=4)
    axes.set(xlabel="frame", ylabel="y")
    return figure
