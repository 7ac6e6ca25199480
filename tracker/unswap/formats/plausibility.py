"""Whether a reading of a file is like detections: frames that repeat, plausible boxes, objects that move smoothly.

Columns that were taken for one another seldom make an error, only nonsense. So each reading is checked, on the file's
first frames. Every check needs clear evidence, and a small or a still scene passes them all.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.formats.found import Found
from unswap.formats.grouping import are_repeated

_SAMPLE = 10_000  # rows
_LEAST = 10  # rows or steps that make evidence
_CLEARLY = 4  # times further
_LONGEST_SIDE = 20  # times a box's other side
_MOST_ROWS_A_FRAME = 20  # that are looked for where each row has a frame of its own


@dataclass(frozen=True)
class _Sample:
    """The first frames' detections, in order of frame. `step` counts the frames that have any."""

    step: Ints
    position: Floats
    size: Floats | None
    identity: Ints
    numbers: Floats  # each identity's label, where that is a number

    @classmethod
    def of(cls, found: Found) -> Self:
        frame = np.asarray(found.frame)
        last = np.partition(frame, _SAMPLE)[_SAMPLE] if len(frame) > _SAMPLE else np.inf
        rows = np.flatnonzero(frame < last)
        for excluded in found.excluded.values():
            rows = rows[~excluded[rows]]
        if found.video is not None and len(rows):
            rows = rows[found.video.codes[rows] == found.video.codes[rows[0]]]
        if found.position is not None:
            position = found.position[rows]
        else:
            assert found.keypoints is not None
            placed = np.isfinite(found.keypoints[rows])
            position = np.where(placed, found.keypoints[rows], 0).sum(axis=1) / placed.sum(axis=1)
        kept = np.flatnonzero((np.abs(position) < 1e12).all(axis=1))
        kept = kept[np.argsort(frame[rows[kept]], kind="stable")]
        rows, labels = rows[kept], found.identity.take(rows[kept]) if found.identity else None
        return cls(
            np.unique(frame[rows], return_inverse=True)[1],
            position[kept],
            None if found.size is None else found.size[rows],
            labels.codes if labels else np.full(len(rows), -1),
            np.array([float(name) if name.isdecimal() else np.nan for name in labels.names] if labels else []),
        )

    def distance(self, a: Ints, b: Ints) -> float:
        """The median between pairs of rows; NaN if they are too few to tell."""
        lengths = np.linalg.norm(self.position[a] - self.position[b], axis=1)
        return float(np.median(lengths)) if len(a) >= _LEAST else np.nan

    def along(self, paths: Ints, order: Ints) -> tuple[Ints, Ints]:
        """Each row with an identity, and the next by `order` of those that share its value of `paths`."""
        rows = np.lexsort((order, paths))
        rows = rows[self.identity[rows] >= 0]
        follows = (np.diff(paths[rows]) == 0) & (np.diff(order[rows]) > 0)
        return rows[:-1][follows], rows[1:][follows]

    def nearest(self) -> tuple[Ints, Ints]:
        """Rows of some of the frames, and the nearest row to each in the next frame."""
        starts = np.searchsorted(self.step, np.arange(self.step[-1] + 2))
        pairs = [np.zeros((2, 0), np.int64)]
        for step in np.unique(np.linspace(0, self.step[-1] - 1, 40).astype(int)).tolist():
            here, then = np.arange(starts[step], starts[step + 1])[:25], np.arange(starts[step + 1], starts[step + 2])
            apart = np.linalg.norm(self.position[here, None] - self.position[then], axis=2)
            pairs.append(np.stack([here, then[apart.argmin(axis=1)]]))
        here, then = np.concatenate(pairs, axis=1)
        return here, then

    @property
    def repeats(self) -> float:
        """The share of rows whose id is in their frame again."""
        return float(are_repeated(self.step, self.identity).mean())

    @property
    def lasting(self) -> float:
        """The share of rows whose id is in the next frame too."""
        keys = self.step * (self.identity.max() + 2) + self.identity
        return float(np.mean(np.isin(keys + self.identity.max() + 2, keys) & (self.identity >= 0)))

    @property
    def reach(self) -> float:
        """How far is far: a good part of the scene, and more than an object's size."""
        spread = float(np.linalg.norm(np.subtract(*np.percentile(self.position, [90, 10], axis=0))))
        size = 0.0 if self.size is None else float(np.median(np.nan_to_num(self.size).max(axis=1)))
        return max(spread / 6, 2 * size)


def objections(found: Found) -> list[str]:
    """Signs that some columns are not what they were taken for."""
    return _objections(_Sample.of(found))


def _objections(sample: _Sample) -> list[str]:
    if len(sample.step) < _LEAST:
        return []
    checks = (_slivers, _corners_as_sizes, _rows_as_frames, _frames_as_ids, _fleeting_ids)
    return [objection for check in checks if (objection := check(sample))]


def continuity(found: Found) -> float:
    """From 0 to 1, how far the ids are like tracks: once in a frame, and in the next again."""
    sample = _Sample.of(found)
    return sample.lasting * (1 - sample.repeats) if len(sample.step) else 0.0


def doubts(found: Found) -> list[str]:
    """Notes for the user: the objections, or else what is odd in a file that may have been read rightly."""
    sample = _Sample.of(found)
    if wrong := _objections(sample):
        return [f"Check how the file was read: {' and '.join(wrong)}."]
    if len(sample.step) < _LEAST or sample.step[-1] < _LEAST:
        return []
    nearest, own = sample.distance(*sample.nearest()), sample.distance(*sample.along(sample.identity, sample.step))
    # One point alone gives no scale: it may only tremble.
    if nearest > sample.reach and (sample.size is not None or len(sample.step) > 1.5 * sample.step[-1]):
        return [
            "Check how the file was read: the detections of one frame lie far from all those of the next, "
            "as if the frames were out of order or not of one video."
        ]
    if found.identity_is_certain and not sample.repeats and own > max(sample.reach, _CLEARLY * nearest):
        return ["The file's identities mostly jump from one object to another. identities=ignore starts afresh."]
    return []


def _slivers(sample: _Sample) -> str | None:
    if sample.size is None:
        return None
    if (sample.size < 0).any(axis=1).mean() > 0.5:
        return "most boxes have a negative size"
    if (sample.size.max(axis=1) > _LONGEST_SIDE * sample.size.min(axis=1)).mean() > 0.5:
        return f"most boxes are over {_LONGEST_SIDE} times as long as they are wide"
    return None


def _corners_as_sizes(sample: _Sample) -> str | None:
    """A far corner is beyond the near one, and moves with it."""
    if sample.size is None:
        return None
    inner = sample.size - (sample.position[:, :2] - sample.size / 2)
    if (inner > 0).all(axis=1).mean() > 0.95 and inner.std(axis=0).sum() < 0.6 * sample.size.std(axis=0).sum():
        return "the widths and heights move with the boxes, as right and bottom edges would"
    return None


def _rows_as_frames(sample: _Sample) -> str | None:
    """No frame repeats, and each object turns up again a few rows later."""
    rows = np.arange(len(sample.step))
    if sample.step[-1] < rows[-1] or len(rows) < 3 * _LEAST:
        return None
    later = [sample.distance(rows[:-lag], rows[lag:]) for lag in range(1, min(_MOST_ROWS_A_FRAME, len(rows) // 3))]
    if later[0] > max(sample.reach, _CLEARLY * min(later[1:])):
        return "the frames only number the rows"
    return None


def _frames_as_ids(sample: _Sample) -> str | None:
    """Objects move smoothly only if the two are exchanged."""
    exchanged = sample.distance(*sample.along(sample.step, sample.identity))
    own = sample.distance(*sample.along(sample.identity, sample.step))
    if np.isnan(own) and sample.step[-1] == 0 and sample.size is not None:  # one object, taken for a crowd
        own = float(np.median(sample.size))
    elif not own > sample.reach:
        return None
    return "the frames and the ids seem to be exchanged" if own > _CLEARLY * exchanged else None


def _fleeting_ids(sample: _Sample) -> str | None:
    """The ids seldom last to the next frame, and do not just number the rows."""
    count, most = len(sample.numbers), np.bincount(sample.step).max()
    if len(sample.step) < 3 * _LEAST or count < _LEAST or (sample.identity < 0).any() or sample.lasting > 0.75:
        return None
    number = sample.numbers[sample.identity]
    if count == len(number) and (np.ptp(number) < 1.5 * count or (np.diff(number) > 0).all()):
        return None
    if sample.lasting < 0.25 and (sample.repeats > 0.1 or 1 < sample.step[-1] < most / 2):
        return "the ids do not last from one frame to the next"
    if sample.step[-1] < _LEAST or count <= 3 * most:
        return None
    here, then = sample.nearest()
    drift = np.abs(number[then] - number[here])
    is_drifting = (drift > 0).mean() > 0.4 and np.median(drift[drift > 0]) < 0.2 * number.std()
    return "the ids drift from frame to frame, as a coordinate would" if is_drifting else None
