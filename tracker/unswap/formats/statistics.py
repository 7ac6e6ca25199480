"""The built-in statistics as a tidy table, of one video or of many."""

from collections.abc import Sequence
from dataclasses import fields
from typing import IO

import numpy as np

from unswap.analysis.statistics import Statistic
from unswap.formats.containers.csv_output import name_column, write_rows
from unswap.formats.source import Source
from unswap.formats.tracking import Result, posterior

COLUMNS = [field.name for field in fields(Statistic)]
_TEXTS = ("statistic", "name", "other_name", "unit")
_DIGITS = 9  # beyond which sums differ with the order of their terms


def measure(source: Source, result: Result) -> list[Statistic]:
    return posterior(source, result).statistics(**vars(result.measuring))


def write(file: IO[bytes], source: Source, result: Result) -> None:
    write_header(file)
    write_body(file, measure(source, result))


def write_header(file: IO[bytes], *leading: str) -> None:
    write_rows(file, [[*leading, *COLUMNS]], [[]])


def write_body(file: IO[bytes], rows: Sequence[Statistic], *leading: str) -> None:
    """Each row starts with the cells `leading`."""
    columns = [name_column([text], np.zeros(len(rows), np.int64)) for text in leading]
    for name in COLUMNS:
        cells = [getattr(row, name) for row in rows]
        if name in _TEXTS:
            columns.append(name_column([cell or "" for cell in cells], np.arange(len(rows))))
        else:
            rounded = [float(f"{cell:.{_DIGITS}g}") if isinstance(cell, float) else cell for cell in cells]
            columns.append(np.array(rounded, dtype=np.float64))
    write_rows(file, [], columns)
