"""idtracker.ai's trajectories: a row per frame from 0, with NaN where an animal was not found.

The CSV has the columns `x1,y1,x2,y2,...`, perhaps after a time in seconds, and no frame column. Its tidy CSV and
Parquet files are ordinary tables. An animal keeps its place in a corrected file, since other data refers to it so.
"""

import io
import re
from functools import partial

import numpy as np

from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.formats import columns, times, wide
from unswap.formats.containers import hdf5
from unswap.formats.containers.grid import Cells
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, distinct
from unswap.formats.upload import Upload

_COORDINATE = re.compile(r"[xy]_?[0-9]{1,5}")
# Times are written to the millisecond, which tells frames apart safely only if they are further apart than this.
_MIN_STEP = 0.004


def _pairs(names: list[str]) -> dict[str, tuple[int, int]]:
    """The x and y columns of each animal's number."""
    place = {name.replace("_", ""): index for index, name in enumerate(names) if _COORDINATE.fullmatch(name)}
    numbers = sorted((name[1:] for name in place if name[0] == "x" and f"y{name[1:]}" in place), key=int)
    return {number: (place[f"x{number}"], place[f"y{number}"]) for number in numbers}


def _is_header(names: list[str]) -> bool:
    """Beside a frame, or most other columns, x1,y1,x2,y2 are a box's corners."""
    pairs = _pairs(names)
    others = [name for name in names if name and not _COORDINATE.fullmatch(name)]
    roles = columns.recognise(others).keys()
    if len(pairs) > 2:
        return roles <= {"seconds", "frame"}
    return bool(pairs) and len(others) == len(roles) and roles <= {"seconds", "frame" if len(pairs) == 1 else ""}


def recognise_csv(upload: Upload) -> bool:
    return not upload.options.columns and upload.grid.find(_is_header) is not None


def read_csv(upload: Upload) -> Found:
    start = upload.grid.find(lambda names: bool(_pairs(names)))
    if start is None:
        raise InputError("expected a header with x1,y1,x2,y2 and so on")
    cells, names = upload.grid.body(start), upload.grid.names(start)
    pairs, roles = _pairs(names), columns.recognise(names)
    if sum(bool(_COORDINATE.fullmatch(name)) for name in names) != 2 * len(pairs):
        raise InputError("each animal needs one x column and one y column, but some are missing or repeated")
    positions = cells.matrix([index for pair in pairs.values() for index in pair]).reshape(len(cells), len(pairs), 2)
    slots = wide.Slots.filled(positions)
    frames: Floats = np.arange(len(cells), dtype=np.float64)
    fps, notes = None, []
    if "frame" in roles:
        frames = cells.numbers(roles["frame"])
    elif "seconds" in roles:
        frames, fps = _frames_at(cells, cells.numbers(roles["seconds"]), upload.options.fps)
    elif cells.blank_rows:
        notes.append(f"{cells.blank_rows:,} blank row(s) were not counted as frames. Write nan in them if they are.")
    return Found(
        frame=frames[slots.row],
        position=slots.of(positions),
        identity=Labels(slots.animal, list(pairs)),
        first_frame=None if "frame" in roles else 0,
        last_frame=float(np.nanmax(frames, initial=-np.inf)),
        fps=fps,
        notes=notes,
        slots=slots,
        is_closed=True,
        where=lambda entry: cells.where(slots.row[entry]),
        rewrite=partial(_rewrite_csv, cells, pairs, slots),
    )


def _frames_at(cells: Cells, seconds: Floats, fps: float | None) -> tuple[Floats, float | None]:
    """Frames by the times, so that rows which were sorted or cut out keep theirs; and the frame rate."""
    if not np.isfinite(seconds).all():
        raise InputError(f"{cells.where(int(np.argmin(np.isfinite(seconds))))}: the time must be a number")
    if not fps and (len(seconds) < 2 or np.diff(np.sort(seconds)).min() < _MIN_STEP):
        return np.argsort(np.argsort(seconds, kind="stable")).astype(np.float64), None
    return times.frames_at(seconds, fps)


def _rewrite_csv(cells: Cells, pairs: dict[str, tuple[int, int]], slots: wide.Slots, corrected: Corrected) -> bytes:
    old, origins = np.array(list(pairs.values())), slots.origins(corrected, 2, list(pairs))
    body = wide.rearranged_table(cells.columns, old, wide.extended(old, origins, cells.width), origins, "nan")
    added = [axis + label for label in corrected.ids[len(pairs) :] for axis in "xy"]
    return cells.write([cells.header[0] + added, *(row + [""] * len(added) for row in cells.header[1:])], body)


def recognise_hdf5(upload: Upload) -> bool:
    return "trajectories" in upload.tree


def read_hdf5(upload: Upload) -> Found:
    tree = upload.tree
    positions = tree["trajectories"].astype(np.float64)
    if positions.ndim != 3 or positions.shape[2] != 2:
        raise InputError(f"its trajectories have shape {positions.shape}, not (frames, animals, 2)")
    slots, labels = wide.Slots.filled(positions), tree.texts("@identities_labels")
    names = distinct(labels if len(labels) == positions.shape[1] else [""] * positions.shape[1])
    width, height = tree.number("@width"), tree.number("@height")
    return Found(
        frame=slots.row,
        position=slots.of(positions),
        identity=Labels(slots.animal, names),
        first_frame=0,
        last_frame=slots.rows - 1,
        image_size=(int(width), int(height)) if width and height else None,
        fps=tree.number("@frames_per_second"),
        where=slots.where,
        slots=slots,
        is_closed=True,
        rewrite=partial(_rewrite_hdf5, upload, slots, names),
    )


def _rewrite_hdf5(upload: Upload, slots: wide.Slots, old: list[str], corrected: Corrected) -> bytes:
    tree, origins = upload.tree, slots.origins(corrected, 3, old)
    buffer = io.BytesIO(upload.data)
    with hdf5.editing(buffer) as file:
        for name in filter(tree.__contains__, ("trajectories", "id_probabilities")):
            hdf5.replace(file, name, wide.rearranged(tree[name], origins))
        for name in filter(tree.__contains__, ("areas/mean", "areas/median", "areas/std")):
            hdf5.replace(file, name, np.append(tree[name], [np.nan] * (len(corrected.ids) - len(old))))
        if corrected.names != old:
            file.attrs["identities_labels"] = corrected.names
    return buffer.getvalue()
