"""TRex's export: a CSV or an .npz for each animal, in centimetres, with frames from 0 and inf where it is missing.

`X#wcentroid` is the body's centre, and a plain `X` the head.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from unswap.arrays import Bools, Ints
from unswap.errors import InputError
from unswap.formats import limits, wide
from unswap.formats.containers import numpy_archive
from unswap.formats.containers.archive import Archive, pack
from unswap.formats.containers.grid import Cells, normalise
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels, listing, printable
from unswap.formats.layouts import Named
from unswap.formats.options import OptionNeeded, ReadOptions
from unswap.formats.upload import Upload, animal_files, inner_upload

_OF_THE_FRAME = ("frame", "time", "timestamp")


def _finish(found: Found, cells: Cells, upload: Upload) -> None:
    assert found.position is not None
    names = [normalise(name) for name in cells.names]
    missing = np.isinf(found.position).any(axis=1)
    if "missing" in names:  # TRex can fill such frames in
        missing |= cells.numbers(names.index("missing"), required=False) == 1
    found.position[missing] = np.nan
    if upload.table_suffix == ".npz":
        scale, fps, size = (
            np.ravel(upload.arrays.get(name, [])) for name in ("cm_per_pixel", "frame_rate", "video_size")
        )
        found.pixel_size, found.fps = (float(value[0]) if len(value) else None for value in (scale, fps))
        found.units = "pixels" if found.pixel_size == 1 else "cm"
        found.image_size = (int(size[0]), int(size[1])) if len(size) == 2 and size.min() > 0 else None


ONE_FILE = Named(
    roles={
        **{axis: f"{axis}_wcentroid {axis}_centroid {axis}_pcentroid {axis} {axis}_head" for axis in "xy"},
        **{"frame": "frame", "area": "num_pixels", "identity": "track track_id identity individual fish id"},
    },
    marks=r"frame x(_\w+)? y(_\w+)? \w+_[wp]centroid|midline_offset|blobid",
    first_frame=0,
    finish=_finish,
)
# Among files that are named as TRex names them, less is needed to know one.
TABLE = replace(ONE_FILE, marks=ONE_FILE.marks + "|missing")


def recognise(upload: Upload) -> bool:
    return upload.folder is not None and upload.folder_format == "trex"


def read(upload: Upload) -> Found:
    assert upload.folder is not None
    files = _of_one_video(upload.folder, upload.options)
    options = replace(upload.options, columns=None)
    limits.check(len(files), limits.MAX_COLUMNS, "animals")
    uploads, tables, parts, rows, values = [], [], [], 0, 0
    for name in files.values():
        try:
            uploads.append(inner := inner_upload(upload.folder.read(name), options))
            tables.append(TABLE.cells(inner))
            parts.append(TABLE.read_cells(*tables[-1], inner))
            if not (np.diff(np.sort(parts[-1].frame)) > 0).all():
                raise InputError("each row needs a frame of its own")
        except InputError as error:
            error.args = (f"{name}: {error}",)
            raise
        cells, arrays = tables[-1][0], inner.arrays.values() if inner.table_suffix == ".npz" else ()
        rows, values = rows + len(cells), values + max(len(cells) * cells.width, sum(each.size for each in arrays))
        limits.check(rows, limits.MAX_ROWS, "rows")
        limits.check(values, limits.MAX_CELLS, "cells")
    frames, row = np.unique(np.concatenate([part.frame for part in parts], dtype=np.float64), return_inverse=True)
    limits.check_table(len(frames), len(parts))
    # Each slot's row among those of all the files.
    stacked = np.full((len(frames), len(parts)), -1)
    stacked[row, np.repeat(np.arange(len(parts)), [len(part.frame) for part in parts])] = np.arange(len(row))
    position = np.concatenate([*(part.position for part in parts if part.position is not None), [[np.nan] * 2]])
    area = np.concatenate([np.full(len(part.frame), np.nan) if part.area is None else part.area for part in parts])
    slots = wide.Slots.filled(position[stacked])
    found = replace(parts[0], columns=[], notes=[], excluded={}, slots=slots, last_frame=frames.max(initial=0))
    found.frame, found.position, found.area = frames[slots.row], position[slots.of(stacked)], area[slots.of(stacked)]
    found.identity = Labels(slots.animal, list(files))
    found.where = lambda entry: f"{list(files.values())[slots.animal[entry]]}, frame {frames[slots.row[entry]]:g}"
    found.rewrite = partial(_rewrite, upload.folder, files, uploads, [cells for cells, _ in tables], stacked, slots)
    return found


def _of_one_video(folder: Archive, options: ReadOptions) -> dict[str, str]:
    """The file of each animal, in order. Where both kinds were exported, those that the first is."""
    named = animal_files(folder)
    videos = list(dict.fromkeys(video for video, _ in named.values()))
    if not videos:
        raise InputError("it holds no files named as TRex names them, such as video_id0.npz")
    chosen = [video for video in videos if len(videos) == 1 or options.video in (video, video.rpartition("/")[2])]
    if len(chosen) != 1:
        message = f"it holds {len(videos):,} videos. Set the option video to one of {listing(videos)}"
        raise OptionNeeded(message, "video", map(printable, videos))
    names = sorted(
        (name for name in named if named[name][0] == chosen[0]), key=lambda name: (int(named[name][1]), name)
    )
    return {named[name][1]: name for name in names if name[-4:] == names[0][-4:]}


def _rewrite(
    folder: Archive,
    files: dict[str, str],
    uploads: list[Upload],
    tables: list[Cells],
    stacked: Ints,
    slots: wide.Slots,
    corrected: Corrected,
) -> bytes:
    """Rows move whole from file to file. A frame that an animal loses is marked missing."""
    if any(table.names != tables[0].names for table in tables):
        raise InputError("the animals' files have different columns, so rows cannot move between them")
    corrected = corrected.in_order_of(list(files), keep_unused=True)
    origins = slots.origins(corrected, 1)
    is_entry = np.zeros(stacked.shape, dtype=bool)
    is_entry[slots.row, slots.animal] = True
    columns = [
        pa.concat_arrays([table.columns[index].cast(first.type).combine_chunks() for table in tables])
        for index, first in enumerate(tables[0].columns)
    ]
    members = {name: folder.read(name) for name in folder.names}
    for animal, label in enumerate(corrected.ids):
        is_new = animal >= len(files)
        own, origin = np.full(len(stacked), -1) if is_new else stacked[:, animal], origins[:, animal]
        rows = np.where(origin >= 0, stacked[np.arange(len(stacked)), origin], own)
        if not is_new and np.array_equal(origin, np.where(is_entry[:, animal], animal, -1)):
            continue
        lost = ((origin < 0) & is_entry[:, 0 if is_new else animal])[rows >= 0]
        body = [
            pa.chunked_array([_blanked(column.take(rows[rows >= 0]), normalise(name), lost)])
            for name, column in zip(tables[0].names, columns, strict=True)
        ]
        model = 0 if is_new else animal
        name = files.get(label) or _renumbered(next(iter(files.values())), label)
        if is_new and uploads[0].table_suffix == ".npz" and "id" in (arrays := uploads[0].arrays):
            grid = numpy_archive.ArchiveGrid(arrays | {"id": np.full_like(arrays["id"], int(label))})
            members[name] = grid.body(0).write(tables[0].header, body)
        else:
            members[name] = tables[model].write(tables[model].header, body)
    return pack(members)


def _renumbered(name: str, label: str) -> str:
    return name[:-4].rstrip("0123456789") + label + name[-4:]


def _blanked(values: Any, name: str, lost: Bools) -> Any:
    if name in _OF_THE_FRAME or not name:
        return values
    can_be_infinite = pa.types.is_string(values.type) or pa.types.is_floating(values.type)
    blank = "1" if name == "missing" else "inf" if can_be_infinite else "0"
    return pc.if_else(lost, pa.scalar(blank).cast(values.type), values)
