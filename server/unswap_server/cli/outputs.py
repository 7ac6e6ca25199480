"""Choosing the export from the name of the file to write."""

from pathlib import Path
from typing import Annotated

import typer

from unswap.errors import InputError

Format = Annotated[
    str | None,
    typer.Option("--format", help="csv, original, mot and so on. By default csv, or original for -o like x.slp."),
]

_NOT_CSV = (".gz", ".h5", ".hdf5", ".json", ".npz", ".parquet", ".slp", ".xlsx", ".xml", ".zip")


def format_for(format_key: str | None, original: Path, output: Path) -> str:
    """An output named like the input, and not like text, is that file with its identities corrected."""
    suffix = output.suffix.lower()
    if format_key:
        return format_key
    if suffix == original.suffix.lower() and suffix not in ("", ".csv", ".txt"):
        return "original"
    if suffix in _NOT_CSV:
        raise InputError(f"{output} is not named like a CSV file or like the input; say what to write with --format")
    return "csv"
