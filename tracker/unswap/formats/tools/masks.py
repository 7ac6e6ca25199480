"""Label images as detections: each object's centroid, in pixels and slices, and its count of pixels.

A segmenter numbers each frame afresh and a tracker keeps its labels, so labels are identities only if they behave so.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.errors import InputError
from unswap.formats import clues, limits
from unswap.formats.containers import label_images
from unswap.formats.containers.archive import Archive
from unswap.formats.containers.label_images import Movie, Volume
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels
from unswap.formats.upload import Upload

# A label's variance in the plane, over its area. A disc has 0.16, and a rod 100 times as long as it is wide 8.
_SCATTERED = 10
_LEAST_LABELS = 5  # fewer may be a segmenter's classes or one cell's parts


@dataclass(frozen=True, eq=False)
class Masks:
    """The objects of a movie, by frame and then by label. `is_binary` is whether they were found as blobs."""

    movie: Movie
    frame: Ints
    label: Ints
    position: Floats
    area: Floats
    shape: tuple[int, ...]
    is_binary: bool

    def relabelled(self, labels: Ints) -> Iterator[Volume]:
        """Each frame's image, with a new label for each object. 0 takes it out."""
        dtype = np.uint16 if labels.max() < 2**16 else np.uint32
        if labels.max() >= 2**32:
            raise InputError("a label image cannot hold labels above 4,294,967,295")
        for frame, volume in zip(self.movie.frames, _volumes(self.movie, self.is_binary), strict=True):
            rows, new = self.rows(frame), np.zeros(volume.shape, dtype)
            for plane, painted in zip(volume, new, strict=True):
                inside = plane > 0
                painted[inside] = labels[rows][np.searchsorted(self.label[rows], plane[inside])]
            yield new

    def rows(self, frame: int) -> slice:
        return slice(*np.searchsorted(self.frame, [frame, frame + 1]))

    def files(self, members: Archive, labels: Ints) -> dict[str, bytes]:
        """The files that these labels change."""
        images = zip(self.movie.frames, self.movie.names, self.relabelled(labels), strict=True)
        return {
            name: label_images.encode([volume], like=members.read(name))
            for frame, name, volume in images
            if self.is_binary or (labels[self.rows(frame)] != self.label[self.rows(frame)]).any()
        }


def measure(movie: Movie, may_be_binary: bool = True, is_binary: bool = False) -> Masks:
    frames, labels, sums, shapes, count = [], [], [], set(), 0
    for at, volume in enumerate(_volumes(movie, is_binary)):
        where = movie.names[at] if movie.names else f"frame {at}"
        shapes.add(volume.shape)
        if len(shapes) > 1:
            raise InputError(f"{where} has another size than the images before it")
        found, totals = _sums(volume, where)
        limits.check(count := count + len(found), limits.MAX_ROWS, "objects")
        frames.append(np.full(len(found), movie.frames[at]))
        labels.append(found)
        sums.append(totals)
    label, total, shape = np.concatenate(labels), np.concatenate(sums), shapes.pop()
    if not count:
        raise InputError("it has no detections: every image is empty")
    if may_be_binary and label.min() == label.max():
        return measure(movie, may_be_binary=False, is_binary=True)
    position = total[:, 1 : 4 if shape[0] > 1 else 3] / total[:, :1]
    return Masks(movie, np.concatenate(frames), label, position.round(4), total[:, 0], shape, is_binary)


def _volumes(movie: Movie, is_binary: bool) -> Iterator[Volume]:
    from scipy import ndimage

    whole = np.ones((3, 3, 3))
    return (ndimage.label(volume, whole)[0] if is_binary else volume for volume in movie.volumes())


def _sums(volume: Volume, where: str) -> tuple[Ints, Floats]:
    """The labels, and for each its pixels and their sums of x, y and z. A plane at a time, to spare memory."""
    labels, sums = [], []
    for z, plane in enumerate(volume):
        y, x = np.divmod(np.flatnonzero(plane > 0), plane.shape[1])  # several times faster than `nonzero`
        found, code = _distinct(plane[y, x].astype(np.int64))
        area, sum_x, sum_y, squares = (np.bincount(code, each, len(found)) for each in (None, x, y, x**2 + y**2))
        spread = (squares / area - (sum_x / area) ** 2 - (sum_y / area) ** 2) / area
        if (len(found) >= _LEAST_LABELS and np.median(spread) > _SCATTERED) or _is_grainy(plane, len(x)):
            raise InputError(f"{where} is {label_images.NOT_LABELS}")
        labels.append(found)
        sums.append(np.column_stack([area, sum_x, sum_y, z * area]))
    found, code = np.unique(np.concatenate(labels), return_inverse=True)
    return found, np.column_stack([np.bincount(code, column, len(found)) for column in np.concatenate(sums).T])


def _distinct(values: Ints) -> tuple[Ints, Ints]:
    """As `np.unique`, without sorting every pixel."""
    if values.max(initial=0) >= 2**20:
        return np.unique(values, return_inverse=True)
    is_used = np.bincount(values) > 0
    return np.flatnonzero(is_used), (np.cumsum(is_used) - 1)[values]


def _is_grainy(plane: Volume, filled: int) -> bool:
    """Whether it is mostly filled, with pixels that mostly differ from the next, as a camera's do."""
    return 2 * filled > plane.size and 2 * np.count_nonzero(plane[:, 1:] != plane[:, :-1]) > plane.size


def as_found(masks: Masks) -> Found:
    """With each label an identity, and no means yet to write it back."""
    return Found(
        frame=masks.frame,
        position=masks.position,
        area=masks.area,
        identity=Labels.from_numbers(masks.label.astype(np.float64)),
        masks=masks,
        first_frame=min(masks.movie.frames[0], 1),
        last_frame=masks.movie.frames[-1],
        image_size=(masks.shape[2], masks.shape[1]),
        notes=[*masks.movie.notes, *["x and y are in pixels, and z in slices."] * (masks.shape[0] > 1)],
        where=lambda entry: f"label {masks.label[entry]} in frame {masks.frame[entry]}",
        rewrite=bytes,  # type: ignore[arg-type]
    )


def recognise(upload: Upload) -> bool:
    return upload.folder_format == "labels"


def read(upload: Upload) -> Found:
    assert upload.folder is not None
    masks = measure(label_images.from_files(upload.folder, upload.folder.names, upload.options.video))
    found = _found(masks, upload)
    found.mother = np.broadcast_to(-1, len(masks.frame))
    found.rewrite = partial(_rewrite_files, upload.folder, masks)
    return found


def recognise_stack(upload: Upload) -> bool:
    return True


def read_stack(upload: Upload) -> Found:
    masks = measure(label_images.from_stack(upload.data))
    found, count = _found(masks, upload), len(masks.movie.frames)
    found.fps = label_images.frame_rate(upload.data)
    found.rewrite = lambda corrected: label_images.encode(masks.relabelled(_labels(corrected)), count, upload.data)
    return found


def _found(masks: Masks, upload: Upload) -> Found:
    found = as_found(masks)
    assert found.identity is not None
    if masks.is_binary:
        found.identity = None
        found.notes.append("The images have only one value beside 0, so each connected blob is an object.")
    elif upload.options.identities is None and not clues.labels_follow(found.identity, masks.frame, masks.position):
        found.identity = None
        found.notes.append("The labels do not follow the objects, so they are not identities (identities=use).")
    return found


def _labels(corrected: Corrected) -> Ints:
    """An object with no identity gets a label of its own, so that no mask is lost."""
    labels = np.array([*map(int, corrected.ids), 0])[corrected.codes]
    lone = np.flatnonzero((corrected.codes < 0) & ~corrected.removed)
    labels[lone] = spare_labels(labels, len(lone))
    return labels


def spare_labels(used: Ints, count: int) -> Ints:
    """Those above all that are used, or if that would take more than 16 bits the lowest that are free."""
    if used.max(initial=0) + count < 2**16:
        return used.max(initial=0) + 1 + np.arange(count)
    return np.setdiff1d(np.arange(1, len(used) + count + 1), used)[:count]


def _rewrite_files(members: Archive, masks: Masks, corrected: Corrected) -> bytes:
    """The images alone cannot hold a lineage, so with one they gain the Cell Tracking Challenge's list of tracks."""
    from unswap.formats.tools import ctc

    if corrected.descent and (corrected.descent.mother >= 0).any():
        folder, slash, _ = masks.movie.names[0].rpartition("/")
        return ctc.rewrite(members, masks, folder + slash + ctc.RESULT, None, corrected)
    return members.rewrite(masks.files(members, _labels(corrected)))
