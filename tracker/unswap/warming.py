"""Compiling ahead of need."""

import numpy as np

from unswap.detections import Detections
from unswap.tracker import Tracker


def warm_up() -> None:
    """Compile the default schedule's kernels, or load them from the cache, by tracking a tiny scene."""
    frame = np.repeat(np.arange(20), 2)
    apart = np.tile([1, -1], 20) * np.maximum(np.abs(frame - 10) - 4, 0)
    position = np.column_stack([frame, apart]) + np.random.default_rng(0).normal(0, 0.2, (40, 2))
    tracker = Tracker(Detections(frame=frame, position=position))
    tracker.questions()
    tracker.answer(0, 2, "different")
    tracker.outlook()
    tracker.convergence()
