"""Tracks' paths with their uncertainty, thinned to what a plot can show."""

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.paper import bands
from unswap_server.review.scene import VideoRows
from unswap_server.review.schemas import Trajectory
from unswap_store.tracking import Tracking


def trajectories(
    scene: VideoRows, tracking: Tracking, tracks: list[int], first: int, last: int, points: int
) -> list[Trajectory]:
    first, last = max(first, int(scene.frames[0])), min(last, int(scene.frames[-1]))
    if tracking.model is None or first > last:
        return []
    found = bands(scene.detections, tracking.draws, tracking.model, frames=(first, last), only=tracks)
    items = []
    for track in dict.fromkeys(tracks):
        # Beyond where most draws have it, a band would describe a track that probably does not exist.
        rows = np.flatnonzero((found.track == track) & (found.present >= 0.5))
        if len(rows):
            rows = rows[_thinned(found.sd[rows].sum(axis=1), points)]
            frame, mean, sd = (column[rows].tolist() for column in (found.frame, found.mean, found.sd))
            items.append(Trajectory(track=track, frame=frame, mean=mean, sd=sd))
    return items


def _thinned(width: Floats, points: int) -> Ints:
    """Both ends, and the widest point of each stretch between them, so that a brief doubt does not vanish."""
    if len(width) <= points:
        return np.arange(len(width))
    stretches = np.array_split(np.arange(1, len(width) - 1), points - 2)
    return np.array([0, *(rows[width[rows].argmax()] for rows in stretches), len(width) - 1])
