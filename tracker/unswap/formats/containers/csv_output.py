"""Writing delimited text, a column at a time."""

from collections.abc import Sequence
from typing import IO, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from unswap.arrays import Ints
from unswap.formats.labels import as_spreadsheet_text

_BATCH_CELLS = 500_000


def write_rows(file: IO[bytes], header: list[list[str]], columns: Sequence[Any], delimiter: str = ",") -> None:
    """Columns are NumPy or Arrow arrays. Numbers keep every digit; NaN and null become empty cells."""
    for row in header:
        line = _cells(pa.array(row, pa.string()), delimiter).to_pylist()
        file.write(delimiter.join(line).encode() + b"\n")
    step = max(1, _BATCH_CELLS // len(columns))
    for start in range(0, len(columns[0]), step):
        cells = [_cells(column[start : start + step], delimiter) for column in columns]
        lines = pc.binary_join_element_wise(*cells, delimiter).to_pylist()
        file.write("\n".join(lines).encode() + b"\n")


def write_columns(file: IO[bytes], columns: dict[str, Any]) -> None:
    write_rows(file, [list(columns)], list(columns.values()))


def name_column(names: Sequence[str], codes: Ints, none: str = "") -> pa.ChunkedArray:
    """`names[code]` in each row, safe to open in a spreadsheet."""
    cells = pa.array([*map(as_spreadsheet_text, names), none], pa.string())
    return pa.chunked_array([cells.take(np.where(codes < 0, len(names), codes))])


def _cells(values: Any, delimiter: str) -> pa.Array:
    if isinstance(values, np.ndarray):
        return pc.cast(pa.array(values, mask=np.isnan(values)), pa.string()).fill_null("")
    cells = pc.cast(values, pa.string()).fill_null("")
    if delimiter == " ":  # an empty cell would vanish between spaces
        cells = pc.if_else(pc.equal(cells, ""), "nan", cells)
    # Spreadsheets split at semicolons and tabs too, which would let a formula begin inside a name.
    special = pc.match_substring_regex(cells, f'[{delimiter};\t"\n\r]|,[^0-9]')
    if not pc.any(special).as_py():
        return cells
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(cells, '"', '""'), '"', "")
    return pc.if_else(special, quoted, cells)
