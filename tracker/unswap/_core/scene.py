"""Detections sorted by time, with an index of who is near whom. Everything inside the tracker uses this order."""

from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from unswap._core import links
from unswap._core.links import NONE
from unswap.arrays import Floats, Ints
from unswap.detections import Detections

HIGHEST_NUMBER = 2**31 - 2**24  # of a track: draws hold numbers in 32 bits, and need room above it
_UNEVEN = 0.5  # frames are times, not counts, when under this share of steps have the least length possible
_SIZE_WEIGHT = 0.5  # a box twice as large is as far away as a third of a box's side
_CLEAR_LEAD = 0.6  # the nearest detection is obvious when it is this share of the way to the second nearest


class Scene:
    """One video's detections, in order of time.

    Attributes:
        rows: (n,) the caller's row of each detection; `index` is its inverse.
        frame: (n,) frames counted from the first; `slot` ranks them, skipping empty frames.
        time: (n,) the time that has passed, in units of the usual step from one image to the next.
        tick: (n,) images counted from the first, those in which all was missed included. Constants are in ticks.
        number: (n,) the number that the file gives each detection's identity; 0 for none.
        position, size, score, embedding, identity, keypoints, checked, category, area, tag: the caller's, sorted.
    """

    def __init__(self, detections: Detections) -> None:
        # Sorting by coordinates as well makes results independent of the order of rows.
        columns = [detections.score, detections.size, detections.position, detections.frame]
        self.rows = np.lexsort(np.column_stack([column for column in columns if column is not None]).T)
        self.index = np.argsort(self.rows)
        self.first_frame = int(detections.frame.min()) if len(detections) else 0
        self.frame = detections.frame[self.rows] - self.first_frame
        self.frames, self.slot = np.unique(self.frame, return_inverse=True)
        self.position = detections.position[self.rows]
        self.size = None if detections.size is None else _positive(detections.size[self.rows])
        self.score = None if detections.score is None else detections.score[self.rows]
        self.embedding = None if detections.embedding is None else detections.embedding[self.rows]
        self.keypoints = None if detections.keypoints is None else detections.keypoints[self.rows]
        self.category = None if detections.category is None else detections.category[self.rows]
        self.area = None if detections.area is None else detections.area[self.rows]
        self.tag = None if detections.tag is None else detections.tag[self.rows]
        self.identity = None if detections.identity is None else detections.identity[self.rows]
        self.checked, self.number = np.zeros(len(self), bool), np.zeros(len(self), np.int64)
        if self.identity is not None:
            self.checked = self.checked if detections.checked is None else detections.checked[self.rows]
            number = self.identity if detections.identity_number is None else detections.identity_number[self.rows]
            self.number = np.where((self.identity > 0) & (number > 0) & (number <= HIGHEST_NUMBER), number, 0)
        time, tick = _clock(self.frames)
        self.time, self.tick = time[self.slot], tick[self.slot]

    def __len__(self) -> int:
        return len(self.frame)

    @cached_property
    def places(self) -> Floats:
        """(n, 2 to 4) coordinates within a unit cube, in which distance means how unlike two detections are."""
        places = self.position
        if self.size is not None:
            places = np.column_stack([places, np.log(self.size) * np.median(self.size) * _SIZE_WEIGHT])
        places = places - places.min(axis=0)
        return places / (places.max() or 1.0)

    def nearest(self, detections: Ints, offset: int, count: int) -> tuple[Ints, Floats]:
        """The `count` nearest detections, `offset` non-empty frames later, and their distances; NONE and inf pad."""
        points = np.column_stack([self.places[detections], (self.slot[detections] + offset) * _FRAME_SPACING])
        distance, found = self._tree.query(points, k=range(1, count + 1), distance_upper_bound=_FRAME_SPACING / 2)
        return np.where(np.isfinite(distance), found, NONE), distance

    @cached_property
    def following(self) -> tuple[Ints, Floats]:
        """`nearest` in the next frame, for every detection."""
        return self.nearest(np.arange(len(self)), 1, 3)

    @cached_property
    def preceding(self) -> tuple[Ints, Floats]:
        """`nearest` in the previous frame, for every detection."""
        return self.nearest(np.arange(len(self)), -1, 3)

    @cached_property
    def beside(self) -> tuple[Ints, Floats]:
        """`nearest` in the same frame, for every detection, leaving out the detection itself."""
        found, distance = self.nearest(np.arange(len(self)), 0, 4)
        others = np.argsort(found == np.arange(len(self))[:, None], axis=1, kind="stable")[:, :3]
        return np.take_along_axis(found, others, 1), np.take_along_axis(distance, others, 1)

    @cached_property
    def obvious_links(self) -> Ints:
        """The successors of detections that are clearly each other's nearest, in neighbouring frames."""
        (tails, ahead), (heads, behind) = self.following, self.preceding
        tail = tails[:, 0]
        clear = ahead[:, 0] < _CLEAR_LEAD * np.minimum(ahead[:, 1], behind[tail, 1])
        return np.where((tail != NONE) & (heads[tail, 0] == np.arange(len(self))) & clear, tail, NONE)

    @cached_property
    def given_links(self) -> Ints:
        """The successors of detections on the file's own tracks."""
        return links.from_labels(np.zeros(len(self), np.int64) if self.identity is None else self.identity, self.frame)

    @cached_property
    def _tree(self) -> cKDTree:
        return cKDTree(np.column_stack([self.places, self.slot * _FRAME_SPACING]), balanced_tree=False)


_FRAME_SPACING = 5.0  # over twice the unit cube's diagonal, so that one tree serves every frame


def _clock(frames: Ints) -> tuple[Floats, Ints]:
    """The time and the tick of each of `frames`, which may be every image, every tenth, a few, or timestamps."""
    stride, steps = max(int(np.gcd.reduce(frames)), 1), np.diff(frames)
    if not len(steps) or np.mean(steps == stride) >= _UNEVEN:
        return (frames // stride).astype(np.float64), frames // stride
    usual = np.median(steps)
    return frames / usual, np.r_[0, np.cumsum(np.maximum(steps // usual, 1))].astype(np.int64)


def _positive(size: Floats) -> Floats:
    """Sizes are tracked as logarithms, so an empty box gets a sliver of the usual size."""
    usual = np.median(size[size > 0]) if (size > 0).any() else 1.0
    return np.maximum(size, usual * 0.01)
