"""Common trackers, run on the same detections. Each gives a track number per detection, 0 for none.

`python -m benchmarks.peers DATA` scores them alone.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
import supervision
import trackers
import trackpy
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

from benchmarks import scenes
from benchmarks.scenes import Scene
from benchmarks.serving import print_row, print_table
from unswap.video import Video

_CONFIDENT = 0.5
_PATIENCE = 20  # seconds for one setting of trackpy, whose cost can explode with its search range
_OVERLAP = 10  # frames that two joined tracks may share, since a tracker often starts anew before it lets go
trackpy.quiet()


def candidates(scene: Scene) -> dict[str, Callable[[], np.ndarray | None]]:
    """Every peer that suits the scene, also stitched if the count is known. The truth helps to set distances."""
    step = scene.true_step
    found = {
        f"trackpy, range {times} x, memory {memory}": partial(link_points, scene, times * step, memory)
        for times in (1, 2, 4)
        for memory in (5, 30)
    }
    if scene.detections.size is not None:
        found["BoT-SORT"] = partial(bot_sort, scene)
        found["ByteTrack"] = lambda: _link_boxes(scene, trackers.ByteTrackTracker())
        found["OC-SORT"] = lambda: _link_boxes(scene, trackers.OCSORTTracker())
        if scene.video:
            found["BoT-SORT, camera"] = partial(_bot_sort_with_camera, scene)
    if scene.objects:
        for name, run in list(found.items()):
            found[name] = cache(run)
            for worth in (0.1, 1, 10):
                found[f"{name}, stitched at {worth}"] = partial(_stitched, scene, found[name], worth * step)
    return found


def bot_sort(scene: Scene) -> np.ndarray:
    return _link_boxes(scene, trackers.BoTSORTTracker(enable_cmc=False))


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


def stitch(frame: np.ndarray, position: np.ndarray, tracks: np.ndarray, count: int, worth: float) -> np.ndarray:
    """Join tracks end to start into at most `count`, by a flow of least cost, solved as an assignment.

    A join costs the distance that it spans, and leaving a track out costs `worth` for each of its detections.
    """
    pieces = [np.flatnonzero(tracks == number) for number in np.unique(tracks[tracks > 0])]
    pieces = [rows[np.argsort(frame[rows])] for rows in pieces]
    n, first, last = len(pieces), [rows[0] for rows in pieces], [rows[-1] for rows in pieces]
    starts, ends = frame[first], frame[last]
    shared = np.maximum(ends[:, None] - starts + 1, 0)
    may_follow = (shared <= _OVERLAP) & (starts[:, None] < starts) & (ends[:, None] < ends)
    # Rows are the pieces' ends and then `count` sources; columns are their starts and then `count` sinks.
    cost = np.zeros((n + count, n + count))
    cost[:n, :n] = np.where(may_follow, cdist(position[last], position[first]) + worth * shared, np.inf)
    cost[range(n), range(n)] = [worth * len(rows) for rows in pieces]
    following = linear_sum_assignment(cost)[1]
    joined = np.zeros_like(tracks)
    for number, piece in enumerate(following[n:], 1):
        reached = -np.inf
        while piece < n:
            joined[pieces[piece][frame[pieces[piece]] > reached]] = number
            reached, piece = ends[piece], following[piece]
    return joined


def _stitched(scene: Scene, run: Callable[[], np.ndarray | None], worth: float) -> np.ndarray | None:
    tracks, detections = run(), scene.detections
    return None if tracks is None else stitch(detections.frame, detections.position, tracks, scene.objects, worth)


def _bot_sort_with_camera(scene: Scene) -> np.ndarray:
    with Video(scene.video) as video:
        numbers = range(scene.detections.frame.min() - 1, scene.detections.frame.max())  # its first image is frame 1
        pictures = (np.ascontiguousarray(video.pixels(number)[..., ::-1]) for number in numbers)
        return _link_boxes(scene, trackers.BoTSORTTracker(enable_cmc=True), pictures)


def _link_boxes(scene: Scene, tracker, pictures: Iterator[np.ndarray] | None = None) -> np.ndarray:
    detections = scene.detections
    corners = np.hstack([detections.position - detections.size / 2, detections.position + detections.size / 2])
    score = np.ones(len(detections)) if detections.score is None else detections.score
    tracks = np.zeros(len(detections), np.int64)
    for rows in _frames(scene):
        boxes = supervision.Detections(corners[rows], confidence=score[rows], data={"row": rows})
        result = tracker.update(boxes, frame=pictures and next(pictures))
        if len(result):
            tracks[result.data["row"]] = result.tracker_id + 1
    return tracks


def _frames(scene: Scene) -> Iterator[np.ndarray]:
    """The rows of each frame, empty frames included."""
    frame = scene.detections.frame - scene.detections.frame.min()
    return iter(np.split(np.argsort(frame, kind="stable"), np.cumsum(np.bincount(frame))[:-1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--scenes", nargs="+")
    arguments = parser.parse_args()
    print_table(["Scene", "With neither count nor video", "With them", "Best peer"])
    rows = []
    for scene in scenes.load(arguments.data, arguments.scenes):
        found = {name: run() for name, run in candidates(scene).items()}
        idf1 = {name: scene.score(tracks)["idf1"] for name, tracks in found.items() if tracks is not None}
        best = max(idf1, key=idf1.get)
        rows.append([max(idf1[name] for name in idf1 if "stitched" not in name and "camera" not in name), idf1[best]])
        print_row([scene.name, *rows[-1], best])
    print_row(["**Mean**", *(f"{mean:.1f}" for mean in np.mean(rows, axis=0)), ""])


if __name__ == "__main__":
    main()
