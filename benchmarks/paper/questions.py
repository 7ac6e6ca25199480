"""Planned against random questions on K33, with simulated answers (the paper's section 4.3)."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.paper import k33
from benchmarks.paper.report import print_table, save
from benchmarks.paper.scenes import Scene
from unswap import Tracker
from unswap.arrays import Floats, Ints
from unswap.draws import Draws
from unswap.metrics import tracking_distance
from unswap.paper import bands, trajectory_information
from unswap.paper.inputs import spread_draws

ROUNDS, REPLICATES = 10, 5
# The two estimators are compared on the same random pairs, and the same number of draws.
CANDIDATES, SAMPLES = 500, 200
MEASURES = ("share of draws on the true mode", "mean standard deviation of a trajectory", "distance to the truth")

Pair = tuple[int, int] | None
Planner = Callable[[Tracker, Scene, np.random.Generator], Pair]


def _by_strategy(tracker: Tracker, scene: Scene, rng: np.random.Generator, strategy: str) -> Pair:
    return next(((question.a, question.b) for question in tracker.questions(1, strategy=strategy)), None)


def _candidates(scene: Scene, rng: np.random.Generator) -> Ints:
    return rng.choice(np.argwhere(scene.detections.frame[:, None] < scene.detections.frame), CANDIDATES, replace=False)


def _by_trajectories(tracker: Tracker, scene: Scene, rng: np.random.Generator) -> Pair:
    pairs = _candidates(scene, rng)
    bits = trajectory_information(scene.detections, tracker.draws, scene.model, pairs, samples=SAMPLES)
    return tuple(pairs[bits.argmax()].tolist())


def _by_associations(tracker: Tracker, scene: Scene, rng: np.random.Generator) -> Pair:
    """The information about the associations is greatest where `p_same` is nearest a half."""
    pairs = _candidates(scene, rng)
    labels = spread_draws(scene.detections, tracker.draws, SAMPLES)[:, tracker.draws.segment[pairs]]
    p_same = ((labels[..., 0] == labels[..., 1]) & (labels[..., 0] > 0)).mean(axis=0)
    return tuple(pairs[np.abs(p_same - 0.5).argmin()].tolist())


PLANNERS: dict[str, Planner] = {
    "impact": partial(_by_strategy, strategy="impact"),
    "information": partial(_by_strategy, strategy="information"),
    "trajectories": partial(_by_strategy, strategy="trajectories"),
    "random": partial(_by_strategy, strategy="random"),
    "estimator on trajectories": _by_trajectories,
    "estimator on associations": _by_associations,
}


def run(data: Path, images: Path) -> None:
    for index, scene in enumerate(k33.versions(data)):
        results = {
            name: np.array([_replicate(scene, planner, seed) for seed in range(REPLICATES)])
            for name, planner in PLANNERS.items()
        }
        header = ["Questions", "Answers to reach 90%", "True mode after 6", "After 10", "SD after 10"]
        header += ["Distance after 10", "CPU ms to choose"]
        rows = ([name, *_summary(result)] for name, result in results.items())
        print_table(f"Questions on {scene.name}, {REPLICATES} replicates", header, rows)
        if index == 0:
            save(_draw(results), images / "paper-questions.png")


def _replicate(scene: Scene, planner: Planner, seed: int) -> Floats:
    """For each round from 0, the three measures and the seconds spent choosing its question."""
    rng, modes = np.random.default_rng(seed), k33.Modes(scene)
    tracker = Tracker(scene.detections, model=scene.model, seed=seed)
    tracker.sample()
    rounds = [[*_measure(scene, modes, tracker.draws), 0.0]]
    for _ in range(ROUNDS):
        began = time.process_time()
        pair = planner(tracker, scene, rng)
        seconds = time.process_time() - began
        if pair is not None:
            tracker.answer(*pair, "same" if modes.truth[pair[0]] == modes.truth[pair[1]] else "different")
        rounds.append([*_measure(scene, modes, tracker.draws), seconds])
    return np.array(rounds)


def _measure(scene: Scene, modes: k33.Modes, draws: Draws) -> tuple[float, float, float]:
    labels = spread_draws(scene.detections, draws, SAMPLES)[:, draws.segment]
    named = Draws(np.arange(labels.shape[1]), modes.by_start(labels)[None])
    sd = np.linalg.norm(bands(scene.detections, named, scene.model, samples=32).sd, axis=1)
    distance = [tracking_distance(scene.detections, draw, modes.truth) for draw in labels[:: len(labels) // 8]]
    return float(np.mean(modes.of(labels) == modes.true_mode)), float(sd.mean()), float(np.mean(distance))


def _summary(result: Floats) -> list[str]:
    needed = [str(np.argmax(shares >= 0.9)) if shares.max() >= 0.9 else f">{ROUNDS}" for shares in result[:, :, 0]]
    share, sd, distance, seconds = result.mean(axis=0).T
    figures = [f"{share[6]:.0%}", f"{share[-1]:.0%}", f"{sd[-1]:.2f}", f"{distance[-1]:.3f}"]
    return [", ".join(needed), *figures, f"{1000 * seconds[1:].mean():.0f}"]


def _draw(results: dict[str, Floats]) -> Figure:
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    for index, axes in enumerate(figure.subplots(1, len(MEASURES))):
        for name, result in results.items():
            values = result[:, :, index]
            axes.plot(values.mean(axis=0), label=name if index == 0 else None)
            axes.fill_between(range(ROUNDS + 1), values.min(axis=0), values.max(axis=0), alpha=0.08)
        axes.set(xlabel="answers", ylim=(0, None))
        axes.set_title(MEASURES[index], fontsize=10)
    figure.legend(loc="outside lower center", ncols=len(results), frameon=False, fontsize=9)
    return figure
