"""Common trackers, run on the same detections. Each gives a track number per detection, 0 for none."""

import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import supervision
import trackers
import trackpy

from benchmarks.scenes import Scene

_CONFIDENT = 0.5
_PATIENCE = 20  # seconds for one setting of trackpy, whose cost can explode with its search range
trackpy.quiet()


def candidates(scene: Scene) -> dict[str, Callable[[], np.ndarray | None]]:
    """Every peer that suits the scene. trackpy's search range is set with the truth's help."""
    step = true_step(scene)
    found = {
        f"trackpy, range {times} x, memory {memory}": partial(link_points, scene, times * step, memory)
        for times in (1, 2, 4)
        for memory in (5, 30)
    }
    if scene.detections.size is not None:
        found["BoT-SORT"] = partial(bot_sort, scene)
        found["ByteTrack"] = lambda: _link_boxes(scene, trackers.ByteTrackTracker())
        found["OC-SORT"] = lambda: _link_boxes(scene, trackers.OCSORTTracker())
    return found


def bot_sort(scene: Scene) -> np.ndarray:
    return _link_boxes(scene, trackers.BoTSORTTracker(enable_cmc=False))


def true_step(scene: Scene) -> float:
    """The 99th percentile of the distance that true objects move in a frame."""
    truth = scene.truth
    order = np.lexsort((truth.frame, truth.identity))
    follows = (np.diff(truth.identity[order]) == 0) & (np.diff(truth.frame[order]) == 1)
    return float(np.percentile(np.linalg.norm(np.diff(truth.position[order], axis=0), axis=1)[follows], 99))


def link_points(scene: Scene, search_range: float, memory: int) -> np.ndarray | None:
    """None if trackpy gives up or runs out of time."""
    detections, deadline = scene.detections, time.process_time() + _PATIENCE
    frames = [
        rows if detections.score is None else rows[detections.score[rows] >= _CONFIDENT] for rows in _frames(scene)
    ]
    tracks = np.zeros(len(detections), np.int64)
    try:
        linked = trackpy.link_iter((detections.position[rows] for rows in frames), search_range, memory=memory)
        for rows, (_, numbers) in zip(frames, linked, strict=True):
            tracks[rows] = np.array(numbers, np.int64) + 1
            if time.process_time() > deadline:
                return None
    except trackpy.SubnetOversizeException:
        return None
    return tracks


def _link_boxes(scene: Scene, tracker) -> np.ndarray:
    detections = scene.detections
    corners = np.hstack([detections.position - detections.size / 2, detections.position + detections.size / 2])
    score = np.ones(len(detections)) if detections.score is None else detections.score
    tracks = np.zeros(len(detections), np.int64)
    for rows in _frames(scene):
        result = tracker.update(supervision.Detections(corners[rows], confidence=score[rows], data={"row": rows}))
        if len(result):
            tracks[result.data["row"]] = result.tracker_id + 1
    return tracks


def _frames(scene: Scene) -> Iterator[np.ndarray]:
    """The rows of each frame, empty frames included."""
    frame = scene.detections.frame - scene.detections.frame.min()
    return iter(np.split(np.argsort(frame, kind="stable"), np.cumsum(np.bincount(frame))[:-1]))
