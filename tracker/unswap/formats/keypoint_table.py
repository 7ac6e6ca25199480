"""A table with a row for each keypoint of each animal in each frame. Its entries are the poses, by their first rows."""

from dataclasses import replace

import numpy as np

from unswap.arrays import Ints
from unswap.errors import InputError
from unswap.formats import columns, limits, table
from unswap.formats.containers.grid import normalise
from unswap.formats.found import Found
from unswap.formats.grouping import are_repeated, combined, first_rows
from unswap.formats.labels import Labels, is_number, listing
from unswap.formats.report import Column
from unswap.formats.upload import Upload

_SURELY_KEYPOINT = ("keypoint", "bodypart", "joint", "landmark")
_KEYPOINT = (*_SURELY_KEYPOINT, "node", "part", "marker")  # these may be objects, unless an identity is beside them


def _keypoint_column(names: list[str], titles: tuple[str, ...] = _KEYPOINT) -> int | None:
    stems = [name.replace("_", "").removesuffix("name").removesuffix("id").removesuffix("s") for name in names]
    return next((stems.index(name) for name in titles if name in stems), None)


def recognise(upload: Upload) -> bool:
    def fits(names: list[str]) -> bool:
        is_placed = bool(upload.options.columns) or {"x", "y"} <= columns.recognise(names).keys()
        return is_placed and _keypoint_column(names) is not None

    if upload.grid.find(fits) is None:
        return False
    notes = list(upload.grid.notes)
    try:
        rows, part, pose = _rows(upload)
    except InputError:
        return False
    finally:
        upload.grid.notes[:] = notes
    # A graph's node ids never come twice, and with no identities only one animal's keypoints are known to belong.
    is_pose = len(part.names) > 1 and len(pose) >= 1.5 * (pose.max() + 1) and 2 * len(part.names) <= len(pose)
    animals = len(rows.identity.names) if rows.identity else 0
    if not is_pose or animals > 1 or (animals and not all(map(is_number, part.names))):
        return is_pose
    is_sure = _keypoint_column([normalise(column.name) for column in rows.columns], _SURELY_KEYPOINT) is not None
    return is_sure and not are_repeated(rows.frame, part.codes).any()


def _rows(upload: Upload) -> tuple[Found, Labels, Ints]:
    """The table row by row, each row's keypoint, and the pose that it belongs to."""
    cells = table.find_cells(upload.grid, upload.options)
    names = [normalise(cell) for cell in cells.names]
    index = _keypoint_column(names)
    if index is None or not len(cells):
        raise InputError(f"expected rows under a header with a column of keypoints: {listing(_KEYPOINT)}")
    names[index] = ""
    rows = table.from_roles(cells, columns.recognise(names), upload.options, "track", "")
    if rows.columns[index].role or rows.size is not None:
        raise InputError(f"the column {rows.columns[index].name!r} does not name the keypoints of poses")
    rows.columns[index] = Column(rows.columns[index].name, "keypoint")
    part = cells.labels(index)
    owners = [labels.codes for labels in (rows.video, rows.category, rows.identity) if labels is not None]
    animal = combined(np.unique(rows.frame, return_inverse=True)[1], *owners)
    # Where a frame has a keypoint twice for one label, the second ones make a second pose.
    key = combined(animal, part.codes)
    order = np.argsort(key, kind="stable")
    repeat = np.empty_like(key)
    repeat[order] = np.arange(len(key)) - np.searchsorted(key[order], key[order])
    pose = combined(animal, repeat)
    return rows, part, np.argsort(np.argsort(first_rows(pose, int(pose.max()) + 1)[:-1]))[pose]


def read(upload: Upload) -> Found:
    rows, part, pose = _rows(upload)
    assert rows.position is not None
    first, named = first_rows(pose, int(pose.max()) + 1)[:-1], part.codes >= 0
    limits.check_table(len(first), 3 * len(part.names))

    def by_pose(values: np.ndarray) -> np.ndarray:
        arranged = np.full((len(first), len(part.names), *values.shape[1:]), np.nan)
        arranged[pose[named], part.codes[named]] = values[named]
        return arranged

    return replace(
        rows,
        frame=rows.frame[first],
        position=None,
        score=None,
        area=None,
        keypoints=by_pose(rows.position),
        keypoint_scores=None if rows.score is None else by_pose(rows.score),
        keypoint_names=part.names,
        identity=rows.identity and rows.identity.at(first),
        category=rows.category and rows.category.at(first),
        tag=rows.tag and rows.tag.at(first),
        video=rows.video and rows.video.at(first),
        where=lambda entry: rows.where(int(first[entry])),
        rewrite=lambda corrected: rows.rewrite(corrected.at(pose)),
    )
