"""Compiling ahead of need."""

import numpy as np

from unswap.detections import Detections
from unswap.tracker import Tracker


def warm_up() -> None:
    """Compile the default schedule's kernels, or load them from the cache, by tracking a tiny scene."""
    # Two objects meet, while a third leaves and a fourth arrives.
    frame = np.repeat(np.arange(20), 3)
    apart = np.maximum(np.abs(np.arange(20) - 10) - 5, 0) ** 2
    height = np.column_stack([apart, -apart, np.where(np.arange(20) < 10, 500, -500)]).ravel()
    position = np.column_stack([frame, height]) + np.random.default_rng(0).normal(0, 0.2, (len(frame), 2))
    tracker = Tracker(Detections(frame=frame, position=position))
    tracker.sample(8)
    tracker.questions()
    tracker.answer(0, 3, "a_not_object")
    tracker.outlook()
    tracker.convergence()
