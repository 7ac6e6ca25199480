"""K33 as a scene to score, and the mode of any draw of it."""

from pathlib import Path

import numpy as np

from benchmarks.paper.scenes import Scene, load_scene
from unswap.arrays import Ints
from unswap.demo import k33
from unswap.metrics import tracking_distance

MODES = len(k33.MODES)


def generate(seed: int = 0) -> Scene:
    made = k33.generate(seed)
    return Scene("K33", made.detections, made.truth, radius=5 * k33.NOISE, objects=len(k33.LANES), model=made.model)


def versions(data: Path) -> list[Scene]:
    """The generated scene, then the reference one if the data folder has it."""
    return [generate(), *([load_scene(data / "k33", "reference K33")] if (data / "k33").is_dir() else [])]


class Modes:
    """A scene's 24 modes."""

    def __init__(self, scene: Scene) -> None:
        self._detections = scene.detections
        self.truth = scene.true_tracks()
        self.lanes = self._lanes()
        self._labellings = [k33.follow(self.lanes, scene.detections.frame, mode) for mode in k33.MODES]
        self.true_mode = self._mode(self.truth)

    def of(self, draws: Ints) -> Ints:
        """The mode of each draw: by who is in which lane at the checkpoints, or else the nearest by distance."""
        distinct, which = np.unique(draws.reshape(-1, draws.shape[-1]), axis=0, return_inverse=True)
        return np.array([self._mode(labels) for labels in distinct])[which].reshape(draws.shape[:-1])

    def by_start(self, draws: Ints) -> Ints:
        return k33.by_start(self._detections, draws)

    def _lanes(self) -> Ints:
        """The lane of each detection: that of its true object at the checkpoint on its side of the meetings."""
        frame, height = self._detections.frame, self._detections.position[:, 1]
        lane = np.zeros((len(k33.CHECKPOINTS), len(k33.LANES) + 1), dtype=np.int64)
        for stretch, checkpoint in enumerate(k33.CHECKPOINTS):
            rows = np.flatnonzero(frame == checkpoint)
            lane[stretch, self.truth[rows[np.argsort(height[rows])]]] = [1, 2, 3]
        return lane[np.searchsorted(list(k33.MEETINGS), frame), self.truth]

    def _mode(self, labels: Ints) -> int:
        if (mode := int(k33.mode_of(self._detections, labels))) != k33.NO_MODE:
            return mode
        return int(np.argmin([tracking_distance(self._detections, labels, other) for other in self._labellings]))


def total_variation(modes: Ints) -> float:
    """From the uniform law on the modes."""
    return float(np.abs(np.bincount(modes.ravel(), minlength=MODES) / modes.size - 1 / MODES).sum() / 2)
