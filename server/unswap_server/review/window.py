"""The detections of a few frames, with their tracks."""

import math

import numpy as np

from unswap_server.review.scene import VideoRows, keypoint_lists
from unswap_server.review.schemas import DetectionWindow
from unswap_store.tracking import Tracking

MAX_DETECTIONS = 50_000
MAX_KEYPOINTS = 100_000


def window(
    scene: VideoRows, tracking: Tracking | None, first: int, last: int, step: int, with_keypoints: bool
) -> DetectionWindow:
    detections = scene.detections
    keypoints = detections.keypoints if with_keypoints else None
    rows = scene.between(first, last)
    if step > 1:
        rows = rows[(detections.frame[rows] - first) % step == 0]
    limit = MAX_DETECTIONS if keypoints is None else min(MAX_DETECTIONS, MAX_KEYPOINTS // max(1, keypoints.shape[1]))
    if len(rows) > limit:
        # Whole frames only, and at least one, so that a caller always gets further.
        last = max(int(detections.frame[rows[limit]]) - 1, int(detections.frame[rows[0]]))
        rows = rows[: np.searchsorted(detections.frame[rows], last, side="right")]
    x, y, *z = detections.position[rows].T.tolist()
    w, h = (None, None) if detections.size is None else detections.size[rows].T.tolist()
    score = None if detections.score is None else detections.score[rows].tolist()
    removed_from = tracking.removed_from if tracking else None
    return DetectionWindow(
        revision=tracking.revision if tracking else None,
        first=first,
        last=last,
        id=scene.source.ids[rows].tolist(),
        frame=detections.frame[rows].tolist(),
        x=x,
        y=y,
        z=z[0] if z else None,
        w=w,
        h=h,
        score=None if score is None else [value if math.isfinite(value) else None for value in score],
        track=tracking.tracks[rows].tolist() if tracking else None,
        confidence=tracking.confidence[rows].astype(float).round(3).tolist() if tracking else None,
        identity=None if detections.identity is None else detections.identity[rows].tolist(),
        removed_from=None if removed_from is None else removed_from[rows].tolist(),
        keypoints=None if keypoints is None else keypoint_lists(keypoints[rows]),
    )
