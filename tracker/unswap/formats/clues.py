"""What a table's unrecognised columns are, by how they behave."""

import numpy as np
import pyarrow as pa

from unswap.arrays import Floats, Ints
from unswap.formats.containers.grid import Cells, normalise
from unswap.formats.found import Found
from unswap.formats.grouping import are_repeated, combined, keys, previous_rows
from unswap.formats.labels import Labels, is_number

_GLANCE_ROWS = 2000
_MAX_CANDIDATES = 100
_MIN_LINKS = 10
# Followed from frame to frame, an identity leads to the nearest detection at least this often.
_NEAREST, _NEAREST_IF_COUNTED = 0.9, 0.995
_STRETCH = 4  # times; one object's box keeps its proportions better than this
# These count each frame's objects, often in an order that barely changes.
_COUNTERS = ("", "objectnumber", "number_object_number", "index", "detection", "row", "rank", "unnamed_0")


def identity_column(cells: Cells, found: Found, unused: list[int]) -> int | None:
    """The column whose labels come once in a frame, and each follow one object."""
    if not unused or found.position is None:
        return None
    rows = np.flatnonzero(np.isfinite(found.position).all(axis=1) & np.isfinite(found.frame))
    if found.video is not None:
        rows = rows[found.video.codes[rows] == found.video.codes[0]]
    rows = rows[np.argsort(found.frame[rows], kind="stable")]
    rows = rows[found.frame[rows] <= found.frame[rows[: _GLANCE_ROWS + 1]].max(initial=-np.inf)][: 5 * _GLANCE_ROWS]
    shares, time = {}, np.unique(found.frame[rows], return_inverse=True)[1]
    for index in unused[:_MAX_CANDIDATES]:
        labels = _labels(cells, index, rows)
        if labels and normalise(cells.names[index]) not in _COUNTERS and not _counts_each_frame(labels, time):
            shares[index] = _share_nearest(labels, found.frame[rows], found.position[rows])
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best is not None and shares[best] >= _NEAREST else None


def labels_follow(labels: Labels, frame: Ints, position: Floats) -> bool:
    """Whether the labels of label images, in order of frame, each follow one object.

    A segmenter counts each frame's objects from the top, which keeps most of their labels too, until one is added.
    So the more they look like a count, the more closely they must follow.
    """
    rows = np.flatnonzero(frame <= frame[: 5 * _GLANCE_ROWS][-1])
    labels, time = labels.take(rows), np.unique(frame[rows], return_inverse=True)[1]
    highest, count = np.zeros(time[-1] + 1), np.bincount(time)
    np.maximum.at(highest, time, np.array(labels.names, dtype=np.float64)[labels.codes])
    needed = _NEAREST_IF_COUNTED if (highest == count).all() else _NEAREST if highest[-1] < 1.5 * count[-1] else 0.5
    return _share_nearest(labels, frame[rows], position[rows]) >= needed


def splitting_column(cells: Cells, frame: Floats | Ints, identity: Labels, unused: list[int]) -> int | None:
    """If most ids repeat within a frame: the column of few values that tells them apart, such as a dish or a team."""
    if not unused or 2 * np.count_nonzero(repeated := are_repeated(frame, identity.codes)) < len(frame) // 5 + 1:
        return None
    counts = {}
    for index in unused[:_MAX_CANDIDATES]:
        if _labels(cells, index, np.arange(min(len(frame), _GLANCE_ROWS))) is None:
            continue
        labels = cells.labels(index)
        codes = np.where(identity.codes >= 0, combined(identity.codes, labels.codes), -1)
        lasts = 3 * len(np.unique(codes)) <= len(codes)
        if lasts and 20 * np.count_nonzero(are_repeated(frame, codes)) <= np.count_nonzero(repeated):
            counts[index] = len(labels.names)
    return min(counts, key=counts.__getitem__, default=None)


def are_stacked(labels: Labels) -> bool:
    """Whether each label's rows come together, as in tables that were put one under another."""
    return int(np.count_nonzero(np.diff(labels.codes))) < len(labels.names)


def move_apart(first: Floats, second: Floats) -> bool:
    """Whether two series of points, a row for each frame, move independently, as a box's corners seldom do."""
    steps = np.diff([first, second], axis=1)
    a, b = steps[:, np.isfinite(steps).all(axis=(0, 2))]
    if len(a) < _MIN_LINKS:
        return False
    width, height = (second - first).T
    narrow, broad = np.quantile((width / height)[(width > 0) & (height > 0)].tolist() or [1], [0.05, 0.95])
    return bool(broad > _STRETCH * narrow or np.sum(a * b) < 0.5 * np.sqrt(np.sum(a**2) * np.sum(b**2)))


def _labels(cells: Cells, index: int, rows: Ints) -> Labels | None:
    """Some rows of a column, unless it holds measurements."""
    column = cells.values[index]
    if pa.types.is_nested(column.type) or pa.types.is_binary(column.type):
        return None
    labels = Labels.from_values(column.take(rows).to_pylist())
    is_measured = any(
        not is_number(name) and name.lstrip("-")[:1].isdigit() and _is_fraction(name) for name in labels.names
    )
    return None if is_measured or not labels.names else labels


def _is_fraction(name: str) -> bool:
    return name.lstrip("-").replace(",", ".").replace(".", "", 1).isdigit()


def _share_nearest(labels: Labels, frame: Floats | Ints, position: Floats) -> float:
    from scipy.spatial import KDTree

    codes, time = labels.codes, np.unique(frame, return_inverse=True)[1]
    before = previous_rows(codes, frame)
    rows = np.flatnonzero(before >= 0)
    shown = len(np.unique(time[codes >= 0]))
    if len(rows) < max(_MIN_LINKS, len(codes) / 2) or np.count_nonzero(codes >= 0) < 1.2 * shown:
        return 0.0
    if are_repeated(frame, codes).any():
        return 0.0
    apart = 2 * np.linalg.norm(np.ptp(position, axis=0)) + 1  # so that the nearest is in the frame asked for
    tree = KDTree(np.column_stack([position, time * apart]))
    return float(np.mean(tree.query(np.column_stack([position[before[rows]], time[rows] * apart]))[1] == rows))


def _counts_each_frame(labels: Labels, time: Ints) -> bool:
    """Whether the labels are 1 to n in every frame, though n goes up and down."""
    order = np.argsort(keys(time, labels.codes))
    counted = np.arange(len(time)) - np.searchsorted(time[order], time[order])
    falls = (np.diff(np.bincount(time)[:-1]) < 0).any()
    return all(map(is_number, labels.names)) and bool(falls) and np.array_equal(labels.codes[order], counted)
