"""Lists and progress bars. Results go to standard output and everything else to standard error."""

import sys
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, TypeVar

import typer

if TYPE_CHECKING:
    from pydantic import BaseModel
    from rich.progress import Progress

    from unswap_client import Video

AsJson = Annotated[bool, typer.Option("--json", help="Print every field, as one JSON object a line.")]
M = TypeVar("M", bound="BaseModel")


def plain(value: object) -> str:
    """Names come from other people: control characters in them must not reach the terminal."""
    return "" if value is None else "".join(c if c.isprintable() else " " for c in str(value))


def warn(message: str) -> None:
    print(f"unswap: {plain(message)}", file=sys.stderr)


def warn_if_wrong(video: "Video") -> None:
    for warning in video.result.warnings if video.result else ():
        warn(f"{video.name}: {warning}")
    if video.result and video.result.seems_to_divide:
        warn(f"{video.name}: its objects seem to divide; --divisions would record their lineage")


def print_records(records: Iterable[M], columns: Mapping[str, Callable[[M], object]], as_json: bool) -> None:
    """Columns are aligned on a terminal, and separated by tabs in a pipe."""
    if as_json:
        for record in records:
            print(record.model_dump_json())
        return
    rows = [list(columns), *([plain(cell(record)) for cell in columns.values()] for record in records)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print("  ".join(map(str.ljust, row, widths)).rstrip() if sys.stdout.isatty() else "\t".join(row))


def progress_bar() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console,
        redirect_stdout=sys.stdout.isatty(),
        disable=not console.is_terminal,
    )
