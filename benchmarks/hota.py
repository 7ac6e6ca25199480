"""HOTA (Luiten et al., 2021), by its authors' TrackEval."""

import numpy as np
from trackeval.metrics import HOTA

from benchmarks.scenes import Scene


def hota(scene: Scene, tracks: np.ndarray) -> float:
    """Boxes are as alike as they overlap; points are half alike at the scene's radius."""
    tracked = np.flatnonzero(tracks > 0)
    true_ids, ids = (np.unique(labels, return_inverse=True)[1] for labels in (scene.truth.identity, tracks))
    frames = list(scene.by_frame(tracked))
    found = HOTA().eval_sequence(
        {
            "num_gt_dets": len(true_ids),
            "num_tracker_dets": len(tracked),
            "num_gt_ids": true_ids.max() + 1,
            "num_tracker_ids": ids.max() + 1,
            "gt_ids": [true_ids[true] for true, _, _ in frames],
            "tracker_ids": [ids[rows] for _, rows, _ in frames],
            "similarity_scores": [(1 - distances / 2).clip(0) for _, _, distances in frames],
        }
    )
    return round(100 * float(found["HOTA"].mean()), 1)
