"""A table, whether it is delimited text, a worksheet, a Parquet file or a data frame.

A Grid shows its first rows, from which a format finds its header, and then gives the rows below as Cells.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from unswap.arrays import Floats
from unswap.errors import InputError
from unswap.formats.containers import numbers
from unswap.formats.labels import Labels

Rows = list[list[str]]

UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")


def normalise(name: str) -> str:
    """A column's name without its case, padding, punctuation or unit: "Position X (µm)" is position_x."""
    return re.sub(r"[\W_]+", "_", UNIT.sub("", name[:200]).lower()).strip("_")


@dataclass(eq=False, kw_only=True)
class Cells:
    """The data rows of a table. In text, a null is a cell that a short row lacks.

    Attributes:
        header: the rows that name the columns.
        where: names a row's place in the file.
        write: gives the file again, with another header and other columns.
        blank_rows: how many rows of nothing but delimiters were skipped.
    """

    header: Rows
    columns: list[pa.ChunkedArray]
    where: Callable[[int], str]
    write: Callable[[Rows, list[pa.ChunkedArray]], bytes]
    is_text: bool = True
    blank_rows: int = 0
    decimal: str | None = None
    decimal_is_stated: bool = False

    def __len__(self) -> int:
        return len(self.columns[0])

    def numbers(self, index: int, required: bool = True) -> Floats:
        column = self.columns[index]
        name = self.header[-1][index].strip()[:60] if self.header else ""
        title = f"column {name!r}" if name else f"column {index + 1}"
        if self.is_text and required and column.null_count:
            row = pc.index(column.is_null(), True).as_py()
            raise InputError(f"{self.where(row)}: the row ends before {title}")
        if pa.types.is_temporal(column.type) or pa.types.is_nested(column.type):
            raise InputError(f"{title} must hold numbers, not {column.type}")
        if pa.types.is_string(column.type):
            return numbers.parse(
                column, self.decimal, self.decimal_is_stated, lambda row: f"{self.where(row)}, {title}"
            )
        return np.asarray(pc.cast(column, pa.float64(), safe=False).to_numpy())

    def matrix(self, indices: Sequence[int], required: bool = True) -> Floats:
        values = np.empty((len(self), len(indices)))
        for place, index in enumerate(indices):
            values[:, place] = self.numbers(index, required)
        return values

    def labels(self, index: int) -> Labels:
        encoded = pc.cast(self.columns[index], pa.string()).fill_null("").dictionary_encode().combine_chunks()
        try:
            distinct = Labels.from_numbers(pc.cast(pc.cast(encoded.dictionary, pa.int64()), pa.float64()).to_numpy())
        except pa.ArrowInvalid:
            distinct = Labels.from_values(encoded.dictionary.to_pylist())
        return Labels(distinct.codes[encoded.indices.to_numpy()], distinct.names)


class Grid(ABC):
    """`head` holds the first rows that are not blank. `notes` say what was skipped or guessed."""

    head: Rows
    notes: list[str]

    @abstractmethod
    def body(self, start: int, header_rows: int = 1) -> Cells:
        """The rows below the header, which begins at `head[start]`. With no header, the data begins there."""

    def names(self, row: int) -> list[str]:
        return [normalise(cell) for cell in self.head[row]]

    def find(self, is_header: Callable[[list[str]], bool]) -> int | None:
        """The first row whose normalised names pass a test."""
        return next((row for row in range(len(self.head)) if is_header(self.names(row))), None)

    def first_data_row(self) -> int | None:
        for index, row in enumerate(self.head):
            numeric = [numbers.looks_numeric(cell) for cell in row if cell.strip()]
            starts_so = numbers.looks_numeric(row[0]) and (len(numeric) == 1 or numeric[1])
            if len(row) >= 3 and (starts_so or sum(numeric) >= max(3, len(numeric) / 2)):
                return index
        return None
