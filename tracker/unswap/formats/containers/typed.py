"""Tables whose columns have types: Parquet files, data frames and arrays."""

import io
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from unswap.arrays import Bools
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers.grid import Cells, Grid, Rows


class TypedGrid(Grid):
    """`head` is the header alone, and is empty for an array. `metadata` goes back into a rewritten file."""

    def __init__(self, header: Rows, columns: list[Any], metadata: dict[bytes, bytes] | None = None) -> None:
        limits.check_table(len(columns[0]) if columns else 0, len(columns))
        self.head, self.notes = header, []
        self._columns = [_plain(column) for column in columns]
        self._metadata = metadata

    def first_data_row(self) -> int | None:
        return len(self.head)

    def body(self, start: int, header_rows: int = 1) -> Cells:
        return Cells(header=self.head, values=self._columns, where="row {}".format, write=self._write, is_text=False)

    def _write(self, header: Rows, columns: list[pa.ChunkedArray], removed: Bools | None = None) -> bytes:
        import pyarrow.parquet

        columns = columns[: len(self._columns)] + [_typed(column) for column in columns[len(self._columns) :]]
        columns = columns if removed is None else [column.filter(~removed) for column in columns]
        file = io.BytesIO()
        pyarrow.parquet.write_table(pa.table(columns, names=header[-1], metadata=self._metadata), file)
        return file.getvalue()


def from_parquet(data: bytes) -> TypedGrid:
    import pyarrow.parquet

    # Without the file's own Arrow extension types, whose loading is left to whatever registered them.
    file = pyarrow.parquet.ParquetFile(pa.BufferReader(data), arrow_extensions_enabled=False)
    groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
    limits.check_table(sum(group.num_rows for group in groups), file.metadata.num_columns)
    chunks = [group.column(index) for group in groups for index in range(group.num_columns)]
    limits.check(sum(chunk.num_values for chunk in chunks), limits.MAX_CELLS, "cells")
    limits.check(sum(chunk.total_uncompressed_size for chunk in chunks), limits.MAX_BYTES, "bytes, unpacked")
    batches, size = [], 0
    for batch in file.iter_batches(batch_size=8192, use_threads=False):  # repeated values unpack further still
        batches.append(batch)
        size += batch.nbytes
        limits.check(size, limits.MAX_BYTES, "bytes, unpacked")
    table = pa.Table.from_batches(batches, file.schema_arrow)
    table.validate(full=True)
    return TypedGrid([table.column_names], table.columns, table.schema.metadata)


def from_memory(data: Any) -> TypedGrid:
    """From a pandas, Polars or Arrow table, a dict of columns, a record array or a 2D array."""
    if hasattr(data, "iloc") and hasattr(data, "columns"):
        return _from_pandas(data)
    if hasattr(data, "__arrow_c_stream__") or isinstance(data, dict):
        table = pa.table(data)
        return TypedGrid([table.column_names], table.columns)
    array = np.asarray(data)
    if array.dtype.names:
        return TypedGrid([list(array.dtype.names)], [np.ascontiguousarray(array[name]) for name in array.dtype.names])
    if array.ndim != 2 or array.shape[1] < 3:
        raise InputError(f"expected a row per detection with at least a frame, x and y, not shape {array.shape}")
    return TypedGrid([], list(np.ascontiguousarray(array.T, dtype=np.float64)))


def _from_pandas(frame: Any) -> TypedGrid:
    names = frame.columns
    columns = [_from_series(frame.iloc[:, index]) for index in range(len(names))]
    if names.nlevels > 1:  # laid out as DeepLabCut's CSV
        header = [[str(names.names[level]), *map(str, names.get_level_values(level))] for level in range(names.nlevels)]
        return TypedGrid(header, [_from_series(frame.index), *columns])
    if list(names) == list(range(len(names))):
        return TypedGrid([], columns)
    levels = [name for name in frame.index.names if name is not None and name not in names]
    columns += [_from_series(frame.index.get_level_values(name)) for name in levels]
    return TypedGrid([[str(name) for name in (*names, *levels)]], columns)


def _from_series(series: Any) -> pa.Array:
    try:
        return pa.array(series, from_pandas=True)
    except (pa.ArrowException, TypeError):  # a column of mixed objects
        return pa.array([str(value) for value in series])


def _plain(column: Any) -> pa.ChunkedArray:
    column = column if isinstance(column, pa.ChunkedArray) else pa.chunked_array([column])
    if pa.types.is_dictionary(column.type):
        column = pc.cast(column, column.type.value_type)
    is_text = pa.types.is_large_string(column.type) or pa.types.is_string_view(column.type)
    return pc.cast(column, pa.string()) if is_text else column


def _typed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """A new column of text, as whole numbers if that is what it holds."""
    if not pa.types.is_string(column.type):
        return column
    column = pc.if_else(pc.equal(column, ""), None, column)
    try:
        return pc.cast(column, pa.int64())
    except pa.ArrowInvalid:
        return column
