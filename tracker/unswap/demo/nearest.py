"""The other tracker, whose swaps the demo mends: each fish is the one that was last seen nearest."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from unswap.arrays import Floats
from unswap.demo.pond import FISH

_LEAST_SCORE = 0.7
_REACH, _REACH_PER_FRAME = 15.0, 5.0  # pixels from where a fish was last seen
_NEW = 1e3  # the cost of starting a track, which is more than that of any match
_NEVER = 1e6


def track(detections: Floats) -> Floats:
    """From rows of frame, x, y, w, h, score, those that it tracks as frame, id, x, y, w, h, score."""
    confident = detections[detections[:, 5] >= _LEAST_SCORE]
    last_seen, rows = np.full((FISH, 3), np.nan), []
    for frame in np.unique(confident[:, 0]):
        found = confident[confident[:, 0] == frame]
        distance = np.linalg.norm(last_seen[:, None, 1:] - found[:, 1:3], axis=-1)
        reach = _REACH + _REACH_PER_FRAME * (frame - last_seen[:, :1])
        cost = np.where(np.isnan(distance), _NEW, np.where(distance <= reach, distance, _NEVER))
        for fish, match in zip(*linear_sum_assignment(cost), strict=True):
            if cost[fish, match] < _NEVER:
                last_seen[fish] = found[match, :3]
                rows.append(np.insert(found[match], 1, fish + 1))
    return np.array(rows)
