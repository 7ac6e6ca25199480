"""Delimited text: commas, semicolons, tabs, bars or spaces.

Arrow splits a regular file. One with ragged rows, aligned columns or odd quoting goes through Python's csv module.
"""

import csv
import io
import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from unswap.arrays import Bools, Ints
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers import numbers
from unswap.formats.containers.csv_output import write_rows
from unswap.formats.containers.grid import Cells, Grid, Rows
from unswap.formats.containers.text import Text

_HEAD_ROWS = 100
_MAX_LINE = 2**24
_BATCH = 20_000


class DelimitedGrid(Grid):
    def __init__(self, text: Text, decimal: str | None, delimiter: str | None = None) -> None:
        limits.check(text.data.count(b"\n"), 2 * limits.MAX_ROWS, "lines")
        self.text, self.decimal = text, decimal
        self.delimiter = delimiter or _delimiter(text.data)
        self.head, self.notes = [], []
        self._offsets: list[int] = []  # where each row of the head begins
        for offset, _, row in self._records(0, strict=False):
            if any(cell.strip() for cell in row):
                limits.check(len(row), limits.MAX_COLUMNS, "columns")
                self.head.append(row[1:] if row[0] == "#" and self.delimiter == " " and row[1:] else row)
                self._offsets.append(offset)
            if len(self.head) == _HEAD_ROWS or offset > _MAX_LINE:
                break

    def body(self, start: int, header_rows: int = 1) -> Cells:
        first = start + header_rows
        offset = self._offsets[first] if first < len(self.head) else len(self.text.data)
        if first >= len(self.head) and (len(self.head) == _HEAD_ROWS or self._offsets[-1] > _MAX_LINE):
            raise InputError(f"the data must begin within the first {_HEAD_ROWS} lines")
        header = self.head[start:first]
        width = len(header[0]) if header else max(map(_filled_width, self.head[start:]))
        limits.check_table(self.text.data.count(b"\n", offset) // 2, width)
        columns = self._split_quickly(offset, first, width) or self._split_slowly(offset, width)
        limits.check_table(len(columns[0]), width)
        records = np.flatnonzero(self._data_rows(columns, header))
        skipped = len(columns[0]) - len(records)
        if skipped:
            columns = [column.take(records) for column in columns]
        if start:
            self.notes.append(f"Skipped {start} line(s) of text above the table.")
        return Cells(
            header=[(row + [""] * width)[:width] for row in header],
            columns=columns,
            where=lambda row: f"line {self._lines(offset, records[row : row + 1])[0]}",
            write=partial(self._write, self._offsets[start], offset, records),
            blank_rows=skipped,
            decimal=self.decimal or self._decimal_mark(columns),
            decimal_is_stated=self.decimal is not None,
        )

    def _records(self, offset: int, strict: bool = True) -> Iterator[tuple[int, int, list[str]]]:
        """The offset, line number and cells of each row that is not an empty line."""
        stream = io.BytesIO(self.text.data)
        stream.seek(offset)
        above = self.text.data.count(b"\n", 0, offset)
        reader = _reader(_text_lines(stream), self.delimiter, strict)
        line = above + 1
        try:
            for row in reader:
                if row:
                    yield offset, line, row
                offset, line = stream.tell(), above + reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"line {line}: a quotation mark is not closed, or a cell is too long ({error})") from error

    def _lines(self, offset: int, records: Ints) -> Ints:
        rows = itertools.islice(self._records(offset, strict=False), int(records.max(initial=0)) + 1)
        return np.fromiter((line for _, line, _ in rows), dtype=np.int64)[records]

    def _split_quickly(self, offset: int, first: int, width: int) -> list[pa.ChunkedArray] | None:
        data = self.text.data
        if first >= len(self.head) or len(self.head[first]) != width:
            return None
        if self.delimiter == " " and any(data.find(gap, offset - 1 if offset else 0) >= 0 for gap in _ALIGNED):
            return None
        names = [str(index) for index in range(width)]
        quoted = data.find(b'"', offset) >= 0
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(data)[offset:]),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=max(2**20, 4096 * width)),
                pyarrow.csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=quoted),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
            )
        except pa.ArrowInvalid:
            return None
        if quoted and any(pc.any(pc.match_substring(column, "\n")).as_py() for column in table.columns):
            return None
        return list(table.columns)

    def _split_slowly(self, offset: int, width: int) -> list[pa.ChunkedArray]:
        chunks: list[list[pa.Array]] = [[] for _ in range(width)]
        rows = (self._fitted(line, row, width) for _, line, row in self._records(offset))
        while batch := list(itertools.islice(rows, max(1, _BATCH * 10 // width))):
            for chunk, cells in zip(chunks, zip(*batch, strict=True), strict=True):
                chunk.append(pa.array(cells, pa.string()))
        columns = [pa.chunked_array(chunk, pa.string()) for chunk in chunks]
        if spanning := sum(pc.sum(pc.match_substring(column, "\n")).as_py() or 0 for column in columns):
            self.notes.append(f"{spanning:,} quoted cell(s) run over several lines; check that they are meant to.")
        return columns

    def _fitted(self, line: int, row: list[str], width: int) -> list[str] | list[str | None]:
        if len(row) == width:
            return row
        if row[0].lstrip().startswith("#"):
            return ["#", *[None] * (width - 1)]
        if _filled_width(row) > width:
            raise InputError(f"line {line}: the row has {_filled_width(row)} cells, but the table has {width} columns")
        return [*row[:width], *[None] * (width - len(row))]

    def _data_rows(self, columns: list[pa.ChunkedArray], header: Rows) -> Bools:
        """Not blank, a comment, or the header again, as in files that were joined."""
        first = pc.utf8_trim(columns[0], " \t\ufeff\u00a0")
        comment = np.array(pc.starts_with(first, "#"))
        if comment.any():
            comment &= np.asarray(pc.match_substring_regex(first, "^#( |$)"))
        blank = _rows_equal_to([""] * len(columns), first, columns)
        repeated = np.zeros_like(blank)
        for row in header:
            repeated |= _rows_equal_to([cell.strip() for cell in row], first, columns)
        for skipped, what in ((comment, "comment(s)"), (repeated, "repeat(s) of the header")):
            if skipped.any():
                self.notes.append(f"Skipped {np.count_nonzero(skipped):,} {what}.")
        return ~(comment | blank | repeated)

    def _decimal_mark(self, columns: list[pa.ChunkedArray]) -> str | None:
        sample = [chunk for column in columns[:200] for chunk in column[:500].chunks]
        return numbers.decimal_mark(pc.utf8_trim_whitespace(pa.chunked_array(sample, pa.string())))

    def _write(self, top: int, offset: int, records: Ints, header: Rows, columns: list[pa.ChunkedArray]) -> bytes:
        file = io.BytesIO()
        file.write(self.text.data[:top])
        write_rows(file, header, columns, self.delimiter)
        return self.text.encode(file.getvalue())


_ALIGNED = (b"  ", b"\t", b"\n ", b" \n")


def _text_lines(stream: io.BytesIO) -> Iterator[str]:
    while line := stream.readline(_MAX_LINE + 1):
        limits.check(len(line), _MAX_LINE, "bytes in a line")
        yield line.decode()


def _reader(lines: Iterator[str], delimiter: str, strict: bool) -> "csv._reader":
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter == " ", strict=strict)


def _delimiter(data: bytes) -> str:
    """The one that splits the first lines into the most numbers, or else into the most cells."""
    filled = (line[:2000] for line in _text_lines(io.BytesIO(data)) if line.strip(" \t\n,;"))
    lines = list(itertools.islice(filled, _HEAD_ROWS))

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [row for line in lines for row in _reader(iter([line]), delimiter, strict=False) if len(row) > 1]
        numeric = sum(numbers.looks_numeric(cell) for row in rows for cell in row[:40])
        return numeric, len(rows) if delimiter != " " else 0

    return max(",;\t| ", key=merit) if any(merit(delimiter) > (0, 0) for delimiter in ",;\t| ") else " "


def _filled_width(row: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell.strip()), default=0)


def _rows_equal_to(cells: list[str], first: pa.ChunkedArray, columns: list[pa.ChunkedArray]) -> Bools:
    equal = np.array(pc.equal(first, cells[0]))
    for cell, column in zip(cells[1:], columns[1:], strict=False):
        if not equal.any():
            break
        equal[equal] = np.asarray(pc.equal(pc.utf8_trim_whitespace(column.filter(equal).fill_null("")), cell))
    return equal
