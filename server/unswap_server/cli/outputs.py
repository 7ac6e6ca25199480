"""Choosing the export from the name of the file to write."""

from pathlib import Path
from typing import Annotated

import typer

from unswap.errors import InputError

Format = Annotated[
    str | None,
    typer.Option("--format", help="csv, original, mot and so on. By default, the suffix of -o chooses."),
]
FillGaps = Annotated[
    int, typer.Option(min=0, metavar="N", help="Fill gaps of up to N frames, in a format that can mark filled rows.")
]


def format_for(format_key: str | None, original: Path, output: Path) -> str:
    """`--format`, or else the one that the client would choose for that name."""
    from unswap.formats import EXPORTERS
    from unswap_client import ClientError, suffixes

    own = ".zip" if original.is_dir() else original.suffix.lower()  # a folder comes back zipped
    offered = {key: exporter.suffix or own for key, exporter in EXPORTERS.items()}
    try:
        return format_key or suffixes.format_for(output, original.name, offered)
    except ClientError as error:
        raise InputError(f"--format is needed. {error}") from error
