"""Delimited text: commas, semicolons, tabs, bars or spaces.

Arrow splits a regular file. One with ragged rows, aligned columns or odd quoting goes through Python's csv module.
"""

import csv
import io
import itertools
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from unswap.arrays import Bools, Ints
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers import numbers
from unswap.formats.containers.csv_output import write_rows
from unswap.formats.containers.grid import Cells, Grid, Rows, is_row_of_units
from unswap.formats.containers.text import Text

_HEAD_ROWS = 100
_MAX_LINE = 2**24
_BATCH_CELLS = 200_000
_TOTALS = ("total", "totals", "sum", "mean", "average")


class DelimitedGrid(Grid):
    def __init__(self, text: Text, decimal: str | None, delimiter: str | None = None) -> None:
        limits.check(_count_lines(text.data), 2 * limits.MAX_ROWS, "lines")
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
        if header_rows == 1 and first < len(self.head) and is_row_of_units(self.head[first]):
            first += 1
        offset = self._offsets[first] if first < len(self.head) else len(self.text.data)
        if first >= len(self.head) and (len(self.head) == _HEAD_ROWS or self._offsets[-1] > _MAX_LINE):
            raise InputError(f"the data must begin within the first {_HEAD_ROWS} lines")
        header = self.head[start:first]
        width = len(header[0]) if header else max(map(_filled_width, self.head[start:]))
        if start:
            self.notes.append(f"Skipped {start} line(s) of text above the table.")
        values, spell = self._split_as_numbers(offset, first, width), None
        if values:
            records = np.arange(len(values[0]))
            spell = partial(self._split_as_text, offset, first, width)
        else:
            values = self._split_as_text(offset, first, width)
            records = np.flatnonzero(self._data_rows(values, header))
        limits.check_table(len(values[0]), width)
        skipped = len(values[0]) - len(records)
        others = np.setdiff1d(np.arange(len(values[0])), records, assume_unique=True) if skipped else records[:0]
        values = [column.take(records) for column in values] if skipped else values
        return Cells(
            header=[(row + [""] * width)[:width] for row in header],
            values=values,
            spell=spell,
            where=lambda row: f"line {self._lines(offset, records[row : row + 1])[0]}",
            write=partial(self._write, self._offsets[start], offset, records, others),
            blank_rows=skipped,
            decimal=self.decimal or (None if spell else self._decimal_mark(values)),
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

    def _split_as_numbers(self, offset: int, first: int, width: int) -> list[pa.ChunkedArray] | None:
        """A clean file, whose every row starts with a number, needs no second look at its cells."""
        rows = self.head[first : first + _BATCH_CELLS // width]
        if self.decimal == "comma" or not rows or any(len(row) != width for row in rows):
            return None
        if any("," in cell and numbers.looks_numeric(cell) for row in rows for cell in row):
            return None
        plain = [all(map(numbers.is_plain, cells)) and any(cells) for cells in zip(*rows, strict=True)]
        types = [pa.float64() if is_plain else pa.string() for is_plain in plain]
        columns = self._split_quickly(offset, first, types) if plain[0] else None
        return columns if columns and not columns[0].null_count else None

    def _split_as_text(self, offset: int, first: int, width: int) -> list[pa.ChunkedArray]:
        return self._split_quickly(offset, first, [pa.string()] * width) or self._split_slowly(offset, width)

    def _split_quickly(self, offset: int, first: int, types: list[pa.DataType]) -> list[pa.ChunkedArray] | None:
        data, width = self.text.data, len(types)
        if first >= len(self.head) or len(self.head[first]) != width:
            return None
        if self.delimiter == " " and any(data.find(gap, offset - 1 if offset else 0) >= 0 for gap in _ALIGNED):
            return None
        names = [str(index) for index in range(width)]
        quoted = data.find(b'"', offset) >= 0
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(pa.py_buffer(data)[offset:]),
                pyarrow.csv.ReadOptions(column_names=names, block_size=max(2**20, 4096 * width)),
                pyarrow.csv.ParseOptions(delimiter=self.delimiter, newlines_in_values=quoted),
                pyarrow.csv.ConvertOptions(
                    column_types=dict(zip(names, types, strict=True)), null_values=[""], check_utf8=False
                ),
                pa.system_memory_pool(),  # Arrow's own pool takes longer to claim its memory than to parse
            )
        except pa.ArrowInvalid:
            return None
        texts = [column for column in table.columns if pa.types.is_string(column.type)]
        if quoted and any(pc.any(pc.match_substring(column, "\n")).as_py() for column in texts):
            return None
        return list(table.columns)

    def _split_slowly(self, offset: int, width: int) -> list[pa.ChunkedArray]:
        chunks: list[list[pa.Array]] = [[] for _ in range(width)]
        rows = (self._fitted(line, row, width) for _, line, row in self._records(offset))
        filled = 0
        while batch := list(itertools.islice(rows, max(100, _BATCH_CELLS // width))):
            filled += len(batch) * width
            if filled > min(limits.MAX_CELLS, 10 * (len(self.text.data) + _BATCH_CELLS)):
                raise InputError(f"its rows are too many, or far shorter than the table's {width:,} columns")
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
        """Not blank, a comment, a last row of totals, or the header again, as in files that were joined."""
        first = pc.utf8_trim(columns[0], " \t\ufeff\u00a0")
        comment = np.array(pc.starts_with(first, "#"))
        if comment.any():
            comment &= np.asarray(pc.match_substring_regex(first, "^#( |$)"))
        blank = _rows_equal_to([""] * len(columns), first, columns)
        repeated = np.zeros_like(blank)
        for row in header:
            repeated |= _rows_equal_to([cell.strip() for cell in row], first, columns)
        totals = np.zeros_like(blank)
        if not blank.all() and (name := first[last := int(np.flatnonzero(~blank)[-1])].as_py()).lower() in _TOTALS:
            totals[last] = pc.sum(pc.equal(first, name)).as_py() == 1
        for skipped, what in (
            (comment, "comment(s)"),
            (repeated, "repeat(s) of the header"),
            (totals, "row of totals"),
        ):
            if skipped.any():
                self.notes.append(f"Skipped {np.count_nonzero(skipped):,} {what}.")
        return ~(comment | blank | repeated | totals)

    def _decimal_mark(self, columns: list[pa.ChunkedArray]) -> str | None:
        sample = [chunk for column in columns[:200] for chunk in column[:500].chunks]
        cells = pc.utf8_trim_whitespace(pa.chunked_array(sample, pa.string()))
        # Semicolons are used because the comma is taken, so there even 1,234 is a fraction.
        return numbers.decimal_mark(cells) or (
            "comma" if self.delimiter == ";" and numbers.only_commas(cells) else None
        )

    def _write(
        self,
        top: int,
        offset: int,
        records: Ints,
        others: Ints,
        header: Rows,
        columns: list[pa.ChunkedArray],
        removed: Bools | None = None,
    ) -> bytes:
        """The data are the `records` from `offset`. Comments and totals, among the `others`, stay between them."""
        if removed is not None and removed.any():
            records, columns = records[~removed], [column.filter(~removed) for column in columns]
        file = io.BytesIO()
        file.write(self.text.data[:top])
        write_rows(file, header, [column[:0] for column in columns], self.delimiter)
        done = 0
        for record, text in self._remarks(top, offset, others, header):
            before = int(np.searchsorted(records, record))
            write_rows(file, [], [column[done:before] for column in columns], self.delimiter)
            file.write(text)
            done = before
        write_rows(file, [], [column[done:] for column in columns], self.delimiter)
        return self.text.encode(file.getvalue())

    def _remarks(self, top: int, offset: int, others: Ints, header: Rows) -> Iterator[tuple[int, bytes]]:
        """Records that are not data, as they are spelled; but not blank ones, or repeats of a header that changed."""
        wanted = set(others.tolist())
        above = itertools.takewhile(lambda record: record[0] < offset, self._records(top, strict=False))
        stale = [[cell.strip() for cell in row] for _, _, row in above if row not in header]
        records = itertools.chain(self._records(offset, strict=False), [(len(self.text.data), 0, [])])
        spans = itertools.islice(itertools.pairwise(records), max(wanted, default=-1) + 1)
        for record, ((start, _, row), (end, _, _)) in enumerate(spans):
            if record in wanted and any(cells := [cell.strip(" \t\ufeff") for cell in row]) and cells not in stale:
                yield record, self.text.data[start:end].rstrip(b"\n") + b"\n"


_ALIGNED = (b"  ", b"\t", b"\n ", b" \n")


def _count_lines(data: bytes) -> int:
    """Several times faster than bytes.count."""
    view, step = np.frombuffer(data, dtype=np.uint8), 2**18
    return sum(int(np.count_nonzero(view[start : start + step] == ord("\n"))) for start in range(0, len(view), step))


def _text_lines(stream: io.BytesIO) -> Iterator[str]:
    while line := stream.readline(_MAX_LINE + 1):
        limits.check(len(line), _MAX_LINE, "bytes in a line")
        yield line.decode()


def _reader(lines: Iterator[str], delimiter: str, strict: bool) -> Any:
    if delimiter == " ":
        lines = (line.replace("\t", " ").strip() + "\n" for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=delimiter == " ", strict=strict)


def _delimiter(data: bytes) -> str:
    """The one that splits the first lines into the most numbers. Spaces come last, since they also pad and name."""
    filled = (line[:2000] for line in _text_lines(io.BytesIO(data)) if line.strip(" \t\n,;"))
    lines = list(itertools.islice(filled, _HEAD_ROWS))

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [row for line in lines for row in _reader(iter([line]), delimiter, strict=False) if len(row) > 1]
        return sum(numbers.looks_numeric(cell) for row in rows for cell in row[:40]), len(rows)

    (numeric, rows), best = max(((merit(delimiter), delimiter) for delimiter in ",;\t|"), key=lambda pair: pair[0])
    return best if rows and (numeric >= 2 * rows or numeric >= merit(" ")[0]) else " "


def _filled_width(row: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(row) if cell.strip()), default=0)


def _rows_equal_to(cells: list[str], first: pa.ChunkedArray, columns: list[pa.ChunkedArray]) -> Bools:
    equal = np.array(pc.equal(first, cells[0]))
    for cell, column in zip(cells[1:], columns[1:], strict=False):
        if not equal.any():
            break
        equal[equal] = np.asarray(pc.equal(pc.utf8_trim_whitespace(column.filter(equal).fill_null("")), cell))
    return equal
