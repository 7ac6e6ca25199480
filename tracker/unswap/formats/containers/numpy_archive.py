"""NumPy's .npz files of plain arrays. Nothing is unpickled."""

import io
import math
from collections import Counter
from typing import Any

import numpy as np
import pyarrow as pa

from unswap.arrays import Bools
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers.archive import Archive, pack
from unswap.formats.containers.grid import Rows
from unswap.formats.containers.typed import TypedGrid

Arrays = dict[str, Any]


def is_one(members: Archive) -> bool:
    return bool(members.names) and all(name.endswith(".npy") for name in members.names)


def read_arrays(members: Archive) -> Arrays:
    limits.check(len(members.names), limits.MAX_COLUMNS, "arrays")
    arrays, cells = {}, 0
    for name in members.names:
        file = io.BytesIO(members.read(name))
        shape, dtype = _header(file)
        if dtype.hasobject:
            raise InputError(
                f"{name[:-4]!r} is a pickle, which can run code when opened, so it is refused. Save plain arrays"
            )
        cells += math.prod(shape)
        limits.check(cells, limits.MAX_CELLS, "cells")
        if math.prod(shape) * dtype.itemsize > len(file.getbuffer()):  # before NumPy claims the memory
            raise InputError(f"the array {name[:-4]!r} is cut short")
        file.seek(0)
        arrays[name[:-4]] = np.lib.format.read_array(file, allow_pickle=False)
    return arrays


def _header(file: io.BytesIO) -> tuple[tuple[int, ...], np.dtype]:
    major, _ = np.lib.format.read_magic(file)
    read = np.lib.format.read_array_header_1_0 if major == 1 else np.lib.format.read_array_header_2_0
    try:
        shape, _, dtype = read(file)
    except Exception as error:  # the header is Python's syntax, whose parsers raise many kinds of error
        raise ValueError("an array's header cannot be read") from error
    return shape, dtype


def column_names(arrays: Arrays) -> list[str]:
    """The arrays that make a table: three or more of one length, the longest if there is a choice."""
    lengths = Counter(len(array) for array in arrays.values() if array.ndim == 1)
    rows = max((length for length, count in lengths.items() if count >= 3), default=None)
    return [name for name, array in arrays.items() if array.shape == (rows,)]


def is_table(arrays: Arrays) -> bool:
    if any(array.ndim > 2 for array in arrays.values()) and "frame" not in arrays:
        return False
    return bool(column_names(arrays)) or [array.ndim for array in arrays.values() if array.size > 2] == [2]


class ArchiveGrid(TypedGrid):
    """The arrays as columns, or the one matrix among them as a table with no header. The others are kept."""

    def __init__(self, arrays: Arrays) -> None:
        self._arrays, names = arrays, column_names(arrays)
        self._matrix = None if names else next(name for name, array in arrays.items() if array.size > 2)
        columns = [arrays[name] for name in names] if self._matrix is None else list(arrays[self._matrix].T)
        limits.check_table(len(columns[0]), len(columns))
        native = [column.astype(column.dtype.newbyteorder("=")) for column in columns]
        super().__init__([names] if names else [], [c.astype(str) if c.dtype.kind == "S" else c for c in native])

    def _write(self, header: Rows, columns: list[pa.ChunkedArray], removed: Bools | None = None) -> bytes:
        columns = columns if removed is None else [column.filter(~removed) for column in columns]
        arrays = dict(self._arrays)
        if self._matrix is None:
            arrays |= {name: _array(column, arrays.get(name)) for name, column in zip(header[0], columns, strict=True)}
        else:
            arrays[self._matrix] = np.column_stack([_array(column, arrays[self._matrix]) for column in columns])
        return write_arrays(arrays)


def write_arrays(arrays: Arrays) -> bytes:
    return pack({f"{name}.npy": _saved(array) for name, array in arrays.items()})


def _array(column: pa.ChunkedArray, old: Any) -> Any:
    """In the type that it had, if that can hold it. Among numbers, -1 is no identity."""
    values = (column.fill_null(-1) if pa.types.is_signed_integer(column.type) else column).to_numpy()
    if values.dtype.hasobject:
        texts = np.array([text or "" for text in values.tolist()], dtype=str)
        if (old is not None and old.dtype.kind in "SU") or not all(text.isdecimal() for text in set(texts) - {""}):
            return texts
        values = np.where(texts == "", "-1", texts).astype(np.int64)
    fits = old is not None and np.array_equal(values.astype(old.dtype), values, equal_nan=values.dtype.kind == "f")
    return values.astype(old.dtype) if fits else values


def _saved(array: Any) -> bytes:
    file = io.BytesIO()
    np.lib.format.write_array(file, array, allow_pickle=False)
    return file.getvalue()
