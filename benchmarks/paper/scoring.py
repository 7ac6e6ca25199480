"""CLEAR MOT and IDF1, by py-motmetrics."""

from typing import NamedTuple

import motmetrics
import numpy as np

from benchmarks.paper.scenes import Scene
from unswap.arrays import Ints

_METRICS = ["mota", "idf1", "num_switches", "num_fragmentations", "num_misses", "num_false_positives"]


class Score(NamedTuple):
    mota: float
    idf1: float
    switches: float
    fragmentations: float
    misses: float
    false_positives: float


def score(scene: Scene, trackings: Ints) -> Score:
    """The mean over `trackings`, shaped (count, detections). A track is its detections: no gaps are filled."""
    frames = [(scene.truth.identity[objects], rows, scene.costs(objects, rows)) for objects, rows in scene.frames()]
    scores = []
    for labels in trackings:
        events = motmetrics.MOTAccumulator(auto_id=True)
        for objects, rows, cost in frames:
            tracked = labels[rows] > 0
            events.update(objects, labels[rows][tracked], np.where(cost <= 1, cost, np.nan)[:, tracked])
        found = motmetrics.metrics.create().compute(events, metrics=_METRICS, return_dataframe=False)
        scores.append([found[name] for name in _METRICS])
    return Score(*(np.mean(scores, axis=0) * [100, 100, 1, 1, 1, 1]).round(1).tolist())
