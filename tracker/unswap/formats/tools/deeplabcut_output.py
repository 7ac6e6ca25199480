"""A new multi-animal DeepLabCut file, as CSV or HDF5.

DeepLabCut takes a row's place as its frame, so there is a row for every frame from the first image on. They may be
far more than the detections, and are written a block at a time. Its 3D files have no likelihood.
"""

import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO

import numpy as np

from unswap.arrays import Floats, Ints
from unswap.formats import wide
from unswap.formats.containers import pandas_hdf5
from unswap.formats.containers.csv_output import write_rows
from unswap.formats.gaps import filled_rows
from unswap.formats.labels import as_spreadsheet_text, distinct, is_number
from unswap.formats.source import Source
from unswap.formats.tools.deeplabcut import FILLED_LIKELIHOOD, LEVELS, Column, individual
from unswap.formats.tracking import Result, frame_count, frames_from_zero, named, poses

_KEY = "df_with_missing"
_BLOCK_CELLS = 250_000


@dataclass(frozen=True, eq=False)
class _Table:
    """The `cells` of each tracked detection, in order of `frame`, and its `animal`."""

    columns: list[Column]
    rows: int
    frame: Ints
    animal: Ints
    cells: Floats

    def blocks(self) -> Iterator[tuple[Ints, Floats]]:
        step = max(1, _BLOCK_CELLS // len(self.columns))
        for start in range(0, self.rows, step):
            index = np.arange(start, min(start + step, self.rows))
            rows = slice(*np.searchsorted(self.frame, [start, start + step]))
            values = np.full((len(index), len(self.columns) // self.cells.shape[1], self.cells.shape[1]), np.nan)
            values[self.frame[rows] - start, self.animal[rows]] = self.cells[rows]
            yield index, values.reshape(len(index), -1)


def _table(source: Source, result: Result) -> _Table:
    parts, keypoints, scores = poses(source)
    tracks, frame = named(source, result), frames_from_zero(source)
    if (filled := filled_rows(source)) is not None:
        scores = np.where(filled[:, None], FILLED_LIKELIHOOD, scores)
    is_flat = keypoints.shape[2] == 2
    coords = ("x", "y", "likelihood" if is_flat else "z")
    wide.check_size(frame_count(source), len(tracks.ids), len(parts) * len(coords))
    names = distinct([f"individual{name}" if is_number(name) else individual(name) for name in tracks.names])
    columns: list[Column] = [
        ("Unswap", name, part, coord) for name in names for part in distinct(parts) for coord in coords
    ]
    rows = np.argsort(frame, kind="stable")
    rows = rows[tracks.codes[rows] >= 0]
    cells = (np.dstack([keypoints, scores]) if is_flat else keypoints)[rows].reshape(len(rows), -1)
    return _Table(columns, frame_count(source), frame[rows], tracks.codes[rows], cells)


def write_csv(file: IO[bytes], source: Source, result: Result) -> None:
    table = _table(source, result)
    levels = zip(LEVELS, zip(*table.columns, strict=True), strict=True)
    write_rows(file, [[level, *map(as_spreadsheet_text, row)] for level, row in levels], [[]])
    blank = "," * len(table.columns) + "\n"
    for index, values in table.blocks():
        if index[0] == 0 and np.isnan(values[0]).all():  # pandas would take a blank first row for part of the header
            file.write(f"0,NaN{blank[1:]}".encode())
            index, values = index[1:], values[1:]
        if np.isnan(values).all():
            file.write("".join(f"{frame}{blank}" for frame in index.tolist()).encode())
        else:
            write_rows(file, [], [index, *values.T])


def write_hdf5(file: IO[bytes], source: Source, result: Result) -> None:
    import h5py

    table = _table(source, result)
    with tempfile.TemporaryFile() as scratch:  # HDF5 reads back what it writes, which `file` may not allow
        with h5py.File(scratch, "w") as output:
            pandas_hdf5.write_blocks(output, _KEY, table.columns, LEVELS, table.blocks())
        scratch.seek(0)
        shutil.copyfileobj(scratch, file)
