"""K33, the paper's synthetic scene, rebuilt from its description.

Three objects run along parallel lanes for 39 frames. The upper two meet, then the lower two, then all three, so there
are 2! 2! 3! = 24 equally good accounts of who went where: the modes.
"""

from collections.abc import Sequence
from itertools import permutations, product
from pathlib import Path

import numpy as np

from benchmarks.paper.scenes import Scene, load_scene
from unswap import Detections, Model
from unswap.arrays import Ints
from unswap.metrics import tracking_distance

FRAMES = 39
LANES = (0.0, 12.0, 24.0)
NOISE = 0.3
# The middle frame of each meeting, and the lanes that take part.
MEETINGS = {7: (1, 2), 19: (0, 1), 31: (0, 1, 2)}
# Frames in which everyone is back in a lane.
CHECKPOINTS = (0, 13, 25, 38)
MODES = 24


def generate(seed: int = 0) -> Scene:
    rng = np.random.default_rng(seed)
    time = np.arange(FRAMES)
    height = np.repeat(np.array(LANES)[:, None], FRAMES, axis=1)
    for middle, lanes in MEETINGS.items():
        closeness = np.interp(np.abs(time - middle), [1, 5], [1, 0])
        for lane in lanes:
            height[lane] += closeness * (np.mean([LANES[other] for other in lanes]) - LANES[lane])
    frame = np.tile(time, len(LANES))
    position = rng.normal(np.column_stack([2.0 * frame, height.ravel()]), NOISE)
    # The truth is a random mode. If all kept their lanes, a best guess would be right by taking the shortest steps.
    orders = [rng.permutation(lanes) for lanes in MEETINGS.values()]
    truth = Detections(frame=frame, position=position, identity=_follow(np.repeat([1, 2, 3], FRAMES), frame, orders))
    order = np.lexsort((rng.random(len(frame)), frame))
    detections = Detections(frame=frame[order], position=position[order])
    return Scene("K33", detections, truth, radius=5 * NOISE, objects=len(LANES), model=_random_walk())


def _follow(lane: Ints, frame: Ints, orders: Sequence[Sequence[int]]) -> Ints:
    """Who is in each `lane` (from 1), if at each meeting its lanes are taken over by those of its order."""
    labels, holder = lane.copy(), np.array([1, 2, 3])
    for (middle, lanes), order in zip(MEETINGS.items(), orders, strict=True):
        holder[list(lanes)] = holder[list(order)]
        labels[frame > middle] = holder[lane[frame > middle] - 1]
    return labels


def _random_walk() -> Model:
    """With no velocity, turning back is as likely as crossing."""
    eye, middle = np.eye(2), np.array([FRAMES - 1, LANES[1]])
    return Model(
        F=eye,
        Q=np.diag([4.0, 3.0]),
        H=eye,
        R=NOISE**2 * eye,
        birth_mean=middle,
        birth_cov=30**2 * eye,
        clutter_mean=middle,
        clutter_cov=30**2 * eye,
        birth_rate=1e-3,
        clutter_rate=1e-6,
        p_detect=0.999,
        p_depart=1e-3,
    )


def versions(data: Path) -> list[Scene]:
    """The generated scene, then the reference one if the data folder has it."""
    return [generate(), *([load_scene(data / "k33", "reference K33")] if (data / "k33").is_dir() else [])]


class Modes:
    """A scene's 24 modes."""

    def __init__(self, scene: Scene) -> None:
        self._detections = detections = scene.detections
        self.truth = scene.true_tracks()
        self.lanes = self._lanes()
        self._marks = np.flatnonzero(np.isin(detections.frame, CHECKPOINTS))
        self._starts = np.flatnonzero(detections.frame == 0)
        outcomes = product(*map(permutations, MEETINGS.values()))
        self._labellings = [_follow(self.lanes, detections.frame, orders) for orders in outcomes]
        self._by_signature = {self._signature(labels): mode for mode, labels in enumerate(self._labellings)}
        self.true_mode = self._mode(self.truth)

    def of(self, draws: Ints) -> Ints:
        """The mode of each draw: by who is in which lane at the checkpoints, or else the nearest by distance."""
        distinct, which = np.unique(draws.reshape(-1, draws.shape[-1]), axis=0, return_inverse=True)
        return np.array([self._mode(labels) for labels in distinct])[which].reshape(draws.shape[:-1])

    def by_start(self, draws: Ints) -> Ints:
        """Draws renumbered so that a track is named after the lane that it starts in; 0 if it starts later."""
        on_track = (draws[..., None] == draws[..., None, self._starts]) & (draws[..., None] > 0)
        return on_track @ self.lanes[self._starts]

    def _lanes(self) -> Ints:
        """The lane of each detection: that of its true object at the checkpoint on its side of the meetings."""
        frame, height = self._detections.frame, self._detections.position[:, 1]
        lane = np.zeros((len(CHECKPOINTS), len(LANES) + 1), dtype=np.int64)
        for stretch, checkpoint in enumerate(CHECKPOINTS):
            rows = np.flatnonzero(frame == checkpoint)
            lane[stretch, self.truth[rows[np.argsort(height[rows])]]] = [1, 2, 3]
        return lane[np.searchsorted(list(MEETINGS), frame), self.truth]

    def _signature(self, labels: Ints) -> bytes:
        return self.by_start(labels)[self._marks].tobytes()

    def _mode(self, labels: Ints) -> int:
        if (mode := self._by_signature.get(self._signature(labels))) is not None:
            return mode
        return int(np.argmin([tracking_distance(self._detections, labels, other) for other in self._labellings]))


def total_variation(modes: Ints) -> float:
    """From the uniform law on the modes."""
    return float(np.abs(np.bincount(modes.ravel(), minlength=MODES) / modes.size - 1 / MODES).sum() / 2)
