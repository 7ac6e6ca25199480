"""The table of ImageJ's MTrack2 and wrMTrck: a row for each frame from 1, and X, Y and Flag columns for each track.

It has room for 75 tracks. A line such as "Tracks 76 to 90" begins the next ones, under the same header, and a table of
the tracks' lengths may follow.
"""

import io
import re
from functools import partial

import numpy as np

from unswap.arrays import Ints
from unswap.errors import InputError
from unswap.formats import limits, wide
from unswap.formats.containers.csv_output import write_rows
from unswap.formats.containers.delimited import DelimitedGrid
from unswap.formats.containers.grid import Cells
from unswap.formats.containers.text import Text
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import Labels
from unswap.formats.upload import Upload

_BLOCK = re.compile(rb'^[ "]*Tracks[^\w\n]+([0-9]{1,9})[^\w\n]+to[^\w\n]+([0-9]{1,9})[^\w\n]*$', re.M | re.I)
_LENGTHS = re.compile(rb'^[ "]*Track[^\w\n]+Length', re.M | re.I)
_FIELDS = 3


def recognise(upload: Upload) -> bool:
    if not upload.data or upload.table_suffix or not _BLOCK.search(upload.text.data, 0, 2**16):
        return False
    return upload.grid.find(lambda names: names[:4] == ["frame", "x1", "y1", "flag1"]) is not None


def read(upload: Upload) -> Found:
    data = upload.text.data
    lengths = _LENGTHS.search(data)
    top, *parts = _BLOCK.split(data[: lengths.start()] if lengths else data)
    header = next((line for line in reversed(top.split(b"\n")) if line.strip(b' \t,;"')), b"")
    blocks: list[tuple[Cells, int]] = []
    for first, last, rows in zip(map(int, parts[::3]), map(int, parts[1::3]), parts[2::3], strict=True):
        if last >= first:  # an empty block follows a full one
            cells = DelimitedGrid(Text(header + rows), upload.options.decimal, _delimiter(upload)).body(0)
            blocks.append((cells, min(last - first + 1, cells.width // _FIELDS)))
    if not blocks:
        raise InputError("expected a line such as 'Tracks 1 to 5' under the header")
    frames = [cells.numbers(0) for cells, _ in blocks]
    if not all(np.array_equal(np.sort(frames[0]), np.sort(others)) for others in frames):
        raise InputError("its blocks of tracks do not have the same frames, so it may be cut short")
    limits.check_table(len(frames[0]), _FIELDS * sum(count for _, count in blocks))
    orders = [np.argsort(each, kind="stable") for each in frames]
    tracks = [
        (cells, 1 + _FIELDS * track, order)
        for (cells, count), order in zip(blocks, orders, strict=True)
        for track in range(count)
    ]
    positions = np.stack([cells.matrix([x, x + 1], required=False)[order] for cells, x, order in tracks], axis=1)
    slots, names = wide.Slots.filled(positions), [str(track + 1) for track in range(len(tracks))]
    return Found(
        frame=frames[0][orders[0]][slots.row],
        position=slots.of(positions),
        identity=Labels(slots.animal, names),
        first_frame=1,
        last_frame=frames[0].max(initial=0),
        units="the image's own units",
        slots=slots,
        where=slots.where,
        rewrite=partial(_rewrite, upload, top, tracks, slots, data[lengths.start() :] if lengths else b""),
    )


def _rewrite(
    upload: Upload,
    top: bytes,
    tracks: list[tuple[Cells, int, Ints]],
    slots: wide.Slots,
    lengths: bytes,
    corrected: Corrected,
) -> bytes:
    names = [str(track + 1) for track in range(len(tracks))]
    origins = slots.origins(corrected.in_order_of(names, keep_unused=True), _FIELDS, names)
    old = [[column.take(order) for column in cells.columns[x : x + _FIELDS]] for cells, x, order in tracks]
    moved = wide.rearranged_columns([(fields + [None] * _FIELDS)[:_FIELDS] for fields in old], origins, " ")
    first, _, order = tracks[0]
    room, file = sum(cells is first for cells, _, _ in tracks), io.BytesIO()
    file.write(top)
    for start in range(0, len(moved), room):
        block = moved[start : start + room]
        file.write(f"Tracks {start + 1} to {start + len(block)}\n".encode())
        write_rows(file, [], [first.columns[0].take(order), *(c for track in block for c in track)], _delimiter(upload))
    return upload.text.encode(file.getvalue() + (b"\n" + lengths if lengths else b""))


def _delimiter(upload: Upload) -> str:
    assert isinstance(upload.grid, DelimitedGrid)
    return upload.grid.delimiter
