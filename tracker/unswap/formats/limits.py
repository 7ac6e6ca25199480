"""How large an input may be. Each limit is far above what a lab's tools write for one video."""

from unswap.errors import InputError

MAX_BYTES = 2**31  # of a file, and of what a zip, gzip, Parquet or HDF5 file unpacks to
MAX_ROWS = 20_000_000  # rows of a table, elements of an XML file, lists and objects of a JSON file
MAX_COLUMNS = 50_000
MAX_CELLS = 250_000_000
MAX_SHEET_CELLS = 20_000_000  # workbooks are read cell by cell
MAX_MEMBERS = 1_000_000  # files in a zip, objects in an HDF5 file
MAX_FRAME_VOXELS = 2**29  # in one frame of label images
MAX_VOXELS = 2**35  # in all of them
MAX_DEPTH = 64  # nesting in XML and JSON
HDF5_SECONDS = 20  # of processor time to read an HDF5 file, plus one for each megabyte


def check(amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise InputError(f"it is over the limit of {limit:,} {what}")


def check_table(rows: int, columns: int) -> None:
    check(rows, MAX_ROWS, "rows")
    check(columns, MAX_COLUMNS, "columns")
    check(rows * columns, MAX_CELLS, "cells")
