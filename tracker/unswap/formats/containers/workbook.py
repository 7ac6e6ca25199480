"""An Excel workbook's first sheet with a table in it. It is read as delimited text, a line for each row."""

import csv
import io
import warnings
from typing import Any

import openpyxl
import pyarrow as pa

from unswap.arrays import Bools, Ints
from unswap.errors import InputError
from unswap.formats import limits
from unswap.formats.containers.delimited import DelimitedGrid
from unswap.formats.containers.grid import Rows
from unswap.formats.containers.numbers import is_plain, looks_numeric
from unswap.formats.containers.text import Text
from unswap.formats.labels import printable, spell

_MAX_SHEET_ROWS = 2**20  # Excel's own


class WorkbookGrid(DelimitedGrid):
    def __init__(self, data: bytes, decimal: str | None) -> None:
        self._data = data
        book = _load(data, read_only=True, data_only=True)
        for sheet in book.worksheets:
            super().__init__(Text(_as_text(sheet)), decimal, delimiter=",")
            self._sheet = sheet.title
            if self.first_data_row() is not None or any(looks_numeric(cell) for row in self.head[1:] for cell in row):
                break
        else:
            raise InputError("no sheet of the workbook holds a table of numbers")
        if len(book.worksheets) > 1:
            self.notes.append(f"Only the sheet {self._sheet!r} was read, of {len(book.worksheets)}.")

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
        """Only cells that differ are set, so the rest keep their formulas and styles. A removed row is emptied."""
        book = _load(self._data)
        sheet = book[self._sheet]
        old = {line: row for _, line, row in self._records(top)}
        header_lines = [line for line, row in old.items() if any(cell.strip() for cell in row)][: len(header)]
        rows = list(zip(*(column.to_pylist() for column in columns), strict=True))
        if removed is not None:
            rows = [() if is_removed else row for row, is_removed in zip(rows, removed, strict=True)]
        for line, row in zip(header_lines + self._lines(offset, records).tolist(), [*header, *rows], strict=True):
            for index in range(max(len(row), len(old[line]))):
                text = (row[index] or "") if index < len(row) else ""
                if text != (old[line][index] if index < len(old[line]) else ""):
                    _set(sheet.cell(line, index + 1), text)
        file = io.BytesIO()
        book.save(file)
        return file.getvalue()


def _load(data: bytes, **modes: bool) -> Any:
    with warnings.catch_warnings(action="ignore"):  # about styles and extensions
        return openpyxl.load_workbook(io.BytesIO(data), keep_links=False, **modes)


def _as_text(sheet: Any) -> bytes:
    sheet.reset_dimensions()  # some programs state the wrong size
    rows: Rows = []
    width = 0
    for row in sheet.iter_rows(values_only=True):
        rows.append(["" if value is None else printable(str(value)) for value in row])
        width = max(width, len(row))
        limits.check(len(rows), _MAX_SHEET_ROWS, "rows in a sheet")
        limits.check(len(rows) * width, limits.MAX_SHEET_CELLS, "cells in a sheet; save it as CSV")
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(row + [""] * (width - len(row)) for row in rows)
    return text.getvalue().encode()


def _set(cell: Any, text: str) -> None:
    try:
        was_text = isinstance(cell.value, str) and cell.value.isdigit()
        is_name = text.lower() == "nan" or (text.isdigit() and (was_text or not is_plain(text)))
        cell.value = float(text) if looks_numeric(text) and not is_name else text or None
    except ValueError:  # a decimal comma
        cell.value = text
    if isinstance(cell.value, str):
        cell.value = spell(text) if text.startswith("'") else text
        cell.data_type = "s"  # never a formula
