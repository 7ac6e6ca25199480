"""A video's detections arranged by frame, so that a request costs only as much as the window it asks for."""

from functools import cached_property
from typing import Annotated

import numpy as np
from fastapi import Query
from scipy.spatial import KDTree

from unswap.arrays import Floats, Ints
from unswap.detections import MAX_FRAME
from unswap.formats import Source
from unswap.video.patches import pose_size
from unswap_store import Store
from unswap_store.cache import Cache
from unswap_store.tables import Video

Frame = Annotated[int, Query(ge=-MAX_FRAME, le=MAX_FRAME)]

_SAMPLED_FRAMES = 64
_NEAR_SIZES = 3  # objects within this many of their widths are neighbours
_NEAREST = 4
_MOST_COMPARED = 200_000


class VideoRows:
    def __init__(self, source: Source) -> None:
        self.source, self.detections = source, source.detections
        self.order = np.argsort(self.detections.frame, kind="stable")
        self.frames = self.detections.frame[self.order]
        self.low, self.high = self.detections.position.min(axis=0), self.detections.position.max(axis=0)

    def between(self, first: int, last: int) -> Ints:
        """The rows in these frames, by frame."""
        return self.order[np.searchsorted(self.frames, first) : np.searchsorted(self.frames, last, side="right")]

    def spread(self, first: int, last: int, count: int) -> list[int]:
        """Up to `count` frames that have detections, from all through the range."""
        rows = self.between(first, last)
        count = min(count, len(rows))
        places = (2 * np.arange(count) + 1) * len(rows) // max(1, 2 * count)
        return np.unique(self.detections.frame[rows[places]]).tolist()

    @cached_property
    def object_size(self) -> float:
        """How wide a typical object is. Points do not say, so their spacing stands in, within sensible bounds."""
        size = self.detections.size
        if known := (float(np.median(size.mean(axis=1))) if size is not None else pose_size(self.detections)):
            return known
        span = float((self.high - self.low).max()) or 1.0
        spacing = [KDTree(points).query(points, k=2)[0][:, 1] for points in map(self._positions, self._sampled)]
        return float(np.clip(np.median(np.concatenate(spacing)) / 2, span / 100, span / 25))

    @cached_property
    def stride(self) -> int:
        """A detector run on every k-th frame leaves gaps of k that are not absences."""
        steps = np.diff(self.frames)
        return int(np.median(steps[steps > 0])) if steps.any() else 1

    @cached_property
    def neighbours(self) -> Ints:
        """(m, 2) rows that are near each other in one frame. In a long video, only every few frames are looked at."""
        tick = np.unique(self.frames, return_inverse=True)[1]
        kept = tick % -(-len(tick) // _MOST_COMPARED) == 0
        rows, reach = self.order[kept], _NEAR_SIZES * self.object_size
        points = np.column_stack([self.detections.position[rows] / reach, 2 * tick[kept]])
        found = KDTree(points).query(points, k=_NEAREST + 1, distance_upper_bound=1)[1]
        one, place = np.nonzero((found < len(rows)) & (found != np.arange(len(rows))[:, None]))
        return np.column_stack([rows[one], rows[found[one, place]]])

    @cached_property
    def speed(self) -> float:
        """How far a typical object goes in a frame, judged from each detection's nearest in the next frame."""
        steps = []
        for frame in self._sampled:
            following = np.searchsorted(self.frames, frame, side="right")
            if following < len(self.frames):
                later = int(self.frames[following])
                steps.append(KDTree(self._positions(later)).query(self._positions(frame))[0] / (later - frame))
        return float(np.median(np.concatenate(steps))) if steps else 0.0

    @cached_property
    def _sampled(self) -> list[int]:
        return self.spread(-MAX_FRAME, MAX_FRAME, _SAMPLED_FRAMES)

    def _positions(self, frame: int) -> Floats:
        return self.detections.position[self.between(frame, frame)]


_scenes: Cache[VideoRows] = Cache(16)


def scene_of(store: Store, video: Video) -> VideoRows:
    return _scenes.get(video.id, video.source_key, lambda: VideoRows(store.source(video)))


def keypoint_lists(keypoints: Floats) -> list[list[list[float] | None]]:
    """(n, k, d) as JSON has it: None for a keypoint that is missing."""
    found = np.asarray(np.isfinite(keypoints).all(axis=-1)).tolist()
    return [
        [point if seen else None for point, seen in zip(pose, seen_in_pose, strict=True)]
        for pose, seen_in_pose in zip(keypoints.tolist(), found, strict=True)
    ]
