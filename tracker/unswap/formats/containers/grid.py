"""A table, whether it is delimited text, a worksheet, a Parquet file or a data frame.

A Grid shows its first rows, from which a format finds its header, and then gives the rows below as Cells.
"""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from unswap.arrays import Bools, Floats, Ints
from unswap.errors import InputError
from unswap.formats.containers import numbers
from unswap.formats.grouping import are_repeated
from unswap.formats.labels import Labels, spell_identities

Rows = list[list[str]]

UNIT = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_LATE_HEADER = 10  # rows; a title can look like data
_LENGTHS = {"px", "pixel", "pixels", "mm", "cm", "m", "um", "\u00b5m", "\u03bcm", "micron", "microns", "nm"}
_OTHER_UNITS = {"-", "%", "s", "sec", "ms", "min", "frame", "frames", "deg", "rad"}


def normalise(name: str) -> str:
    """A column's name without its case, padding, punctuation or unit: "Position X (µm)" is position_x."""
    return re.sub(r"[\W_]+", "_", UNIT.sub("", name[:200]).lower()).strip("_")


def length_unit(name: str) -> str:
    """The unit in a cell such as "x (mm)", "x_mm" or "mm"; empty if there is none."""
    bracketed = UNIT.search(name[:200])
    word = (bracketed[1] if bracketed else name.rpartition("_")[2]).strip().lower()
    return word if word in _LENGTHS else ""


def is_row_of_units(row: list[str]) -> bool:
    cells = [cell.strip().lower()[:200] for cell in row if cell.strip()]
    words = {word.rstrip("²³") for cell in cells if not UNIT.fullmatch(cell) for word in cell.split("/")}
    return words <= _LENGTHS | _OTHER_UNITS


class Write(Protocol):
    def __call__(self, header: Rows, columns: list[pa.ChunkedArray], removed: Bools | None = None) -> bytes: ...


@dataclass(eq=False, kw_only=True)
class Cells:
    """The data rows of a table. In text, a null is a cell that a short row lacks.

    Attributes:
        header: the rows that name the columns.
        values: the columns, as numbers where that was quick and certain, and otherwise as they are spelled.
        spell: gives every column as it is spelled, if `values` do not.
        where: names a row's place in the file.
        write: gives the file again, with another header and other columns, and without the rows of a mask.
        blank_rows: how many rows of nothing but delimiters were skipped.
    """

    header: Rows
    values: list[pa.ChunkedArray]
    spell: Callable[[], list[pa.ChunkedArray]] | None = None
    where: Callable[[int], str]
    write: Write
    is_text: bool = True
    blank_rows: int = 0
    decimal: str | None = None
    decimal_is_stated: bool = False

    def __len__(self) -> int:
        return len(self.values[0])

    @property
    def width(self) -> int:
        return len(self.values)

    @property
    def names(self) -> list[str]:
        return self.header[0] if self.header else [""] * self.width

    @cached_property
    def columns(self) -> list[pa.ChunkedArray]:
        return self.spell() if self.spell else self.values

    def numbers(self, index: int, required: bool = True) -> Floats:
        return self.matrix([index], required)[:, 0]

    def matrix(self, indices: Sequence[int], required: bool = True) -> Floats:
        """NaN where a cell is empty. A row may end before a column only if that is not `required`."""
        matrix = np.empty((len(self), len(indices)))
        for place, index in enumerate(indices):
            start = 0
            for chunk in self._floats(index, required).chunks:
                matrix[start : start + len(chunk), place] = chunk.to_numpy(zero_copy_only=False)
                start += len(chunk)
        return matrix

    def labels(self, index: int) -> Labels:
        if pa.types.is_floating(self.values[index].type):
            codes, distinct = _encode(self.values[index])
            values = distinct.to_numpy(zero_copy_only=False)
            whole = np.nan_to_num(values)
            if ((whole % 1 == 0) & (np.abs(whole) < 2**53)).all():
                return Labels.from_numbers(values).at(codes)
        codes, spellings = self._spellings(index)
        return Labels.from_values(spellings).at(codes)

    def identities(self, index: int, frame: Floats | Ints) -> Labels:
        """As `labels`, but 007, 7 and NA are three names where the file uses them so."""
        if pa.types.is_floating(self.values[index].type):
            labels = self.labels(index)
            if not self.is_text or not are_repeated(frame, labels.codes).any():
                return labels
        codes, spellings = self._spellings(index)
        return Labels.from_spellings(codes, spell_identities(spellings, codes, frame))

    def _spellings(self, index: int) -> tuple[Ints, list[str]]:
        column = self.values[index] if pa.types.is_string(self.values[index].type) else self.columns[index]
        codes, distinct = _encode(pc.cast(column, pa.string()).fill_null(""))
        return codes, distinct.to_pylist()

    def _floats(self, index: int, required: bool) -> pa.ChunkedArray:
        column = self.values[index]
        name = self.header[0][index].strip()[:60] if len(self.header) in (1, 2) else ""
        title = f"column {name!r}" if name else f"column {index + 1}"
        if pa.types.is_temporal(column.type) or pa.types.is_nested(column.type):
            raise InputError(f"{title} must hold numbers, not {column.type}")
        if not pa.types.is_string(column.type):
            return pc.cast(column, pa.float64(), safe=False)
        if self.is_text and required and column.null_count:
            raise InputError(f"{self.where(pc.index(column.is_null(), True).as_py())}: the row ends before {title}")
        return numbers.parse(column, self.decimal, self.decimal_is_stated, lambda row: f"{self.where(row)}, {title}")


def _encode(column: pa.ChunkedArray) -> tuple[Ints, pa.Array]:
    """Each row's index among the distinct values, and those values."""
    pool = pa.system_memory_pool()
    encoded = pc.dictionary_encode(column, "encode", memory_pool=pool).combine_chunks(pool)
    return encoded.indices.to_numpy(), encoded.dictionary


class Grid(ABC):
    """`head` holds the first rows that are not blank. `notes` say what was skipped or guessed."""

    head: Rows
    notes: list[str]

    @abstractmethod
    def body(self, start: int, header_rows: int = 1) -> Cells:
        """The rows below the header, which begins at `head[start]`. With no header, the data begins there."""

    def names(self, row: int) -> list[str]:
        return self._names[row]

    @cached_property
    def _names(self) -> Rows:
        """Rows far into the data cannot be a header, and may be very long."""
        data = self.first_data_row()
        return [list(map(normalise, row)) for row in self.head[: None if data is None else data + _LATE_HEADER]]

    def find(self, is_header: Callable[[list[str]], bool]) -> int | None:
        """The first row whose normalised names pass a test."""
        return next((row for row, names in enumerate(self._names) if is_header(names)), None)

    def first_data_row(self) -> int | None:
        for index, row in enumerate(self.head):
            numeric = [numbers.looks_numeric(cell) for cell in row if cell.strip()]
            starts_so = numbers.looks_numeric(row[0]) and (len(numeric) == 1 or numeric[1])
            if len(row) >= 3 and (starts_so or sum(numeric) >= max(3, len(numeric) / 2)):
                return index
        return None
