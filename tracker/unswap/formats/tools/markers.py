"""Label images for detections that have no masks: a small ball at each."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.formats import limits
from unswap.formats.containers.label_images import Volume
from unswap.formats.source import Source

_MARKER_RADIUS = 3  # pixels
_MOST_VOXELS = {2: 2**25, 3: 2**22}  # in a frame that is drawn, by its dimensions; more would take minutes to write


def on_a_grid(source: Source) -> tuple[Ints, tuple[int, ...], dict[str, object]]:
    """Each detection's z, y and x in an image, and its shape. Also how they were moved, if the file's grid won't do."""
    unit, size = source.report.pixel_size or 1.0, source.report.image_size
    position = source.detections.position / unit
    origin = np.where(position.min(axis=0) < -0.5, np.floor(position.min(axis=0)) - _MARKER_RADIUS, 0)
    extent, most = np.maximum(position.max(axis=0) - origin, 0), _MOST_VOXELS[position.shape[1]]
    if size and not origin.any() and (extent[:2] <= size).all() and size[0] * size[1] <= most:
        extent[:2] = np.subtract(size, 1)
        margin = np.array([1, 1, 1 + _MARKER_RADIUS])[: len(extent)]
    else:
        margin = np.full(len(extent), 1 + _MARKER_RADIUS)
    step = 2.0 ** min(0, math.floor(math.log2(max(extent.max(), 1e-9) / 32))) if size is None else 1.0
    while np.prod(extent / step + margin) > most:
        step *= 2
    sizes = (np.round(extent / step) + margin).astype(np.int64)
    voxel = np.clip(np.round((position - origin) / step), 0, sizes - 1).astype(np.int64)
    flat = 3 - len(sizes)
    grid = {"origin": (origin * unit).tolist(), "voxel": step * unit} if step != 1 or origin.any() else {}
    return np.pad(voxel[:, ::-1], ((0, 0), (flat, 0))), (1,) * flat + tuple(sizes[::-1].tolist()), grid


def draw(voxel: Ints, frame: Ints, labels: Ints, shape: tuple[int, ...]) -> Iterable[tuple[int, Volume]]:
    order = np.flatnonzero(labels)[np.argsort(frame[labels > 0], kind="stable")]
    dtype = np.uint16 if labels.max() < 2**16 else np.uint32
    for rows in np.split(order, np.flatnonzero(np.diff(frame[order])) + 1) if len(order) else ():
        volume = np.zeros(shape, dtype)
        limits.check(len(rows), volume.size // 2, "objects in a frame")
        _paint(volume, voxel[rows], labels[rows])
        yield int(frame[rows[0]]), volume


def _paint(volume: Volume, voxel: Ints, labels: Ints) -> None:
    """Balls that touch neither each other nor the edge, so that each one's centroid is its detection."""
    from scipy.spatial import KDTree

    deep = np.array(volume.shape) > 1
    to_edge = np.minimum(voxel, np.array(volume.shape) - 1 - voxel)[:, deep].min(axis=1, initial=_MARKER_RADIUS)
    room: Floats = np.minimum(KDTree(voxel).query(voxel, k=2)[0][:, 1] / 2 - 0.01, to_edge)
    for offset in _offsets(deep):
        rows = room >= np.linalg.norm(offset)
        volume[tuple((voxel[rows] + offset).T)] = labels[rows]
    flat = volume.reshape(-1)
    for row in np.flatnonzero(room < 0).tolist():  # two in one voxel: the later takes the next that is free
        at = int(np.ravel_multi_index(tuple(voxel[row]), volume.shape))
        while flat[at]:
            at = (at + 1) % len(flat)
        flat[at] = labels[row]


def _offsets(deep: np.ndarray) -> Iterator[Ints]:
    reach = _MARKER_RADIUS * deep
    return iter(np.argwhere(np.ones(2 * reach + 1)) - reach)
